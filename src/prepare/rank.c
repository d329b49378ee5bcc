/* Faces on which a block loses rank in directions that no row shows, and for which no witness has
 * been found.
 *
 * Between the two ends of the search's window, Dikin's ellipsoid keeps its width along the face and
 * narrows across it: by the window's factor, by its root, or, if the face is degenerate, by its
 * fourth root. The generalised singular values of the two Hessians' roots tell these apart, in any
 * units. On the face a block's kernel is constant, so the block is equivalent to a principal
 * submatrix, and the other rows are dropped. */
#include "prepare/rank.h"

#include "prepare/inexact_face.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* With an estimated Hessian, Newton's method converges only linearly. */
enum { POLISHING_STEPS = 3, LINEAR_POLISHING_STEPS = 12 };

/* Bounds on how much the ellipsoid narrows: along the face, across it, and unless degenerate. */
static const double ALONG = 1.4;
static const double ACROSS = 2.5;
static const double REGULAR = 6.0;

/* The error of the face's equations, in the body's units. */
static const double REGULAR_NOISE = 1e-11;
static const double DEGENERATE_NOISE = 1e-5;

/* By how much inv(S) grows on the diagonal: at most with no kernel, and at least with one. */
static const double STEADY = 1.7;
static const double GROWING = 4.0;

/* The face is only as exact as the centring, so step on past the search's tolerance. Then scale to
 * a trace of one, as the minimum drifts in size. */
static bool polish(sw_search *search, double weight, double *point)
{
    sw_path *const path = &search->path;
    const int n = search->cone.variables;
    if (!sw_path_start(path, point))
        return false;
    sw_search_aim(search, weight);
    const int steps = path->barrier.estimated ? LINEAR_POLISHING_STEPS : POLISHING_STEPS;
    for (int step = 0; step < steps; step++)
        if (!sw_path_step(path, 1.0))
            return false;
    cblas_dcopy(n, path->barrier.point, 1, point, 1);
    cblas_dscal(n, 1.0 / cblas_ddot(n, search->trace, 1, point, 1), point, 1);
    return sw_path_start(path, point);
}

/* Fills the first *count columns of `along` with directions of the face, in (w, tau, t). */
static sw_status find_directions(sw_search *search, double *along, int *count, double *noise)
{
    const int n = search->cone.variables;
    const size_t cells = (size_t)n * (size_t)n;
    const sw_barrier *const barrier = &search->path.barrier;
    double *const ratio = SW_NEW(&search->pool, double, cells);
    double *const kept = SW_NEW(&search->pool, double, n);
    double *const work = SW_NEW(&search->pool, double, 5 * (size_t)n);
    SW_TRY(sw_group_status(search->context, &search->pool));
    if (!polish(search, search->weight / SW_SEARCH_WINDOW, search->early))
        return sw_face_unclear(search->context);
    memcpy(ratio, barrier->r_factor.upper, cells * sizeof *ratio);
    if (!polish(search, search->weight, search->late))
        return sw_face_unclear(search->context);
    cblas_dtrmm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, n, n, 1.0,
                barrier->inverse_r, n, ratio, n);
    if (LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'O', n, n, ratio, n, kept, NULL, 1, NULL, 1,
                            work, 5 * n) != 0)
        return sw_face_unclear(search->context);

    for (*count = 0; *count < n && kept[*count] > 1.0 / ALONG;)
        ++*count;
    if (*count == 0 || *count == n || kept[0] > ALONG || kept[*count] > 1.0 / ACROSS)
        return sw_face_unclear(search->context);
    *noise = kept[*count] > 1.0 / REGULAR ? DEGENERATE_NOISE : REGULAR_NOISE;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n, *count, n, 1.0, barrier->inverse_r, n,
                ratio, n, 0.0, along, n);
    return SW_OK;
}

