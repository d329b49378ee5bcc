/* Moving an ensemble's chains: into a ball, to a point, or to other coordinates; and seeing a
 * second body in their coordinates. */
#include "ensemble/inside.h"
#include "ensemble/stored_map.h"
#include "prepare/oracles.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* A point outside goes to the depth at which most of a ball's volume lies. */
void sw_ensemble_bound(sw_ensemble *ensemble, double radius)
{
    const int n = ensemble->shape.dimension;
    const sw_algebra *const algebra = sw_oracle_algebra(ensemble->setting.oracle);
    const double depth = radius * n / (n + 1.0);
    sw_ensemble_abort_steps(ensemble);
    ensemble->setting.radius = radius;
    SW_EACH_BATCH (batch, ensemble) {
        double change[SW_LANES];
        const sw_dots of = algebra->dots(n, batch->y, batch->y);
        SW_EACH_LANE (lane)
            change[lane] = of.aa[lane] < radius * radius ? 0.0 : depth / sqrt(of.aa[lane]) - 1.0;
        algebra->add(n, change, batch->y, batch->y);
    }
}

bool sw_ensemble_place(sw_ensemble *ensemble, const double *y)
{
    sw_ensemble_abort_steps(ensemble);
    SW_EACH_BATCH (batch, ensemble) {
        for (int lane = 0; lane < batch->count; lane++)
            for (int i = 0; i < ensemble->shape.dimension; i++)
                batch->y[sw_at(i, lane)] = y[i];
        sw_oracle_place(ensemble->setting.oracle, batch->y);
        if (!sw_oracle_factor(ensemble->setting.oracle, sw_first_lanes(1), 0, NULL))
            return false;
    }
    return true;
}

sw_status sw_ensemble_restart(sw_ensemble *ensemble, const sw_affine_map *to_pencil)
{
    sw_ensemble_abort_steps(ensemble);
    SW_EACH_BATCH (batch, ensemble)
        memset(batch->y, 0, sw_at(ensemble->shape.dimension, 0) * sizeof *batch->y);
    return sw_world_agree(ensemble->run->context, sw_ensemble_copy_map(ensemble, to_pencil));
}

/* y' = inv(map) (y - origin). LAPACK reads the map, which is by rows, as its transpose. */
static sw_status pull_back(sw_ensemble *ensemble, sw_pool *scratch, const sw_affine_map *change)
{
    sw_context *const context = ensemble->run->context;
    const int n = ensemble->setting.dimension;
    double *const linear = SW_NEW(scratch, double, ((size_t)n * (size_t)n));
    double *const point = SW_NEW(scratch, double, n);
    lapack_int *const pivots = SW_NEW(scratch, lapack_int, n);
    SW_TRY(sw_pool_status(context, scratch));
    sw_row_matrix_to_dense(&change->linear, linear);
    if (LAPACKE_dgetrf(LAPACK_COL_MAJOR, n, n, linear, n, pivots) != 0)
        return SW_FAIL(context, SW_ERR_NUMERIC, "rounding gave a singular map");
    for (int b = 0; b < ensemble->shape.batches; b++) {
        double *const y = ensemble->batches[b].y;
        for (int lane = 0; lane < ensemble->batches[b].count; lane++) {
            for (int i = 0; i < n; i++)
                point[i] = y[sw_at(i, lane)] - change->origin[i];
            (void)LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', n, 1, linear, n, pivots, point, n);
            for (int i = 0; i < n; i++)
                y[sw_at(i, lane)] = point[i];
        }
    }
    return SW_OK;
}

sw_status sw_ensemble_change_coordinates(sw_ensemble *ensemble, const sw_affine_map *change)
{
    sw_context *const context = ensemble->run->context;
    sw_ensemble_abort_steps(ensemble);
    sw_pool scratch = {0};
    sw_pool pool = {0};
    sw_affine_map to_pencil;
    sw_status status = pull_back(ensemble, &scratch, change);
    sw_pool_release(&scratch);
    if (status == SW_OK)
        status = sw_affine_map_compose(context, &pool, &ensemble->to_pencil, change, &to_pencil);
    if (status == SW_OK)
        sw_ensemble_adopt_map(ensemble, &to_pencil, &pool);
    sw_pool_release(&pool);
    return sw_world_agree(context, status);
}

/* Takes each y to z less the origin, and from there back through the new axes. */
static sw_status cross_over(sw_ensemble *ensemble, sw_pool *scratch, const sw_row_matrix *linear)
{
    const int n = ensemble->setting.dimension;
    const sw_affine_map axes = {.origin = SW_NEW(scratch, double, n), .linear = *linear};
    double *const offsets = SW_NEW(scratch, double, sw_at(n, 0));
    SW_TRY(sw_pool_status(ensemble->run->context, scratch));
    SW_EACH_BATCH (batch, ensemble) {
        sw_row_matrix_apply(&ensemble->to_pencil.linear, SW_LANES, SW_LANES, batch->y, offsets);
        memcpy(batch->y, offsets, sw_at(n, 0) * sizeof *offsets);
    }
    return pull_back(ensemble, scratch, &axes);
}

sw_status sw_ensemble_replace_axes(sw_ensemble *ensemble, const sw_row_matrix *linear,
                                   double log_det)
{
    sw_ensemble_abort_steps(ensemble);
    sw_pool scratch = {0};
    sw_status status = cross_over(ensemble, &scratch, linear);
    sw_pool_release(&scratch);
    if (status == SW_OK)
        status = sw_ensemble_copy_map(
            ensemble, &(sw_affine_map){ensemble->to_pencil.origin, *linear, log_det});
    return sw_world_agree(ensemble->run->context, status);
}

sw_status sw_ensemble_map_into(const sw_ensemble *ensemble, const sw_body *other,
                               sw_affine_map *out)
{
    sw_run *const run = ensemble->run;
    sw_pool scratch = {0};
    sw_affine_map change;
    sw_status status = sw_affine_map_relate(run->context, &scratch, &other->to_user,
                                            &ensemble->body->to_user, &change);
    if (status == SW_OK)
        status =
            sw_affine_map_compose(run->context, &run->pool, &change, &ensemble->to_pencil, out);
    sw_pool_release(&scratch);
    return sw_world_agree(run->context, status);
}

sw_status sw_ensemble_oracle_of(const sw_ensemble *ensemble, const sw_body *other, sw_oracle **out)
{
    sw_run *const run = ensemble->run;
    sw_oracle_plan plan = {.kernel = run->options.kernel,
                           .simd = run->options.simd,
                           .single = ensemble->setting.single,
                           .degree = 1};
    sw_status status = sw_body_plan_oracle(run->context, other, &plan, NULL);
    plan.width = ensemble->shape.width;
    if (status == SW_OK)
        status = sw_body_create_oracle(run->context, &run->pool, other, &plan, out);
    return sw_world_agree(run->context, status);
}

sw_status sw_ensemble_enclose(sw_ensemble *ensemble, const sw_body *outer)
{
    sw_walk_setting *const setting = &ensemble->setting;
    setting->second = setting->oracle;
    setting->second_reference = setting->reference;
    SW_TRY(sw_ensemble_map_into(ensemble, outer, &ensemble->to_outer));
    SW_TRY(sw_ensemble_oracle_of(ensemble, outer, &setting->oracle));
    SW_TRY(sw_world_agree(setting->context,
                          sw_ensemble_create_reference(ensemble->run, outer, &setting->reference)));
    sw_oracle_set_map(setting->oracle, &ensemble->to_outer);
    sw_oracle_set_map(setting->reference, &ensemble->to_outer);
    return SW_OK;
}
