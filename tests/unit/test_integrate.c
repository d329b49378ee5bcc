/* Integrals against closed forms, their error bars included. `make study-integrals` does the same
 * over 200 seeds. */
#include "support/check.h"
#include "support/dense_lmi.h"
#include "support/integrals.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { SEEDS = 5 };

static sw_run_options seeded(uint64_t seed)
{
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = seed;
    run.chains = 32;
    return run;
}

static integral_record check_integral(sw_context *context, const exact_integral *wanted,
                                      sw_walk walk, int runs)
{
    const sw_run_options run = seeded(100 * (uint64_t)(wanted - INTEGRALS));
    integral_record found;
    if (integral_study(context, wanted, walk, &run, 0.1, runs, &found) != SW_OK)
        fail_msg("%s: %s", wanted->law.name, sw_context_message(context));
    if (!(fabs(found.bias) < 4.5 && found.widest <= log1p(0.1) + 1e-6))
        fail_msg("%s, walk %d: off by %.2f standard errors, with a half-width of %.3f",
                 wanted->law.name, (int)walk, found.bias, found.widest);
    return found;
}

static void closed_forms_and_their_errors_are_right(void **state)
{
    double square = 0.0;
    int held = 0;
    for (const exact_integral *wanted = INTEGRALS; wanted < INTEGRALS + INTEGRAL_COUNT; wanted++) {
        const integral_record found = check_integral(*state, wanted, SW_WALK_AUTO, SEEDS);
        square += found.spread * found.spread / (double)INTEGRAL_COUNT;
        held += found.held;
    }
    assert_between(sqrt(square), 0.72, 1.3);
    assert_true(held >= 0.85 * SEEDS * (double)INTEGRAL_COUNT);
}

/* The first five are LKJ, Dirichlet, Wishart, G-Wishart and the Gaussian. */
static void every_named_walk_gives_the_same_integrals(void **state)
{
    for (sw_walk walk = SW_WALK_HNR; walk <= SW_WALK_BALL; walk++)
        for (int i = 0; i < 5; i += 2)
            (void)check_integral(*state, &INTEGRALS[i], walk, 1);
}

static sw_status integrate(sw_context *context, const law *wanted, const sw_run_options *run,
                           const sw_integrate_options *options, sw_integrate_result *out)
{
    law_problem problem;
    assert_ok(context, law_open(context, wanted, &LAW_WALKS[0], &problem));
    sw_integrate_result *found;
    const sw_status status =
        sw_integrate(context, problem.body, run, &problem.sampler, options, &found);
    *out = found ? *found : (sw_integrate_result){0};
    out->run = NULL;
    sw_integrate_result_destroy(found);
    law_close(&problem);
    return status;
}

static sw_integrate_options relative(double error)
{
    sw_integrate_options options;
    sw_integrate_options_init(&options, sizeof options);
    options.relative = true;
    options.error = error;
    return options;
}

static void check_value(sw_context *context, const law *wanted, double exact)
{
    const sw_integrate_options options = relative(0.03);
    sw_integrate_result found;
    assert_ok(context, integrate(context, wanted, NULL, &options, &found));
    assert_close(found.log_integral, exact, 4.5 * found.log_integral_se + 1e-9);
}

static void the_determinant_keeps_the_scale_of_the_file(void **state)
{
    /* 1000 (1 - x) times (1 + x) / 10 times the constant 7, on [-1, 1]. */
    check_value(*state,
                &(law){.file = POLYTOPE("3 2", "1000 -1000\n0.1 0.1\n7 0\n"), DETERMINANT(1)},
                log(700.0 * 4 / 3));
    /* x1 [1 1; 1 1] has the eigenvalues 2 x1 and 0, and the row is 1 - x1. */
    check_value(
        *state,
        &(law){.file = "1\n2\n2 -1\n0\n1 1 1 1 1\n1 1 1 2 1\n1 1 2 2 1\n0 2 1 1 -1\n1 2 1 1 -1\n",
               DETERMINANT(1)},
        log(1.0 / 3));
    /* Under `all` the box is in the determinant: (1 - x^2) (1/4 - x^2) on [-1/2, 1/2]. */
    law boxed = {CUBE(1), .added = POLYTOPE("2 2", "0.5 1\n0.5 -1\n"), DETERMINANT(1),
                 .determinant_of = SW_DETERMINANT_OF_ALL};
    check_value(*state, &boxed, log(19.0 / 120));
    boxed.determinant_of = SW_DETERMINANT_OF_FILE;
    check_value(*state, &boxed, log(11.0 / 12));
}

static void a_point_and_the_uniform_density_need_no_path(void **state)
{
    /* At x = 2 the rows that are not 0 give 5, and the likelihood 3^4. */
    check_value(*state,
                &(law){.file = POLYTOPE("3 2", "2 -1\n-2 1\n3 1\n"),
                       .factors = KIND(DETERMINANT) | KIND(GAUSSIAN) | KIND(BOLTZMANN),
                       .power = 2,
                       .sigma = 1,
                       .temperature = 4,
                       .objective = {1},
                       LIKELIHOOD(1, {4, 1, 1})},
                2 * log(5.0) - 2 - 0.5 + 4 * log(3.0));
    check_value(*state, &(law){CUBE(4)}, log(16.0));
}

