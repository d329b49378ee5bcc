#define _GNU_SOURCE /* For CPU affinity. */

#include "cli/process.h"

#include "cli/arena.h"

#include <gmp.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

/* Absent when the program is linked to another BLAS. */
void openblas_set_num_threads(int threads) __attribute__((weak));

/* OpenBLAS starts a thread for each CPU while it is loaded, long before main(). They would spin for
 * longer than a small run takes, and reserve memory that a job may not have. So the process shows
 * it one CPU, from the only hook that runs earlier, and takes the others back in main(). */
static cpu_set_t allowed_cpus;
static bool narrowed;

static void narrow_cpus(void)
{
    const int cpu = sched_getcpu();
    if (cpu < 0 || sched_getaffinity(0, sizeof allowed_cpus, &allowed_cpus) != 0)
        return;
    cpu_set_t one = {0};
    CPU_SET((size_t)cpu, &one);
    narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
}

__attribute__((used, section(".preinit_array"))) static void (*const EARLY)(void) = narrow_cpus;

static void *allocate_for_gmp(size_t bytes)
{
    return sw_cli_need(malloc(bytes));
}

static void *reallocate_for_gmp(void *old, size_t old_bytes, size_t bytes)
{
    (void)old_bytes;
    return sw_cli_need(realloc(old, bytes));
}

void sw_cli_process_begin(void)
{
    /* GMP's own would abort the process when memory runs out. */
    mp_set_memory_functions(allocate_for_gmp, reallocate_for_gmp, NULL);
    if (narrowed)
        (void)sched_setaffinity(0, sizeof allowed_cpus, &allowed_cpus);
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    /* These two read their setting on first use. */
    (void)setenv("MKL_NUM_THREADS", "1", 1);
    (void)setenv("BLIS_NUM_THREADS", "1", 1);

    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
}

static atomic_bool signalled; /* A sweep's threads all read it. */

static void note_signal(int number)
{
    atomic_store(&signalled, true);
    if (number == SIGINT)
        (void)signal(SIGINT, SIG_DFL);
}

void sw_cli_catch_signals(void)
{
    struct sigaction action = {.sa_flags = SA_RESTART};
    action.sa_handler = note_signal;
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGUSR1, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
    (void)sigaction(SIGINT, &action, NULL);

    /* The job scripts block SIGTERM in mpirun, and MPICH's hands that on to the ranks. */
    (void)sigaddset(&action.sa_mask, SIGTERM);
    (void)pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, NULL);
}

bool sw_cli_signalled(void)
{
    return atomic_load(&signalled);
}

double sw_cli_clock(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
