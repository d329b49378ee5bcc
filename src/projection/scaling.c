/* With Y = L L', X = K K' and the singular values K' L = U diag(lambda) V', the scaling is
 * G = diag(lambda)^(-1/2) U' K' (Todd, Toh and Tutuncu, 1998). A linear row is a block of order 1.
 * Matrices are by columns. */
#include "projection/scaling.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

typedef struct part {
    int order;
    size_t first; /* Its first entry. */
    double *g;
    double *lambda;
} part;

struct sw_scaling {
    int rows;
    double *row_factor; /* G squared. */
    double *row_lambda;
    int count;
    part *parts;
    double *a, *b, *c; /* Matrices of the largest order. */
    int room;
    double *work;
};

#define EACH_PART(scaling)                                                                         \
    for (const part *each = (scaling)->parts; each < (scaling)->parts + (scaling)->count; each++)

sw_scaling *sw_scaling_new(sw_pool *pool, const sw_lift *lift)
{
    sw_scaling *const self = SW_NEW(pool, sw_scaling, 1);
    part *const parts = SW_NEW(pool, part, lift->block_count);
    if (!self || !parts)
        return NULL;
    size_t first = (size_t)lift->rows;
    for (int b = 0; b < lift->block_count; b++) {
        const int m = lift->orders[b];
        parts[b] = (part){m, first, SW_NEW(pool, double, ((size_t)m * (size_t)m)),
                          SW_NEW(pool, double, m)};
        first += sw_packed(m, 0);
    }
    const size_t largest = (size_t)sw_lift_largest_order(lift);
    const int room = 72 * ((int)largest + 1); /* LAPACK's blocked routines need no more. */
    *self = (sw_scaling){.rows = lift->rows,
                         .row_factor = SW_NEW(pool, double, lift->rows),
                         .row_lambda = SW_NEW(pool, double, lift->rows),
                         .count = lift->block_count,
                         .parts = parts,
                         .a = SW_NEW(pool, double, (largest * largest)),
                         .b = SW_NEW(pool, double, (largest * largest)),
                         .c = SW_NEW(pool, double, (largest * largest)),
                         .room = room,
                         .work = SW_NEW(pool, double, room)};
    return self;
}

static size_t cell(int order, int row, int column)
{
    return (size_t)column * (size_t)order + (size_t)row;
}

/* The entries off the diagonal are multiplied by `factor`. */
static void unpack(const part *block, const double *entries, double factor, double *matrix)
{
    const double *from = entries + block->first;
    for (int i = 0; i < block->order; i++)
        for (int j = 0; j <= i; j++, from++)
            matrix[cell(block->order, i, j)] = matrix[cell(block->order, j, i)] =
                *from * (i == j ? 1.0 : factor);
}

/* The symmetric part of a matrix, likewise. */
static void pack(const part *block, const double *matrix, double factor, double *entries)
{
    double *to = entries + block->first;
    for (int i = 0; i < block->order; i++)
        for (int j = 0; j <= i; j++)
            *to++ = 0.5 * (matrix[cell(block->order, i, j)] + matrix[cell(block->order, j, i)]) *
                    (i == j ? 1.0 : factor);
}

static void multiply(int m, bool left_transposed, const double *left, bool right_transposed,
                     const double *right, double *product)
{
    cblas_dgemm(CblasColMajor, left_transposed ? CblasTrans : CblasNoTrans,
                right_transposed ? CblasTrans : CblasNoTrans, m, m, m, 1.0, left, m, right, m, 0.0,
                product, m);
}

static bool factor(const part *block, const double *entries, double *lower)
{
    const int m = block->order;
    unpack(block, entries, 1.0, lower);
    for (int j = 1; j < m; j++)
        memset(lower + cell(m, 0, j), 0, (size_t)j * sizeof *lower);
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', m, lower, m) == 0;
}

