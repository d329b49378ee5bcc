/* Preparation has mixed the hidden variables, but the solvers may use any basis of their span. The
 * echelon form takes some entries of S, the pivots, as the coordinates h, so that
 *
 *     B = [I; T']    and its complement is spanned by    [-T; I].
 *
 * That makes B as sparse again as the user's matrices were. The hidden variables then move to the
 * analytic centre of their range at z = 0, where inv(S) is orthogonal to B and can serve as Z0. */
#include "projection/build.h"

#include "barrier/path.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* Column pivoting keeps T to about 1, and below this a cell is the rounding error of a zero. */
static const double NEGLIGIBLE = 1e-12;

/* The decrement at which the centre is good enough to be made orthogonal by brute force. */
static const double CENTRED = 1e-9;

/* Errors in the complement show as residuals, while in the span S is right by construction. So the
 * complement must save this share of the work. */
static const double COMPLEMENT_GAIN = 0.2;

/* At an exit <Z, S0> is the distance from the centre, which is typically the root of the order. A
 * start this many times as large takes the fewest steps. */
static const double DUAL_SCALE = 3.0;

typedef struct builder {
    sw_context *context;
    sw_pool scratch;
    const sw_lift_tables *tables;
    sw_lift *lift;
    int32_t *row, *column; /* Of each entry, among all the rows of S. */
    int *pivot;            /* The entries: first the pivots, then the others. */
    bool *is_pivot;
} builder;

static double *span_row(const builder *work, size_t entry)
{
    return work->tables->span + entry * (size_t)work->tables->hidden;
}

static void lay_out(builder *work)
{
    sw_lift *const lift = work->lift;
    size_t e = 0;
    for (int b = -lift->rows; b < lift->block_count; b++) {
        const int order = b < 0 ? 1 : lift->orders[b];
        for (int i = 0; i < order; i++)
            for (int j = 0; j <= i; j++, e++) {
                work->row[e] = lift->order + i;
                work->column[e] = lift->order + j;
                lift->copies[e] = i == j ? 1.0 : 2.0;
            }
        lift->order += order;
    }
}

/* LAPACK reads B, which is by rows, as its transpose. */
static sw_status to_echelon(builder *work)
{
    const int p = work->tables->hidden;
    const int entries = (int)work->tables->entries;
    const int room = 64 * (entries + 1);
    double *const r =
        sw_pool_copy(&work->scratch, work->tables->span, (size_t)entries * (size_t)p, sizeof *r);
    double *const reflectors = SW_NEW(&work->scratch, double, p);
    double *const space = SW_NEW(&work->scratch, double, room);
    SW_TRY(sw_pool_status(work->context, &work->scratch));
    if (entries <= p ||
        LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, p, entries, r, p, work->pivot, reflectors, space,
                            room) != 0 ||
        !(fabs(r[(size_t)p * (size_t)p - 1]) > NEGLIGIBLE * fabs(r[0])))
        return SW_FAIL(work->context, SW_ERR_NUMERIC,
                       "the hidden variables are too nearly dependent for double precision");
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, p, entries - p,
                1.0, r, p, r + (size_t)p * (size_t)p, p);
    for (int k = 0; k < entries; k++) {
        const int e = --work->pivot[k];
        const double *const from = r + (size_t)k * (size_t)p;
        double *const to = span_row(work, (size_t)e);
        work->is_pivot[e] = k < p;
        for (int j = 0; j < p; j++)
            to[j] = k < p ? (double)(j == k) : fabs(from[j]) > NEGLIGIBLE ? from[j] : 0.0;
    }
    return SW_OK;
}

typedef struct fibre_block {
    const builder *work;
    size_t first;
} fibre_block;

static void describe_fibre(void *data, size_t candidate, sw_entry_spec *entry)
{
    const fibre_block *const from = data;
    const builder *const work = from->work;
    const size_t e = from->first + candidate;
    entry->row = work->row[e] - work->row[from->first];
    entry->column = work->column[e] - work->row[from->first];
    entry->constant = work->tables->centre[e];
    memcpy(entry->linear, span_row(work, e), (size_t)work->tables->hidden * sizeof(double));
}

/* S0 + B h as a pencil in h, without row 0. */
static sw_status make_fibre(builder *work, sw_pencil *fibre)
{
    const sw_lift *const lift = work->lift;
    *fibre = (sw_pencil){work->tables->hidden, 0,
                         SW_NEW(&work->scratch, sw_block, lift->block_count + 1)};
    SW_TRY(sw_pool_status(work->context, &work->scratch));
    fibre_block from = {work, 1};
    for (int b = -1; b < lift->block_count; b++) {
        const int order = b < 0 ? lift->rows - 1 : lift->orders[b];
        const sw_block_spec spec = {
            .shape = {.kind = b < 0 ? SW_BLOCK_DIAGONAL : SW_BLOCK_REAL, .order = order},
            .variables = fibre->variables,
            .candidates = b < 0 ? (size_t)order : sw_packed(order, 0),
            .describe = describe_fibre,
            .data = &from};
        if (order > 0)
            SW_TRY(sw_block_build(work->context, &work->scratch, &spec,
                                  &fibre->blocks[fibre->block_count++]));
        from.first += spec.candidates;
    }
    return SW_OK;
}

