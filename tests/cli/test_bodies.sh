#!/bin/bash
# Bodies that break samplers, in every command that each concerns.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
data=$ROOT/tests/data

# polytope NAME ROW...: writes NAME.ine. A row "b a1 a2" means b + a1 x1 + a2 x2 >= 0.
polytope() {
    local name=$1 columns
    shift
    columns=$(wc -w <<<"$1")
    printf '%s\n' begin "$# $columns real" "$@" end >"$name.ine"
}

# sdpa NAME VARIABLES BLOCK_SIZE ENTRY...: writes NAME.dat-s, of one block. Matrix 0 is -A0.
sdpa() {
    printf '%s\n' "$2" 1 "$3" "$(yes 0 | head -n "$2" | xargs)" "${@:4}" >"$1.dat-s"
}

json() { run "$SW" "$@" --json --quiet --seed 1; }
answers() { exited 0 && holds "$1"; }

# first_axis FILE: the objective x1.
first_axis() {
    run "$SW" info "$1" --json
    value '[1] + [range(.dimension - 1) | 0] | join(",")'
}

# measures NAME FILE LOG_VOLUME [OPTION...]
measures() {
    json volume "$2" --error 0.05 "${@:4}"
    check "$1: volume" answers ".log_volume_se as \$se | .log_volume | near($3; 4 * \$se + 1e-4)"
}

# walks NAME FILE LEAST MEAN: the least and the mean of x1, to within a share of their distance.
walks() {
    json sample "$2" --ess 1000 --output points.npy
    check "$1: sample" answers ".mean[0] | near($4; 0.15 * ($4 - ($3)))"
    json expect "$2" --f "(x1 - ($3)) / ($4 - ($3))" --abs-error 0.05
    check "$1: expect" answers '.estimates[0].mean | near(1; 0.12)'
    json optimize "$2" --objective "$(first_axis "$2")"
    check "$1: optimize" answers ".objective | near($3; 2e-4 * (($3 | fabs) + $4 - ($3)))"
}

# ordinary NAME FILE LOG_VOLUME LEAST MEAN
ordinary() {
    run "$SW" info "$2" --json
    check "$1: info" answers '.status == "bounded" and .affine_dimension == .dimension'
    measures "$1" "$2" "$3"
    walks "$1" "$2" "$4" "$5"
}

# flat NAME FILE DIMENSION LOG_VOLUME LEAST MEAN
flat() {
    run "$SW" info "$2" --json
    check "$1: info" answers ".status == \"flat\" and .affine_dimension == $3"
    refuses "$1: volume needs --relative" 5 "dimension $3 .*--relative" "$SW" volume "$2"
    measures "$1" "$2" "$4" --relative
    walks "$1" "$2" "$5" "$6"
}

# unbounded NAME FILE DIRECTION
unbounded() {
    run "$SW" info "$2" --json
    check "$1: info" answers '.status == "unbounded"'
    refuses "$1: volume" 4 "$3.*--box" "$SW" volume "$2"
    refuses "$1: sample" 4 "$3" "$SW" sample "$2" --count 10
    refuses "$1: expect" 4 "$3" "$SW" expect "$2" --f x1 --count 10
}

# empty NAME FILE
empty() {
    run "$SW" info "$2" --json
    check "$1: info" answers '.status == "empty" and .center == null'
    refuses "$1: volume" 3 empty "$SW" volume "$2"
    refuses "$1: sample" 3 empty "$SW" sample "$2" --count 10
    refuses "$1: expect" 3 empty "$SW" expect "$2" --f x1 --count 10
    refuses "$1: optimize" 3 empty "$SW" optimize "$2" --objective "$(first_axis "$2")"
}

sdpa outside 2 2 '0 1 1 1 9' '0 1 2 2 -11' '1 1 1 1 1' '1 1 2 2 -1' '2 1 1 2 1'
ordinary "the origin outside" outside.dat-s '(3.14159265 | log)' 9 10
polytope corner '0 1 0' '0 0 1' '1 -1 -1'
ordinary "the origin on the boundary" corner.ine '(0.5 | log)' 0 0.333333

ordinary "axes and rows in wild units" "$data/mixed_units.ine" '(0.015 | log)' 0 1e-7
polytope sliver '0 1 -1' '1e-9 -1 1' '-1 1 0' '2 -1 0'
ordinary "a slanted body 1e-9 wide" sliver.ine '(1e-9 | log)' 1 1.5
polytope distant '-1 1 0' '3 -1 0' '-1e10 1 1' '10000000001 -1 -1'
ordinary "a body 1e10 from the origin" distant.ine '(2 | log)' 1 2

mapfile -t copies < <(yes '1 1 0 0' | head -n 600)
polytope repeated "${copies[@]}" '1 -1 0 0' '1 0 1 0' '1 0 -1 0' '1 0 0 1' '1 0 0 -1'
ordinary "a facet 600 times" repeated.ine '(8 | log)' -1 0

flat "opposite rows" "$data/exported_equality.dat-s" 2 '(3 | sqrt / 2 | log)' 0 0.333333
polytope pinned '-0.1 0 1 0' '-0.2 0 0 1' '0.3 0 -1 -1' '0 1 -1 0' '1 -1 0 0'
flat "rows that pin jointly" pinned.ine 1 '(0.9 | log)' 0.1 0.55
sdpa bare 3 3 '0 1 1 1 -1' '0 1 2 2 -1' '1 1 1 1 1' '1 1 2 2 -1' '2 1 1 2 1' '3 1 1 3 1' '1 1 1 3 -1'
flat "a zero on the diagonal" bare.dat-s 2 '(3.14159265 * (2 | sqrt) | log)' -1 0
sdpa twins 3 4 '0 1 1 1 -1' '0 1 2 2 -1' '0 1 3 3 -1' '1 1 1 3 1' '2 1 2 3 1' '3 1 1 2 1' \
    '0 1 4 4 1' '3 1 4 4 1'
