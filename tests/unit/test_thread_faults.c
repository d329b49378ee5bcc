/* Threads that the system refuses memory, or refuses to start. The linker sends the library's calls
 * of calloc() and pthread_create() here. */
#include "support/check.h"
#include "support/lifts.h"
#include "support/tasks.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

static pthread_t caller;
static atomic_bool on_caller; /* Whose allocations count: the caller's thread, or the others. */
static atomic_long countdown; /* The one that takes this to 0 fails. */
static int threads_granted = -1;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names. */
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *data);
int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *data);

void *__wrap_calloc(size_t count, size_t size)
{
    const bool counts = (pthread_equal(pthread_self(), caller) != 0) == on_caller;
    return counts && --countdown == 0 ? NULL : __real_calloc(count, size);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *data)
{
    return threads_granted-- == 0 ? EAGAIN : __real_pthread_create(thread, attributes, run, data);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static double slope(void *data, int n, const double *x, double *gradient)
{
    (void)data;
    for (int i = 0; gradient && i < n; i++)
        gradient[i] = i == 0;
    return x[0];
}

/* Returns how many allocations it has made fail. Later ones are in loops, and only some are tried.
 */
static int fail_each_allocation(sw_context *context, const task_problem *problem,
                                const sw_run_options *run, task_kind kind)
{
    enum { ALL_TRIED = 250 };
    int failures = 0;
    for (long nth = 1;; nth += 1 + (nth > ALL_TRIED ? nth / 8 : 0), failures++) {
        countdown = nth;
        const sw_status status = run_task(context, problem, run, kind).status;
        if (atomic_exchange(&countdown, 0) > 0) {
            assert_ok(context, status);
            return failures;
        }
        assert_status(context, status, SW_ERR_MEMORY);
        assert_non_null(strstr(sw_context_message(context), "out of memory"));
    }
}

static void a_failed_allocation_ends_the_task(void **state)
{
    sw_context *const context = *state;
    task_problem problem = open_task_problem(context, slope, NULL);
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.chains = 17;
    assert_ok(context, sw_context_set_threads(context, 2, false));
    for (int side = 0; side < 2; side++)
        for (task_kind kind = 0; kind < TASK_KINDS; kind++) {
            on_caller = side == 1;
            assert_true(fail_each_allocation(context, &problem, &run, kind) > 20);
        }
    close_task_problem(&problem);
}

/* The lift is flat, and unbounded in a hidden direction that no row shows by itself. */
static void a_failed_allocation_ends_the_making_of_a_projection(void **state)
{
    sw_context *const context = *state;
    sw_lmi *const lmi = lift_parse(context, 2, "1+c; a+c, 1+c | 1; a, d | 4-d | b-2a | 2a-b");
    on_caller = true;
    long nth = 1;
    for (;; nth++) {
        sw_function *indicator;
        countdown = nth;
        const sw_status status = sw_function_from_lmi(context, "inside", lmi, &indicator);
        const bool failed = atomic_exchange(&countdown, 0) <= 0;
        sw_function_destroy(indicator);
        assert_status(context, status, failed ? SW_ERR_MEMORY : SW_OK);
        if (!failed)
            break;
    }
    assert_true(nth > 200);
    sw_lmi_destroy(lmi);
}

static void fewer_threads_do_the_same_work(void **state)
{
    sw_context *const context = *state;
    task_problem problem = open_task_problem(context, slope, NULL);
    assert_ok(context, sw_context_set_threads(context, 4, true));
    const task_outcome whole = run_task(context, &problem, NULL, VOLUME_TASK);
    threads_granted = 1;
    const task_outcome fewer = run_task(context, &problem, NULL, VOLUME_TASK);
    assert_ok(context, fewer.status);
    assert_int_equal(fewer.digest, whole.digest);
    assert_string_equal(sw_context_warning(context, 0), "the system granted only 2 of 4 threads");
    close_task_problem(&problem);
}

int main(void)
{
    caller = pthread_self();
    const struct CMUnitTest tests[] = {
        context_test(a_failed_allocation_ends_the_task),
        context_test(a_failed_allocation_ends_the_making_of_a_projection),
        context_test(fewer_threads_do_the_same_work)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
