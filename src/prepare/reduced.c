#include "prepare/reduced.h"

#include "prepare/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* One chart resolves twelve more digits of the rows that it takes. */
enum { MOST_CHARTS = 6 };

/* A coefficient that has lost nothing of note has up to this much noise, as a share of itself. */
static const double HARMLESS_CANCELLATION = 2.0;

/* The least eigenvector of a constant block, scaled to a diagonal of ones, as a vector of the LMI.
 */
static sw_status find_negative_vector(sw_context *context, sw_pool *pool, const sw_reduced *body,
                                      const sw_block *block, const size_t *source,
                                      sw_sparse_vector *out)
{
    const int m = block->order;
    sw_matrix matrix = sw_matrix_new(pool, m, block->grid);
    double *const scale = SW_NEW(pool, double, m);
    double *const values = SW_NEW(pool, double, block->entries);
    double *const weight = SW_NEW(pool, double, m);
    int32_t *const row = SW_NEW(pool, int32_t, m);
    SW_TRY(sw_group_status(context, pool));
    sw_block_fill(block, block->constant, &matrix);
    sw_diagonal_of(&matrix, scale);
    for (int i = 0; i < m; i++)
        scale[i] = scale[i] != 0.0 ? 1.0 / sqrt(fabs(scale[i])) : 1.0;
    for (size_t e = 0; e < block->entries; e++)
        values[e] = block->constant[e] * scale[block->row[e]] * scale[block->column[e]];
    sw_block_fill(block, values, &matrix);
    double least = 0.0;
    SW_TRY(sw_matrix_least_eigenpair(context, &matrix, &least, weight));

    int lead = 0;
    for (int i = 0; i < m; i++)
        lead = fabs(weight[i]) > fabs(weight[lead]) ? i : lead;
    const double unit = weight[lead] * scale[lead];
    *out = sw_selection_row(&body->kernel, source[lead]);
    for (int i = 0; i < m; i++)
        if (i != lead) {
            row[out->count] = sw_selection_row(&body->kernel, source[i]).lead;
            weight[out->count++] = weight[i] * scale[i] / unit;
        }
    out->row = row;
    out->weight = weight;
    return SW_OK;
}

static sw_status certify_false_constant(sw_context *context, sw_reduced *body,
                                        const sw_tidied *tidied)
{
    sw_sparse_vector vector = {0};
    sw_status status = SW_OK;
    if (tidied->false_row != SIZE_MAX) {
        vector = sw_selection_row(&body->kernel, tidied->false_row);
    } else {
        const sw_pencil *const constants = &tidied->constant.pencil;
        const sw_block *const last = &constants->blocks[constants->block_count - 1];
        const size_t first = sw_pencil_order(constants) - (size_t)last->order;
        status = find_negative_vector(context, &body->pool, body, last,
                                      tidied->constant.source + first, &vector);
    }
    if (status == SW_OK)
        status = sw_check_contradiction(context, body->checker, &(sw_form){vector, vector});
    return sw_reduced_heed(context, body, status);
}

/* Tidies a pencil that has the LMI's shape. */
static sw_status adopt(sw_context *context, sw_reduced *body, const sw_pencil *shaped)
{
    const size_t order = sw_pencil_order(shaped);
    double *listed = SW_NEW(&body->pool, double, order);
    bool *present = body->trace.present = SW_NEW(&body->pool, bool, order);
    SW_TRY(sw_group_status(context, &body->pool));
    for (int b = 0; b < shaped->block_count; listed += shaped->blocks[b++].order) {
        const sw_block *const block = &shaped->blocks[b];
        for (size_t e = 0; e < block->entries; e++)
            listed[block->row[e]] += block->row[e] == block->column[e];
        sw_grid_sum(block->grid, listed, (size_t)block->order);
        for (int i = 0; i < block->order; i++)
            *present++ = listed[i] > 0.0;
    }
    sw_tidied tidied;
    const sw_status status = sw_pencil_tidy(context, &body->pool, shaped, &tidied);
    body->pencil = tidied.varying.pencil;
    body->trace.source = tidied.varying.source;
    body->trace.constants = tidied.constant;
    if (status == SW_ERR_EMPTY && sw_reduced_is_checked(body))
        SW_TRY(certify_false_constant(context, body, &tidied));
    return status;
}

