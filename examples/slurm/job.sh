#!/usr/bin/env bash
# One task of the array that submit.sh makes, or the merge after it. Each goes on
# from what is stored, so a requeued job loses a few seconds at most.
set -euo pipefail
step=$1 kind=$2 count=$3 out=$4
shift 4
threads=${SLURM_CPUS_PER_TASK:-1}
echo "Threads: $threads"

case $step-$kind in
task-series)
  command=(bayes batch "$@" --threads "$threads" --out "$out" --shard "$SLURM_ARRAY_TASK_ID/$count")
  ;;
merge-series)
  command=(bayes batch "$@" --threads "$threads" --out "$out")
  ;;
task-chains)
  command=(bayes sample "$@" --threads "$threads" --chains "$count" --chain "$SLURM_ARRAY_TASK_ID" --out "$out/chain-$SLURM_ARRAY_TASK_ID" --resume)
  ;;
merge-chains)
  runs=()
  for ((i = 1; i <= count; i++)); do runs+=("$out/chain-$i"); done
  command=(bayes summary "${runs[@]}" --threads "$threads" --out "$out/merged" --force)
  ;;
esac

# Slurm sends USR1 shortly before the time limit. The shell runs a trap only
# between its commands, so bayes runs in the background.
out_of_time=false
stop() {
  out_of_time=true
  kill -TERM "$child" 2>/dev/null || true
}
"${command[@]}" &
child=$!
trap stop USR1
status=0
wait "$child" || status=$?
if $out_of_time; then
  # The trap cut the first wait short. bayes ends with 130 if it has work left.
  status=0
  wait "$child" || status=$?
  if ((status == 130)); then
    echo "The time limit is near: the run is saved, and the job goes back to the queue."
    exec scontrol requeue "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
  fi
fi
exit "$status"
