/* With S = F(z), the barrier -log det S has the gradient g_i = -tr(inv(S) Ai) and the Hessian
 * H_ij = tr(inv(S) Ai inv(S) Aj), each a sum over the blocks. H is kept as the triangular R with
 * H = R'R, found by Cholesky's method, or by QR where forming H would lose too many digits.
 *
 * Newton's step is then two triangular solves, and Dikin's ellipsoid, which lies in the body, is
 * the set of z + inv(R) y for |y| <= 1. */
#include "barrier/barrier.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* Cholesky's R is trusted while no column is more than this many times as long as its distance from
 * the others' span. Forming H squares that ratio, which then leaves half of a double's digits. */
static const double GRAM_LIMIT = 1e4;

/* The Frobenius norm, in the metric of H, of all the entries that may be dropped from inv(R) to
 * make it sparse. No axis of the ellipsoid then changes by more than this share. */
static const double NEGLIGIBLE = 0.1;

static size_t work_needed(const sw_pencil *pencil)
{
    size_t most = 0;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        const size_t own = sw_hessian_work(block) + block->entries + (size_t)block->order;
        most = own > most ? own : most;
    }
    return most + (size_t)pencil->variables;
}

static double doubles_needed(const sw_pencil *pencil, const sw_comm *group)
{
    double doubles = 3.0 * pencil->variables * pencil->variables + (double)work_needed(pencil);
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        if (block->kind != SW_BLOCK_DIAGONAL)
            doubles += 2.0 * block->order * block->order / (block->grid ? sw_comm_size(group) : 1);
    }
    return doubles;
}

sw_status sw_barrier_create(sw_context *context, sw_pool *pool, const sw_pencil *pencil, int lines,
                            sw_barrier *out)
{
    SW_TRY(sw_group_require(context, doubles_needed(pencil, sw_comm_group(context))));
    const size_t n = (size_t)pencil->variables;
    *out = (sw_barrier){.pencil = pencil,
                        .lines = lines,
                        .point = SW_NEW(pool, double, n),
                        .slacks = SW_NEW(pool, sw_slack, pencil->block_count),
                        .gradient = SW_NEW(pool, double, n),
                        .r_factor = sw_r_factor_new(pool, pencil->variables),
                        .inverse_r = SW_NEW(pool, double, (n * n)),
                        .width = SW_NEW(pool, double, n),
                        .incidences = SW_NEW(pool, sw_incidence, pencil->block_count),
                        .work = SW_NEW(pool, double, work_needed(pencil))};
    SW_TRY(sw_group_status(context, pool));
    for (int b = 0; b < pencil->block_count; b++) {
        out->slacks[b] = sw_slack_new(pool, &pencil->blocks[b]);
        out->incidences[b] = sw_incidence_new(pool, &pencil->blocks[b]);
        out->estimated |= sw_hessian_is_estimated(&pencil->blocks[b]);
    }
    return sw_group_status(context, pool);
}

bool sw_barrier_move(sw_barrier *barrier, const double *z)
{
    memmove(barrier->point, z, (size_t)barrier->pencil->variables * sizeof *z);
    barrier->value = 0.0;
    for (int b = 0; b < barrier->pencil->block_count; b++) {
        sw_slack *const slack = &barrier->slacks[b];
        sw_block_values(slack->block, barrier->point, slack->values);
        if (!sw_slack_factor(slack, &barrier->value))
            return false;
    }
    return true;
}

static double column_norm(const double *upper, int n, int j)
{
    return cblas_dnrm2(j + 1, upper + (size_t)j * (size_t)n, 1);
}

