#!/bin/bash
# test_environments.sh: what CI cannot do with the Python package, since it takes conda-forge. PART is
#
#   install   Fresh virtual environments of Debian's Python and conda-forge's. Each gets the package
#             from a wheel and from a git URL, and computes a volume once the sources are gone.
#   conda     Every test of tests/python under NumPy 2, with CVXPY and ArviZ.
#
# The conda-forge environment is made in PYTHON_ENVIRONMENT, unless it is there already.
. "$(dirname "$0")/../cli/lib.sh"
. "$ROOT/tests/python/lib.sh"

[[ $PYTHON_ENVIRONMENT == /* ]] || PYTHON_ENVIRONMENT=$ROOT/$PYTHON_ENVIRONMENT
conda_python=$PYTHON_ENVIRONMENT/bin/python
if [[ ! -x $conda_python ]]; then
    RUN_SECONDS=900 run micromamba create --quiet --yes --prefix "$PYTHON_ENVIRONMENT" \
        --override-channels --channel conda-forge \
        python 'numpy>=2' cvxpy arviz matplotlib-base pip pytest
    check "micromamba makes the environment" exited 0
fi

if [[ $PART == conda ]]; then
    PYTHON=$conda_python
    use_the_build
    RUN_SECONDS=2400 run_pytest "$ROOT/tests/python"
    grep '^# ' "$OUT" | cut -c3- >"$BUILD/python-figures.txt"
    check "no test lacked CVXPY or ArviZ" not printed '^SKIPPED.*(cvxpy|arviz)'
    run "$PYTHON" "$ROOT/examples/from_cvxpy.py"
    check "from_cvxpy.py finds that 8/33 of the states are separable" printed '^separable: 0\.2[345]'
    exit
fi

# The sources as they are now, committed or not.
mkdir source && make --silent -C "$ROOT" dist DIST_FILE=/dev/stdout | tar -xz --strip-components=1 -C source
git() { command git -C source -c user.name=test -c user.email=test@localhost "$@"; }
git init --quiet && git add --all && git commit --quiet --message Sources

pythons=(/usr/bin/python3 "$conda_python")
for numpy in 1 2; do
    for from in wheel git; do
        "${pythons[numpy - 1]}" -m venv --system-site-packages "$from-$numpy"
    done
done
pip=(--no-index --no-cache-dir --disable-pip-version-check)
RUN_SECONDS=900 run wheel-1/bin/pip wheel "${pip[@]}" --no-deps --wheel-dir wheels ./source
check "pip builds a wheel" exited 0
for numpy in 1 2; do
    run "wheel-$numpy/bin/pip" install "${pip[@]}" wheels/spectrawalk-*.whl
    check "the wheel installs beside NumPy $numpy" exited 0
    RUN_SECONDS=900 run "git-$numpy/bin/pip" install "${pip[@]}" "git+file://$SCRATCH/source"
    check "a git URL installs beside NumPy $numpy" exited 0
done
rm -rf source wheels

cat >volume.py <<'END'
import json, sys, numpy, spectrawalk as sw
body = sw.Body.generate("elliptope", size=10)
found = body.volume(error=0.05, seed=1).to_dict()
print(json.dumps(dict(found, exact=body.exact_log_volume, numpy=numpy.__version__,
                      own=sw.__file__.startswith(sys.prefix))))
END
for environment in {wheel,git}-{1,2}; do
    run "$environment/bin/python" volume.py
    # shellcheck disable=SC2016 # $numpy is jq's.
    check "$environment computes a volume" holds \
        '.own and (.numpy | startswith($numpy)) and (.log_volume - .exact | fabs) < 4 * .log_volume_se' \
        --arg numpy "${environment#*-}."
done

PYTHON=$SCRATCH/wheel-1/bin/python
if have_ranks "the wheel on ranks" && have_modules "the wheel on ranks" mpi4py pytest; then
    run "$RANKS" 2 "$PYTHON" -B -m mpi4py "$ROOT/tests/python/on_ranks.py"
    check "with mpi4py, two ranks give one rank's bits" printed "^2 ranks give one rank's bits"
fi
