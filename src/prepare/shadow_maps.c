/* In the coordinates y of the body above, Dikin's ellipsoid is the unit ball, and x = x0 + X y. The
 * QR factors of X' rotate y into coordinates z that span the rows of X, and h that span its kernel.
 * The ellipsoid's projection is then the unit ball of z, so the projection comes rounded.
 *
 * Each row of X is first divided by the size of its terms, so that the rank does not depend on
 * units. What the lines can make of x is taken out of X beforehand. */
#include "prepare/shadow_maps.h"

#include "matrix/basis.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* A smaller pivot of the scaled X is the rounding error of a zero, if the body above is flat. */
static const double RANK_THRESHOLD = 2e-13;

/* One that is kept below this may well come from data that were printed with too few digits. */
static const double THIN = 1e-9;

typedef struct mapper {
    sw_context *context;
    sw_pool *scratch;
    const sw_body *above;
    int n, d, k;       /* The visible variables; the body's dimension less its lines; its lines. */
    double *to_pencil; /* d x d. Like the next two, by rows. */
    double *x;         /* n x d */
    double *lines;     /* n x k */
    double *size;      /* Of each row's terms. */
} mapper;

static double *row_of(double *matrix, int row, int columns)
{
    return matrix + (size_t)row * (size_t)columns;
}

static sw_status read_maps(mapper *work)
{
    const int all = work->d + work->k;
    double *const row = SW_NEW(work->scratch, double, all);
    work->to_pencil = SW_NEW(work->scratch, double, ((size_t)work->d * (size_t)work->d));
    work->x = SW_NEW(work->scratch, double, ((size_t)work->n * (size_t)work->d));
    work->lines = SW_NEW(work->scratch, double, ((size_t)work->n * (size_t)work->k));
    work->size = SW_NEW(work->scratch, double, work->n);
    SW_TRY(sw_pool_status(work->context, work->scratch));
    const sw_row_matrix *const to_pencil = &work->above->to_pencil.linear;
    for (int i = 0; i < work->d; i++) {
        memset(row, 0, (size_t)all * sizeof *row);
        sw_terms_add(sw_row_matrix_terms(to_pencil, (size_t)i), 1.0, row);
        cblas_dcopy(work->d, row, 1, row_of(work->to_pencil, i, work->d), 1);
    }
    for (int i = 0; i < work->n; i++) {
        const sw_terms terms = sw_row_matrix_terms(&work->above->to_user.linear, (size_t)i);
        memset(row, 0, (size_t)all * sizeof *row);
        for (int t = 0; t < terms.count; t++)
            sw_terms_add(sw_row_matrix_terms(to_pencil, (size_t)sw_terms_variable(terms, t)),
                         terms.value[t], row);
        cblas_dcopy(work->d, row, 1, row_of(work->x, i, work->d), 1);
        cblas_dcopy(work->k, row + work->d, 1, row_of(work->lines, i, work->k), 1);
        work->size[i] = cblas_dnrm2(work->d, row, 1);
    }
    return SW_OK;
}

/* The QR factors, with pivoting, of the transpose of a matrix whose rows have been scaled. */
typedef struct factors {
    double *qr; /* With room for a square Q. */
    double *reflectors;
    int *pivot; /* The rows, from 1. */
    int room;
    double *space;
} factors;

static sw_status factor_rows(mapper *work, double *matrix, int columns, const double *size,
                             factors *out)
{
    const size_t most = (size_t)(work->n > columns ? work->n : columns);
    *out = (factors){.qr = SW_NEW(work->scratch, double, (most * (size_t)columns)),
                     .reflectors = SW_NEW(work->scratch, double, most),
                     .pivot = SW_NEW(work->scratch, int, work->n),
                     .room = 64 * ((int)most + 1),
                     .space = SW_NEW(work->scratch, double, 64 * (most + 1))};
    SW_TRY(sw_pool_status(work->context, work->scratch));
    for (int i = 0; i < work->n; i++)
        for (int j = 0; size[i] > 0.0 && j < columns; j++)
            row_of(out->qr, i, columns)[j] = row_of(matrix, i, columns)[j] / size[i];
    if (columns > 0)
        LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, columns, work->n, out->qr, columns, out->pivot,
                            out->reflectors, out->space, out->room);
    return SW_OK;
}

/* Moves each column of X along the lines until k of the variables are zero. */
static sw_status eliminate_lines(mapper *work)
{
    const int k = work->k;
    double *const length = SW_NEW(work->scratch, double, work->n);
    SW_TRY(sw_pool_status(work->context, work->scratch));
    for (int i = 0; i < work->n; i++)
        length[i] = cblas_dnrm2(k, row_of(work->lines, i, k), 1);
    factors of;
    SW_TRY(factor_rows(work, work->lines, k, length, &of));
    if (k > work->n || !(fabs(row_of(of.qr, k - 1, k)[k - 1]) > RANK_THRESHOLD))
        return SW_FAIL(work->context, SW_ERR_NUMERIC,
                       "the projection's lines are too nearly dependent for double precision");
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, k, work->n - k,
                1.0, of.qr, k, row_of(of.qr, k, k), k);
    for (int other = k; other < work->n; other++)
        for (int line = 0; line < k; line++) {
            const int i = of.pivot[other] - 1;
            const int p = of.pivot[line] - 1;
            const double multiple = row_of(of.qr, other, k)[line] * length[i] / length[p];
            cblas_daxpy(work->d, -multiple, row_of(work->x, p, work->d), 1,
                        row_of(work->x, i, work->d), 1);
            work->size[i] += fabs(multiple) * work->size[p];
        }
    for (int line = 0; line < k; line++)
        memset(row_of(work->x, of.pivot[line] - 1, work->d), 0, (size_t)work->d * sizeof(double));
    return SW_OK;
}

