#!/bin/bash
# Under ulimit -v and ulimit -d a run finishes or exits 1, and never hangs. STEP, in kB, sets how
# finely the limits are scanned.
. "$(dirname "$0")/lib.sh"

if [[ -n ${SANITIZERS:-} ]]; then
    skip "limits on memory" "the sanitizers reserve terabytes"
    exit
fi
RUN_SECONDS=30
"$SW" generate random --dim 2 --size 6 --seed 1 >body.dat-s
printf '[sweep]\ncommand = info\nfiles = body.dat-s\nrepeats = 6\n' >sweep.ini

# limited FLAG KILOBYTES ARGUMENT...
limited() { run sh -c 'ulimit "$1" "$2" && shift 2 && exec "$@"' sh "$1" "$2" "$SW" "${@:3}"; }

# The dynamic loader exits 127 when the libraries themselves do not fit.
ended_well() {
    exited 0 || { exited 1 && said '[Mm]emory'; } || { exited 127 && said 'loading shared libraries'; }
}

# scan FLAG ARGUMENT...: every limit up to one that lets the run finish.
scan() {
    local limit
    for ((limit = 20000; limit < 1500000; limit += ${STEP:-40000})); do
        rm -f results.csv
        limited "$1" $limit "${@:2}"
        ended_well || { echo "# under ulimit $1 $limit" && return 1; }
        ! exited 0 || return 0
    done
    false
}

quick=(body.dat-s --error 0.5 --chains 48 --seed 1 --kernel lanczos --json)
run "$SW" volume "${quick[@]}"
expected=$(bits)
for flag in -v -d; do
    check "ulimit $flag: info" scan $flag info body.dat-s
    check "ulimit $flag: a volume on three threads" scan $flag volume "${quick[@]}" --threads 3
    OMP_NUM_THREADS=3 limited $flag 400000 volume "${quick[@]}"
    check "threads that were not asked for give way, and change no bit" \
        same "1 $expected" "$(value .threads) $(bits)"
    check "ulimit $flag: a sweep on three threads" scan $flag sweep sweep.ini --threads 3 --json
    check "ulimit $flag: an expression" scan $flag expect body.dat-s --f 'x1^2' --count 32
done