sw_status sw_reduced_create(sw_context *context, const sw_pencil *lmi, bool careful,
                            sw_reduced *out)
{
    *out = (sw_reduced){.lines = {.rows = (size_t)lmi->variables}, .loss = 1.0, .careful = careful};
    out->hull = sw_affine_map_diagonal(&out->pool, lmi->variables, NULL);
    out->trace.constant_noise = SW_NEW(&out->pool, double, sw_pencil_order(lmi));
    SW_TRY(sw_selection_create(context, &out->lasting, &out->lasting, lmi, &out->kernel));
    SW_TRY(sw_checker_create(context, lmi, &out->checker));
    SW_TRY(sw_hull_create(context, lmi, &out->exact));
    return adopt(context, out, lmi);
}

void sw_reduced_release(sw_reduced *body)
{
    sw_hull_destroy(body->exact);
    sw_checker_destroy(body->checker);
    sw_pool_release(&body->pool);
    sw_pool_release(&body->lasting);
    *body = (sw_reduced){0};
}

sw_status sw_reduced_heed(sw_context *context, sw_reduced *body, sw_status check)
{
    if (check != SW_REFUTED)
        return check;
    if (sw_reduced_is_checked(body))
        (void)snprintf(body->doubt, sizeof body->doubt, "%s", sw_context_message(context));
    return body->careful ? SW_REFUTED : SW_OK;
}

typedef struct substitution {
    sw_reduced *body;
    int block;
    size_t first;
    double lost[3]; /* The sum of the logs of each entry's loss, their count, and overflows. */
} substitution;

static void describe_substituted(void *data, size_t candidate, sw_entry_spec *entry)
{
    substitution *const work = data;
    sw_reduced *const body = work->body;
    const sw_block *const block = &body->exact->lmi->blocks[work->block];
    entry->row = block->row[candidate];
    entry->column = block->column[candidate];
    if (sw_selection_has(&body->kernel, work->first + (size_t)entry->row) ||
        sw_selection_has(&body->kernel, work->first + (size_t)entry->column))
        return;
    const sw_form place = sw_entry_form(work->block, entry->row, entry->column);
    sw_restriction restricted = {.linear = entry->linear};
    sw_hull_restrict(body->exact, &place, sw_block_affine(block, candidate), &restricted);
    entry->constant = restricted.constant;
    if (entry->row == entry->column)
        body->trace.constant_noise[work->first + (size_t)entry->row] = restricted.constant_noise;
    if (restricted.loss > 0.0) {
        work->lost[0] += log(restricted.loss);
        work->lost[1] += 1.0;
    }
    work->lost[2] += isinf(entry->constant) != 0;
    for (int j = 0; j < body->exact->parameters; j++)
        work->lost[2] += isinf(entry->linear[j]) != 0;
}

sw_status sw_reduced_rebuild(sw_context *context, sw_reduced *body)
{
    const sw_pencil *const lmi = body->exact->lmi;
    sw_pool *const pool = &body->pool;
    sw_pool_release(pool);
    const sw_pencil shaped = {body->exact->parameters, lmi->block_count,
                              SW_NEW(pool, sw_block, lmi->block_count)};
    body->trace.constant_noise = SW_NEW(pool, double, sw_pencil_order(lmi));
    SW_TRY(sw_hull_map(context, pool, body->exact, &body->hull));
    body->loss = 1.0;
    for (int b = 0; b < lmi->block_count; b++) {
        const sw_block *const block = &lmi->blocks[b];
        substitution work = {body, b, body->kernel.offset[b], {0}};
        const sw_block_spec spec = {.shape = *block,
                                    .variables = shaped.variables,
                                    .candidates = block->entries,
                                    .describe = describe_substituted,
                                    .data = &work};
        SW_TRY(sw_block_build(context, pool, &spec, &shaped.blocks[b]));
        sw_grid_sum(block->grid, work.lost, 3);
        sw_grid_sum(block->grid, body->trace.constant_noise + work.first, (size_t)block->order);
        if (work.lost[2] > 0.0)
            return SW_FAIL(context, SW_ERR_NUMERIC, "the LMI's coefficients span too wide a range");
        if (work.lost[1] > 0.0)
            body->loss = fmax(body->loss, exp(work.lost[0] / work.lost[1]) / HARMLESS_CANCELLATION);
    }
    return adopt(context, body, &shaped);
}