/* Each equation of the body above can cost the projection one dimension at most. *hull gets X in
 * the coordinates z. */
static sw_status rotate(mapper *work, int most, sw_split *split, double **hull)
{
    const int d = work->d;
    const sw_body_info *const info = &work->above->info;
    const int least = work->n - work->k - (info->dimension - info->affine_dimension);
    factors of;
    SW_TRY(factor_rows(work, work->x, d, work->size, &of));
    int rank = 0;
    while (rank < most - work->k && rank < d &&
           (rank < least || fabs(row_of(of.qr, rank, d)[rank]) > RANK_THRESHOLD))
        rank++;
    if (rank > 0 && rank > least && fabs(row_of(of.qr, rank - 1, d)[rank - 1]) < THIN)
        sw_warn(work->context,
                "the projection is under %g times as thick as it is wide; if it is meant to be "
                "flat, its data need all 17 digits",
                THIN);
    *split = (sw_split){rank, d - rank, SW_NEW(work->scratch, double, ((size_t)d * (size_t)d))};
    *hull = SW_NEW(work->scratch, double, ((size_t)work->n * (size_t)rank));
    SW_TRY(sw_pool_status(work->context, work->scratch));
    if (rank == 0)
        return SW_OK;
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, d, d, rank, of.qr, d, of.reflectors, of.space, of.room);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, d, d, d, 1.0, work->to_pencil, d, of.qr, d,
                0.0, split->to_pencil, d);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, work->n, rank, d, 1.0, work->x, d, of.qr,
                d, 0.0, *hull, rank);
    return SW_OK;
}

/* As for any body, the lines are at right angles to the rest, and get its mean width. */
static sw_status make_maps(mapper *work, sw_pool *pool, sw_basis *hull, bool rounding,
                           sw_prepared *out)
{
    const size_t n = (size_t)work->n;
    const size_t r = (size_t)hull->columns;
    const size_t k = (size_t)work->k;
    const size_t all = r + k;
    sw_basis lines = {work->n, work->k, .vectors = work->lines};
    double *const origin = sw_pool_copy(pool, work->above->to_user.origin, n, sizeof *origin);
    double *const overlap = SW_NEW(work->scratch, double, (k * (r + 1)));
    double *const to_pencil = SW_NEW(work->scratch, double, (all * all));
    double *const to_user = SW_NEW(work->scratch, double, (n * all));
    SW_TRY(sw_pool_status(work->context, pool));
    SW_TRY(sw_basis_orthonormalise(work->context, work->scratch, &lines));
    sw_basis_slide(&lines, hull->columns, hull->vectors, overlap);
    sw_basis_slide(&lines, 1, origin, overlap);
    SW_TRY(sw_basis_orthonormalise(work->context, work->scratch, hull));

    const double width = r > 0 ? exp(hull->log_det / (double)r) : 1.0;
    for (size_t i = 0; i < all; i++)
        for (size_t j = 0; j < all; j++)
            to_pencil[i * all + j] =
                rounding || i >= r || j >= r ? (double)(i == j) : width * hull->change[i * r + j];
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < all; j++)
            to_user[i * all + j] =
                j < r ? hull->vectors[i * r + j] : width * lines.orthonormal[i * k + j - r];
    out->lines = work->k;
    out->to_pencil =
        (sw_affine_map){.origin = SW_NEW(pool, double, all),
                        .linear = sw_row_matrix_from_dense(pool, all, (int)all, to_pencil)};
    out->to_user = (sw_affine_map){.origin = origin,
                                   .linear = sw_row_matrix_from_dense(pool, n, (int)all, to_user),
                                   .log_det = hull->log_det + (double)k * log(width)};
    return sw_pool_status(work->context, pool);
}

sw_status sw_shadow_maps(sw_context *context, sw_pool *pool, sw_pool *scratch, const sw_body *above,
                         int visible, int most, bool rounding, sw_split *split, sw_prepared *out)
{
    mapper work = {.context = context,
                   .scratch = scratch,
                   .above = above,
                   .n = visible,
                   .d = above->info.affine_dimension - above->lines,
                   .k = above->lines};
    SW_TRY(read_maps(&work));
    if (work.k > 0)
        SW_TRY(eliminate_lines(&work));
    sw_basis hull = {.rows = visible};
    SW_TRY(rotate(&work, most, split, &hull.vectors));
    hull.columns = split->visible;
    return make_maps(&work, pool, &hull, rounding, out);
}
