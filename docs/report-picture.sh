#!/bin/sh
# Draws docs/report.png, the top of the report of the README's first command.
# It needs Chromium. From the repository's root:
#
#	sh docs/report-picture.sh
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

go run ./cmd/bayes sample builtin:djia --model svyj --from 1985 --to 1989 --out "$work/run"
# Chromium's sandbox does not start under root, and this page has no scripts.
chromium --headless --no-sandbox --hide-scrollbars --disable-lcd-text --window-size=1130,992 \
	--screenshot="$PWD/docs/report.png" "file://$work/run/report.html"
