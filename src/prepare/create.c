/* Making a body: the leading group prepares it, and then every rank gets it. A projection is made
 * in two stages, from the ordinary body of its LMI in all the variables. */
#include <spectrawalk/groups.h>

#include "core/hash.h"
#include "lmi/lmi.h"
#include "prepare/hand_out.h"
#include "prepare/prepare.h"
#include "prepare/shadow.h"

#include <math.h>
#include <string.h>

static const sw_body_options DEFAULTS = {
    .size = sizeof DEFAULTS, .rounding = true, .prove_bounds = true};

void sw_body_options_init(sw_body_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

static void adopt(sw_context *context, sw_body *body, const sw_prepared *made)
{
    body->info.status = made->status;
    body->info.affine_dimension =
        made->status == SW_BODY_EMPTY ? -1 : made->to_pencil.linear.columns;
    body->info.center = made->to_user.origin;
    body->info.ray = made->ray;
    body->lines = made->lines;
    body->to_pencil = made->to_pencil;
    body->to_user = made->to_user;
    body->conditioning = made->conditioning;
    body->distortion = made->distortion;
    body->lift = made->lift;
    memcpy(body->doubt, made->doubt, sizeof body->doubt);
    body->provable = made->proof.checker != NULL;
    if (sw_comm_rank(sw_comm_peers(context)) == 0)
        body->proof = made->proof;
    body->info.certified = made->doubt[0] == '\0';
    body->info.residual = body->info.certified ? made->residual : (double)NAN;
}

/* The leading group's work may be interrupted, unless its ranks would have to agree on that. */
static void begin_work(sw_context *context)
{
    context->may_give_up = sw_comm_size(sw_comm_group(context)) == 1;
}

static sw_status end_work(sw_context *context, sw_status status)
{
    context->may_give_up = false;
    if (context->interrupted)
        status = SW_FAIL(context, SW_STOPPED, "stopped while preparing the body");
    return sw_world_agree(context, status);
}

static bool leads(const sw_context *context)
{
    return sw_comm_rank(sw_comm_peers(context)) == 0;
}

static sw_status find_determinants(sw_context *context, const sw_lmi *lmi, const sw_prepared *made,
                                   sw_body *body)
{
    sw_status status = SW_OK;
    if (leads(context) && !body->above && body->info.status != SW_BODY_EMPTY)
        status = sw_determinants_find(context, &lmi->pencil, &made->pencil, &body->to_user,
                                      &body->determinants);
    SW_TRY(sw_world_agree(context, status));
    sw_comm_broadcast(sw_comm_peers(context), 0, &body->determinants, sizeof body->determinants);
    return SW_OK;
}

/* For a projection, body->above is set, and `trust` is that of the steps to it. Otherwise both are
 * NULL. */
static sw_status fill(sw_context *context, const sw_lmi *lmi, const sw_body_options *options,
                      const sw_trust *trust, sw_pool *pencil_pool, sw_body *body)
{
    sw_prepared made = {0};
    sw_status status = SW_OK;
    begin_work(context);
    if (leads(context) && trust)
        status = sw_shadow_prepare(context, body->above, body->info.dimension, options->rounding,
                                   *trust, &body->pool, pencil_pool, &made);
    else if (leads(context))
        status = sw_prepare(context, &lmi->pencil, options, &body->pool, pencil_pool, &made);
    if (status == SW_OK && made.proof.checker)
        sw_lmi_hold(lmi, &body->pool);
    SW_TRY(end_work(context, status));
    SW_TRY(sw_prepared_hand_out(context, &body->pool, &made));
    adopt(context, body, &made);
    SW_TRY(find_determinants(context, lmi, &made, body));
    body->fingerprint =
        sw_hash(sw_lmi_fingerprint(context, lmi), &body->rounding, sizeof body->rounding);
    if (body->above)
        body->fingerprint = sw_hash(body->fingerprint, &lmi->hidden, sizeof lmi->hidden);
    return sw_shared_pencil_create(context, pencil_pool, &made.pencil, &body->pencil,
                                   &body->shared);
}

/* The objective of `lmi`, if it reads only the first `visible` variables, as that of a body. */
static void take_objective(const sw_lmi *lmi, int visible, sw_body *body)
{
    const double *const given = lmi->objective.coefficients;
    body->objective = (sw_objective){0};
    body->objective_is_hidden = false;
    for (int j = visible; given && j < lmi->pencil.variables; j++)
        body->objective_is_hidden = body->objective_is_hidden || given[j] != 0.0;
    if (!given || body->objective_is_hidden)
        return;
    double *const copy = SW_NEW(&body->pool, double, body->info.dimension);
    if (copy)
        memcpy(copy, given, (size_t)visible * sizeof *copy);
    body->objective = (sw_objective){copy, lmi->objective.constant, lmi->objective.maximize};
}

/* The body of `lmi` in all its variables; or given `above`, which it takes over, the projection.
 * Its objective is that of `original`. */
static sw_status create(sw_context *context, const sw_lmi *lmi, const sw_lmi *original,
                        const sw_body_options *options, sw_body *above, const sw_trust *trust,
                        sw_body **out)
{
    const int hidden = above ? lmi->hidden : 0;
    sw_body made = {.info = {.dimension = lmi->pencil.variables - hidden,
                             .matrix_size = sw_lmi_matrix_size(lmi),
                             .hidden = hidden},
                    .rounding = options->rounding,
                    .visible = sw_lmi_dimension(lmi),
                    .above = above};
    take_objective(original, made.visible, &made);
    sw_body *const body = SW_NEW(&made.pool, sw_body, 1);
    sw_pool pencil_pool = {0};
    sw_status status = sw_world_status(context, &made.pool);
    if (status == SW_OK)
        status = sw_lmi_table_key(context, &made.pool, original, &made.table);
    if (status == SW_OK)
        status = fill(context, lmi, options, trust, &pencil_pool, &made);
    sw_pool_release(&pencil_pool);
    if (status != SW_OK) {
        sw_body_destroy(above);
        sw_pool_release(&made.pool);
        return status;
    }
    *body = made;
    *out = body;
    return SW_OK;
}

static sw_status hand_over(sw_context *context, void *lmi, sw_lmi **out)
{
    (void)context;
    *out = lmi;
    return SW_OK;
}

/* Replaces an unbounded *above by a body whose hidden variables are bounded, if its own are not. */
static sw_status confine(sw_context *context, const sw_lmi *lmi, sw_trust *trust, sw_body **above)
{
    sw_lmi *confined = NULL;
    begin_work(context);
    const sw_status status =
        end_work(context, leads(context) ? sw_lmi_confine(context, lmi, trust, &confined) : SW_OK);
    bool changes = confined != NULL;
    sw_comm_broadcast(context->world, 0, &changes, sizeof changes);
    if (status != SW_OK || !changes) {
        sw_lmi_destroy(confined);
        return status;
    }
    sw_trust_add(trust, (*above)->doubt, (*above)->info.residual);
    sw_body_destroy(*above);
    *above = NULL;
    SW_TRY(sw_lmi_make(context, hand_over, confined, &confined));
    const sw_status created = create(context, confined, lmi, &DEFAULTS, NULL, NULL, above);
    sw_lmi_destroy(confined);
    return created;
}

static sw_status create_projection(sw_context *context, const sw_lmi *lmi,
                                   const sw_body_options *options, sw_body **out)
{
    if (lmi->hidden > SW_MAX_HIDDEN)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "%d hidden variables are beyond the limit of %d; a convex hull has one for "
                       "each point and ray",
                       lmi->hidden, SW_MAX_HIDDEN);
    if (sw_context_group_size(context) > 1 || context->grid)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "a projection cannot be spread over a group of ranks: its solver needs each "
                       "block whole");
    sw_trust trust = {0};
    sw_body *above = NULL;
    SW_TRY(create(context, lmi, lmi, &DEFAULTS, NULL, NULL, &above));
    const sw_status status =
        above->info.status == SW_BODY_UNBOUNDED ? confine(context, lmi, &trust, &above) : SW_OK;
    if (status == SW_OK)
        return create(context, lmi, lmi, options, above, &trust, out);
    sw_body_destroy(above);
    return status;
}

sw_status sw_body_create_named(sw_context *context, const sw_lmi *lmi,
                               const sw_body_options *options, const char *name, sw_body **out)
{
    *out = NULL;
    sw_body_options chosen;
    SW_TRY(sw_options_read(context, options, &DEFAULTS, &chosen));
    SW_TRY(lmi->hidden > 0 ? create_projection(context, lmi, &chosen, out)
                           : create(context, lmi, lmi, &chosen, NULL, NULL, out));
    if (!(*out)->info.certified)
        sw_warn(context,
                "the %s's status and dimension could not be certified, and may be wrong: %s", name,
                (*out)->doubt);
    return SW_OK;
}

sw_status sw_body_create(sw_context *context, const sw_lmi *lmi, const sw_body_options *options,
                         sw_body **out)
{
    return sw_body_create_named(context, lmi, options, "body", out);
}
