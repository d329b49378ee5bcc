/* The calls that a binding for another language needs. */
#include "support/check.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum { N = 3, CHAINS = 40, ASKED = 1001, WHOLE = 1040 };

static sw_body *elliptope(sw_context *context)
{
    sw_lmi *lmi;
    sw_body *body;
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_ELLIPTOPE, 0, 3, 0, NULL, &lmi));
    assert_ok(context, sw_body_create(context, lmi, NULL, &body));
    sw_lmi_destroy(lmi);
    return body;
}

static const sw_run_options RUN = {.size = sizeof RUN, .seed = 7, .chains = CHAINS};

typedef struct store {
    uint64_t room;
    double x[WHOLE][N];
} store;

static bool keep_point(void *data, uint64_t index, int chain, const double *x)
{
    (void)chain;
    memcpy(((store *)data)->x[index], x, N * sizeof *x);
    return true;
}

static double *find_room(void *data, uint64_t first, uint64_t count, int chains)
{
    store *const kept = data;
    return chains == CHAINS && first + count <= kept->room ? kept->x[first] : NULL;
}

static sw_status sample_into(sw_context *context, const sw_body *body, bool whole_draws,
                             sw_sample_options options, uint64_t expected)
{
    sw_sampler_options sampler;
    sw_sampler_options_init(&sampler, sizeof sampler);
    sampler.whole_draws = whole_draws;
    options.size = sizeof options;
    options.count = ASKED;
    sw_sample_result *result;
    const sw_status status = sw_sample(context, body, &RUN, &sampler, &options, &result);
    assert_int_equal(result ? result->count : 0, expected);
    sw_sample_result_destroy(result);
    return status;
}

static void a_buffer_gets_the_points_that_a_callback_does(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = elliptope(context);
    store one_by_one = {0};
    const sw_sample_options callback = {.point = keep_point, .point_data = &one_by_one};
    assert_ok(context, sample_into(context, body, true, callback, WHOLE));
    for (int threads = 1; threads <= 3; threads += 2) {
        assert_ok(context, sw_context_set_threads(context, threads, false));
        store kept = {.room = ASKED};
        sw_sample_options buffer = {.buffer = find_room, .buffer_data = &kept};
        assert_ok(context, sample_into(context, body, false, buffer, ASKED));
        assert_memory_equal(kept.x, one_by_one.x, ASKED * sizeof *kept.x);
        assert_close(kept.x[ASKED][0], 0, 0);
        assert_status(context, sample_into(context, body, true, buffer, 0), SW_ERR_SYSTEM);
        kept.room = WHOLE;
        assert_ok(context, sample_into(context, body, true, buffer, WHOLE));
        assert_memory_equal(kept.x, one_by_one.x, sizeof kept.x);
        buffer.point = keep_point;
        assert_status(context, sample_into(context, body, true, buffer, 0), SW_ERR_USAGE);
    }
    sw_body_destroy(body);
}

/* It gives one partial, and leaves the others to be differenced. */
static double bowl(void *data, int n, const double *x, double *gradient)
{
    (void)data;
    (void)n;
    if (gradient)
        gradient[1] = 2 * x[1];
    return x[0] * x[0] + x[1] * x[1] + x[2];
}

typedef struct tally {
    atomic_int calls, points;
    int failing_call; /* From 1. */
} tally;

static bool bowls(void *data, int n, size_t count, const double *x, double *values,
                  double *gradients)
{
    tally *const seen = data;
    seen->points += (int)count;
    for (size_t k = 0; k < count; k++)
        values[k] = bowl(NULL, n, x + k * N, gradients ? gradients + k * N : NULL);
    return ++seen->calls != seen->failing_call;
}

typedef struct setting {
    sw_density_kind density;
    sw_walk walk;
    sw_integrator integrator;
} setting;

static const setting SETTINGS[] = {{SW_DENSITY_UNIFORM, SW_WALK_AUTO, SW_INTEGRATOR_AUTO},
                                   {SW_DENSITY_POTENTIAL, SW_WALK_HMC, SW_INTEGRATOR_LEAPFROG},
                                   {SW_DENSITY_POTENTIAL, SW_WALK_HMC, SW_INTEGRATOR_COLLOCATION},
                                   {SW_DENSITY_POTENTIAL, SW_WALK_HNR, SW_INTEGRATOR_AUTO},
                                   {SW_DENSITY_POTENTIAL, SW_WALK_BALL, SW_INTEGRATOR_AUTO}};

/* The function is the potential too. *mean is NAN without a result. */
static sw_status average(sw_context *context, const sw_body *body, setting how,
                         sw_function *function, double *mean)
{
    sw_sampler_options sampler;
    sw_sampler_options_init(&sampler, sizeof sampler);
    sampler.density = how.density;
    sampler.walk = how.walk;
    sampler.integrator = how.integrator;
    sampler.potential = function;
    sampler.burn_in = 4;
    const sw_expect_options options = {.size = sizeof options, .count = ASKED, .confidence = 0.95};
    sw_expect_result *result;
    const sw_status status =
        sw_expect(context, body, &RUN, &sampler, 1, &function, &options, &result);
    *mean = result ? result->estimates[0]->mean : (double)NAN;
    sw_expect_result_destroy(result);
    return status;
}

