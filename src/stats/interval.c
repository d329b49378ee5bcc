/* Both intervals reach t standard errors to each side, where Student's distribution with `freedom`
 * degrees has the mass `confidence` between -t and t. */
#include "stats/interval.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Halving the logarithm of this bracket so often leaves t to the last bit or so. */
static const double LEAST_QUANTILE = 0x1p-60;
static const double GREATEST_QUANTILE = 0x1p60;
enum { HALVINGS = 60 };

/* GSL's own inverse aborts the process when its iteration fails, so bisect its tail function. */
double sw_student_quantile(double freedom, double confidence)
{
    if (isnan(freedom))
        return NAN;
    double low = LEAST_QUANTILE;
    double high = GREATEST_QUANTILE;
    for (int halvings = 0; halvings < HALVINGS; halvings++) {
        const double middle = sqrt(low * high);
        if (2.0 * gsl_cdf_tdist_Q(middle, freedom) > 1.0 - confidence)
            low = middle;
        else
            high = middle;
    }
    return high;
}

sw_interval sw_student_interval(double mean, double se, double freedom, double confidence)
{
    const double reach = se * sw_student_quantile(freedom, confidence);
    return (sw_interval){mean - reach, mean + reach};
}

/* The two probabilities p from which the share lies t sqrt(p (1 - p) / trials) away. */
sw_interval sw_wilson_interval(double share, double trials, double freedom, double confidence)
{
    const double t = sw_student_quantile(freedom, confidence);
    const double pull = t * t / trials;
    const double middle = (share + 0.5 * pull) / (1.0 + pull);
    const double reach = sqrt(pull * (share * (1.0 - share) + 0.25 * pull)) / (1.0 + pull);
    return (sw_interval){share == 0.0 ? 0.0 : middle - reach, share == 1.0 ? 1.0 : middle + reach};
}
