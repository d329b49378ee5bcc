/* A block keeps the terms Tk of P(t) as packed lower triangles, or as diagonals. Loading one is a
 * product with the row matrix that has a row for each entry, and a gradient is a product with its
 * transpose. A row that repeats another is never read: its entry is a multiple of the other's, and
 * its weight joins the other's. */
#include "oracle/lanes/block.h"

#include "oracle/lanes/rows.h"
#include "oracle/lanes/triangle.h"

#include <string.h>

/* The rows of a row matrix that all packs use before the next ones, so that memory is read once. It
 * is a whole number of either kind of tile. */
enum { CHUNK = 48 };

/* How far a row may be from a multiple of another, for the size of its entries: far below a float's
 * roundoff, or about that of the products that made a double. It counts only in a pencil that is
 * well enough conditioned for floats. */
#define REPEAT_TOLERANCE BY_PRECISION(1e-10, 1e-14)

/* The originals from that one on. */
static rows chunk_of(const block *self, size_t first)
{
    const size_t left = self->repeats.original_count - first;
    return (rows){&self->source->linear, self->repeats.originals + first,
                  left < CHUNK ? left : CHUNK, false};
}

/* The end of the repeats, from `next` on, whose originals are in that chunk. */
static size_t end_of_repeats(const sw_repeats *repeats, size_t next, size_t first)
{
    while (next < repeats->count && (size_t)repeats->list[next].original < first + CHUNK)
        next++;
    return next;
}

static vec *term_of(const block *self, int term, int pack)
{
    return self->terms + (size_t)(term * self->packs + pack) * self->size;
}

static vec *factor_of(const block *self, int pack)
{
    return self->factors + (size_t)pack * self->size;
}

/* A Hermitian block has each row's real and imaginary parts side by side. Its factor is then the
 * real form of a complex one, so that Lanczos can tell the twin of a vector. */
static int place_of(const sw_block *source, int row)
{
    const int half = source->order / 2;
    if (source->kind != SW_BLOCK_HERMITIAN)
        return row;
    return row < half ? 2 * row : 2 * (row - half) + 1;
}

void block_init(block *self, sw_pool *pool, const sw_block *source, int packs, int degree)
{
    const int order = source->order;
    const bool diagonal = source->kind == SW_BLOCK_DIAGONAL;
    const size_t size = diagonal ? (size_t)order : row_start(order);
    *self = (block){.source = source,
                    .diagonal = diagonal,
                    .order = order,
                    .packs = packs,
                    .size = size,
                    .slot = SW_NEW(pool, int32_t, source->entries),
                    .repeats = sw_find_repeats(pool, &source->linear,
                                               source->linear.single ? REPEAT_TOLERANCE : 0.0),
                    .first = SW_NEW(pool, int, order),
                    .terms = SW_NEW(pool, vec, (size_t)((degree + 1) * packs) * size),
                    .factors = SW_NEW(pool, vec, (size_t)packs * size)};
    if (!self->slot || !self->first)
        return;
    for (int i = 0; i < order; i++)
        self->first[i] = diagonal ? -1 : i;
    for (size_t e = 0; e < source->entries; e++) {
        const int a = place_of(source, source->row[e]);
        const int b = place_of(source, source->column[e]);
        const int row = a > b ? a : b;
        const int column = a > b ? b : a;
        self->slot[e] = diagonal ? row : (int32_t)row_start(row) + column;
        if (e < source->linear.rows && (diagonal || column < self->first[row]))
            self->first[row] = diagonal ? (int)e : column;
    }
    for (int i = order - 2; !diagonal && i >= 0; i--)
        if (self->first[i + 1] < self->first[i])
            self->first[i] = self->first[i + 1];
}

