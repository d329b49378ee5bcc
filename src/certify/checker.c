/* A semidefinite F with v'Fv = 0 has Fv = 0, which makes v a null vector.
 *
 * For a face, every point of the hull is one of the face plus a step u in the parameters that the
 * face lacks. There the part is its linear term in u, and dual.h shows that this is semidefinite
 * only for u = 0. Emptiness is the same with tau among the u, since a point has tau = 1.
 * Boundedness is the same with all rows and all parameters: no direction keeps F semidefinite. */
#include "certify/checker.h"

#include "certify/dual.h"
#include "certify/echelon.h"

#include <math.h>
#include <string.h>

/* Each would prove its point below 1. The margin covers what a first-order bound leaves out. */
static const double MOST_SLACK_ERROR = 0.9;
static const double MOST_DECREMENT = 0.95;

static sw_status refute(sw_context *context, const char *reason)
{
    return SW_FAIL(context, SW_REFUTED, "%s", reason);
}

/* The members of a group have looked at different entries. */
static bool all_agree(const sw_context *context, sw_checker *checker, bool holds)
{
    double worst[2] = {holds ? 0.0 : 1.0, checker->evaluator.residual};
    sw_comm_max(sw_comm_group(context), worst, 2);
    checker->evaluator.residual = worst[1];
    return worst[0] == 0.0;
}

sw_status sw_checker_create(sw_context *context, const sw_pencil *lmi, sw_checker **out)
{
    *out = NULL;
    sw_checker made = {.lmi = *lmi};
    sw_checker *const checker = SW_NEW(&made.pool, sw_checker, 1);
    made.offset = sw_pencil_offsets(&made.pool, lmi);
    made.null_rows = SW_NEW(&made.pool, bool, sw_pencil_order(lmi));
    made.null_vectors = SW_NEW(&made.pool, sw_sparse_vector, sw_pencil_order(lmi));
    sw_status status = sw_evaluator_create(context, &made.pool, lmi, &made.evaluator);
    if (status == SW_OK)
        status = sw_span_whole(context, &made.hull_pool, lmi->variables, &made.hull);
    if (status != SW_OK) {
        sw_checker_destroy(&made);
        return status;
    }
    *checker = made;
    checker->evaluator.lmi = &checker->lmi;
    *out = checker;
    return SW_OK;
}

void sw_checker_destroy(sw_checker *checker)
{
    if (!checker)
        return;
    sw_pool_release(&checker->hull_pool);
    sw_pool_release(&checker->pool);
}

static size_t index_of(const sw_checker *checker, const sw_sparse_vector *vector)
{
    return checker->offset[vector->block] + (size_t)vector->lead;
}

static bool same_vector(const sw_sparse_vector *a, const sw_sparse_vector *b)
{
    bool same = a->block == b->block && a->lead == b->lead && a->count == b->count;
    for (int k = 0; same && k < a->count; k++)
        same = a->row[k] == b->row[k] && a->weight[k] == b->weight[k];
    return same;
}

static bool is_null(const sw_checker *checker, const sw_sparse_vector *vector)
{
    const size_t index = index_of(checker, vector);
    return vector->count == 0 ? checker->null_rows[index]
                              : same_vector(vector, &checker->null_vectors[index]);
}

static bool has_null_vector(const sw_checker *checker, const sw_form *form)
{
    return form->left.block == form->right.block &&
           (is_null(checker, &form->left) || is_null(checker, &form->right));
}

typedef struct zero_test {
    sw_evaluator *evaluator;
    const sw_span *span;
    bool holds;
} zero_test;

static void test_zero(void *data, const sw_form *form, const sw_affine *entry)
{
    zero_test *const test = data;
    if (!test->holds)
        return;
    if (entry)
        sw_evaluator_load(test->evaluator, *entry);
    else
        sw_evaluator_load_form(test->evaluator, form);
    sw_evaluator_restrict(test->evaluator, test->span);
    test->holds = sw_evaluator_vanishes(test->evaluator, test->span, test->span->parameters + 1);
}

/* Whether the variables that are the lines' parameters are zero on a span. */
static bool in_section(const sw_span *lines, const sw_span *span)
{
    for (int k = 0; k < lines->variables; k++)
        if (lines->free[k] && span->rows[k].count > 0)
            return false;
    return true;
}

