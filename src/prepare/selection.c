/* A kernel is found by a Cholesky factorisation with pivoting, of the early and the late matrix
 * side by side, which goes on while some pivot does not vanish. With K the pivots' rows, each other
 * row g leads the vector e_g - inv(S_KK) S_Kg. How far that moves from the early matrix to the
 * limit bounds its error, and so says which of its weights are zero or a simple fraction. */
#include "prepare/selection.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* A weight's error is at most this share of how far it has moved, even if it converges only as the
 * root of the slack, and beyond that this share of its natural size. */
static const double ERROR_SHARE = 0.2;
static const double WEIGHT_ROUNDOFF = 1e-13;

/* Any number is within 1 / q^2 of some p / q, so a fraction is believed only well inside that. */
static const double CREDIBLE = 0.1;

sw_status sw_selection_create(sw_context *context, sw_pool *pool, sw_pool *lasting,
                              const sw_pencil *lmi, sw_selection *out)
{
    size_t matrix_rows = 0;
    for (int b = 0; b < lmi->block_count; b++)
        matrix_rows += lmi->blocks[b].kind == SW_BLOCK_DIAGONAL ? 0 : (size_t)lmi->blocks[b].order;
    *out = (sw_selection){.lmi = lmi,
                          .offset = sw_pencil_offsets(pool, lmi),
                          .rows = SW_NEW(pool, bool, sw_pencil_order(lmi)),
                          .leads = SW_NEW(pool, bool, sw_pencil_order(lmi)),
                          .vectors = SW_NEW(pool, sw_sparse_vector, matrix_rows),
                          .lasting = lasting};
    return sw_group_status(context, pool);
}

sw_sparse_vector sw_selection_row(const sw_selection *selection, size_t index)
{
    int block = 0;
    for (int end = selection->lmi->block_count; end - block > 1;) {
        const int middle = block + (end - block) / 2;
        *(selection->offset[middle] <= index ? &block : &end) = middle;
    }
    return (sw_sparse_vector){.block = block, .lead = (int)(index - selection->offset[block])};
}

/* How far a row is from its twin; 0 if it has none. */
static int twin_distance(const sw_block *block)
{
    return block->kind == SW_BLOCK_HERMITIAN ? block->order / 2 : 0;
}

size_t sw_selection_twin(const sw_selection *selection, size_t index)
{
    const sw_sparse_vector row = sw_selection_row(selection, index);
    const sw_block *const block = &selection->lmi->blocks[row.block];
    return selection->offset[row.block] +
           (size_t)((row.lead + twin_distance(block)) % block->order);
}

void sw_selection_add_row(sw_selection *selection, size_t index)
{
    selection->rows[index] = selection->rows[sw_selection_twin(selection, index)] = true;
}

static void add_vector(sw_selection *selection, sw_sparse_vector vector)
{
    const size_t index = selection->offset[vector.block] + (size_t)vector.lead;
    (vector.count > 0 ? selection->leads : selection->rows)[index] = true;
    if (vector.count > 0)
        selection->vectors[selection->count++] = vector;
}

void sw_selection_join(sw_selection *selection, const sw_selection *other, const bool *excepted)
{
    for (size_t i = 0; i < other->offset[other->lmi->block_count]; i++)
        selection->rows[i] |= other->rows[i] && !(excepted && excepted[i]);
    for (size_t a = 0; a < other->count; a++)
        add_vector(selection, other->vectors[a]);
}

/* The matrices are whole and symmetric. */
typedef struct finder {
    sw_context *context;
    sw_selection *selection;
    const sw_fading *fading;
    int order, rank;
    double *early, *late, *limit;
    double *system, *column; /* Scratch of a matrix, and of a vector. */
    int *pivot, *support;
    bool *taken;
} finder;

static double *expand(sw_pool *pool, const sw_block *block, const double *values,
                      const double *shift)
{
    const size_t m = (size_t)block->order;
    double *const matrix = SW_NEW(pool, double, (m * m));
    for (size_t e = 0; matrix && e < block->entries; e++) {
        const size_t i = (size_t)block->row[e];
        const size_t k = (size_t)block->column[e];
        matrix[i * m + k] = matrix[k * m + i] = values[e];
    }
    for (size_t i = 0; matrix && shift && i < m; i++)
        matrix[i * (m + 1)] += shift[i];
    return matrix;
}

static void take_pivot(finder *work, int pivot, double *early, double *late)
{
    const int m = work->order;
    for (int k = 0; k < 2; k++) {
        double *const matrix = k == 0 ? early : late;
        cblas_dcopy(m, matrix + (size_t)pivot * (size_t)m, 1, work->column, 1);
        cblas_dger(CblasColMajor, m, m, -1.0 / work->column[pivot], work->column, 1, work->column,
                   1, matrix, m);
    }
    work->taken[pivot] = true;
    work->pivot[work->rank++] = pivot;
}

/* Takes first the row that the others explain least. `early` and `late` become Schur complements.
 */
