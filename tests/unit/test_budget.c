/* How a volume shares out its passes, on factors whose variances are known. */
#include "support/check.h"
#include "task/volume/budget.h"

#include <math.h>

enum { FACTORS = 4, CHAINS = 32, START = 100 };

/* The deviations of one pass: three phases and the inner ball. */
static const double DEVIATION[FACTORS] = {0.4, 0.8, 1.2, 0.1};

static void measure(sw_ratio_estimate *factors)
{
    for (int i = 0; i < FACTORS; i++) {
        factors[i].passes = factors[i].planned;
        factors[i].variance = DEVIATION[i] * DEVIATION[i] / (double)factors[i].passes;
    }
}

static sw_budget begin(sw_ratio_estimate *factors, double half_width)
{
    for (int i = 0; i < FACTORS; i++)
        factors[i] = (sw_ratio_estimate){.ratio = 0.2, .freedom = CHAINS - 1, .planned = START};
    measure(factors);
    return (sw_budget){factors, FACTORS, CHAINS, 0.95, half_width, 50.0, true, 0.0};
}

static void the_interval_is_students(void **state)
{
    (void)state;
    sw_ratio_estimate factors[FACTORS];
    const sw_budget budget = begin(factors, 0.1);
    assert_close(sw_budget_standard_error(&budget), 0.15, 1e-15);
    factors[0].variance = factors[1].variance = factors[3].variance = 0.0;
    assert_close(sw_budget_half_width(&budget), 2.0395134 * 0.12,
                 1e-7); /* 31 degrees of freedom. */
}

static void it_reaches_the_goal_at_neymans_cost(void **state)
{
    (void)state;
    for (int digits = 2; digits <= 5; digits++) {
        const double half_width = pow(10.0, -digits);
        sw_ratio_estimate factors[FACTORS];
        const sw_budget budget = begin(factors, half_width);
        double expected = 0.0;
        for (int plans = 0; sw_budget_plan(&budget, &expected) != SW_VERDICT_MET; plans++) {
            assert_in_range(plans, 0, 8);
            measure(factors);
        }
        assert_between(sw_budget_half_width(&budget) / half_width, 0.97, 1.0);
        for (int i = 0; i < FACTORS; i++) {
            const double best = DEVIATION[i] * 2.5 * pow(1.99 / half_width, 2);
            assert_close((double)factors[i].passes / best, 1.0, 0.05);
        }
    }
}

static void a_distant_goal_is_approached_in_strides(void **state)
{
    (void)state;
    sw_ratio_estimate factors[FACTORS];
    const sw_budget budget = begin(factors, 1e-4);
    double expected = 0.0;
    assert_int_equal(sw_budget_plan(&budget, &expected), SW_VERDICT_PLANNED);
    assert_close(expected / pow(2.5 * 1.99 / 1e-4, 2), 1.0, 0.02);
    double planned = 0.0;
    for (int i = 0; i < FACTORS; i++)
        planned += (double)factors[i].planned;
    assert_close(planned, 64.0 * FACTORS * START, FACTORS);
}

static void short_chains_go_on_though_the_interval_is_narrow(void **state)
{
    (void)state;
    sw_ratio_estimate factors[FACTORS];
    sw_budget budget = begin(factors, 1.0);
    double expected = 0.0;
    assert_int_equal(sw_budget_plan(&budget, &expected), SW_VERDICT_MET);
    budget.chains = 64; /* The same variances from twice the chains: each has seen less. */
    assert_int_equal(sw_budget_plan(&budget, &expected), SW_VERDICT_PLANNED);
    assert_true(factors[2].planned > START && factors[0].planned == START);
}

static void an_empty_ratio_gets_more_and_a_stuck_one_ends_the_run(void **state)
{
    (void)state;
    sw_ratio_estimate factors[FACTORS];
    const sw_budget budget = begin(factors, 1.0);
    double expected = 0.0;
    factors[1].ratio = 0.0;
    factors[1].variance = INFINITY;
    assert_int_equal(sw_budget_plan(&budget, &expected), SW_VERDICT_PLANNED);
    assert_true(factors[1].planned >= 2 * factors[1].passes && isfinite(expected));
    factors[1].passes = 100000;
    assert_int_equal(sw_budget_plan(&budget, &expected), SW_VERDICT_STUCK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_interval_is_students),
        cmocka_unit_test(it_reaches_the_goal_at_neymans_cost),
        cmocka_unit_test(a_distant_goal_is_approached_in_strides),
        cmocka_unit_test(short_chains_go_on_though_the_interval_is_narrow),
        cmocka_unit_test(an_empty_ratio_gets_more_and_a_stuck_one_ends_the_run)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
