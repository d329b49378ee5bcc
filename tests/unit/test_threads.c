/* Tasks on several threads. tests/cli/test_threads.sh compares them with ranks. */
#include "support/check.h"
#include "support/tasks.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

/* What the user's code has seen of the threads. */
typedef struct witness {
    pthread_t caller;
    atomic_int inside;
    atomic_int overlaps;  /* Calls that found another under way. */
    atomic_int elsewhere; /* Calls that were not on the caller's thread. */
    atomic_int patience;  /* The milliseconds that calls may still spend waiting for an overlap. */
    bool fails_elsewhere;
} witness;

static void enter(witness *seen)
{
    seen->overlaps += atomic_fetch_add(&seen->inside, 1) > 0;
    while (seen->overlaps == 0 && seen->elsewhere > 0 && atomic_fetch_sub(&seen->patience, 1) > 0)
        (void)nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    seen->inside--;
}

static double bowl(void *data, int n, const double *x, double *gradient)
{
    witness *const seen = data;
    const bool elsewhere = !pthread_equal(pthread_self(), seen->caller);
    seen->elsewhere += elsewhere;
    enter(seen);
    for (int i = 0; gradient && i < n; i++)
        gradient[i] = i == 0 ? 2.0 * x[0] : 0.0;
    return elsewhere && seen->fails_elsewhere ? (double)NAN : x[0] * x[0];
}

static void show_progress(void *data, const sw_progress *progress)
{
    (void)progress;
    witness *const seen = data;
    seen->overlaps += !pthread_equal(pthread_self(), seen->caller);
    enter(seen);
}

static sw_run_options with_chains(int chains)
{
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = 7;
    run.chains = chains;
    return run;
}

static void any_number_of_threads_gives_the_same_bits(void **state)
{
    sw_context *const context = *state;
    witness seen = {.caller = pthread_self()};
    task_problem problem = open_task_problem(context, bowl, &seen);
    const sw_run_options run = with_chains(70);
    for (task_kind kind = 0; kind < TASK_KINDS; kind++) {
        uint64_t alone = 0;
        for (int threads = 1; threads <= 6; threads += 1 + (threads == 3) * 2) {
            assert_ok(context, sw_context_set_threads(context, threads, true));
            const task_outcome outcome = run_task(context, &problem, &run, kind);
            assert_ok(context, outcome.status);
            alone = threads == 1 ? outcome.digest : alone;
            assert_int_equal(outcome.digest, alone);
            assert_int_equal(outcome.run.ranks, 1);
            assert_int_equal(outcome.run.threads, threads);
            assert_int_equal(outcome.run.idle_threads, threads == 6);
        }
    }
    assert_true(seen.elsewhere > 0);
    close_task_problem(&problem);
}

static void threads_add_chains_only_when_told_to(void **state)
{
    sw_context *const context = *state;
    witness seen = {.caller = pthread_self()};
    task_problem problem = open_task_problem(context, bowl, &seen);
    const sw_run_options run = with_chains(0);
    const task_outcome alone = run_task(context, &problem, &run, VOLUME_TASK);
    assert_int_equal(alone.run.threads, 1);
    assert_ok(context, sw_context_set_threads(context, 9, false));
    assert_int_equal(run_task(context, &problem, &run, VOLUME_TASK).digest, alone.digest);
    assert_ok(context, sw_context_set_threads(context, 9, true));
    assert_int_equal(run_task(context, &problem, &run, VOLUME_TASK).run.chains, 9 * 16);
    assert_status(context, sw_context_set_threads(context, 0, true), SW_ERR_USAGE);
    assert_int_equal(sw_context_threads(context), 9);
    close_task_problem(&problem);
}

static void callbacks_take_turns_until_declared_safe(void **state)
{
    sw_context *const context = *state;
    witness seen = {.caller = pthread_self(), .patience = 100};
    task_problem problem = open_task_problem(context, bowl, &seen);
    const sw_run_options run = with_chains(48);
    assert_ok(context, sw_context_set_threads(context, 3, false));
    sw_context_set_progress(context, show_progress, &seen);
    const task_outcome in_turn = run_task(context, &problem, &run, EXPECT_TASK);
    assert_ok(context, in_turn.status);
    assert_true(seen.elsewhere > 0 && seen.overlaps == 0);

    sw_function_declare_thread_safe(problem.functions[2]);
    seen.patience = 60000;
    seen.elsewhere = 0;
    assert_int_equal(run_task(context, &problem, &run, EXPECT_TASK).digest, in_turn.digest);
    assert_true(seen.overlaps > 0);
    close_task_problem(&problem);
}

static void a_failure_on_another_thread_reaches_the_caller(void **state)
{
    sw_context *const context = *state;
    witness seen = {.caller = pthread_self(), .fails_elsewhere = true};
    task_problem problem = open_task_problem(context, bowl, &seen);
    const sw_run_options run = with_chains(48);
    assert_ok(context, sw_context_set_threads(context, 3, false));
    assert_status(context, run_task(context, &problem, &run, EXPECT_TASK).status, SW_ERR_NUMERIC);
    assert_non_null(strstr(sw_context_message(context), "callback is NaN"));
    assert_int_equal(sw_context_ranks(context), 1);
    close_task_problem(&problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(any_number_of_threads_gives_the_same_bits),
        context_test(threads_add_chains_only_when_told_to),
        context_test(callbacks_take_turns_until_declared_safe),
        context_test(a_failure_on_another_thread_reaches_the_caller)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