void block_load(block *self, int term, const vec *z)
{
    const sw_block *const source = self->source;
    const sw_row_matrix *const coefficients = &source->linear;
    if (term == 0 && self->filled)
        memset(self->terms, 0, (size_t)self->packs * self->size * sizeof *self->terms);
    const sw_repeats *const repeats = &self->repeats;
    size_t next = 0;
    for (size_t first = 0; first < repeats->original_count; first += CHUNK) {
        rows_apply(chunk_of(self, first), self->packs, z, self->slot, term_of(self, term, 0),
                   self->size);
        for (const size_t end = end_of_repeats(repeats, next, first); next < end; next++) {
            const sw_repeat *const repeat = &repeats->list[next];
            const int32_t from = self->slot[repeats->originals[repeat->original]];
            for (int pack = 0; pack < self->packs; pack++) {
                vec *const matrix = term_of(self, term, pack);
                matrix[self->slot[repeat->row]] = (real)repeat->factor * matrix[from];
            }
        }
    }
    if (term > 0)
        return;
    self->expected_steps = 0;
    for (int pack = 0; pack < self->packs; pack++) {
        vec *const matrix = term_of(self, 0, pack);
        for (size_t e = 0; e < coefficients->rows; e++)
            matrix[self->slot[e]] += (real)source->constant[e];
        for (size_t e = coefficients->rows; e < source->entries; e++)
            matrix[self->slot[e]] = splat((real)source->constant[e]);
    }
}

static real coefficient(const sw_row_matrix *coefficients, size_t row, int column)
{
    if (!coefficients->start)
        return values_of(coefficients)[row * (size_t)coefficients->columns + (size_t)column];
    for (size_t at = coefficients->start[row]; at < coefficients->start[row + 1]; at++)
        if (coefficients->index[at] == column)
            return values_of(coefficients)[at];
    return 0;
}

void block_load_variable(block *self, int variable, real scale)
{
    const sw_row_matrix *const coefficients = &self->source->linear;
    for (size_t e = 0; e < coefficients->rows; e++) {
        const vec value = splat(scale * coefficient(coefficients, e, variable));
        for (int pack = 0; pack < self->packs; pack++)
            term_of(self, 1, pack)[self->slot[e]] = value;
    }
}

static size_t offset_place(const sw_block_offset *offset, int pack, int column, int row)
{
    return offset->first * SW_LANES + sw_at(column * offset->rows + row, 0) + first_lane(pack);
}

void block_subtract_offset(block *self, const sw_block_offset *offset, const double *values,
                           vec *work)
{
    self->filled |= offset->columns > 0 && self->source->entries < self->size;
    for (int pack = 0; pack < self->packs; pack++) {
        vec *const matrix = term_of(self, 0, pack);
        for (int i = 0; self->diagonal && i < offset->rows; i++)
            matrix[i] -= load(values + offset_place(offset, pack, 0, i));
        for (int column = 0; column < offset->columns; column++)
            for (int i = 0; i < offset->rows; i++) {
                vec *const row = matrix + row_start(i);
                const vec own = work[i] = load(values + offset_place(offset, pack, column, i));
                for (int k = 0; k <= i; k++)
                    row[k] -= own * work[k];
            }
    }
}

/* The product keeps the order of the factor's rows, which is T0's. */
void block_scale_offset(const block *self, int pack, flags lanes, const sw_block_offset *offset,
                        double *values, vec *work)
{
    const vec *const factor = factor_of(self, pack);
    for (int i = 0; self->diagonal && i < offset->rows; i++) {
        double *const value = values + offset_place(offset, pack, 0, i);
        store_where(lanes, value, load(value) / factor[i]);
    }
    for (int column = 0; column < offset->columns; column++) {
        for (int i = 0; i < offset->rows; i++)
            work[place_of(self->source, i)] = load(values + offset_place(offset, pack, column, i));
        for (int i = 0; i < offset->rows; i++) {
            const vec *const row = factor + row_start(i);
            store_where(lanes, values + offset_place(offset, pack, column, i),
                        dot(row, work, i) + work[i] / row[i]);
        }
    }
}

void block_move(block *self, int pack, int degree, vec t)
{
    vec *const matrix = term_of(self, 0, pack);
    const size_t varying = self->source->linear.rows;
    const int32_t *const slot = self->slot;
    vec power = t;
    for (int k = 1; k <= degree; k++, power *= t) {
        const vec *const term = term_of(self, k, pack);
        for (size_t e = 0; e < varying; e++)
            matrix[slot[e]] += power * term[slot[e]];
    }
}

/* to = base + weight * term, where `to` may be `base`. */
static void add_term(size_t size, const vec *base, vec weight, const vec *term, vec *to)
{
    for (size_t i = 0; i < size; i++)
        to[i] = base[i] + weight * term[i];
}

