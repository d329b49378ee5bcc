/* A block's slack is S = F(z) = L L', and Z = inv(S). Its barrier is -2 sum of log L_ii, and the
 * gradient needs Z only at the block's entries. Measures of conditioning scale S to a diagonal of
 * ones first, so that they do not depend on the units of its rows. */
#include "barrier/slack.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

sw_slack sw_slack_new(sw_pool *pool, const sw_block *block)
{
    sw_slack slack = {.block = block, .values = SW_NEW(pool, double, block->entries)};
    if (block->kind != SW_BLOCK_DIAGONAL) {
        slack.factor = sw_matrix_new(pool, block->order, block->grid);
        slack.inverse = sw_matrix_new(pool, block->order, block->grid);
        slack.inverse_diagonal = SW_NEW(pool, double, block->order);
    }
    return slack;
}

static bool add_rows(const sw_slack *slack, double *barrier)
{
    for (size_t e = 0; e < slack->block->entries; e++) {
        if (!(slack->values[e] > 0.0) || isinf(slack->values[e]))
            return false;
        *barrier -= log(slack->values[e]);
    }
    return slack->block->entries == (size_t)slack->block->order;
}

bool sw_slack_factor(sw_slack *slack, double *barrier)
{
    if (slack->block->kind == SW_BLOCK_DIAGONAL)
        return add_rows(slack, barrier);
    sw_block_fill(slack->block, slack->values, &slack->factor);
    if (!sw_matrix_factor(&slack->factor))
        return false;
    *barrier -= sw_block_det_power(slack->block) * sw_matrix_log_det(&slack->factor);
    return true;
}

/* The diagonal of S, whole on every rank. */
static void gather_diagonal(const sw_slack *slack, double *diagonal)
{
    const sw_block *const block = slack->block;
    memset(diagonal, 0, (size_t)block->order * sizeof *diagonal);
    for (size_t e = 0; e < block->entries; e++)
        if (block->row[e] == block->column[e])
            diagonal[block->row[e]] = slack->values[e];
    sw_grid_sum(block->grid, diagonal, (size_t)block->order);
}

void sw_slack_invert(sw_slack *slack, double *work)
{
    if (slack->block->kind == SW_BLOCK_DIAGONAL)
        return;
    sw_matrix_copy(&slack->inverse, &slack->factor);
    sw_matrix_invert(&slack->inverse);
    sw_diagonal_of(&slack->inverse, slack->inverse_diagonal);
    gather_diagonal(slack, work);
    slack->inverse_trace = 0.0;
    slack->inverse_peak = 0.0;
    for (int i = 0; i < slack->block->order; i++) {
        slack->inverse_trace += work[i] * slack->inverse_diagonal[i];
        slack->inverse_peak = fmax(slack->inverse_peak, work[i] * slack->inverse_diagonal[i]);
    }
}

static double inverse_at(const sw_slack *slack, size_t entry)
{
    const sw_block *const block = slack->block;
    if (block->kind == SW_BLOCK_DIAGONAL)
        return 1.0 / slack->values[entry];
    return slack->inverse
        .value[sw_matrix_offset(&slack->inverse, block->row[entry], block->column[entry])];
}

/* Component j is -tr(inv(S) Aj). */
void sw_slack_add_gradient(const sw_slack *slack, double *gradient, double *work)
{
    const sw_block *const block = slack->block;
    const int n = block->linear.columns;
    double *const part = work + block->entries;
    for (size_t e = 0; e < block->linear.rows; e++)
        work[e] = sw_entry_copies(block, e) * inverse_at(slack, e);
    memset(part, 0, (size_t)n * sizeof *part);
    sw_row_matrix_add_transposed(&block->linear, 1, 1, work, part);
    sw_grid_sum(block->grid, part, (size_t)n);
    cblas_daxpy(n, -sw_block_det_power(block), part, 1, gradient, 1);
}

double sw_entry_magnitude(const sw_block *block, size_t entry, const double *size, double factor)
{
    const sw_terms terms = sw_block_terms(block, entry);
    double sum = (factor * block->constant[entry]) * (factor * block->constant[entry]);
    for (int k = 0; k < terms.count; k++) {
        const double term = factor * terms.value[k] * size[sw_terms_variable(terms, k)];
        sum += term * term;
    }
    return sqrt(sum);
}

double sw_slack_inverse_norm(const sw_slack *slack, double *work)
{
    const sw_matrix *const inverse = &slack->inverse;
    gather_diagonal(slack, work);
    for (int i = 0; i < inverse->order; i++)
        work[i] = sqrt(work[i]);
    double squares = 0.0;
    for (int j = 0; j < inverse->order; j++)
        for (int i = j; i < inverse->order; i++)
            if (sw_grid_owns(inverse->grid, i, j)) {
                const double z =
                    work[i] * inverse->value[sw_matrix_offset(inverse, i, j)] * work[j];
                squares += (i == j ? 1.0 : 2.0) * z * z;
            }
    sw_grid_sum(inverse->grid, &squares, 1);
    return sqrt(squares);
}

/* For independent errors E in the entries, the mean square of the Frobenius norm of
 * inv(L) E inv(L') is about the sum of Z_ii Z_jj E_ij^2. The spectral norm is smaller by the root
 * of the number of directions that share it, which is tr(Z) / |Z|. */
double sw_slack_conditioning(const sw_slack *slack, const double *size, double *work)
{
    const sw_block *const block = slack->block;
    if (block->kind == SW_BLOCK_DIAGONAL) {
        double worst = 0.0;
        for (size_t e = 0; e < block->entries; e++)
            worst = fmax(worst, sw_entry_magnitude(block, e, size, inverse_at(slack, e)));
        return worst;
    }
    for (int i = 0; i < block->order; i++)
        work[i] = sqrt(slack->inverse_diagonal[i]);
    double squares = 0.0;
    for (size_t e = 0; e < block->entries; e++) {
        const double error =
            sw_entry_magnitude(block, e, size, work[block->row[e]] * work[block->column[e]]);
        squares += sw_entry_copies(block, e) * error * error;
    }
    sw_grid_sum(block->grid, &squares, 1);
    return sqrt(squares) * sw_slack_inverse_norm(slack, work) / slack->inverse_trace;
}
