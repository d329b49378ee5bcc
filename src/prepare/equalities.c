/* Linear rows are scaled to a first coefficient of 1 and sorted by a hash of their leading digits,
 * which brings multiples of one row together. The checker then says which are opposite exactly.
 * Rows that are opposite only to rounding are left to the search. */
#include "prepare/equalities.h"

#include "core/hash.h"
#include "prepare/search.h"

#include <math.h>
#include <stdlib.h>

/* Scaling costs the last bits. */
enum { HASHED_BITS = 40 };

typedef struct signature {
    uint64_t hash;
    bool negative;
    size_t source;
} signature;

static uint64_t hash_term(uint64_t hash, int variable, double value)
{
    int exponent = 0;
    const double digits = round(ldexp(frexp(value * M_PI, &exponent), HASHED_BITS));
    const double words[] = {variable, exponent, digits + 0.0};
    return sw_hash(hash, words, sizeof words);
}

static signature sign_row(const sw_block *block, size_t entry, size_t source)
{
    const sw_terms terms = sw_block_terms(block, entry);
    uint64_t hash = 0;
    double first = 0.0;
    for (int k = 0; k < terms.count; k++) {
        first = first == 0.0 ? terms.value[k] : first;
        if (terms.value[k] != 0.0)
            hash = hash_term(hash, sw_terms_variable(terms, k), terms.value[k] / first);
    }
    return (signature){hash_term(hash, -1, block->constant[entry] / first), first < 0.0, source};
}

static int compare_signatures(const void *left, const void *right)
{
    const signature *const a = left;
    const signature *const b = right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    if (a->negative != b->negative)
        return a->negative ? 1 : -1;
    return (a->source > b->source) - (a->source < b->source);
}

/* Has the checker note two rows, or one, as null vectors; and their twins, if they have any. */
static sw_status check_rows(sw_context *context, const sw_reduced *body, size_t first,
                            size_t second)
{
    sw_sparse_vector rows[2] = {sw_selection_row(&body->kernel, first),
                                sw_selection_row(&body->kernel, second)};
    SW_TRY(sw_check_opposites(context, body->checker, rows[0], rows[1]));
    bool twins = false;
    for (int k = 0; k < 2; k++) {
        const sw_block *const block = &body->kernel.lmi->blocks[rows[k].block];
        if (block->kind == SW_BLOCK_HERMITIAN) {
            rows[k].lead = (rows[k].lead + block->order / 2) % block->order;
            twins = true;
        }
    }
    return twins ? sw_check_opposites(context, body->checker, rows[0], rows[1]) : SW_OK;
}

/* Within a run of one hash, the positive rows come first, and pair off with the negative ones. Any
 * that are left over vanish on the new hull. */
static sw_status find_opposites(sw_context *context, sw_pool *scratch, const sw_reduced *body,
                                sw_selection *selection, bool *found)
{
    const sw_block *const block = &body->pencil.blocks[body->pencil.block_count - 1];
    const size_t count = block->entries;
    const size_t *const source = body->trace.source + sw_pencil_order(&body->pencil) - count;
    signature *const rows = SW_NEW(scratch, signature, count);
    SW_TRY(sw_group_status(context, scratch));
    for (size_t e = 0; e < count; e++)
        rows[e] = sign_row(block, e, source[e]);
    qsort(rows, count, sizeof *rows, compare_signatures);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && rows[end].hash == rows[first].hash)
            end++;
        size_t negative = first;
        while (negative < end && !rows[negative].negative)
            negative++;
        for (size_t a = first, b = negative; a < negative && b < end; a++, b++) {
            const sw_status status = check_rows(context, body, rows[a].source, rows[b].source);
            if (status == SW_REFUTED)
                continue;
            SW_TRY(status);
            sw_selection_add_row(selection, rows[a].source);
            sw_selection_add_row(selection, rows[b].source);
            *found = true;
        }
    }
    return SW_OK;
}

/* A row with nothing on the diagonal must be zero throughout. */
static sw_status find_bare_rows(sw_context *context, sw_pool *scratch, sw_reduced *body,
                                sw_selection *selection, bool *found)
{
    const sw_pencil *const pencil = &body->pencil;
    double *const listed = SW_NEW(scratch, double, sw_pencil_order(pencil));
    SW_TRY(sw_group_status(context, scratch));
    size_t first = 0;
    for (int b = 0; b < pencil->block_count; first += (size_t)pencil->blocks[b++].order) {
        const sw_block *const block = &pencil->blocks[b];
        for (size_t e = 0; e < block->entries; e++)
            listed[first + (size_t)block->row[e]] += block->row[e] == block->column[e];
        sw_grid_sum(block->grid, listed + first, (size_t)block->order);
    }
    for (size_t i = 0; i < first; i++) {
        if (listed[i] > 0.0)
            continue;
        if (body->complete)
            return sw_face_unclear(context);
        const size_t source = body->trace.source[i];
        if (sw_reduced_is_checked(body))
            SW_TRY(sw_reduced_heed(context, body, check_rows(context, body, source, source)));
        sw_selection_add_row(selection, source);
        *found = true;
    }
    return SW_OK;
}

static sw_status eliminate(sw_context *context, sw_pool *scratch, sw_reduced *body,
                           const double *unit, bool *found)
{
    const sw_pencil *const pencil = &body->pencil;
    sw_selection selection;
    SW_TRY(sw_selection_create(context, scratch, &body->lasting, body->kernel.lmi, &selection));
    SW_TRY(find_bare_rows(context, scratch, body, &selection, found));
    if (sw_reduced_is_checked(body) && pencil->block_count > 0 &&
        pencil->blocks[pencil->block_count - 1].kind == SW_BLOCK_DIAGONAL)
        SW_TRY(find_opposites(context, scratch, body, &selection, found));
    return *found ? sw_reduced_annul(context, body, &selection, unit, true) : SW_OK;
}

sw_status sw_equalities_eliminate(sw_context *context, sw_reduced *body, const double *unit,
                                  bool *found)
{
    sw_pool scratch = {0};
    *found = false;
    const sw_status status = eliminate(context, &scratch, body, unit, found);
    sw_pool_release(&scratch);
    return status;
}
