#!/bin/sh
# Learns the Dow Jones through the crash of 1987, prices the smile before and
# after it, and writes a report with its charts. From the repository's root:
#
#	sh examples/smile-report/run.sh [FOLDER]
set -eu
run=${1:-smile-report}
bayes() { go run ./cmd/bayes "$@"; }

bayes learn builtin:djia --model logsvj --from 1984 --to 1988 --fix sigma_v=0.1 --out "$run" --resume --no-report
bayes smile "$run" --dates 1987-10-09,1987-10-19,1988-12-30 --total-vol 0.17 --strikes 85,90,95,100
bayes report "$run" --dates 1987-10-09,1987-10-19,1988-12-30 --total-vol 0.17 --charts png
