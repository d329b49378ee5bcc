#!/bin/bash
# Strong scaling on elliptope 20, what more chains cost there, and weak scaling on S-60-60.
set -euo pipefail
ROOT=$(cd "$(dirname "$0")/../.." && pwd)
BUILD=${BUILD:-$ROOT/build}
RANKS=$ROOT/tests/cli/ranks
body=$(mktemp --suffix .npy)
trap 'rm -f "$body"' EXIT
export OPENBLAS_NUM_THREADS=1

echo "Strong scaling: one volume, to 5%"
"$RANKS" 1 "$BUILD/tests/bench/scaling" 20 32 0.05
for chains in 32 128 512; do
    "$RANKS" 2 "$BUILD/tests/bench/scaling" 20 "$chains" 0.05
done

echo "Weak scaling: 40000 points a rank"
"$BUILD/spectrawalk" generate random --dim 60 --size 60 --seed 1 --output "$body" >/dev/null
for ranks in 1 2; do
    "$RANKS" "$ranks" "$BUILD/spectrawalk" sample "$body" --count $((40000 * ranks)) --seed 1 \
        --json --quiet | jq -r '"\(.ranks) ranks, \(.chains) chains: \(.seconds * 1000 | round / 1000) s"'
done
