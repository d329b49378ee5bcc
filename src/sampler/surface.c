/* M is the linear part of the map from y to x. With M = U S V', the stretch is inv(S) V', scaled to
 * a norm of 1. Jacobi's method finds the small singular values accurately, however different the
 * units of the axes are. */
#include "sampler/surface.h"

#include <cblas.h>
#include <lapacke.h>

static sw_status decompose(sw_context *context, sw_pool *scratch, const sw_row_matrix *linear,
                           double *stretch)
{
    const int rows = (int)linear->rows;
    const int d = linear->columns;
    double *const dense = SW_NEW(scratch, double, (linear->rows * (size_t)d));
    double *const values = SW_NEW(scratch, double, d);
    double *const right = SW_NEW(scratch, double, ((size_t)d * (size_t)d));
    SW_TRY(sw_pool_status(context, scratch));
    sw_row_matrix_to_dense(linear, dense);
    double scales[7];
    lapack_int ranks[3];
    if (LAPACKE_dgejsv(LAPACK_ROW_MAJOR, 'F', 'N', 'V', 'N', 'N', 'N', rows, d, dense, d, values,
                       NULL, d, right, d, scales, ranks) != 0 ||
        !(values[d - 1] > 0.0))
        return SW_FAIL(context, SW_ERR_NUMERIC, "the body's surface could not be measured");
    for (int i = 0; i < d; i++)
        cblas_daxpy(d, values[d - 1] / values[i], right + i, d, stretch + (size_t)i * (size_t)d, 1);
    return SW_OK;
}

sw_status sw_surface_create(sw_context *context, sw_pool *pool, const sw_affine_map *to_user,
                            const sw_affine_map *to_pencil, sw_surface *out)
{
    const int d = to_pencil->linear.columns;
    *out = (sw_surface){.stretch = {.rows = (size_t)d,
                                    .columns = d,
                                    .value = SW_NEW(pool, double, ((size_t)d * (size_t)d))},
                        .scratch = SW_NEW(pool, double, 2 * d)};
    SW_TRY(sw_pool_status(context, pool));
    sw_pool scratch = {0};
    sw_affine_map whole;
    sw_status status = sw_affine_map_compose(context, &scratch, to_user, to_pencil, &whole);
    if (status == SW_OK)
        status = decompose(context, &scratch, &whole.linear, out->stretch.value);
    sw_pool_release(&scratch);
    return status;
}

double sw_surface_chance(const sw_surface *surface, const double *normal, int lane)
{
    const int d = surface->stretch.columns;
    double *const u = surface->scratch + d;
    cblas_dcopy(d, normal + lane, SW_LANES, u, 1);
    sw_row_matrix_apply(&surface->stretch, 1, 1, u, surface->scratch);
    return cblas_dnrm2(d, surface->scratch, 1) / cblas_dnrm2(d, u, 1);
}
