/* Two independent halves of the chains each give a mean and a covariance, and their disagreement
 * gives the noise of both. An axis, and then an eigenvector, is rescaled where its variance differs
 * from the median one by far more than that noise. The origin moves to the mean on the same terms.
 */
#include "ensemble/rounding.h"

#include <cblas.h>
#include <float.h>
#include <gsl/gsl_statistics_double.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* A variance is corrected when its logarithm is off by this many standard errors, and by enough to
 * slow the chains; and by at most a bounded factor at a time. */
static const double SIGNIFICANT = 5.0;
static const double MATERIAL = 1.0;
static const double LARGEST = 14.0;

/* A move of the origin is slight if its square is under this share of the mean of |y|^2. */
static const double SLIGHT = 0.1;

typedef struct work {
    const sw_moments *moments;
    int n;
    double typical; /* The median variance. */
    double noise;   /* The standard error of the log of one half's variance. */
    double *scale;  /* Of each axis. */
    double *linear; /* n x n by rows, once `dense`; until then `scale` is all of it. */
    bool dense;
    double *variance[2]; /* Along n directions, by each half. */
    double *sorted;
    double log_det;
} work;

static double median(const work *w, const double *values)
{
    memcpy(w->sorted, values, (size_t)w->n * sizeof *values);
    return gsl_stats_median(w->sorted, 1, (size_t)w->n);
}

/* The factor for a length, given the log of a variance over the typical one. A variance from
 * few points is skewed like a chi-square, so its distance is measured by that law's deviance. */
static double correction(work *w, double excess, double noise)
{
    const double deviations = sqrt(2.0 * (expm1(excess) - excess)) / noise;
    if (!(fabs(excess) > MATERIAL && deviations > SIGNIFICANT))
        return 1.0;
    const double half = 0.5 * fmax(-LARGEST, fmin(excess, LARGEST));
    w->log_det += half;
    return exp(half);
}

/* Axes first: it needs fewer points, and keeps a sparse rounding map sparse. */
static bool scale_axes(work *w)
{
    double disagreement = 0.0;
    for (int i = 0; i < w->n; i++) {
        const double a = fmax(sw_moments_covariance(w->moments, 0, i, i), DBL_MIN);
        const double b = fmax(sw_moments_covariance(w->moments, 1, i, i), DBL_MIN);
        w->variance[0][i] = 0.5 * (a + b);
        disagreement += pow(log(a / b), 2) / (2.0 * w->n);
    }
    const double points = fmin(sw_moments_count(w->moments, 0), sw_moments_count(w->moments, 1));
    w->noise = sqrt(fmax(disagreement, 2.0 / points));
    w->typical = median(w, w->variance[0]);
    bool changed = false;
    for (int i = 0; i < w->n; i++) {
        w->scale[i] = correction(w, log(w->variance[0][i] / w->typical), w->noise / sqrt(2.0));
        changed = changed || w->scale[i] != 1.0;
    }
    return changed;
}

/* The noise of a variance along a general direction, from the halves' covariances between axes. It
 * can be more than along the axes themselves, whose laws may have short tails. */
static double direction_noise(const work *w)
{
    double disagreement = 0.0;
    for (int i = 1; i < w->n; i++)
        for (int j = 0; j < i; j++) {
            const double difference = sw_moments_covariance(w->moments, 0, i, j) -
                                      sw_moments_covariance(w->moments, 1, i, j);
            disagreement += difference / w->variance[0][i] * difference / w->variance[0][j];
        }
    return fmax(w->noise, sqrt(disagreement / (0.5 * w->n * (w->n - 1))));
}

/* Takes the directions from one half's eigenvectors, and the variances along them from the other
 * half, which are then free of the spread that selection gives to eigenvalues. */
