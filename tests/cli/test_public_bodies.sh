#!/bin/bash
# The status, volume and optimum of each file in $EXTERNAL_DATA. With ALL_OPTIMA=yes it also solves
# the problems that take seconds.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

have_data "the public bodies" || exit 0
answers() { exited 0 && holds "$1"; }

# A volume is the exact one, or a log with the standard error of that estimate.
check_volume() {
    local log="($2 | log)" se=0
    [[ $2 != *+-* ]] || { log=${2%+-*} && se=${2#*+-}; }
    run "$SW" volume "$EXTERNAL_DATA/$1" --relative --json --quiet --seed 1
    check "$1: volume" answers \
        "hypot(.log_volume_se; $se) as \$se | .log_volume | near($log; 4 * \$se + 1e-4)"
}

check_optimum() {
    local optimum=${2#slow:}
    [[ $2 != slow:* || ${ALL_OPTIMA:-} == yes ]] || return
    run "$SW" optimize "$EXTERNAL_DATA/$1" --json --quiet --seed 1
    case $optimum in
    empty) check "$1: no optimum" exited 3 ;;
    none) check "$1: no optimum" exited 4 ;;
    *) check "$1: optimum" answers ".objective | near($optimum; 1.2e-4 * ($optimum | fabs) + 1e-9)" ;;
    esac
}

while read -r file state dimension volume optimum; do
    run "$SW" info "$EXTERNAL_DATA/$file" --json
    check "$file is $state" answers ".status == \"$state\" and (.affine_dimension // -1) == $dimension"
    # That one has coefficients of 1e-17 where zeros were meant.
    [[ $file == *ncpol2sdpa* ]] || check "$file is certified" holds .certified
    [[ $volume == - ]] || check_volume "$file" "$volume"
    [[ $optimum == - ]] || check_optimum "$file" "$optimum"
done <<'END'
volesti/sdp_prob_2_6.txt          bounded   2   5.46658453    -2.2807221
volesti/sdp_prob_10_1.txt         bounded   10  7.24+-0.02    -3.6635810
volesti/sdp_prob_20_20.txt        bounded   20  3.006+-0.004  -1.6535357
volesti/sdp_prob_30_1.txt         bounded   30  -5.27+-0.02   slow:-1.7169462
volesti/sdp_prob_40_1.txt         bounded   40  -17.57+-0.02  slow:-1.4074968
volesti/sdp_prob_50_1.txt         bounded   50  -29.65+-0.02  slow:-1.4867825
volesti/sdp_prob_60_1.txt         bounded   60  -40.45+-0.02  slow:-1.4487275
volesti/sdp_prob_200_15.txt       unbounded 200 -             none
sdplib/control1.dat-s             unbounded 21  -             slow:17.784627
sdplib/hinf1.dat-s                unbounded 13  -             2.0326
sdplib/infd1.dat-s                unbounded 10  -             none
sdplib/infp1.dat-s                empty     -1  -             empty
sdplib/mcp100.dat-s               unbounded 100 -             slow:226.15735
sdplib/theta1.dat-s               unbounded 104 -             slow:23
sdplib/truss1.dat-s               unbounded 6   -             -8.9999963
sdplib/truss3.dat-s               unbounded 27  -             slow:-9.1099962
other/birk4.ine                   bounded   9   9.7001764e-4  -
other/cross_10.ine                bounded   10  2.8218695e-4  -
other/prod_simplex_10_10.ine      bounded   20  7.5940584e-14 -
other/skinny_cube10.ine           bounded   10  102400        -
other/cdd_samplelp1.ine           bounded   3   8             3
other/lrs_diamond.ine             bounded   2   0.5           -
other/lrs_perm4.ine               flat      3   32            -
other/moi_issue_1541.dat-s        flat      1   1             0
other/ncpol2sdpa_example.dat-s    unbounded 20  -             -0.749998
other/scipsdp_example_small.dat-s bounded   3   74.143754     -8.7773403
other/sdpa_example1.dat-s         unbounded 3   -             -41.9
other/sdpa_example2.dat           unbounded 5   -             32.062693
cases/bloch_ball.dat-c            bounded   3   4.1887902     -1
cases/empty.dat-s                 empty     -1  -             empty
cases/exported_equality.dat-s     flat      2   0.8660254     1
cases/mixed_units.ine             bounded   3   0.015         -
cases/paired_eigenvalues.dat-s    bounded   15  8.8222807e-9  -0.70710678
cases/paper_example.dat-s         bounded   2   10.45313367   -2.5549957
cases/parabola.dat-s              unbounded 2   -             -1
cases/repeated_facet.ine          bounded   10  1024          -
cases/two_qubit_states.npy        bounded   15  8.8222807e-9  -
cases/two_qubit_ppt.npy           bounded   15  8.8222807e-9  -
END