static sw_status check_rank(sw_context *context, sw_pool *scratch, sw_checker *checker,
                            const sw_span *hull)
{
    const sw_span *const lines = &checker->lines;
    sw_evaluator *const evaluator = &checker->evaluator;
    const int n = hull->variables;
    sw_echelon echelon = sw_echelon_new(scratch, (int)hull->equation_count, n);
    SW_TRY(sw_group_status(context, scratch));
    for (size_t i = 0; i < hull->equation_count; i++) {
        if (!has_null_vector(checker, &hull->equations[i]))
            return refute(context, "an equation of the hull need not hold on the body");
        sw_evaluator_load_form(evaluator, &hull->equations[i]);
        for (int k = 0; k < n; k++)
            if (mpq_sgn(evaluator->coefficient[k]) != 0 && !(lines->free && lines->free[k]))
                sw_echelon_set(&echelon, k, mpq_numref(evaluator->coefficient[k]),
                               mpq_denref(evaluator->coefficient[k]));
        sw_echelon_add(&echelon);
    }
    if (!in_section(lines, hull) || echelon.rank + lines->parameters + hull->parameters != n)
        return refute(context, "the hull is smaller than its equations make it");
    return SW_OK;
}

sw_status sw_check_hull(sw_context *context, sw_checker *checker, const sw_subspace *hull)
{
    sw_pool pool = {0};
    sw_pool scratch = {0};
    sw_span span;
    sw_status status = sw_span_create(context, &pool, &checker->evaluator, hull, false, &span);
    if (status == SW_OK)
        status = check_rank(context, &scratch, checker, &span);
    sw_pool_release(&scratch);
    sw_pool_release(status == SW_OK ? &checker->hull_pool : &pool);
    if (status == SW_OK) {
        checker->hull_pool = pool;
        checker->hull = span;
    }
    return status;
}

sw_status sw_check_lines(sw_context *context, sw_checker *checker, const sw_subspace *lines,
                         const sw_subspace *section)
{
    sw_span span;
    SW_TRY(sw_span_create(context, &checker->pool, &checker->evaluator, lines, true, &span));
    zero_test test = {&checker->evaluator, &span, checker->hull.whole};
    for (int k = 0, next = 0; k < span.variables; k++)
        if (span.free[k])
            test.holds &= span.rows[k].count == 1 && span.rows[k].column[0] == next++;
    for (int b = 0; b < checker->lmi.block_count; b++) {
        const sw_block *const block = &checker->lmi.blocks[b];
        for (size_t e = 0; e < block->linear.rows; e++)
            test_zero(&test, NULL, &(sw_affine){sw_block_terms(block, e), 0.0});
    }
    if (!all_agree(context, checker, test.holds))
        return refute(context, "the LMI changes along what seemed to be a line");
    const sw_span before = checker->lines;
    checker->lines = span;
    const sw_status status = sw_check_hull(context, checker, section);
    checker->lines = status == SW_OK ? span : before;
    return status;
}

static void restrict_diagonal(sw_checker *checker, sw_sparse_vector row)
{
    sw_evaluator_load_form(&checker->evaluator, &(sw_form){row, row});
    sw_evaluator_restrict(&checker->evaluator, &checker->hull);
}

/* Whether the function in hand is a negative multiple of the one whose numerators these are. */
static bool is_opposite(const sw_evaluator *evaluator, mpz_t *other, int width)
{
    int pivot = 0;
    while (pivot < width - 1 && mpz_sgn(other[pivot]) == 0)
        pivot++;
    bool opposite = mpz_sgn(other[pivot]) * mpz_sgn(evaluator->numerator[pivot]) < 0;
    mpz_ptr minor = other[width];
    for (int j = 0; opposite && j < width; j++) {
        if (mpz_sgn(other[j]) == 0 && mpz_sgn(evaluator->numerator[j]) == 0)
            continue;
        mpz_mul(minor, other[j], evaluator->numerator[pivot]);
        mpz_submul(minor, other[pivot], evaluator->numerator[j]);
        opposite = mpz_sgn(minor) == 0;
    }
    return opposite;
}

sw_status sw_check_opposites(sw_context *context, sw_checker *checker, sw_sparse_vector first,
                             sw_sparse_vector second)
{
    sw_evaluator *const evaluator = &checker->evaluator;
    const int width = checker->hull.parameters + 1;
    first.count = second.count = 0;
    restrict_diagonal(checker, first);
    bool holds = false;
    if (same_vector(&first, &second)) {
        holds = sw_evaluator_vanishes(evaluator, &checker->hull, width);
    } else {
        sw_pool scratch = {0};
        mpz_t *const other = sw_integers_new(&scratch, (size_t)width + 1);
        const sw_status status = sw_group_status(context, &scratch);
        for (int j = 0; status == SW_OK && j < width; j++)
            mpz_swap(other[j], evaluator->numerator[j]);
        restrict_diagonal(checker, second);
        holds = status == SW_OK && is_opposite(evaluator, other, width);
        sw_pool_release(&scratch);
        SW_TRY(status);
    }
    if (!holds)
        return refute(context, "a slack that was taken for zero is not");
    checker->null_rows[index_of(checker, &first)] = true;
    checker->null_rows[index_of(checker, &second)] = true;
    return SW_OK;
}

