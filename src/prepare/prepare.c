#include "prepare/prepare.h"

#include "prepare/evidence.h"
#include "prepare/rounded_pencil.h"
#include "prepare/verdict.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

static sw_status export_ray(sw_context *context, const sw_verdict *verdict, sw_pool *pool,
                            sw_prepared *body)
{
    const sw_row_matrix *const lines = &verdict->reduced.lines;
    const int n = (int)lines->rows;
    body->ray = SW_NEW(pool, double, n);
    SW_TRY(sw_group_status(context, pool));
    if (lines->columns > 0)
        cblas_dcopy(n, lines->value, lines->columns, body->ray, 1);
    else
        sw_row_matrix_apply(&verdict->reduced.hull.linear, 1, 1, verdict->ray, body->ray);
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
static sw_status round_body(sw_context *context, sw_verdict *verdict, sw_rounding *plan,
                            sw_prepared *body)
{
    const sw_pencil *const pencil = &verdict->reduced.pencil;
    const sw_barrier *const barrier = &verdict->path.barrier;
    plan->centre =
        sw_pool_copy(plan->pool, barrier->point, (size_t)pencil->variables, sizeof(double));
    plan->scale = SW_NEW(plan->pool, double, pencil->variables);
    plan->whitened = SW_NEW(plan->pool, bool, pencil->block_count);
    SW_TRY(sw_group_status(context, plan->pool));
    double before = 1.0;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_slack *const slack = &barrier->slacks[b];
        plan->whitened[b] = sw_rounding_needs_whitening(slack, barrier->work);
        before = fmax(before, centred_conditioning(slack, barrier));
    }
    SW_TRY(sw_rounding_maps(context, plan, barrier, body));
    sw_pool_release(&verdict->path_pool);
    SW_TRY(sw_rounding_pencil(context, plan, body));
    body->distortion = verdict->reduced.loss * fmax(1.0, before / body->conditioning);
    return SW_OK;
}

static void destroy_checker(void *checker)
{
    sw_checker_destroy(checker);
}

static sw_status keep_proof(sw_context *context, sw_reduced *reduced, const sw_rounding *plan,
                            sw_proof *proof)
{
    proof->rows = SW_NEW(plan->pool, bool, sw_pencil_order(reduced->kernel.lmi));
    proof->centre = plan->centre;
    proof->scale = plan->scale;
    proof->checker = reduced->checker;
    reduced->checker = NULL;
    sw_pool_defer(plan->pool, destroy_checker, proof->checker);
    SW_TRY(sw_group_status(context, plan->pool));
    sw_evidence_mark_rows(reduced, proof->rows);
    return SW_OK;
}

static sw_status prepare(sw_context *context, sw_verdict *verdict, const sw_body_options *options,
                         sw_rounding *plan, sw_prepared *body)
{
    sw_reduced *const reduced = &verdict->reduced;
    memcpy(body->doubt, reduced->doubt, sizeof body->doubt);
    body->residual = reduced->checker->evaluator.residual;
    if (verdict->empty)
        return SW_OK;
    plan->reduced = reduced;
    plan->wanted = options->rounding || reduced->charts > 0; /* No similarity could be computed. */
    SW_TRY(round_body(context, verdict, plan, body));
    if (options->prove_bounds && verdict->hull_holds)
        SW_TRY(keep_proof(context, reduced, plan, &body->proof));
    if (body->lines > 0 || !verdict->bounded) {
        body->status = SW_BODY_UNBOUNDED;
        return export_ray(context, verdict, plan->pool, body);
    }
    body->status =
        body->pencil.variables < (int)reduced->lines.rows ? SW_BODY_FLAT : SW_BODY_BOUNDED;
    return SW_OK;
}

sw_status sw_prepare(sw_context *context, const sw_pencil *lmi, const sw_body_options *options,
                     sw_pool *pool, sw_pool *pencil_pool, sw_prepared *out)
{
    *out = (sw_prepared){.status = SW_BODY_EMPTY};
    sw_verdict *verdict = NULL;
    SW_TRY(sw_verdict_create(context, lmi, &verdict));
    sw_rounding plan = {.pool = pool, .pencil_pool = pencil_pool};
    const sw_status status = prepare(context, verdict, options, &plan, out);
    sw_verdict_destroy(verdict);
    return status;
}
