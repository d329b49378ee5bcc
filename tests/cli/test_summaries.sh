#!/bin/bash
# What is reported of a density: functions of F(x), quantiles, matrices, and the bare `sample`.
# shellcheck disable=SC2016 # The dollars are jq's and awk's.
. "$(dirname "$0")/lib.sh"

"$SW" generate states --size 3 --complex --output qutrit.dat-c >/dev/null
"$SW" generate elliptope --size 5 --output body.dat-s >/dev/null

# For a uniform state of size 3, the mean purity is 2 N / (N^2 + 1), Page's entropy is
# 1/4 + ... + 1/9 - 1/3, the least eigenvalue has the law 1 - (1 - 3 t)^8, and the mean of logdet is
# psi(1) + psi(2) + psi(3) - 3 psi(9).
run "$SW" expect qutrit.dat-c --box 5 --f purity --f entropy --f eigmin --f logdet --f 'Fim(1,2)^2' \
    --f 'trace(F)' --quantiles 0.9,0.1 --count 20000 --seed 1 --json
check "functions of a Hermitian F match their exact means" holds '[.estimates[:5], [0.6, 0.662302, 1 / 27, -5.653571, 1 / 60]] |
    transpose | all(.[1] as $exact | .[0] | .se as $se | $se < 0.02 and (.mean | near($exact; 4 * $se)))'
check "the box is no part of F" holds '.estimates[5].mean | near(1; 1e-12)'
check "quantiles come in the order asked for" holds '.quantile_levels == [0.9, 0.1] and (.estimates[2] |
    [.quantiles, .quantile_se, [0.083369, 0.004361]] | transpose | all(.[1] as $se | .[2] as $exact | .[0] | near($exact; 4 * $se)))'
check "with the standard deviation" holds '.estimates[2].sd | near(0.033127; 0.001)'
run "$SW" expect body.dat-s --f x1 --quantiles 0.025
check "the report says which interval is the Monte Carlo error" printed '^The Monte Carlo error of each mean'
refuses "a percentage is no probability" 2 '--quantiles must be' "$SW" expect body.dat-s --f x1 --quantiles 2.5,97.5
refuses "an entry beyond F" 2 'columns 1 to 5, and not 6' "$SW" expect body.dat-s --box 1 --f 'F(6,1)'
refuses "a fault after an entry shows the user's text" 2 '"F\(2,1\) \+ y": y is neither' \
    "$SW" expect body.dat-s --f 'F(2,1) + y'
printf '1,,\n1,1,\n,,1\n' >singular.csv
refuses "the logdet of a singular matrix is no number" 6 'logdet is infinite' "$SW" expect singular.csv --f logdet
refuses "nor is it on the boundary" 2 'logdet has no mean' "$SW" expect body.dat-s --boundary --f logdet
refuses "a projection has no F" 2 'which a projection' "$SW" expect body.dat-s --project 1,2 --f trace
refuses "and no matrices" 2 'which a projection' "$SW" sample body.dat-s --project 1,2 --matrices f.npy

if have_numpy "matrices"; then
    # A Hermitian block, a real one and a diagonal one.
    printf '%s\n' 3 3 '2 2 -1' '0 0 0' '0 1 1 1 -1' '0 1 2 2 -1' '1 1 1 2 1+2j' '2 1 1 2 -1j' '0 2 1 1 -2' \
        '0 2 2 2 -1' '3 2 1 2 1' '1 2 2 2 0.5' '0 3 1 1 -1' '2 3 1 1 1' >mixed.dat-c
    "$SW" convert mixed.dat-c mixed.npy --drop-objective >/dev/null
    job=(mixed.dat-c --box 0.5 --count 500 --chains 20 --seed 1 --json)
    "$SW" sample "${job[@]}" --output x.npy --matrices f.npy >/dev/null
    "$SW" expect "${job[@]}" --f 'Fim(1,2)' --f 'Fim(2,1)' --f 'F(3,4)' --f 'F(1,3) + Fim(4,3) + Fim(1,1)' --f trace \
        --f logdet --f eigmin --f eigmax --f purity --f entropy --quantiles 0.3 >expect.json 2>/dev/null
    check "matrices, their functions and their quantiles are NumPy's" "$PYTHON" -c '
