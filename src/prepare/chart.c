/* With x = x0 + L z and an orthonormal Q = L T, the coordinates are z = T Q' (x - x0), and a
 * gradient g in z is Q T' g in x. */
#include "prepare/chart.h"

#include <cblas.h>
#include <math.h>

sw_status sw_chart_create(sw_context *context, sw_pool *pool, const sw_body *body, sw_chart *out)
{
    const int n = body->info.dimension;
    const int d = body->info.affine_dimension;
    *out = (sw_chart){.origin = body->to_user.origin,
                      .hull = {n, d, .vectors = SW_NEW(pool, double, ((size_t)n * (size_t)d))},
                      .width = SW_NEW(pool, double, n)};
    SW_TRY(sw_pool_status(context, pool));
    sw_row_matrix_to_dense(&body->to_user.linear, out->hull.vectors);
    for (int i = 0; i < n; i++)
        out->width[i] = cblas_dnrm2(d, out->hull.vectors + (size_t)i * (size_t)d, 1);
    return sw_basis_orthonormalise(context, pool, &out->hull);
}

bool sw_chart_locate(const sw_chart *chart, const double *x, bool is_direction, double tolerance,
                     double *z, int stride, double *rest, double *work)
{
    const int n = chart->hull.rows;
    const int d = chart->hull.columns;
    for (int i = 0; i < n; i++)
        rest[i] = is_direction ? x[i] : x[i] - chart->origin[i];
    if (d > 0) {
        cblas_dgemv(CblasRowMajor, CblasTrans, n, d, 1.0, chart->hull.orthonormal, d, rest, 1, 0.0,
                    work, 1);
        cblas_dgemv(CblasRowMajor, CblasNoTrans, d, d, 1.0, chart->hull.change, d, work, 1, 0.0, z,
                    stride);
        cblas_dgemv(CblasRowMajor, CblasNoTrans, n, d, -1.0, chart->hull.orthonormal, d, work, 1,
                    1.0, rest, 1);
    }
    const double reach = cblas_dnrm2(d, z, stride) + (is_direction ? 0.0 : 1.0);
    for (int i = 0; d < n && i < n; i++)
        if (!(fabs(rest[i]) <= tolerance * (fabs(x[i]) + reach * chart->width[i])))
            return false;
    return true;
}

void sw_chart_gradient(const sw_chart *chart, const double *in_z, int stride, double *in_x,
                       double *work)
{
    const int d = chart->hull.columns;
    cblas_dgemv(CblasRowMajor, CblasTrans, d, d, 1.0, chart->hull.change, d, in_z, stride, 0.0,
                work, 1);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, chart->hull.rows, d, 1.0, chart->hull.orthonormal, d,
                work, 1, 0.0, in_x, 1);
}
