/* Real functions of a point: what sw_expect() averages, and the potential of a density. */
#ifndef SPECTRAWALK_FUNCTION_H
#define SPECTRAWALK_FUNCTION_H

#include <spectrawalk/lmi.h>

/* One thread at a time may use a function. The calls that make one are collective. */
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

/* From muparser's syntax in x1..xn, such as "x1^2 + (x2 > 0 ? sin(x3) : 0)". A comparison is 1 or
 * 0. The text is the function's name. */
SW_API sw_status sw_function_from_expression(sw_context *context, int n, const char *text,
                                             sw_function **out);

/* From "LIBRARY.so:SYMBOL", which is also its name. LIBRARY is a path, and is not searched for. */
SW_API sw_status sw_function_from_plugin(sw_context *context, const char *text, sw_function **out);

/* The indicator of an LMI: 1 where it holds, to within rounding, and 0 elsewhere. The function
 * does not refer to `lmi`. */
SW_API sw_status sw_function_from_lmi(sw_context *context, const char *name, const sw_lmi *lmi,
                                      sw_function **out);

/* Collective. Destroy a function before its context. */
SW_API void sw_function_destroy(sw_function *function);

#endif
