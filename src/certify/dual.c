/* Let S = L L' and X = inv(L'), so that Z = X X' is positive definite whatever the rounding. For a
 * direction u put B(u) = X' A(u) X. The residuals r_j = c_j - tr(Z A_j) have the norm
 *
 *     d = the largest r . u / |B(u)|,
 *
 * in which |B| is the Frobenius norm. Since tr B >= |B| for a semidefinite B, and c . u is
 * tr B(u) + r . u, a d below 1 gives all that dual.h claims.
 *
 * d comes from the triangular factor R of the matrix W whose column j lists B(e_j): it is the
 * length of inv(R') r. A large block lists only B Q, for a few orthonormal probes Q. That is
 * shorter than B, so d can only come out too large, and then more probes are taken.
 *
 * Rounding errors are bounded to first order, a sum of N terms being good to 2 + sqrt(N) roundings
 * of the sum of their sizes. With z_i = sqrt(Z_ii), an error E in a matrix changes its image under
 * X by at most the sum of |E_ik| z_i z_k. An error in column j of W or r counts in d times the
 * length of row j of inv(R). */
#include "certify/dual.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    BATCH = 128, /* Rows of W that are added to R at once. */
    PANEL = 32,  /* LAPACK's block size for that. */
    SPARSE = 12, /* A row with one nonzero in so many is quicker added alone. */
    /* The probes first give so many rows of W for each column, and then so many times more. */
    FIRST_ROWS = 4,
    MORE_ROWS = 8
};

/* A decrement that is not worth more work, and a share of rounding errors that is. */
static const double ENOUGH = 0.9;
static const double NOTABLE_ERROR = 0.05;

typedef struct examiner {
    sw_context *context;
    const sw_dual_query *query;
    int columns;
    int *place;  /* By parameter and then tau: its column, or -1. */
    bool prefix; /* The columns are the parameters. */
    double probes_a_row;
    bool by_qr, sketched;

    /* Sums over the pieces. The first two are by column. */
    double *trace, *sizes;
    double rows, order, squares, slack_error, total_error, solve_error, longest_sum;

    /* Rows of W with one nonzero only add to the lengths of its columns. If there are no others, as
     * for a box or for correlations, that is all of R, and the three arrays after it stay NULL. */
    double *lone;
    double *upper; /* W'W, and in the end R. */
    double *batch, *work;
    sw_pool pool;
    double *row, *length,
        *width; /* By column: scratch, its length in R, and its row's in inv(R). */
    int *nonzero;
    int waiting;
} examiner;

static double roundings(double terms)
{
    return DBL_EPSILON / 2 * (2.0 + sqrt(terms));
}

static void flush(examiner *work)
{
    const int q = work->columns;
    const int panel = q < PANEL ? q : PANEL;
    if (work->waiting > 0 && work->by_qr)
        LAPACKE_dtpqrt_work(LAPACK_COL_MAJOR, work->waiting, q, 0, panel, work->upper, q,
                            work->batch, BATCH, work->work, panel,
                            work->work + (size_t)PANEL * (size_t)q);
    else if (work->waiting > 0)
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, q, work->waiting, 1.0, work->batch,
                    BATCH, 1.0, work->upper, q);
    work->waiting = 0;
}

static void add_row(examiner *work, const double *row)
{
    const int q = work->columns;
    int count = 0;
    for (int j = 0; j < q; j++)
        if (row[j] != 0.0)
            work->nonzero[count++] = j;
    work->rows += count > 0;
    if (count == 1)
        work->lone[work->nonzero[0]] = hypot(work->lone[work->nonzero[0]], row[work->nonzero[0]]);
    if (count > 1 && !work->upper && work->pool.refused == 0.0) {
        work->upper = SW_NEW(&work->pool, double, ((size_t)q * (size_t)q));
        work->batch = SW_NEW(&work->pool, double, ((size_t)q * BATCH));
        work->work = SW_NEW(&work->pool, double, ((size_t)q * 2 * PANEL));
    }
    if (count <= 1 || work->pool.refused > 0.0)
        return;
    if (count > (work->by_qr ? 0 : q / SPARSE)) {
        cblas_dcopy(q, row, 1, work->batch + work->waiting, BATCH);
        if (++work->waiting == BATCH)
            flush(work);
        return;
    }
    for (int a = 0; a < count; a++) {
        double *const column = work->upper + (size_t)work->nonzero[a] * (size_t)q;
        for (int b = 0; b <= a; b++)
            column[work->nonzero[b]] += row[work->nonzero[a]] * row[work->nonzero[b]];
    }
}

