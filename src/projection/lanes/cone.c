#include "projection/lanes/cone.h"

#include <string.h>

/* Off the path the two sums below are not quite -1, so the bound is widened by this factor. */
static const double MARGIN = 2.0;

#define EACH_BLOCK(self)                                                                           \
    for (const cone_block *each = (self)->blocks;                                                  \
         each < (self)->blocks + (self)->lift->block_count; each++)

cone cone_new(sw_pool *pool, const sw_lift *lift)
{
    const size_t largest = (size_t)sw_lift_largest_order(lift);
    const cone made = {
        .lift = lift,
        .blocks = SW_NEW(pool, cone_block, lift->block_count),
        .row_inverse = {SW_NEW(pool, vec, lift->rows), SW_NEW(pool, vec, lift->rows)},
        .row_weight = SW_NEW(pool, vec, lift->rows),
        .y_inverse = SW_NEW(pool, vec, lift->entries),
        .work = SW_NEW(pool, vec, (2 * largest + 4) * largest)};
    size_t first = (size_t)lift->rows;
    for (int b = 0; made.blocks && b < lift->block_count; b++) {
        const int order = lift->orders[b];
        const size_t cells = (size_t)order * (size_t)order;
        made.blocks[b] = (cone_block){.order = order,
                                      .first = first,
                                      .root = {SW_NEW(pool, vec, cells), SW_NEW(pool, vec, cells)},
                                      .x = SW_NEW(pool, vec, cells),
                                      .y_inverse = SW_NEW(pool, vec, cells),
                                      .half = SW_NEW(pool, vec, cells)};
        first += row_start(order);
    }
    return made;
}

flags cone_factor(const sw_lift *lift, const vec *matrix, vec *factor)
{
    memcpy(factor, matrix, lift->entries * sizeof *factor);
    flags definite = ~(flags){0};
    for (int i = 0; i < lift->rows; i++)
        definite &= *factor++ > 0;
    for (int b = 0; b < lift->block_count; factor += row_start(lift->orders[b++]))
        definite &= triangle_factor(lift->orders[b], factor);
    return definite;
}

void cone_expand(cone *self, const vec *x, vec *const factors[SIDES])
{
    for (int i = 0; i < self->lift->rows; i++) {
        const vec y = factors[SIDE_Y][i];
        const vec both = 1 / (x[i] * y);
        self->y_inverse[i] = self->row_inverse[SIDE_Y][i] = both * x[i];
        self->row_inverse[SIDE_X][i] = both * y;
        self->row_weight[i] = x[i] * self->y_inverse[i];
    }
    EACH_BLOCK(self)
    {
        for (int which = 0; which < SIDES; which++)
            square_invert_factor(each->order, factors[which] + each->first, each->root[which]);
        square_gram(each->order, each->root[SIDE_Y], each->y_inverse, self->work);
        square_pack(each->order, each->y_inverse, self->y_inverse + each->first);
        square_unpack(each->order, x + each->first, each->x);
    }
}

void cone_weigh(cone *self, const vec *d, vec *out)
{
    for (int i = 0; i < self->lift->rows; i++)
        out[i] = self->row_weight[i] * d[i];
    EACH_BLOCK(self)
    {
        square_unpack(each->order, d + each->first, self->work);
        square_multiply(each->order, each->y_inverse, self->work, each->half);
        square_multiply(each->order, each->x, each->half, self->work);
        square_pack(each->order, self->work, out + each->first);
    }
}

void cone_second_order(cone *self, const vec *dx, const vec *dy, vec *out)
{
    for (int i = 0; i < self->lift->rows; i++)
        out[i] = dx[i] * dy[i] * self->y_inverse[i];
    EACH_BLOCK(self)
    {
        vec *const product = self->work + (size_t)each->order * (size_t)each->order;
        square_unpack(each->order, dx + each->first, self->work);
        square_multiply(each->order, self->work, each->half, product);
        square_pack(each->order, product, out + each->first);
    }
}

/* Near the central path, the eigenvalues l of inv(Y) dy and those of inv(X) dx add up to -1. Both
 * are at least -1 where l (1 + l) <= 0, and the root of the sum of the squares of those bounds the
 * largest. That takes one product, where the eigenvalues themselves would take ten times as long.
 */
void cone_guess_lengths(cone *self, const vec *dy, vec length[SIDES])
{
    vec least = splat(-1);
    vec most = splat(0);
    for (int i = 0; i < self->lift->rows; i++) {
        const vec ratio = dy[i] * self->y_inverse[i];
        least = choose(ratio < least, ratio, least);
        most = greater(ratio, most);
    }
    EACH_BLOCK(self)
    {
        const vec beyond =
            square_root(0.25 + MARGIN * square_excess(each->order, each->half, self->work)) - 0.5;
        least = choose(-1 - beyond < least, -1 - beyond, least);
        most = greater(beyond, most);
    }
    length[SIDE_Y] = -1 / least;
    length[SIDE_X] = 1 / (1 + most);
}

vec cone_least(cone *self, side which, const vec *change, vec known, real precision, flags wanted)
{
    for (int i = 0; i < self->lift->rows; i++) {
        const vec ratio = change[i] * self->row_inverse[which][i];
        known = choose(ratio < known, ratio, known);
    }
    EACH_BLOCK(self)
    known = square_least(each->order, each->root[which], change + each->first, known, precision,
                         wanted, self->work);
    return known;
}
