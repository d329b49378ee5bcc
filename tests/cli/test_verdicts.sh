#!/bin/bash
# What the program says of its verdicts, and the real models on which 0.1.0 gave wrong ones. With
# FULL=yes it takes the Netlib models too, and repeats everything under two of OpenBLAS's kernels.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

json() { run "$SW" "$@" --json --quiet --seed 1; }
answers() { exited 0 && holds "$1"; }

run "$SW" info "$ROOT/tests/data/exported_equality.dat-s" --json
check "an exact verdict" answers '.certified and .residual == 0 and .warnings == []'

printf '%s\n' begin '4 3 real' '-1 1 0' '1.00000000000001 -1 0' '0 0 1' '1 0 -1' end >sliver.ine
run "$SW" info sliver.ine --json
check "a slack that is taken for zero is not certified" \
    answers '.status == "flat" and .certified == false and .residual == null and
        (.warnings[0] | test("could not be certified"))'
refuses "it keeps its exit code" 5 'seems to be flat' "$SW" volume sliver.ine
json optimize sliver.ine --objective 1,1
check "and no bound is proved on it" \
    answers '.certified == false and .bound == null and .stop == "estimate"'

printf '%s\n' 2 1 2 '1 0' '0 1 1 2 -1' '1 1 1 1 1' '2 1 2 2 1' >infimum.dat-s
refuses "an infimum of 0 that is not attained" 6 '--abs-error' "$SW" optimize infimum.dat-s --seed 1
json optimize infimum.dat-s --abs-error 1e-5
check "is reached with --abs-error" answers '.objective | near(0; 1e-5)'

# Version 0.1.0 wrote these, with another basis of the hull. Never write them again.
cp "$ROOT"/tests/data/flat-checkpoints/* .
run "$SW" volume flat.ine --relative --error 0.01 --checkpoint flat-volume.v1 --resume --json
check "a flat body's volume resumes" answers '.seed == 41 and (.log_volume | near(6 | log / 2; 0.02))'
run "$SW" optimize flat.ine --objective 3,1,2,1,2 --checkpoint flat-optimize.v1 --resume --json
check "and its optimum, with a checked bound" \
    answers '.seed == 41 and .certified and .bound <= 3 and (.objective | near(3; 3e-4))'

have_data "the real models" || exit 0

# proves NAME LOW HIGH FILE [OPTION...]: the optimum is between LOW and HIGH.
proves() {
    json optimize "$EXTERNAL_DATA/$4" "${@:5}"
    check "$1" answers ".certified and .stop == \"proved\" and
        ([.bound, .objective] | min <= $3 and max >= $2)"
}

real_models() {
    local file state dimension size path
    while read -r file state dimension size; do
        [[ $size == small || ${FULL:-} == yes ]] || continue
        path=$EXTERNAL_DATA/$file
        [[ $file != *.gz ]] || { gzip -dc "$path" >model.ine && path=model.ine; }
        run "$SW" info "$path" --json
        check "$file is $state, of dimension $dimension$1" \
            answers ".certified and .status == \"$state\" and .affine_dimension == $dimension"
    done <<'END'
reports/lost_dimension.ine            flat      3   small
reports/correlation_false_bound.dat-s flat      5   small
reports/false_empty.ine               flat      9   small
reports/false_point.ine               unbounded 3   small
reports/flow12.ine                    flat      7   small
reports/flow30_a.ine                  flat      18  small
reports/flow30_b.ine                  flat      16  small
models/agg_six_rows.ine               flat      1   small
models/e_coli_core.ine                flat      24  small
models/kkd18_4.ine                    bounded   4   small
models/agg.ine.gz                     flat      88  small
models/degen2.ine.gz                  flat      138 large
models/etamacro.ine.gz                flat      335 large
END
    proves "the largest x8 is 7$1" 7 7 reports/lost_dimension.ine --objective 0,0,0,0,0,0,0,1 --maximize
    proves "a sum of correlations$1" -2.9995702 -2.9995700 reports/correlation_false_bound.dat-s
    proves "the growth of E. coli$1" -0.8739216 -0.8739214 models/e_coli_core.ine
    json volume "$EXTERNAL_DATA/reports/lost_dimension.ine" --relative --error 0.02
    check "a relative volume of 700 sqrt(2)$1" answers '.log_volume | near(700 * (2 | sqrt) | log; 0.04)'
}

if [[ ${FULL:-} == yes && $(uname -m) == x86_64 ]]; then
    for kernel in Haswell Nehalem; do
        OPENBLAS_CORETYPE=$kernel real_models ", under $kernel"
    done
else
    real_models ""
fi
