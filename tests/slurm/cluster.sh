# shellcheck shell=bash
# A one-node SLURM of its own, for a test that has sourced lib.sh inside new network and process
# namespaces. When the test ends, the kernel ends everything in them.

start_cluster() {
    local state=$SCRATCH/slurm
    mkdir -p "$state/state" "$state/spool"
    chmod 755 "$SCRATCH" "$state"
    # Without a second address, getaddrinfo() fails for SLURM; with it, mpirun must be told of lo.
    ip link set lo up && ip addr add 127.0.0.2/8 dev lo || return
    export SLURM_CONF=$state/slurm.conf
    . "$ROOT/tests/cli/mpi_settings.sh"
    unset OMPI_MCA_odls_base_sigkill_timeout # How mpirun ends its ranks is under test.
    # Under this SLURM's srun, the ranks of Open MPI 5 cannot reach each other by shared memory.
    export OMPI_MCA_btl=self,vader,tcp OMPI_MCA_btl_tcp_if_include=lo
    cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$state/munge.socket,cred_expire=5
StateSaveLocation=$state/state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=2000
PartitionName=test Nodes=ALL Default=YES
END
    mungekey --create --keyfile "$state/munge.key" || return
    munged --force --socket "$state/munge.socket" --key-file "$state/munge.key" \
        --pid-file "$state/munge.pid" --log-file "$state/munge.log" \
        --seed-file "$state/munge.seed" || return
    slurmctld -D >"$state/slurmctld.log" 2>&1 &
    slurmd -D -N localhost >"$state/slurmd.log" 2>&1 &
    within 30 node_is_idle
}

node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

# job_has JOB FIELD=VALUE...
job_has() {
    local record field
    record=$(scontrol show job "$1") || return
    for field in "${@:2}"; do
        grep -qw -- "$field" <<<"$record" || return
    done
}
