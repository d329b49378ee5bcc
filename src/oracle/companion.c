/* P(t) = T0 + t T1 + ... + t^d Td is singular at the eigenvalues of the pencil A - t B, with
 *
 *         |  0    I          |        | I        |
 *     A = |       0    I     |    B = |   I      |
 *         | -T0  -T1  ... -Td-1 |     |      Td  |
 *
 * The QZ algorithm never inverts B, so a singular Td only adds infinite eigenvalues. Not every root
 * is a crossing: the curve may touch a wall, and roundoff makes some infinite eigenvalues finite.
 * So a root counts only if P is indefinite between it and the next. */
#include "oracle/companion.h"

#include "core/memory.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Roundoff can split a repeated real root into a complex pair, though not by this much. */
static const double NEARLY_REAL = 0.01;

/* One dense block, or one row of a diagonal block, along the curve. Whole on every rank. */
typedef struct polynomial {
    int order;
    int degree;
    double *terms;   /* T0, T1, ..., each order x order */
    sw_matrix value; /* P at one time. */
    double *a, *b;
    double *real, *imaginary, *beta; /* An eigenvalue is (real + i imaginary) / beta. */
} polynomial;

static polynomial polynomial_new(sw_pool *pool, int order, int degree)
{
    const size_t size = (size_t)order * (size_t)degree;
    return (polynomial){.order = order,
                        .degree = degree,
                        .terms = SW_NEW(pool, double, (size + (size_t)order) * (size_t)order),
                        .value = sw_matrix_new(pool, order, NULL),
                        .a = SW_NEW(pool, double, (size * size)),
                        .b = SW_NEW(pool, double, (size * size)),
                        .real = SW_NEW(pool, double, size),
                        .imaginary = SW_NEW(pool, double, size),
                        .beta = SW_NEW(pool, double, size)};
}

static double *term_at(const polynomial *p, int k, int row, int column)
{
    const size_t m = (size_t)p->order;
    return p->terms + ((size_t)k * m + (size_t)column) * m + (size_t)row;
}

static void linearise(const polynomial *p)
{
    const size_t m = (size_t)p->order;
    const size_t size = m * (size_t)p->degree;
    const size_t last = size - m;
    memset(p->a, 0, size * size * sizeof *p->a);
    memset(p->b, 0, size * size * sizeof *p->b);
    for (size_t i = 0; i < last; i++) {
        p->a[(i + m) * size + i] = 1.0;
        p->b[i * size + i] = 1.0;
    }
    for (size_t i = 0; i < m; i++) {
        for (size_t j = 0; j < size; j++)
            p->a[j * size + last + i] = -p->terms[j * m + i];
        for (size_t j = 0; j < m; j++)
            p->b[(last + j) * size + last + i] = p->terms[(size + j) * m + i];
    }
}

