#include "support/exact_bodies.h"

#include "core/pool.h"
#include "core/random.h"
#include "support/chains.h"
#include "support/dense_lmi.h"

#include <cblas.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

exact_body exact_family(sw_context *context, sw_family family, int size)
{
    exact_body body;
    assert_ok(context,
              sw_lmi_generate(context, family, size, size, 1, &body.log_volume, &body.lmi));
    return body;
}

/* [I X; X' I] >= 0. The volume is a Selberg integral over the singular values. */
exact_body exact_contractions(sw_context *context, int p, int q)
{
    const int m = p + q;
    sw_pool pool = {0};
    sw_entry *const entries = SW_NEW(&pool, sw_entry, p * q + m);
    assert_ok(context, sw_pool_status(context, &pool));
    size_t count = 0;
    for (int i = 0; i < m; i++)
        entries[count++] = (sw_entry){.row = i, .column = i, .real = 1.0};
    for (int k = 0; k < p * q; k++)
        entries[count++] =
            (sw_entry){.matrix = k + 1, .row = k / q, .column = p + k % q, .real = 1.0};
    exact_body body = {.log_volume = 0.5 * p * q * log(M_PI)};
    for (int j = 0; j < p; j++)
        body.log_volume += gsl_sf_lngamma(1.0 + 0.5 * j) - gsl_sf_lngamma(1.0 + 0.5 * (q + j));
    const sw_block_kind kind = SW_BLOCK_REAL;
    assert_ok(context,
              sw_lmi_from_entries(context, p * q, 1, &kind, &m, count, entries, &body.lmi));
    sw_pool_release(&pool);
    return body;
}

/* Beck and Pixton (2003) give the Euclidean volume as a fraction, of which these are the leading
 * digits. The free entries stretch it by 10^9. */
exact_body exact_birkhoff_10(sw_context *context)
{
    enum { SIDE = 10, FREE = SIDE - 1, N = FREE * FREE, CORNER = SIDE * SIDE - 1 };
    sw_entry entries[4 * N + 2 * FREE + 1];
    size_t count = 0;
    for (int k = 0; k < N; k++) {
        const int rows[] = {k / FREE * SIDE + k % FREE, k / FREE * SIDE + FREE,
                            FREE * SIDE + k % FREE, CORNER};
        for (int i = 0; i < 4; i++)
            entries[count++] = (sw_entry){k + 1, 0, rows[i], rows[i], i % 3 ? -1.0 : 1.0, 0.0};
    }
    for (int i = 0; i < FREE; i++) {
        entries[count++] = (sw_entry){0, 0, i * SIDE + FREE, i * SIDE + FREE, 1.0, 0.0};
        entries[count++] = (sw_entry){0, 0, FREE * SIDE + i, FREE * SIDE + i, 1.0, 0.0};
    }
    entries[count++] = (sw_entry){0, 0, CORNER, CORNER, 1.0 - FREE, 0.0};
    exact_body body = {.log_volume = log(7.2729128401678642e62 / 8.2816086010676686e107 / 1e9)};
    assert_ok(context, sw_lmi_from_entries(context, N, 1, &(sw_block_kind){SW_BLOCK_DIAGONAL},
                                           &(int){SIDE * SIDE}, count, entries, &body.lmi));
    return body;
}

/* In a uniform correlation matrix the links are independent, with the density (1 - r^2)^(m/2 - 1)
 * over a beta function (Lewandowski, Kurowicka and Joe). */
exact_body exact_linked(sw_context *context, int order, double link)
{
    const double half = 0.5 * order;
    exact_body body = exact_family(context, SW_FAMILY_ELLIPTOPE, order);
    sw_lmi_destroy(body.lmi);
    body.log_volume += (order - 1) * ((half - 1.0) * log1p(-link * link) - lgamma(0.5) -
                                      lgamma(half) + lgamma(half + 0.5));
    sw_pool pool = {0};
    sw_entry *const entries = SW_NEW(&pool, sw_entry, (order * order));
    assert_ok(context, sw_pool_status(context, &pool));
    size_t count = 0;
    int n = 0;
    for (int i = 0; i < order; i++)
        for (int j = 0; j <= i; j++)
            entries[count++] = j < i - 1 ? (sw_entry){++n, 0, j, i, 1.0, 0.0}
                                         : (sw_entry){0, 0, j, i, j == i ? 1.0 : link, 0.0};
    assert_ok(context, sw_lmi_from_entries(context, n, 1, &(sw_block_kind){SW_BLOCK_REAL}, &order,
                                           count, entries, &body.lmi));
    sw_pool_release(&pool);
    return body;
}

