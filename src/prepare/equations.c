/* Elimination with complete pivoting picks a square system B u + N (v, 1) = 0, which keeps a sparse
 * pencil sparse. A step of refinement makes the solution M = -inv(B) N stable cell by cell (Skeel),
 * so that B M + N is within rounding of |B| |M| + |N|. */
#include "prepare/equations.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* A cell of M is taken for zero when it is this far inside its error bound. */
static const double WELL_WITHIN = 1.0 / 32.0;

/* Matrices are by rows. */
typedef struct solver {
    const sw_equations *equations;
    sw_pool scratch;
    int rank, width; /* The width of N is the free variables and the constant. */
    size_t *pivot_row;
    int *order; /* The variables solved for, the free ones, and the constant. */
    double *square, *inverse, *rest, *solution, *residual;
} solver;

static void find_peak(const double *row, int n, double *peak)
{
    *peak = n > 0 ? fabs(row[cblas_idamax(n, row, 1)]) : 0.0;
}

static void choose_pivots(solver *work, double *rows, double *peak, bool *solved)
{
    const size_t count = work->equations->count;
    const int n = work->equations->variables;
    const size_t stride = (size_t)n + 1;
    for (size_t i = 0; i < count; i++)
        find_peak(rows + i * stride, n, &peak[i]);
    while (work->rank < n && count > 0) {
        const size_t best = cblas_idamax((int)count, peak, 1);
        if (!(peak[best] > work->equations->threshold))
            return;
        const double *const pivot = rows + best * stride;
        const size_t column = cblas_idamax(n, pivot, 1);
        peak[best] = 0.0;
        for (size_t i = 0; i < count; i++) {
            double *const row = rows + i * stride;
            if (peak[i] == 0.0 || row[column] == 0.0)
                continue;
            cblas_daxpy(n, -row[column] / pivot[column], pivot, 1, row, 1);
            row[column] = 0.0;
            find_peak(row, n, &peak[i]);
        }
        solved[column] = true;
        work->pivot_row[work->rank] = best;
        work->order[work->rank++] = (int)column;
    }
}

static void split_system(solver *work, const bool *solved)
{
    const int n = work->equations->variables;
    const int rank = work->rank;
    int next = rank;
    for (int j = 0; j <= n; j++)
        if (j == n || !solved[j])
            work->order[next++] = j;
    double *square = work->square;
    double *rest = work->rest;
    for (int i = 0; i < rank; i++) {
        const double *const row = work->equations->rows + work->pivot_row[i] * (size_t)(n + 1);
        for (int j = 0; j <= n; j++)
            *(j < rank ? square++ : rest++) = row[work->order[j]];
    }
}

/* out = factor * left * right + keep * out, where `left` is square. */
static void multiply(const solver *work, double factor, const double *left, const double *right,
                     double keep, double *out)
{
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, work->rank, work->width, work->rank,
                factor, left, work->rank, right, work->width, keep, out, work->width);
}

static bool solve_system(solver *work, int *swaps)
{
    const int rank = work->rank;
    const size_t cells = (size_t)rank * (size_t)work->width;
    memcpy(work->inverse, work->square, (size_t)rank * (size_t)rank * sizeof(double));
    if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, rank, rank, work->inverse, rank, swaps) != 0 ||
        LAPACKE_dgetri_work(LAPACK_COL_MAJOR, rank, work->inverse, rank, swaps, work->residual,
                            rank) != 0)
        return false;
    for (int pass = 0; pass < 3; pass++) {
        memcpy(work->residual, work->rest, cells * sizeof(double));
        multiply(work, 1.0, work->square, work->solution, 1.0, work->residual);
        multiply(work, -1.0, work->inverse, work->residual, 1.0, work->solution);
    }
    return true;
}

static void make_absolute(const double *values, size_t count, double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = fabs(values[i]);
}

/* Uses up `square` and `rest`, and leaves in the latter the error bounds of M. */
static void bound_errors(solver *work, double *sizes)
{
    const size_t rank = (size_t)work->rank;
    const size_t width = (size_t)work->width;
    make_absolute(work->square, rank * rank, work->square);
    make_absolute(work->rest, rank * width, work->residual);
    make_absolute(work->solution, rank * width, sizes);
    const double precision = SW_CANCELLED * work->equations->loss;
    multiply(work, precision, work->square, sizes, precision, work->residual);
    for (size_t j = 0; j < width; j++) {
        const double length = hypot(1.0, cblas_dnrm2(work->rank, sizes + j, work->width));
        for (size_t i = 0; i < rank; i++)
            work->residual[i * width + j] += work->equations->noise * length;
    }
    make_absolute(work->inverse, rank * rank, work->square);
    multiply(work, 1.0, work->square, work->residual, 0.0, work->rest);
}

