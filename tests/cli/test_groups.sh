#!/bin/bash
# Every command on the scalapack kernel, against known answers.
# shellcheck disable=SC2016 # The dollars are jq's, or an inner shell's.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

have_ranks "groups of ranks" || exit 0
RUN_SECONDS=120

# The 3 x 3 correlation matrices, once plainly and once as 24 interleaved copies in one block. The
# first leaves all but one member of a group without an entry; the second has several tiles.
"$SW" generate elliptope --size 3 --output small.dat-s >/dev/null
{
    printf '%s\n' 3 1 72 '0 0 0'
    for i in {1..72}; do echo "0 1 $i $i -1"; done
    for i in {1..24}; do
        printf '%s\n' "1 1 $i $((i + 24)) 1" "2 1 $i $((i + 48)) 1" "3 1 $((i + 24)) $((i + 48)) 1"
    done
} >copies.dat-s
spread=(--kernel scalapack --group-size 2 --seed 1 --json)

if ! "$SW" --version | grep -q 'ScaLAPACK [0-9u]'; then
    refuses "a build without ScaLAPACK says so" 2 'SCALAPACK=no' \
        "$RANKS" 2 "$SW" volume copies.dat-s "${spread[@]}"
    exit
fi

refuses "the group size must divide the ranks" 2 'group-size 2 does not divide.* 3' \
    "$RANKS" 3 "$SW" volume copies.dat-s "${spread[@]}"

# Their volume is pi^2 / 2, each entry has a variance of 1/4, and the least sum of the three is -3/2.
run "$RANKS" 2 "$SW" volume copies.dat-s --error 0.2 --chains 8 "${spread[@]}"
check "volume" holds '.log_volume_se as $se | .kernel == "scalapack" and .converged and
    (.log_volume | near(1.596313; 4 * $se))'

run "$RANKS" 2 "$SW" expect small.dat-s --f 'x1^2' --count 800 --chains 4 "${spread[@]}"
check "expect" holds '.kernel == "scalapack" and
    (.estimates[0] | .se as $se | $se < 0.03 and (.mean | near(0.25; 4 * $se)))'

# F is 24 copies of a 3 x 3 matrix, so each of these is 0.
run "$RANKS" 2 "$SW" expect copies.dat-s --f 'F(72, 48) - x3' --f 'trace - 72' --count 8 --chains 2 --burn-in 0 \
    --f 'purity - 72 - 48 * (x1^2 + x2^2 + x3^2)' --f 'logdet - 24 * ln(1 + 2*x1*x2*x3 - x1^2 - x2^2 - x3^2)' \
    --f '(eigmin - 1)^3 - (eigmin - 1) * (x1^2 + x2^2 + x3^2) - 2*x1*x2*x3' --quantiles 0,1 "${spread[@]}"
check "functions of a spread matrix" holds '[.estimates[].quantiles[]] | length == 10 and all(near(0; 1e-8))'

run "$RANKS" 2 "$SW" optimize copies.dat-s --objective 1,1,1 --error 0.01 --chains 4 "${spread[@]}"
check "optimize" holds '.kernel == "scalapack" and .objective >= -1.5 and .objective < -1.47'

sample=("$SW" sample small.dat-s --count 640 --chains 32 "${spread[@]}")
run "$RANKS" 2 "${sample[@]}" --output one.csv --matrices one.npy
check "sample" holds '.kernel == "scalapack" and
    (.mean | all(near(0; 0.12))) and (.sd | all(near(0.5; 0.06)))'

check "and its matrices" same "$(od -An -j128 -N24 -tf8 -w24 one.npy | awk '{ printf "%.12f %.12f %.12f", $1, $2, $3 }')" \
    "$(awk -F, 'NR == 2 { printf "%.12f %.12f %.12f", 1, $2, $3 }' one.csv)"

run "$RANKS" 2 "${sample[@]}" --output two.csv --checkpoint state --time-limit 0.001
check "a group stops at the time limit" exited 75
run "$RANKS" 4 "${sample[@]}" --output two.csv --checkpoint state --resume
check "two groups go on from there, to the points of one" cmp -s one.csv two.csv

# A block of order 150 ends in part of a tile, and every rank holds some of it.
"$SW" generate random --dim 3 --size 150 --seed 1 --output wide.npy >/dev/null
query=("$SW" oracle wide.npy --point '0.001,0,0' --direction '1,-2,0.5' --json)
run "${query[@]}" --kernel lapack
expected=$(value .)
matches_lapack() {
    holds '.kernel == "scalapack" and
        (.t_plus / $e.t_plus | near(1; 1e-8)) and (.t_minus / $e.t_minus | near(1; 1e-8)) and
        ([.normal, $e.normal] | transpose | all(.[0] - .[1] | near(0; 1e-8)))' --argjson e "$expected"
}
for ranks in 3 4; do
    run "$RANKS" "$ranks" "${query[@]}" --kernel scalapack
    check "a group of $ranks finds the hits and normal of lapack" matches_lapack
done

# in_cgroup BYTES COMMAND...: the command sees a made-up cgroup tree with this limit at its root.
in_cgroup=(unshare --map-root-user --mount sh -c 'mount -t tmpfs none /sys/fs/cgroup &&
    mkdir /sys/fs/cgroup/memory && echo "$0" >/sys/fs/cgroup/memory.max &&
    echo "$0" >/sys/fs/cgroup/memory/memory.limit_in_bytes && exec "$@"')
if ! "${in_cgroup[@]}" 0 true 2>/dev/null; then
    skip "groups by the memory limit" "no mount namespace"
    exit
fi
run "${in_cgroup[@]}" 1000000000 "$RANKS" 2 "${query[@]}"
check "with memory to spare, auto forms no groups" holds '.kernel != "scalapack"'
run "${in_cgroup[@]}" 9000000 "$RANKS" 2 "${query[@]}"
check "under a tight limit it does" matches_lapack
check "and says so" said_once 'would not fit.*--group-size 2'
