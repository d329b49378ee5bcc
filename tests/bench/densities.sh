#!/bin/bash
# The times of docs/densities.md, on one core. The arguments pick from: powers tomography table.
set -eu
SW=${BUILD:-build}/spectrawalk
HERE=$(dirname "$0")
PYTHON=${PYTHON:-/usr/bin/python3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# measure NAME ARGUMENT...
measure() {
    "$SW" sample "${@:2}" --seed 1 --threads 1 --quiet --json | jq -r --arg name "$1" \
        '"\($name): ESS \(.min_ess | round) in \(.seconds * 100 | round / 100) s, or \(.min_ess / .seconds | round) a second"'
}

powers() {
    for size in 20 32; do
        "$SW" generate elliptope --size $size >"$work/body.dat-s"
        measure "elliptope $size, uniform" "$work/body.dat-s" --ess 1000
        for power in 0.5 1 1.3 5; do
            measure "elliptope $size, power $power" "$work/body.dat-s" --ess 1000 \
                --density determinant --power $power
        done
    done
}

tomography() {
    "$PYTHON" "$HERE/tomography.py" 4 "$work/states.npy" "$work/counts.csv"
    measure "four qubits" "$work/states.npy" --likelihood "$work/counts.csv" --ess 1000
}

table() {
    "$PYTHON" "$HERE/table.py" 50 >"$work/table.csv"
    measure "a 50 x 50 table under LKJ(2)" "$work/table.csv" --density determinant --ess 400
}

(($# > 0)) || set -- powers tomography table
for part; do
    case $part in
    powers) powers ;;
    tomography) tomography ;;
    table) table ;;
    *) echo "no benchmark $part" >&2 && exit 2 ;;
    esac
done
