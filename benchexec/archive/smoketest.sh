#!/bin/sh
# Exits with 0 if the unpacked archive proves one example with each of its solvers, and refutes another.
set -eu
here=$(dirname "$0")
output=$(mktemp -d)
trap 'rm -rf "$output"' EXIT

"$here/bin/diffy-svcomp" --version
for solver in z3 cvc5; do
  "$here/bin/diffy-svcomp" "$here/examples/odd_sums.yml" --solver $solver --output-dir "$output" | grep -x 'RESULT: true'
done
"$here/bin/diffy-svcomp" "$here/examples/missed_last.yml" --output-dir "$output" | grep -x 'RESULT: false(unreach-call)'
test -s "$output/witness.yml"