static sw_status no_centre(const builder *work)
{
    return SW_FAIL(work->context, SW_ERR_NUMERIC,
                   "the centre of the hidden variables could not be found: the LMI is too "
                   "ill-conditioned for double precision");
}

static sw_status move_to_centre(builder *work)
{
    const sw_lift_tables *const tables = work->tables;
    sw_pencil fibre;
    sw_path path;
    const double *const origin = SW_NEW(&work->scratch, double, tables->hidden);
    SW_TRY(make_fibre(work, &fibre));
    SW_TRY(sw_path_create(work->context, &work->scratch, &fibre, 0, &path));
    path.barrier.exact = true;
    if (!sw_path_start(&path, origin) || !sw_path_centre(&path, 1.0, CENTRED))
        return no_centre(work);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)tables->entries, tables->hidden, 1.0,
                tables->span, tables->hidden, path.barrier.point, 1, 1.0, tables->centre, 1);
    return SW_OK;
}

/* Scales the rows and columns of S to a diagonal of ones, and each vector of B to a pivot of 1. */
static sw_status rescale(builder *work)
{
    const sw_lift_tables *const tables = work->tables;
    double *const unit = SW_NEW(&work->scratch, double, work->lift->order);
    double *const of_pivot = SW_NEW(&work->scratch, double, tables->hidden);
    SW_TRY(sw_pool_status(work->context, &work->scratch));
    for (size_t e = 0; e < tables->entries; e++)
        if (work->row[e] == work->column[e])
            unit[work->row[e]] = 1.0 / sqrt(tables->centre[e]);
    for (int j = 0; j < tables->hidden; j++)
        of_pivot[j] = unit[work->row[work->pivot[j]]] * unit[work->column[work->pivot[j]]];
    for (size_t e = 0; e < tables->entries; e++) {
        const double factor = unit[work->row[e]] * unit[work->column[e]];
        work->lift->centre[e] = tables->centre[e] * factor;
        cblas_dscal(tables->variables, factor, tables->visible + e * (size_t)tables->variables, 1);
        for (int j = 0; j < tables->hidden; j++)
            span_row(work, e)[j] *= factor / of_pivot[j];
    }
    return SW_OK;
}

/* Replaces a matrix by its inverse. A lower triangle by rows is an upper one by columns. */
static bool invert(const sw_lift *lift, double *matrix)
{
    bool definite = true;
    for (int i = 0; i < lift->rows; i++, matrix++) {
        definite = definite && *matrix > 0.0;
        *matrix = 1.0 / *matrix;
    }
    for (int b = 0; b < lift->block_count; matrix += sw_packed(lift->orders[b++], 0))
        definite = definite &&
                   LAPACKE_dpptrf_work(LAPACK_COL_MAJOR, 'U', lift->orders[b], matrix) == 0 &&
                   LAPACKE_dpptri_work(LAPACK_COL_MAJOR, 'U', lift->orders[b], matrix) == 0;
    return definite;
}

/* Z0 is inv(S0), with its pivots set so that it is orthogonal to B to the last digits. */
static sw_status find_dual_centre(builder *work)
{
    const sw_lift *const lift = work->lift;
    const int p = work->tables->hidden;
    double *const z = lift->dual_centre;
    double *const sums = SW_NEW(&work->scratch, double, p);
    double *const trial = SW_NEW(&work->scratch, double, lift->entries);
    SW_TRY(sw_pool_status(work->context, &work->scratch));
    memcpy(z, lift->centre, lift->entries * sizeof *z);
    if (!invert(lift, z))
        return no_centre(work);
    cblas_dscal((int)lift->entries, DUAL_SCALE / sqrt(lift->order), z, 1);
    for (size_t e = 0; e < lift->entries; e++)
        if (!work->is_pivot[e])
            cblas_daxpy(p, lift->copies[e] * z[e], span_row(work, e), 1, sums, 1);
    for (int j = 0; j < p; j++)
        z[work->pivot[j]] = -sums[j] / lift->copies[work->pivot[j]];
    memcpy(trial, z, lift->entries * sizeof *trial);
    return invert(lift, trial) ? SW_OK : no_centre(work);
}

static sw_row_matrix sparse_new(sw_pool *pool, size_t rows, size_t columns, size_t nonzeros)
{
    return (sw_row_matrix){.rows = rows,
                           .columns = (int)columns,
                           .value = SW_NEW(pool, double, nonzeros),
                           .start = SW_NEW(pool, size_t, rows + 1),
                           .index = SW_NEW(pool, int32_t, nonzeros)};
}

static void append(sw_row_matrix *matrix, size_t row, int column, double value)
{
    const size_t at = matrix->start[row + 1]++;
    matrix->index[at] = column;
    matrix->value[at] = value;
}

