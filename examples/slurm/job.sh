#!/usr/bin/env bash
# One task of the array that submit.sh makes, or the merge after it. Each goes on
# from what is stored, so a requeued job loses a few seconds at most.
set -euo pipefail
step=$1 kind=$2 count=$3 out=$4
shift 4
threads=${SLURM_CPUS_PER_TASK:-1}

case $step-$kind in
task-series)
  exec bayes batch "$@" --threads "$threads" --out "$out" --shard "$SLURM_ARRAY_TASK_ID/$count"
  ;;
merge-series)
  exec bayes batch "$@" --threads "$threads" --out "$out"
  ;;
task-chains)
  exec bayes sample "$@" --threads "$threads" --chains "$count" --chain "$SLURM_ARRAY_TASK_ID" --out "$out/chain-$SLURM_ARRAY_TASK_ID" --resume
  ;;
merge-chains)
  runs=()
  for ((i = 1; i <= count; i++)); do runs+=("$out/chain-$i"); done
  exec bayes summary "${runs[@]}" --threads "$threads" --out "$out/merged" --force
  ;;
esac
