/* Products go tile by tile, as scalar products of rows, and skip the zeros of a triangle. The least
 * eigenvalue comes from Householder's tridiagonal form and the signs of its leading minors. */
#include "projection/lanes/square.h"

#include <string.h>

enum { TILE = 3, SHIFTS = 4, MAX_ROUNDS = 24, RESCALE_EVERY = 16 };

#define INLINE static inline __attribute__((always_inline))

static inline size_t cell(int order, int row, int column)
{
    return (size_t)row * (size_t)order + (size_t)column;
}

void square_unpack(int order, const vec *restrict packed, vec *restrict square)
{
    for (int i = 0; i < order; i++)
        for (int j = 0; j <= i; j++)
            square[cell(order, i, j)] = square[cell(order, j, i)] = *packed++;
}

void square_pack(int order, const vec *restrict square, vec *restrict packed)
{
    for (int i = 0; i < order; i++)
        for (int j = 0; j <= i; j++)
            *packed++ = 0.5 * (square[cell(order, i, j)] + square[cell(order, j, i)]);
}

INLINE void tile(int order, int height, int width, const vec *a, const vec *b, int first, int end,
                 vec *product)
{
    vec sum[TILE][TILE] = {0};
    for (int k = first; k < end; k++) {
        UNROLL
        for (int i = 0; i < height * width; i++)
            sum[i / width][i % width] +=
                a[cell(order, i / width, k)] * b[cell(order, i % width, k)];
    }
    UNROLL
    for (int i = 0; i < height * width; i++)
        product[cell(order, i / width, i % width)] = sum[i / width][i % width];
}

typedef enum shape {
    FULL,
    LEFT_LOWER,  /* A is lower triangular. */
    RIGHT_LOWER, /* B is, and only the product's lower triangle is needed. */
    BOTH_UPPER   /* A and B are upper triangular, and likewise. */
} shape;

INLINE void strip(int order, shape kind, int row, int height, const vec *a, const vec *b,
                  vec *product)
{
    const int columns = kind == RIGHT_LOWER || kind == BOTH_UPPER ? row + height : order;
    const int first = kind == BOTH_UPPER ? row : 0;
    a += cell(order, row, 0);
    for (int column = 0; column < columns; column += TILE) {
        const int width = columns - column < TILE ? columns - column : TILE;
        const int end = kind == LEFT_LOWER    ? row + height
                        : kind == RIGHT_LOWER ? column + width
                                              : order;
        const vec *const rows = b + cell(order, column, 0);
        vec *const to = product + cell(order, row, column);
        if (width == TILE)
            tile(order, height, TILE, a, rows, first, end, to);
        else if (width == 2)
            tile(order, height, 2, a, rows, first, end, to);
        else
            tile(order, height, 1, a, rows, first, end, to);
    }
}

INLINE void multiply(int order, shape kind, const vec *restrict a, const vec *restrict b,
                     vec *restrict product)
{
    int row = 0;
    for (; row + TILE <= order; row += TILE)
        strip(order, kind, row, TILE, a, b, product);
    if (order - row == 2)
        strip(order, kind, row, 2, a, b, product);
    else if (order - row == 1)
        strip(order, kind, row, 1, a, b, product);
}

void square_multiply(int order, const vec *a, const vec *b, vec *product)
{
    multiply(order, FULL, a, b, product);
}

void square_invert_factor(int order, const vec *restrict factor, vec *restrict w)
{
    for (int i = 0; i < order; i++) {
        const vec *const row = factor + row_start(i);
        for (int j = 0; j < i; j++) {
            vec sum = splat(0);
            for (int k = j; k < i; k++)
                sum -= row[k] * w[cell(order, k, j)];
            w[cell(order, i, j)] = sum * row[i];
        }
        w[cell(order, i, i)] = row[i];
    }
}

void square_gram(int order, const vec *restrict w, vec *restrict gram, vec *restrict work)
{
    for (int i = 0; i < order; i++)
        for (int j = 0; j < order; j++)
            work[cell(order, i, j)] = w[cell(order, j, i)];
    multiply(order, BOTH_UPPER, work, work, gram);
    for (int i = 0; i < order; i++)
        for (int j = 0; j < i; j++)
            gram[cell(order, j, i)] = gram[cell(order, i, j)];
}

vec square_excess(int order, const vec *restrict a, vec *restrict work)
{
    vec *const product = work + cell(order, order, 0);
    for (int i = 0; i < order; i++) {
        for (int j = 0; j < order; j++)
            work[cell(order, i, j)] = a[cell(order, j, i)];
        work[cell(order, i, i)] += 1;
    }
    square_multiply(order, a, work, product);
    vec trace = splat(0);
    for (int i = 0; i < order; i++) {
        vec sum = splat(0);
        for (int j = 0; j < i; j++)
            sum += product[cell(order, i, j)] * product[cell(order, j, i)];
        trace += 2 * sum + product[cell(order, i, i)] * product[cell(order, i, i)];
    }
    return square_root(magnitude(trace));
}

