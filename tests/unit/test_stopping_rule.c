/* When a sampler stops, for shortfalls that follow known laws. */
#include "sampler/stopping_rule.h"
#include "support/check.h"

#include <math.h>

static const double MIXING_TIME = 20.0;

typedef struct ending {
    sw_stopping_decision decision;
    double draws;
    int checks;
} ending;

/* The shortfall after d draws is needed / d + floor. */
static ending follow(double needed, double floor)
{
    sw_stopping_rule rule = {0};
    sw_stopping_rule_aim(&rule, 1.0);
    ending end = {SW_GO_ON, 0.0, 0};
    for (; end.decision == SW_GO_ON; end.checks++) {
        assert_in_range(end.checks, 0, 200);
        assert_true((double)rule.next > end.draws);
        end.draws = (double)rule.next;
        end.decision =
            sw_stopping_rule_check(&rule, rule.next, needed / end.draws + floor, MIXING_TIME);
    }
    return end;
}

static void it_stops_just_past_the_need_in_few_checks(void **state)
{
    (void)state;
    for (int digits = 2; digits <= 12; digits++) {
        const double needed = pow(10.0, digits);
        const ending end = follow(needed, 0.0);
        assert_int_equal(end.decision, SW_REACHED);
        assert_between(end.draws / needed, 1.0, 1.06);
        assert_in_range(end.checks, 2, digits + 2);
    }
}

static void it_gives_up_on_what_cannot_be_reached(void **state)
{
    (void)state;
    const double floors[] = {1.5, 100.0, NAN};
    for (int k = 0; k < 3; k++) {
        const ending end = follow(100.0, floors[k]);
        assert_int_equal(end.decision, SW_OUT_OF_REACH);
        assert_between(end.draws, 256.0 * 8.0 * MIXING_TIME, 1e7);
    }
    assert_int_equal(follow(1e15, 0.0).decision, SW_OUT_OF_REACH);
}

static void only_another_accuracy_starts_the_checks_afresh(void **state)
{
    (void)state;
    sw_stopping_rule rule = {0};
    sw_stopping_rule_aim(&rule, 0.1);
    const uint64_t first = rule.next;
    assert_int_equal(sw_stopping_rule_check(&rule, first, 3.0, MIXING_TIME), SW_GO_ON);
    sw_stopping_rule_aim(&rule, 0.1);
    assert_true(rule.next > 3 * first);
    sw_stopping_rule_aim(&rule, 0.2);
    assert_int_equal(rule.next, first);
}

static void mixing_needs_both_diagnostics(void **state)
{
    (void)state;
    assert_close(sw_mixing_shortfall(100.0, 1.05), 1.0, 1e-12);
    assert_close(sw_mixing_shortfall(25.0, 1.0), 4.0, 1e-12);
    assert_true(sw_mixing_shortfall(1e6, 1.06) > 1.0);
    assert_true(isnan(sw_mixing_shortfall(NAN, 1.0)) && isnan(sw_mixing_shortfall(1e6, NAN)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_stops_just_past_the_need_in_few_checks),
        cmocka_unit_test(it_gives_up_on_what_cannot_be_reached),
        cmocka_unit_test(only_another_accuracy_starts_the_checks_afresh),
        cmocka_unit_test(mixing_needs_both_diagnostics)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