static bool scale_block(sw_scaling *self, const part *block, const double *y, const double *x)
{
    const int m = block->order;
    if (!factor(block, y, self->a) || !factor(block, x, self->b))
        return false;
    multiply(m, true, self->b, false, self->a, self->c);
    if (!isfinite(cblas_dasum(m * m, self->c, 1)) ||
        LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'O', 'N', m, m, self->c, m, block->lambda, NULL, 1,
                            NULL, 1, self->work, self->room) != 0 ||
        !(block->lambda[m - 1] > 0.0))
        return false;
    multiply(m, true, self->c, true, self->b, block->g);
    for (int i = 0; i < m; i++)
        cblas_dscal(m, 1.0 / sqrt(block->lambda[i]), block->g + i, m);
    return true;
}

bool sw_scaling_set(sw_scaling *scaling, const double *y, const double *x)
{
    for (int i = 0; i < scaling->rows; i++) {
        if (!(y[i] > 0.0 && x[i] > 0.0))
            return false;
        scaling->row_factor[i] = sqrt(x[i] / y[i]);
        scaling->row_lambda[i] = sqrt(x[i] * y[i]);
    }
    EACH_PART (scaling)
        if (!scale_block(scaling, each, y, x))
            return false;
    return true;
}

void sw_scaling_from_y(sw_scaling *scaling, const double *change, double *scaled)
{
    for (int i = 0; i < scaling->rows; i++)
        scaled[i] = scaling->row_factor[i] * change[i];
    EACH_PART (scaling) {
        unpack(each, change, 1.0, scaling->a);
        multiply(each->order, false, each->g, false, scaling->a, scaling->b);
        multiply(each->order, false, scaling->b, true, each->g, scaling->a);
        pack(each, scaling->a, M_SQRT2, scaled);
    }
}

void sw_scaling_to_x(sw_scaling *scaling, const double *scaled, double *change)
{
    for (int i = 0; i < scaling->rows; i++)
        change[i] = scaling->row_factor[i] * scaled[i];
    EACH_PART (scaling) {
        unpack(each, scaled, M_SQRT1_2, scaling->a);
        multiply(each->order, true, each->g, false, scaling->a, scaling->b);
        multiply(each->order, false, scaling->b, false, each->g, scaling->a);
        pack(each, scaling->a, 1.0, change);
    }
}

/* The sum T solves lambda T + T lambda = 2 (mu I - lambda^2) - (dy dx + dx dy). */
void sw_scaling_target(sw_scaling *scaling, double mu, const double *dy, const double *dx,
                       double *sum)
{
    for (int i = 0; i < scaling->rows; i++)
        sum[i] =
            (mu - (dy ? dy[i] * dx[i] : 0.0)) / scaling->row_lambda[i] - scaling->row_lambda[i];
    EACH_PART (scaling) {
        const int m = each->order;
        double *const target = scaling->c;
        memset(target, 0, cell(m, 0, m) * sizeof *target);
        if (dy) {
            unpack(each, dy, M_SQRT1_2, scaling->a);
            unpack(each, dx, M_SQRT1_2, scaling->b);
            multiply(m, false, scaling->a, false, scaling->b, target);
        }
        for (int j = 0; j < m; j++) {
            for (int i = 0; i < m; i++)
                target[cell(m, i, j)] *= -2.0 / (each->lambda[i] + each->lambda[j]);
            target[cell(m, j, j)] += mu / each->lambda[j] - each->lambda[j];
        }
        pack(each, target, M_SQRT2, sum);
    }
}

double sw_scaling_longest_step(sw_scaling *scaling, const double *scaled)
{
    double least = 0.0;
    for (int i = 0; i < scaling->rows; i++)
        least = fmin(least, scaled[i] / scaling->row_lambda[i]);
    EACH_PART (scaling) {
        const int m = each->order;
        unpack(each, scaled, M_SQRT1_2, scaling->a);
        for (int j = 0; j < m; j++)
            for (int i = 0; i < m; i++)
                scaling->a[cell(m, i, j)] /= sqrt(each->lambda[i] * each->lambda[j]);
        if (!isfinite(cblas_dasum(m * m, scaling->a, 1)) ||
            LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'L', m, scaling->a, m, scaling->b,
                               scaling->work, scaling->room) != 0)
            return 0.0;
        least = fmin(least, scaling->b[0]);
    }
    return least < 0.0 ? -1.0 / least : HUGE_VAL;
}
