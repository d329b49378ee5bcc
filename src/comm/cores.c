/* How many threads a context may use, and how many suit the place where the program runs. */
#define _GNU_SOURCE /* For CPU affinity. */

#include "comm/blas.h"
#include "comm/comm.h"
#include "comm/launch.h"
#include "core/cgroup.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

/* More than any one node has cores, and few enough that a slip of the finger does no harm. */
enum { MAX_THREADS = 4096 };

/* The positive number that a variable begins with, or 0. OMP_NUM_THREADS may be a list. */
static int count_in(const char *variable)
{
    const char *const text = getenv(variable);
    const long count = text ? strtol(text, NULL, 10) : 0;
    return count < 0 ? 0 : count < MAX_THREADS ? (int)count : MAX_THREADS;
}

static int allowed_cores(void)
{
    cpu_set_t allowed;
    const double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                             ? CPU_COUNT(&allowed)
                             : (double)sysconf(_SC_NPROCESSORS_ONLN);
    const double quota = ceil(sw_cores_in_cgroups(SW_CGROUP_MEMBERSHIP, SW_CGROUP_ROOT));
    return (int)fmax(1.0, fmin(fmin(cores, quota), MAX_THREADS));
}

int sw_default_threads(const sw_context *context)
{
    if (sw_comm_processes(context->world) > 1 || !sw_blas_is_thread_safe())
        return 1;
    const int step_tasks = count_in("SLURM_STEP_NUM_TASKS");
    const int tasks = step_tasks > 0 ? step_tasks : count_in("SLURM_NTASKS");
    const int cpus = count_in("SLURM_CPUS_PER_TASK");
    if (cpus > 0 && tasks <= 1)
        return cpus;
    if (cpus > 0 || tasks > 0 || getenv("SLURM_JOB_ID") || sw_launched())
        return 1;
    const int asked = count_in("OMP_NUM_THREADS");
    return asked > 0 ? asked : allowed_cores();
}

sw_status sw_context_set_threads(sw_context *context, int threads, bool add_chains)
{
    if (threads < 1 || threads > MAX_THREADS)
        return SW_FAIL(context, SW_ERR_USAGE, "`threads` must be from 1 to %d, not %d", MAX_THREADS,
                       threads);
    if (threads > 1 && sw_comm_processes(context->world) > 1)
        return SW_FAIL(
            context, SW_ERR_USAGE,
            "`threads` must be 1 on several MPI ranks: start a rank for each core instead");
    if (threads > 1 && !sw_blas_is_thread_safe())
        return SW_FAIL(context, SW_ERR_USAGE,
                       "`threads` must be 1 with a serial OpenBLAS, which gives wrong numbers when "
                       "threads share it: use its pthreads or OpenMP build, or MPI ranks");
    context->inherited.threads = threads;
    context->inherited.threads_add_chains = add_chains;
    return SW_OK;
}

int sw_context_threads(const sw_context *context)
{
    return context->inherited.threads > 1 ? context->inherited.threads : 1;
}
