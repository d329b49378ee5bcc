#!/bin/bash
# Submits every script in jobs/ to a real, private SLURM, from a copy of the project whose path has
# spaces, and compares the answers with those of plain runs.
PATH=$PATH:/usr/sbin:/sbin
isolate=(unshare --net --pid --fork --kill-child --mount-proc)
if [[ ${1:-} != isolated ]] && ((EUID == 0)) && "${isolate[@]}" true 2>/dev/null; then
    exec "${isolate[@]}" bash "$0" isolated
fi
. "$(dirname "$0")/../cli/lib.sh"
. "$ROOT/tests/slurm/cluster.sh"

if [[ ${1:-} != isolated ]]; then
    skip "jobs on SLURM" "it takes root, and the privilege to make namespaces"
    exit
fi
have_tool "jobs on SLURM" slurmctld && have_tool "jobs on SLURM" munged || exit 0
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SPECTRAWALK@}"
check "SLURM starts" start_cluster
node_is_idle || exit

project="$SCRATCH/my project"
mkdir -p "$project/build" "$SCRATCH/my work"
cp -r "$ROOT/jobs" "$project"
cp "$SW" "$project/build"
cd "$SCRATCH/my work" || exit
"$SW" generate elliptope --size 5 >"my body.dat-s"
printf '10\n1\n-1\n0 0 0 0 0 0 0 0 0 0\n1 1 1 1 1\n' >half.dat-s # x1 >= 0
"$SW" generate elliptope --size 12 >"long.dat-s"
cp "$ROOT/configs/paper_example.dat-s" plane.dat-s
cat >"my sweep.ini" <<END
[sweep]
command = volume
family = random
dim = 6, 8
repeats = 6
END

# submit NAME LAUNCHER SCRIPT ARGUMENT...: on two tasks, or as $SHAPE says, with the log in NAME.log.
declare -A ids
submit() {
    local shape
    read -ra shape <<<"${SHAPE:---ntasks=2}"
    ids[$1]=$(SPECTRAWALK_LAUNCHER=$2 sbatch --parsable "${shape[@]}" --output="$1.log" \
        "$project/jobs/$3.sbatch" "${@:4}")
}

completed() { job_has "${ids[$1]}" JobState=COMPLETED ExitCode=0:0 "${@:2}"; }

# plain ARGUMENT...: a run without SLURM, for the next jobs to agree with.
plain() {
    run "$SW" "$@"
    expected=$(bits)
}

# agrees NAME [FILTER]: the job's last JSON has the plain run's bits, and is from two ranks.
agrees() {
    cp "$1.log" "$ERR"
    grep '^{' "$1.log" | tail -n 1 >"$OUT"
    completed "$1" && holds "${2:-.ranks == 2}" && same "$expected" "$(bits)"
}

fixed=(--seed 5 --chains 32 --json)
long=(long.dat-s --error 0.025 "${fixed[@]}")
short=("my body.dat-s" "${fixed[@]}")

# each_script ACTION: calls ACTION COMMAND LAUNCHER FILTER ARGUMENT... for the script of each command
# that prints one result, which must satisfy the filter. A new script takes one line here.
each_script() {
    $1 volume '' '.log_volume | near(3.11499; 0.2)' "my body.dat-s"
    $1 fraction '' '.fraction | near(0.5; 0.1)' "my body.dat-s" --inside half.dat-s
    $1 sample '' '.count == 2000' "my body.dat-s" --count 2000
    $1 expect mpirun '.estimates[0].mean | near(1 / 6; 0.02)' "my body.dat-s" --f 'x1 * x1'
    $1 integrate '' '.log_integral | near(0.73542; 0.2)' "my body.dat-s" --density determinant
    $1 optimize srun '.objective | near(-2.5549957; 3e-4)' plane.dat-s
}
submit_script() { submit "$1" "$2" "$1" "${@:4}" "${fixed[@]}"; }
check_script() {
    local points=()
    [[ $1 != sample ]] || points=(--output plain.csv)
    plain "$1" "${@:4}" "${points[@]}" "${fixed[@]}"
    check "$1.sbatch" agrees "$1"
    check "its answer is right" holds "$3"
}

for launcher in srun mpirun; do
    submit "requeued-$launcher" $launcher volume "${long[@]}" --checkpoint-every 0.05
done
for name in requeued-srun requeued-mpirun; do
    within 30 test -s "spectrawalk-${ids[$name]}.ckpt"
    scancel --batch --signal=USR1 "${ids[$name]}"
done

# With this many chains a round lasts longer than mpirun waits between TERM and KILL.
endless=(long.dat-s --error 1e-5 --chains 4096 --seed 1)
for launcher in srun mpirun; do
    submit "cancelled-$launcher" $launcher volume "${endless[@]}"
    within 60 grep -Eqs '^\[[0-9]+ s\] [^p]' "cancelled-$launcher.log"
    scancel "${ids[cancelled-$launcher]}"
