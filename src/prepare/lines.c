/* The body holds a line along v exactly when the sum of the vi Ai is zero. That is the kernel of
 * the barrier's Hessian at any positive definite slack, so take the one that the units suggest.
 * Where that looks singular, elimination finds the kernel exactly. */
#include "prepare/lines.h"

#include "barrier/barrier.h"
#include "prepare/equations.h"
#include "prepare/units.h"

#include <cblas.h>
#include <string.h>

/* Of the Hessian's root, with columns of unit length. */
static const double RANK_THRESHOLD = 2e-13;
static const double ROOT_NOISE = 3e-14;

/* A missing diagonal entry could not carry that slack, so the blocks get ones of their own, which
 * share the row matrix of the body's. */
static sw_status diagonal_slack(sw_context *context, sw_pool *pool, const double *unit,
                                sw_block *block)
{
    const size_t varying = block->linear.rows;
    const size_t most = varying + (size_t)block->order;
    sw_block made = *block;
    made.row = SW_NEW(pool, int32_t, most);
    made.column = SW_NEW(pool, int32_t, most);
    made.constant = SW_NEW(pool, double, most);
    made.entries = 0;
    bool *const listed = SW_NEW(pool, bool, block->order);
    SW_TRY(sw_group_status(context, pool));
    for (size_t e = 0; e < most; e++) {
        const int i = e < varying ? block->row[e] : (int)(e - varying);
        const int k = e < varying ? block->column[e] : i;
        if (e >= varying && (listed[i] || !sw_grid_owns(block->grid, i, i)))
            continue;
        listed[i] |= i == k;
        made.row[made.entries] = i;
        made.column[made.entries] = k;
        made.constant[made.entries++] = i == k ? 1.0 / (unit[i] * unit[i]) : 0.0;
    }
    *block = made;
    return SW_OK;
}

static sw_status solve_kernel(sw_context *context, sw_pool *pool, const sw_barrier *barrier,
                              double *unit, sw_solution *kernel)
{
    const size_t n = (size_t)barrier->pencil->variables;
    const sw_equations equations = {.count = n,
                                    .variables = (int)n,
                                    .rows = SW_NEW(pool, double, (n * (n + 1))),
                                    .unit = unit,
                                    .loss = 1.0,
                                    .noise = ROOT_NOISE,
                                    .threshold = RANK_THRESHOLD};
    SW_TRY(sw_group_status(context, pool));
    for (size_t j = 0; j < n; j++) {
        const double *const column = barrier->r_factor.upper + j * n;
        const double length = cblas_dnrm2((int)j + 1, column, 1);
        unit[j] = length > 0.0 ? 1.0 / length : 1.0;
        cblas_daxpy((int)j + 1, unit[j], column, 1, equations.rows + j, (int)n + 1);
    }
    return sw_equations_solve(context, pool, &equations, kernel);
}

/* Restricts `lines` to where every entry is constant, and sets its parameters to zero in the body.
 */
static sw_status take_section(sw_context *context, sw_pool *pool, sw_reduced *body, sw_hull *lines,
                              const double *unit, int expected)
{
    sw_selection all;
    sw_form_list forms;
    SW_TRY(sw_selection_create(context, pool, pool, lines->lmi, &all));
    memset(all.rows, true, sw_pencil_order(lines->lmi));
    SW_TRY(sw_selection_forms(context, pool, &all, SW_FORMS_WITHIN, &forms));
    SW_TRY(sw_hull_impose(context, lines, &forms, unit, expected));
    if (lines->parameters == 0)
        return SW_OK;

    sw_affine_map map;
    SW_TRY(sw_hull_map(context, pool, lines, &map));
    body->lines.columns = lines->parameters;
    body->lines.value = SW_NEW(&body->lasting, double, sw_row_matrix_stored(&body->lines));
    SW_TRY(sw_group_status(context, &body->lasting));
    sw_row_matrix_to_dense(&map.linear, body->lines.value);
    sw_hull_take_section(body->exact, lines->free);
    const sw_subspace directions = sw_hull_witness(lines);
    const sw_subspace section = sw_hull_witness(body->exact);
    SW_TRY(sw_reduced_heed(context, body,
                           sw_check_lines(context, body->checker, &directions, &section)));
    return sw_reduced_rebuild(context, body);
}

static sw_status remove_lines(sw_context *context, sw_pool *pool, sw_reduced *body)
{
    sw_pencil pencil = body->pencil;
    sw_units units;
    pencil.blocks = sw_pool_copy(pool, pencil.blocks, (size_t)pencil.block_count, sizeof(sw_block));
    SW_TRY(sw_units_find(context, pool, &body->pencil, false, &units));
    const double *unit = units.row;
    for (int b = 0; b < pencil.block_count; unit += pencil.blocks[b++].order)
        SW_TRY(diagonal_slack(context, pool, unit, &pencil.blocks[b]));

    sw_barrier barrier;
    SW_TRY(sw_barrier_create(context, pool, &pencil, 0, &barrier));
    if (!sw_barrier_move(&barrier, barrier.point))
        return SW_FAIL(context, SW_ERR_NUMERIC, "the LMI's coefficients span too wide a range");
    if (sw_barrier_expand(&barrier, false) && !barrier.r_factor.careful)
        return SW_OK;
    sw_solution kernel;
    double *const scale = SW_NEW(pool, double, pencil.variables);
    SW_TRY(solve_kernel(context, pool, &barrier, scale, &kernel));
    if (kernel.rank == pencil.variables)
        return SW_OK;
    sw_hull *lines = NULL;
    SW_TRY(sw_hull_copy(context, body->exact, true, &lines));
    const sw_status status =
        take_section(context, pool, body, lines, scale, pencil.variables - kernel.rank);
    sw_hull_destroy(lines);
    return status;
}

sw_status sw_lines_remove(sw_context *context, sw_reduced *body)
{
    sw_pool scratch = {0};
    const sw_status status = remove_lines(context, &scratch, body);
    sw_pool_release(&scratch);
    return status;
}
