/* Along the curve c0 + t c1 + ..., a block of the LMI is T0 + t T1 + ..., where T0 = F(c0) and Tk
 * is the linear part of F at ck. The section holds D Tk D time_unit^k, for a diagonal D that makes
 * the terms of each row about 1 in size. That congruence keeps every crossing, and lets one
 * tolerance serve for any units. */
#include "task/oracle/section.h"

#include "lmi/block_spec.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The roundoff of a scaled entry, as a share of its terms. Over a dense block of order m, those of
 * the entries move an eigenvalue by at most m times as much. */
static const double ENTRY_ROUNDOFF = 4.0 * DBL_EPSILON;

/* An entry of Tk, and the sum of the sizes of the terms that were added up to give it. */
typedef struct element {
    double value;
    double size;
} element;

typedef struct source {
    const sw_block *block;
    const sw_oracle_options *options;
    double *size; /* By row: what its diagonal is measured against, or 0 until that is known. */
} source;

static element element_of(const source *s, size_t entry, int k)
{
    const sw_block *const block = s->block;
    const size_t n = (size_t)block->linear.columns;
    const double *const c = k == 0 ? s->options->point : s->options->curve + (size_t)(k - 1) * n;
    const sw_terms terms = sw_block_terms(block, entry);
    element sum = {0};
    if (k == 0)
        sum = (element){block->constant[entry], fabs(block->constant[entry])};
    for (int i = 0; i < terms.count; i++) {
        const double term = terms.value[i] * c[sw_terms_variable(terms, i)];
        sum.value += term;
        sum.size += fabs(term);
    }
    return sum;
}

/* The size of an entry's terms at a time. */
static double size_at(const source *s, size_t entry, double time)
{
    double size = 0.0;
    for (int k = time > 0.0 ? s->options->degree : 0; k >= 0; k--)
        size = size * time + element_of(s, entry, k).size;
    return size;
}

/* Sizes the rows that have no size yet, by their diagonal entry or else by the others. */
static void size_rows(const source *s, double time, double *found)
{
    const sw_block *const block = s->block;
    for (int diagonal = 1; diagonal >= 0; diagonal--) {
        memset(found, 0, (size_t)block->order * sizeof *found);
        for (size_t e = 0; e < block->entries; e++) {
            const int i = block->row[e];
            const int j = block->column[e];
            if ((i == j) != diagonal || (s->size[i] > 0.0 && s->size[j] > 0.0))
                continue;
            const double size = size_at(s, e, time);
            found[i] += s->size[j] > 0.0 ? size * (size / s->size[j]) : size;
            if (i != j)
                found[j] += s->size[i] > 0.0 ? size * (size / s->size[i]) : size;
        }
        sw_grid_sum(block->grid, found, (size_t)block->order);
        for (int i = 0; i < block->order; i++)
            s->size[i] = s->size[i] > 0.0 ? s->size[i] : found[i];
    }
}

/* The fastest that the curve changes an entry by as much as its rows' size. */
static double fastest_rate(const source *s)
{
    double rate = 0.0;
    for (size_t e = 0; e < s->block->linear.rows; e++) {
        const double size = sqrt(s->size[s->block->row[e]]) * sqrt(s->size[s->block->column[e]]);
        for (int k = 1; k <= s->options->degree && size > 0.0; k++)
            rate = fmax(rate, pow(element_of(s, e, k).size / size, 1.0 / k));
    }
    return rate;
}

/* Turns the sizes into scales, in place. */
static void settle_scales(const source *s, double *listed)
{
    const sw_block *const block = s->block;
    memset(listed, 0, (size_t)block->order * sizeof *listed);
    for (size_t e = 0; e < block->entries; e++)
        listed[block->row[e]] = listed[block->column[e]] = 1.0;
    sw_grid_sum(block->grid, listed, (size_t)block->order);
    for (int i = 0; i < block->order; i++)
        s->size[i] = s->size[i] > 0.0 ? 1.0 / sqrt(s->size[i]) : fmin(listed[i], 1.0);
}

static sw_block block_new(sw_pool *pool, const sw_block *given, int variables)
{
    size_t entries = 0;
    for (int i = 0; i < given->order; i++)
        entries += sw_grid_owns(given->grid, i, i);
    for (size_t e = 0; e < given->entries; e++)
        entries += given->row[e] != given->column[e];
    return (sw_block){.kind = given->kind,
                      .order = given->order,
                      .grid = given->grid,
                      .entries = entries,
                      .row = SW_NEW(pool, int32_t, entries),
                      .column = SW_NEW(pool, int32_t, entries),
                      .constant = SW_NEW(pool, double, entries),
                      .linear = {.rows = entries,
                                 .columns = variables,
                                 .value = SW_NEW(pool, double, (entries * (size_t)variables))}};
}

