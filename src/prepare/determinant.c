/* The ratio is the same all over the body, so it is taken at the centre. A block that is singular
 * there is scaled to S = inv(D) F inv(D), where D^2 holds the size of the terms on its diagonal. If
 * S is Q E Q' over its eigenvalues E that are not 0, those of F have the product det E det(Q' D^2
 * Q).
 *
 * The pencil has no more rows than the LMI has rank, which checks the ranks that are found. */
#include "prepare/determinant.h"

#include "comm/comm.h"
#include "lmi/entries.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

/* As shares of the size of its terms: an eigenvalue or a slack below the first is 0, and an
 * eigenvalue below the second may be, after a facial reduction. */
static const double VANISHING = 1e-11;
static const double DOUBTFUL = 1e-8;

/* With an interior, a squared pivot above this share of its diagonal entry is not roundoff. */
static const double SOUND_PIVOT = 1e-14;

/* A variable that equalities pin carries the roundoff of the largest, so it counts as at least this
 * share of that. */
static const double PINNED_SIZE = 1e-4;

typedef struct finder {
    sw_context *context;
    bool flat;
    const double *point;
    const double *size; /* Of each variable. */
    double log_det[SW_ROW_SOURCES];
    double rank[SW_ROW_SOURCES], order[SW_ROW_SOURCES]; /* A Hermitian block counts by its size. */
} finder;

static double entry_size(const finder *work, const sw_block *block, size_t entry)
{
    const sw_terms terms = sw_block_terms(block, entry);
    double size = fabs(block->constant[entry]);
    for (int k = 0; k < terms.count; k++)
        size += fabs(terms.value[k]) * work->size[sw_terms_variable(terms, k)];
    return size;
}

static void add_rows(finder *work, const sw_block *block)
{
    for (size_t e = 0; e < block->entries; e++) {
        const sw_row_source source = sw_block_row_source(block, block->row[e]);
        const double slack = sw_block_entry_at(block, e, work->point);
        if (slack > (work->flat ? VANISHING * entry_size(work, block, e) : 0.0)) {
            work->log_det[source] += log(slack);
            work->rank[source]++;
        }
    }
}

