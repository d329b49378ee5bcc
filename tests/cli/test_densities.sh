#!/bin/bash
# Products of densities, likelihoods, --determinant-of, and the command integrate.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

answers() { exited 0 && holds "$1"; }
mean_is() { answers ".estimates[0] | .se as \$se | .mean | near($1; 4.5 * \$se + ${2:-0})"; }
integral_is() { answers ".log_integral_se as \$se | .log_integral | near($1; 4.5 * \$se + ${2:-0})"; }
fixed=(--seed 1 --threads 1 --json)

"$SW" generate elliptope --size 3 >three.dat-s
printf 'begin\n2 4 real\n0 1 0 0\n0.9 -1 0 0\nend\n' >bounds.ine
lkj=(expect three.dat-s --intersect bounds.ine --density determinant --power 2 --f x1 --count 20000)
run "$SW" "${lkj[@]}" --determinant-of file "${fixed[@]}"
check "bounds stay out of the file's determinant" mean_is 0.2904 1e-4
check "and there is no warning" holds '.warnings == []'
run "$SW" "${lkj[@]}" --determinant-of all "${fixed[@]}"
check "they are in that of all" mean_is 0.376 1e-3
all=$(value .estimates)
run "$SW" "${lkj[@]}" "${fixed[@]}"
check "which is the default" same "$(value .estimates)" "$all"
check "with a warning" said_once 'warning: .*--determinant-of'
refuses "--determinant-of needs its density" 2 'needs --density determinant' \
    "$SW" sample three.dat-s --determinant-of file
refuses "a list has known names" 2 'not "boltzman"' "$SW" sample three.dat-s --density gaussian,boltzman
refuses "each once" 2 'has gaussian twice' "$SW" sample three.dat-s --density gaussian,gaussian

# A named walk keeps its meaning, and its checkpoint does not pass for another density's.
run "$SW" "${lkj[@]}" --walk hmc --determinant-of file --checkpoint run.ckpt "${fixed[@]}"
check "hmc samples the same law" mean_is 0.2904 1e-4
refuses "a checkpoint knows its determinant" 2 'other options' \
    "$SW" "${lkj[@]}" --walk hmc --determinant-of all --checkpoint run.ckpt --resume

# The value for the cycle is a closed form.
cycle=(integrate "$ROOT/configs/four_cycle.dat-s" --density 'determinant,boltzmann' --power 0.5
    --temperature 2)
run "$SW" "${cycle[@]}" "${fixed[@]}"
check "a G-Wishart constant" integral_is 9.26105
check "its keys" holds '.density == "boltzmann,determinant" and .converged and .phase_count > 0
    and (.integral | log) - .log_integral < 1e-9 and .log_integral_interval[0] < .log_integral'
expected=$(bits)
run "$SW" "${cycle[@]}" --seed 1 --chains 64 --threads 3 --json
check "it has its bits on threads" same "$(bits)" "$expected"
if have_ranks "an integral on ranks"; then
    run "$RANKS" 3 "$SW" "${cycle[@]}" --seed 1 --chains 64 --json
    check "and on ranks" same "$(bits)" "$expected"
fi
refuses "an infinite integral" 4 'infinite integral' "$SW" "${cycle[@]}" --objective 1,1,1,0,0,0,0,0
printf 'linearity 1 1\nbegin\n3 3 real\n1 -1 -1\n0 1 0\n0 0 1\nend\n' >segment.ine
refuses "a flat body" 5 '--relative' "$SW" integrate segment.ine --density gaussian

printf 'count,b,a1,a2\n7,0,1,0\n3,0,0,1\n0,-5,1,1\n' >coin.csv
run "$SW" integrate segment.ine --relative --likelihood coin.csv "${fixed[@]}"
check "a beta function, where a row without a count is ignored" integral_is '(2 | sqrt) / 1320 | log'
printf '1,-2,1,0\n' >never.csv
refuses "a likelihood of 0" 3 'likelihood is 0' "$SW" sample segment.ine --likelihood never.csv
printf '1,-0.5,1,0\n' >half.csv
refuses "a start where it is 0" 2 'likelihood is 0 at the start' \
    "$SW" sample segment.ine --likelihood half.csv --start 0.2,0.8
