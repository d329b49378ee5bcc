#!/bin/bash
# A polytope is the one that lrs finds in the file, and lrs can read what `convert` writes.
. "$(dirname "$0")/lib.sh"

have_tool "polytopes as lrs reads them" lrs || exit 0

vertices() { lrs "$1" 2>/dev/null | grep '^ *1 ' | sort -u; }

# agrees BEFORE AFTER VERTICES: with this text before and after the rows, lrs finds so many vertices,
# and finds the same in the converted file.
agrees() {
    printf '%b' "$1" 'begin\n5 3 rational\n1 1 0\n1/3 -1 0\n1 0 1\n7/10 0 -1\n0 1 -1\nend' "$2\n" >given.ine
    rm -f converted.ine
    run "$SW" convert given.ine converted.ine
    check "${1//\\n/ / }begin ... end${2//\\n/ / }" \
        same "$3 $(vertices given.ine)" "$(vertices converted.ine | wc -l) $(vertices converted.ine)"
}
agrees '' '' 3
agrees 'cut H-representation linearity 1 5\n' '' 2
agrees 'cut linearity\n1 5 ' '' 2
agrees 'a convex hull\nH-representation ' '' 3
agrees 'cut * linearity 1 5\n' '' 3
agrees '' '\nverbose linearity 1 5' 2
agrees '' '\nnonnegative' 3
