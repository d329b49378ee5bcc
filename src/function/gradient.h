/* The gradients of a function, by differences where it gives none itself. */
#ifndef SW_FUNCTION_GRADIENT_H
#define SW_FUNCTION_GRADIENT_H

#include "function/function.h"

/* Scratch for one thread. */
typedef struct sw_differencer sw_differencer;

/* For up to `most_points` points of n variables at a time. Check the pool afterwards. */
sw_differencer *sw_differencer_new(sw_pool *pool, int n, size_t most_points);

/* The values at `count` points, and gradients in which partials near overflow are 0. A difference
 * is over a small part of scale[i], the distance that x[i] typically moves. The arrays are as for
 * sw_function_values(), and so are the failures. */
sw_status sw_function_gradients(sw_context *context, const sw_function *function,
                                sw_differencer *differencer, size_t count, const double *x,
                                const double *scale, double *values, double *gradients);

#endif
