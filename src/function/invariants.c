/* Each is a sum, a least or a greatest over the blocks. The trace and the purity come from the
 * entries, logdet from a Cholesky factor, and only the rest from eigenvalues. The real form of a
 * Hermitian block has every eigenvalue twice, so its sums count half. */
#include "function/invariants.h"

#include "core/memory.h"
#include "lmi/entries.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* A pivot counts as 0 below this many roundoffs, for each row, of its diagonal entry's terms. */
static const double SINGULAR = 8.0 * DBL_EPSILON;

/* An eigenvalue below this share of the greatest is negative by more than any walk's roundoff. */
static const double INDEFINITE = -1e-8;

enum { WORK_PER_ROW = 34 }; /* Lets dsyev use its blocks of 32. */

struct sw_invariants {
    const sw_own_matrix *matrix;
    bool factors, decomposes;
    double *values;      /* A block's entries. */
    double *dense;       /* Its lower triangle, by columns; or a diagonal block's diagonal. */
    double *eigenvalues; /* Also the sizes of the diagonal's terms. */
    double *work;
};

sw_invariant sw_invariant_named(const char *name, size_t length)
{
    static const char *const names[SW_INVARIANTS] = {"trace",  "purity", "logdet",
                                                     "eigmin", "eigmax", "entropy"};
    int i = 0;
    while (i < SW_INVARIANTS && (strlen(names[i]) != length || memcmp(names[i], name, length) != 0))
        i++;
    return (sw_invariant)i;
}

static size_t dense_doubles(const sw_block *block)
{
    return (size_t)block->order * (block->kind == SW_BLOCK_DIAGONAL ? 1 : (size_t)block->order);
}

sw_status sw_invariants_create(sw_context *context, sw_pool *pool, const sw_own_matrix *matrix,
                               const bool wanted[SW_INVARIANTS], sw_invariants **out)
{
    sw_invariants made = {.matrix = matrix,
                          .factors = wanted[SW_LOGDET],
                          .decomposes =
                              wanted[SW_EIGMIN] || wanted[SW_EIGMAX] || wanted[SW_ENTROPY]};
    size_t order = 0;
    size_t full_order = 0;
    size_t dense = 0;
    for (int b = 0; (made.factors || made.decomposes) && b < matrix->pencil.block_count; b++) {
        const sw_block *const block = &matrix->pencil.blocks[b];
        order = (size_t)block->order > order ? (size_t)block->order : order;
        dense = dense_doubles(block) > dense ? dense_doubles(block) : dense;
        if (block->kind != SW_BLOCK_DIAGONAL && (size_t)block->order > full_order)
            full_order = (size_t)block->order;
    }
    SW_TRY(sw_memory_require(context, (double)dense * sizeof(double), "a function of F(x)"));
    made.values = SW_NEW(pool, double, matrix->most_entries);
    made.dense = SW_NEW(pool, double, dense);
    made.eigenvalues = SW_NEW(pool, double, order);
    made.work = SW_NEW(pool, double, (WORK_PER_ROW * full_order));
    *out = sw_pool_copy(pool, &made, 1, sizeof made);
    return sw_pool_status(context, pool);
}

static void add_entries(const sw_block *block, const double *values, double *out)
{
    double sums[2] = {0.0, 0.0};
    for (size_t e = 0; e < block->entries; e++) {
        sums[0] += block->row[e] == block->column[e] ? values[e] : 0.0;
        sums[1] += sw_entry_copies(block, e) * values[e] * values[e];
    }
    sw_grid_sum(block->grid, sums, 2);
    out[SW_TRACE] += sw_block_det_power(block) * sums[0];
    out[SW_PURITY] += sw_block_det_power(block) * sums[1];
}

/* Whole on every member of the group. */
static void fill_dense(const sw_invariants *self, const sw_block *block)
{
    const size_t stride = block->kind == SW_BLOCK_DIAGONAL ? 0 : (size_t)block->order;
    memset(self->dense, 0, dense_doubles(block) * sizeof *self->dense);
    for (size_t e = 0; e < block->entries; e++)
        self->dense[(size_t)block->column[e] * stride + (size_t)block->row[e]] = self->values[e];
    sw_grid_sum(block->grid, self->dense, dense_doubles(block));
}

static void size_diagonal(const sw_block *block, const double *x, double *sizes)
{
    memset(sizes, 0, (size_t)block->order * sizeof *sizes);
    for (size_t e = 0; e < block->entries; e++)
        if (block->row[e] == block->column[e])
            sizes[block->row[e]] = sw_block_entry_size(block, e, x);
    sw_grid_sum(block->grid, sizes, (size_t)block->order);
}

static double log_determinant(const sw_invariants *self, const sw_block *block, const double *x)
{
    const bool diagonal = block->kind == SW_BLOCK_DIAGONAL;
    const int order = block->order;
    fill_dense(self, block);
    size_diagonal(block, x, self->eigenvalues);
    if (!diagonal && LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', order, self->dense, order) != 0)
        return -HUGE_VAL;
    double sum = 0.0;
    for (size_t i = 0; i < (size_t)order; i++) {
        const double entry = self->dense[diagonal ? i : i * ((size_t)order + 1)];
        const double pivot = diagonal ? entry : entry * entry;
        if (!(pivot > SINGULAR * (diagonal ? 1 : order) * self->eigenvalues[i]))
            return -HUGE_VAL;
        sum += log(pivot);
    }
    return sw_block_det_power(block) * sum;
}

static bool add_eigenvalues(const sw_invariants *self, const sw_block *block, double *out)
{
    const bool diagonal = block->kind == SW_BLOCK_DIAGONAL;
    const int order = block->order;
    fill_dense(self, block);
    if (!diagonal && LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'L', order, self->dense, order,
                                        self->eigenvalues, self->work, WORK_PER_ROW * order) != 0)
        return false;
    for (int i = 0; i < order; i++) {
        const double value = diagonal ? self->dense[i] : self->eigenvalues[i];
        out[SW_EIGMIN] = fmin(out[SW_EIGMIN], value);
        out[SW_EIGMAX] = fmax(out[SW_EIGMAX], value);
        if (value > 0.0)
            out[SW_ENTROPY] -= sw_block_det_power(block) * value * log(value);
    }
    return true;
}

void sw_invariants_at(const sw_invariants *self, const double *x, double out[SW_INVARIANTS])
{
    memset(out, 0, SW_INVARIANTS * sizeof *out);
    out[SW_EIGMIN] = HUGE_VAL;
    out[SW_EIGMAX] = -HUGE_VAL;
    bool solved = true;
    for (int b = 0; b < self->matrix->pencil.block_count; b++) {
        const sw_block *const block = &self->matrix->pencil.blocks[b];
        sw_block_values(block, x, self->values);
        add_entries(block, self->values, out);
        if (self->factors)
            out[SW_LOGDET] += log_determinant(self, block, x);
        if (self->decomposes && !add_eigenvalues(self, block, out))
            solved = false;
    }
    if (!solved)
        out[SW_EIGMIN] = out[SW_EIGMAX] = NAN;
    if (!(out[SW_EIGMIN] >= INDEFINITE * fabs(out[SW_EIGMAX])))
        out[SW_ENTROPY] = NAN;
}
