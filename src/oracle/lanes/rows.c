/* A dense product works on tiles: a few rows, for one pack or two. Each coefficient is broadcast to
 * a whole vector, and that load, not the multiply-add, sets the pace unless two packs share it.
 * Two packs share a sparse product's indexes in the same way. */
#include "oracle/lanes/rows.h"

/* For one pack, enough independent sums to fill two multiply-add units with a latency of four. For
 * two, as many as 16 registers hold beside the operands. */
enum { TALL = 8, WIDE = 6 };

/* The tile's shape must be a constant where it is used. */
#define TILE_FUNCTION static inline __attribute__((always_inline)) void

static inline const real *row_of(rows of, size_t i)
{
    return values_of(of.matrix) + (size_t)of.picked[i] * (size_t)of.matrix->columns;
}

static inline size_t first_column(rows of, size_t i)
{
    return of.upper ? (size_t)of.picked[i] : 0;
}

/* A tile's rows are too short for the CPU to learn their pattern, so each column's turn asks for
 * its share of the rows that follow. That may lie past the row matrix, which a prefetch allows. */
static inline void fetch_ahead(const real *last, size_t columns, size_t height, size_t k)
{
    __builtin_prefetch(last + columns + height * k);
}

TILE_FUNCTION apply_sparse(rows of, size_t packs, const vec *restrict x, const int32_t *slot,
                           vec *restrict y, size_t stride)
{
    const size_t columns = (size_t)of.matrix->columns;
    const real *const value = values_of(of.matrix);
    const size_t *const start = of.matrix->start;
    const int32_t *const index = of.matrix->index;
    const size_t first = (size_t)of.picked[0];
    size_t at = start[first];
    for (size_t row = first; row < first + of.count; row++) {
        vec sum[2] = {0};
        for (const size_t end = start[row + 1]; at < end; at++) {
            UNROLL
            for (size_t pack = 0; pack < packs; pack++)
                sum[pack] += value[at] * x[pack * columns + (size_t)index[at]];
        }
        UNROLL
        for (size_t pack = 0; pack < packs; pack++)
            y[pack * stride + (size_t)slot[row]] = sum[pack];
    }
}

TILE_FUNCTION apply_tile(rows of, size_t first, size_t height, size_t packs, const vec *restrict x,
                         const int32_t *slot, vec *restrict y, size_t stride)
{
    const size_t columns = (size_t)of.matrix->columns;
    const real *row[TALL];
    vec sum[2][TALL] = {0};
    UNROLL
    for (size_t a = 0; a < height; a++)
        row[a] = row_of(of, first + a);
    for (size_t k = first_column(of, first); k < columns; k++) {
        fetch_ahead(row[height - 1], columns, height, k);
        UNROLL
        for (size_t i = 0; i < height * packs; i++)
            sum[i % packs][i / packs] += row[i / packs][k] * x[i % packs * columns + k];
    }
    UNROLL
    for (size_t i = 0; i < height * packs; i++)
        y[i % packs * stride + (size_t)slot[of.picked[first + i / packs]]] =
            sum[i % packs][i / packs];
}

TILE_FUNCTION apply_dense(rows of, size_t height, size_t packs, const vec *x, const int32_t *slot,
                          vec *y, size_t stride)
{
    size_t first = 0;
    for (; first + height <= of.count; first += height)
        apply_tile(of, first, height, packs, x, slot, y, stride);
    for (; first < of.count; first++)
        apply_tile(of, first, 1, packs, x, slot, y, stride);
}

void rows_apply(rows of, int packs, const vec *x, const int32_t *slot, vec *y, size_t stride)
{
    const size_t columns = (size_t)of.matrix->columns;
    for (size_t pack = 0; pack < (size_t)packs && of.count > 0;) {
        const bool pair = PACKS > 1 && pack + 1 < (size_t)packs;
        const vec *const from = x + pack * columns;
        vec *const to = y + pack * stride;
        if (of.matrix->start && pair)
            apply_sparse(of, 2, from, slot, to, stride);
        else if (of.matrix->start)
            apply_sparse(of, 1, from, slot, to, stride);
        else if (pair)
            apply_dense(of, WIDE, 2, from, slot, to, stride);
        else
            apply_dense(of, TALL, 1, from, slot, to, stride);
        pack += pair ? 2 : 1;
    }
}

TILE_FUNCTION add_sparse(rows of, size_t packs, const vec *restrict x, size_t stride,
                         vec *restrict y)
{
    const size_t columns = (size_t)of.matrix->columns;
    const real *const value = values_of(of.matrix);
    const size_t *const start = of.matrix->start;
    const int32_t *const index = of.matrix->index;
    const size_t first = (size_t)of.picked[0];
    size_t at = start[first];
    for (size_t row = first; row < first + of.count; row++, x++) {
        const vec weight[2] = {x[0], x[(packs - 1) * stride]};
        for (const size_t end = start[row + 1]; at < end; at++) {
            const real cell = value[at];
            vec *const target = y + index[at];
            UNROLL
            for (size_t pack = 0; pack < packs; pack++)
                target[pack * columns] += cell * weight[pack];
        }
    }
}

TILE_FUNCTION add_tile(rows of, size_t first, size_t height, size_t packs, const vec *restrict x,
                       size_t stride, vec *restrict y)
{
    const size_t columns = (size_t)of.matrix->columns;
    const real *row[TALL];
    vec weight[2][TALL];
    UNROLL
    for (size_t i = 0; i < height * packs; i++) {
        row[i / packs] = row_of(of, first + i / packs);
        weight[i % packs][i / packs] = x[i % packs * stride + first + i / packs];
    }
    for (size_t k = first_column(of, first); k < columns; k++) {
        fetch_ahead(row[height - 1], columns, height, k);
        vec sum[2];
        UNROLL
        for (size_t pack = 0; pack < packs; pack++)
            sum[pack] = y[pack * columns + k];
        UNROLL
        for (size_t i = 0; i < height * packs; i++)
            sum[i % packs] += row[i / packs][k] * weight[i % packs][i / packs];
        UNROLL
        for (size_t pack = 0; pack < packs; pack++)
            y[pack * columns + k] = sum[pack];
    }
}

TILE_FUNCTION add_dense(rows of, size_t height, size_t packs, const vec *x, size_t stride, vec *y)
{
    size_t first = 0;
    for (; first + height <= of.count; first += height)
        add_tile(of, first, height, packs, x, stride, y);
    for (; first < of.count; first++)
        add_tile(of, first, 1, packs, x, stride, y);
}

void rows_add_transposed(rows of, int packs, const vec *x, size_t stride, vec *y)
{
    const size_t columns = (size_t)of.matrix->columns;
    for (size_t pack = 0; pack < (size_t)packs && of.count > 0;) {
        const bool pair = PACKS > 1 && pack + 1 < (size_t)packs;
        const vec *const from = x + pack * stride;
        vec *const to = y + pack * columns;
        if (of.matrix->start && pair)
            add_sparse(of, 2, from, stride, to);
        else if (of.matrix->start)
            add_sparse(of, 1, from, stride, to);
        else if (pair)
            add_dense(of, WIDE, 2, from, stride, to);
        else
            add_dense(of, TALL, 1, from, stride, to);
        pack += pair ? 2 : 1;
    }
}
