#!/bin/bash
# The Python package: the tests of tests/python, its ranks, and its wheel.
. "$(dirname "$0")/lib.sh"
. "$ROOT/tests/python/lib.sh"

have_modules "the Python package" numpy pytest || exit 0
use_the_build
run_pytest "$ROOT/tests/python"

if have_ranks "Python on ranks" && have_modules "Python on ranks" mpi4py; then
    run "$RANKS" 2 "${sanitized[@]}" "$PYTHON" -m mpi4py "$ROOT/tests/python/on_ranks.py"
    check "two ranks give one rank's bits" printed "^2 ranks give one rank's bits"
    check "and end cleanly" exited 0
    awk '/^```/ { if (block ~ /mpi4py/) printf "%s", block; block = ""; inside = /python/; next }
        inside { block = block $0 "\n" }' "$ROOT"/docs/*.md >manual.py
    run "$RANKS" 2 "${sanitized[@]}" "$PYTHON" -m mpi4py manual.py
    check "the manual's Python runs on two ranks" printed ' on 2 ranks'
fi

# `make test-python-install` also has pip compile the library.
have_modules "the wheel" pip || exit 0
library=$SPECTRAWALK_LIBRARY
unset SPECTRAWALK_LIBRARY PYTHONPATH
run "$PYTHON" -m pip install --no-index --no-deps --no-build-isolation --no-compile --no-cache-dir \
    --target installed --config-settings "library=$library" "$ROOT"
check "pip builds a wheel and installs it" exited 0
check "it has the types" test -f installed/spectrawalk/py.typed
check "it needs only NumPy" same "$(grep -h '^Requires-Dist' installed/*/METADATA | grep -v extra)" \
    'Requires-Dist: numpy>=1.21'
run env PYTHONPATH=installed "${sanitized[@]}" "$PYTHON" "$ROOT/examples/sample_numpy.py"
check "it has its library, and sample_numpy.py finds a purity of 4/5" printed '^purity 0\.(79|80)'
