#!/usr/bin/env bash
# Submits a job array and a job that merges its results, and prints both job numbers.
#
#	submit.sh series N OUT FILE… --model M …          many series, in N shards
#	submit.sh chains N OUT DATA --model M --draws D …   one series, a task for each of N chains
#
# bayes must be on PATH, and OUT on a file system that the nodes share. Set
# SBATCH_PARTITION, SBATCH_TIMELIMIT and the like for your cluster, and these:
#
#	JUMPVOL_CPUS     threads of each task (default 4, or all of the largest node if it has fewer)
#	JUMPVOL_NOTICE   seconds before the time limit at which a task saves and requeues (default 60)
set -euo pipefail
if (($# < 4)) || [[ ! $1 =~ ^(series|chains)$ || ! $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 series|chains N OUT DATA… --model M [flags of bayes]" >&2
  exit 2
fi
job=$(dirname "$0")/job.sh
mkdir -p -- "$3/logs"
# To Slurm, % starts a pattern.
logs=${3//%/%%}/logs

largest=$(sinfo --noheader --Node --format=%c ${SBATCH_PARTITION:+"--partition=$SBATCH_PARTITION"} | sort -n | tail -n 1)
cpus=${JUMPVOL_CPUS:-$((largest < 4 ? largest : 4))}
# B: sends the signal to job.sh alone, which stops bayes in its own way.
common=(--parsable --requeue --open-mode=append --cpus-per-task="$cpus" --signal="B:USR1@${JUMPVOL_NOTICE:-60}")

array=$(sbatch "${common[@]}" --array="1-$2" --output="$logs/task-%a.log" "$job" task "$@")
array=${array%%;*}
# The merge runs even if a task failed, and then says what is missing.
merge=$(sbatch "${common[@]}" --dependency="afterany:$array" --output="$logs/merge.log" "$job" merge "$@")
echo "$array ${merge%%;*}"