/* The integral of x exp(-x / T) over x >= 0 is T^2. */
static void a_remote_density_has_its_integral(void **state)
{
    check_value(*state,
                &(law){.file = POLYTOPE("1 2", "0 1\n"),
                       .factors = KIND(DETERMINANT) | KIND(BOLTZMANN),
                       .power = 1,
                       .temperature = 1e14,
                       .objective = {1}},
                2 * log(1e14));
}

static void roundoff_stays_within_the_error(void **state)
{
    sw_integrate_result found;
    const sw_run_options run = seeded(1);
    assert_ok(*state, integrate(*state, &(law){CUBE(1), BOLTZMANN(1e-13, 1)}, &run, NULL, &found));
    assert_between(1e13 + log(1e-13), found.log_integral_low, found.log_integral_high);
    assert_true(found.log_integral_high - found.log_integral < log1p(0.1) + 0.002);
    assert_status(*state,
                  integrate(*state, &(law){CUBE(1), BOLTZMANN(1e-13, 4)}, &run, NULL, &found),
                  SW_ERR_NUMERIC);
    assert_message(*state, "roundoff");
}

static void what_has_no_integral_is_refused(void **state)
{
    const struct {
        law law;
        sw_status status;
    } cases[] = {
        {{.file = CONE, DETERMINANT(1)}, SW_ERR_UNBOUNDED},
        {{.file = CONE, WISHART(1, 1, 4, 1)}, SW_ERR_UNBOUNDED}, /* D is not definite. */
        {{.file = HALF_PLANE, LIKELIHOOD(2, {1, 1, 0, 1}, {1, 1, 0, -1})}, SW_ERR_UNBOUNDED},
        {{.file = TRIANGLE, DETERMINANT(1)}, SW_ERR_FLAT},
        {{CUBE(2), LIKELIHOOD(1, {1, -3, 1, 1})}, SW_ERR_EMPTY},
        {{CUBE(2), LIKELIHOOD(1, {1, -2, 1, 1})}, SW_ERR_EMPTY}, /* It touches a corner. */
        {{CUBE(2), LIKELIHOOD(2, {1, 0, 1, 0}, {5, 0, -1, 0})}, SW_ERR_EMPTY},
        {{CUBE(2), LIKELIHOOD(1, {1, 0, 0, 0})}, SW_ERR_EMPTY}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sw_integrate_result found;
        assert_status(*state, integrate(*state, &cases[i].law, NULL, NULL, &found),
                      cases[i].status);
    }
}

static bool always(void *data)
{
    (void)data;
    return true;
}

/* The potential makes each batch of the search for the mode a round. */
static void a_run_stopped_after_every_round_has_the_same_bits(void **state)
{
    const law wanted = {ELLIPTOPE(5), .factors = KIND(DETERMINANT) | KIND(POTENTIAL), .power = 0.7,
                        .potential = "20*x1^2", LIKELIHOOD(1, {3, -0.3, 0, 1})};
    char path[] = "/tmp/spectrawalk-XXXXXX";
    assert_int_equal(close(mkstemp(path)) + unlink(path), 0);
    sw_run_options run = seeded(3);
    sw_integrate_result whole;
    sw_integrate_result pieces;
    assert_ok(*state, integrate(*state, &wanted, &run, NULL, &whole));
    run.checkpoint = path;
    run.resume = true;
    sw_context_set_cancel(*state, always, NULL);
    int stops = 0;
    while (stops < 2000 && integrate(*state, &wanted, &run, NULL, &pieces) == SW_STOPPED)
        assert_true(stops++ > 0 || isnan(pieces.log_integral));
    assert_between(stops, 20, 1999);
    assert_close(pieces.log_integral, whole.log_integral, 0);
    assert_close(pieces.log_integral_se, whole.log_integral_se, 0);

    sw_context_set_cancel(*state, NULL, NULL);
    const sw_integrate_options finer = relative(whole.log_integral_se);
    assert_ok(*state, integrate(*state, &wanted, &run, &finer, &pieces));
    assert_true(pieces.log_integral_se < 0.6 * whole.log_integral_se);
    assert_int_equal(unlink(path), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(closed_forms_and_their_errors_are_right),
        context_test(every_named_walk_gives_the_same_integrals),
        context_test(the_determinant_keeps_the_scale_of_the_file),
        context_test(a_point_and_the_uniform_density_need_no_path),
        context_test(a_remote_density_has_its_integral),
        context_test(roundoff_stays_within_the_error),
        context_test(what_has_no_integral_is_refused),
        context_test(a_run_stopped_after_every_round_has_the_same_bits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