flags block_factor(block *self, int pack, int degree, vec s)
{
    vec *const factor = factor_of(self, pack);
    const vec *const base = term_of(self, 0, pack);
    add_term(self->size, base, degree > 0 ? s : splat(0), term_of(self, degree > 0, pack), factor);
    vec power = s * s;
    for (int k = 2; k <= degree; k++, power *= s)
        add_term(self->size, factor, power, term_of(self, k, pack), factor);
    if (!self->diagonal)
        return triangle_factor(self->order, factor);

    flags positive = ~(flags){0};
    for (int i = 0; i < self->order; i++) {
        positive &= factor[i] > 0;
        factor[i] = 1 / factor[i];
    }
    return positive;
}

/* Two running maxima halve the chain of dependent comparisons. */
static void solve_diagonal(int order, const vec *inverse, const vec *direction, bool both_ends,
                           wall *found)
{
    vec least[2] = {splat(INFINITY), splat(INFINITY)};
    vec row[2] = {0};
    for (int i = 0; i < order; i += 2) {
        UNROLL
        for (int a = 0; a < 2; a++) {
            const int at = i + a < order ? i + a : i;
            const vec rate = direction[at] * inverse[at];
            const flags nearer = rate < least[a];
            least[a] = choose(nearer, rate, least[a]);
            row[a] = choose(nearer, splat((real)at), row[a]);
        }
    }
    const flags second = least[1] < least[0];
    found->theta = -choose(second, least[1], least[0]);
    found->u[0] = choose(second, row[1], row[0]);
    vec square = splat(0);
    for (int lane = 0; lane < WIDTH; lane++)
        square[lane] = inverse[(size_t)found->u[0][lane]][lane];
    found->u[1] = square_root(magnitude(square));

    found->back = splat(-INFINITY);
    for (int i = 0; both_ends && i < order; i++)
        found->back = greater(direction[i] * inverse[i], found->back);
}

flags block_solve(block *self, int pack, flags wanted, bool both_ends, int degree,
                  const vec *weights, vec *mixed, const lanczos *solver, wall *found)
{
    const vec *direction = term_of(self, 1, pack);
    if (weights) {
        for (size_t i = 0; i < self->size; i++)
            mixed[i] = weights[0] * direction[i];
        for (int k = 2; k <= degree; k++)
            add_term(self->size, mixed, weights[k - 1], term_of(self, k, pack), mixed);
        direction = mixed;
    }
    if (self->diagonal) {
        solve_diagonal(self->order, factor_of(self, pack), direction, both_ends, found);
        return wanted;
    }
    eigenproblem problem = {.order = self->order,
                            .factor = factor_of(self, pack),
                            .direction = direction,
                            .first = self->first,
                            .hermitian = self->source->kind == SW_BLOCK_HERMITIAN,
                            .wanted = wanted,
                            .both_ends = both_ends,
                            .expected_steps = &self->expected_steps,
                            .theta = found->theta,
                            .back = found->back};
    const flags converged = lanczos_solve(solver, &problem);
    found->theta = problem.theta;
    found->back = problem.back;
    for (int i = 0; i < self->order; i++)
        found->u[i] = problem.u[place_of(self->source, i)];
    return converged;
}

vec block_form(const block *self, int pack, flags lanes, int term, const vec *u)
{
    const vec *const matrix = term_of(self, term, pack);
    vec form = splat(0);
    if (self->diagonal) {
        SW_EACH_LANE_IN (lane, bits_of(lanes))
            form[lane] = matrix[(size_t)u[0][lane]][lane] * u[1][lane] * u[1][lane];
        return form;
    }
    const sw_block *const source = self->source;
    for (size_t e = 0; e < source->entries; e++)
        form += (real)sw_entry_copies(source, e) * u[source->row[e]] * u[source->column[e]] *
                matrix[self->slot[e]];
    return form;
}

/* The normal of a linear inequality is a multiple of its row. */
static void add_row(const block *self, int element, const vec *u, vec *gradient)
{
    const sw_row_matrix *const coefficients = &self->source->linear;
    const int entry = self->first[(size_t)u[0][element]];
    if (entry < 0)
        return;
    const size_t row = (size_t)entry;
    const size_t columns = (size_t)coefficients->columns;
    const size_t first = coefficients->start ? coefficients->start[row] : row * columns;
    const size_t end = coefficients->start ? coefficients->start[row + 1] : first + columns;
    const real weight = u[1][element] * u[1][element];
    for (size_t at = first; at < end; at++)
        gradient[coefficients->start ? (size_t)coefficients->index[at] : at - first][element] +=
            weight * values_of(coefficients)[at];
}