static void choose_pivots(finder *work, double *early, double *late)
{
    const size_t step = (size_t)work->order + 1;
    const int twin = twin_distance(work->fading->block);
    while (work->rank < work->order) {
        int best = -1;
        double best_share = 0.0;
        for (size_t i = 0; i < (size_t)work->order; i++) {
            const double share = late[i * step] / work->late[i * step];
            if (!work->taken[i] && late[i * step] > SW_VANISHING * fabs(early[i * step]) &&
                share > best_share) {
                best = (int)i;
                best_share = share;
            }
        }
        if (best < 0)
            return;
        take_pivot(work, best, early, late);
        if (twin > 0)
            take_pivot(work, (best + twin) % work->order, early, late);
    }
}

/* Factors S_KK into `system`, for `count` rows K. */
static bool factor_rows(const finder *work, const double *matrix, const int *rows, int count)
{
    for (size_t a = 0; a < (size_t)count; a++)
        for (size_t b = 0; b < (size_t)count; b++)
            work->system[a * (size_t)count + b] =
                matrix[(size_t)rows[a] * (size_t)work->order + (size_t)rows[b]];
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', count, work->system, count) == 0;
}

/* Then -inv(S_KK) S_Kg. */
static void solve_rows(const finder *work, const double *matrix, const int *rows, int count, int g,
                       double *weights)
{
    for (int a = 0; a < count; a++)
        weights[a] = -matrix[(size_t)g * (size_t)work->order + (size_t)rows[a]];
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', count, 1, work->system, count, weights, count);
}

/* Replaces *value by the first convergent of its continued fraction within `error`, if that is
 * credible. The denominators grow at least as Fibonacci's numbers do. */
static bool snap(double *value, double error)
{
    double before[2] = {0.0, 1.0};
    double last[2] = {1.0, 0.0};
    double rest = fabs(*value);
    while (isfinite(rest)) {
        const double next[2] = {floor(rest) * last[0] + before[0],
                                floor(rest) * last[1] + before[1]};
        if (!(error * next[1] * next[1] < CREDIBLE) || next[1] > 0x1p26)
            return false;
        if (fabs(next[0] / next[1] - fabs(*value)) <= error) {
            *value = copysign(next[0] / next[1], *value);
            return true;
        }
        memcpy(before, last, sizeof last);
        memcpy(last, next, sizeof next);
        rest = 1.0 / (rest - floor(rest));
    }
    return false;
}

/* The vector that row g leads, from its weights on the pivots' rows in the two matrices. */
static sw_status add_lead(finder *work, int g, const double *early, const double *limit,
                          bool snapping)
{
    sw_selection *const selection = work->selection;
    const size_t step = (size_t)work->order + 1;
    double *const weight = SW_NEW(selection->lasting, double, work->rank);
    int32_t *const row = SW_NEW(selection->lasting, int32_t, 2 * work->rank);
    SW_TRY(sw_group_status(work->context, selection->lasting));
    sw_sparse_vector vector = sw_selection_row(selection, work->fading->source[g]);
    for (int a = 0; a < work->rank; a++) {
        const int k = work->pivot[a];
        const double error =
            ERROR_SHARE * fabs(early[a] - limit[a]) +
            WEIGHT_ROUNDOFF * sqrt(work->late[(size_t)g * step] / work->late[(size_t)k * step]);
        if (fabs(limit[a]) <= error)
            continue;
        work->support[vector.count] = k;
        row[vector.count] = (int32_t)(work->fading->source[k] - selection->offset[vector.block]);
        weight[vector.count] = limit[a];
        snapping = snapping && snap(&weight[vector.count], error);
        vector.count++;
    }
    if (!snapping && vector.count > 0 &&
        factor_rows(work, work->limit, work->support, vector.count))
        solve_rows(work, work->limit, work->support, vector.count, g, weight);
    vector.row = row;
    vector.weight = weight;
    add_vector(selection, vector);

    /* A real part of a Hermitian block stands twice in the LMI, and once in a tidy pencil. */
    const int twin = twin_distance(&selection->lmi->blocks[vector.block]);
    if (twin == 0 || twin_distance(work->fading->block) > 0)
        return SW_OK;
    for (int k = 0; k < vector.count; k++)
        row[vector.count + k] = row[k] + twin;
    vector.row = row + vector.count;
    vector.lead += twin;
    add_vector(selection, vector);
    return SW_OK;
}