/* Adds `factor` times the coefficients to sum, and `scale` times their sizes to any `sizes`. */
static void add_columns(const examiner *work, sw_affine entry, double factor, double *sum,
                        double scale, double *sizes)
{
    const sw_terms terms = entry.terms;
    if (work->prefix && !terms.index && terms.count > 0) {
        cblas_daxpy(terms.count, factor, terms.value, 1, sum, 1);
        for (int j = 0; sizes && j < terms.count; j++)
            sizes[j] += scale * fabs(terms.value[j]);
        return;
    }
    for (int k = 0; k <= terms.count; k++) {
        const bool constant = k == terms.count;
        const int j =
            work->place[constant ? work->query->pieces->parameters : sw_terms_variable(terms, k)];
        if (j < 0)
            continue;
        const double value = constant ? entry.constant : terms.value[k];
        sum[j] += factor * value;
        if (sizes)
            sizes[j] += scale * fabs(value);
    }
}

/* A summand of S, and a bound on its error. */
static double summand_at(const examiner *work, const sw_summand *summand, double *error)
{
    const sw_pieces *const pieces = work->query->pieces;
    const long double *const point = work->query->point;
    const sw_terms terms = summand->value.terms;
    long double sum = (long double)summand->value.constant * point[pieces->parameters];
    long double size = fabsl(sum);
    for (int k = 0; k < terms.count; k++) {
        const long double term = (long double)terms.value[k] * point[sw_terms_variable(terms, k)];
        sum += term;
        size += fabsl(term);
    }
    const double summing = roundings(terms.count) * (double)LDBL_EPSILON / DBL_EPSILON;
    *error = (pieces->accuracy + summing) * (double)size + DBL_EPSILON / 2 * fabs((double)sum);
    return (double)(sum + (long double)summand->shift);
}

static void note_piece(examiner *work, const sw_piece *piece, double error)
{
    work->order += piece->weight * piece->rows;
    work->squares += piece->weight * piece->weight * piece->rows;
    work->total_error += error;
    work->slack_error = error < work->slack_error ? work->slack_error : error; /* Keeps a NaN. */
}

static bool add_scalar(examiner *work, const sw_piece *piece)
{
    double slack = 0.0;
    double error = 0.0;
    for (size_t s = 0; s < piece->count; s++) {
        double own = 0.0;
        slack += summand_at(work, &piece->summands[s], &own);
        error += own;
    }
    if (!(slack > 0.0 && isfinite(error / slack)))
        return false;
    note_piece(work, piece, error / slack + DBL_EPSILON);
    if (work->columns == 0)
        return true;
    const double z = piece->weight / slack;
    memset(work->row, 0, (size_t)work->columns * sizeof *work->row);
    for (size_t s = 0; s < piece->count; s++)
        add_columns(work, piece->summands[s].value, z, work->row, z, work->sizes);
    cblas_daxpy(work->columns, 1.0, work->row, 1, work->trace, 1);
    add_row(work, work->row);
    return true;
}

/* Probe c has equal sizes and mixed signs on the rows that are c modulo `probes`. */
static void make_probe(int order, int probes, int c, double *probe)
{
    const int support = (order - c + probes - 1) / probes;
    memset(probe, 0, (size_t)order * sizeof *probe);
    for (int i = c; i < order; i += probes) {
        const uint32_t mixed = (uint32_t)i * (uint32_t)(i + 3) * 0x9e3779b1U;
        probe[i] = (mixed >> 31U ? 1.0 : -1.0) / sqrt(support);
    }
}

