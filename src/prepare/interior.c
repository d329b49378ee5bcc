#include "prepare/interior.h"

#include "prepare/equalities.h"
#include "prepare/face.h"

#include <cblas.h>
#include <math.h>

static const double CENTRED = 0.02;

/* Two stages make a window. */
static const double STAGE = 10.0;

/* Where no rounding error ever stops the search, as with x >= 0 and x <= 0, it ends at this k. */
static const double LAST_WEIGHT = 1e80;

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

/* Whether some slack can no longer be told from the errors in its terms. */
static bool is_exhausted(const sw_search *search, double *diagonal)
{
    bool exhausted =
        search->weight > LAST_WEIGHT ||
        sw_barrier_conditioning(&search->path.barrier) > sw_reduced_resolution(search->body);
    const size_t order = sw_pencil_order(&search->body->pencil);
    sw_pencil_diagonal(&search->cone, search->late, diagonal);
    for (size_t i = 0; i < order; i++)
        exhausted |= sw_search_inherited_noise(search, i) > SW_RESOLUTION * diagonal[i];
    return exhausted;
}

/* Either comes inside, or changes the body. */
static sw_status follow(sw_search *search, bool *inside)
{
    sw_path *const path = &search->path;
    const int n = search->cone.variables;
    const double *const point = path->barrier.point;
    const double first_weight = search->trace[n - 1];
    double *const between = sw_pool_copy(&search->pool, search->late, (size_t)n, sizeof *between);
    double *const diagonal = SW_NEW(&search->pool, double, sw_pencil_order(&search->cone));
    SW_TRY(sw_group_status(search->context, &search->pool));
    path->watched = n - 1;
    bool done = false;
    for (int stage = 0; !done; stage++) {
        search->weight = first_weight * pow(STAGE, stage);
        sw_search_aim(search, search->weight);
        if (!sw_path_centre(path, stage == 0 ? 0.5 : 1.0 / STAGE, CENTRED)) {
            SW_TRY(sw_face_rechart(search, &done));
            return done ? SW_OK : lost(search->context);
        }
        *inside = point[n - 1] < 0.0;
        if (*inside)
            return SW_OK;
        if (cblas_ddot(n, search->trace, 1, point, 1) < EMPTY_TRACE)
            return sw_face_confirm_empty(search);
        cblas_dcopy(n, between, 1, search->early, 1);
        cblas_dcopy(n, search->late, 1, between, 1);
        cblas_dcopy(n, point, 1, search->late, 1);
        if (stage >= 2 && is_exhausted(search, diagonal))
            return sw_face_reduce(search);
        if (stage >= 2)
            SW_TRY(sw_face_try_early(search, &done));
    }
    return SW_OK;
}

static sw_status search_once(sw_search *search, double *point, bool *inside)
{
    sw_context *const context = search->context;
    sw_pool *const pool = &search->pool;
    const int n = search->body->pencil.variables;
    SW_TRY(build_cone(search));
    search->trace = SW_NEW(pool, double, n + 2);
    search->early = SW_NEW(pool, double, n + 2);
    search->late = SW_NEW(pool, double, n + 2);
    SW_TRY(sw_path_create(context, pool, &search->cone, 0, &search->path));
    SW_TRY(start(search, inside));
    if (!*inside)
        SW_TRY(follow(search, inside));
    for (int j = 0; *inside && j < n; j++)
        point[j] = search->path.barrier.point[j] / search->path.barrier.point[n];
    return SW_OK;
}

static sw_status take_round(sw_search *search, double *point, bool *inside)
{
    bool found = false;
    SW_TRY(
        sw_units_find(search->context, &search->pool, &search->body->pencil, true, &search->units));
    SW_TRY(sw_equalities_eliminate(search->context, search->body, search->units.variable, &found));
    return found ? SW_OK : search_once(search, point, inside);
}

/* Each round that does not end the search takes away a variable or a row, or one of a few charts.
 */
sw_status sw_interior_find(sw_context *context, sw_reduced *body, double *point)
{
    bool inside = false;
    while (!inside && body->pencil.variables > 0) {
        sw_search search = {.context = context, .body = body};
        const sw_status status = take_round(&search, point, &inside);
        sw_pool_release(&search.pool);
        if (body->complete && status == SW_ERR_EMPTY)
            return sw_face_unclear(context);
        SW_TRY(status);
    }
    return SW_OK;
}
