#!/bin/bash
# The command `expect`: known probabilities, honest intervals, and the user's functions.
# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

CONFIGS=$ROOT/configs
"$SW" generate cube --dim 3 --output cube.dat-s --quiet >/dev/null

# finds NAME EXACT ERROR OPTION...: the interval is as narrow as asked, and about the exact value.
finds() {
    run "$SW" expect "${@:4}" --abs-error "$3" --seed 1 --json
    check "$1" holds ".converged and (.estimates[0] | (.mean | near($2; 2 * $3)) and
        .interval[1] - .mean <= $3 and .interval[1] - .mean > $3 / 2)"
}
finds "two real qubits are separable with probability 29/64" 29/64 0.005 \
    "$CONFIGS/two_rebits.dat-s" --inside "$CONFIGS/two_rebits_ppt.dat-s"
finds "two qubits with 8/33" 8/33 0.005 \
    "$CONFIGS/two_qubits.dat-c" --inside "$CONFIGS/two_qubits_ppt.dat-c"
finds "and under the density det rho with 61/143" 61/143 0.008 \
    "$CONFIGS/two_qubits.dat-c" --inside "$CONFIGS/two_qubits_ppt.dat-c" --density determinant
finds "the share of fast controllers is that by quadrature" 0.54299 0.003 \
    "$CONFIGS/controllers.dat-s" --inside "$CONFIGS/controllers_fast.dat-s"

run "$SW" expect cube.dat-s --f 'x1 > 2' --f 'x1 < 2' --f 2.5 --count 20000 --seed 1 --json
check "an event that never happened gets an upper bound" holds \
    '.estimates[0] | .mean == 0 and .se > 0 and .interval[0] == 0 and (.interval[1] | near(4e-4; 3e-4))'
check "one that always did gets a lower bound" holds '.estimates[1] | .mean == 1 and .interval[0] < 1'
check "with a warning" holds '.warnings[0] | test("x1 > 2 was 0 at all 20000 points")'
check "a constant is exact" holds '.estimates[2] | .mean == 2.5 and .se == 0 and .rhat == null'
run "$SW" expect cube.dat-s --f 'x1 > 2' --abs-error 1e-4 --seed 1 --json
check "the bound is brought under the error asked for" holds '.estimates[0].interval[1] | near(7e-5; 3e-5)'

# Under exp(-x1 - x2 - x3) on the octant the sum is Gamma(3), and visits to its tail come in runs.
printf 'nonnegative\nbegin\n1 4 real\n1 0 0 0\nend\n' >octant.ine
for seed in {1..150}; do
    "$SW" expect octant.ine --density boltzmann --objective 1,1,1 --f 'x1 + x2 + x3 > 9' \
        --count 3000 --seed "$seed" --json --quiet
done >"$OUT" 2>"$ERR"
check "the interval of a rare event holds" holds 'length == 150 and
    (map(.estimates[0].interval | select(.[0] <= 0.006232 and 0.006232 <= .[1])) | length >= 138)' --slurp

run "$SW" expect cube.dat-s --f x1 --f 'x1 * 2^-700' --f 'x1 * 2^700' --count 10001 --seed 1 --json
check "tiny and huge values keep their error bars" holds '.estimates | map(.se / .mean) |
    (.[1] / .[0] | near(1; 1e-9)) and (.[2] / .[0] | near(1; 1e-9))'
finds "a limit on reflections does not bias the boundary" 5/3 0.003 \
    cube.dat-s --boundary --max-reflections 1 --f 'x1^2 + x2^2 + x3^2'
run "$SW" expect cube.dat-s --f x1 --density determinant --power 0.1 --integrator collocation --json
check "collocation warns of a low power" holds 'any(.warnings[]; test("can be biased"))'

refuses "NaN is an error that shows the point" 6 'sqrt\(x1\) is NaN at x = \(-0\.[0-9]+, ' \
    "$SW" expect cube.dat-s --f 'sqrt(x1)' --seed 1
run "$SW" expect cube.dat-s --f x1 --abs-error 1e-12 --seed 1 --json
check "an error that is out of reach exits 6" exited 6
check "with the estimate so far" holds '.converged == false and .estimates[0].se > 0'

cat >plugin.c <<'C'
double bowl(int n, const double *x, double *gradient)
{
    double sum = 0;
    for (int i = 0; i < n; i++) {
        sum += 50 * x[i] * x[i];
        if (gradient)
            gradient[i] = 100 * x[i];
    }
    return sum;
}
C
if have_tool "plug-ins" "${CC:-cc}"; then
    "${CC:-cc}" -shared -fPIC plugin.c -o plugin.so
    finds "a plug-in serves as a function and as a potential" 1.5 0.03 \
        cube.dat-s --plugin plugin.so:bowl --density potential --potential-plugin plugin.so:bowl
    refuses "a missing symbol is named" 2 'no function soup' \
        "$SW" expect cube.dat-s --plugin plugin.so:soup
fi

JOB=(expect "$CONFIGS/two_rebits.dat-s" --inside "$CONFIGS/two_rebits_ppt.dat-s" --f 'x1*x4'
    --chains 40 --seed 2 --json)
run "$SW" "${JOB[@]}" --abs-error 0.01 --checkpoint rough
alone=$(bits)
rough_count=$(value .count)
if have_ranks "expect on ranks"; then
    run "$RANKS" 3 "$SW" "${JOB[@]}" --abs-error 0.01
    check "three ranks give the bits of one" same "$(bits)" "$alone"
    refuses "NaN on ranks is reported once" 6 'is NaN' \
        "$RANKS" 2 "$SW" expect cube.dat-s --f 'sqrt(x1)'
fi
run "$SW" "${JOB[@]}" --abs-error 0.02 --checkpoint rough --resume
check "a looser error needs no more points" holds ".count == $rough_count"
run "$SW" "${JOB[@]}" --abs-error 0.005 --checkpoint rough --resume
check "a tighter one builds on them" holds ".converged and .count > 3 * $rough_count"
refuses "another function's checkpoint is refused" 2 'other options' \
    "$SW" "${JOB[@]}" --f x2 --checkpoint rough --resume
