#!/bin/bash
# Checkpoints of format version 1 and a sweep's results, with work still to do, which every release
# must resume. Never write them again: a new format gets new files beside them. The checkpoints' body
# is the 3 x 3 elliptope.
. "$(dirname "$0")/lib.sh"

cp "$ROOT"/tests/data/checkpoints/* .

# resumes NAME FILTER COMMAND OPTION...: it goes on from the file, whose seed is 41.
resumes() {
    run "$SW" "$3" body.dat-s "${@:4}" --checkpoint "$1.v1" --resume --json
    check "version 1, $1" holds ".converged and .seed == 41 and $2"
}

resumes warm-up '(.log_volume | near(1.596313; 0.04))' volume --error 0.02
resumes volume '(.log_volume | near(1.596313; 0.02))' volume --error 0.01
resumes sample '.count == 6000 and (.sd[0] | near(0.5; 0.02))' sample --count 6000 --output points.npy
rows() { od -An -v -j128 -tf8 -w24 "$1"; }
check "with a header for all its rows" grep -aq "'shape': (6000, 3)" points.npy
check "the stored rows come first" same "$(rows points.npy | head -n 200)" \
    "$(rows "$ROOT/tests/data/checkpoints/points.npy")"
# shellcheck disable=SC2016
check "every row is in the body, and they have the mean that was reported" \
    awk -v mean="$(value '.mean[0]')" '{ sum += $1 } 1 + 2 * $1 * $2 * $3 <= $1^2 + $2^2 + $3^2 { bad = 1 }
        END { exit bad || NR != 6000 || (sum / NR - mean)^2 > 1e-24 }' <(rows points.npy)
resumes expect '(.estimates[0].mean | near(0.166667; 0.01))' \
    expect --f 'x1^2' --density determinant --power 1 --abs-error 0.004
resumes optimize '(.objective | near(-1.5; 1.5e-4)) and .bound <= -1.5' optimize --objective 1,1,1

refuses "a run on a body of which 0.1.0 lost a dimension is not finished" 2 'dimension to be 2, but it is 3' \
    "$SW" volume lost_dimension.ine --relative --checkpoint lost_dimension.v1 --resume

cp "$ROOT"/tests/data/sweep/* .
run "$SW" sweep sweep.ini --output results.csv --json
check "a stored sweep does only its missing runs" holds '.runs == 8 and .ran == 4 and .missing == 0'
check "and keeps its rows" same "$(grep -Fxc -f "$ROOT/tests/data/sweep/results.csv" results.csv)" 5
