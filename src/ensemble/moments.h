/* The mean and covariance of the chains' points, kept for two independent halves of the chains, so
 * that each half can check what the other seems to show. */
#ifndef SW_ENSEMBLE_MOMENTS_H
#define SW_ENSEMBLE_MOMENTS_H

#include "ensemble/ensemble.h"

/* Beyond this dimension only the variances are kept. */
enum { SW_MAX_FULL_MOMENTS = 1000 };

typedef struct sw_moments {
    int chains;
    int dimension;
    bool full;
    size_t length;  /* Of one half's totals. */
    double *totals; /* For each half: a count, sum y, and the lower triangle of sum y y' by rows. */
    uint64_t stride; /* A chain gives every stride-th point. */

    double *batch_totals;
    sw_sum *sums;
    double *waiting; /* Points that are not yet in `batch_totals`. */
    int waiting_count[2];
    double *square;
} sw_moments;

/* Check the pool afterwards. */
void sw_moments_init(sw_moments *moments, sw_pool *pool, const sw_ensemble *ensemble, bool full);

/* Collective. Runs an advance of `passes`, and adds its points to the totals. */
sw_status sw_moments_advance(sw_moments *moments, sw_ensemble *ensemble, int passes);

double sw_moments_count(const sw_moments *moments, int half);
double sw_moments_mean(const sw_moments *moments, int half, int i);

/* About the half's own mean. Without `full`, only for i == j. */
double sw_moments_covariance(const sw_moments *moments, int half, int i, int j);

/* The sum of |y|^2 over both halves. */
double sw_moments_square_sum(const sw_moments *moments);

#endif