static int compare_times(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Leaves the positive roots in p->real, in order. */
static sw_status find_roots(sw_context *context, const polynomial *p, int *count)
{
    const int size = p->order * p->degree;
    linearise(p);
    const int info = LAPACKE_dggev(LAPACK_COL_MAJOR, 'N', 'N', size, p->a, size, p->b, size,
                                   p->real, p->imaginary, p->beta, NULL, 1, NULL, 1);
    if (info != 0)
        return SW_FAIL(context, SW_ERR_NUMERIC,
                       "the companion matrix's eigenvalues were not found (dggev gave %d)", info);
    *count = 0;
    for (int i = 0; i < size; i++) {
        const double t = p->real[i] / p->beta[i];
        if (t > 0.0 && isfinite(t) && fabs(p->imaginary[i]) <= NEARLY_REAL * fabs(p->real[i]))
            p->real[(*count)++] = t;
    }
    qsort(p->real, (size_t)*count, sizeof *p->real, compare_times);
    return SW_OK;
}

/* p->value = P(t), or P(t) / t^degree for a large t, so that it cannot overflow. */
static void evaluate(polynomial *p, double t)
{
    for (int j = 0; j < p->order; j++)
        for (int i = j; i < p->order; i++) {
            double sum = 0.0;
            for (int k = 0; k <= p->degree; k++)
                sum = t > 1.0 ? sum / t + *term_at(p, k, i, j)
                              : sum * t + *term_at(p, p->degree - k, i, j);
            p->value.value[sw_matrix_offset(&p->value, i, j)] = sum;
        }
}

/* Lowers *time to the first crossing, if there is one before it. */
static sw_status first_crossing(sw_context *context, polynomial *p, double *time, bool *found)
{
    int count = 0;
    SW_TRY(find_roots(context, p, &count));
    *found = false;
    for (int i = 0; i < count && p->real[i] < *time; i++) {
        const double root = p->real[i];
        const double next = i + 1 < count ? p->real[i + 1] : HUGE_VAL;
        evaluate(p, fmin(0.5 * (root + next), 2.0 * root));
        if (!sw_matrix_factor(&p->value)) {
            *time = root;
            *found = true;
        }
    }
    return SW_OK;
}

/* `values` has term k of entry e at [k * entries + e], here and below. */
static sw_status cross_rows(sw_context *context, const sw_block *block, const double *values,
                            polynomial *p, sw_crossing *crossing)
{
    int wall = -1;
    for (size_t e = 0; e < block->linear.rows; e++) {
        for (int k = 0; k <= p->degree; k++)
            p->terms[k] = values[(size_t)k * block->entries + e];
        bool found = false;
        SW_TRY(first_crossing(context, p, &crossing->time, &found));
        wall = found ? block->row[e] : wall;
    }
    if (wall >= 0)
        for (int i = 0; i < block->order; i++)
            crossing->u[i] = i == wall;
    return SW_OK;
}

static sw_status cross_matrix(sw_context *context, const sw_block *block, const double *values,
                              polynomial *p, sw_crossing *crossing)
{
    for (int k = 0; k <= p->degree; k++) {
        for (size_t e = 0; e < block->entries; e++) {
            const double value = values[(size_t)k * block->entries + e];
            *term_at(p, k, block->row[e], block->column[e]) = value;
            *term_at(p, k, block->column[e], block->row[e]) = value;
        }
        sw_grid_sum(block->grid, term_at(p, k, 0, 0), (size_t)p->order * (size_t)p->order);
    }
    bool found = false;
    SW_TRY(first_crossing(context, p, &crossing->time, &found));
    if (!found)
        return SW_OK;
    double least = 0.0;
    evaluate(p, crossing->time);
    return sw_matrix_least_eigenpair(context, &p->value, &least, crossing->u);
}

static sw_status cross_block(sw_context *context, sw_pool *pool, const sw_block *block, int degree,
                             const double *curve, sw_crossing *crossing)
{
    const bool diagonal = block->kind == SW_BLOCK_DIAGONAL;
    const int order = diagonal ? 1 : block->order;
    const double side = (double)order * (degree + 1);
    const sw_status room =
        sw_memory_require(context, 2.0 * side * side * sizeof(double), "the companion matrix");
    SW_TRY(sw_group_agree(context, room));
    polynomial p = polynomial_new(pool, order, degree);
    double *const values = SW_NEW(pool, double, (block->entries * (size_t)(degree + 1)));
    SW_TRY(sw_group_status(context, pool));

    for (size_t k = 0; k <= (size_t)degree; k++)
        sw_row_matrix_apply(&block->linear, 1, 1, curve + k * (size_t)block->linear.columns,
                            values + k * block->entries);
    for (size_t e = 0; e < block->entries; e++)
        values[e] += block->constant[e];
    return (diagonal ? cross_rows : cross_matrix)(context, block, values, &p, crossing);
}

sw_status sw_companion_crossing(sw_context *context, const sw_pencil *pencil, int degree,
                                const double *curve, sw_crossing *crossing)
{
    crossing->time = INFINITY;
    for (int b = 0; b < pencil->block_count; b++) {
        const double before = crossing->time;
        sw_pool pool = {0};
        const sw_status status =
            cross_block(context, &pool, &pencil->blocks[b], degree, curve, crossing);
        sw_pool_release(&pool);
        SW_TRY(sw_group_agree(context, status));
        if (crossing->time < before)
            crossing->block = b;
    }
    return SW_OK;
}