import json, numpy as np
a, x, f = (np.load(name + ".npy") for name in ("mixed", "x", "f"))
assert f.shape == (500, 5, 5) and np.allclose(f, a[0] + np.tensordot(x, a[1:], 1), 0, 1e-14)
w = np.linalg.eigvalsh(f)
values = [f[:, 0, 1].imag, f[:, 1, 0].imag, f[:, 2, 3].real, 0 * x[:, 0], w.sum(1), np.log(w).sum(1),
          w[:, 0], w[:, -1], (w * w).sum(1), -(w * np.log(w)).sum(1)]
for v, e in zip(values, json.load(open("expect.json"))["estimates"]):
    assert np.allclose([e["mean"], e["sd"], e["quantiles"][0]], [v.mean(), v.std(ddof=1), np.quantile(v, 0.3)], 0, 1e-10), e'
fi
refuses "matrices need an array" 2 '--matrices must end in .npy' "$SW" sample body.dat-s --matrices f.csv
refuses "and a file of their own" 2 'two files' "$SW" sample body.dat-s --matrices f.npy --output ./f.npy

for seed in {1..10}; do "$SW" sample body.dat-s --seed "$seed" --output bare.csv --json; done >"$OUT" 2>"$ERR"
check "a bare sample has 1000 mixed points" holds 'length == 10 and
    all(.converged and .count == 1000 and .chains == 10 and .min_ess > 500 and .walk_length > 1)' --slurp
check "from chains of equal length" same 100 "$(tail -n +2 bare.csv | cut -d, -f1 | sort | uniq -c | awk '{ print $1 }' | uniq)"
run "$SW" sample body.dat-s --count 1000 --json
check "a count keeps every step" holds '.chains == 16 and .walk_length == 1'

outcome() { bits && cat ./*.out.npy 2>/dev/null | cksum; }
ranks=
have_ranks "quantiles and matrices on ranks" && ranks=yes

# resumes NAME ARGUMENT...: stopped after every round, and moved between threads and ranks.
resumes() {
    local job=("${@:2}" --seed 1 --json) expected rounds
    rm -f saved ./*.out.npy
    run "$SW" "${job[@]}" --threads 3
    expected=$(outcome)
    rm -f ./*.out.npy
    job+=(--checkpoint saved --resume --time-limit 1e-9)
    for ((status = 75, rounds = 0; status == 75 && rounds < 500; rounds++)); do
        if [[ $ranks ]] && ((rounds % 16 == 15)); then
            run "$RANKS" 2 "$SW" "${job[@]}"
        else
            run "$SW" "${job[@]}" --threads $((3 - rounds % 3))
        fi
    done
    check "$1, stopped $rounds times, has the bits of an undisturbed run" \
        test "$rounds" -gt 5 -a "$(outcome)" = "$expected"
}
resumes "a run with quantiles" expect body.dat-s --f x1 --f 'F(2,1) * eigmin' --quantiles 0.01,0.5 --chains 40 --count 30001
resumes "a bare sample with matrices" sample body.dat-s --output x.out.npy --matrices f.out.npy

run "$SW" sample body.dat-s --output x.out.npy --matrices f.out.npy --checkpoint saved --resume --count 2000 --json
check "a bare sample goes on to a count at its walk length" holds '.count == 2000 and .walk_length > 1'
check "and so do its matrices" grep -aq "'<f8'.*'shape': (2000, 5, 5)" f.out.npy
cp "$ROOT"/tests/data/checkpoints/{body.dat-s,sample.v1,points.npy} .
run "$SW" sample body.dat-s --output points.npy --checkpoint sample.v1 --resume --json
check "a version 1 checkpoint keeps every step" holds '.count == 1000 and .walk_length == 1'