/* Where B is ill-conditioned a cell may be all error and yet be needed to keep the residual small,
 * so it must be small against that too. */
static void restore_zeros(solver *work)
{
    const size_t width = (size_t)work->width;
    for (size_t j = 0; j < width; j++) {
        const size_t worst = cblas_idamax(work->rank, work->residual + j, work->width);
        const double harmless = work->residual[worst * width + j];
        for (size_t at = j; at < (size_t)work->rank * width; at += width)
            if (fabs(work->solution[at]) <= WELL_WITHIN * fmin(work->rest[at], harmless))
                work->solution[at] = 0.0;
    }
}

/* Returns to the caller's units. `dense` holds variables x variables zeros. */
static void export_solution(solver *work, sw_pool *pool, double *dense, sw_solution *out)
{
    const size_t n = (size_t)work->equations->variables;
    const size_t rank = (size_t)work->rank;
    const size_t free_count = n - rank;
    const double *const unit = work->equations->unit;
    const int *const free_order = work->order + rank;
    double *const multipliers = dense + n * free_count;
    for (size_t j = 0; j < free_count; j++)
        dense[(size_t)free_order[j] * free_count + j] = 1.0;
    for (size_t i = 0; i < rank; i++) {
        const size_t variable = (size_t)work->order[i];
        const double *const row = work->solution + i * (free_count + 1);
        out->map.origin[variable] = row[free_count] * unit[variable];
        for (size_t j = 0; j < free_count; j++) {
            dense[variable * free_count + j] = row[j] * unit[variable] / unit[free_order[j]];
            work->residual[i * (free_count + 1) + j] /= unit[free_order[j]];
        }
        for (size_t k = 0; k < rank; k++)
            multipliers[variable * rank + k] = work->inverse[i * rank + k] * unit[variable];
    }
    out->rank = work->rank;
    out->map.linear = sw_row_matrix_from_dense(pool, n, (int)free_count, dense);
    out->multipliers = sw_row_matrix_from_dense(pool, n, work->rank, multipliers);
    out->residuals = sw_row_matrix_from_dense(pool, rank, work->width, work->residual);
}

static sw_status solve(sw_context *context, sw_pool *pool, solver *work, sw_solution *out)
{
    const sw_equations *const equations = work->equations;
    const size_t n = (size_t)equations->variables;
    sw_pool *const scratch = &work->scratch;
    *out = (sw_solution){.solved = SW_NEW(pool, bool, n), .map.origin = SW_NEW(pool, double, n)};
    double *const rows =
        sw_pool_copy(scratch, equations->rows, equations->count * (n + 1), sizeof *rows);
    double *const peak = SW_NEW(scratch, double, equations->count);
    work->pivot_row = SW_NEW(scratch, size_t, n);
    work->order = SW_NEW(scratch, int, n + 1);
    SW_TRY(sw_group_status(context, pool));
    SW_TRY(sw_group_status(context, scratch));
    choose_pivots(work, rows, peak, out->solved);

    const size_t rank = (size_t)work->rank;
    const size_t cells = rank * (n + 1 - rank);
    work->width = (int)(n + 1 - rank);
    work->square = SW_NEW(scratch, double, (rank * rank));
    work->inverse = SW_NEW(scratch, double, (rank * rank));
    work->rest = SW_NEW(scratch, double, cells);
    work->solution = SW_NEW(scratch, double, cells);
    work->residual = SW_NEW(scratch, double, cells);
    double *const sizes = SW_NEW(scratch, double, cells);
    double *const dense = SW_NEW(scratch, double, (n * n));
    int *const swaps = SW_NEW(scratch, int, rank);
    SW_TRY(sw_group_status(context, scratch));
    split_system(work, out->solved);
    if (rank > 0) {
        if (!solve_system(work, swaps))
            return SW_FAIL(context, SW_ERR_NUMERIC, "the body's equalities could not be solved");
        bound_errors(work, sizes);
        restore_zeros(work);
    }
    export_solution(work, pool, dense, out);
    return sw_group_status(context, pool);
}

sw_status sw_equations_solve(sw_context *context, sw_pool *pool, const sw_equations *equations,
                             sw_solution *out)
{
    solver work = {.equations = equations};
    const sw_status status = solve(context, pool, &work, out);
    sw_pool_release(&work.scratch);
    return status;
}
