/* For two densities p and q with the integrals P and Q, and any constant c, let the chance that a
 * point is from q be h = q / (q + exp(c) p). Then
 *
 *     Q / P = exp(c) E_p[h] / E_q[1 - h],
 *
 * which is Bennett's acceptance ratio (1976). Both means are of numbers between 0 and 1, so no rare
 * point can outweigh the rest, as one can in the plain mean of q / p. Each c is fixed beforehand.
 *
 * A level's points serve the bridges on both its sides. Its part of the variance is found from the
 * scatter between its chains, which are independent, and the parts add up by Welch's rule. */
#include "task/integrate/levels.h"

#include <math.h>

/* A plan aims at this share of the variance, so that most runs end at its first test. */
static const double AIM = 0.75;

/* Goals grow by at most this factor at a time, since the first variances are rough. Below the
 * second they all grow alike: lengthening just the levels that look noisy would leave those whose
 * variance is too low by chance. */
static const double MOST_GROWTH = 16.0;
static const double EVEN_GROWTH = 2.0;

/* Of a chain's points. Far beyond any run, and exact as a double. */
static const double MAX_POINTS = 1e14;

enum { EXCESS, SQUARE, EXCESS_2, UP, DOWN, UP_2, DOWN_2, UP_DOWN, SUMS };

sw_level_summary sw_level_summarize(const sw_ensemble *ensemble, const sw_tally *tallies,
                                    double origin, uint64_t points)
{
    const double chains = sw_ensemble_get_shape(ensemble).chains;
    const double count = (double)points;
    sw_sum sums[SUMS] = {0};
    SW_EACH_BATCH (batch, ensemble)
        for (int lane = 0; lane < batch->count; lane++) {
            const sw_tally *const tally = &tallies[batch->index];
            const double excess = tally->excess[lane] / count;
            const double up = tally->up[lane] / count;
            const double down = tally->down[lane] / count;
            const double terms[SUMS] = {excess,
                                        tally->square[lane] / count,
                                        excess * excess,
                                        up,
                                        down,
                                        up * up,
                                        down * down,
                                        up * down};
            for (int i = 0; i < SUMS; i++)
                sw_sum_add(&sums[i], terms[i]);
        }
    sw_ensemble_sum(ensemble, sums, SUMS);
    double mean[SUMS];
    for (int i = 0; i < SUMS; i++)
        mean[i] = sw_sum_value(&sums[i]) / chains;

    const double variance = fmax(mean[SQUARE] - mean[EXCESS] * mean[EXCESS], 0.0);
    const double between = (mean[EXCESS_2] - mean[EXCESS] * mean[EXCESS]) * chains / (chains - 1.0);
    const double of_up = mean[UP] > 0.0 ? -1.0 / mean[UP] : 0.0;
    const double of_down = mean[DOWN] > 0.0 ? 1.0 / mean[DOWN] : 0.0;
    const double scatter = of_up * of_up * (mean[UP_2] - mean[UP] * mean[UP]) +
                           of_down * of_down * (mean[DOWN_2] - mean[DOWN] * mean[DOWN]) +
                           2.0 * of_up * of_down * (mean[UP_DOWN] - mean[UP] * mean[DOWN]);
    return (sw_level_summary){.points = count,
                              .mean = origin + mean[EXCESS],
                              .sd = sqrt(variance),
                              .ess = between > 0.0 ? variance / between : count,
                              .up = mean[UP],
                              .down = mean[DOWN],
                              .variance = fmax(scatter, 0.0) / (chains - 1.0)};
}

sw_log_ratio sw_levels_estimate(const sw_level *levels, int count, int chains)
{
    double value = 0.0;
    double variance = 0.0;
    double squares = 0.0;
    for (int k = 0; k < count; k++) {
        const sw_level *const level = &levels[k];
        if (level->summary.points == 0.0)
            return (sw_log_ratio){NAN, NAN, NAN};
        if (k + 1 < count)
            value -=
                level->up.step * level->up.centre + log(level->summary.up / level[1].summary.down);
        variance += level->summary.variance;
        squares += level->summary.variance * level->summary.variance;
    }
    const double levels_that_count = squares > 0.0 ? variance * variance / squares : 1.0;
    return (sw_log_ratio){value, sqrt(variance), levels_that_count * (chains - 1.0)};
}

/* The least work for a variance gives each level a share in proportion to the root of its variance
 * times its work so far. */
bool sw_levels_plan(sw_level *levels, int count, double se, double least_growth)
{
    const double wanted = AIM * se * se;
    double variance = 0.0;
    double roots = 0.0;
    for (int k = 0; k < count; k++) {
        variance += levels[k].summary.variance;
        roots += sqrt(levels[k].summary.variance * levels[k].work);
    }
    for (int k = 0; k < count; k++) {
        sw_level *const level = &levels[k];
        const double growth = variance / wanted <= EVEN_GROWTH
                                  ? variance / wanted
                                  : sqrt(level->summary.variance / level->work) * roots / wanted;
        if (!(growth * (double)level->taken <= MAX_POINTS))
            return false;
        level->goal =
            (uint64_t)ceil(fmin(fmax(growth, least_growth), MOST_GROWTH) * (double)level->taken);
    }
    return true;
}