flat "two variables with a correlation of one" twins.dat-s 1 '(8 | sqrt | log)' -1 0

polytope point '-3 1 0' '-4 0 1' '7 -1 -1'
json sample point.ine --count 20 --output points.npy
check "a single point: sample" answers '.mean == [3, 4] and .sd == [0, 0]'
json expect point.ine --f 'x1 * x2' --count 20
check "a single point: expect" answers '.estimates[0].mean | near(12; 1e-12)'
json optimize point.ine --objective 1,1
check "a single point: optimize" answers '.objective | near(7; 1e-12)'
measures "a single point" point.ine 0 --relative

sdpa padded 2 5 '0 1 1 1 -1' '0 1 4 4 -1' '1 1 1 1 1' '1 1 4 4 -1' '2 1 1 4 1' '0 1 3 3 -2'
ordinary "zero rows and a true constant" padded.dat-s '(3.14159265 | log)' -1 0
polytope false '1 1' '1 -1' '-1e-30 0'
empty "a false constant" false.ine
sdpa indefinite 1 4 '0 1 1 1 -1' '0 1 2 2 -1' '0 1 1 2 2' '1 1 3 3 1'
empty "a false constant block" indefinite.dat-s

polytope dependent '1 1 2' '1 -1 -2'
unbounded "dependent matrices" dependent.ine 'line in the direction \(-?0.894427, -?0.447214\)'
refuses "dependent matrices: optimize" 4 unbounded "$SW" optimize dependent.ine --objective 1,0
json optimize dependent.ine --objective 1,2
check "dependent matrices: optimize across the line" answers '.objective | near(-1; 2e-4)'
measures "dependent matrices in a box" dependent.ine '(4 | log)' --box 2
polytope unused '1 1 0' '1 -1 0'
unbounded "a zero matrix" unused.ine 'line in the direction \(0, 1\)'
json expect unused.ine --density gaussian --mean 0,5 --sigma 2 --f x2 --abs-error 0.1
check "a zero matrix: a Gaussian along the line" answers '.estimates[0].mean | near(5; 0.25)'

unbounded "a parabola" "$data/parabola.dat-s" 'ray in the direction \(0, 1\)'
json optimize "$data/parabola.dat-s"
check "a parabola: optimize" answers '.objective | near(-1; 2e-4)'

empty "a disc and a far row" "$data/empty.dat-s"
polytope gap '-1 1 1' '0.999999 -1 -1' '0 1 -1'
empty "an empty body with a direction to recede in" gap.ine
sdpa weak 1 2 '1 1 1 1 1' '0 1 1 2 -1'
empty "a weakly infeasible LMI" weak.dat-s

polytope interval '-2 1' '5 -1'
ordinary "n = 1" interval.ine '(3 | log)' 2 3.5
polytope half-line '-2 1'
unbounded "m = 1" half-line.ine 'ray in the direction \(1\)'
json optimize half-line.ine --objective 1
check "m = 1: optimize" answers '.objective | near(2; 4e-4)'
polytope speck '0 1 0 0 0' '1e-100 -1 0 0 0' '0 0 1 0 0' '1e-100 0 -1 0 0' '0 0 0 1 0' \
    '1e-100 0 0 -1 0' '0 0 0 0 1' '1e-100 0 0 0 -1'
ordinary "a volume of 1e-400" speck.ine '-400 * (10 | log)' 0 5e-101

ordinary "paired eigenvalues" "$data/paired_eigenvalues.dat-s" -18.545985 0 0.25
measures "a repeated block" "$data/bloch_ball.dat-c" 1.432412 --intersect "$data/bloch_ball.dat-c"

measures "a box that stands for infinity" "$data/two_qubit_states.npy" -18.545985 --box 1e30
for radius in 1e100 1e200; do
    refuses "a box of $radius gets no false status" 6 'too far apart' \
        "$SW" info "$data/two_qubit_states.npy" --box "$radius"
done

printf '1\n1\n1000000\n0\n' >huge.dat-s
refuses "a 1e6 x 1e6 block" 2 limit "$SW" volume huge.dat-s
sdpa wide 900000 1 '1 1 1 1 1'
refuses "more variables than memory allows" 1 'preparing the body' "$SW" info wide.dat-s

measures "separable pairs of qubits are 8/33 of all" "$data/two_qubit_states.npy" \
    '-18.545985 + (8 / 33 | log)' --intersect "$data/two_qubit_ppt.npy"

if have_ranks "a flat body on three ranks"; then
    json volume twins.dat-s --relative --chains 48
    alone=$(bits)
    run "$RANKS" 3 "$SW" volume twins.dat-s --relative --chains 48 --json --quiet --seed 1
    check "a flat body on three ranks gives one rank's bits" same "$(bits)" "$alone"
fi
have_ranks "preparing on a grid" || exit 0
run "$RANKS" 2 "$BUILD/tests/mpi/prepare"
check "preparing on two ranks, and on a grid" exited 0
