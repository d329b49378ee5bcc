#include "certify/pieces.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* An entry of rounded numbers is restricted in long doubles, which is far quicker than exactly,
 * unless a coefficient comes out this much smaller than its terms. */
static const long double MOST_CANCELLATION = 0x1p13L;

void sw_part_visit(const sw_pencil *lmi, int block, const bool *rows, const sw_part *part,
                   sw_form_fn *visit, void *data)
{
    const sw_block *const own = &lmi->blocks[block];
    for (size_t e = 0; e < own->entries; e++)
        if (rows[own->row[e]] && rows[own->column[e]]) {
            const sw_form form = sw_entry_form(block, own->row[e], own->column[e]);
            const sw_affine entry = sw_block_affine(own, e);
            visit(data, &form, &entry);
        }
    for (size_t a = 0; a < part->count; a++) {
        if (part->vectors[a].block != block)
            continue;
        for (int i = 0; i < own->order; i++)
            if (rows[i])
                visit(data, &(sw_form){part->vectors[a], {.block = block, .lead = i}}, NULL);
        for (size_t b = 0; b <= a; b++)
            if (part->vectors[b].block == block)
                visit(data, &(sw_form){part->vectors[a], part->vectors[b]}, NULL);
    }
}

sw_status sw_part_mark_leads(sw_context *context, const sw_pencil *lmi, const size_t *offset,
                             const sw_part *part, bool *leads)
{
    for (size_t a = 0; a < part->count; a++) {
        const sw_sparse_vector *const vector = &part->vectors[a];
        const sw_block *const block = &lmi->blocks[vector->block];
        bool *const own = leads + offset[vector->block];
        bool sound = !block->grid && block->kind != SW_BLOCK_DIAGONAL && !own[vector->lead] &&
                     !part->rows[offset[vector->block] + (size_t)vector->lead];
        own[vector->lead] = true;
        for (int k = 0; k < vector->count; k++)
            sound = sound && !own[vector->row[k]] && isfinite(vector->weight[k]);
        if (!sound)
            return SW_FAIL(context, SW_REFUTED, "the vectors of a kernel are not independent");
    }
    return SW_OK;
}

typedef struct cutter {
    sw_context *context;
    sw_pool *pool;
    sw_evaluator *evaluator;
    const sw_span *span;
    const sw_dual_witness *witness;
    sw_pieces *made;
    long double *sum, *terms; /* By parameter, and then the constant. */

    /* Of the block at hand. */
    const double *shift;
    sw_summand *summands;
    size_t count;
} cutter;

static bool restrict_quickly(cutter *work, sw_affine entry)
{
    const sw_span *const span = work->span;
    if (sw_affine_is_short(entry))
        return false;
    for (int j = 0; j <= span->parameters; j++)
        work->sum[j] = work->terms[j] = 0.0L;
    for (int k = 0; k <= entry.terms.count; k++) {
        const bool constant = k == entry.terms.count;
        const long double factor = (long double)(constant ? entry.constant : entry.terms.value[k]);
        const sw_span_row *const row =
            &span->rows[constant ? span->variables : sw_terms_variable(entry.terms, k)];
        for (int c = 0; factor != 0.0L && c < row->count; c++) {
            work->sum[row->column[c]] += factor * row->value[c];
            work->terms[row->column[c]] += fabsl(factor * row->value[c]);
        }
    }
    long double worst = 0.0L;
    for (int j = 0; j <= span->parameters; j++) {
        if (work->terms[j] > MOST_CANCELLATION * fabsl(work->sum[j]))
            return false;
        if (work->terms[j] > worst * fabsl(work->sum[j]))
            worst = work->terms[j] / fabsl(work->sum[j]);
    }
    work->made->accuracy =
        fmax(work->made->accuracy, DBL_EPSILON / 2 + (double)(LDBL_EPSILON * worst));
    return true;
}