exact_body exact_ball_by_simplex(sw_context *context, int ball, int simplex)
{
    sw_pool pool = {0};
    sw_entry *const entries = SW_NEW(&pool, sw_entry, 2 * (ball + simplex + 1));
    assert_ok(context, sw_pool_status(context, &pool));
    size_t count = 0;
    entries[count++] = (sw_entry){0, 0, 0, 0, 1.0, 0.0};
    entries[count++] = (sw_entry){0, 1, 0, 0, 1.0, 0.0};
    for (int i = 1; i <= ball; i++) {
        entries[count++] = (sw_entry){0, 0, i, i, 1.0, 0.0};
        entries[count++] = (sw_entry){i, 0, i, 0, 1.0, 0.0};
    }
    for (int i = 1; i <= simplex; i++) {
        entries[count++] = (sw_entry){ball + i, 1, i, i, 1.0, 0.0};
        entries[count++] = (sw_entry){ball + i, 1, 0, 0, -1.0, 0.0};
    }
    exact_body body = {.log_volume = 0.5 * ball * log(M_PI) - gsl_sf_lngamma(0.5 * ball + 1.0) -
                                     gsl_sf_lngamma(simplex + 1.0)};
    const sw_block_kind kinds[] = {SW_BLOCK_REAL, SW_BLOCK_DIAGONAL};
    const int sizes[] = {ball + 1, simplex + 1};
    assert_ok(context, sw_lmi_from_entries(context, ball + simplex, 2, kinds, sizes, count, entries,
                                           &body.lmi));
    sw_pool_release(&pool);
    return body;
}

/* Mixes the variables' matrices by plane rotations, twice over every pair. */
static void rotate(sw_random *random, int n, int cells, double *matrices)
{
    for (int k = 0; k < n * n; k++) {
        const double angle = 2.0 * M_PI * sw_random_uniform(random);
        if (k / n != k % n)
            cblas_drot(cells, matrices + (size_t)(k / n) * (size_t)cells, 1,
                       matrices + (size_t)(k % n) * (size_t)cells, 1, cos(angle), sin(angle));
    }
}

exact_body exact_skewed(sw_context *context, exact_body original)
{
    const int n = sw_lmi_dimension(original.lmi);
    const int m = sw_lmi_matrix_size(original.lmi);
    const int cells = m * m;
    sw_pool pool = {0};
    double *const a = SW_NEW(&pool, double, (n + 1) * cells);
    assert_ok(context, sw_pool_status(context, &pool));
    for (int k = 0; k < (n + 1) * cells; k++)
        a[k] = lmi_value(original.lmi, k / cells, 0, k % cells / m, k % m);
    sw_lmi_destroy(original.lmi);

    exact_body body = {.log_volume = original.log_volume};
    sw_random random = sw_random_start(7, 0, 0);
    rotate(&random, n, cells, a + cells);
    for (int i = 0; i < n; i++) {
        const double stretch = pow(1000.0, i / fmax(n - 1.0, 1.0));
        cblas_dscal(cells, 1.0 / stretch, a + (size_t)(i + 1) * (size_t)cells, 1);
        body.log_volume += log(stretch);
    }
    rotate(&random, n, cells, a + cells);
    for (int i = 1; i <= n; i++)
        cblas_daxpy(cells, 1000.0 * sw_random_uniform(&random), a + (size_t)i * (size_t)cells, 1, a,
                    1);
    assert_ok(context, sw_lmi_from_arrays(context, n, m, a, NULL, &body.lmi));
    sw_pool_release(&pool);
    return body;
}

/* Until the end, `bias_se` and `spread` hold mean squares. */
void coverage_add(coverage *found, const sw_run_report *run, double error, double se, double low,
                  double high)
{
    const double runs = found->runs;
    found->held += low <= 0.0 && 0.0 <= high;
    found->bias += error / runs;
    found->bias_se += error * error / runs;
    found->spread += pow(error / se, 2) / runs;
    found->mean_se += se / runs;
    found->segments += (double)run->segments / runs;
    found->fallbacks += (double)run->oracle_fallbacks / runs;
}

void coverage_finish(coverage *found)
{
    const double variance = fmax(found->bias_se - found->bias * found->bias, 0.0);
    found->spread = sqrt(found->spread);
    found->bias_se = found->runs > 1 ? sqrt(variance / (found->runs - 1)) : found->mean_se;
}

coverage exact_coverage(sw_context *context, exact_body body, const sw_run_options *run,
                        const sw_volume_options *options, int runs)
{
    sw_body *const prepared = prepare_body(context, body.lmi);
    coverage found = {.runs = runs};
    sw_run_options each = *run;
    for (int k = 0; k < runs; k++, each.seed++) {
        sw_volume_result *result;
        assert_ok(context, sw_volume(context, prepared, &each, options, &result));
        coverage_add(&found, result->run, result->log_volume - body.log_volume,
                     result->log_volume_se, result->log_volume_low - body.log_volume,
                     result->log_volume_high - body.log_volume);
        found.by_pressure += result->estimator == SW_ESTIMATOR_PRESSURE;
        sw_volume_result_destroy(result);
    }
    coverage_finish(&found);
    sw_body_destroy(prepared);
    return found;
}
