#include "sampler/looks.h"

#include <math.h>

enum { FIRST_LOOK = 64 };

static const double MAX_RHAT = 1.05;
static const double MIN_ESS = 100.0;
static const double MAX_TURNS = 1e14;
static const double PATIENCE = 256.0; /* The growth of the chains that must halve the shortfall. */

void sw_looks_aim(sw_looks *looks, double accuracy)
{
    if (looks->accuracy != accuracy || looks->next == 0)
        *looks = (sw_looks){.accuracy = accuracy, .next = FIRST_LOOK, .projected = NAN};
}

sw_look_verdict sw_looks_judge(sw_looks *looks, uint64_t turns, double shortfall, double memory)
{
    const double done = (double)turns;
    if (shortfall <= 1.0)
        return SW_REACHED;
    looks->projected = done * shortfall;
    if (done >= 8.0 * memory) {
        if (looks->best_turns == 0.0 || shortfall < 0.5 * looks->best_shortfall) {
            looks->best_turns = done;
            looks->best_shortfall = isnan(shortfall) ? HUGE_VAL : shortfall;
        }
        if (done > PATIENCE * looks->best_turns || looks->projected > MAX_TURNS)
            return SW_HOPELESS;
    }
    looks->next = (uint64_t)ceil(done * fmax(fmin(1.02 * shortfall, 8.0), 1.05));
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
            "at most %.2f and at least %.0f are wanted; take more points or a longer walk length",
            max_rhat, min_ess, MAX_RHAT, MIN_ESS);
}
