#!/bin/bash
# Time limits, signals, and the failures that end a run.
if [[ ${1:-} != isolated ]] && unshare -rm true 2>/dev/null; then
    exec unshare -rm bash "$0" isolated
fi
. "$(dirname "$0")/lib.sh"

"$SW" generate elliptope --size 5 >body.dat-s
endless=(volume body.dat-s --error 1e-6 --seed 1 --chains 16 --json --checkpoint-every 0.02)
stopped() { failed_with 75 "$1" && holds '.converged == false'; }

# The work that a checkpoint holds is still there.
still_loads() {
    run "$SW" "${endless[@]}" --checkpoint "$1" --resume --time-limit 0.05
    stopped 'time limit' && holds '.counters.segments > 0'
}

run "$SW" volume body.dat-s --error 1e-6 --chains 16 --time-limit 1.2
check "the time limit exits 75" failed_with 75 'stopped by the time limit'
check "with the estimate so far" printed 'volume +2[0-9]\.[0-9]+ +95% interval'
check "a log gets a plain line of progress" said '^\[[0-9]+ s\] [a-z]'
check "and no control characters" not said '[[:cntrl:]]'
run "$SW" volume body.dat-s --time-limit 1e-9 --json
check "a limit that passes before the chains start" stopped 'time limit'

for signal in USR1 TERM INT; do
    rm -f run.ckpt
    start 0 "${endless[@]}" --checkpoint run.ckpt
    within 60 test -s run.ckpt
    kill -s $signal "$job"
    finish
    check "SIG$signal exits 75" stopped 'stopped by a signal; --resume goes on from run.ckpt'
done
check "and leaves a whole checkpoint" still_loads run.ckpt

head -c 200 run.ckpt >cut.ckpt
cp cut.ckpt before
refuses "a damaged checkpoint" 2 cut.ckpt "$SW" "${endless[@]}" --checkpoint cut.ckpt --resume
check "is left as it is" cmp before cut.ckpt
refuses "so is another problem's" 2 run.ckpt "$SW" "${endless[@]}" --box 0.5 --checkpoint run.ckpt --resume

# The input is missing too, so the path was tried before anything was read.
refuses "an unwritable checkpoint is reported first" 1 'cannot write no/c' "$SW" volume none --checkpoint no/c
refuses "so is an unwritable output" 1 'cannot write no/p' "$SW" sample none --output no/p.csv

if have_ranks "stops under mpirun"; then
    start 2 "${endless[@]}" --checkpoint ranks.ckpt
    within 60 test -s ranks.ckpt
    kill -USR1 "$(rank_ids | tail -n 1)"
    finish
    check "a signal to one rank stops them all" stopped 'a signal'

    rm ranks.ckpt
    start 3 "${endless[@]}" --checkpoint ranks.ckpt
    within 60 test -s ranks.ckpt
    kill -KILL "$(rank_ids | tail -n 1)"
    RUN_SECONDS=30 finish
    check "a killed rank ends the job" test "$status" != 0 -a -z "$(rank_ids)"
    check "and the checkpoint loads" still_loads ranks.ckpt
fi

mkdir disk
if [[ ${1:-} == isolated ]] && mount -t tmpfs -o size=1m tmpfs disk; then
    start 0 "${endless[@]}" --checkpoint disk/run.ckpt
    within 60 test -s disk/run.ckpt
    while running && ((SECONDS < 200)); do
        cat /dev/zero >>disk/filler 2>/dev/null
    done
    finish
    check "a full disk ends the run" failed_with 1 'disk/run.ckpt.*No space'
    rm disk/filler
    check "and the last checkpoint loads" still_loads disk/run.ckpt

    printf '[sweep]\ncommand = info\nfiles = body.dat-s\nrepeats = 200\n' >sweep.ini
    head -c $(($(df --output=avail -B1 disk | tail -n 1) - 65536)) /dev/zero >disk/filler
    refuses "a full disk ends a sweep" 1 'No space' "$SW" sweep sweep.ini --output disk/rows.csv
    rm disk/filler
    run "$SW" sweep sweep.ini --output disk/rows.csv --json
    check "which keeps its rows" holds '.missing == 0 and .ran < 190'

    mount -o remount,bind,ro disk
    refuses "a folder that cannot be written" 1 'Read-only' \
        "$SW" "${endless[@]}" --checkpoint disk/run.ckpt --time-limit 5
    umount disk
else
    skip "a full disk" "it takes the privilege to mount one"
fi
