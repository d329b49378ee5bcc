#!/bin/bash
# `fraction` and the pressure from the command line: keys, reports, families, sweeps, and equal bits
# on threads and ranks, stopped or not.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

"$SW" generate states --size 6 --output states.dat-s >/dev/null
"$SW" generate partial-transpose --parts 2,3 --output ppt.dat-s >/dev/null
"$SW" generate simplex --dim 25 --output simplex.dat-s >/dev/null
"$SW" generate cube --dim 1 --output segment.dat-s >/dev/null
printf '1\n1\n-1\n0\n0 1 1 1 1\n1 1 1 1 1\n' >beyond.dat-s # x1 >= 1

run "$SW" fraction states.dat-s --inside ppt.dat-s --method pressure --seed 1 --json
check "real 2 x 3 states" holds '.converged and (.log_fraction | near(860 / 6561 | log; 0.17)) and
    (.fraction / (.phases | map(.ratio | log) | add | exp) | near(1; 1e-9)) and .phases[-1].scale == 1 and
    .log_fraction_interval[0] < .log_fraction and .log_fraction_se > 0'
cp "$OUT" fraction.json
if have_tool "a fraction's plot" gnuplot; then
    run "$SW" plot fraction.json --output fraction.svg
    check "its plot gives the interval" grep -q '95% interval' fraction.svg
fi
run "$SW" fraction segment.dat-s --inside beyond.dat-s --json
check "bodies that touch give 0" holds '.fraction == 0 and .converged and
    [.log_fraction, .log_fraction_se, .log_fraction_interval] == [null, null, null]'
run "$SW" fraction segment.dat-s --inside beyond.dat-s
check "and the report says why" printed 'no volume in 1 dimension'
printf 'begin\n2 4 real\n-1 1 1 0\n1.0000000000001 -1 -1 0\nend\n' >sliver.ine
"$SW" generate cube --dim 3 --output cube.dat-s >/dev/null
run "$SW" fraction cube.dat-s --inside sliver.ine --seed 1 --json
check "a sliver as thin as roundoff is measured, or its 0 is not certified" holds '
    if .fraction == 0 then (.certified | not) and (.warnings[0] | test("^the intersection"))
    else .log_fraction | near(-31.32; 0.25) end'
refuses "no second body" 2 '--inside FILE' "$SW" fraction states.dat-s
refuses "other variables" 2 'segment.dat-s' "$SW" fraction states.dat-s --inside segment.dat-s

run "$SW" volume states.dat-s --intersect ppt.dat-s --estimator pressure --error 0.5 --seed 1
check "a volume's heading names the intersection" printed '^Volume of states.dat-s intersected with ppt.dat-s'
check "and its last phase says what it is" printed '^  ball [0-9]+ +the body .* rays'
refuses "the pressure with a range of ratios" 2 'no use for --ratio-range' \
    "$SW" volume states.dat-s --estimator pressure --ratio-range 0.1,0.2
run "$SW" volume simplex.dat-s --ratio-range 0.1,0.2 --error 0.5 --json
check "a range of ratios chooses the ratios" holds '.estimator == "ratios"'

check "partial-transpose is the file that is shipped" same \
    "$("$SW" generate partial-transpose --parts 2,2 --complex)" \
    "$("$SW" convert "$ROOT/configs/two_qubits_ppt.dat-c" shipped.dat-c >/dev/null && cat shipped.dat-c)"
# Lovas and Andai's 2 pi^5 / 4725 for the qubit channels is in a measure that is 2^7 times ours.
run "$SW" generate channels --parts 2,2 --output channels.dat-c --json
check "the channels of a qubit" holds '.dimension == 12 and (.exact_log_volume | near(-6.8958565; 1e-6))'
run "$SW" generate channels --parts 3,2 --output channels.dat-c --json
exact=$(value .exact_log_volume)
run "$SW" volume channels.dat-c --seed 1 --json
check "other channels have the volume of their formula" holds ".log_volume | near($exact; 0.17)"
refuses "parts that are no sizes" 2 'whole numbers' "$SW" generate channels --parts 2,1.5
refuses "parts of a cube" 2 '--parts' "$SW" generate cube --dim 2 --parts 2,2

printf '[sweep]\ncommand = fraction\nfiles = segment.dat-s\nrepeats = 2\n[options]\ninside = segment.dat-s | beyond.dat-s\n' >sweep.ini
run "$SW" sweep sweep.ini --json
check "a sweep gives mean fractions" holds '.summary | map([.name, .mean]) == [["fraction", 1], ["fraction", 0]]'
check "and no interval of width 0 about a share that was only estimated" holds '.summary[0].half_width > 0'

# A run that is stopped after every round is saved and resumed in every state that it has.
stopping_always() {
    local round
    rm -f run.ckpt
    for ((round = 0; round < 150; round++)); do
        run "$SW" "$@" --threads $((1 + round % 2)) --checkpoint run.ckpt --resume --time-limit 1e-9
        exited 75 || return 0
    done
}
printf 'begin\n5 4 real\n0.1 1 0 0\n0.2 -1 0 0\n0.7 0 1 0\n0.7 0 -1 0\n0.999 0 0 1\nend\n' >trimmed.ine
for words in 'volume simplex.dat-s --estimator pressure' \
    'fraction cube.dat-s --inside trimmed.ine --error 0.3' \
    'fraction states.dat-s --inside ppt.dat-s --method pressure' \
    'fraction simplex.dat-s --inside simplex.dat-s --method volumes --error 0.5'; do
    read -ra task <<<"$words --seed 1 --chains 24 --json"
    run "$SW" "${task[@]}" --threads 1
    exited 0 && expected=$(bits) || expected=
    stopping_always "${task[@]}"
    check "$words keeps its bits through stops and threads" same "$(bits)" "$expected"
    if have_ranks "$words on ranks"; then
        run "$RANKS" 3 "$SW" "${task[@]}"
        check "and on ranks" same "$(bits)" "$expected"
    fi
done
refuses "a checkpoint of another second body" 2 'left as it is' \
    "$SW" fraction states.dat-s --inside states.dat-s --checkpoint run.ckpt --resume
run "$SW" volume simplex.dat-s --estimator pressure --error 0.5 --checkpoint other.ckpt
refuses "or of another estimator" 2 'another --estimator' \
    "$SW" volume simplex.dat-s --estimator ratios --checkpoint other.ckpt --resume
