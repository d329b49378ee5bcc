#!/bin/bash
# --project and .ext files in every command: right answers, refusals, and equal bits.
. "$(dirname "$0")/lib.sh"

CONFIGS=$ROOT/configs
OCTAHEDRON=$ROOT/tests/data/octahedron.ext # |x1| + 2 |x2| + |x3| / 3 <= 1, of volume 2.

# The unit disc in x1 and x3 is the projection of the unit ball.
"$SW" generate ball --dim 3 >ball.dat-s
DISC=(ball.dat-s --project "1,3")

# polytope FILE ROW...: each row is "b a1 ... an", for b + a.x >= 0.
polytope() { printf '%s\n' begin "$(($# - 1)) $(wc -w <<<"$2") real" "${@:2}" end >"$1"; }
polytope left.ine '0 -1 0'                      # x1 <= 0
polytope high.ine '-0.6 0 1 0'                  # In the ball's variables, x2 >= 0.6.
polytope band.ine '0 -1 0 1 0' '0 1 0 1 0' '0.5 0 0 -1 0' # |x1| <= y <= 0.5

# agrees NAME LOG KEY ARGUMENT...: the estimate is within four standard errors of a logarithm.
agrees() {
    run "$SW" "${@:4}" --seed 1 --json
    check "$1" holds ".log_$3_se as \$se | .log_$3 | near($2; 4 * \$se)"
}

# means NAME VALUE ARGUMENT...: so is the first mean of `expect`.
means() {
    run "$SW" expect "${@:3}" --seed 1 --json
    check "$1" holds ".estimates[0] | .se as \$se | \$se < 0.05 and (.mean | near($2; 4 * \$se))"
}

PI='(1 | atan * 4)'
run "$SW" info "${DISC[@]}" --json
check "info describes the projection" holds '.dimension == 2 and .hidden == 1 and .status == "bounded"
    and .affine_dimension == 2 and .certified and (.center | length) == 2'
run "$SW" oracle "$OCTAHEDRON" --project 3,1 --point 1.5,0.1 --direction 0,1 --json
check "the variables come in the order given" holds '(.t_plus | near(0.4; 1e-7))
    and (.t_minus | near(-0.6; 1e-7)) and (.normal[1] / .normal[0] | near(3; 1e-6))
    and .location == "interior" and .min_eigenvalue == null'
run "$SW" oracle "${DISC[@]}" --point 0.6,0.8 --direction 1,0 --json
check "a line from the boundary leaves at once" holds '.location == "boundary" and .t_plus == 0
    and (.t_minus | near(-1.2; 1e-6)) and (.normal[1] | near(-0.8; 1e-6))'
run "$SW" oracle "${DISC[@]}" --point 0.6,0.80001 --json
check "a point just outside" holds '.location == "outside"'

agrees "the volume of a hull" '2 | log' volume volume "$OCTAHEDRON" --error 0.03
for how in "--walk hnr" "--walk cdhr" "--estimator pressure" "--rounding off"; do
    # shellcheck disable=SC2086
    agrees "a volume with $how" '2 | log' volume volume "$OCTAHEDRON" $how
done
printf '%s\n' V-representation begin '4 4 integer' '1 1 0 0' '1 0 1 0' '1 0 0 1' '1 1 0 0' end >face.ext
refuses "a flat hull has no volume" 5 'dimension 2' "$SW" volume face.ext
agrees "but has one within its plane" '0.75 | sqrt | log' volume volume face.ext --relative --error 0.03

agrees "--intersect in the projection's variables" "$PI / 2 | log" volume \
    volume "${DISC[@]}" --intersect left.ine
agrees "--intersect with hidden variables of its own" "$PI / 3 + (0.75 | sqrt) | log" volume \
    volume "${DISC[@]}" --intersect band.ine
check "which draws no warning" holds '.hidden == 3 and .warnings == []'
agrees "--intersect in the file's variables" "0.64 * $PI | log" volume \
    volume "${DISC[@]}" --intersect high.ine
check "which draws one" said_once 'joins the input before the projection'
agrees "--box bounds x alone" '1 | log' volume volume "${DISC[@]}" --box 0.5
agrees "a fraction inside a file that joins" '0.64 | log' fraction \
    fraction "${DISC[@]}" --inside high.ine --error 0.03
