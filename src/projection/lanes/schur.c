/* A linear row e adds (x / y) e e' to M: term by term if it is sparse, and otherwise as one product
 * of matrices. In a block, the vector E_j meets the earlier ones term by term, or through the whole
 * of X E_j inv(Y), whichever is less work (Fujisawa, Kojima and Nakata, 1997). */
#include "projection/lanes/schur.h"

#include "lmi/entries.h"

#include <string.h>

enum { TILE = 3 };

/* A row is dense if it has more than this share of the vectors. */
static const double DENSE_SHARE = 0.4;

/* A pair of terms costs as much as this many multiply-adds in a product of matrices. */
static const double PAIR_COST = 8.0;

/* value (e_row e_column' + e_column e_row') */
typedef struct term {
    int32_t row, column;
    double value;
} term;

/* The terms that one vector has in one block. */
typedef struct piece {
    int vector;
    bool whole; /* Whether to form X E inv(Y). */
    const term *terms, *end;
} piece;

typedef struct pieces {
    int count;
    piece *list; /* By rising vector. */
} pieces;

struct schur {
    const sw_lift *lift;
    pieces *by_block;
    int sparse_count, dense_count;
    int *sparse, *dense; /* The linear rows of each kind. */
    double *table; /* The dense rows: dense_count values for each vector, and TILE of zeros. */
    vec *weighted; /* TILE rows of the table, times the weights. */
};

static void sort_rows(sw_pool *pool, schur *self)
{
    const sw_lift *const lift = self->lift;
    self->sparse = SW_NEW(pool, int, lift->rows);
    self->dense = SW_NEW(pool, int, lift->rows);
    for (int i = 0; self->sparse && self->dense && i < lift->rows; i++) {
        const int count = sw_row_matrix_terms(&lift->basis, (size_t)i).count;
        if (count > TILE && count > DENSE_SHARE * lift->size)
            self->dense[self->dense_count++] = i;
        else if (count > 0)
            self->sparse[self->sparse_count++] = i;
    }
    const size_t count = (size_t)self->dense_count;
    self->table = SW_NEW(pool, double, (count * (size_t)(lift->size + TILE)));
    self->weighted = SW_NEW(pool, vec, (count * TILE));
    for (size_t r = 0; self->table && r < count; r++) {
        const sw_terms terms = sw_row_matrix_terms(&lift->basis, (size_t)self->dense[r]);
        for (int k = 0; k < terms.count; k++)
            self->table[(size_t)sw_terms_variable(terms, k) * count + r] = terms.value[k];
    }
}

/* next[j] is the first of vector j's terms in `against` that is not in an earlier block. */
static pieces cut_pieces(sw_pool *pool, const sw_lift *lift, int order, size_t first, size_t *next)
{
    const sw_row_matrix *const against = &lift->against;
    const size_t end = first + row_start(order);
    const size_t total = lift->basis.start[end] - lift->basis.start[first];
    term *const terms = SW_NEW(pool, term, total);
    pieces made = {0, SW_NEW(pool, piece, total < (size_t)lift->size ? total : (size_t)lift->size)};
    term *to = terms;
    for (int j = 0; terms && made.list && j < lift->size; j++) {
        const term *const own = to;
        int row = 0;
        for (; next[j] < against->start[j + 1] && (size_t)against->index[next[j]] < end;
             next[j]++) {
            if ((size_t)against->index[next[j]] < first)
                continue;
            const size_t at = (size_t)against->index[next[j]] - first;
            while (row_start(row + 1) <= at)
                row++;
            *to++ = (term){row, (int32_t)(at - row_start(row)), 0.5 * against->value[next[j]]};
        }
        const double so_far = (double)(to - terms);
        const double count = (double)(to - own);
        const bool whole = PAIR_COST * count * so_far >
                           order * (order * (order + 1.0) + 2.0 * count) + 2.0 * so_far;
        if (to > own)
            made.list[made.count++] = (piece){j, whole, own, to};
    }
    return made;
}

schur *schur_new(sw_pool *pool, const sw_lift *lift)
{
    schur *const self = SW_NEW(pool, schur, 1);
    pieces *const by_block = SW_NEW(pool, pieces, lift->block_count);
    size_t *const next = sw_pool_copy(pool, lift->against.start, (size_t)lift->size, sizeof *next);
    if (!self || !by_block || !next)
        return NULL;
    *self = (schur){.lift = lift, .by_block = by_block};
    sort_rows(pool, self);
    size_t first = (size_t)lift->rows;
    for (int b = 0; b < lift->block_count; first += row_start(lift->orders[b++]))
        by_block[b] = cut_pieces(pool, lift, lift->orders[b], first, next);
    return self;
}