static int count_probes(const examiner *work, int order)
{
    const double wanted = ceil(work->probes_a_row) + 1.0;
    return 2.0 * wanted < order ? (int)wanted : order;
}

/* Where S is diagonal, B is A scaled by z on both sides, and each entry is a row of W. */
static void add_scaled_entries(examiner *work, const sw_piece *piece, const double *z)
{
    for (size_t s = 0; s < piece->count; s++) {
        const sw_summand *const summand = &piece->summands[s];
        const double copies = summand->row == summand->column ? 1.0 : 2.0;
        memset(work->row, 0, (size_t)work->columns * sizeof *work->row);
        add_columns(work, summand->value,
                    piece->weight * sqrt(copies) * z[summand->row] * z[summand->column], work->row,
                    0.0, NULL);
        add_row(work, work->row);
    }
}

static sw_status add_probes(examiner *work, sw_pool *scratch, const sw_piece *piece,
                            const sw_matrix *factor)
{
    const int m = piece->order;
    const size_t q = (size_t)work->columns;
    double *const probe = SW_NEW(scratch, double, m);
    double *const image = SW_NEW(scratch, double, ((size_t)m * q));
    SW_TRY(sw_group_status(work->context, scratch));
    const int probes = count_probes(work, m);
    work->sketched |= probes < m;
    for (int c = 0; c < probes; c++) {
        if (sw_gives_up(work->context))
            return SW_STOPPED;
        make_probe(m, probes, c, probe);
        sw_matrix_solve(factor, true, probe);
        memset(image, 0, (size_t)m * q * sizeof *image);
        for (size_t s = 0; s < piece->count; s++) {
            const sw_summand *const summand = &piece->summands[s];
            const size_t i = (size_t)summand->row;
            const size_t k = (size_t)summand->column;
            if (probe[k] != 0.0)
                add_columns(work, summand->value, piece->weight * probe[k], image + i * q, 0, NULL);
            if (probe[i] != 0.0 && i != k)
                add_columns(work, summand->value, piece->weight * probe[i], image + k * q, 0, NULL);
        }
        sw_grid_sum(piece->grid, image, (size_t)m * q);
        sw_matrix_solve_many(factor, false, (int)q, image);
        for (size_t i = 0; i < (size_t)m; i++)
            add_row(work, image + i * q);
    }
    return SW_OK;
}

