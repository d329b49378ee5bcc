#!/usr/bin/env bash
# volume.sh [BODY...]: the whole process's time and peak memory for a volume to 10%, as medians over
# $SEEDS seeds (5). A body is a file, or random-N, elliptope-K or cube-N.
set -euo pipefail
SW=${BUILD:-build}/spectrawalk
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
(($# > 0)) || set -- random-{20,40,60,100,200} elliptope-{10,15,20} cube-100

echo "| body | seconds | MB | phases | segments | standard error |"
for body in "$@"; do
    file=$scratch/body.dat-s
    size=${body##*-}
    case $body in
    random-*) "$SW" generate random --dim "$size" --size "$size" --seed 1 --output "$file" ;;
    elliptope-*) "$SW" generate elliptope --size "$size" --output "$file" ;;
    cube-*) "$SW" generate cube --dim "$size" --output "$file" ;;
    *) file=$body ;;
    esac >/dev/null
    for ((seed = 1; seed <= ${SEEDS:-5}; seed++)); do
        start=$EPOCHREALTIME
        command time -f %M -o "$scratch/peak" "$SW" volume "$file" --seed "$seed" --threads 1 --json --quiet >"$scratch/json"
        end=$EPOCHREALTIME
        jq --slurpfile kb "$scratch/peak" \
            "[${end/,/.} - ${start/,/.}, \$kb[0] / 1024, (.phases | length), .counters.segments, .log_volume_se]" \
            "$scratch/json"
    done | jq -rs --arg name "${body##*/}" \
        'transpose | map(sort | .[length / 2 | floor]) | [$name] + . | @tsv' |
        awk -F'\t' '{ printf "| %s | %.3g | %.0f | %d | %d | %.3f |\n", $1, $2, $3, $4, $5, $6 }'
done