/* The face's equations are the orthogonal complement of its directions, less their t. */
static sw_status solve_face(sw_search *search, sw_solution *solution, double *noise)
{
    const int n = search->cone.variables;
    const int rows = n - 1;
    double *const along = SW_NEW(&search->pool, double, ((size_t)n * (size_t)n));
    double *const scalars = SW_NEW(&search->pool, double, n);
    double *const work = SW_NEW(&search->pool, double, n);
    SW_TRY(sw_group_status(search->context, &search->pool));
    int count = 0;
    SW_TRY(find_directions(search, along, &count, noise));
    for (size_t k = 0; k < (size_t)count; k++)
        for (size_t j = 0; j < (size_t)rows; j++)
            along[k * (size_t)rows + j] = along[k * (size_t)n + j] / search->units.variable[j];
    LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, rows, count, along, rows, scalars, work, n);
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, rows, rows, count, along, rows, scalars, work, n);

    const sw_equations equations = {.count = (size_t)(rows - count),
                                    .variables = rows - 1,
                                    .rows = along + (size_t)count * (size_t)rows,
                                    .unit = search->units.variable,
                                    .loss = search->body->loss,
                                    .noise = *noise,
                                    .threshold = SW_CANCELLED};
    SW_TRY(sw_equations_solve(search->context, &search->pool, &equations, solution));
    return solution->rank == rows - count ? SW_OK : sw_face_unclear(search->context);
}

/* The diagonal of the inverse of a block at a point, with the dropped rows cut loose. */
static bool invert_rest(sw_slack *slack, const double *point, const bool *dropped, double *work)
{
    const sw_block *const block = slack->block;
    sw_block_values(block, point, slack->values);
    for (size_t e = 0; e < block->entries; e++)
        if (dropped[block->row[e]] || dropped[block->column[e]])
            slack->values[e] = block->row[e] == block->column[e];
    double barrier = 0.0;
    if (!sw_slack_factor(slack, &barrier))
        return false;
    sw_slack_invert(slack, work);
    return true;
}

/* While a kernel is left, inv(S) grows on the rows that it touches. Drop the one where it grows
 * most, in the body's units, and in a Hermitian block its twin. Returns the rows dropped, or -1. */
static int drop_rows(const sw_search *search, sw_slack *slack, const double *unit, bool *dropped,
                     double *early)
{
    const int order = slack->block->order;
    const int twin = slack->block->kind == SW_BLOCK_HERMITIAN ? order / 2 : 0;
    const double *const late = slack->inverse_diagonal;
    double *const work = search->path.barrier.work;
    for (int count = 0; count <= order; count++) {
        if (!invert_rest(slack, search->early, dropped, work))
            break;
        cblas_dcopy(order, late, 1, early, 1);
        if (!invert_rest(slack, search->late, dropped, work))
            break;
        int best = -1;
        double best_size = 0.0;
        bool steady = true;
        for (int i = 0; i < order; i++) {
            const double size = late[i] / (unit[i] * unit[i]);
            steady &= late[i] < STEADY * early[i];
            if (late[i] > GROWING * early[i] && size > best_size) {
                best = i;
                best_size = size;
            }
        }
        if (best < 0)
            return steady ? count : -1;
        dropped[best] = dropped[(best + twin) % order] = true;
    }
    return -1;
}

static int drop_scalars(const sw_search *search, const sw_block *block, bool *dropped)
{
    int count = 0;
    for (size_t e = 0; e < block->entries; e++) {
        dropped[e] = sw_block_entry_at(block, e, search->early) >
                     GROWING * sw_block_entry_at(block, e, search->late);
        count += dropped[e];
    }
    return count;
}

sw_status sw_rank_reduce(sw_search *search)
{
    sw_reduced *const body = search->body;
    const size_t order = sw_pencil_order(&body->pencil);
    bool *const dropped = SW_NEW(&search->pool, bool, order);
    double *const early = SW_NEW(&search->pool, double, order);
    sw_solution solution;
    double noise = 0.0;
    SW_TRY(solve_face(search, &solution, &noise));

    size_t first = 0;
    bool any = false;
    for (int b = 0; b < body->pencil.block_count; b++) {
        sw_slack *const slack = &search->path.barrier.slacks[b];
        const int count =
            slack->block->kind == SW_BLOCK_DIAGONAL
                ? drop_scalars(search, slack->block, dropped + first)
                : drop_rows(search, slack, search->units.row + first, dropped + first, early);
        if (count < 0)
            return sw_face_unclear(search->context);
        any |= count > 0;
        first += (size_t)slack->block->order;
    }
    if (!any)
        return sw_face_unclear(search->context);
    if (noise > REGULAR_NOISE)
        sw_warn(search->context,
                "the body is flat in a degenerate way, so its affine hull is known "
                "to about six digits only");
    return sw_restrict_inexactly(search->context, body, &solution, dropped);
}