printf 'b,count,a1,a2\n0,7,1,0\n' >swapped.csv
refuses "columns out of order" 2 'row 1, column 1' "$SW" sample segment.ine --likelihood swapped.csv
for header in a1,a2,const,n count,x1,x2,const count,p,q,const N,B,A2,A1 count,b,a_2,a_1 count,b,1,0 \
    '# b,count,a1,a2' '# columns: b count a1 a2' '"b","count","",""'; do
    printf '%s\n7,0,1,0\n' "$header" >swapped.csv
    refuses "the header ${header//#/}" 2 'row 1, column .*in that order' \
        "$SW" sample segment.ine --likelihood swapped.csv
done
for header in n,a0,a1,a2 count,b,a0,a1 count,b,0,1 X1,X2,X3,X4 '# count,b,a1,a2' '# photon count, run 5'; do
    printf '%s\n7,0,1,0\n3,0,0,1\n' "$header" >headed.csv
    run "$SW" sample segment.ine --likelihood headed.csv --count 10 --seed 1 --json
    check "the header ${header//#/} changes nothing" same "$(bits)" "${headed:=$(bits)}"
done
printf '1,2,3,4\n7,0,1,0\n' >numbered.csv
run "$SW" sample segment.ine --likelihood numbered.csv --count 10
check "a first row that may be a header is warned of" said 'row 1 was read as data'
printf '1,7,1,0\n2,3,0,1\n3,5,1,1\n' >numbered.csv
run "$SW" sample segment.ine --likelihood numbered.csv --count 10
check "and so are counts that may be labels" said 'column 1 was read as the count'

printf '[sweep]\ncommand = integrate\nfiles = three.dat-s\n[options]\ndensity = %s\n' \
    'determinant | gaussian,determinant' >sweep.ini
run "$SW" sweep sweep.ini --threads 1 --json
check "a sweep of integrals" answers '.runs == 2 and .failed == 0 and .summary[0].name == "integral"'

printf 'begin\n2 2 real\n0 1\n1 -1\nend\n' >unit.ine
run "$SW" expect unit.ine --density potential --potential '1e4*x1-0.01*ln(x1)' --f '1e4*x1' \
    --count 100000 --precision single "${fixed[@]}"
check "a potential may be NaN where only roundoff leads" holds '.estimates[0] | (.mean - 1.01 | fabs) < 4 * .se'
refuses "but not within the body" 6 'is NaN' \
    "$SW" sample unit.ine --density potential --potential 'sqrt(0.9-x1)^3' --seed 1
run "$SW" sample unit.ine --density boltzmann --objective 1 --temperature 1e-14 "${fixed[@]}"
check "a density that is a few roundoffs wide gets a warning" holds '.warnings | any(test("roundoffs wide"))'
run "$SW" sample unit.ine --density determinant --density gaussian "${fixed[@]}"
check "a second --density replaces the first, with a warning" holds '.density == "gaussian" and
    (.warnings[0] | test("write determinant,gaussian"))'

if have_data "the public counts of two qubits"; then
    run "$SW" expect "$EXTERNAL_DATA/models/two_qubits_pauli.npy" --f '-1 - x6 + x9 - x15' \
        --likelihood "$EXTERNAL_DATA/models/two_qubits_counts.csv" --quantiles 0.025,0.975 \
        --count 30000 "${fixed[@]}"
    check "the witness of two qubits has its mean" mean_is 1.828 5e-4
    check "its spread and its credible interval" holds '.estimates[0] | (.sd | near(0.0255; 1e-3))
        and (.quantiles[0] | near(1.775; 4e-3)) and (.quantiles[1] | near(1.875; 3e-3))'
fi
