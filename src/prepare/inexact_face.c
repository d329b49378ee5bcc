/* The pencil is rewritten in floating point. A coefficient that comes out within the errors of its
 * terms, and of the equations that went into it, is taken for zero. */
#include "prepare/inexact_face.h"

#include <math.h>
#include <string.h>

/* One coefficient of an entry that does vary is taken for zero only this far inside its bound. */
static const double WELL_WITHIN = 1.0 / 32.0;

/* The error bounds are this large for a coefficient that has lost nothing of note. */
static const double HARMLESS_CANCELLATION = 2.0;

typedef struct substitution {
    const sw_solution *solution;
    double precision; /* Of the coefficients, as SW_CANCELLED is at first. */
    const sw_block *block;
    const bool *dropped; /* By row of the block. */
    double *multiples;   /* Of each equation, in the entry at hand. */
    double *error;       /* For each free variable, and then the constant. */
    double lost[2];      /* The sum of the logs of each entry's cancellation, and their count. */
} substitution;

static void add_absolute(sw_terms terms, double factor, double *sum)
{
    for (int k = 0; factor != 0.0 && k < terms.count; k++)
        sum[sw_terms_variable(terms, k)] += fabs(factor * terms.value[k]);
}

/* The errors of an entry's own terms, and of the equations that went into it. */
static void bound_error(const substitution *work, size_t entry)
{
    const sw_solution *const solution = work->solution;
    const int n = solution->map.linear.columns;
    const sw_terms terms = sw_block_terms(work->block, entry);
    memset(work->multiples, 0, (size_t)solution->rank * sizeof *work->multiples);
    memset(work->error, 0, (size_t)n * sizeof *work->error);
    work->error[n] = work->precision * fabs(work->block->constant[entry]);
    for (int k = 0; k < terms.count; k++) {
        const size_t j = (size_t)sw_terms_variable(terms, k);
        const double value = terms.value[k];
        add_absolute(sw_row_matrix_terms(&solution->map.linear, j), work->precision * value,
                     work->error);
        work->error[n] += fabs(work->precision * value * solution->map.origin[j]);
        sw_terms_add(sw_row_matrix_terms(&solution->multipliers, j), value, work->multiples);
    }
    for (int i = 0; i < solution->rank; i++)
        add_absolute(sw_row_matrix_terms(&solution->residuals, (size_t)i), work->multiples[i],
                     work->error);
}

static void describe_substituted(void *data, size_t candidate, sw_entry_spec *entry)
{
    substitution *const work = data;
    const sw_block *const block = work->block;
    const sw_affine_map *const map = &work->solution->map;
    const int n = map->linear.columns;
    entry->row = block->row[candidate];
    entry->column = block->column[candidate];
    if (work->dropped[entry->row] || work->dropped[entry->column])
        return;
    const sw_terms terms = sw_block_terms(block, candidate);
    for (int k = 0; k < terms.count; k++)
        sw_terms_add(sw_row_matrix_terms(&map->linear, (size_t)sw_terms_variable(terms, k)),
                     terms.value[k], entry->linear);
    entry->constant = sw_block_entry_at(block, candidate, map->origin);

    bound_error(work, candidate);
    double best = 0.0; /* The largest ratio of a coefficient to its error. */
    for (int j = 0; j < n; j++)
        if (entry->linear[j] != 0.0)
            best = fmax(best, fabs(entry->linear[j]) / work->error[j]);
    const double share = best > 1.0 ? WELL_WITHIN : 1.0;
    for (int j = 0; j < n; j++)
        if (fabs(entry->linear[j]) <= share * work->error[j])
            entry->linear[j] = 0.0;
    if (best > 1.0) {
        work->lost[0] += fmax(0.0, -log(work->precision * best));
        work->lost[1] += 1.0;
    }
    if (fabs(entry->constant) <= share * work->error[n])
        entry->constant = 0.0;
}

static sw_status substitute(sw_context *context, const sw_reduced *body,
                            const sw_solution *solution, const bool *dropped, sw_reduced *next)
{
    const int n = solution->map.linear.columns;
    const int count = body->pencil.block_count;
    const sw_pencil pencil = {n, count, SW_NEW(&next->pool, sw_block, count)};
    substitution work = {.solution = solution,
                         .precision = SW_CANCELLED * body->loss,
                         .dropped = dropped,
                         .multiples = SW_NEW(&next->pool, double, solution->rank),
                         .error = SW_NEW(&next->pool, double, n + 1)};
    SW_TRY(sw_group_status(context, &next->pool));
    double cancellation = 0.0;
    for (int b = 0; b < count; b++) {
        work.block = &body->pencil.blocks[b];
        const sw_block_spec spec = {.shape = *work.block,
                                    .variables = n,
                                    .candidates = work.block->entries,
                                    .describe = describe_substituted,
                                    .data = &work};
        work.lost[0] = work.lost[1] = 0.0;
        SW_TRY(sw_block_build(context, &next->pool, &spec, &pencil.blocks[b]));
        sw_grid_sum(work.block->grid, work.lost, 2);
        if (work.lost[1] > 0.0)
            cancellation = fmax(cancellation, exp(work.lost[0] / work.lost[1]));
        work.dropped += work.block->order;
    }
    next->loss *= fmax(1.0, cancellation / HARMLESS_CANCELLATION);
    SW_TRY(sw_group_agree(context, sw_affine_map_compose(context, &next->pool, &body->hull,
                                                         &solution->map, &next->hull)));
    sw_tidied tidied;
    SW_TRY(sw_pencil_tidy(context, &next->pool, &pencil, &tidied));
    next->pencil = tidied.varying.pencil;
    return SW_OK;
}

sw_status sw_restrict_inexactly(sw_context *context, sw_reduced *body, const sw_solution *solution,
                                const bool *dropped)
{
    sw_reduced next = *body;
    next.pool = (sw_pool){0};
    next.trace = (sw_traces){0};
    next.complete = true;
    const sw_status status = substitute(context, body, solution, dropped, &next);
    sw_pool_release(&body->pool);
    *body = next;
    return status;
}