static sw_status add_matrix(examiner *work, sw_pool *scratch, const sw_piece *piece, bool *definite)
{
    const int m = piece->order;
    const size_t q = (size_t)work->columns;
    sw_matrix factor = sw_matrix_new(scratch, m, piece->grid);
    sw_matrix inverse = sw_matrix_new(scratch, m, piece->grid);
    double *const errors = SW_NEW(scratch, double, piece->count);
    double *const diagonal = SW_NEW(scratch, double, m);
    double *const z = SW_NEW(scratch, double, m);
    double *const sums = SW_NEW(scratch, double, 2 * q + 1); /* Traces, sizes, the error of S. */
    SW_TRY(sw_group_status(work->context, scratch));
    bool by_entries = !piece->grid && piece->count <= (size_t)m * (size_t)count_probes(work, m);
    for (size_t s = 0; s < piece->count; s++) {
        const sw_summand *const summand = &piece->summands[s];
        const double value = summand_at(work, summand, &errors[s]);
        factor.value[sw_matrix_offset(&factor, summand->row, summand->column)] += value;
        by_entries &= summand->row == summand->column || value == 0.0;
    }
    sw_diagonal_of(&factor, diagonal);
    *definite = sw_matrix_factor(&factor);
    if (!*definite)
        return SW_OK;
    sw_matrix_copy(&inverse, &factor);
    sw_matrix_invert(&inverse);
    sw_diagonal_of(&inverse, z);
    double spread = 0.0;
    for (int i = 0; i < m; i++) {
        z[i] = sqrt(z[i]);
        spread += z[i] * sqrt(diagonal[i]);
    }

    for (size_t s = 0; s < piece->count; s++) {
        const sw_summand *const summand = &piece->summands[s];
        const double copies = summand->row == summand->column ? 1.0 : 2.0;
        const double size = copies * z[summand->row] * z[summand->column];
        const double value =
            inverse.value[sw_matrix_offset(&inverse, summand->row, summand->column)];
        sums[2 * q] += size * errors[s];
        if (q > 0)
            add_columns(work, summand->value, copies * value, sums, size, sums + q);
    }
    sw_grid_sum(piece->grid, sums, 2 * q + 1);
    cblas_daxpy((int)q, piece->weight, sums, 1, work->trace, 1);
    cblas_daxpy((int)q, piece->weight, sums + q, 1, work->sizes, 1);
    const double error = sums[2 * q] + roundings(m) * spread * (spread + 2.0 * m);
    note_piece(work, piece, error);
    work->solve_error = fmax(work->solve_error, roundings(m) * spread);
    work->longest_sum = fmax(work->longest_sum, 0.5 * m * m);
    *definite = isfinite(error);
    if (q == 0 || !*definite)
        return SW_OK;
    if (!by_entries)
        return add_probes(work, scratch, piece, &factor);
    add_scaled_entries(work, piece, z);
    return SW_OK;
}

/* Sets the lengths and widths, and replaces `residual` by inv(R') times it. False if R is singular.
 */
