/* With U the energy and B = -log det F the barrier, the minimum of U + B lies about as far from
 * each wall as the density's points do, and the Hessian there has the density's shape. It exists
 * where a convex U gives a proper density. We follow the minima of w U + B while the weight w rises
 * to 1. Nothing needs the result to be accurate: the warm-up refines it. */
#include "sampler/mode.h"

#include "sampler/newton.h"

#include <cblas.h>
#include <math.h>

enum { FIRST_STEPS = 300, LATER_STEPS = 40 };

sw_status sw_fail_improper(sw_context *context)
{
    return SW_FAIL(context, SW_ERR_UNBOUNDED,
                   "the body is unbounded, and the density has an infinite integral, because it "
                   "does not fall off along every ray of the body");
}

/* A linear energy has a minimum for every weight or for none, and a Newton step shorter than 1
 * proves it. Rounding can give one that is level along a ray a minimum too, but a remote one. */
static bool linear_is_proper(const sw_newton *find, const sw_body *body, bool settled)
{
    return body->lines == 0 && settled &&
           sw_newton_extent(find) * find->weight * find->first_slope < 1e13;
}

static sw_status follow_path(sw_newton *find, const sw_body *body)
{
    sw_context *const context = find->setting.context;
    const sw_density_kind kind = find->setting.density->kind;
    const bool unbounded = body->info.status == SW_BODY_UNBOUNDED;
    bool centred;
    find->patience = 3.0 * sqrt(body->info.matrix_size); /* Three times the barrier's longest. */
    SW_TRY(sw_newton_centre(find, FIRST_STEPS, &centred));
    if (unbounded && kind == SW_DENSITY_BOLTZMANN && !linear_is_proper(find, body, centred))
        return sw_fail_improper(context);

    find->patience = HUGE_VAL;
    while (find->weight > 0.0 && find->weight < 1.0 && sw_newton_extent(find) < 1e100) {
        bool settled;
        find->weight = fmin(SW_WEIGHT_RISE * find->weight, 1.0);
        SW_TRY(sw_newton_centre(find, LATER_STEPS, &settled));
    }
    /* At a kink Newton's method need not settle, but it does not run off. */
    if (unbounded && kind == SW_DENSITY_POTENTIAL && !centred && !(sw_newton_extent(find) < 1e9))
        return sw_fail_improper(context);
    if (find->weight != 1.0 || !(sw_newton_extent(find) < 1e100))
        return SW_FAIL(context, SW_ERR_NUMERIC,
                       "the density's mode was not found: its energy or its scale overflows");
    return SW_OK;
}

/* Without rounding, only the rounding map's origin and its size as a whole may change. */
static sw_status hand_over(sw_run *run, const sw_newton *find, sw_affine_map *out)
{
    const sw_body *const body = run->body;
    const int d = find->setting.dimension;
    double *const linear = find->to_pencil.linear.value;
    if (!body->rounding) {
        sw_row_matrix_to_dense(&body->to_pencil.linear, linear);
        cblas_dscal(d * d, exp((find->to_pencil.log_det - body->to_pencil.log_det) / d), linear, 1);
    }
    *out = (sw_affine_map){
        .origin = sw_pool_copy(&run->pool, find->to_pencil.origin, (size_t)d, sizeof *linear),
        .linear = sw_row_matrix_from_dense(&run->pool, (size_t)d, d, linear),
        .log_det = find->to_pencil.log_det};
    return sw_pool_status(run->context, &run->pool);
}

sw_status sw_mode_map(sw_run *run, const sw_density *density, sw_affine_map *out)
{
    sw_pool scratch = {0};
    sw_newton find;
    sw_status status = sw_newton_init(run, density, &scratch, &find);
    status = sw_group_agree(run->context, status);
    if (status == SW_OK)
        status = follow_path(&find, run->body);
    if (status == SW_OK)
        status = hand_over(run, &find, out);
    sw_pool_release(&scratch);
    return status;
}