done
submit maimed srun volume long.dat-s --error 2e-5 --checkpoint-every 0.05
within 30 test -s "spectrawalk-${ids[maimed]}.ckpt"
kill -KILL "$(scontrol listpids "${ids[maimed]}.0" | awk '$NF == 1 { print $1 }')"

each_script submit_script
SHAPE='--ntasks=1 --cpus-per-task=3' submit threads '' volume "${short[@]}"
SHAPE='--ntasks=1 --cpus-per-task=3' submit threads-srun srun volume "${short[@]}"
SLURM_MPI_TYPE=none submit lone srun volume "${short[@]}"
submit missing srun volume nowhere.dat-s
submit sweep mpirun sweep "my sweep.ini" --output "on ranks.csv"
ids[sweep-array]=$(sbatch --parsable "$project/jobs/sweep-array.sbatch" "my sweep.ini" --output "by array.csv")
for list in 1,3,5 2,3,7,8; do
    ids[$list]=$(sbatch --parsable --array=$list "$project/jobs/sweep-array.sbatch" "my sweep.ini" \
        --output "$list.csv")
done
# shellcheck disable=SC2016 # The job's shell expands it.
ids[per-node]=$(sbatch --parsable --ntasks-per-node=2 --output=per-node.log /dev/stdin \
    "$project/jobs/spectrawalk-job" volume "${short[@]}" <<<$'#!/bin/sh\nunset SLURM_NTASKS SLURM_NPROCS; exec "$@"')
plain volume "${long[@]}"
check "every job ends" within 240 queue_is_empty

for launcher in srun mpirun; do
    name=requeued-$launcher
    check "under $launcher, a signalled job requeues itself" completed "$name" Restarts=1
    check "its log has the estimate so far" grep -q '"converged": false' "$name.log"
    check "it ends with the bits of an undisturbed run" agrees "$name"
done
for launcher in srun mpirun; do
    name=cancelled-$launcher
    check "under $launcher, a cancelled job stays cancelled" job_has "${ids[$name]}" JobState=CANCELLED Restarts=0
    cp "$name.log" "$ERR"
    check "and has saved its run" test -s "spectrawalk-${ids[$name]}.ckpt"
done
check "a killed rank fails its job" job_has "${ids[maimed]}" JobState=FAILED Restarts=0
check "with a message" grep -qi killed maimed.log
check "a missing file fails its job" job_has "${ids[missing]}" ExitCode=2:0 Restarts=0
check "processes that do not find each other fail their job" job_has "${ids[lone]}" ExitCode=1:0
check "before any of them computes" not test -e "spectrawalk-${ids[lone]}.ckpt"

each_script check_script
check "sample.sbatch writes a plain run's points" cmp plain.csv "samples-${ids[sample]}.csv"
plain volume "${short[@]}"
check "one task uses its CPUs as threads" agrees threads '.ranks == 1 and .threads == 3'
check "under srun too" agrees threads-srun '.ranks == 1 and .threads == 3'
check "--ntasks-per-node is enough, without SLURM_NTASKS" agrees per-node

run "$SW" sweep "my sweep.ini" --output plain-sweep.csv
rows=$(timeless plain-sweep.csv)
# shared_by NAME TASKS FILE: that many tasks did equal parts, which make up the plain sweep.
shared_by() {
    same "$2 $rows" "$(cat "slurm-${ids[$1]}"_*.out | grep -c "($((12 / $2)) new from part") $(timeless "$3")"
}
check "sweep.sbatch" same "$rows" "$(timeless "on ranks.csv")"
check "sweep-array.sbatch" shared_by sweep-array 4 "by array.csv"
check "with --array=1,3,5" shared_by 1,3,5 3 1,3,5.csv
check "with --array=2,3,7,8" shared_by 2,3,7,8 4 2,3,7,8.csv
for script in "$ROOT"/jobs/*.sbatch; do
    check "${script##*/} has a test here" test -n "${ids[$(basename "$script" .sbatch)]:-}"
done

# srun by hand. One of these two protocols is not the program's.
for protocol in pmix pmi2; do
    # shellcheck disable=SC2016 # The step's shell expands them.
    run srun --mpi=$protocol --ntasks=1 sh -c '"$0" --version && "$0" "$@" && "$0" "$@"' "$SW" info plane.dat-s
    check "programs follow each other in one step of $protocol" exited 0
done
one_run_or_noticed() { not exited 0 || said_once 'each runs alone' || holds '.ranks == 2'; }
for protocol in none pmi2; do
    run srun --mpi=$protocol --ntasks=2 "$SW" volume "${short[@]}"
    check "srun --mpi=$protocol never makes lone runs unnoticed" one_run_or_noticed
done
