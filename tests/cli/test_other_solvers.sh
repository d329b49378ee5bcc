#!/bin/bash
# A projection's exits and normals are those of CSDP, and a hull's those of the facets that lrs finds.
# QUERIES says how many lines to try on each lift.
. "$(dirname "$0")/lib.sh"

have_numpy "projections beside other solvers" || exit 0

small() { awk -v exits="$1" -v normals="$2" 'BEGIN { exit !(exits < 1e-6 && normals < 1e-6) }'; }

for solver in csdp lrs; do
    have_tool "projections beside $solver" "$solver" || continue
    run "$PYTHON" "$ROOT/tests/cli/other_solvers.py" "$solver" "$SW" "${QUERIES:-3}"
    check "the comparison with $solver runs" exited 0
    while IFS=$'\t' read -r name exits normals; do
        check "$solver: $name: exits to $exits, normals to $normals" small "$exits" "$normals"
    done <"$OUT"
done
