#include "prepare/interior.h"

#include "prepare/face.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

static const double CENTRED = 0.02;

/* Two stages make a window. */
static const double STAGE = 10.0;

/* Where no rounding error ever stops the search, as with x >= 0 and x <= 0, it ends at this k. */
static const double LAST_WEIGHT = 1e80;

/* By then it would have met every constant down to this size, in its units. */
static const double LEAST_CONSTANT = 1e-70;

/* At the minimum, inv(S) - inv(D) is orthogonal to every Ai. Below this trace it is positive
 * definite, with room for an inexact minimum, and so proves that the cone is a point. */
static const double EMPTY_TRACE = 0.5;

static const double MARGIN = 0.1;

typedef struct lift {
    const sw_block *block;
    const double *unit;
    int tau;
} lift;

static void describe_lifted(void *data, size_t candidate, sw_entry_spec *entry)
{
    const lift *const source = data;
    sw_entry_spec_copy(source->block, candidate, entry);
    entry->linear[source->tau] = entry->constant;
    entry->constant = 0.0;
    if (entry->row == entry->column)
        entry->linear[source->tau + 1] =
            1.0 / (source->unit[entry->row] * source->unit[entry->row]);
}

static sw_status build_cone(sw_search *search)
{
    const sw_pencil *const pencil = &search->body->pencil;
    const int count = pencil->block_count;
    search->cone =
        (sw_pencil){pencil->variables + 2, count + 1, SW_NEW(&search->pool, sw_block, count + 1)};
    SW_TRY(sw_group_status(search->context, &search->pool));

    int32_t first = 0;
    double one = 1.0;
    const sw_block tau = {
        .order = 1, .entries = 1, .row = &first, .column = &first, .constant = &one};
    const double *unit = search->units.row;
    for (int b = 0; b <= count; b++) {
        lift source = {b < count ? &pencil->blocks[b] : &tau, b < count ? unit : &one,
                       pencil->variables};
        const sw_block_spec spec = {.shape = *source.block,
                                    .variables = search->cone.variables,
                                    .candidates = source.block->entries,
                                    .describe = describe_lifted,
                                    .data = &source};
        SW_TRY(sw_block_build(search->context, &search->pool, &spec, &search->cone.blocks[b]));
        unit += b < count ? source.block->order : 0;
    }
    return SW_OK;
}

static sw_status lost(sw_context *context)
{
    return SW_FAIL(context, SW_ERR_NUMERIC,
                   "the search for a point inside the body failed: the LMI is too ill-conditioned "
                   "for double precision");
}

/* The search starts at S = D, which is the minimum for k = 0. If the other variables can make up D
 * then t is redundant and the Hessian singular, so first try their least-squares fit to it. */
static sw_status start(sw_search *search, bool *inside)
{
    sw_barrier *const barrier = &search->path.barrier;
    const int n = search->cone.variables;
    search->late[n - 1] = 1.0;
    if (!sw_barrier_move(barrier, search->late))
        return lost(search->context);
    const bool regular = sw_barrier_expand(barrier, false);
    cblas_daxpy(n, -1.0, barrier->gradient, 1, search->trace, 1);

    double *const fit = search->early;
    cblas_dcopy(n - 1, barrier->r_factor.upper + (size_t)(n - 1) * (size_t)n, 1, fit, 1);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, n - 1,
                barrier->r_factor.upper, n, fit, 1);
    fit[n - 1] = -MARGIN;
    *inside = sw_barrier_move(barrier, fit);
    if (*inside)
        return SW_OK;
    cblas_dcopy(n, search->late, 1, search->early, 1);
    return regular && sw_barrier_move(barrier, search->late) ? SW_OK : lost(search->context);
}

/* A slack that still shrinks when the search ends is taken for zero. That is unfounded if it may
 * level off at a constant of its row that no search could come down to. */
static sw_status check_constants(const sw_search *search)
{
    const sw_pencil *const pencil = &search->body->pencil;
    const double *unit = search->units.row;
    double hidden = 0.0;
    for (int b = 0; b < pencil->block_count; unit += pencil->blocks[b++].order) {
        const sw_block *const block = &pencil->blocks[b];
        for (size_t e = 0; e < block->entries; e++) {
            const double scaled = block->constant[e] * unit[block->row[e]] * unit[block->row[e]];
            if (block->row[e] == block->column[e] && block->constant[e] != 0.0 &&
                fabs(scaled) < LEAST_CONSTANT)
                hidden = 1.0;
        }
    }
    sw_comm_max(sw_comm_group(search->context), &hidden, 1);
    if (hidden > 0.0)
        return SW_FAIL(search->context, SW_ERR_NUMERIC,
                       "the LMI's constants are too far apart in size to find a point inside; "
                       "leave out any bounds that stand for infinity");
    return SW_OK;
}