/* The weight of an entry in u' A u. */
static inline vec entry_form(const sw_block *source, const vec *u, int32_t entry)
{
    return (real)sw_entry_copies(source, (size_t)entry) * u[source->row[entry]] *
           u[source->column[entry]];
}

void block_add_normal(const block *self, sw_mask lanes, const vec *u, size_t stride, vec *gradient)
{
    const sw_block *const source = self->source;
    const sw_row_matrix *const coefficients = &source->linear;
    const size_t columns = (size_t)coefficients->columns;
    if (self->diagonal) {
        SW_EACH_LANE_IN (lane, lanes) {
            const size_t pack = (size_t)(lane / WIDTH);
            add_row(self, lane % WIDTH, u + pack * stride, gradient + pack * columns);
        }
        return;
    }
    const int low = sw_next_lane(lanes, 0) / WIDTH;
    int packs = 0;
    flags here[PACKS];
    for (int pack = low; lanes >> first_lane(pack) != 0; pack++)
        here[packs++] = flags_of(lanes, pack);
    const sw_repeats *const repeats = &self->repeats;
    size_t next = 0;
    for (size_t first = 0; first < repeats->original_count; first += CHUNK) {
        const rows chunk = chunk_of(self, first);
        const size_t end = end_of_repeats(repeats, next, first);
        vec weights[PACKS][CHUNK];
        for (int k = 0; k < packs; k++) {
            const vec *const own = u + (size_t)(low + k) * stride;
            for (size_t i = 0; i < chunk.count; i++)
                weights[k][i] = only(here[k], entry_form(source, own, chunk.picked[i]));
            for (size_t r = next; r < end; r++) {
                const sw_repeat *const repeat = &repeats->list[r];
                weights[k][(size_t)repeat->original - first] +=
                    only(here[k], (real)repeat->factor * entry_form(source, own, repeat->row));
            }
        }
        next = end;
        rows_add_transposed(chunk, packs, weights[0], CHUNK, gradient + (size_t)low * columns);
    }
}

/* The product of the reciprocal pivots is taken apart before it can overflow. */
double block_log_det(const block *self, int lane)
{
    const vec *const factor = factor_of(self, lane / WIDTH);
    double product = 1.0;
    double logarithm = 0.0;
    for (int i = 0; i < self->order; i++) {
        product *= (double)factor[(self->diagonal ? 0 : row_start(i)) + (size_t)i][lane % WIDTH];
        if (product > 1e100 || product < 1e-100) {
            logarithm += log(product);
            product = 1.0;
        }
    }
    const double power = self->diagonal ? 1.0 : 2.0;
    return -power * sw_block_det_power(self->source) * (logarithm + log(product));
}

/* The weight of an entry in tr(matrix A). */
static inline vec entry_trace(const block *self, const vec *matrix, int32_t entry)
{
    return (real)sw_entry_copies(self->source, (size_t)entry) * matrix[self->slot[entry]];
}

/* The gradient of log det P is tr(inv(P) A_i). */
void block_add_det_gradient(block *self, int pack, vec *work, vec *gradient)
{
    const sw_block *const source = self->source;
    const real power = (real)sw_block_det_power(source);
    vec *const inverse = factor_of(self, pack);
    if (!self->diagonal)
        triangle_invert(self->order, inverse, work);
    const sw_repeats *const repeats = &self->repeats;
    size_t next = 0;
    for (size_t first = 0; first < repeats->original_count; first += CHUNK) {
        const rows chunk = chunk_of(self, first);
        vec weights[CHUNK];
        for (size_t i = 0; i < chunk.count; i++)
            weights[i] = power * entry_trace(self, inverse, chunk.picked[i]);
        for (const size_t end = end_of_repeats(repeats, next, first); next < end; next++) {
            const sw_repeat *const repeat = &repeats->list[next];
            weights[(size_t)repeat->original - first] +=
                power * (real)repeat->factor * entry_trace(self, inverse, repeat->row);
        }
        rows_add_transposed(chunk, 1, weights, 0, gradient);
    }
}