static void many_points_a_call_give_the_bits_of_one(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = elliptope(context);
    tally seen = {0};
    sw_function *single;
    sw_function *batch;
    assert_ok(context, sw_function_from_callback(context, "bowl", bowl, NULL, &single));
    assert_ok(context, sw_function_from_batch_callback(context, "bowl", bowls, &seen, &batch));
    for (size_t i = 0; i < sizeof SETTINGS / sizeof *SETTINGS; i++) {
        double means[2];
        seen.calls = seen.points = 0;
        assert_ok(context, average(context, body, SETTINGS[i], single, &means[0]));
        assert_ok(context, average(context, body, SETTINGS[i], batch, &means[1]));
        assert_close(means[1], means[0], 0);
        assert_true(seen.points > (i == 0 ? 100 : 4) * seen.calls);
    }
    sw_function_destroy(single);
    sw_function_destroy(batch);
    sw_body_destroy(body);
}

static void a_failing_callback_fails_the_task_wherever_it_is_called(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = elliptope(context);
    tally seen = {0};
    sw_function *batch;
    double mean;
    assert_ok(context, sw_context_set_threads(context, 2, false));
    assert_ok(context, sw_function_from_batch_callback(context, "bowl", bowls, &seen, &batch));
    for (size_t i = 0; i < sizeof SETTINGS / sizeof *SETTINGS; i++) {
        seen.calls = seen.failing_call = 0;
        assert_ok(context, average(context, body, SETTINGS[i], batch, &mean));
        for (int call = seen.calls; call > 0; call = call * 2 / 3) {
            seen.calls = 0;
            seen.failing_call = call;
            assert_status(context, average(context, body, SETTINGS[i], batch, &mean),
                          SW_ERR_SYSTEM);
            assert_string_equal(sw_context_message(context), "the function bowl failed");
            assert_true(isnan(mean));
        }
    }
    sw_function_destroy(batch);
    assert_status(context, sw_function_from_batch_callback(context, "none", NULL, NULL, &batch),
                  SW_ERR_USAGE);
    sw_body_destroy(body);
}

static void an_interruption_stops_tasks_and_preparation_until_it_is_undone(void **state)
{
    sw_context *const context = *state;
    sw_body *body = elliptope(context);
    assert_null(sw_context_stage(context));
    assert_true(isnan(sw_context_fraction(context)));
    sw_context_set_interrupted(context, true);
    assert_status(context, sample_into(context, body, false, (sw_sample_options){0}, 0),
                  SW_STOPPED);
    assert_string_equal(sw_context_stage(context), "warm-up");
    sw_context_set_interrupted(context, false);
    assert_ok(context, sample_into(context, body, false, (sw_sample_options){0}, ASKED));
    assert_string_equal(sw_context_stage(context), "sampling");
    assert_close(sw_context_fraction(context), 1, 0);
    sw_body_destroy(body);

    sw_lmi *lmi;
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_SIMPLEX, 5, 0, 0, NULL, &lmi));
    sw_context_set_interrupted(context, true);
    assert_status(context, sw_body_create(context, lmi, NULL, &body), SW_STOPPED);
    assert_null(body);
    sw_lmi_destroy(lmi);
}

static void an_lmi_reads_back_as_it_was_given(void **state)
{
    sw_context *const context = *state;
    const sw_block_kind kinds[] = {SW_BLOCK_HERMITIAN, SW_BLOCK_DIAGONAL};
    const sw_entry given[] = {
        {2, 0, 1, 0, 0.5, 0.25}, {0, 1, 2, 2, -3, 0}, {1, 0, 0, 1, 0, 2}, {0, 0, 1, 1, 1e-300, 0}};
    const sw_entry sorted[] = {given[3], given[1], given[2], {2, 0, 0, 1, 0.5, -0.25}};
    sw_lmi *lmi;
    assert_ok(context,
              sw_lmi_from_entries(context, 2, 2, kinds, (const int[]){2, 3}, 4, given, &lmi));
    size_t count;
    assert_ok(context, sw_lmi_entries(context, lmi, 0, NULL, &count));
    assert_int_equal(count, 4);
    sw_entry found[4] = {0};
    assert_ok(context, sw_lmi_entries(context, lmi, 3, found, &count));
    assert_int_equal(found[3].matrix, 0);
    assert_ok(context, sw_lmi_entries(context, lmi, 4, found, &count));
    assert_memory_equal(found, sorted, sizeof sorted);
    sw_lmi_destroy(lmi);
}

static void enumerations_have_names(void **state)
{
    (void)state;
    assert_string_equal(sw_enum_name(SW_ENUM_WALK, SW_WALK_CDHR), "cdhr");
    assert_string_equal(sw_enum_name(SW_ENUM_FORMAT, SW_FORMAT_SDPA_DENSE), "sdpa-dense");
    assert_null(sw_enum_name(SW_ENUM_LOCATION, SW_LOCATION_OUTSIDE + 1));
    assert_null(sw_enum_name(SW_ENUM_WALK, -1));
    assert_null(sw_enum_name((sw_enum)99, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(a_buffer_gets_the_points_that_a_callback_does),
        context_test(many_points_a_call_give_the_bits_of_one),
        context_test(a_failing_callback_fails_the_task_wherever_it_is_called),
        context_test(an_interruption_stops_tasks_and_preparation_until_it_is_undone),
        context_test(an_lmi_reads_back_as_it_was_given),
        cmocka_unit_test(enumerations_have_names)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