static sw_status follow(sw_search *search, double *between, bool *inside)
{
    sw_path *const path = &search->path;
    const int n = search->cone.variables;
    const double *const point = path->barrier.point;
    const double first_weight = search->trace[n - 1];
    path->watched = n - 1;
    cblas_dcopy(n, search->late, 1, between, 1);
    for (int stage = 0;; stage++) {
        search->weight = first_weight * pow(STAGE, stage);
        sw_search_aim(search, search->weight);
        if (!sw_path_centre(path, stage == 0 ? 0.5 : 1.0 / STAGE, CENTRED))
            return lost(search->context);
        *inside = point[n - 1] < 0.0;
        if (*inside)
            return SW_OK;
        if (cblas_ddot(n, search->trace, 1, point, 1) < EMPTY_TRACE)
            return SW_ERR_EMPTY;
        cblas_dcopy(n, between, 1, search->early, 1);
        cblas_dcopy(n, search->late, 1, between, 1);
        cblas_dcopy(n, point, 1, search->late, 1);
        if (stage >= 2 && (search->weight > LAST_WEIGHT || sw_barrier_conditioning(&path->barrier) >
                                                               sw_reduced_resolution(search->body)))
            return check_constants(search);
    }
}

/* Either finds the point or restricts the body. */
static sw_status search_once(sw_search *search, double *point, bool *inside)
{
    sw_context *const context = search->context;
    sw_pool *const pool = &search->pool;
    const int n = search->body->pencil.variables;
    SW_TRY(build_cone(search));
    search->trace = SW_NEW(pool, double, n + 2);
    search->early = SW_NEW(pool, double, n + 2);
    search->late = SW_NEW(pool, double, n + 2);
    double *const between = SW_NEW(pool, double, n + 2);
    SW_TRY(sw_path_create(context, pool, &search->cone, 0, &search->path));
    SW_TRY(start(search, inside));
    if (!*inside)
        SW_TRY(follow(search, between, inside));
    if (!*inside)
        return sw_face_reduce(search);
    for (int j = 0; j < n; j++)
        point[j] = search->path.barrier.point[j] / search->path.barrier.point[n];
    return SW_OK;
}

/* Marks the rows with nothing on the diagonal, which must then be zero throughout. */
static bool mark_bare_rows(const sw_pencil *pencil, double *listed, bool *bare)
{
    bool any = false;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        memset(listed, 0, (size_t)block->order * sizeof *listed);
        for (size_t e = 0; e < block->entries; e++)
            listed[block->row[e]] += block->row[e] == block->column[e];
        sw_grid_sum(block->grid, listed, (size_t)block->order);
        for (int i = 0; i < block->order; i++)
            any |= *bare++ = listed[i] == 0.0;
    }
    return any;
}

static sw_status take_round(sw_search *search, double *point, bool *inside)
{
    const sw_pencil *const pencil = &search->body->pencil;
    double *const listed = SW_NEW(&search->pool, double, sw_pencil_order(pencil));
    bool *const bare = SW_NEW(&search->pool, bool, sw_pencil_order(pencil));
    SW_TRY(sw_units_find(search->context, &search->pool, pencil, true, &search->units));
    if (mark_bare_rows(pencil, listed, bare))
        return sw_face_pin(search->context, search->body, search->units.variable, bare);
    return search_once(search, point, inside);
}

/* Each round that does not end the search takes away a variable or a row. */
sw_status sw_interior_find(sw_context *context, sw_reduced *body, double *point)
{
    bool inside = false;
    while (!inside && body->pencil.variables > 0) {
        const bool complete = body->complete;
        sw_search search = {.context = context, .body = body};
        const sw_status status = take_round(&search, point, &inside);
        sw_pool_release(&search.pool);
        if ((complete && !inside && status == SW_OK) || (body->complete && status == SW_ERR_EMPTY))
            return sw_face_unclear(context);
        SW_TRY(status);
    }
    return SW_OK;
}
