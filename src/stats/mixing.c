/* Each chain is split into halves. With W the mean of their variances, B the variance of their
 * means and C(t) their mean autocovariance, the pooled variance is V = C(0) + B, and the
 * correlation at lag t is 1 - (W - C(t)) / V. The correlation time is 1 plus twice the sum of
 * those. R-hat is the root of V / W.
 *
 * Here the correlations are those of block means (series.h). They give the variance of the grand
 * mean, and the effective sample size is the values' own variance over that. With blocks of one
 * value, which is what short chains have, these are the estimators of Vehtari and others. */
#include "stats/mixing.h"

#include <cblas.h>
#include <math.h>

/* In blocks. It gives two pairs of lags, the fewest in which correlations can be seen to fall. */
enum { SHORTEST_HALF = 4 };

/* A variance below this share of the squares that it is a difference of may be mere roundoff. */
static const double LEAST_VARIANCE = 1e-9;

static void add_half(sw_mixing_sums *sums, double *means, int length)
{
    double mean = 0.0;
    for (int b = 0; b < length; b++)
        mean += means[b];
    mean /= length;
    for (int b = 0; b < length; b++)
        means[b] -= mean;
    sw_sum_add(&sums->means, mean);
    sw_sum_add(&sums->squared_means, mean * mean);
    for (int lag = 0; lag < length; lag++)
        sw_sum_add(&sums->lagged[lag], cblas_ddot(length - lag, means, 1, means + lag, 1) / length);
}

void sw_mixing_add(sw_mixing_sums *sums, const sw_series *series, size_t which, uint64_t count)
{
    _Alignas(64) double means[SW_MAX_DEPTH]; /* The order of BLAS's sums may depend on alignment. */
    const int blocks = sw_series_block_means(series, which, count, means);
    const int half = blocks / 2;
    sw_sum_add(&sums->values, sw_series_sum(series, which));
    sw_sum_add(&sums->squares, sw_series_squares(series, which));
    if (half >= SHORTEST_HALF) {
        add_half(sums, means, half);
        add_half(sums, means + blocks - half, half);
    }
}

typedef struct halves {
    double count;
    int length;     /* In blocks. */
    double between; /* The variance of their means. */
    double within;  /* The mean of their variances of block means. */
    double pooled;  /* The estimate of the block means' variance that holds for unmixed chains. */
} halves;

static double correlation(const sw_mixing_sums *sums, const halves *split, int lag)
{
    const double covariance = sw_sum_value(&sums->lagged[lag]) / split->count;
    return lag == 0 ? 1.0 : 1.0 - (split->within - covariance) / split->pooled;
}

/* Geyer's initial monotone sequence: the sums of adjacent correlations are positive and fall, so
 * stop where noise says otherwise. *lags gets the number that were summed. The floor keeps
 * antithetic chains of N blocks from counting as more than about N log10(N). */
static double correlation_time(const sw_mixing_sums *sums, const halves *split, int *lags)
{
    double time = -1.0;
    double previous = HUGE_VAL;
    for (*lags = 0; *lags + 1 < split->length; *lags += 2) {
        const double pair = correlation(sums, split, *lags) + correlation(sums, split, *lags + 1);
        if (!(pair > 0.0))
            break;
        previous = fmin(previous, pair);
        time += 2.0 * previous;
    }
    return fmax(time, 1.0 / log10(split->count * split->length + 10.0));
}

sw_mixing sw_mixing_conclude(const sw_mixing_sums *sums, int chains, int depth, uint64_t count)
{
    const sw_mixing unknown = {NAN, NAN, NAN};
    const uint64_t block = sw_series_block_length(depth, count);
    halves split = {.count = 2.0 * chains, .length = (int)(count / block / 2)};
    if (split.length < SHORTEST_HALF)
        return unknown;

    const double total = (double)count * chains;
    const double mean = sw_sum_value(&sums->values) / total;
    const double square = sw_sum_value(&sums->squares) / total;
    const double variance = square - mean * mean;
    const double center = sw_sum_value(&sums->means) / split.count;
    const double scatter =
        fmax(sw_sum_value(&sums->squared_means) / split.count - center * center, 0.0);
    const double lag_zero = sw_sum_value(&sums->lagged[0]) / split.count;
    split.between = scatter * split.count / (split.count - 1.0);
    split.within = lag_zero * split.length / (split.length - 1.0);
    split.pooled = lag_zero + split.between;
    if (!(variance > LEAST_VARIANCE * square && split.pooled > 0.0))
        return unknown;

    int lags;
    const double per_value = split.pooled * correlation_time(sums, &split, &lags) * (double)block;
    const double values = (double)block * split.length; /* In a half. */
    const double inner = fmax(variance - scatter, LEAST_VARIANCE * variance);
    return (sw_mixing){.ess = total * (inner + split.between) / per_value,
                       .rhat = sqrt((values - 1.0) / values * (1.0 + split.between / inner)),
                       .freedom = fmax(split.count * split.length / (2.0 * lags + 1.0), 1.0)};
}