static sw_status add_vectors(finder *work, sw_pool *scratch, bool snapping)
{
    const sw_fading *const fading = work->fading;
    const size_t m = (size_t)work->order;
    work->early = expand(scratch, fading->block, fading->early, fading->early_shift);
    work->late = expand(scratch, fading->block, fading->late, NULL);
    work->limit = expand(scratch, fading->block, fading->limit, NULL);
    double *const early = sw_pool_copy(scratch, work->early, m * m, sizeof *early);
    double *const limit = sw_pool_copy(scratch, work->late, m * m, sizeof *limit);
    work->system = SW_NEW(scratch, double, (m * m));
    work->column = SW_NEW(scratch, double, m);
    work->pivot = SW_NEW(scratch, int, m);
    work->support = SW_NEW(scratch, int, m);
    work->taken = SW_NEW(scratch, bool, m);
    SW_TRY(sw_group_status(work->context, scratch));
    choose_pivots(work, early, limit);
    if (work->rank == 0 || work->rank == work->order)
        return SW_OK;

    for (int k = 0; k < 2; k++) { /* The weights take the place of the Schur complements. */
        const double *const matrix = k == 0 ? work->early : work->limit;
        if (!factor_rows(work, matrix, work->pivot, work->rank))
            return SW_OK;
        for (size_t g = 0; g < m; g++)
            if (!work->taken[g])
                solve_rows(work, matrix, work->pivot, work->rank, (int)g,
                           (k == 0 ? early : limit) + g * m);
    }
    for (size_t g = 0; g < m; g++)
        if (!work->taken[g] && !sw_selection_has(work->selection, fading->source[g]))
            SW_TRY(add_lead(work, (int)g, early + g * m, limit + g * m, snapping));
    return SW_OK;
}

static sw_status add_rows(sw_context *context, sw_pool *scratch, sw_selection *selection,
                          const sw_fading *fading)
{
    const sw_block *const block = fading->block;
    double *const lasts = SW_NEW(scratch, double, block->order);
    SW_TRY(sw_group_status(context, scratch));
    for (size_t e = 0; e < block->entries; e++) {
        const int i = block->row[e];
        const double early =
            fading->early[e] + (fading->early_shift ? fading->early_shift[i] : 0.0);
        if (i == block->column[e])
            lasts[i] = fading->late[e] > SW_VANISHING * fabs(early);
    }
    sw_grid_sum(block->grid, lasts, (size_t)block->order);
    for (int i = 0; i < block->order; i++)
        if (lasts[i] == 0.0)
            sw_selection_add_row(selection, fading->source[i]);
    return SW_OK;
}

sw_status sw_selection_add_kernel(sw_context *context, sw_selection *selection,
                                  const sw_fading *fading, sw_basis_style style)
{
    const sw_block *const block = fading->block;
    finder work = {context, selection, fading, .order = block->order};
    sw_pool scratch = {0};
    sw_status status = add_rows(context, &scratch, selection, fading);
    if (status == SW_OK && style != SW_BASIS_ROWS && block->kind != SW_BLOCK_DIAGONAL &&
        !block->grid)
        status = add_vectors(&work, &scratch, style == SW_BASIS_FRACTIONS);
    sw_pool_release(&scratch);
    return status;
}

static void list(sw_form_list *forms, sw_form form)
{
    if (forms->form)
        forms->form[forms->count] = form;
    forms->count++;
}

/* The members of a group hold different entries of a spread block, so all its places are listed. */
static void list_entries(const sw_block *block, int b, const bool *rows, sw_forms which,
                         sw_form_list *forms)
{
    const int needed = which == SW_FORMS_WITHIN ? 2 : 1;
    for (size_t e = 0; !block->grid && e < block->entries; e++)
        if (rows[block->row[e]] + rows[block->column[e]] >= needed)
            list(forms, sw_entry_form(b, block->row[e], block->column[e]));
    for (int i = 0; block->grid && i < block->order; i++)
        for (int k = 0; k <= i; k++)
            if (rows[i] + rows[k] >= needed)
                list(forms, sw_entry_form(b, i, k));
}

/* Counts the forms, and writes them too if there is room. */
static void list_forms(const sw_selection *selection, sw_forms which, sw_form_list *forms)
{
    const sw_pencil *const lmi = selection->lmi;
    forms->count = 0;
    for (int b = 0; b < lmi->block_count; b++)
        list_entries(&lmi->blocks[b], b, selection->rows + selection->offset[b], which, forms);
    for (size_t a = 0; a < selection->count; a++) {
        const sw_sparse_vector vector = selection->vectors[a];
        const bool *const rows = selection->rows + selection->offset[vector.block];
        for (int i = 0; i < lmi->blocks[vector.block].order; i++)
            if (which == SW_FORMS_ACROSS || rows[i])
                list(forms, (sw_form){vector, {.block = vector.block, .lead = i}});
        for (size_t c = 0; which == SW_FORMS_WITHIN && c <= a; c++)
            if (selection->vectors[c].block == vector.block)
                list(forms, (sw_form){vector, selection->vectors[c]});
    }
}

sw_status sw_selection_forms(sw_context *context, sw_pool *pool, const sw_selection *selection,
                             sw_forms which, sw_form_list *out)
{
    *out = (sw_form_list){0};
    list_forms(selection, which, out);
    out->form = SW_NEW(pool, sw_form, out->count);
    out->contradicted = SW_NEW(pool, bool, out->count);
    SW_TRY(sw_group_status(context, pool));
    list_forms(selection, which, out);
    return SW_OK;
}