static bool solve_by_r(examiner *work, double *residual)
{
    const int q = work->columns;
    double *const upper = work->upper;
    if (!upper) {
        for (int j = 0; j < q; j++) {
            work->length[j] = work->lone[j];
            work->width[j] = 1.0 / work->lone[j];
            residual[j] /= work->lone[j];
        }
        return true;
    }
    flush(work);
    for (int j = 0; j < q; j++) {
        if (!work->by_qr) {
            upper[(size_t)j * (size_t)(q + 1)] += work->lone[j] * work->lone[j];
        } else if (work->lone[j] > 0.0) {
            for (size_t k = 0; k < (size_t)q; k++)
                work->batch[k * BATCH + (size_t)work->waiting] =
                    k == (size_t)j ? work->lone[j] : 0.0;
            if (++work->waiting == BATCH)
                flush(work);
        }
    }
    flush(work);
    if (!work->by_qr && LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', q, upper, q) != 0)
        return false;
    for (int j = 0; j < q; j++)
        work->length[j] = cblas_dnrm2(j + 1, upper + (size_t)j * (size_t)q, 1);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasTrans, CblasNonUnit, q, upper, q, residual, 1);
    if (LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', q, upper, q) != 0)
        return false;
    for (int j = 0; j < q; j++)
        work->width[j] = cblas_dnrm2(q - j, upper + (size_t)j * (size_t)(q + 1), q);
    return true;
}

/* Returns d, and sets *error to the share of rounding errors in it. */
static double conclude(examiner *work, double *error)
{
    const int q = work->columns;
    const sw_pieces *const pieces = work->query->pieces;
    double *const residual = work->row;
    for (int k = 0; k <= pieces->parameters; k++) {
        const int j = work->place[k];
        const long double target = work->query->target ? work->query->target[k] : 0.0L;
        if (j >= 0)
            residual[j] = (double)(target - (long double)work->trace[j]);
    }
    *error = HUGE_VAL;
    if (!solve_by_r(work, residual))
        return HUGE_VAL;

    const double from_entries = cblas_ddot(q, work->sizes, 1, work->width, 1);
    const double dependence = cblas_ddot(q, work->length, 1, work->width, 1);
    const double factoring = roundings(work->rows + q);
    *error =
        (pieces->accuracy + roundings(work->longest_sum + (double)pieces->count)) * from_entries +
        (work->solve_error + factoring * (work->by_qr ? 1.0 : dependence)) * dependence;
    const double decrement = (cblas_dnrm2(q, residual, 1) + *error) / (1.0 - *error);
    return *error < 1.0 && isfinite(decrement) ? decrement : HUGE_VAL;
}

static sw_status examine_once(examiner *work, sw_dual_finding *out, double *error)
{
    const sw_pieces *const pieces = work->query->pieces;
    const size_t q = (size_t)work->columns;
    if (work->upper)
        memset(work->upper, 0, q * q * sizeof *work->upper);
    memset(work->lone, 0, q * sizeof *work->lone);
    memset(work->trace, 0, q * sizeof *work->trace);
    memset(work->sizes, 0, q * sizeof *work->sizes);
    work->rows = work->order = work->squares = work->slack_error = work->total_error = 0.0;
    work->sketched = false;
    *out = (sw_dual_finding){HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (size_t p = 0; p < pieces->count; p++) {
        const sw_piece *const piece = &pieces->piece[p];
        bool definite = false;
        sw_pool scratch = {0};
        sw_status status = SW_OK;
        if (piece->order == 1 && !piece->grid)
            definite = add_scalar(work, piece);
        else
            status = add_matrix(work, &scratch, piece, &definite);
        sw_pool_release(&scratch);
        if (status != SW_OK || !definite)
            return status;
    }
    SW_TRY(sw_group_status(work->context, &work->pool));
    out->slack_error = work->slack_error;
    out->decrement = q > 0 ? conclude(work, error) : 0.0;
    out->gap = work->order + out->decrement * sqrt(work->squares) + 2.0 * work->total_error;
    return SW_OK;
}

static sw_status examine(examiner *work, sw_dual_finding *out)
{
    sw_pool *const pool = &work->pool;
    const sw_pieces *const pieces = work->query->pieces;
    const int d = pieces->parameters;
    work->place = SW_NEW(pool, int, d + 1);
    SW_TRY(sw_group_status(work->context, pool));
    for (int k = 0; k <= d; k++)
        work->place[k] = work->query->columns && work->query->columns[k] ? work->columns++ : -1;
    const size_t q = (size_t)work->columns;
    work->prefix = work->columns == d && work->place[d] < 0;
    work->trace = SW_NEW(pool, double, q);
    work->sizes = SW_NEW(pool, double, q);
    work->lone = SW_NEW(pool, double, q);
    work->row = SW_NEW(pool, double, q);
    work->length = SW_NEW(pool, double, q);
    work->width = SW_NEW(pool, double, q);
    work->nonzero = SW_NEW(pool, int, q);
    SW_TRY(sw_group_status(work->context, pool));

    double matrix_rows = 1.0;
    for (size_t p = 0; p < pieces->count; p++)
        matrix_rows += pieces->piece[p].order > 1 ? pieces->piece[p].rows : 0;
    work->probes_a_row = FIRST_ROWS * (double)q / matrix_rows;
    work->by_qr = work->query->steep;
    for (;;) { /* Each turn switches to QR, or takes more probes until there are all. */
        double error = 0.0;
        SW_TRY(examine_once(work, out, &error));
        if (out->decrement < ENOUGH || isinf(out->slack_error))
            return SW_OK;
        if (!work->by_qr && !(error < NOTABLE_ERROR))
            work->by_qr = true;
        else if (work->sketched)
            work->probes_a_row = MORE_ROWS * ceil(work->probes_a_row);
        else
            return SW_OK;
    }
}

sw_status sw_dual_examine(sw_context *context, const sw_dual_query *query, sw_dual_finding *out)
{
    examiner work = {.context = context, .query = query};
    const sw_status status = examine(&work, out);
    sw_pool_release(&work.pool);
    return status;
}