static sw_affine restrict_form(cutter *work, const sw_form *form, const sw_affine *entry)
{
    const int d = work->span->parameters;
    if (entry && work->span->whole)
        return *entry;
    if (!entry || !restrict_quickly(work, *entry)) {
        if (entry)
            sw_evaluator_load(work->evaluator, *entry);
        else
            sw_evaluator_load_form(work->evaluator, form);
        sw_evaluator_restrict(work->evaluator, work->span);
        for (int j = 0; j <= d; j++)
            work->sum[j] = sw_evaluator_value(work->evaluator, j);
    }
    int count = 0;
    for (int j = 0; j < d; j++)
        count += work->sum[j] != 0.0L;
    const bool dense = 2 * count > d;
    double *const value = count > 0 ? SW_NEW(work->pool, double, dense ? d : count) : NULL;
    int32_t *const index = value && !dense ? SW_NEW(work->pool, int32_t, count) : NULL;
    count = 0;
    for (int j = 0; value && (dense || index) && j < d; j++)
        if (dense || work->sum[j] != 0.0L) {
            if (index)
                index[count] = j;
            value[count++] = (double)work->sum[j];
        }
    return (sw_affine){{count, value, index}, (double)work->sum[d]};
}

static double weight_at(const sw_sparse_vector *vector, int row)
{
    for (int k = 0; k < vector->count; k++)
        if (vector->row[k] == row)
            return vector->weight[k];
    return row == vector->lead;
}

static void count_form(void *data, const sw_form *form, const sw_affine *entry)
{
    (void)form;
    (void)entry;
    ((cutter *)data)->count++;
}

static void add_form(void *data, const sw_form *form, const sw_affine *entry)
{
    cutter *const work = data;
    sw_summand summand = {form->left.lead, form->right.lead, restrict_form(work, form, entry), 0.0};
    for (int k = -1; work->shift && !entry && k < form->left.count; k++) {
        const int i = k < 0 ? form->left.lead : form->left.row[k];
        summand.shift += weight_at(&form->left, i) * work->shift[i] * weight_at(&form->right, i);
    }
    if (summand.value.terms.count > 0 || summand.value.constant != 0.0 || summand.shift != 0.0)
        work->summands[work->count++] = summand;
}

static int find_root(int *parent, int i)
{
    while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
    return i;
}

/* Makes a piece of each connected component of the rows in use. */
static sw_status split(cutter *work, sw_pool *scratch, const sw_block *block, const bool *rows,
                       const bool *leads)
{
    int *const parent = SW_NEW(scratch, int, block->order);
    int *const place = SW_NEW(scratch, int, block->order);
    size_t *const home = SW_NEW(scratch, size_t, block->order);
    sw_summand *sorted = SW_NEW(work->pool, sw_summand, work->count);
    SW_TRY(sw_group_status(work->context, scratch));
    SW_TRY(sw_group_status(work->context, work->pool));
    for (int i = 0; i < block->order; i++)
        parent[i] = i;
    for (size_t s = 0; s < work->count; s++) {
        const int a = find_root(parent, work->summands[s].row);
        const int b = find_root(parent, work->summands[s].column);
        parent[a > b ? a : b] = a > b ? b : a;
    }
    sw_piece *const piece = work->made->piece;
    const size_t first = work->made->count;
    for (int i = 0; i < block->order; i++) {
        if (!rows[i] && !leads[i])
            continue;
        const int root = find_root(parent, i);
        home[i] = root == i ? work->made->count++ : home[root];
        place[i] = piece[home[i]].order++;
    }
    for (size_t s = 0; s < work->count; s++)
        piece[home[work->summands[s].row]].count++;
    for (size_t p = first; p < work->made->count; p++) {
        const size_t count = piece[p].count;
        piece[p] =
            (sw_piece){piece[p].order, piece[p].order, NULL, sw_block_det_power(block), 0, sorted};
        sorted += count;
    }
    for (size_t s = 0; s < work->count; s++) {
        sw_summand summand = work->summands[s];
        sw_piece *const own = &piece[home[summand.row]];
        const int a = place[summand.row];
        const int b = place[summand.column];
        summand.row = a > b ? a : b;
        summand.column = a > b ? b : a;
        own->summands[own->count++] = summand;
    }
    return SW_OK;
}

