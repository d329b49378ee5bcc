#define _GNU_SOURCE /* For CPU affinity and anonymous memory. */

#include "cli/process.h"

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>

/* Absent when the program is linked to another BLAS. */
void openblas_set_num_threads(int threads) __attribute__((weak));
void *blas_memory_alloc(int thread) __attribute__((weak));
void blas_memory_free(void *buffer) __attribute__((weak));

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

void sw_cli_process_begin(void)
{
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

bool sw_cli_reserve_blas_buffer(void)
{
    static atomic_bool reserved;
    struct rlimit limit;
    if (reserved || !blas_memory_alloc || !blas_memory_free || getrlimit(RLIMIT_AS, &limit) != 0 ||
        limit.rlim_cur == RLIM_INFINITY)
        return true;
    const size_t bytes = (size_t)129 << 20U;
    void *const trial = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    reserved = trial != MAP_FAILED;
    if (reserved) {
        (void)munmap(trial, bytes);
        blas_memory_free(blas_memory_alloc(0)); /* It keeps the buffer for its next call. */
    }
    return reserved;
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
