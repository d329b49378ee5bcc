#!/bin/bash
# optimize on files with published optima, on every kernel, on several ranks, and resumed.
# With FULL=yes it also takes the large files, and 100 seeds on one of them.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
cases=$ROOT/tests/data

# The optima are given to about 8 digits, which is what `slop` allows for.
# shellcheck disable=SC2016
is_optimal() {
    exited 0 && holds '($best | fabs) as $size | (1e-7 * $size) as $slop |
        (if .maximize then -1 else 1 end) as $sense | .converged and .stop == "proved" and
        ((.objective - $best) * $sense | . >= -$slop and . <= 1e-4 * $size + $slop) and
        (.bound - $best) * $sense <= $slop and (.objective - .bound) * $sense <= 1e-4 * $size' \
        --argjson best "$1"
}

# solves FILE OPTIMUM [OPTION...]
solves() {
    run "$SW" optimize "$1" --seed 1 --json "${@:3}"
    check "$(basename "$1") ${*:3}" is_optimal "$2"
}

solves "$cases/parabola.dat-s" -1
solves "$cases/bloch_ball.dat-c" -1
solves "$cases/exported_equality.dat-s" 1
solves "$cases/paired_eigenvalues.dat-s" -0.70710678
solves "$cases/repeated_facet.ine" 10 --objective 1,1,1,1,1,1,1,1,1,1 --maximize
solves "$cases/parabola.dat-s" -1 --box 1e6
for option in --kernel={lanes,lanczos,lapack} --walk=hnr --chains=1 --chains=40 --rounding=off; do
    solves "$cases/paper_example.dat-s" -2.5549957 "$option"
done
run "$SW" optimize "$cases/parabola.dat-s" --box 1e15 --seed 1 --json
check "a huge box does not pass any objective off as an optimum of 0" \
    holds '.converged == false or (.objective | near(-1; 2e-4))'
refuses "an empty body" 3 'empty' "$SW" optimize "$cases/empty.dat-s"
refuses "an unbounded objective" 4 'rises without limit in the direction' \
    "$SW" optimize "$cases/parabola.dat-s" --maximize

"$SW" generate random --dim 12 --size 12 --seed 1 --output body.dat-s >/dev/null
job=("$SW" optimize body.dat-s --seed 7 --chains 40 --json)
run "${job[@]}" --error 1e-5
whole=$(bits)
run "${job[@]}" --error 0.01 --checkpoint state
check "a larger error takes fewer temperatures" holds ".iterations < $(jq .iterations <<<"$whole")"
run "${job[@]}" --error 1e-5 --checkpoint state --resume
check "resuming for a smaller error gives the bits of one run" same "$(bits)" "$whole"
refuses "resuming with another objective" 2 'other options' \
    "${job[@]}" --maximize --checkpoint state --resume
for ranks in 2 3; do
    have_ranks "$ranks ranks" || continue
    run "$RANKS" "$ranks" "${job[@]}" --error 1e-5
    check "$ranks ranks give the same bits" same "$(bits)" "$whole"
done

if have_ranks "spread blocks"; then
    run "$RANKS" 2 "$BUILD/tests/mpi/optimize"
    check "the oracle and annealing work on spread blocks" exited 0
fi

have_data "published optima" || exit 0
cd "$EXTERNAL_DATA" || exit
solves volesti/sdp_prob_2_6.txt -2.2807221
solves volesti/sdp_prob_10_1.txt -3.6635810
solves volesti/sdp_prob_20_20.txt -1.6535357
solves volesti/sdp_prob_30_1.txt -1.7169462
solves sdplib/control1.dat-s 17.784627
solves sdplib/truss1.dat-s -8.9999963
solves sdplib/truss3.dat-s -9.1099962
solves other/sdpa_example1.dat-s -41.9
solves other/sdpa_example2.dat 32.062693
solves other/cdd_samplelp1.ine 3
solves other/scipsdp_example_small.dat-s -8.7773403
solves other/moi_issue_1541.dat-s 0
refuses "infd1" 4 'objective is unbounded' "$SW" optimize sdplib/infd1.dat-s
refuses "sdp_prob_200_15" 4 'objective is unbounded' "$SW" optimize volesti/sdp_prob_200_15.txt
refuses "infp1" 3 'empty' "$SW" optimize sdplib/infp1.dat-s
run "$SW" optimize sdplib/hinf1.dat-s --seed 1 --json
check "hinf1 claims no bound" holds \
    '.stop == "estimate" and .bound == null and (.objective | near(2.0326; 2e-4))'

[[ ${FULL:-} == yes ]] || exit 0
solves volesti/sdp_prob_40_1.txt -1.4074968
solves volesti/sdp_prob_50_1.txt -1.4867825
solves volesti/sdp_prob_60_1.txt -1.4487275
solves sdplib/theta1.dat-s 23
solves sdplib/mcp100.dat-s 226.15735
for seed in {1..100}; do
    run "$SW" optimize volesti/sdp_prob_30_1.txt --seed "$seed" --json
    check "sdp_prob_30_1 with seed $seed" is_optimal -1.7169462
done
if have_ranks "sdp_prob_30_1 on 2 ranks"; then
    job=("$SW" optimize volesti/sdp_prob_30_1.txt --seed 1 --chains 32 --json)
    run "${job[@]}"
    whole=$(bits)
    run "$RANKS" 2 "${job[@]}"
    check "sdp_prob_30_1 has the same bits on 2 ranks" same "$(bits)" "$whole"
fi
