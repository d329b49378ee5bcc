#include "oracle/lanes/rows.h"

/* Enough independent sums to fill two multiply-add units with a latency of four. */
enum { TILE = 8 };

/* A tile's rows are too short for the CPU to learn their pattern, so each column's turn asks for
 * its share of the next tile. That may lie past the row matrix, which a prefetch allows. */
static inline void fetch_ahead(const real *tile, size_t columns, size_t k)
{
    __builtin_prefetch(tile + TILE * (columns + k));
}

static void apply_sparse(const sw_row_matrix *coefficients, size_t first, size_t end,
                         const vec *restrict x, const int32_t *slot, vec *restrict y)
{
    const real *const value = values_of(coefficients);
    const size_t *const start = coefficients->start;
    const int32_t *const index = coefficients->index;
    size_t at = start[first];
    for (size_t row = first; row < end; row++) {
        vec sum = splat(0);
        for (; at < start[row + 1]; at++)
            sum += value[at] * x[index[at]];
        y[slot[row]] = sum;
    }
}

void rows_apply(const sw_row_matrix *coefficients, size_t first, size_t end, const vec *restrict x,
                const int32_t *slot, vec *restrict y)
{
    if (coefficients->start) {
        apply_sparse(coefficients, first, end, x, slot, y);
        return;
    }
    const size_t columns = (size_t)coefficients->columns;
    const real *value = values_of(coefficients) + first * columns;
    size_t row = first;
    for (; row + TILE <= end; row += TILE, value += TILE * columns) {
        vec sum[TILE] = {0};
        for (size_t k = 0; k < columns; k++) {
            fetch_ahead(value, columns, k);
            UNROLL
            for (size_t a = 0; a < TILE; a++)
                sum[a] += value[a * columns + k] * x[k];
        }
        UNROLL
        for (size_t a = 0; a < TILE; a++)
            y[slot[row + a]] = sum[a];
    }
    for (; row < end; row++, value += columns) {
        vec sum = splat(0);
        for (size_t k = 0; k < columns; k++)
            sum += value[k] * x[k];
        y[slot[row]] = sum;
    }
}

static void add_sparse(const sw_row_matrix *coefficients, size_t first, size_t end,
                       const vec *restrict x, vec *restrict y)
{
    const real *const value = values_of(coefficients);
    const size_t *const start = coefficients->start;
    const int32_t *const index = coefficients->index;
    size_t at = start[first];
    for (size_t row = first; row < end; row++, x++)
        for (; at < start[row + 1]; at++)
            y[index[at]] += value[at] * *x;
}

void rows_add_transposed(const sw_row_matrix *coefficients, size_t first, size_t end,
                         const vec *restrict x, vec *restrict y)
{
    if (coefficients->start) {
        add_sparse(coefficients, first, end, x, y);
        return;
    }
    const size_t columns = (size_t)coefficients->columns;
    const real *value = values_of(coefficients) + first * columns;
    size_t row = first;
    for (; row + TILE <= end; row += TILE, value += TILE * columns, x += TILE) {
        vec weight[TILE];
        UNROLL
        for (size_t a = 0; a < TILE; a++)
            weight[a] = x[a];
        for (size_t k = 0; k < columns; k++) {
            fetch_ahead(value, columns, k);
            vec sum = y[k];
            UNROLL
            for (size_t a = 0; a < TILE; a++)
                sum += value[a * columns + k] * weight[a];
            y[k] = sum;
        }
    }
    for (; row < end; row++, value += columns, x++)
        for (size_t k = 0; k < columns; k++)
            y[k] += value[k] * *x;
}
