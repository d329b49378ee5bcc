# shellcheck shell=bash
# What the shell tests share. A test sources this file, then makes checks, each of which prints a
# TAP line. It starts in a scratch folder that is removed when it ends, and exits 1 if a check failed.
#
#     . "$(dirname "$0")/lib.sh"
#     run "$SW" volume "$ROOT/configs/elliptope10.dat-s" --json
#     check "volume succeeds" exited 0
#     check "it has an error bar" holds '.log_volume_se > 0'
#     refuses "a missing file" 2 'nowhere' "$SW" volume nowhere
#     have_ranks "three ranks" && run "$RANKS" 3 "$SW" info body.dat-s

set -u
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=${BUILD:-build}
[[ $BUILD == /* ]] || BUILD=$ROOT/$BUILD
SW=$BUILD/spectrawalk
RANKS=$ROOT/tests/cli/ranks
SCRATCH=$(mktemp -d "${TMPDIR:-/tmp}/spectrawalk-test.XXXXXX")
OUT=$SCRATCH/.stdout
ERR=$SCRATCH/.stderr
export ROOT BUILD SW RANKS LC_ALL=C OPENBLAS_NUM_THREADS=1
[[ -z ${EXTERNAL_DATA:-} ]] || EXTERNAL_DATA=$(cd "$EXTERNAL_DATA" && pwd)
cd "$SCRATCH" || exit 1
touch "$OUT" "$ERR"

status=0
tap_count=0
tap_failures=0

tap_finish() {
    local code=$?
    [[ $BASHPID == "$$" ]] || return
    cd / && rm -rf "$SCRATCH"
    echo "1..$tap_count"
    exit $((code != 0 || tap_failures > 0))
}
trap tap_finish EXIT

# run COMMAND...: keeps the exit code in $status, and the two outputs in the files $OUT and $ERR.
run() {
    status=0
    timeout --kill-after=5 "${RUN_SECONDS:-300}" "$@" >"$OUT" 2>"$ERR" </dev/null || status=$?
}

# check NAME COMMAND...: passes if the command succeeds, and shows the last run if it does not.
check() {
    local name=$1
    shift
    tap_count=$((tap_count + 1))
    if "$@"; then
        echo "ok $tap_count - $name"
        return
    fi
    tap_failures=$((tap_failures + 1))
    echo "not ok $tap_count - $name"
    {
        echo "failed: $*"
        echo "the last run exited $status"
        head -c 1500 "$OUT"
        head -c 1500 "$ERR"
    } | awk '{ print "# " $0 }'
}

# skip NAME WHY
skip() {
    tap_count=$((tap_count + 1))
    echo "ok $tap_count - $1 # SKIP $2"
}

# Conditions on the last run.
exited() { [[ $status == "$1" ]]; }
printed() { grep -Eq -- "$1" "$OUT"; }
said() { grep -Eq -- "$1" "$ERR"; }
said_once() { [[ $(grep -Ec -- "$1" "$ERR") == 1 ]]; }
failed_with() { exited "$1" && said_once "$2"; }

# holds FILTER [JQ OPTION...]: the JSON that the last run printed satisfies a jq filter, in which
# `near(x; tolerance)` is defined. It fails if nothing was printed.
holds() {
    local near="def near(x; tolerance): type == \"number\" and (. - x | fabs) <= tolerance;"
    [[ -s $OUT ]] && jq -e "${@:2}" "$near $1" "$OUT" >/dev/null
}

# value FILTER: prints a part of that JSON.
value() { jq -r -c "$1" "$OUT"; }

# bits: prints all of that JSON that must not depend on ranks, threads or interruptions.
bits() { jq -c 'del(.seconds, .ranks, .threads)' "$OUT"; }

# same A B: two strings are equal, and not empty.
same() { [[ -n $1 && $1 == "$2" ]]; }

not() { ! "$@"; }

# refuses NAME CODE PATTERN COMMAND...: the command exits with CODE, and one line of its standard
# error matches PATTERN.
refuses() {
    run "${@:4}"
    check "$1" failed_with "$2" "$3"
}

# have_ranks NAME, have_data NAME, have_tool NAME PROGRAM: true, or NAME is reported as skipped.
have_ranks() {
    if "$SW" --version | grep -q '^MPI.*none'; then
        skip "$1" "this build has no MPI"
        return 1
    fi
    [[ -n ${ranks_status:-} ]] || { "$RANKS" 1 true 2>/dev/null; ranks_status=$?; }
    [[ $ranks_status != 77 ]] || { skip "$1" "no network namespace for mpirun"; false; }
}
have_data() { [[ -n ${EXTERNAL_DATA:-} ]] || { skip "$1" "EXTERNAL_DATA is not set"; false; }; }
have_tool() { command -v "$2" >/dev/null || { skip "$1" "$2 is not installed"; false; }; }

# pause SECONDS: like sleep, but it starts no process.
mkfifo "$SCRATCH/.silent"
pause() { read -rt "$1" <>"$SCRATCH/.silent" || true; }

# within SECONDS COMMAND...: waits until the command succeeds, and fails if it never does.
within() {
    local deadline=$((SECONDS + $1))
    until "${@:2}"; do
        ((SECONDS < deadline)) || return 1
        pause 0.02
    done
}

# timeless RESULTS: prints a sweep's results without their times. No cell may hold a comma.
timeless() {
    awk -F, -v OFS=, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "seconds") column = i }
        column { $column = ""; print }' "$1"
}

# have_numpy NAME: like have_tool, and sets $PYTHON to an interpreter that has NumPy.
have_numpy() {
    for PYTHON in python3 /usr/bin/python3; do
        "$PYTHON" -c 'import numpy' 2>/dev/null && return
    done
    skip "$1" "NumPy is not installed"
    false
}

# start RANKS ARGUMENT...: starts the program in the background, with its process id in $job. With
# RANKS = 0 there is no launcher. `finish` waits for it, and is then like `run`.
start() {
    local launcher=()
    (($1 == 0)) || launcher=("$RANKS" "$1")
    "${launcher[@]}" "$SW" "${@:2}" >"$OUT" 2>"$ERR" </dev/null &
    job=$!
}

finish() {
    status=0
    within "${RUN_SECONDS:-300}" not running || kill -KILL "$job"
    wait "$job" || status=$?
} 2>/dev/null

running() { kill -0 "$job" 2>/dev/null; }

# The process ids of the ranks that `start` has started under a launcher.
rank_ids() { pgrep -P "$job"; }