/* Reduces the lower triangle from the last row up. coupling[i] is the square of the entry between
 * rows i - 1 and i. */
static void tridiagonalise(int order, vec *restrict t, vec *restrict diagonal,
                           vec *restrict coupling, vec *restrict v, vec *restrict p)
{
    for (int i = order - 1; i >= 2; i--) {
        const vec *const row = t + cell(order, i, 0);
        const vec squares = dot(row, row, i);
        const vec length = square_root(squares);
        const vec last = row[i - 1];
        const vec half_norm = squares + length * magnitude(last);
        const vec beta = only(half_norm > DBL_MIN, 1 / half_norm);
        diagonal[i] = row[i];
        coupling[i] = squares;
        memcpy(v, row, (size_t)i * sizeof *v);
        v[i - 1] += choose(last < 0, -length, length);
        for (int r = 0; r < i; r++) {
            const vec *const above = t + cell(order, r, 0);
            vec sum = above[r] * v[r];
            for (int c = 0; c < r; c++) {
                sum += above[c] * v[c];
                p[c] += above[c] * v[r];
            }
            p[r] = sum;
        }
        const vec along = 0.5 * beta * dot(p, v, i);
        for (int r = 0; r < i; r++) {
            p[r] = beta * (p[r] - along * v[r]);
            vec *const above = t + cell(order, r, 0);
            for (int c = 0; c <= r; c++)
                above[c] -= v[r] * p[c] + p[r] * v[c];
        }
    }
    diagonal[0] = t[0];
    diagonal[1] = t[cell(order, 1, 1)];
    coupling[1] = t[cell(order, 1, 0)] * t[cell(order, 1, 0)];
}

static inline vec lesser(vec a, vec b)
{
    return choose(a < b, a, b);
}

/* The largest of low + step, ..., low + SHIFTS step that is below every eigenvalue; or else low. */
static vec raise_bound(int order, const vec *diagonal, const vec *coupling, vec low, vec step)
{
    vec shift[SHIFTS];
    vec minor[SHIFTS];
    vec before[SHIFTS];
    flags below[SHIFTS];
    UNROLL
    for (int s = 0; s < SHIFTS; s++) {
        shift[s] = low + (real)(s + 1) * step;
        before[s] = splat(1);
        minor[s] = diagonal[0] - shift[s];
        below[s] = minor[s] > 0;
    }
    for (int i = 1; i < order; i++) {
        UNROLL
        for (int s = 0; s < SHIFTS; s++) {
            const vec next = (diagonal[i] - shift[s]) * minor[s] - coupling[i] * before[s];
            before[s] = minor[s];
            minor[s] = next;
            below[s] &= next > 0;
        }
        for (int s = 0; i % RESCALE_EVERY == 0 && s < SHIFTS; s++) {
            before[s] /= minor[s];
            minor[s] = splat(1);
        }
    }
    UNROLL
    for (int s = 0; s < SHIFTS; s++)
        low = choose(below[s], shift[s], low);
    return low;
}

vec square_least(int order, const vec *w, const vec *d, vec known, real precision, flags wanted,
                 vec *work)
{
    vec *const t = work;
    vec *const half = t + cell(order, order, 0);
    vec *const diagonal = half + cell(order, order, 0);
    vec *const coupling = diagonal + order;
    square_unpack(order, d, t);
    multiply(order, LEFT_LOWER, w, t, half);
    multiply(order, RIGHT_LOWER, half, w, t);
    if (order == 2) {
        const vec spread = 0.5 * (t[0] - t[3]);
        return lesser(known, 0.5 * (t[0] + t[3]) - square_root(spread * spread + t[2] * t[2]));
    }
    tridiagonalise(order, t, diagonal, coupling, coupling + order, coupling + 2 * (size_t)order);

    vec low = known; /* By Gershgorin's circles. */
    vec high = known;
    vec above = splat(0);
    for (int i = 0; i < order; i++) {
        const vec beneath = i + 1 < order ? square_root(coupling[i + 1]) : splat(0);
        low = lesser(low, diagonal[i] - above - beneath);
        high = lesser(high, diagonal[i]);
        above = beneath;
    }

    /* The first round tries `high` itself, so that a step which nothing limits is a whole one. */
    vec width = (high - low) / SHIFTS;
    low = raise_bound(order, diagonal, coupling, low, width);
    const flags unlimited = low > high - 0.5 * width;
    low = choose(unlimited, high, low);
    width = only(~unlimited, width);
    for (int round = 0; round < MAX_ROUNDS && bits_of(wanted & (width > precision * -low));
         round++) {
        width *= 1.0 / (SHIFTS + 1);
        low = raise_bound(order, diagonal, coupling, low, width);
    }
    return low;
}
