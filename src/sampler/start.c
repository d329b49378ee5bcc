#include "sampler/start.h"

#include <cblas.h>
#include <math.h>

/* `nearest` is the point of the affine hull that stands for x. Users type about six digits. */
static sw_status check_hull(sw_context *context, const sw_body *body, const double *x,
                            const double *nearest)
{
    const int n = body->info.dimension;
    const double largest = fabs(x[cblas_idamax(n, x, 1)]);
    for (int i = 0; body->info.affine_dimension < n && i < n; i++)
        if (fabs(nearest[i] - x[i]) >
            1e-5 * (fabs(x[i]) + fabs(body->info.center[i])) + 1e-12 * largest)
            return SW_FAIL(context, SW_ERR_USAGE,
                           "the start breaks the body's equalities: the nearest point that keeps "
                           "them has x%d = %.9g, not %.9g",
                           i + 1, nearest[i], x[i]);
    return SW_OK;
}

static sw_status move_chains(sw_ensemble *ensemble, sw_pool *scratch, const double *x)
{
    sw_context *const context = ensemble->run->context;
    const sw_body *const body = ensemble->run->body;
    const int d = ensemble->setting.dimension;
    double *const nearest = SW_NEW(scratch, double, body->info.dimension);
    double *const z = SW_NEW(scratch, double, d);
    double *const y = SW_NEW(scratch, double, d);
    SW_TRY(sw_pool_status(context, scratch));
    SW_TRY(sw_affine_map_invert(context, &body->to_user, x, z));
    sw_affine_map_apply(&body->to_user, 1, 1, z, nearest);
    SW_TRY(check_hull(context, body, x, nearest));
    SW_TRY(sw_affine_map_invert(context, &ensemble->to_pencil, z, y));

    sw_ensemble_abort_steps(ensemble);
    for (int b = 0; b < ensemble->batch_count; b++) {
        const sw_batch *const batch = &ensemble->batches[b];
        for (int lane = 0; lane < batch->count; lane++)
            for (int i = 0; i < d; i++) /* A point on a wall must not pass through rounding. */
                batch->y[sw_at(i, lane)] = y[i] * (1.0 + 1e-13);
        sw_oracle_place(ensemble->setting.oracle, batch->y);
        if (!sw_oracle_factor(ensemble->setting.oracle, sw_first_lanes(1), 0, NULL))
            return SW_FAIL(context, SW_ERR_USAGE, "the start is not strictly inside the body");
    }
    return SW_OK;
}

sw_status sw_start_chains(sw_ensemble *ensemble, const double *x)
{
    sw_pool scratch = {0};
    const sw_status status = move_chains(ensemble, &scratch, x);
    sw_pool_release(&scratch);
    return status;
}
