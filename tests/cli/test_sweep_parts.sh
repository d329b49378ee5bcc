#!/bin/bash
# The parts of a sweep on a file system whose locks do not work: racing, held up and killed.
# TRIES sets how often each race is run.
. "$(dirname "$0")/lib.sh"

read -ra cc <<<"${CC:-cc}"
have_tool "parts of a sweep without locks" "${cc[0]}" || exit 0
"${cc[@]}" -shared -fPIC "$ROOT/tests/preload/file_faults.c" -o faults.so
export ASAN_OPTIONS=${ASAN_OPTIONS:+$ASAN_OPTIONS:}verify_asan_link_order=0
faulty=(env LD_PRELOAD="$SCRATCH/faults.so" "$SW" sweep sweep.ini --output out/rows.csv --json --threads 1)

# plan RUNS: a sweep of that many, whose results are to be $whole.
plan() {
    printf '[sweep]\ncommand = oracle\nfamily = cube\ndim = 2\nrepeats = %s\n' "$1" >sweep.ini
    printf '[options]\npoint = 0,0\ndirection = 1,2\n' >>sweep.ini
    run "$SW" sweep sweep.ini --output "plain$1.csv"
    whole=$(<"plain$1.csv")
}
afresh() { rm -rf out && mkdir out; }
part() { "${faulty[@]}" --part "$1" >"$OUT" 2>"$ERR"; }
is_whole() { same "$whole" "$(<out/rows.csv)" && same rows.csv "$(ls -A out)"; }

# race VICTIM: eight parts at once. That one, unless it is 0, is killed and run again.
race() {
    local k ids=() failures=0
    afresh
    for k in {1..8}; do
        FAULT_AT=$((k == $1 ? 2 + try % 11 : 0)) part "$k/8" &
        ids[k]=$!
    done
    for k in {1..8}; do
        wait "${ids[k]}"
        (($? == (k == $1 ? 137 : 0))) || failures=$((failures + 1))
    done
    (($1 == 0)) || part "$1/8" || return
    ((failures == 0)) && is_whole
} 2>/dev/null

# every_race KILLS
every_race() {
    for ((try = 0; try < ${TRIES:-3}; try++)); do
        race $(($1 ? 1 + try % 8 : 0)) || return
    done
}

plan 88
check "the sweep's runs succeed" same 88 "$(grep -c '^2,1,[0-9]*,[0-9]*,0,' plain88.csv)"
for FLOCK in succeeds fails; do
    export FLOCK
    check "where flock always $FLOCK, eight racing parts keep every row" every_race 0
    check "also when one is killed and run again" every_race 1
done

is_stopped() { [[ $(cut -d ' ' -f 3 "/proc/$job/stat" 2>/dev/null) == T ]]; }
is_stopped_or_gone() { is_stopped || ! running; }

# Part 1 is held up before each of its changes in turn, while part 2 runs from start to end.
overtaken_anywhere() {
    local at
    for ((at = 1; at < 100; at++)); do
        afresh
        FAULT_AT=$at FAULT_SIGNAL=STOP "${faulty[@]}" --part 1/2 >/dev/null &
        job=$!
        within 60 is_stopped_or_gone
        is_stopped || break
        part 2/2
        kill -CONT "$job"
        wait "$job" && is_whole || return
    done
    wait "$job" && ((at > 5))
}

# The sweep is killed before each of its changes in turn. No saved row may be done twice.
killed_anywhere() {
    local at saved
    for ((at = 1; at < 100; at++)); do
        afresh
        FAULT_AT=$at part 1/1 && break
        saved=$(cat out/rows.csv out/rows.csv.rows/*.csv | grep -o 's[0-9a-f-]*$' | sort -u | wc -l)
        part 1/1 && is_whole && holds ".ran == 4 - $saved" || return
    done
    ((at > 9))
} 2>/dev/null

plan 4
check "a part that is overtaken at any point loses no row" overtaken_anywhere
check "a sweep that is killed at any point keeps what it had saved" killed_anywhere

# leaves_a_row: a job is killed with the first row saved, but not yet merged.
leaves_a_row() { afresh && FAULT_AT=3 part 1/1; } 2>/dev/null
leaves_a_row
rm out/rows.csv
part 1/1
check "deleting the results also deletes the rows that wait" \
    holds '.ran == 4 and (.warnings[0] | test("dropped"))'
leaves_a_row
refuses "another sweep is refused for the rows that wait" 2 'rows.csv.rows/.*another --output' \
    "${faulty[@]}" --seed 9
part 1/1
check "which are kept" holds '.ran == 3 and .missing == 0'

sed -i 3d out/rows.csv
part 1/2
part 2/2
check "a deleted row is done again by its part" eval 'is_whole && holds ".ran == 1"'

afresh
ln -s out/rows.csv link.csv
part 1/2
run "$SW" sweep sweep.ini --output link.csv --part 2/2
check "a link to the results is written through" eval 'is_whole && test -L link.csv'
refuses "a device is refused" 1 'regular file' "$SW" sweep sweep.ini --output /dev/null

# task INDEX LEAST GREATEST COUNT: as SLURM describes a list of indices.
task() {
    SLURM_ARRAY_TASK_ID=$1 SLURM_ARRAY_TASK_MIN=$2 SLURM_ARRAY_TASK_MAX=$3 SLURM_ARRAY_TASK_COUNT=$4 \
        SLURM_ARRAY_TASK_STEP=1 run "${faulty[@]}"
}
afresh
for index in 5 1 3; do task $index 1 5 3; done
check "the tasks of --array=1,3,5 do a third each" eval 'is_whole && holds "[.part, .parts] == [2, 3]"'
task 2 1 5 3
check "one that cannot know its place says so" failed_with 2 'not evenly spaced'

# The second run never ends.
printf '[sweep]\ncommand = volume\nfamily = cube\ndim = 3\n[options]\nerror = 0.3 | 1e-9\n' >sweep.ini
start 0 sweep sweep.ini --output live.csv --threads 1
check "a row reaches the file while the next run goes on" within 60 test -s live.csv
kill "$job"
finish
