/* Threads on machines that do not suit them: with a serial OpenBLAS, with a BLAS on OpenMP, and
 * with little memory. This program stands in for the calls by which the library learns of each. */
#include "comm/threads.h"
#include "core/memory.h"
#include "support/check.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

/* NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): the linker's name. */
sw_memory __wrap_sw_memory_at_hand(void);
int openblas_get_parallel(void);
char *openblas_get_config(void);
int omp_get_max_threads(void);
void omp_set_num_threads(int threads);

static double free_bytes = INFINITY;
static int parallel = 1;
static bool locking;
static _Thread_local int openmp_threads = 8; /* As under OMP_NUM_THREADS=8. */

sw_memory __wrap_sw_memory_at_hand(void)
{
    return (sw_memory){.process = INFINITY, .shared = free_bytes};
}
/* NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */

int openblas_get_parallel(void)
{
    return parallel;
}

char *openblas_get_config(void)
{
    static char with[] = "OpenBLAS DYNAMIC_ARCH USE_LOCKING SINGLE_THREADED";
    static char without[] = "OpenBLAS DYNAMIC_ARCH SINGLE_THREADED";
    return locking ? with : without;
}

int omp_get_max_threads(void)
{
    return openmp_threads;
}

void omp_set_num_threads(int threads)
{
    openmp_threads = threads;
}

static void a_serial_openblas_gets_one_thread(void **state)
{
    sw_context *const context = *state;
    assert_int_equal(setenv("SLURM_STEP_NUM_TASKS", "1", 1), 0);
    assert_int_equal(setenv("SLURM_CPUS_PER_TASK", "4", 1), 0);
    parallel = 0;
    assert_int_equal(sw_default_threads(context), 1);
    assert_status(context, sw_context_set_threads(context, 2, false), SW_ERR_USAGE);
    assert_ok(context, sw_context_set_threads(context, 1, false));

    locking = true;
    assert_int_equal(sw_default_threads(context), 4);
    assert_ok(context, sw_context_set_threads(context, 2, false));
    parallel = 1;
}

static sw_status add_openmp_threads(sw_context *context, void *data)
{
    (void)context;
    atomic_fetch_add((atomic_int *)data, omp_get_max_threads());
    return SW_OK;
}

static void every_thread_has_the_callers_openmp_setting(void **state)
{
    sw_context *const context = *state;
    atomic_int total = 0;
    omp_set_num_threads(1);
    assert_ok(context, sw_threads_run(context, 3, add_openmp_threads, &total));
    assert_int_equal(total, 3);
}

/* Of three threads, which all have a batch of chains. */
static int busy_threads(sw_context *context, const sw_body *body, bool add_chains)
{
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.chains = 48;
    run.time_limit = 1e-9;
    sw_sample_result *result;
    assert_ok(context, sw_context_set_threads(context, 3, add_chains));
    assert_status(context, sw_sample(context, body, &run, NULL, NULL, &result), SW_STOPPED);
    const int busy = result->run->threads - result->run->idle_threads;
    sw_sample_result_destroy(result);
    return busy;
}

static void only_the_threads_that_fit_are_started(void **state)
{
    sw_context *const context = *state;
    sw_lmi *lmi;
    sw_body *body;
    /* A thread takes about 3 MB for a block of order 101. */
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_BALL, 100, 0, 0, NULL, &lmi));
    assert_ok(context, sw_body_create(context, lmi, NULL, &body));
    assert_int_equal(busy_threads(context, body, false), 3);
    free_bytes = 7e6;
    assert_int_equal(busy_threads(context, body, false), 2);
    free_bytes = 1e6;
    assert_int_equal(busy_threads(context, body, false), 1);
    assert_int_equal(busy_threads(context, body, true), 3);
    sw_body_destroy(body);
    sw_lmi_destroy(lmi);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(a_serial_openblas_gets_one_thread),
                                       context_test(every_thread_has_the_callers_openmp_setting),
                                       context_test(only_the_threads_that_fit_are_started)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