/* Returns whether all its terms are finite. */
static bool copy_entry(const source *s, size_t from, double time_unit, sw_block *block, size_t to)
{
    const int degree = s->options->degree;
    const int i = block->row[to] = s->block->row[from];
    const int j = block->column[to] = s->block->column[from];
    const double roundoff = ENTRY_ROUNDOFF * (block->kind == SW_BLOCK_DIAGONAL ? 1 : block->order);
    double *const linear = block->linear.value + to * (size_t)block->linear.columns;
    double power = 1.0;
    bool finite = true;
    for (int k = 0; k <= degree; k++) {
        const element term = element_of(s, from, k);
        const double size = term.size * s->size[i] * s->size[j] * power;
        *(k == 0 ? &block->constant[to] : &linear[k - 1]) =
            term.value * s->size[i] * s->size[j] * power;
        if (k > 0 && i == j)
            linear[degree + k] = roundoff * size;
        finite = finite && isfinite(size);
        power *= time_unit;
    }
    return finite;
}

/* The diagonal entries come first, and all of them are listed. */
static bool fill_block(const source *s, double time_unit, sw_block *block, size_t *place)
{
    size_t next = 0;
    for (int i = 0; i < block->order; i++)
        if (sw_grid_owns(block->grid, i, i)) {
            block->row[next] = block->column[next] = i;
            block->constant[next] = s->size[i] == 0.0;
            block->linear.value[next * (size_t)block->linear.columns + (size_t)s->options->degree] =
                1.0;
            place[i] = next++;
        }
    bool finite = true;
    for (size_t e = 0; e < s->block->entries; e++) {
        const int i = s->block->row[e];
        finite &= copy_entry(s, e, time_unit, block, i == s->block->column[e] ? place[i] : next++);
    }
    return finite;
}

static sw_status allocate(sw_context *context, sw_pool *pool, const sw_pencil *lmi, int degree,
                          sw_section *out)
{
    *out = (sw_section){.pencil = {.variables = 2 * degree + 1,
                                   .block_count = lmi->block_count,
                                   .blocks = SW_NEW(pool, sw_block, lmi->block_count)},
                        .degree = degree,
                        .scale = SW_NEW(pool, double *, lmi->block_count)};
    SW_TRY(sw_group_status(context, pool));
    for (int b = 0; b < lmi->block_count; b++) {
        const sw_block *const block = &lmi->blocks[b];
        out->pencil.blocks[b] = block_new(pool, block, out->pencil.variables);
        out->scale[b] = SW_NEW(pool, double, block->order);
        out->largest_order = block->order > out->largest_order ? block->order : out->largest_order;
    }
    return SW_OK;
}

sw_status sw_section_create(sw_context *context, sw_pool *pool, const sw_pencil *lmi,
                            const sw_oracle_options *options, sw_section *out)
{
    SW_TRY(allocate(context, pool, lmi, options->degree, out));
    double *const work = SW_NEW(pool, double, out->largest_order);
    size_t *const place = SW_NEW(pool, size_t, out->largest_order);
    SW_TRY(sw_group_status(context, pool));

    double rate = 0.0;
    for (int b = 0; b < lmi->block_count; b++) {
        const source s = {&lmi->blocks[b], options, out->scale[b]};
        size_rows(&s, 0.0, work);
        rate = fmax(rate, fastest_rate(&s));
    }
    sw_comm_max(sw_comm_group(context), &rate, 1);
    out->time_unit = rate > 0.0 ? 1.0 / rate : 1.0;

    sw_status status = SW_OK;
    for (int b = 0; b < lmi->block_count; b++) {
        const source s = {&lmi->blocks[b], options, out->scale[b]};
        size_rows(&s, out->time_unit, work); /* The rows that vanish at the start. */
        settle_scales(&s, work);
        if (!fill_block(&s, out->time_unit, &out->pencil.blocks[b], place))
            status = SW_FAIL(context, SW_ERR_NUMERIC, "the LMI overflows at this point or curve");
    }
    return sw_group_agree(context, status);
}

void sw_section_curve(const sw_section *section, int sense, double relaxation, double *curve)
{
    const size_t n = (size_t)section->pencil.variables;
    const size_t degree = (size_t)section->degree;
    memset(curve, 0, (degree + 1) * n * sizeof *curve);
    curve[degree] = relaxation;
    for (size_t k = 1; k <= degree; k++) {
        curve[k * n + k - 1] = k % 2 == 1 ? sense : 1;
        curve[k * n + degree + k] = 1.0;
    }
}