polytope box.ine '3 1 0 0' '3 -1 0 0' '3 0 1 0' '3 0 -1 0' '3 0 0 1' '3 0 0 -1'
for method in pressure volumes; do
    agrees "a small fraction inside a hull, by $method" '2 / 216 | log' fraction \
        fraction box.ine --inside "$OCTAHEDRON" --method $method
done
agrees "NPA level 1+AB" '0.9926 | log' fraction fraction "$CONFIGS/no_signalling.ine" \
    --inside "$CONFIGS/npa_1ab.dat-s" --project 1-8 --error 0.001
agrees "the extendible states" '0.9763 | log' fraction fraction "$CONFIGS/two_qubits.dat-c" \
    --inside "$CONFIGS/two_qubits_extendible.dat-c" --project 1-15 --error 0.005

# Uniform points of the ball would project to a mean of 2/5.
means "points are uniform in the projection" 0.5 "${DISC[@]}" --f 'x1^2 + x2^2'
for walk in hnr cdhr ball; do
    means "and so with $walk" 0.5 "${DISC[@]}" --f 'x1^2 + x2^2' --walk $walk
done
means "points on the boundary" 0.5 "${DISC[@]}" --f 'x1^2 + (x1^2 + x2^2 - 1) * 1e4' --boundary --count 5000
means "--inside with hidden variables" "1 / 3 + (0.75 | sqrt) / $PI" "${DISC[@]}" --inside band.ine
means "--inside a hull, with no --project" "1 / $PI" ball.dat-s --inside <(sed 's/3$/1/; s,1/2,1,' "$OCTAHEDRON")

# In the disc, the Gaussian's squared radius is an exponential cut at 1. A Boltzmann mean is
# -I2(2) / I1(2), and under the likelihood 1 + x1 the mean of x1 is that of x1^2.
GAUSSIAN='0.5 - 1 / ((2 | exp) - 1)'
for walk in "" hmc hnr cdhr ball; do
    means "a Gaussian with ${walk:-the default walk}" "$GAUSSIAN" "${DISC[@]}" --f 'x1^2 + x2^2' --count 3000 \
        --density gaussian --sigma 0.5 ${walk:+--walk "$walk"}
done
means "a potential" "$GAUSSIAN" "${DISC[@]}" --f 'x1^2 + x2^2' --count 3000 \
    --density potential --potential '2 * (x1^2 + x2^2)'
for walk in "" hmc; do
    means "a Boltzmann density with ${walk:-the default walk}" -0.4331274 "${DISC[@]}" --f x1 --count 3000 \
        --density boltzmann --objective 2,0 ${walk:+--walk "$walk"}
done
echo 1,1,1,0 >counts.csv
means "a likelihood" 0.25 "${DISC[@]}" --f x1 --count 3000 --likelihood counts.csv
means "a density at a wall, a millionth as wide as the body" 1.5 "${DISC[@]}" --count 10000 \
    --f '1e6 * (x1 + 1)' --density boltzmann --objective 1,0 --temperature 1e-6
printf '%s\n' V-representation begin '3 3 integer' '1 0 0' '0 1 0' '0 1 1' end >wedge.ext
means "a density on an unbounded hull" 0.5 wedge.ext --f x2 --count 3000 \
    --density boltzmann --objective 2,0
refuses "and one that does not fall off along it" 4 'infinite integral' \
    "$SW" sample wedge.ext --density boltzmann --objective 1,-2
agrees "an integral" "$PI / 2 * (1 - (-2 | exp)) | log" integral \
    integrate "${DISC[@]}" --density gaussian --sigma 0.5 --error 0.03
agrees "an integral over an unbounded hull" '0.25 | log' integral \
    integrate wedge.ext --density boltzmann --objective 2,0 --error 0.05

run "$SW" optimize "${DISC[@]}" --objective 3,4 --maximize --seed 1 --json
check "an optimum, with its proof" holds '(.objective | near(5; 1e-3)) and .bound >= 5 and .certified
    and (.point | length) == 2 and (.point[1] | near(0.8; 0.02))'