/* Sets the tile of M at (row, column), as far as it lies in the triangle. */
static inline void set_tile(const schur *self, int row, int column, vec *m)
{
    const size_t count = (size_t)self->dense_count;
    const double *const right = self->table + (size_t)column * count;
    vec sum[TILE][TILE] = {0};
    for (size_t r = 0; r < count; r++) {
        UNROLL
        for (size_t i = 0; i < (size_t)TILE * TILE; i++)
            sum[i % TILE][i / TILE] +=
                self->weighted[r * TILE + i % TILE] * right[i / TILE * count + r];
    }
    UNROLL
    for (int i = 0; i < TILE * TILE; i++) {
        const int j = row + i / TILE;
        const int k = column + i % TILE;
        if (j < self->lift->size && k <= j)
            m[row_start(j) + (size_t)k] = sum[i / TILE][i % TILE];
    }
}

static void set_dense_rows(schur *self, const vec *weight, vec *m)
{
    const size_t count = (size_t)self->dense_count;
    for (int row = 0; row < self->lift->size; row += TILE) {
        const double *const left = self->table + (size_t)row * count;
        for (size_t r = 0; r < count; r++) {
            UNROLL
            for (size_t i = 0; i < TILE; i++)
                self->weighted[r * TILE + i] = weight[self->dense[r]] * left[i * count + r];
        }
        for (int column = 0; column <= row; column += TILE)
            set_tile(self, row, column, m);
    }
}

static void add_sparse_rows(const schur *self, const vec *weight, vec *m)
{
    for (int r = 0; r < self->sparse_count; r++) {
        const sw_terms terms = sw_row_matrix_terms(&self->lift->basis, (size_t)self->sparse[r]);
        for (int j = 0; j < terms.count; j++) {
            const vec scaled = weight[self->sparse[r]] * terms.value[j];
            vec *const row = m + row_start(sw_terms_variable(terms, j));
            for (int k = 0; k <= j; k++)
                row[sw_terms_variable(terms, k)] += scaled * terms.value[k];
        }
    }
}

static void add_by_terms(const cone_block *block, const piece *first, const piece *own, vec *row)
{
    const size_t order = (size_t)block->order;
    for (const term *a = own->terms; a < own->end; a++) {
        const vec *const x_row = block->x + (size_t)a->row * order;
        const vec *const x_column = block->x + (size_t)a->column * order;
        const vec *const y_row = block->y_inverse + (size_t)a->row * order;
        const vec *const y_column = block->y_inverse + (size_t)a->column * order;
        for (const piece *other = first; other <= own; other++) {
            vec sum = splat(0);
            for (const term *b = other->terms; b < other->end; b++)
                sum +=
                    b->value *
                    ((x_row[b->row] * y_column[b->column] + x_row[b->column] * y_column[b->row]) +
                     (x_column[b->row] * y_row[b->column] + x_column[b->column] * y_row[b->row]));
            row[other->vector] += a->value * sum;
        }
    }
}

static void add_by_product(const cone_block *block, const piece *first, const piece *own, vec *work,
                           vec *row)
{
    const size_t order = (size_t)block->order;
    vec *const half = work; /* inv(Y) E */
    vec *const product = work + order * order;
    memset(half, 0, order * order * sizeof *half);
    for (const term *a = own->terms; a < own->end; a++)
        for (size_t i = 0; i < order * order; i += order) {
            half[i + (size_t)a->column] += a->value * block->y_inverse[i + (size_t)a->row];
            half[i + (size_t)a->row] += a->value * block->y_inverse[i + (size_t)a->column];
        }
    square_multiply(block->order, block->x, half, product);
    for (const piece *other = first; other <= own; other++) {
        vec sum = splat(0);
        for (const term *b = other->terms; b < other->end; b++)
            sum += b->value * (product[(size_t)b->row * order + (size_t)b->column] +
                               product[(size_t)b->column * order + (size_t)b->row]);
        row[other->vector] += sum;
    }
}

void schur_form(schur *self, const cone *at, vec *m)
{
    if (self->dense_count > 0)
        set_dense_rows(self, at->row_weight, m);
    else
        memset(m, 0, row_start(self->lift->size) * sizeof *m);
    add_sparse_rows(self, at->row_weight, m);
    for (int b = 0; b < self->lift->block_count; b++) {
        const piece *const first = self->by_block[b].list;
        for (const piece *own = first; own < first + self->by_block[b].count; own++)
            if (own->whole)
                add_by_product(&at->blocks[b], first, own, at->work, m + row_start(own->vector));
            else
                add_by_terms(&at->blocks[b], first, own, m + row_start(own->vector));
    }
}
