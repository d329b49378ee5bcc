#!/bin/bash
# --threads: its default, equal bits with ranks, checkpoints between the two, sweeps, and stops.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
unset "${!SLURM_@}" OMP_NUM_THREADS

"$SW" generate random --dim 6 --size 6 --seed 1 >body.dat-s

# defaults_to COUNT VARIABLE=VALUE...
defaults_to() {
    run env "${@:2}" "$SW" volume body.dat-s --seed 1 --json
    check "${*:2} gives $1 threads, and the same number" \
        same "$(value .threads) $(value .ranks) $(bits)" "$1 1 $plain"
}
run "$SW" volume body.dat-s --seed 1 --threads 1 --json
plain=$(bits)
defaults_to 5 OMP_NUM_THREADS=5,2
defaults_to 1 OMP_NUM_THREADS=5 SLURM_JOB_ID=7
defaults_to 3 OMP_NUM_THREADS=5 SLURM_JOB_ID=7 SLURM_NTASKS=1 SLURM_CPUS_PER_TASK=3
defaults_to 1 SLURM_JOB_ID=7 SLURM_NTASKS=2 SLURM_CPUS_PER_TASK=3
defaults_to 1 taskset -c "$(awk '/^Cpus_allowed_list/ { print $2 + 0 }' /proc/self/status)"
run "$SW" volume body.dat-s --threads 5 --json
check "--threads raises the chains" holds '.threads == 5 and .chains == 80'
run "$SW" volume body.dat-s --threads 5 --chains 20
check "threads without chains are reported" said '3 threads had no chain'
check "and the report counts the others" printed '20 chains on 2 threads'
refuses "no threads" 2 '--threads' "$SW" volume body.dat-s --threads 0
refuses "the library's arguments become flags" 2 '^spectrawalk: --chains must be at least 2' \
    "$SW" volume body.dat-s --chains 1
# shellcheck disable=SC2016
refuses "but a user's text stays" 2 '`seed`' "$SW" volume '`seed`'

outcome() { bits && { [[ ! -e points.csv ]] || cksum <points.csv; }; }
ranks=
have_ranks "threads beside ranks" && ranks=yes
for words in volume 'sample --count 3000 --output points.csv' optimize \
    'integrate --density determinant,boltzmann' \
    'expect --f x1*x2 --inside body.dat-s --density potential --potential x1^2 --count 1000'; do
    read -ra task <<<"$words body.dat-s --seed 1 --chains 70 --json"
    rm -f points.csv run.ckpt
    run "$SW" "${task[@]}" --threads 1
    exited 0 && expected=$(outcome) || expected=
    for threads in 2 3 5; do
        run "$SW" "${task[@]}" --threads "$threads"
        check "${task[0]} has its bits on $threads threads" same "$(outcome)" "$expected"
    done
    rm -f points.csv
    task+=(--checkpoint run.ckpt --resume)
    run "$SW" "${task[@]}" --threads 3 --time-limit 1e-9
    check "${task[0]} stops on threads" failed_with 75 'stopped by'
    if [[ $ranks ]]; then
        run "$RANKS" 2 "$SW" "${task[@]}" --time-limit 1e-9
        check "ranks take its checkpoint on" exited 75
    fi
    run "$SW" "${task[@]}" --threads 2
    check "and threads finish it" same "$(outcome)" "$expected"
done
[[ -z $ranks ]] || refuses "threads on several ranks" 2 '--threads must be 1 on several' \
    "$RANKS" 2 "$SW" volume body.dat-s --threads 2

refuses "a failure on the threads has one message" 6 'is NaN' \
    "$SW" expect body.dat-s --f 'sqrt(x1)' --threads 3
check "and no other line" same "$(wc -l <"$ERR")" 1

rm -f run.ckpt
start 0 volume body.dat-s --error 1e-6 --threads 3 --checkpoint run.ckpt --checkpoint-every 0.01 --quiet
within 60 test -s run.ckpt
kill -TERM "$job"
finish
check "a signal stops every thread" failed_with 75 'stopped by a signal'

printf '[sweep]\ncommand = expect\nfiles = body.dat-s\nrepeats = 7\n[options]\nf = x1^2\ncount = 500\n' >sweep.ini
for threads in 1 3 16; do
    run "$SW" sweep sweep.ini --output "rows$threads.csv" --threads "$threads" --json
    check "a sweep on $threads threads" holds ".ran == 7 and .failed == 0 and .threads == $threads"
    check "has the rows of one" same "$(timeless "rows$threads.csv")" "$(timeless rows1.csv)"
done
check "which do not name the threads" not grep -q threads rows3.csv

# The plug-in is 1 whenever another call of it is under way.
cat >overlap.c <<END
#include <stdatomic.h>
#include <sched.h>
static atomic_int inside;
double overlap(int n, const double *x, double *gradient)
{
    const int others = inside++;
    sched_yield();
    inside--;
    return others > 0;
}
END
read -ra cc <<<"${CC:-cc}"
"${cc[@]}" -shared -fPIC overlap.c -o overlap.so
run "$SW" expect body.dat-s --plugin overlap.so:overlap --count 2000 --threads 3 --json
check "threads take turns in a plug-in" holds '.estimates[0].mean == 0'
sed -i 's/^f = .*/plugin = overlap.so:overlap/' sweep.ini
run "$SW" sweep sweep.ini --output turns.csv --threads 3
# shellcheck disable=SC2016
check "and so do a sweep's runs" awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "estimates.0.mean") at = i; next }
    { sum += $at } END { exit !(at && NR == 8 && sum == 0) }' turns.csv
