#include "prepare/verdict.h"

#include "prepare/centre.h"
#include "prepare/evidence.h"
#include "prepare/interior.h"
#include "prepare/lines.h"
#include "prepare/search.h"

#include <math.h>
#include <string.h>

/* An origin with no worse a conditioning shows that the body has an interior and holds no line. */
static const double COMFORTABLE = 1e8;

/* A flat body's loss is a mean over its entries, but the worst one can bend a ray into a wall. */
static const double FLAT_CAUTION = 100.0;

static sw_status create_path(sw_context *context, sw_verdict *verdict)
{
    sw_pool_release(&verdict->path_pool);
    return sw_path_create(context, &verdict->path_pool, &verdict->reduced.pencil, 0,
                          &verdict->path);
}

/* Most bodies are bounded and hold the origin, and then Newton's method is all it takes. */
static sw_status try_origin(sw_context *context, sw_verdict *verdict)
{
    sw_path *const path = &verdict->path;
    SW_TRY(create_path(context, verdict));
    verdict->bounded =
        sw_path_start(path, verdict->point) &&
        sw_barrier_conditioning(&path->barrier) < COMFORTABLE &&
        sw_centre_directly(path, sw_reduced_resolution(&verdict->reduced)) == SW_EXTENT_BOUNDED;
    return SW_OK;
}

/* An unbounded body has no centre, but the point that the search finds is central in the cone over
 * it, and so lies at the scale of its features. */
static sw_status find_centre(sw_context *context, sw_verdict *verdict)
{
    sw_reduced *const body = &verdict->reduced;
    SW_TRY(create_path(context, verdict));
    const bool flat = body->pencil.variables + body->lines.columns < (int)body->lines.rows;
    const double resolution = sw_reduced_resolution(body) / (flat ? FLAT_CAUTION : 1.0);
    return sw_centre_find(context, &verdict->path, verdict->point, resolution, &verdict->bounded,
                          verdict->ray);
}

/* Marks the linear rows whose slack at a point is lost in cancellation. */
static void mark_cancelled(const sw_pencil *pencil, const double *point, bool *suspects)
{
    for (int b = 0; b < pencil->block_count; suspects += pencil->blocks[b++].order) {
        const sw_block *const block = &pencil->blocks[b];
        for (size_t e = 0; block->kind == SW_BLOCK_DIAGONAL && e < block->entries; e++)
            suspects[e] |= sw_entry_magnitude(block, e, point, 1.0) >
                           SW_SUSPECT_CANCELLATION * sw_block_entry_at(block, e, point);
    }
}

/* Returns the checker's status. */
static sw_status check_extent(sw_context *context, sw_verdict *verdict, bool *suspects)
{
    sw_reduced *const body = &verdict->reduced;
    const bool lines = body->lines.columns > 0;
    bool proved = false;
    verdict->hull_holds = false;
    SW_TRY(sw_evidence_inside(context, body, verdict->path.barrier.point,
                              verdict->bounded && !lines ? &proved : NULL));
    verdict->hull_holds = true;
    if (lines || proved)
        return SW_OK;
    if (verdict->bounded)
        return SW_FAIL(context, SW_REFUTED, "no dual matrix shows that the body is bounded");
    return sw_evidence_ray(context, body, verdict->ray, suspects);
}

/* Finds the centre, unless `centred`, and checks it. Sets *again if the body has new parameters. */
static sw_status conclude(sw_context *context, sw_verdict *verdict, bool centred, bool *again)
{
    sw_reduced *const body = &verdict->reduced;
    bool *const suspects = SW_NEW(&verdict->pool, bool, sw_pencil_order(&body->pencil));
    SW_TRY(sw_group_status(context, &verdict->pool));
    const sw_status found = centred ? SW_OK : find_centre(context, verdict);
    const sw_status checked = found == SW_OK && sw_reduced_is_checked(body)
                                  ? check_extent(context, verdict, suspects)
                                  : SW_OK;
    if (found == SW_ERR_NUMERIC || checked == SW_REFUTED) {
        mark_cancelled(&body->pencil, verdict->path.barrier.point, suspects);
        SW_TRY(sw_reduced_rechart(context, body, suspects, again));
    }
    if (*again)
        return SW_OK;
    SW_TRY(found);
    return sw_reduced_heed(context, body, checked);
}

static sw_status examine(sw_context *context, const sw_pencil *lmi, bool careful,
                         sw_verdict *verdict)
{
    sw_reduced *const body = &verdict->reduced;
    SW_TRY(sw_reduced_create(context, lmi, careful, body));
    SW_TRY(try_origin(context, verdict));
    bool again = !verdict->bounded;
    if (verdict->bounded) {
        SW_TRY(conclude(context, verdict, true, &again));
    } else {
        sw_pool_release(&verdict->path_pool);
        SW_TRY(sw_lines_remove(context, body));
    }
    while (again) { /* Each further turn takes one of a few charts. */
        again = false;
        SW_TRY(sw_interior_find(context, body, verdict->point));
        SW_TRY(conclude(context, verdict, false, &again));
    }
    return SW_OK;
}

/* *out is set unless memory runs out at once. */
static sw_status attempt(sw_context *context, const sw_pencil *lmi, bool careful, sw_verdict **out)
{
    sw_pool pool = {0};
    sw_verdict *const verdict = SW_NEW(&pool, sw_verdict, 1);
    double *const vectors = SW_NEW(&pool, double, 2 * (size_t)lmi->variables);
    sw_status status = sw_group_status(context, &pool);
    if (status != SW_OK) {
        sw_pool_release(&pool);
        return status;
    }
    *verdict = (sw_verdict){.pool = pool, .point = vectors, .ray = vectors + lmi->variables};
    *out = verdict;
    status = examine(context, lmi, careful, verdict);
    verdict->empty = status == SW_ERR_EMPTY;
    return verdict->empty ? SW_OK : status;
}

sw_status sw_verdict_create(sw_context *context, const sw_pencil *lmi, sw_verdict **out)
{
    *out = NULL;
    sw_status status = attempt(context, lmi, false, out);
    const bool unsure = status == SW_ERR_NUMERIC || status == SW_ERR_FLAT ||
                        (status == SW_OK && *out && !sw_reduced_is_checked(&(*out)->reduced));
    if (unsure && *out && (*out)->reduced.worth_care) {
        char message[SW_MESSAGE_BYTES];
        memcpy(message, context->message, sizeof message);
        sw_verdict *second = NULL;
        const bool better = attempt(context, lmi, true, &second) == SW_OK;
        sw_verdict_destroy(better ? *out : second);
        *out = better ? second : *out;
        status = better ? SW_OK : SW_FAIL(context, status, "%s", message);
    }
    if (status != SW_OK) {
        sw_verdict_destroy(*out);
        *out = NULL;
    }
    return status;
}

void sw_verdict_destroy(sw_verdict *verdict)
{
    if (!verdict)
        return;
    sw_reduced_release(&verdict->reduced);
    sw_pool_release(&verdict->path_pool);
    sw_pool_release(&verdict->pool);
}
