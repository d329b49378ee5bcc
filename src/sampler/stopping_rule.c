/* A sequential rule that seldom looks. After d draws the diagnostics give a shortfall s, the factor
 * by which the draws seem too few. Variances fall as 1 / d, so the next check is at about d s. */
#include "sampler/stopping_rule.h"

#include <math.h>

/* Fewer draws give no usable autocorrelation. */
enum { FIRST_CHECK = 64 };

/* The usual bounds for trusting Markov chains. */
static const double MAX_RHAT = 1.05;
static const double MIN_ESS = 100.0;

/* The next check aims a little past d s, so that it is likely to be the last. Checks are at least
 * 5% apart, or noise would get many chances to end the run. They are at most a factor of 8 apart,
 * because an early shortfall is rough. */
static const double OVERSHOOT = 1.02;
static const double LEAST_GROWTH = 1.05;
static const double MOST_GROWTH = 8.0;

/* Progress is judged only after this many mixing times, when the shortfall has a meaning. */
static const double SETTLING_TIMES = 8.0;
static const double PATIENCE = 256.0; /* The growth of the chains that must halve the shortfall. */
static const double MAX_DRAWS = 1e14; /* Years of work. */

void sw_stopping_rule_aim(sw_stopping_rule *rule, double accuracy)
{
    if (rule->accuracy != accuracy || rule->next == 0)
        *rule = (sw_stopping_rule){.accuracy = accuracy, .next = FIRST_CHECK, .projected = NAN};
}

sw_stopping_decision sw_stopping_rule_check(sw_stopping_rule *rule, uint64_t draws,
                                            double shortfall, double mixing_time)
{
    const double done = (double)draws;
    if (shortfall <= 1.0)
        return SW_REACHED;
    rule->projected = done * shortfall;
    if (done >= SETTLING_TIMES * mixing_time) {
        if (rule->best_draws == 0.0 || shortfall < 0.5 * rule->best_shortfall) {
            rule->best_draws = done;
            rule->best_shortfall = isnan(shortfall) ? HUGE_VAL : shortfall;
        }
        if (done > PATIENCE * rule->best_draws || rule->projected > MAX_DRAWS)
            return SW_OUT_OF_REACH;
    }
    rule->next =
        (uint64_t)ceil(done * fmax(fmin(OVERSHOOT * shortfall, MOST_GROWTH), LEAST_GROWTH));
    return SW_GO_ON;
}

/* R-hat^2 - 1 falls in proportion as the chains grow. */
double sw_mixing_shortfall(double min_ess, double max_rhat)
{
    if (isnan(min_ess) || isnan(max_rhat))
        return NAN;
    return fmax(MIN_ESS / min_ess, (max_rhat * max_rhat - 1.0) / (MAX_RHAT * MAX_RHAT - 1.0));
}

void sw_warn_unmixed(sw_context *context, double min_ess, double max_rhat)
{
    if (isnan(min_ess) || isnan(max_rhat))
        sw_warn(context, "the chains are too short, or move too little, to tell whether they have "
                         "mixed: take more points");
    else
        sw_warn(
            context,
            "the chains have not mixed: R-hat is %.3f and the effective sample size %.0f, where "
            "at most %.2f and at least %.0f are wanted; take more points or a longer `walk_length`",
            max_rhat, min_ess, MAX_RHAT, MIN_ESS);
}
