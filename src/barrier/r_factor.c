/* Rows of W wait until there is a batch of them, which level 3 BLAS then absorbs: into the Gram
 * matrix W'W, whose Cholesky factor is R, or straight into R, by the QR factorisation of R stacked
 * on the batch. */
#include "barrier/r_factor.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

enum {
    BATCH = 256, /* Rows that share one pass over the n x n triangle. */
    PANEL = 16,  /* The columns that dtpqrt reflects at once. */
    SPARSITY = 4 /* A row with under one nonzero in this many is added entry by entry. */
};

sw_r_factor sw_r_factor_new(sw_pool *pool, int order)
{
    const size_t n = (size_t)order;
    return (sw_r_factor){.order = order,
                         .upper = SW_NEW(pool, double, (n * n)),
                         .rows = SW_NEW(pool, double, (n * BATCH)),
                         .work = SW_NEW(pool, double, (n * (BATCH + 2 * PANEL)))};
}

void sw_r_factor_start(sw_r_factor *r_factor, bool careful)
{
    r_factor->careful = careful;
    r_factor->waiting = 0;
    memset(r_factor->upper, 0,
           (size_t)r_factor->order * (size_t)r_factor->order * sizeof *r_factor->upper);
}

static void absorb_by_qr(sw_r_factor *r_factor)
{
    const int n = r_factor->order;
    const int count = r_factor->waiting;
    const int panel = n < PANEL ? n : PANEL;
    double *const by_columns = r_factor->work;
    double *const reflectors = by_columns + (size_t)n * BATCH;
    for (int row = 0; row < count; row++)
        cblas_dcopy(n, r_factor->rows + (size_t)row * (size_t)n, 1, by_columns + row, count);
    LAPACKE_dtpqrt_work(LAPACK_COL_MAJOR, count, n, 0, panel, r_factor->upper, n, by_columns, count,
                        reflectors, panel, reflectors + (size_t)n * PANEL);
}

static void absorb(sw_r_factor *r_factor)
{
    if (r_factor->waiting == 0)
        return;
    if (r_factor->careful)
        absorb_by_qr(r_factor);
    else
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, r_factor->order, r_factor->waiting,
                    1.0, r_factor->rows, r_factor->order, 1.0, r_factor->upper, r_factor->order);
    r_factor->waiting = 0;
}

static void add_sparse_square(sw_r_factor *r_factor, sw_terms terms, double factor)
{
    for (int k = 0; k < terms.count; k++) {
        double *const column = r_factor->upper + (size_t)terms.index[k] * (size_t)r_factor->order;
        for (int l = 0; l <= k; l++)
            column[terms.index[l]] += (factor * terms.value[k]) * (factor * terms.value[l]);
    }
}

void sw_r_factor_add(sw_r_factor *r_factor, sw_terms terms, double factor)
{
    if (terms.count == 0)
        return;
    if (terms.index && !r_factor->careful && SPARSITY * terms.count < r_factor->order) {
        add_sparse_square(r_factor, terms, factor);
        return;
    }
    double *const row = r_factor->rows + (size_t)r_factor->waiting * (size_t)r_factor->order;
    memset(row, 0, (size_t)r_factor->order * sizeof *row);
    sw_terms_add(terms, factor, row);
    if (++r_factor->waiting == BATCH)
        absorb(r_factor);
}

bool sw_r_factor_finish(sw_r_factor *r_factor)
{
    absorb(r_factor);
    return r_factor->careful || r_factor->order == 0 ||
           LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', r_factor->order, r_factor->upper,
                               r_factor->order) == 0;
}
