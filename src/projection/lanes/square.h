/* Small square matrices, by rows, with a query in each lane. */
#ifndef SW_PROJECTION_LANES_SQUARE_H
#define SW_PROJECTION_LANES_SQUARE_H

#include "oracle/lanes/triangle.h"

#define square_unpack VARIANT(square_unpack)
#define square_pack VARIANT(square_pack)
#define square_multiply VARIANT(square_multiply)
#define square_invert_factor VARIANT(square_invert_factor)
#define square_gram VARIANT(square_gram)
#define square_excess VARIANT(square_excess)
#define square_least VARIANT(square_least)

/* Between a packed lower triangle and a square. Packing takes the symmetric part. */
void square_unpack(int order, const vec *packed, vec *square);
void square_pack(int order, const vec *square, vec *packed);

/* product = A B' */
void square_multiply(int order, const vec *a, const vec *b, vec *product);

/* W = inv(L), for a factor from triangle_factor(). Writes nothing above W's diagonal, which must
 * be zero. */
void square_invert_factor(int order, const vec *factor, vec *w);

/* gram = W' W, for such a W. `work` is a square. */
void square_gram(int order, const vec *w, vec *gram, vec *work);

/* The root of the trace of (A + A A)^2, for an A with real eigenvalues. `work` holds two squares.
 */
vec square_excess(int order, const vec *a, vec *work);

/* The lesser of `known`, which is negative, and the least eigenvalue of W D W', for such a W and a
 * packed D. In the lanes `wanted` it errs downwards, by at most the share `precision`. `work` holds
 * two squares and four rows. */
vec square_least(int order, const vec *w, const vec *d, vec known, real precision, flags wanted,
                 vec *work);

#endif
