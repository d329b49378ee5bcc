/* Faces on which diagonal entries vanish. Their rows and columns vanish with them, which gives
 * equations that are as exact as the input. */
#include "prepare/face.h"

#include "prepare/rank.h"

#include <cblas.h>
#include <math.h>

static const double RANK_THRESHOLD = 1e-12;

/* Over the window, a slack that vanishes as t does keeps less than this share of itself. One that
 * vanishes as the root of t keeps less than the second. */
static const double VANISHING = 3.0 / SW_SEARCH_WINDOW;
static const double FADING = 0.4;

/* A slack is lost in rounding when it comes this close to the body's resolution. */
static const double NEAR_RESOLUTION = 1e-3;

/* With less, earlier restrictions have left too few digits to tell a face from a thin body. */
static const double LEAST_RESOLUTION = 1e4;

static bool is_pinned(const sw_block *block, size_t entry, const bool *pinned)
{
    return pinned[block->row[entry]] || pinned[block->column[entry]];
}

/* How many equations a block gives, and how many of them come before this member's own. */
static size_t count_equations(const sw_comm *group, const sw_block *block, const bool *pinned,
                              size_t *before)
{
    size_t own = 0;
    for (size_t e = 0; e < block->entries; e++)
        own += is_pinned(block, e, pinned);
    *before = 0;
    if (!block->grid)
        return own;
    size_t total = 0;
    for (int member = 0; member < sw_comm_size(group); member++) {
        double count = member == sw_comm_rank(group) ? (double)own : 0.0;
        sw_grid_sum(block->grid, &count, 1);
        *before = member == sw_comm_rank(group) ? total : *before;
        total += (size_t)count;
    }
    return total;
}

static void write_equation(const sw_block *block, size_t entry, const double *unit, double *row)
{
    const int n = block->linear.columns;
    sw_terms_add(sw_block_terms(block, entry), 1.0, row);
    row[n] = block->constant[entry];
    for (int j = 0; j < n; j++)
        row[j] *= unit[j];
    const double largest = fabs(row[cblas_idamax(n, row, 1)]);
    for (int j = 0; largest > 0.0 && j <= n; j++)
        row[j] /= largest;
}

/* Counts the equations, and writes them too if there is room. */
static void list_equations(const sw_comm *group, const sw_pencil *pencil, const bool *pinned,
                           sw_equations *equations)
{
    const size_t stride = (size_t)pencil->variables + 1;
    equations->count = 0;
    for (int b = 0; b < pencil->block_count; pinned += pencil->blocks[b++].order) {
        const sw_block *const block = &pencil->blocks[b];
        size_t next = 0;
        const size_t count = count_equations(group, block, pinned, &next);
        if (equations->rows) {
            double *const rows = equations->rows + equations->count * stride;
            for (size_t e = 0; e < block->entries; e++)
                if (is_pinned(block, e, pinned))
                    write_equation(block, e, equations->unit, rows + next++ * stride);
            sw_grid_sum(block->grid, rows, count * stride);
        }
        equations->count += count;
    }
}

/* The equations that the solution leaves out stay in the pencil, where they become constants that
 * are checked like any other. */
static sw_status pin(sw_context *context, sw_pool *pool, sw_reduced *body, const double *unit,
                     const bool *pinned)
{
    const sw_comm *const group = sw_comm_group(context);
    const int n = body->pencil.variables;
    sw_equations equations = {
        .variables = n, .unit = unit, .loss = body->loss, .threshold = RANK_THRESHOLD * body->loss};
    list_equations(group, &body->pencil, pinned, &equations);
    SW_TRY(sw_group_require(context, 2.0 * (double)equations.count * (n + 1)));
    equations.rows = SW_NEW(pool, double, (equations.count * (size_t)(n + 1)));
    SW_TRY(sw_group_status(context, pool));
    list_equations(group, &body->pencil, pinned, &equations);

    sw_solution solution;
    SW_TRY(sw_equations_solve(context, pool, &equations, &solution));
    if (solution.rank == 0) /* A constant that is not zero has to be. */
        return SW_ERR_EMPTY;
    return sw_reduced_restrict(context, body, &solution, NULL);
}

sw_status sw_face_pin(sw_context *context, sw_reduced *body, const double *unit, const bool *pinned)
{
    sw_pool scratch = {0};
    const sw_status status = pin(context, &scratch, body, unit, pinned);
    sw_pool_release(&scratch);
    return status;
}

/* The size of the terms that make up each diagonal entry of S, by index. */
static void measure_diagonal(const sw_search *search, double *size, double *magnitude)
{
    for (int j = 0; j < search->cone.variables; j++)
        size[j] = fabs(search->late[j]) + search->path.barrier.width[j];
    for (int b = 0; b < search->cone.block_count; magnitude += search->cone.blocks[b++].order) {
        const sw_block *const block = &search->cone.blocks[b];
        for (size_t e = 0; e < block->entries; e++)
            if (block->row[e] == block->column[e])
                magnitude[block->row[e]] = sw_entry_magnitude(block, e, size, 1.0);
        sw_grid_sum(block->grid, magnitude, (size_t)block->order);
    }
}

/* Near the minimum no slack is far below its largest value on the cone, so one that is lost in
 * rounding is zero for all that the input can tell. One that only shrinks might still level off at
 * a tiny size, so it is taken only when there is none of the first kind. */
sw_status sw_face_reduce(sw_search *search)
{
    if (sw_reduced_resolution(search->body) < LEAST_RESOLUTION)
        return sw_face_unclear(search->context);
    const int n = search->cone.variables;
    const size_t tau = sw_pencil_order(&search->body->pencil);
    double *const early = SW_NEW(&search->pool, double, tau + 1);
    double *const late = SW_NEW(&search->pool, double, tau + 1);
    double *const magnitude = SW_NEW(&search->pool, double, tau + 1);
    double *const size = SW_NEW(&search->pool, double, n);
    bool *const vanishing = SW_NEW(&search->pool, bool, tau);
    bool *const rounded = SW_NEW(&search->pool, bool, tau);
    SW_TRY(sw_group_status(search->context, &search->pool));
    sw_pencil_diagonal(&search->cone, search->early, early);
    sw_pencil_diagonal(&search->cone, search->late, late);
    measure_diagonal(search, size, magnitude);

    const double growth = cblas_ddot(n, search->trace, 1, search->late, 1) /
                          cblas_ddot(n, search->trace, 1, search->early, 1);
    bool any_vanishing = false;
    bool any_rounded = false;
    for (size_t i = 0; i < tau; i++) {
        vanishing[i] = late[i] < VANISHING * growth * early[i];
        rounded[i] = vanishing[i] &&
                     magnitude[i] > NEAR_RESOLUTION * sw_reduced_resolution(search->body) * late[i];
        any_vanishing |= vanishing[i];
        any_rounded |= rounded[i];
    }
    if (!any_rounded && late[tau] < FADING * growth * early[tau])
        return SW_ERR_EMPTY;
    if (!any_vanishing)
        return sw_rank_reduce(search);
    return sw_face_pin(search->context, search->body, search->units.variable,
                       any_rounded ? rounded : vanishing);
}
