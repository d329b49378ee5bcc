#include "matrix/basis.h"
#include "prepare/rounded_pencil.h"

#include <math.h>
#include <string.h>

typedef struct mapper {
    sw_context *context;
    sw_pool scratch;
    sw_basis hull, lines;
    double *origin; /* The centre, in x. */
    double width;   /* The geometric mean of the axes of Dikin's ellipsoid, in x. */
} mapper;

/* A chart may be too ill-conditioned for QR, but its determinant is known from elimination. */
static sw_status measure_chart(mapper *work, const sw_reduced *reduced, double *overlap)
{
    sw_hull *straight = NULL;
    sw_affine_map map;
    double log_det = 0.0;
    SW_TRY(sw_hull_copy(work->context, reduced->exact, true, &straight));
    sw_status status = sw_hull_straighten(work->context, straight, &log_det);
    if (status == SW_OK)
        status = sw_hull_map(work->context, &work->scratch, straight, &map);
    sw_hull_destroy(straight);
    SW_TRY(status);
    sw_basis plain = work->hull;
    plain.vectors = SW_NEW(&work->scratch, double, ((size_t)plain.rows * (size_t)plain.columns));
    SW_TRY(sw_group_status(work->context, &work->scratch));
    sw_row_matrix_to_dense(&map.linear, plain.vectors);
    sw_basis_slide(&work->lines, plain.columns, plain.vectors, overlap);
    SW_TRY(sw_basis_orthonormalise(work->context, &work->scratch, &plain));
    work->hull.log_det = plain.log_det + log_det;
    return SW_OK;
}

static sw_status find_bases(mapper *work, const sw_reduced *reduced, const double *centre)
{
    const int n = (int)reduced->hull.linear.rows;
    const int d = reduced->pencil.variables;
    const int k = reduced->lines.columns;
    work->hull =
        (sw_basis){n, d, .vectors = SW_NEW(&work->scratch, double, ((size_t)n * (size_t)d))};
    work->lines = (sw_basis){n, k, .vectors = reduced->lines.value};
    double *const overlap = SW_NEW(&work->scratch, double, ((size_t)k * (size_t)(d + 1)));
    SW_TRY(sw_basis_orthonormalise(work->context, &work->scratch, &work->lines));
    sw_row_matrix_to_dense(&reduced->hull.linear, work->hull.vectors);
    sw_affine_map_apply(&reduced->hull, 1, 1, centre, work->origin);
    sw_basis_slide(&work->lines, d, work->hull.vectors, overlap);
    sw_basis_slide(&work->lines, 1, work->origin, overlap);
    if (reduced->charts > 0)
        return measure_chart(work, reduced, overlap);
    return d == n ? SW_OK : sw_basis_orthonormalise(work->context, &work->scratch, &work->hull);
}

/* The map from y to w, less the lines: Dikin's, or without rounding a similarity of equal volume.
 */
static sw_status find_shape(mapper *work, const sw_barrier *centre, bool rounding,
                            sw_affine_map *shape)
{
    const size_t d = (size_t)work->hull.columns;
    *shape = sw_barrier_dikin_map(centre, &work->scratch);
    work->width = d > 0 ? exp((work->hull.log_det + shape->log_det) / (double)d) : 1.0;
    if (!rounding) {
        shape->linear = work->hull.change
                            ? sw_row_matrix_from_dense(&work->scratch, d, (int)d, work->hull.change)
                            : sw_affine_map_diagonal(&work->scratch, (int)d, NULL).linear;
    }
    SW_TRY(sw_group_status(work->context, &work->scratch));
    for (size_t i = 0; !rounding && i < sw_row_matrix_stored(&shape->linear); i++)
        shape->linear.value[i] *= work->width;
    return SW_OK;
}

/* Each variable of z reaches 1 on the unit ball of y. The lines get the body's mean width. */
static sw_status make_maps(mapper *work, const sw_rounding *plan, const sw_affine_map *shape,
                           sw_prepared *body)
{
    double *const scale = plan->scale;
    const size_t n = (size_t)work->hull.rows;
    const size_t d = (size_t)work->hull.columns;
    const size_t k = (size_t)work->lines.columns;
    const size_t all = d + k;
    double *const to_pencil = SW_NEW(&work->scratch, double, (all * all));
    double *const to_user = SW_NEW(&work->scratch, double, (n * all));
    SW_TRY(sw_group_status(work->context, &work->scratch));
    double log_scale = 0.0;
    for (size_t j = 0; j < d; j++) {
        const sw_terms terms = sw_row_matrix_terms(&shape->linear, j);
        scale[j] = sw_row_matrix_length(&shape->linear, j);
        log_scale += log(scale[j]);
        for (int at = 0; at < terms.count; at++)
            to_pencil[j * all + (size_t)sw_terms_variable(terms, at)] = terms.value[at] / scale[j];
    }
    for (size_t j = d; j < all; j++)
        to_pencil[j * all + j] = 1.0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < all; j++)
            to_user[i * all + j] = j < d ? work->hull.vectors[i * d + j] * scale[j]
                                         : work->lines.orthonormal[i * k + j - d] * work->width;

    body->lines = (int)k;
    body->to_pencil =
        (sw_affine_map){.origin = SW_NEW(plan->pool, double, all),
                        .linear = sw_row_matrix_from_dense(plan->pool, all, (int)all, to_pencil),
                        .log_det = shape->log_det - log_scale};
    body->to_user =
        (sw_affine_map){.origin = work->origin,
                        .linear = sw_row_matrix_from_dense(plan->pool, n, (int)all, to_user),
                        .log_det = work->hull.log_det + log_scale + (double)k * log(work->width)};
    return sw_group_status(work->context, plan->pool);
}

sw_status sw_rounding_maps(sw_context *context, const sw_rounding *plan, const sw_barrier *barrier,
                           sw_prepared *body)
{
    mapper work = {.context = context,
                   .origin = SW_NEW(plan->pool, double, plan->reduced->hull.linear.rows)};
    sw_affine_map shape;
    sw_status status = sw_group_status(context, plan->pool);
    if (status == SW_OK)
        status = find_bases(&work, plan->reduced, plan->centre);
    if (status == SW_OK)
        status = find_shape(&work, barrier, plan->wanted, &shape);
    if (status == SW_OK)
        status = make_maps(&work, plan, &shape, body);
    sw_pool_release(&work.scratch);
    return status;
}
