#!/bin/bash
# Starts the cmocka programs of tests/mpi that try groups. Three and four ranks give the grids 1 x 3
# and 2 x 2, and two groups of 1 x 2 at once.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

have_ranks "the library on several ranks" || exit 0
passes() {
    RUN_SECONDS=120 run "$RANKS" "$2" "$BUILD/tests/mpi/$1"
    check "$1 on $2 ranks" exited 0
}

for program in matrix read blas_engine; do
    passes "$program" 3
    passes "$program" 4
done
passes comm 4
passes shared_pencil 4
