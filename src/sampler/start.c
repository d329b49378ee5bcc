/* The start x is taken back through both affine maps, to z by least squares and then to y. It is
 * refused if the first step moves it off the user's point, or if it is not strictly inside. */
#include "sampler/start.h"

#include "lmi/entries.h"
#include "walk/density.h"

#include <cblas.h>
#include <math.h>

/* The start moves outward by this share, so that roundoff cannot pass a point on a wall. */
static const double WALL_MARGIN = 1e-13;

/* How far a coordinate may be from the affine hull. Users type about six digits, and one that
 * should be 0 carries the roundoff of the largest. */
static const double TYPING_ERROR = 1e-5;
static const double ROUNDOFF = 1e-12;

/* `nearest` is the point of the affine hull that stands for x. */
static sw_status check_hull(sw_context *context, const sw_body *body, const double *x,
                            const double *nearest)
{
    const int n = body->info.dimension;
    const double largest = fabs(x[cblas_idamax(n, x, 1)]);
    for (int i = 0; body->info.affine_dimension < n && i < n; i++)
        if (fabs(nearest[i] - x[i]) >
            TYPING_ERROR * (fabs(x[i]) + fabs(body->info.center[i])) + ROUNDOFF * largest)
            return SW_FAIL(context, SW_ERR_USAGE,
                           "`start` breaks the body's equalities: the nearest point that keeps "
                           "them has x%d = %.9g, not %.9g",
                           i + 1, nearest[i], x[i]);
    return SW_OK;
}

static sw_status check_likelihood(sw_context *context, const sw_density *density, const double *z)
{
    const sw_counted_rows *const rows = density ? density->likelihood : NULL;
    for (size_t i = 0; rows && i < rows->linear.rows; i++) {
        const sw_terms terms = sw_row_matrix_terms(&rows->linear, i);
        double slack = rows->constant[i];
        for (int k = 0; k < terms.count; k++)
            slack += terms.value[k] * z[sw_terms_variable(terms, k)];
        if (!(slack > 0.0))
            return SW_FAIL(context, SW_ERR_USAGE, "the likelihood is 0 at the start");
    }
    return SW_OK;
}

static sw_status move_chains(sw_ensemble *ensemble, sw_pool *scratch, const double *x)
{
    sw_context *const context = sw_ensemble_run(ensemble)->context;
    const sw_body *const body = sw_ensemble_run(ensemble)->body;
    const int d = sw_ensemble_get_shape(ensemble).dimension;
    double *const nearest = SW_NEW(scratch, double, body->info.dimension);
    double *const z = SW_NEW(scratch, double, d);
    double *const y = SW_NEW(scratch, double, d);
    SW_TRY(sw_pool_status(context, scratch));
    SW_TRY(sw_affine_map_invert(context, &body->to_user, x, z));
    sw_affine_map_apply(&body->to_user, 1, 1, z, nearest);
    SW_TRY(check_hull(context, body, x, nearest));
    SW_TRY(check_likelihood(context, sw_ensemble_setting(ensemble)->density, z));
    SW_TRY(sw_affine_map_invert(context, sw_ensemble_setting(ensemble)->to_pencil, z, y));

    cblas_dscal(d, 1.0 + WALL_MARGIN, y, 1);
    if (!sw_ensemble_place(ensemble, y))
        return SW_FAIL(context, SW_ERR_USAGE, "`start` is not strictly inside the body");
    return SW_OK;
}

sw_status sw_start_chains(sw_ensemble *ensemble, const double *x)
{
    sw_pool scratch = {0};
    const sw_status status = move_chains(ensemble, &scratch, x);
    sw_pool_release(&scratch);
    return status;
}