static void fill_span(const builder *work, sw_row_matrix *basis)
{
    for (size_t e = 0; e < basis->rows; e++) {
        basis->start[e + 1] = basis->start[e];
        for (int j = 0; j < basis->columns; j++)
            if (span_row(work, e)[j] != 0.0)
                append(basis, e, j, span_row(work, e)[j]);
    }
}

/* There is a vector for each entry that is no pivot. */
static void fill_complement(const builder *work, sw_row_matrix *basis)
{
    const double *const copies = work->lift->copies;
    int own = 0;
    for (size_t e = 0; e < basis->rows; e++) {
        basis->start[e + 1] = basis->start[e];
        if (!work->is_pivot[e]) {
            append(basis, e, own++, 1.0);
            continue;
        }
        const size_t j = cblas_idamax(work->tables->hidden, span_row(work, e), 1);
        int vector = 0;
        for (size_t f = 0; f < basis->rows; vector += !work->is_pivot[f++])
            if (!work->is_pivot[f] && span_row(work, f)[j] != 0.0)
                append(basis, e, vector, -span_row(work, f)[j] * copies[f] / copies[e]);
    }
}

static sw_status make_basis(builder *work, sw_pool *pool, bool complement, sw_lift *lift)
{
    const size_t p = (size_t)work->tables->hidden;
    const size_t size = complement ? lift->entries - p : p;
    size_t nonzeros = size;
    for (size_t e = 0; e < lift->entries; e++)
        for (size_t j = 0; !work->is_pivot[e] && j < p; j++)
            nonzeros += span_row(work, e)[j] != 0.0;
    lift->complement = complement;
    lift->size = (int)size;
    lift->basis = sparse_new(pool, lift->entries, size, nonzeros);
    SW_TRY(sw_pool_status(work->context, pool));
    (complement ? fill_complement : fill_span)(work, &lift->basis);
    return SW_OK;
}

static sw_status transpose_basis(builder *work, sw_pool *pool)
{
    sw_lift *const lift = work->lift;
    const sw_row_matrix *const basis = &lift->basis;
    const size_t nonzeros = sw_row_matrix_stored(basis);
    lift->against = sparse_new(pool, (size_t)lift->size, lift->entries, nonzeros);
    SW_TRY(sw_pool_status(work->context, pool));
    size_t *const start = lift->against.start;
    for (size_t at = 0; at < nonzeros; at++)
        start[basis->index[at] + 1]++;
    for (size_t j = 0, first = 0; j < (size_t)lift->size; j++) {
        const size_t count = start[j + 1];
        start[j + 1] = first; /* Appending brings it to the row's end. */
        first += count;
    }
    for (size_t e = 0; e < lift->entries; e++)
        for (size_t at = basis->start[e]; at < basis->start[e + 1]; at++)
            append(&lift->against, (size_t)basis->index[at], (int)e,
                   lift->copies[e] * basis->value[at]);
    return SW_OK;
}

static sw_status build(builder *work, sw_pool *pool)
{
    const sw_lift_tables *const tables = work->tables;
    sw_lift *const lift = work->lift;
    *lift = (sw_lift){
        .variables = tables->variables,
        .rows = tables->rows,
        .block_count = tables->block_count,
        .orders = sw_pool_copy(pool, tables->orders, (size_t)tables->block_count, sizeof(int)),
        .entries = tables->entries,
        .copies = SW_NEW(pool, double, tables->entries),
        .centre = SW_NEW(pool, double, tables->entries),
        .dual_centre = SW_NEW(pool, double, tables->entries)};
    work->row = SW_NEW(&work->scratch, int32_t, tables->entries);
    work->column = SW_NEW(&work->scratch, int32_t, tables->entries);
    work->pivot = SW_NEW(&work->scratch, int, tables->entries);
    work->is_pivot = SW_NEW(&work->scratch, bool, tables->entries);
    SW_TRY(sw_pool_status(work->context, pool));
    SW_TRY(sw_pool_status(work->context, &work->scratch));
    lay_out(work);
    SW_TRY(to_echelon(work));
    SW_TRY(move_to_centre(work));
    SW_TRY(rescale(work));
    SW_TRY(find_dual_centre(work));
    lift->visible =
        sw_row_matrix_from_dense(pool, tables->entries, tables->variables, tables->visible);

    sw_lift in_span = *lift;
    sw_lift in_complement = *lift;
    SW_TRY(make_basis(work, &work->scratch, false, &in_span));
    SW_TRY(make_basis(work, &work->scratch, true, &in_complement));
    const bool complement =
        sw_lift_step_work(&in_complement) < (1.0 - COMPLEMENT_GAIN) * sw_lift_step_work(&in_span);
    SW_TRY(make_basis(work, pool, complement, lift));
    return transpose_basis(work, pool);
}

sw_status sw_lift_build(sw_context *context, sw_pool *pool, const sw_lift_tables *tables,
                        sw_lift *out)
{
    builder work = {.context = context, .tables = tables, .lift = out};
    const sw_status status = build(&work, pool);
    sw_pool_release(&work.scratch);
    return status;
}