static sw_location worse(sw_location a, sw_location b)
{
    return a > b ? a : b;
}

static void locate_rows(const sw_block *block, const double *scale, double tolerance,
                        sw_oracle_result *result)
{
    for (int i = 0; i < block->order; i++) {
        const double slack = block->constant[i];
        if (scale[i] > 0.0)
            result->min_eigenvalue = fmin(result->min_eigenvalue, slack / scale[i] / scale[i]);
        if (slack <= tolerance)
            result->location = worse(result->location, slack < -tolerance ? SW_LOCATION_OUTSIDE
                                                                          : SW_LOCATION_BOUNDARY);
    }
}

static bool definite(const sw_block *block, double shift, double *values, sw_matrix *matrix)
{
    for (size_t e = 0; e < block->entries; e++)
        values[e] = block->constant[e] + (block->row[e] == block->column[e] ? shift : 0.0);
    sw_block_fill(block, values, matrix);
    return sw_matrix_factor(matrix);
}

/* T0 in the user's units. A row that is always zero gets `filler` on its diagonal. */
static void unscale(const sw_block *block, const double *scale, double filler, double *values)
{
    for (size_t e = 0; e < block->entries; e++)
        values[e] = scale[block->row[e]] == 0.0
                        ? filler
                        : block->constant[e] / scale[block->row[e]] / scale[block->column[e]];
}

/* That of a definite matrix comes from its inverse, which keeps it accurate beside far larger
 * ones. */
static sw_status least_eigenvalue(sw_context *context, const sw_block *block, const double *values,
                                  sw_matrix *matrix, double *least)
{
    sw_block_fill(block, values, matrix);
    if (!sw_matrix_factor(matrix)) {
        sw_block_fill(block, values, matrix);
        return sw_matrix_least_eigenpair(context, matrix, least, NULL);
    }
    sw_matrix_invert(matrix);
    for (size_t i = 0; i < (size_t)matrix->rows * (size_t)matrix->columns; i++)
        matrix->value[i] = -matrix->value[i];
    SW_TRY(sw_matrix_least_eigenpair(context, matrix, least, NULL));
    *least = -1.0 / *least;
    return SW_OK;
}

static sw_status locate_matrix(sw_context *context, sw_pool *pool, const sw_block *block,
                               const double *scale, double tolerance, sw_oracle_result *result)
{
    double filler = 0.0; /* Above some diagonal entry, and so above the least eigenvalue. */
    for (int i = 0; i < block->order; i++)
        if (scale[i] > 0.0)
            filler = fmax(filler, 2.0 / scale[i] / scale[i]);
    if (filler == 0.0)
        return SW_OK;
    SW_TRY(sw_group_require(context, (double)block->order * block->order /
                                         (block->grid ? sw_comm_size(sw_comm_group(context)) : 1)));
    sw_matrix matrix = sw_matrix_new(pool, block->order, block->grid);
    double *const values = SW_NEW(pool, double, block->entries);
    SW_TRY(sw_group_status(context, pool));

    if (!definite(block, -tolerance, values, &matrix))
        result->location = worse(result->location, definite(block, tolerance, values, &matrix)
                                                       ? SW_LOCATION_BOUNDARY
                                                       : SW_LOCATION_OUTSIDE);
    double least = 0.0;
    unscale(block, scale, filler, values);
    SW_TRY(least_eigenvalue(context, block, values, &matrix, &least));
    result->min_eigenvalue = fmin(result->min_eigenvalue, least);
    return SW_OK;
}

sw_status sw_section_locate(sw_context *context, const sw_section *section, double tolerance,
                            sw_oracle_result *result)
{
    result->location = SW_LOCATION_INTERIOR;
    result->min_eigenvalue = INFINITY;
    for (int b = 0; b < section->pencil.block_count; b++) {
        const sw_block *const block = &section->pencil.blocks[b];
        if (block->kind == SW_BLOCK_DIAGONAL) {
            locate_rows(block, section->scale[b], tolerance, result);
            continue;
        }
        sw_pool pool = {0};
        const sw_status status =
            locate_matrix(context, &pool, block, section->scale[b], tolerance, result);
        sw_pool_release(&pool);
        SW_TRY(status);
    }
    if (isinf(result->min_eigenvalue)) /* F is zero everywhere. */
        result->min_eigenvalue = 0.0;
    return SW_OK;
}