static sw_status scale_directions(sw_context *context, sw_pool *pool, work *w)
{
    const int n = w->n;
    const size_t cells = (size_t)n * (size_t)n;
    double *const vectors = SW_NEW(pool, double, cells);
    double *const other = SW_NEW(pool, double, cells);
    double *const product = SW_NEW(pool, double, cells);
    SW_TRY(sw_pool_status(context, pool));
    const double noise = direction_noise(w);
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            const double unit = w->scale[i] * w->scale[j];
            vectors[j * n + i] = sw_moments_covariance(w->moments, 0, i, j) / unit;
            other[j * n + i] = sw_moments_covariance(w->moments, 1, i, j) / unit;
        }
    if (LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, vectors, n, w->variance[0]) != 0)
        return SW_FAIL(context, SW_ERR_NUMERIC, "the chains' covariance has no eigenvectors");
    cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, n, n, 1.0, other, n, vectors, n, 0.0, product,
                n);
    for (size_t k = 0; k < (size_t)n; k++)
        w->variance[1][k] =
            fmax(cblas_ddot(n, vectors + k * (size_t)n, 1, product + k * (size_t)n, 1), DBL_MIN);

    const double typical = median(w, w->variance[1]);
    for (int k = 0; k < n; k++) {
        const double excess = log(w->variance[1][k] / typical);
        if ((excess > 0.0) != (w->variance[0][k] > typical))
            continue;
        const double factor = correction(w, excess, noise);
        if (factor == 1.0)
            continue;
        for (int i = 0; !w->dense && i < n; i++)
            w->linear[i * n + i] = 1.0;
        w->dense = true;
        const double *const direction = vectors + (size_t)k * (size_t)n;
        cblas_dger(CblasRowMajor, n, n, factor - 1.0, direction, 1, direction, 1, w->linear, n);
    }
    for (int i = 0; w->dense && i < n; i++)
        cblas_dscal(n, w->scale[i], w->linear + (size_t)i * (size_t)n, 1);
    w->typical = typical;
    return SW_OK;
}

/* The product of the halves' means estimates the squared offset without their noise. The origin
 * moves by the share of the mean that is signal, so it stays between two interior points. Returns
 * the square of the move in standard deviations. */
static double find_origin(const work *w, double *origin)
{
    double offset = 0.0;
    double square = 0.0;
    for (int i = 0; i < w->n; i++) {
        const double a = sw_moments_mean(w->moments, 0, i);
        const double b = sw_moments_mean(w->moments, 1, i);
        const double variance = w->typical * w->scale[i] * w->scale[i];
        origin[i] = 0.5 * (a + b);
        offset += a * b / variance;
        square += origin[i] * origin[i] / variance;
    }
    const double noise = 2.0 * (square - offset) / sqrt(w->n);
    const bool moves = offset > fmax(1.0, SIGNIFICANT * noise);
    for (int i = 0; i < w->n; i++)
        origin[i] *= moves ? offset / square : 0.0;
    return moves ? offset : 0.0;
}

/* What rank 0 has found. Eigenvectors can differ wholly between CPU types, so it decides for all.
 */
typedef struct finding {
    double spread;
    double log_det;
    bool dense;
    bool changes;
    bool slight;
} finding;

static sw_status find(sw_context *context, sw_pool *pool, work *w, double *origin, finding *out)
{
    const bool scaled = scale_axes(w);
    if (w->moments->full && w->n > 1)
        SW_TRY(scale_directions(context, pool, w));
    const double offset = find_origin(w, origin);
    const bool reshaped = scaled || w->dense;
    *out = (finding){sqrt(w->typical), w->log_det, w->dense, reshaped || offset > 0.0,
                     !reshaped && offset < SLIGHT * w->n};
    return SW_OK;
}

sw_status sw_rounding_find(sw_context *context, sw_pool *pool, const sw_moments *moments,
                           sw_reshaping *out)
{
    const int n = moments->dimension;
    const sw_row_matrix diagonal = sw_affine_map_diagonal(pool, n, NULL).linear;
    work w = {.moments = moments,
              .n = n,
              .scale = diagonal.value,
              .linear = SW_NEW(pool, double, (moments->full ? n * n : 0)),
              .variance = {SW_NEW(pool, double, n), SW_NEW(pool, double, n)},
              .sorted = SW_NEW(pool, double, n)};
    double *const origin = SW_NEW(pool, double, n);
    finding found = {0};
    sw_status status = sw_pool_status(context, pool);
    if (status == SW_OK && sw_comm_rank(context->world) == 0)
        status = find(context, pool, &w, origin, &found);
    SW_TRY(sw_world_agree(context, status));
    sw_comm_broadcast(context->world, 0, &found, sizeof found);

    const sw_row_matrix linear =
        found.dense ? (sw_row_matrix){.rows = (size_t)n, .columns = n, .value = w.linear}
                    : diagonal;
    sw_comm_broadcast(context->world, 0, origin, (size_t)n * sizeof *origin);
    sw_comm_broadcast(context->world, 0, linear.value,
                      sw_row_matrix_stored(&linear) * sizeof *linear.value);
    *out =
        (sw_reshaping){found.spread, found.changes, found.slight, {origin, linear, found.log_det}};
    return SW_OK;
}