/* Marks the hull's parameters that a subspace lacks, once the part is known to vanish on it. */
static sw_status mark_lost(sw_context *context, sw_pool *scratch, sw_checker *checker,
                           const sw_part *part, const sw_subspace *subspace, bool directions,
                           bool *columns)
{
    const sw_span *const hull = &checker->hull;
    sw_span span;
    SW_TRY(sw_span_create(context, scratch, &checker->evaluator, subspace, directions, &span));
    bool within =
        in_section(&checker->lines, &span) && sw_span_within(&checker->evaluator, &span, hull);
    for (int k = 0, next = 0; k < hull->variables; k++)
        if (hull->free[k])
            columns[next++] = !span.free[k];
        else
            within &= !span.free[k];
    if (!within)
        return refute(context, "a face does not lie in the hull");
    zero_test test = {&checker->evaluator, &span, true};
    for (int b = 0; b < checker->lmi.block_count; b++)
        sw_part_visit(&checker->lmi, b, part->rows + checker->offset[b], part, test_zero, &test);
    return all_agree(context, checker, test.holds)
               ? SW_OK
               : refute(context, "a slack that was taken for zero is not");
}

static sw_status check_cone(sw_context *context, sw_pool *scratch, sw_checker *checker,
                            const sw_dual_witness *witness, const sw_subspace *subspace, bool empty)
{
    const size_t d = (size_t)checker->hull.parameters;
    bool *const columns = SW_NEW(scratch, bool, d + 1);
    sw_pieces pieces;
    SW_TRY(sw_group_status(context, scratch));
    SW_TRY(sw_pieces_create(context, scratch, &checker->evaluator, &checker->hull, witness, empty,
                            &pieces));
    memset(columns, true, d);
    columns[d] = empty;
    if (subspace)
        SW_TRY(mark_lost(context, scratch, checker, &witness->part, subspace, empty, columns));
    if (!memchr(columns, true, d + 1))
        return SW_OK;
    const sw_dual_query query = {.pieces = &pieces, .point = witness->point, .columns = columns};
    sw_dual_finding found;
    SW_TRY(sw_dual_examine(context, &query, &found));
    if (found.decrement < MOST_DECREMENT)
        return SW_OK;
    return refute(context, empty ? "no dual matrix shows that there is no point"
                                 : "no dual matrix shows that a slack must be zero");
}

/* Ends a check. Residuals of a refuted witness do not count. */
static sw_status finish(sw_checker *checker, sw_pool *scratch, double residual, sw_status status)
{
    sw_pool_release(scratch);
    if (status != SW_OK)
        checker->evaluator.residual = residual;
    return status;
}

sw_status sw_check_face(sw_context *context, sw_checker *checker, const sw_dual_witness *witness,
                        const sw_subspace *face)
{
    const double residual = checker->evaluator.residual;
    sw_pool scratch = {0};
    SW_TRY(finish(checker, &scratch, residual,
                  check_cone(context, &scratch, checker, witness, face, false)));
    const sw_part *const part = &witness->part;
    for (size_t i = 0; i < checker->offset[checker->lmi.block_count]; i++)
        checker->null_rows[i] |= part->rows[i];
    for (size_t a = 0; a < part->count; a++)
        checker->null_vectors[index_of(checker, &part->vectors[a])] =
            sw_sparse_vector_copy(&checker->pool, &part->vectors[a]);
    return sw_group_status(context, &checker->pool);
}

sw_status sw_check_empty(sw_context *context, sw_checker *checker, const sw_dual_witness *witness,
                         const sw_subspace *level)
{
    const double residual = checker->evaluator.residual;
    sw_pool scratch = {0};
    return finish(checker, &scratch, residual,
                  check_cone(context, &scratch, checker, witness, level, true));
}

