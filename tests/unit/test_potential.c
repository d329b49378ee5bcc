/* Where, and by whom, a potential is called. */
#include "support/check.h"
#include "support/laws.h"

#include <math.h>
#include <string.h>

typedef struct watcher {
    bool flat, gives_gradient;
    long calls, outside;
    long calls_in_search; /* By the last round of the search for the mode. */
    int search_rounds;
} watcher;

/* It presses the chains against a wall of the unit ball, or of the triangle. */
static double watched(void *data, int n, const double *x, double *gradient)
{
    watcher *const watch = data;
    const double roundoff = 1e-14;
    watch->calls++;
    if (watch->flat)
        watch->outside +=
            fabs(x[0] + x[1] + x[2] - 1) > roundoff || fmin(x[0], fmin(x[1], x[2])) < -roundoff;
    else
        watch->outside += x[0] * x[0] + x[1] * x[1] + x[2] * x[2] > 1 + roundoff;
    for (int i = 0; gradient && watch->gives_gradient && i < n; i++)
        gradient[i] = i == 0 ? 30.0 : 0.0;
    return 30.0 * x[0];
}

static void note_progress(void *data, const sw_progress *progress)
{
    watcher *const watch = data;
    if (strcmp(progress->stage, "finding the mode") != 0)
        return;
    watch->search_rounds++;
    watch->calls_in_search = watch->calls;
}

/* Returns the mean of x1. */
static double sample(sw_context *context, watcher *watch, const law_walk *walk,
                     const sw_run_options *run, sw_status expected)
{
    law_problem problem;
    const law body = watch->flat ? (law){.file = TRIANGLE} : (law){BALL(3)};
    assert_ok(context, law_open(context, &body, walk, &problem));
    assert_ok(context,
              sw_function_from_callback(context, "watched", watched, watch, &problem.potential));
    problem.sampler.density = SW_DENSITY_POTENTIAL;
    problem.sampler.potential = problem.potential;
    sw_sample_options options;
    sw_sample_options_init(&options, sizeof options);
    options.count = 2000;
    sw_sample_result *result;
    assert_status(context,
                  sw_sample(context, problem.body, run, &problem.sampler, &options, &result),
                  expected);
    const double mean = result->mean[0];
    sw_sample_result_destroy(result);
    law_close(&problem);
    return mean;
}

static void no_walk_calls_it_outside_the_body(void **state)
{
    for (const law_walk *walk = LAW_WALKS; walk < LAW_WALKS + LAW_WALK_COUNT; walk++)
        for (int form = 0; form < 4 && law_suits(&(law){POTENTIAL("")}, walk); form++) {
            watcher watch = {.flat = form / 2, .gives_gradient = form % 2};
            const double mean = sample(*state, &watch, walk, NULL, SW_OK);
            if (watch.outside > 0)
                fail_msg("%s, form %d: %ld of %ld calls were outside", walk->name, form,
                         watch.outside, watch.calls);
            assert_close(mean, watch.flat ? 0.0322 : -0.9345, 0.025);
        }
}

static void the_search_for_the_mode_calls_it_no_more_on_threads(void **state)
{
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.chains = 48;
    watcher alone = {0};
    watcher together = {0};
    sw_context_set_progress(*state, note_progress, &alone);
    const double mean = sample(*state, &alone, &LAW_WALKS[0], &run, SW_OK);
    assert_true(alone.search_rounds > 3);

    assert_ok(*state, sw_context_set_threads(*state, 3, false));
    sw_context_set_progress(*state, note_progress, &together);
    assert_close(sample(*state, &together, &LAW_WALKS[0], &run, SW_OK), mean, 0);
    assert_int_equal(together.calls, alone.calls);
}

static void the_search_for_the_mode_obeys_the_time_limit(void **state)
{
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.time_limit = 1e-12;
    watcher watch = {.gives_gradient = true};
    sw_context_set_progress(*state, note_progress, &watch);
    assert_true(isnan(sample(*state, &watch, &LAW_WALKS[0], &run, SW_STOPPED)));
    assert_int_equal(watch.search_rounds, 1);
    assert_int_equal(watch.calls, watch.calls_in_search);
    assert_between((double)watch.calls, 1, 7); /* The centre, and a difference along each axis. */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(no_walk_calls_it_outside_the_body),
        context_test(the_search_for_the_mode_calls_it_no_more_on_threads),
        context_test(the_search_for_the_mode_obeys_the_time_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
