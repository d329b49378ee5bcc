/* Each half of the chains keeps its count, its sum of y and its sum of y y'. Points wait in a
 * buffer, so that BLAS can add many products at once, and a batch's totals join exact sums when it
 * has finished. */
#include "ensemble/moments.h"

#include <cblas.h>
#include <string.h>

/* Enough points for BLAS to run near its peak. */
enum { WAITING = 64 };

/* A lone chain feeds the halves in turns of this many points, which keeps them nearly independent.
 */
enum { SINGLE_CHAIN_RUN = 32 };

static size_t product_at(const sw_moments *moments, int i, int j)
{
    const size_t row = (size_t)(i > j ? i : j);
    const size_t column = (size_t)(i > j ? j : i);
    return 1 + (size_t)moments->dimension + (moments->full ? row * (row + 1) / 2 + column : row);
}

void sw_moments_init(sw_moments *moments, sw_pool *pool, const sw_ensemble *ensemble, bool full)
{
    const int n = sw_ensemble_get_shape(ensemble).dimension;
    *moments = (sw_moments){.chains = sw_ensemble_get_shape(ensemble).chains,
                            .dimension = n,
                            .full = full,
                            .stride = 1};
    moments->length = product_at(moments, n - 1, n - 1) + 1;
    moments->totals = SW_NEW(pool, double, 2 * moments->length);
    moments->batch_totals = SW_NEW(pool, double, 2 * moments->length);
    moments->sums = SW_NEW(pool, sw_sum, 2 * moments->length);
    moments->waiting = SW_NEW(pool, double, (size_t)n * 2 * WAITING);
    moments->square = SW_NEW(pool, double, (full ? n * n : 0));
}

static void take_waiting(sw_moments *moments, int half)
{
    const int n = moments->dimension;
    const int count = moments->waiting_count[half];
    const double *const points = moments->waiting + (size_t)(half * WAITING) * (size_t)n;
    double *const totals = moments->batch_totals + (size_t)half * moments->length;
    moments->waiting_count[half] = 0;
    totals[0] += count;
    for (const double *y = points; y < points + (size_t)count * (size_t)n; y += n)
        for (int i = 0; i < n; i++) {
            totals[1 + i] += y[i];
            if (!moments->full)
                totals[1 + n + i] += y[i] * y[i];
        }
    if (!moments->full || count == 0)
        return;
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, n, count, 1.0, points, n, 0.0,
                moments->square, n);
    double *product = totals + product_at(moments, 0, 0);
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            *product++ += moments->square[i * n + j];
}

static sw_status see_points(void *data, const sw_batch *batch, sw_mask lanes)
{
    sw_moments *const moments = data;
    const int n = moments->dimension;
    SW_EACH_LANE_IN (lane, lanes) {
        const uint64_t step = batch->chains->steps[lane];
        if (step % moments->stride != 0)
            continue;
        const int half = moments->chains > 1 ? (batch->first + lane) % 2
                                             : (int)(step / moments->stride / SINGLE_CHAIN_RUN % 2);
        const int place = half * WAITING + moments->waiting_count[half]++;
        for (int i = 0; i < n; i++)
            moments->waiting[(size_t)place * (size_t)n + (size_t)i] = batch->y[sw_at(i, lane)];
        if (moments->waiting_count[half] == WAITING)
            take_waiting(moments, half);
    }
    return SW_OK;
}

static sw_status finish_batch(void *data, const sw_batch *batch)
{
    (void)batch;
    sw_moments *const moments = data;
    take_waiting(moments, 0);
    take_waiting(moments, 1);
    for (size_t i = 0; i < 2 * moments->length; i++) {
        sw_sum_add(&moments->sums[i], moments->batch_totals[i]);
        moments->batch_totals[i] = 0.0;
    }
    return SW_OK;
}

sw_status sw_moments_advance(sw_moments *moments, sw_ensemble *ensemble, int passes)
{
    const sw_advance_request request = {.passes = passes,
                                        .steps = UINT64_MAX,
                                        .data = moments,
                                        .point = see_points,
                                        .finish = finish_batch};
    memset(moments->sums, 0, 2 * moments->length * sizeof *moments->sums);
    SW_TRY(sw_ensemble_advance(ensemble, &request));
    sw_ensemble_sum(ensemble, moments->sums, 2 * moments->length);
    for (size_t i = 0; i < 2 * moments->length; i++)
        moments->totals[i] += sw_sum_value(&moments->sums[i]);
    return SW_OK;
}

double sw_moments_count(const sw_moments *moments, int half)
{
    return moments->totals[(size_t)half * moments->length];
}

double sw_moments_mean(const sw_moments *moments, int half, int i)
{
    return moments->totals[(size_t)half * moments->length + 1 + (size_t)i] /
           sw_moments_count(moments, half);
}

double sw_moments_covariance(const sw_moments *moments, int half, int i, int j)
{
    const double product =
        moments->totals[(size_t)half * moments->length + product_at(moments, i, j)];
    return product / sw_moments_count(moments, half) -
           sw_moments_mean(moments, half, i) * sw_moments_mean(moments, half, j);
}

double sw_moments_square_sum(const sw_moments *moments)
{
    double sum = 0.0;
    for (int i = 0; i < moments->dimension; i++) {
        const size_t at = product_at(moments, i, i);
        sum += moments->totals[at] + moments->totals[moments->length + at];
    }
    return sum;
}
