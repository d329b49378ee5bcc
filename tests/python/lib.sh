# shellcheck shell=bash
# What the scripts that test the Python package share. They source tests/cli/lib.sh first.

# have_modules NAME MODULE...: like have_tool. It sets $PYTHON, unless the user has, to an interpreter
# that has them all.
have_modules() {
    local candidate finds='import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))'
    for candidate in "${PYTHON:-python3}" "${PYTHON:-/usr/bin/python3}"; do
        "$candidate" -c "$finds" "${@:2}" 2>/dev/null && PYTHON=$candidate && return
    done
    skip "$1" "${PYTHON:-Python} lacks one of ${*:2}"
    false
}

# Python finds the package in the sources, and the library in the build. A sanitizer's own library
# must be loaded before any other, and must see every allocation. Python itself leaks at exit, and
# one test asks for more memory than there is.
use_the_build() {
    export PYTHONPATH=$ROOT/python SPECTRAWALK_LIBRARY=$BUILD/libspectrawalk.so
    export PYTHONPYCACHEPREFIX=$BUILD/pycache
    sanitized=()
    [[ -z ${SANITIZERS:-} ]] || sanitized=(env PYTHONMALLOC=malloc
        ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1
        LD_PRELOAD="$(ldd "$SPECTRAWALK_LIBRARY" | awk '/lib(asan|stdc\+\+)\./ { print $3 }' | sort | xargs)")
}

# run_pytest ARGUMENT...: each of pytest's tests becomes a check. pytest must not capture the
# file descriptors, or a sanitizer's report would be lost.
run_pytest() {
    local outcome name
    RUN_SECONDS=${RUN_SECONDS:-550} run "${sanitized[@]}" "$PYTHON" -m pytest -q -rpfEs --tb=short -p no:cacheprovider \
        --capture=sys -c "$ROOT/pyproject.toml" --basetemp "$SCRATCH/pytest" "$@"
    while read -r outcome name; do
        case $outcome in
        PASSED) check "${name##*/python/}" true ;;
        FAILED | ERROR) OUT=/dev/null ERR=/dev/null check "${name##*/python/}" false ;;
        SKIPPED) name=${name##*/python/} && skip "${name%%: *}" "${name#*: }" ;;
        esac
    done < <(sed -n '/short test summary info/,$p' "$OUT")
    exited 0 || sed '/short test summary info/,$d; s/^/# /' "$OUT"
    check "pytest runs to its end" exited 0
}