sw_status sw_check_contradiction(sw_context *context, sw_checker *checker, const sw_form *form)
{
    sw_evaluator *const evaluator = &checker->evaluator;
    const sw_span *const hull = &checker->hull;
    const int d = hull->parameters;
    sw_evaluator_load_form(evaluator, form);
    sw_evaluator_restrict(evaluator, hull);
    const bool negative =
        same_vector(&form->left, &form->right) && mpz_sgn(evaluator->numerator[d]) < 0;
    if ((negative || has_null_vector(checker, form)) && sw_evaluator_vanishes(evaluator, hull, d) &&
        !sw_evaluator_vanishes(evaluator, hull, d + 1))
        return SW_OK;
    return refute(context, "a constraint that seemed false may hold");
}

/* F v = 0 on the span, for the part's vectors and for the rows that it leaves out altogether. */
static sw_status check_kernel(sw_context *context, sw_pool *scratch, sw_checker *checker,
                              const sw_part *part, const sw_span *span)
{
    const sw_pencil *const lmi = &checker->lmi;
    bool *const kept = SW_NEW(scratch, bool, checker->offset[lmi->block_count]);
    SW_TRY(sw_group_status(context, scratch));
    SW_TRY(sw_part_mark_leads(context, lmi, checker->offset, part, kept));
    zero_test test = {&checker->evaluator, span, true};
    for (int b = 0; b < lmi->block_count; b++) {
        const sw_block *const block = &lmi->blocks[b];
        bool *const own = kept + checker->offset[b];
        for (int i = 0; i < block->order; i++)
            own[i] |= part->rows[checker->offset[b] + (size_t)i];
        for (size_t e = 0; e < block->entries; e++)
            if (!own[block->row[e]] || !own[block->column[e]]) {
                const sw_affine entry = sw_block_affine(block, e);
                test_zero(&test, NULL, &entry);
            }
    }
    for (size_t a = 0; a < part->count; a++) {
        const sw_sparse_vector vector = part->vectors[a];
        for (int i = 0; i < lmi->blocks[vector.block].order; i++)
            test_zero(&test, &(sw_form){vector, {.block = vector.block, .lead = i}}, NULL);
    }
    return all_agree(context, checker, test.holds)
               ? SW_OK
               : refute(context, "a slack that was taken for zero is not");
}

static sw_status check_point(sw_context *context, sw_pool *scratch, sw_checker *checker,
                             const sw_dual_witness *witness, const sw_span *span, bool *bounded)
{
    const size_t d = (size_t)span->parameters;
    bool *const columns = SW_NEW(scratch, bool, d + 1);
    SW_TRY(check_kernel(context, scratch, checker, &witness->part, span));
    memset(columns, bounded != NULL, d);
    const sw_dual_witness rows = {.part.rows = witness->part.rows};
    sw_pieces pieces;
    SW_TRY(sw_pieces_create(context, scratch, &checker->evaluator, span, &rows, false, &pieces));
    const sw_dual_query query = {.pieces = &pieces, .point = witness->point, .columns = columns};
    sw_dual_finding found;
    SW_TRY(sw_dual_examine(context, &query, &found));
    if (!(found.slack_error < MOST_SLACK_ERROR))
        return refute(context, "a point is not inside by more than rounding errors");
    if (bounded)
        *bounded = found.decrement < MOST_DECREMENT;
    return SW_OK;
}

sw_status sw_check_inside(sw_context *context, sw_checker *checker, const sw_dual_witness *witness,
                          int dimension, bool *bounded)
{
    const sw_span *const hull = &checker->hull;
    if (dimension != hull->parameters + checker->lines.parameters ||
        witness->point[hull->parameters] != 1.0L)
        return refute(context, "the dimension is not that of the hull");
    const double residual = checker->evaluator.residual;
    sw_pool scratch = {0};
    return finish(checker, &scratch, residual,
                  check_point(context, &scratch, checker, witness, hull, bounded));
}

sw_status sw_check_ray(sw_context *context, sw_checker *checker, const sw_dual_witness *witness,
                       const sw_subspace *level)
{
    const double residual = checker->evaluator.residual;
    sw_pool scratch = {0};
    sw_span span;
    sw_status status = sw_span_create(context, &scratch, &checker->evaluator, level, true, &span);
    if (status == SW_OK)
        status = check_point(context, &scratch, checker, witness, &span, NULL);
    /* A direction in which some row grows is not zero. */
    if (status == SW_REFUTED ||
        (status == SW_OK &&
         !memchr(witness->part.rows, true, checker->offset[checker->lmi.block_count])))
        status = refute(context, "what seemed to be a ray may leave the body");
    return finish(checker, &scratch, residual, status);
}
