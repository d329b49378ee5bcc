/* With x = origin + M z, the objective c . x is c . origin + (M'c) . z. Both terms may cancel, so
 * each is kept with the sum of the sizes of its parts, which bounds its roundoff. */
#include "task/optimize/cost.h"

#include "lmi/entries.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

/* The objective is level along a direction if the cosine between them is below this. Directions in
 * the affine hull and along lines were computed, and carry roundoff errors. */
static const double LEVEL_COSINE = 1e-12;

static sw_status choose_objective(sw_context *context, sw_pool *pool,
                                  const sw_optimize_options *options, sw_cost *cost)
{
    const int n = cost->body->info.dimension;
    sw_objective *const given = &cost->given;
    *given = cost->body->objective;
    if (options->objective)
        *given = (sw_objective){.coefficients = options->objective};
    given->maximize = options->maximize || (given->maximize && !options->minimize);
    cost->sense = given->maximize ? -1.0 : 1.0;
    if (!given->coefficients) {
        sw_warn(context, "there is no objective, so every point is optimal; see `objective`");
        given->coefficients = SW_NEW(pool, double, n);
        SW_TRY(sw_pool_status(context, pool));
    }
    for (int i = 0; i < n; i++)
        if (!isfinite(given->coefficients[i]))
            return SW_FAIL(context, SW_ERR_USAGE, "`objective`: coefficient %d is not finite",
                           i + 1);
    return SW_OK;
}

/* Fills in the offset, the slope and their sizes. reach[j] gets the length of axis j of z, and the
 * result is that of the objective, both with each x_i in units of its row of the map. */
static double change_variables(sw_cost *cost, double *reach)
{
    const sw_affine_map *const to_user = &cost->body->to_user;
    double length = 0.0;
    cost->offset = cost->sense * cost->given.constant;
    cost->offset_size = fabs(cost->offset);
    for (size_t i = 0; i < (size_t)cost->body->info.dimension; i++) {
        const double c = cost->sense * cost->given.coefficients[i];
        cost->offset += c * to_user->origin[i];
        cost->offset_size += fabs(c * to_user->origin[i]);
        const sw_terms row = sw_row_matrix_terms(&to_user->linear, i);
        const double unit = cblas_dnrm2(row.count, row.value, 1);
        length = hypot(length, c * unit);
        for (int k = 0; k < row.count && unit > 0.0; k++) {
            const int j = sw_terms_variable(row, k);
            cost->slope[j] += c * row.value[k];
            cost->slope_size[j] += fabs(c * row.value[k]);
            reach[j] = hypot(reach[j], row.value[k] / unit);
        }
    }
    return length;
}

sw_status sw_cost_create(sw_context *context, sw_pool *pool, const sw_body *body,
                         const sw_optimize_options *options, sw_cost *out)
{
    const int n = body->pencil.variables;
    *out = (sw_cost){.body = body,
                     .slope = SW_NEW(pool, double, n),
                     .slope_size = SW_NEW(pool, double, n),
                     .constant = true};
    double *const work = SW_NEW(pool, double, n);
    double *const reach = SW_NEW(pool, double, n);
    SW_TRY(sw_pool_status(context, pool));
    SW_TRY(choose_objective(context, pool, options, out));
    const double length = change_variables(out, reach);
    if (!isfinite(length) || !isfinite(out->offset_size))
        return SW_FAIL(context, SW_ERR_NUMERIC, "the objective overflows on this body");

    bool falls_along_lines = false;
    for (int j = 0; j < n; j++) {
        const bool varies = fabs(out->slope[j]) > LEVEL_COSINE * length * reach[j];
        const bool line = j >= n - body->lines;
        work[j] = line && varies ? -out->slope[j] / length : 0.0;
        falls_along_lines |= line && varies;
        out->constant &= !varies;
        if (line)
            out->slope[j] = out->slope_size[j] = 0.0;
    }
    return falls_along_lines ? sw_cost_unbounded(context, out, work, true) : SW_OK;
}

double sw_cost_value(const sw_cost *cost, const double *z)
{
    return cost->offset + cblas_ddot(cost->body->pencil.variables, cost->slope, 1, z, 1);
}

double sw_cost_roundoff(const sw_cost *cost, const double *z)
{
    double size = cost->offset_size;
    for (int j = 0; j < cost->body->pencil.variables; j++)
        size += cost->slope_size[j] * fabs(z[j]);
    return (cost->body->info.dimension + 2.0) * DBL_EPSILON * size;
}

sw_status sw_cost_unbounded(sw_context *context, const sw_cost *cost, const double *direction,
                            bool proved)
{
    const int n = cost->body->info.dimension;
    sw_pool pool = {0};
    double *const ray = SW_NEW(&pool, double, n);
    SW_TRY(sw_pool_status(context, &pool));
    sw_row_matrix_apply(&cost->body->to_user.linear, 1, 1, direction, ray);
    cblas_dscal(n, 1.0 / cblas_dnrm2(cost->body->visible, ray, 1), ray, 1);
    char text[SW_RAY_TEXT_BYTES];
    sw_ray_text(cost->body->visible, ray, text);
    sw_pool_release(&pool);
    return SW_FAIL(context, SW_ERR_UNBOUNDED,
                   "the objective is unbounded: it %s without limit in the direction (%s)%s",
                   cost->given.maximize ? "rises" : "falls", text,
                   proved ? "" : ", as far as double precision can tell");
}

sw_status sw_cost_archive_point(sw_context *context, const sw_cost *cost, sw_archive *archive,
                                double *z)
{
    const sw_body *const body = cost->body;
    const size_t n = (size_t)body->info.dimension;
    sw_pool pool = {0};
    double *const x = SW_NEW(&pool, double, 2 * n);
    sw_status status = sw_world_status(context, &pool);
    if (status == SW_OK) {
        sw_affine_map_apply(&body->to_user, 1, 1, z, x);
        sw_archive_shared(archive, "point in z", z, sizeof *z * (size_t)body->pencil.variables);
        sw_archive_shared(archive, "point in x", x, sizeof *x * n);
        sw_affine_map_apply(&body->to_user, 1, 1, z, x + n);
        if (memcmp(x, x + n, sizeof *x * n) != 0)
            status = sw_affine_map_invert(context, &body->to_user, x, z);
    }
    sw_pool_release(&pool);
    return sw_world_agree(context, status);
}