static sw_status cut_block(cutter *work, sw_pool *scratch, int b, size_t first, const bool *leads)
{
    const sw_pencil *const lmi = work->evaluator->lmi;
    const sw_block *const block = &lmi->blocks[b];
    const sw_part *const part = &work->witness->part;
    const bool *const rows = part->rows + first;
    work->shift = work->witness->shift ? work->witness->shift + first : NULL;
    work->count = (size_t)block->order;
    sw_part_visit(lmi, b, rows, part, count_form, work);
    sw_pool *const pool = block->grid ? work->pool : scratch;
    work->summands = SW_NEW(pool, sw_summand, work->count);
    SW_TRY(sw_group_status(work->context, pool));

    work->count = 0;
    sw_part_visit(lmi, b, rows, part, add_form, work);
    int used = 0;
    for (int i = 0; i < block->order; i++) {
        used += rows[i];
        const double own = work->shift ? work->shift[i] : 0.0;
        const double shift = rows[i] ? own : block->grid != NULL; /* A spread block is padded. */
        if (shift != 0.0 && sw_grid_owns(block->grid, i, i))
            work->summands[work->count++] = (sw_summand){.row = i, .column = i, .shift = shift};
    }
    if (!block->grid)
        return split(work, scratch, block, rows, leads + first);
    if (used > 0)
        work->made->piece[work->made->count++] =
            (sw_piece){block->order, used,          block->grid, sw_block_det_power(block),
                       work->count,  work->summands};
    return sw_group_status(work->context, work->pool);
}

static sw_status cut(cutter *work, sw_pool *scratch, bool with_tau)
{
    const sw_pencil *const lmi = work->evaluator->lmi;
    const sw_part *const part = &work->witness->part;
    const size_t order = sw_pencil_order(lmi);
    size_t most = part->count + 1;
    for (size_t i = 0; i < order; i++)
        most += part->rows[i];
    const size_t *const offset = sw_pencil_offsets(scratch, lmi);
    bool *const leads = SW_NEW(scratch, bool, order);
    work->sum = SW_NEW(scratch, long double, work->span->parameters + 1);
    work->terms = SW_NEW(scratch, long double, work->span->parameters + 1);
    work->made->piece = SW_NEW(work->pool, sw_piece, most);
    sw_summand *const tau = SW_NEW(work->pool, sw_summand, 1);
    SW_TRY(sw_group_status(work->context, scratch));
    SW_TRY(sw_group_status(work->context, work->pool));
    SW_TRY(sw_part_mark_leads(work->context, lmi, offset, part, leads));

    for (int b = 0; b < lmi->block_count; b++) {
        sw_pool own = {0};
        const sw_status status = cut_block(work, &own, b, offset[b], leads);
        sw_pool_release(&own);
        SW_TRY(status);
    }
    tau->value.constant = 1.0;
    tau->shift = work->witness->shift ? work->witness->shift[order] : 0.0;
    if (with_tau)
        work->made->piece[work->made->count++] = (sw_piece){1, 1, NULL, 1.0, 1, tau};
    sw_comm_max(sw_comm_group(work->context), &work->made->accuracy, 1);
    return SW_OK;
}

sw_status sw_pieces_create(sw_context *context, sw_pool *pool, sw_evaluator *evaluator,
                           const sw_span *span, const sw_dual_witness *witness, bool with_tau,
                           sw_pieces *out)
{
    *out = (sw_pieces){.parameters = span->parameters, .accuracy = DBL_EPSILON / 2};
    cutter work = {context, pool, evaluator, span, witness, .made = out};
    sw_pool scratch = {0};
    const sw_status status = cut(&work, &scratch, with_tau);
    sw_pool_release(&scratch);
    return status;
}
