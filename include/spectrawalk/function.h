/* Real functions of a point: what sw_expect() averages, and the potential of a density. */
#ifndef SPECTRAWALK_FUNCTION_H
#define SPECTRAWALK_FUNCTION_H

#include <spectrawalk/lmi.h>

/* One task at a time may use a function, on however many threads. The calls that make one are
 * collective. */
typedef struct sw_function sw_function;

/* A plug-in is a shared library that exports a function of this type, with C linkage:
 *
 *     double norm2(int n, const double *x, double *gradient);
 *
 * It returns the value at x[0..n-1], which must depend on x alone. `gradient` is NULL unless the
 * n partial derivatives are wanted, which only a potential is ever asked for. One that leaves them
 * unset is differenced numerically. Every rank calls it, for the points of its own chains. */
typedef double sw_plugin_fn(int n, const double *x, double *gradient);

/* The same, with the caller's data. */
typedef double sw_function_fn(void *data, int n, const double *x, double *gradient);

/* `data` is borrowed for the function's life. A checkpoint knows the function by its name. */
SW_API sw_status sw_function_from_callback(sw_context *context, const char *name,
                                           sw_function_fn *callback, void *data, sw_function **out);

/* A function that takes many points in a call, for languages in which a call is dear. `x` holds
 * `count` points of n values, one after another. It sets values[0..count-1], each from its own
 * point alone. `gradients` is NULL or has the layout of `x`, and may be left unset as above.
 * Returning false fails the task with SW_ERR_SYSTEM, on every rank. */
typedef bool sw_batch_fn(void *data, int n, size_t count, const double *x, double *values,
                         double *gradients);

SW_API sw_status sw_function_from_batch_callback(sw_context *context, const char *name,
                                                 sw_batch_fn *callback, void *data,
                                                 sw_function **out);

/* From muparser's syntax in x1..xn, such as "x1^2 + (x2 > 0 ? sin(x3) : 0)". A comparison is 1 or
 * 0. Only functions that depend on their arguments alone may be called, so rnd() may not. The text
 * is the function's name. A mistake in it gives SW_ERR_USAGE. */
SW_API sw_status sw_function_from_expression(sw_context *context, int n, const char *text,
                                             sw_function **out);

/* The same in the variables of `lmi`, and in these functions of its own matrix F(x), which leaves
 * out added blocks and a table's bounds:
 *
 *     F(i,j), Fim(i,j)   an entry's real and imaginary part, counting from 1 or by a table's names
 *     trace, logdet, eigmin, eigmax
 *     purity, entropy    tr F^2 and -tr F ln F
 *
 * On a projection they give SW_ERR_USAGE. The function does not refer to `lmi`. */
SW_API sw_status sw_function_from_matrix_expression(sw_context *context, const sw_lmi *lmi,
                                                    const char *text, sw_function **out);

/* From "LIBRARY.so:SYMBOL", which is also its name. LIBRARY is a path, and is not searched for. */
SW_API sw_status sw_function_from_plugin(sw_context *context, const char *text, sw_function **out);

/* The indicator of an LMI: 1 where it holds, to within roundoff, and 0 elsewhere. The function
 * does not refer to `lmi`. */
SW_API sw_status sw_function_from_lmi(sw_context *context, const char *name, const sw_lmi *lmi,
                                      sw_function **out);

/* A task's threads call plug-ins and callbacks one at a time. This promises that several threads
 * may be in this one at once, and beside any other. Expressions and indicators need no such
 * promise. */
SW_API void sw_function_declare_thread_safe(sw_function *function);

/* Collective. Destroy a function before its context. */
SW_API void sw_function_destroy(sw_function *function);

#endif