run "$SW" convert "$OCTAHEDRON" lift.dat-s
check "convert writes the lift, and says so" said_once 'onto its first 3 variables'
run "$SW" oracle lift.dat-s --project 1-3 --direction 0,0,1 --json
check "which is the same body" holds '.t_plus | near(3; 1e-7)'
run "$SW" plot "${DISC[@]}" --count 0 --output disc.gp
# shellcheck disable=SC2016
check "a plot's outline is the projection's" awk '/^END/ { exit !(n > 50 && worst < 1e-6) }
    drawn { n++; d = ($1^2 + $2^2 - 1)^2; worst = d > worst ? d : worst } /^.boundary/ { drawn = 1 }' disc.gp

printf '%s\n' '[sweep]' 'command = info' 'files = ball.dat-s' '[options]' 'project = 1,3 | 1-3 | 2' >sweep.ini
run "$SW" sweep sweep.ini --json
check "a sweep over projections" holds '.runs == 3 and .failed == 0'

refuses "a variable out of range" 2 'from 1 to 3, not 2-4' "$SW" info ball.dat-s --project 2-4
refuses "a variable twice" 2 'variable 2 twice' "$SW" info ball.dat-s --project 1-2,2
refuses "a range that falls" 2 'rising ranges' "$SW" info ball.dat-s --project 3-1
refuses "more variables without --project" 2 'with one in 4' "$SW" info ball.dat-s --intersect band.ine
refuses "a curve" 2 'along a line' "$SW" oracle "${DISC[@]}" --direction 1,0 --curve 0,1
refuses "an objective in hidden variables" 2 'reads hidden variables' \
    "$SW" optimize "$CONFIGS/paper_example.dat-s" --project 1
refuses "a determinant" 2 'no determinant' "$SW" sample "${DISC[@]}" --density determinant
refuses "or its integral" 2 'no determinant' "$SW" integrate "${DISC[@]}" --density determinant
refuses "collocation" 2 'integrator to leapfrog' \
    "$SW" sample "${DISC[@]}" --density gaussian --integrator collocation
refuses "a function of the matrix" 2 'hidden|projection' "$SW" expect "${DISC[@]}" --f trace
refuses "the matrices" 2 'hidden|projection' "$SW" sample "${DISC[@]}" --matrices m.npy
refuses "an unbounded projection" 4 'unbounded' "$SW" volume band.ine --project 1,2

hull() { printf 'V-representation\nbegin\n%s real\n%b\nend\n' "$1" "$2"; }
hull '4 3' '1 -1 -1\n1 -1 1\n1 1 -1\n1 1 1' >small.ext
hull '4 3' '1 0 -1e8\n1 0 1e8\n1 1e8 -1e8\n1 1e8 1e8' >huge.ext
refuses "an indicator whose walls are too coarse for the points" 6 'known only to' \
    "$SW" expect small.ext --inside huge.ext --seed 1
run "$SW" fraction small.ext --inside huge.ext --seed 1 --json
check "their fraction is right" holds '.fraction | near(0.5; 0.08)'
run "$SW" oracle huge.ext --point -0.2,0 --json
check "a thick boundary gets a warning" holds '.warnings | any(test("known only to"))'
hull '4 4' '1 -0.1059225089696 0.08185060390878 0.2684788645934
1 0.5579920913562 0.8288770685806 0.3026675257855
1 0.5532856726667 -0.524377352272 0.7133746258776
1 1.217200272992 0.2226491123999 0.7475632870698' >sliver.ext
run "$SW" info sliver.ext --json
check "and so does a square that lost digits" holds '.warnings | any(test("17 digits|flat only"))'

TASK=(volume "$CONFIGS/npa_1.dat-s" --project 1-8 --seed 1 --chains 40 --error 0.2 --json)
run "$SW" "${TASK[@]}" --threads 1
expected=$(bits)
run "$SW" "${TASK[@]}" --threads 3
check "three threads give the bits of one" same "$expected" "$(bits)"
if have_ranks "projections on ranks"; then
    run "$RANKS" 3 "$SW" "${TASK[@]}"
    check "and so do three ranks" same "$expected" "$(bits)"
    UNBOUNDED=(expect "$OCTAHEDRON" --project "1,2" --inside band.ine --count 500 --seed 1 --chains 40 --json)
    run "$SW" "${UNBOUNDED[@]}" --threads 2
    expected=$(bits)
    run "$RANKS" 2 "$SW" "${UNBOUNDED[@]}"
    check "also with hidden variables that are unbounded" same "$expected" "$(bits)"
fi
