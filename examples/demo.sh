#!/usr/bin/env bash
# Learns a policy for radio channels, and solves unseen instances with and without it. The dors commands must be on PATH.
set -euo pipefail
examples=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$examples/channels/encoding.lp" .

show() {
    printf '\n$ %s\n' "$*"
    "$@"
}

echo "One network of ${SITES:=300} sites changes a little each day. 40 days are for learning, and 30 others for the test."
"${PYTHON:-python3}" "$examples/generate.py" channels train 1 40 "$SITES"
"${PYTHON:-python3}" "$examples/generate.py" channels unseen 1001 30 "$SITES"
echo "Waiting for the learner, for at most 100 seconds."
show dors-learn -o policy.json --budget 100 --encoding encoding.lp train
echo "Waiting for three solves of each unseen day: without the policy, with it, and with another seed."
show dors-policy eval policy.json --time-limit 5 --no-clasp --encoding encoding.lp unseen
