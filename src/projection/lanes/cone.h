/* Block-diagonal matrices in a lift's layout, with a query in each lane: the pair Y, X of an
 * iterate, and what a Newton step needs of them. H(D) is the symmetric part of X D inv(Y). */
#ifndef SW_PROJECTION_LANES_CONE_H
#define SW_PROJECTION_LANES_CONE_H

#include "projection/lanes/square.h"
#include "projection/lift.h"

#define cone_new VARIANT(cone_new)
#define cone_factor VARIANT(cone_factor)
#define cone_expand VARIANT(cone_expand)
#define cone_weigh VARIANT(cone_weigh)
#define cone_second_order VARIANT(cone_second_order)
#define cone_guess_lengths VARIANT(cone_guess_lengths)
#define cone_least VARIANT(cone_least)

typedef enum side { SIDE_Y, SIDE_X, SIDES } side;

/* All but `first` are squares. */
typedef struct cone_block {
    int order;
    size_t first;     /* Its first entry. */
    vec *root[SIDES]; /* The inverse of each Cholesky factor. */
    vec *x;
    vec *y_inverse;
    vec *half; /* inv(Y) D, for the last D that was weighed. */
} cone_block;

typedef struct cone {
    const sw_lift *lift;
    cone_block *blocks;
    vec *row_inverse[SIDES];
    vec *row_weight; /* x / y */
    vec *y_inverse;  /* By entry. */
    vec *work;       /* Two squares and four rows, of the largest order. */
} cone;

/* Check the pool afterwards. */
cone cone_new(sw_pool *pool, const sw_lift *lift);

/* Copies a matrix, with each block replaced by its Cholesky factor. Flags the definite lanes. */
flags cone_factor(const sw_lift *lift, const vec *matrix, vec *factor);

/* Takes up an iterate. The calls below are for that one. */
void cone_expand(cone *self, const vec *x, vec *const factors[SIDES]);

/* out = H(D) */
void cone_weigh(cone *self, const vec *d, vec *out);

/* out = the symmetric part of dx dy inv(Y), where dy was the last to be weighed. */
void cone_second_order(cone *self, const vec *dx, const vec *dy, vec *out);

/* For a predictor's dy, the last to be weighed: about the longest steps, up to 1, for Y and for X.
 */
void cone_guess_lengths(cone *self, const vec *dy, vec length[SIDES]);

/* As square_least(), for a change of Y or X against that matrix itself. */
vec cone_least(cone *self, side which, const vec *change, vec known, real precision, flags wanted);

#endif
