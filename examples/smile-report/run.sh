#!/bin/sh
# Learns the Dow Jones through the crash of 1987, and writes a report with the smile
# before and after it. Then it revalues a made-up book on the eve of the crash, in
# the scenarios of a file. From the repository's root:
#
#	sh examples/smile-report/run.sh [FOLDER]
set -eu
run=${1:-smile-report}
bayes() { go run ./cmd/bayes "$@"; }
here=$(dirname "$0")

bayes learn builtin:djia --model svyj --from 1986-06 --to 1987 --particles 300 --out "$run" --resume --no-report
bayes report "$run" --dates 1987-10-02,1987-10-19 --charts png
bayes smile "$run" --dates 1987-10-16 --spot 2246.74 --days 14,91 \
	--scenarios "$here/stress.toml" --positions "$here/book.csv" --out "$run/scenarios.html"
