/* The congruence is by the symmetric inverse root of F(0), which, unlike its Cholesky factor, keeps
 * the real form of a Hermitian block. */
#include "prepare/whiten.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

static sw_status inverse_root(sw_context *context, sw_pool *scratch, const sw_block *block,
                              double *root)
{
    const int m = block->order;
    const int room = 34 * m;
    sw_matrix vectors = sw_matrix_new(scratch, m, NULL);
    double *const values = SW_NEW(scratch, double, m);
    double *const work = SW_NEW(scratch, double, room);
    SW_TRY(sw_group_status(context, scratch));
    sw_block_fill(block, block->constant, &vectors);
    if (LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', m, vectors.value, m, values, work, room) ||
        !(values[0] > 0.0))
        return SW_FAIL(context, SW_ERR_NUMERIC,
                       "the LMI is too ill-conditioned at its centre for double precision");
    for (int k = 0; k < m; k++)
        cblas_dscal(m, pow(values[k], -0.25), vectors.value + (size_t)k * (size_t)m, 1);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, m, m, m, 1.0, vectors.value, m,
                vectors.value, m, 0.0, root, m);
    return SW_OK;
}

static sw_block full_identity(sw_pool *pool, const sw_block *shape)
{
    const size_t entries = (size_t)shape->order * (size_t)(shape->order + 1) / 2;
    const int n = shape->linear.columns;
    const sw_block block = {
        .kind = shape->kind,
        .order = shape->order,
        .entries = entries,
        .row = SW_NEW(pool, int32_t, entries),
        .column = SW_NEW(pool, int32_t, entries),
        .constant = SW_NEW(pool, double, entries),
        .linear = {entries, n, .value = SW_NEW(pool, double, (entries * (size_t)n))},
        .added_rows = shape->added_rows,
        .bound_rows = shape->bound_rows};
    size_t e = 0;
    for (int i = 0; i < block.order && block.row && block.column && block.constant; i++)
        for (int k = 0; k <= i; k++, e++) {
            block.row[e] = i;
            block.column[e] = k;
            block.constant[e] = i == k;
        }
    return block;
}

static sw_status whiten(sw_context *context, sw_pool *pool, sw_pool *scratch, const sw_block *block,
                        sw_block *out)
{
    const int m = block->order;
    const size_t n = (size_t)block->linear.columns;
    const size_t cells = (size_t)m * (size_t)m;
    double *const root = SW_NEW(scratch, double, cells);
    double *const product = SW_NEW(scratch, double, cells);
    double *const values = SW_NEW(scratch, double, block->entries);
    sw_matrix matrix = sw_matrix_new(scratch, m, NULL);
    SW_TRY(inverse_root(context, scratch, block, root));
    *out = full_identity(pool, block);
    SW_TRY(sw_group_status(context, pool));
    for (size_t j = 0; j < n; j++) {
        cblas_dcopy((int)block->linear.rows, block->linear.value + j, (int)n, values, 1);
        sw_block_fill(block, values, &matrix);
        cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, m, m, 1.0, matrix.value, m, root, m, 0.0,
                    product, m);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, m, m, 1.0, root, m, product, m,
                    0.0, matrix.value, m);
        for (size_t e = 0; e < out->entries; e++)
            out->linear.value[e * n + j] =
                matrix.value[sw_matrix_offset(&matrix, out->row[e], out->column[e])];
    }
    return SW_OK;
}

sw_status sw_block_whiten(sw_context *context, sw_pool *pool, const sw_block *block, sw_block *out)
{
    sw_pool scratch = {0};
    const sw_status status = whiten(context, pool, &scratch, block, out);
    sw_pool_release(&scratch);
    return status;
}
