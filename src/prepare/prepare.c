#include "prepare/prepare.h"

#include "prepare/centre.h"
#include "prepare/interior.h"
#include "prepare/rounded_pencil.h"

#include <cblas.h>
#include <float.h>
#include <math.h>

/* An origin with no worse a conditioning shows that the body has an interior and holds no line. */
static const double COMFORTABLE = 1e8;

/* A flat body's loss is a mean over its entries, but the worst one can bend a ray into a wall. */
static const double FLAT_CAUTION = 100.0;

typedef struct preparation {
    sw_context *context;
    sw_reduced reduced;
    sw_pool path_pool;
    sw_path path;
    bool bounded; /* Across its lines. */
    sw_pool scratch;
    double *point, *ray; /* In w. */
} preparation;

static sw_status create_path(preparation *work)
{
    return sw_path_create(work->context, &work->path_pool, &work->reduced.pencil, 0, &work->path);
}

/* Most bodies are bounded and hold the origin, and then Newton's method is all it takes. */
static sw_status try_origin(preparation *work)
{
    SW_TRY(create_path(work));
    work->bounded =
        sw_path_start(&work->path, work->point) &&
        sw_barrier_conditioning(&work->path.barrier) < COMFORTABLE &&
        sw_centre_directly(&work->path, sw_reduced_resolution(&work->reduced)) == SW_EXTENT_BOUNDED;
    return SW_OK;
}

/* An unbounded body has no centre, but the point that the search finds is central in the cone over
 * it, and so lies at the scale of its features. */
static sw_status find_centre(preparation *work)
{
    SW_TRY(try_origin(work));
    if (work->bounded)
        return SW_OK;
    sw_pool_release(&work->path_pool);
    SW_TRY(sw_reduced_remove_lines(work->context, &work->reduced));
    const int variables = work->reduced.pencil.variables;
    SW_TRY(sw_interior_find(work->context, &work->reduced, work->point));
    SW_TRY(create_path(work));
    const bool flat = work->reduced.pencil.variables < variables;
    const double resolution = sw_reduced_resolution(&work->reduced) / (flat ? FLAT_CAUTION : 1.0);
    return sw_centre_find(work->context, &work->path, work->point, resolution, &work->bounded,
                          work->ray);
}

static sw_status export_ray(const preparation *work, sw_pool *pool, sw_prepared *body)
{
    const sw_row_matrix *const lines = &work->reduced.lines;
    const int n = (int)lines->rows;
    body->ray = SW_NEW(pool, double, n);
    SW_TRY(sw_group_status(work->context, pool));
    if (lines->columns > 0)
        cblas_dcopy(n, lines->value, lines->columns, body->ray, 1);
    else
        sw_row_matrix_apply(&work->reduced.hull.linear, 1, 1, work->ray, body->ray);
    const double length = cblas_dnrm2(n, body->ray, 1);
    for (int i = 0; i < n; i++)
        body->ray[i] /= length;
    return SW_OK;
}

/* The move to the centre is summed in extended precision, so a far centre costs that much less. */
static double centred_conditioning(const sw_slack *slack, const sw_barrier *barrier)
{
    sw_block block = *slack->block;
    sw_slack centred = *slack;
    block.constant = slack->values;
    centred.block = &block;
    const double extended = (double)LDBL_EPSILON / DBL_EPSILON;
    return sw_slack_conditioning(&centred, barrier->width, barrier->work) +
           extended * sw_slack_conditioning(slack, barrier->width, barrier->work);
}

/* The barrier's matrices go before the new pencil comes, to keep the peak of memory down. */
static sw_status round_body(preparation *work, sw_rounding *plan, sw_prepared *body)
{
    const sw_pencil *const pencil = &work->reduced.pencil;
    const sw_barrier *const barrier = &work->path.barrier;
    plan->centre =
        sw_pool_copy(&work->scratch, barrier->point, (size_t)pencil->variables, sizeof(double));
    plan->scale = SW_NEW(&work->scratch, double, pencil->variables);
    plan->whitened = SW_NEW(&work->scratch, bool, pencil->block_count);
    SW_TRY(sw_group_status(work->context, &work->scratch));
    double before = 1.0;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_slack *const slack = &barrier->slacks[b];
        plan->whitened[b] = sw_rounding_needs_whitening(slack, barrier->work);
        before = fmax(before, centred_conditioning(slack, barrier));
    }
    SW_TRY(sw_rounding_maps(work->context, plan, barrier, body));
    sw_pool_release(&work->path_pool);
    SW_TRY(sw_rounding_pencil(work->context, plan, body));
    body->distortion = work->reduced.loss * fmax(1.0, before / body->conditioning);
    return SW_OK;
}

static sw_status prepare(preparation *work, const sw_pencil *lmi, sw_rounding *plan,
                         sw_prepared *body)
{
    work->point = SW_NEW(&work->scratch, double, lmi->variables);
    work->ray = SW_NEW(&work->scratch, double, lmi->variables);
    SW_TRY(sw_group_status(work->context, &work->scratch));
    SW_TRY(sw_reduced_create(work->context, lmi, &work->reduced));
    SW_TRY(find_centre(work));
    SW_TRY(round_body(work, plan, body));
    if (body->lines > 0 || !work->bounded) {
        body->status = SW_BODY_UNBOUNDED;
        return export_ray(work, plan->pool, body);
    }
    body->status = body->pencil.variables < lmi->variables ? SW_BODY_FLAT : SW_BODY_BOUNDED;
    return SW_OK;
}

sw_status sw_prepare(sw_context *context, const sw_pencil *lmi, bool rounding, sw_pool *pool,
                     sw_pool *pencil_pool, sw_prepared *out)
{
    preparation work = {.context = context};
    sw_rounding plan = {
        .reduced = &work.reduced, .wanted = rounding, .pool = pool, .pencil_pool = pencil_pool};
    *out = (sw_prepared){.status = SW_BODY_EMPTY};
    const sw_status status = prepare(&work, lmi, &plan, out);
    sw_pool_release(&work.reduced.pool);
    sw_pool_release(&work.path_pool);
    sw_pool_release(&work.scratch);
    return status == SW_ERR_EMPTY ? SW_OK : status;
}