/* Of a block that is not spread, whose entries are `values`. */
static sw_status pseudo_log_det(const finder *work, sw_pool *pool, const sw_block *block,
                                const double *values, double *log_det, int *rank)
{
    const int m = block->order;
    const size_t order = (size_t)m;
    double *const vectors = SW_NEW(pool, double, (order * order));
    double *const gram = SW_NEW(pool, double, (order * order));
    double *const scale = SW_NEW(pool, double, m);
    double *const eigenvalues = SW_NEW(pool, double, m);
    SW_TRY(sw_pool_status(work->context, pool));
    for (size_t e = 0; e < block->entries; e++)
        if (block->row[e] == block->column[e])
            scale[block->row[e]] = sqrt(entry_size(work, block, e));
    for (size_t e = 0; e < block->entries; e++) {
        const double unit = scale[block->row[e]] * scale[block->column[e]];
        vectors[(size_t)block->column[e] * order + (size_t)block->row[e]] =
            unit > 0.0 ? values[e] / unit : 0.0;
    }
    *log_det = NAN;
    if (LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', m, vectors, m, eigenvalues) != 0)
        return SW_OK;
    int zeros = 0;
    while (zeros < m && eigenvalues[zeros] <= VANISHING)
        zeros++;
    *rank = m - zeros;
    double *const range = vectors + (size_t)zeros * order;
    for (int i = 0; i < m; i++)
        cblas_dscal(*rank, scale[i], range + i, m);
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, *rank, m, 1.0, range, m, 0.0, gram, m);
    if ((*rank > 0 && eigenvalues[zeros] < DOUBTFUL) ||
        LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', *rank, gram, m) != 0)
        return SW_OK;
    *log_det = 0.0;
    for (size_t k = 0; k < (size_t)*rank; k++)
        *log_det += log(eigenvalues[(size_t)zeros + k]) + 2.0 * log(gram[k * order + k]);
    return SW_OK;
}

static sw_status add_matrix(finder *work, sw_pool *pool, const sw_block *block)
{
    sw_matrix factor = sw_matrix_new(pool, block->order, block->grid);
    double *const values = SW_NEW(pool, double, block->entries);
    double *const diagonal = SW_NEW(pool, double, block->order);
    double *const pivots = SW_NEW(pool, double, block->order);
    SW_TRY(sw_group_status(work->context, pool));
    sw_block_values(block, work->point, values);
    sw_block_fill(block, values, &factor);
    sw_diagonal_of(&factor, diagonal);
    bool regular = sw_matrix_factor(&factor);
    sw_diagonal_of(&factor, pivots);
    for (int i = 0; i < block->order; i++)
        regular =
            regular && pivots[i] * pivots[i] > (work->flat ? DOUBTFUL : SOUND_PIVOT) * diagonal[i];

    double log_det = regular ? sw_matrix_log_det(&factor) : (double)NAN;
    int rank = block->order;
    if (!block->grid && (work->flat || !regular))
        SW_TRY(sw_group_agree(work->context,
                              pseudo_log_det(work, pool, block, values, &log_det, &rank)));
    const sw_row_source source = sw_block_row_source(block, 0);
    work->log_det[source] += sw_block_det_power(block) * log_det;
    work->rank[source] += sw_block_det_power(block) * rank;
    return SW_OK;
}

static sw_status add_pencil(finder *work, const sw_pencil *pencil)
{
    sw_status status = SW_OK;
    for (int b = 0; b < pencil->block_count && status == SW_OK; b++) {
        const sw_block *const block = &pencil->blocks[b];
        for (int source = 0, before = 0; source < SW_ROW_SOURCES; source++) {
            const int rows = sw_block_rows_up_to(block, (sw_row_source)source);
            work->order[source] += sw_block_det_power(block) * (rows - before);
            before = rows;
        }
        sw_pool scratch = {0};
        if (block->kind == SW_BLOCK_DIAGONAL)
            add_rows(work, block);
        else
            status = add_matrix(work, &scratch, block);
        sw_pool_release(&scratch);
    }
    return status;
}

static sw_status find(sw_context *context, sw_pool *pool, const sw_pencil *given,
                      const sw_pencil *prepared, const sw_affine_map *to_user, sw_determinants *out)
{
    const int n = given->variables;
    double *const size = SW_NEW(pool, double, n);
    const double *const zeros = SW_NEW(pool, double, n);
    SW_TRY(sw_group_status(context, pool));
    const double largest = fabs(to_user->origin[cblas_idamax(n, to_user->origin, 1)]);
    for (int j = 0; j < n; j++) {
        const double width = sw_row_matrix_length(&to_user->linear, (size_t)j);
        size[j] = fabs(to_user->origin[j]) + (width > 0.0 ? width : PINNED_SIZE * largest);
    }
    finder lmi = {context, prepared->variables < n, to_user->origin, .size = size};
    finder pencil = {context, false, zeros, .size = zeros};
    SW_TRY(add_pencil(&lmi, given));
    SW_TRY(add_pencil(&pencil, prepared));
    double log_ratio = 0.0;
    bool singular = false;
    for (int source = 0; source < SW_ROW_SOURCES; source++) {
        log_ratio += lmi.rank[source] < pencil.order[source]
                         ? (double)NAN
                         : lmi.log_det[source] - pencil.log_det[source];
        singular = singular || lmi.rank[source] < lmi.order[source];
        out->log_ratio[source] = log_ratio;
        out->singular[source] = singular || (lmi.flat && isnan(log_ratio));
    }
    return SW_OK;
}

sw_status sw_determinants_find(sw_context *context, const sw_pencil *given,
                               const sw_pencil *prepared, const sw_affine_map *to_user,
                               sw_determinants *out)
{
    sw_pool scratch = {0};
    const sw_status status = find(context, &scratch, given, prepared, to_user, out);
    sw_pool_release(&scratch);
    return status;
}
