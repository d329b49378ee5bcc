/* A function from the inside. Each kind is a callback with data of its own. */
#ifndef SW_FUNCTION_FUNCTION_H
#define SW_FUNCTION_FUNCTION_H

#include <spectrawalk/function.h>

#include "core/pool.h"
#include "lmi/table_key.h"

struct sw_function {
    sw_pool pool; /* Owns this struct and its arrays. */
    const char *name;
    uint64_t identity;    /* A hash, by which a checkpoint knows it. */
    int dimension;        /* 0 if it takes any. */
    const bool *reads;    /* Which variables it depends on, or NULL if that is not known. */
    sw_table_key table;   /* Of the LMI, if this is its indicator. */
    const double *centre; /* Of a projection, if this is its indicator and it has one. */
    sw_function_fn *call; /* It has one of these two. */
    sw_batch_fn *call_batch;
    void *data;
    void (*release)(void *data); /* May be NULL. */

    /* Gives a copy of the function `data` of its own, in `pool`, which the caller checks. NULL
     * where `call` is the user's code, which threads call in turn unless it is `thread_safe`. */
    sw_status (*separate)(sw_context *context, sw_pool *pool, sw_function *copy);
    bool thread_safe;
    bool takes_logdet; /* Of F(x). On the boundary, roundoff would make that look finite. */
    bool takes_turns;  /* In a thread's copy of such code. */
};

/* Sets `call` and what it needs. The caller checks the pool afterwards. */
typedef sw_status sw_function_setup(sw_context *context, sw_function *function, const void *source);

/* Collective. What every constructor does: `setup` runs on all ranks or on none. */
sw_status sw_function_make(sw_context *context, const char *name, sw_function_setup *setup,
                           const void *source, sw_function **out);

/* The function as the calling thread may use it while the context's other threads do: a copy in
 * `pool`, or without threads the function itself. Not collective. */
sw_status sw_function_for_thread(sw_context *context, sw_pool *pool, const sw_function *function,
                                 const sw_function **out);

/* SW_ERR_USAGE unless there is a function, and it takes n variables. */
sw_status sw_function_check(sw_context *context, const sw_function *function, int n);

/* At one point, for a function that has `call` and takes no turns. */
static inline double sw_function_value(const sw_function *function, int n, const double *x)
{
    return function->call(function->data, n, x, NULL);
}

/* Any function at `count` points, which lie one after another. `gradients` is NULL, or has the
 * layout of `x` and keeps what the function does not set. Fails only if the user's callback does.
 */
sw_status sw_function_values(sw_context *context, const sw_function *function, int n, size_t count,
                             const double *x, double *values, double *gradients);

/* SW_ERR_NUMERIC, with a message that shows where the function took an unusable value. */
sw_status sw_function_fail(sw_context *context, const sw_function *function, int n, const double *x,
                           double value);

#endif
