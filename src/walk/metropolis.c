/* A proposal that raises the energy by r is accepted with the chance min(1, exp(-r)). */
#include "walk/metropolis.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* So many imagined steps at the target rate keep a handful of real ones from moving a size far. */
static const double IMAGINED_STEPS = 2.0;

/* Where nearly every step is accepted, the rate says little of how much longer one could be. */
static const double MOST_GROWTH = 2.0;

static double chance(double rise)
{
    return isnan(rise) ? 0.0 : exp(-fmax(rise, 0.0));
}

bool sw_metropolis_accepts(sw_random *random, double rise, double untuned, sw_walk_counts *counts)
{
    const bool accepts = sw_random_uniform(random) < chance(rise + untuned);
    counts->acceptance += chance(rise);
    counts->rejected_steps += !accepts;
    return accepts;
}

/* A normal error of standard deviation s is accepted at the rate 2 Q(s / 2). */
double sw_metropolis_factor(const sw_walk_counts *counts, double target, double power)
{
    const double rate =
        (counts->acceptance + IMAGINED_STEPS * target) / ((double)counts->points + IMAGINED_STEPS);
    const double ratio = gsl_cdf_ugaussian_Qinv(0.5 * target) / gsl_cdf_ugaussian_Qinv(0.5 * rate);
    return fmin(pow(ratio, 1.0 / power), MOST_GROWTH);
}
