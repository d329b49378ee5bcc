#include "prepare/body.h"

#include "core/c_locale.h"
#include "core/hash.h"
#include "lmi/lmi.h"
#include "prepare/prepare.h"

#include <math.h>
#include <stdio.h>

enum { SHOWN_COORDINATES = 12, COORDINATE_BYTES = SW_RAY_TEXT_BYTES / (SHOWN_COORDINATES + 1) };

static const sw_body_options DEFAULTS = {
    .size = sizeof DEFAULTS, .rounding = true, .prove_bounds = true};

void sw_body_options_init(sw_body_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

/* The leading group's arrays travel in two passes, with an agreement between them: the other ranks
 * first make room, and then all broadcast. The leader's pointers tell them which arrays exist. */
typedef struct courier {
    const sw_comm *peers;
    sw_pool *pool;
    bool sending;
} courier;

static void *carry(const courier *by, void *array, size_t count, size_t size)
{
    if (array && by->sending)
        sw_comm_broadcast(by->peers, 0, array, count * size);
    else if (array && sw_comm_rank(by->peers) != 0)
        return sw_pool_array(by->pool, count, size);
    return array;
}

static void carry_map(const courier *by, sw_affine_map *to_pencil, size_t stored)
{
    sw_row_matrix *const linear = &to_pencil->linear;
    to_pencil->origin = carry(by, to_pencil->origin, linear->rows, sizeof *to_pencil->origin);
    linear->value = carry(by, linear->value, stored, sizeof *linear->value);
    linear->start = carry(by, linear->start, linear->rows + 1, sizeof *linear->start);
    linear->index = carry(by, linear->index, stored, sizeof *linear->index);
}

static sw_status hand_out(sw_context *context, sw_pool *pool, sw_prepared *made)
{
    courier by = {sw_comm_peers(context), pool, false};
    size_t stored[2] = {sw_row_matrix_stored(&made->to_pencil.linear),
                        sw_row_matrix_stored(&made->to_user.linear)};
    sw_comm_broadcast(by.peers, 0, stored, sizeof stored);
    sw_comm_broadcast(by.peers, 0, made, sizeof *made);
    for (int pass = 0; pass < 2; pass++) {
        by.sending = pass == 1;
        carry_map(&by, &made->to_pencil, stored[0]);
        carry_map(&by, &made->to_user, stored[1]);
        made->ray = carry(&by, made->ray, made->to_user.linear.rows, sizeof *made->ray);
        SW_TRY(sw_world_status(context, pool));
    }
    return SW_OK;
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
    body->provable = made->proof.checker != NULL;
    if (sw_comm_rank(sw_comm_peers(context)) == 0)
        body->proof = made->proof;
    body->info.certified = made->doubt[0] == '\0';
    body->info.residual = body->info.certified ? made->residual : (double)NAN;
    if (!body->info.certified)
        sw_warn(context,
                "the body's status and dimension could not be certified, and may be wrong: %s",
                made->doubt);
}

static sw_status fill(sw_context *context, const sw_lmi *lmi, const sw_body_options *options,
                      sw_pool *pencil_pool, sw_body *body)
{
    sw_prepared made = {0};
    sw_status status = SW_OK;
    context->may_give_up = sw_comm_size(sw_comm_group(context)) == 1;
    if (sw_comm_rank(sw_comm_peers(context)) == 0)
        status = sw_prepare(context, &lmi->pencil, options, &body->pool, pencil_pool, &made);
    if (status == SW_OK && made.proof.checker)
        sw_lmi_hold(lmi, &body->pool);
    context->may_give_up = false;
    if (context->interrupted)
        status = SW_FAIL(context, SW_STOPPED, "stopped while preparing the body");
    SW_TRY(sw_world_agree(context, status));
    SW_TRY(hand_out(context, &body->pool, &made));
    adopt(context, body, &made);
    body->fingerprint =
        sw_hash(sw_lmi_fingerprint(context, lmi), &body->rounding, sizeof body->rounding);
    return sw_shared_pencil_create(context, pencil_pool, &made.pencil, &body->pencil,
                                   &body->shared);
}

sw_status sw_body_create(sw_context *context, const sw_lmi *lmi, const sw_body_options *options,
                         sw_body **out)
{
    *out = NULL;
    sw_body_options chosen;
    SW_TRY(sw_options_read(context, options, &DEFAULTS, &chosen));
    const int n = sw_lmi_dimension(lmi);
    sw_body made = {.info = {.dimension = n, .matrix_size = sw_lmi_matrix_size(lmi)},
                    .rounding = chosen.rounding,
                    .objective = lmi->objective};
    made.objective.coefficients =
        sw_pool_copy(&made.pool, lmi->objective.coefficients, (size_t)n, sizeof(double));
    sw_body *const body = SW_NEW(&made.pool, sw_body, 1);
    sw_pool pencil_pool = {0};
    sw_status status = sw_world_status(context, &made.pool);
    if (status == SW_OK)
        status = fill(context, lmi, &chosen, &pencil_pool, &made);
    sw_pool_release(&pencil_pool);
    if (status != SW_OK) {
        sw_pool_release(&made.pool);
        return status;
    }
    *body = made;
    *out = body;
    return SW_OK;
}

void sw_body_destroy(sw_body *body)
{
    if (!body)
        return;
    sw_shared_pencil_destroy(body->shared);
    sw_pool_release(&body->pool);
}

const sw_body_info *sw_body_get_info(const sw_body *body)
{
    return &body->info;
}

void sw_ray_text(int n, const double *ray, char *text)
{
    *text = '\0';
    const locale_t previous = sw_c_locale_enter();
    const bool whole = n <= SHOWN_COORDINATES;
    int shown = 0;
    for (int i = 0; i < n && shown <= SHOWN_COORDINATES; i++) {
        const double value = ray[i] + 0.0; /* Not -0. */
        if (!whole && value == 0.0)
            continue;
        const char *const comma = shown++ > 0 ? ", " : "";
        if (shown > SHOWN_COORDINATES)
            text += snprintf(text, COORDINATE_BYTES, ", ...");
        else if (whole)
            text += snprintf(text, COORDINATE_BYTES, "%s%.6g", comma, value);
        else
            text += snprintf(text, COORDINATE_BYTES, "%sx%d = %.6g", comma, i + 1, value);
    }
    sw_c_locale_leave(previous);
}

sw_status sw_body_require(sw_context *context, const sw_body *body, bool allow_unbounded,
                          bool allow_flat)
{
    const sw_body_info *const info = &body->info;
    const char *const is = info->certified ? "is" : "seems to be";
    if (info->status == SW_BODY_EMPTY)
        return SW_FAIL(context, SW_ERR_EMPTY, "the body %s empty: no point satisfies the LMI", is);
    if (info->status == SW_BODY_UNBOUNDED && !allow_unbounded) {
        char ray[SW_RAY_TEXT_BYTES];
        sw_ray_text(info->dimension, info->ray, ray);
        return SW_FAIL(context, SW_ERR_UNBOUNDED,
                       "the body %s unbounded: it holds a %s in the direction (%s)", is,
                       body->lines > 0 ? "whole line" : "ray", ray);
    }
    if (info->affine_dimension < info->dimension && !allow_flat)
        return SW_FAIL(context, SW_ERR_FLAT,
                       "the body %s flat, with no interior: it has dimension %d in a space of "
                       "dimension %d",
                       is, info->affine_dimension, info->dimension);
    return SW_OK;
}
