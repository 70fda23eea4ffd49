#!/usr/bin/env bash
# Submits a job array and a job that merges its results, and prints both job numbers.
#
#	submit.sh series N OUT FILE… --model M …          many series, in N shards
#	submit.sh chains N OUT DATA --model M --draws D …   one series, a task for each of N chains
#
# bayes must be on PATH, and OUT on a file system that the nodes share. Set
# SBATCH_PARTITION, SBATCH_TIMELIMIT and the like for your cluster.
set -euo pipefail
if (($# < 4)) || [[ ! $1 =~ ^(series|chains)$ || ! $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 series|chains N OUT DATA… --model M [flags of bayes]" >&2
  exit 2
fi
job=$(dirname "$0")/job.sh
mkdir -p -- "$3/logs"
# To Slurm, % starts a pattern.
logs=${3//%/%%}/logs

array=$(sbatch --parsable --requeue --array="1-$2" --open-mode=append --output="$logs/task-%a.log" "$job" task "$@")
array=${array%%;*}
# The merge runs even if a task failed, and then says what is missing.
merge=$(sbatch --parsable --requeue --dependency="afterany:$array" --output="$logs/merge.log" "$job" merge "$@")
echo "$array ${merge%%;*}"