static sw_status check_hull(sw_context *context, sw_reduced *body)
{
    if (!sw_reduced_is_checked(body))
        return SW_OK;
    const sw_subspace hull = sw_hull_witness(body->exact);
    return sw_reduced_heed(context, body, sw_check_hull(context, body->checker, &hull));
}

static sw_status annul(sw_context *context, sw_pool *scratch, sw_reduced *body,
                       const sw_selection *selection, const double *unit, bool proved)
{
    const int before = body->exact->parameters;
    const size_t *const offset = selection->offset;
    bool *const stays = SW_NEW(scratch, bool, sw_pencil_order(selection->lmi));
    sw_form_list forms;
    SW_TRY(sw_selection_forms(context, scratch, selection, SW_FORMS_ACROSS, &forms));
    SW_TRY(sw_hull_impose(context, body->exact, &forms, unit, 0));
    SW_TRY(check_hull(context, body));
    for (size_t i = 0; i < forms.count; i++) {
        const sw_form *const form = &forms.form[i];
        if (!forms.contradicted[i])
            continue;
        if (sw_reduced_is_checked(body))
            SW_TRY(sw_reduced_heed(context, body,
                                   sw_check_contradiction(context, body->checker, form)));
        if (proved || body->exact->parameters == before)
            return SW_ERR_EMPTY;
        stays[offset[form->left.block] + (size_t)form->left.lead] = true;
        stays[offset[form->right.block] + (size_t)form->right.lead] = true;
    }
    sw_selection_join(&body->kernel, selection, stays);
    return sw_reduced_rebuild(context, body);
}

sw_status sw_reduced_annul(sw_context *context, sw_reduced *body, const sw_selection *selection,
                           const double *unit, bool proved)
{
    sw_pool scratch = {0};
    const sw_status status = annul(context, &scratch, body, selection, unit, proved);
    sw_pool_release(&scratch);
    return status;
}

static sw_status rechart(sw_context *context, sw_pool *scratch, sw_reduced *body,
                         const bool *suspects, bool *done)
{
    const sw_pencil *const pencil = &body->pencil;
    if (body->complete || !sw_reduced_is_checked(body) || pencil->block_count == 0 ||
        pencil->blocks[pencil->block_count - 1].kind != SW_BLOCK_DIAGONAL)
        return SW_OK;
    const size_t order = sw_pencil_order(pencil);
    sw_form_list forms = {.form = SW_NEW(scratch, sw_form, order)};
    SW_TRY(sw_group_status(context, scratch));
    for (size_t i = order - (size_t)pencil->blocks[pencil->block_count - 1].order; i < order; i++)
        if (suspects[i]) {
            const sw_sparse_vector row = sw_selection_row(&body->kernel, body->trace.source[i]);
            forms.form[forms.count++] = (sw_form){row, row};
        }
    body->worth_care |= forms.count > 0;
    if (forms.count == 0 || !body->careful || body->charts == MOST_CHARTS)
        return SW_OK;
    sw_units units;
    SW_TRY(sw_units_find(context, scratch, pencil, true, &units));
    SW_TRY(sw_hull_rechart(context, body->exact, &forms, units.variable));
    SW_TRY(check_hull(context, body));
    body->charts++;
    *done = true;
    return sw_reduced_rebuild(context, body);
}

sw_status sw_reduced_rechart(sw_context *context, sw_reduced *body, const bool *suspects,
                             bool *done)
{
    sw_pool scratch = {0};
    *done = false;
    const sw_status status = rechart(context, &scratch, body, suspects, done);
    sw_pool_release(&scratch);
    return status;
}
