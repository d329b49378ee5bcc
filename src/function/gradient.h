/* Central differences of a function, for where it gives no gradient itself. */
#ifndef SW_FUNCTION_GRADIENT_H
#define SW_FUNCTION_GRADIENT_H

#include "function/function.h"

/* Scratch for one thread. */
typedef struct sw_differencer sw_differencer;

/* For n variables, and calls that seldom want more than `most` differences. Check the pool
 * afterwards. */
sw_differencer *sw_differencer_new(sw_pool *pool, int n, size_t most);

/* out[k * step_count + j] = (f(x_k + step_j) - f(x_k - step_j)) / 2, or 0 where that is not finite.
 * The `count` points lie one after another, as do the steps. Fails as sw_function_values() does. */
sw_status sw_function_differences(sw_context *context, const sw_function *function,
                                  const sw_differencer *differencer, size_t count, const double *x,
                                  size_t step_count, const double *steps, double *out);

#endif
