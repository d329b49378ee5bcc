/* Rank r of N, counted from 1, has Blom's score: the normal quantile of (r - 3/8) / (N + 1/4). The
 * knots are the reference's values at evenly spaced scores, from that of rank 1 to that of rank N.
 * A value's score is interpolated between the two knots about it. */
#include "stats/scores.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

enum { LAST = SW_SCORE_KNOTS - 1 };

static const double BLOM_OFFSET = 0.375;

sw_scores sw_scores_fit(double *reference, size_t count)
{
    gsl_sort(reference, 1, count);
    const double size = (double)count + (1.0 - 2.0 * BLOM_OFFSET);
    sw_scores scores = {.spacing = 2.0 * gsl_cdf_ugaussian_Qinv((1.0 - BLOM_OFFSET) / size) / LAST};
    for (int k = 0; k <= LAST; k++) {
        const double rank =
            gsl_cdf_ugaussian_P((k - 0.5 * LAST) * scores.spacing) * size + BLOM_OFFSET;
        scores.knot[k] = reference[(size_t)fmin(fmax(round(rank), 1.0), (double)count) - 1];
    }
    return scores;
}

double sw_scores_center(const sw_scores *scores)
{
    return scores->knot[SW_SCORE_KNOTS / 2];
}

/* Values beyond the reference get one more step, so that an event which the reference never saw
 * still has a score of its own. */
static double place(const double *knot, double value)
{
    if (value < knot[0])
        return -1.0;
    if (value >= knot[LAST])
        return value > knot[LAST] ? LAST + 1 : LAST;
    int k = 0;
    for (int stride = SW_SCORE_KNOTS / 2; stride > 0; stride /= 2)
        k += stride * (knot[k + stride] <= value);
    return k + (value - knot[k]) / (knot[k + 1] - knot[k]);
}

void sw_scores_apply(const sw_scores *scores, size_t count, const double *values, double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = (place(scores->knot, values[i]) - 0.5 * LAST) * scores->spacing;
}