static bool invert_r_factor(sw_barrier *barrier)
{
    const int n = barrier->pencil->variables;
    const double *const upper = barrier->r_factor.upper;
    memcpy(barrier->inverse_r, upper, (size_t)n * (size_t)n * sizeof *upper);
    if (LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', n, barrier->inverse_r, n) != 0)
        return false;
    for (int j = 0; j < n; j++) {
        barrier->width[j] = cblas_dnrm2(n - j, barrier->inverse_r + (size_t)j * (size_t)(n + 1), n);
        const double dependence = barrier->width[j] * column_norm(upper, n, j);
        if (!isfinite(dependence) || (!barrier->r_factor.careful && dependence > GRAM_LIMIT))
            return false;
    }
    return true;
}

static bool factor_hessian(sw_barrier *barrier, bool careful)
{
    const int n = barrier->pencil->variables;
    sw_r_factor_start(&barrier->r_factor, careful);
    for (int j = n - barrier->lines; j < n; j++)
        barrier->r_factor.upper[(size_t)j * (size_t)(n + 1)] = 1.0;
    for (int b = 0; b < barrier->pencil->block_count; b++)
        sw_hessian_add(&barrier->slacks[b], &barrier->incidences[b], barrier->exact,
                       &barrier->r_factor, barrier->work);
    return sw_r_factor_finish(&barrier->r_factor) && invert_r_factor(barrier);
}

bool sw_barrier_expand(sw_barrier *barrier, bool careful)
{
    const sw_pencil *const pencil = barrier->pencil;
    memset(barrier->gradient, 0, (size_t)pencil->variables * sizeof *barrier->gradient);
    for (int b = 0; b < pencil->block_count; b++) {
        sw_slack_invert(&barrier->slacks[b], barrier->work);
        sw_slack_add_gradient(&barrier->slacks[b], barrier->gradient, barrier->work);
    }
    return pencil->variables == 0 || (!careful && factor_hessian(barrier, false)) ||
           factor_hessian(barrier, true);
}

double sw_barrier_newton(const sw_barrier *barrier, const double *objective, double *step)
{
    const int n = barrier->pencil->variables;
    if (n == 0)
        return 0.0;
    for (int j = 0; j < n; j++)
        step[j] = -barrier->gradient[j] - (objective ? objective[j] : 0.0);
    const double *const upper = barrier->r_factor.upper;
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasTrans, CblasNonUnit, n, upper, n, step, 1);
    const double decrement = cblas_dnrm2(n, step, 1);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, n, upper, n, step, 1);
    return decrement;
}

/* Entry (i, j) of inv(R) adds its size times the norm of column i of R to the length of column j.
 * The diagonal stays, made positive, and with it the determinant. Returns the nonzeros. */
static size_t copy_inverse_r(const sw_barrier *barrier, double threshold, double *by_rows)
{
    const size_t n = (size_t)barrier->pencil->variables;
    size_t nonzeros = 0;
    for (size_t i = 0; i < n; i++) {
        const double norm = column_norm(barrier->r_factor.upper, (int)n, (int)i);
        for (size_t j = i; j < n; j++) {
            const double entry = barrier->inverse_r[j * n + i];
            const bool kept = i == j || fabs(entry) * norm > threshold;
            by_rows[i * n + j] = kept ? copysign(1.0, barrier->inverse_r[j * n + j]) * entry : 0.0;
            nonzeros += kept;
        }
    }
    return nonzeros;
}

sw_affine_map sw_barrier_dikin_map(const sw_barrier *barrier, sw_pool *pool)
{
    const int n = barrier->pencil->variables;
    sw_affine_map map = {.origin = sw_pool_copy(pool, barrier->point, (size_t)n, sizeof(double))};
    for (int j = 0; j < n; j++)
        map.log_det += log(fabs(barrier->inverse_r[(size_t)j * (size_t)(n + 1)]));

    sw_pool scratch = {0};
    double *const by_rows = SW_NEW(&scratch, double, ((size_t)n * (size_t)n));
    if (by_rows) {
        const size_t nonzeros = copy_inverse_r(barrier, NEGLIGIBLE / (n + 1), by_rows);
        if (nonzeros > (size_t)n && !sw_row_matrix_prefers_sparse((size_t)n, n, nonzeros))
            copy_inverse_r(barrier, 0.0, by_rows);
        map.linear = sw_row_matrix_from_dense(pool, (size_t)n, n, by_rows);
    }
    pool->refused = fmax(pool->refused, scratch.refused);
    sw_pool_release(&scratch);
    return map;
}

double sw_barrier_conditioning(const sw_barrier *barrier)
{
    const int n = barrier->pencil->variables;
    double *const size = barrier->work;
    for (int j = 0; j < n; j++)
        size[j] = fabs(barrier->point[j]) + barrier->width[j];
    double worst = 1.0;
    for (int b = 0; b < barrier->pencil->block_count; b++)
        worst = fmax(worst, sw_slack_conditioning(&barrier->slacks[b], size, size + n));
    return worst;
}
