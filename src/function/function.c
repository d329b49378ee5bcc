/* What all kinds of function share: their making, their use on threads, and their failures. */
#include "function/function.h"

#include "comm/threads.h"
#include "core/c_locale.h"
#include "core/hash.h"

#include <float.h>
#include <math.h>
#include <string.h>

static sw_status allocate(sw_context *context, const char *name, sw_function **out)
{
    if (!name)
        return SW_FAIL(context, SW_ERR_USAGE, "a function needs a name");
    sw_pool pool = {0};
    sw_function *const function = SW_NEW(&pool, sw_function, 1);
    SW_TRY(sw_pool_status(context, &pool));
    function->pool = pool;
    function->name = sw_pool_copy(&function->pool, name, strlen(name) + 1, 1);
    function->identity = sw_hash(0, name, strlen(name));
    *out = function;
    return sw_pool_status(context, &function->pool);
}

sw_status sw_function_make(sw_context *context, const char *name, sw_function_setup *setup,
                           const void *source, sw_function **out)
{
    *out = NULL;
    sw_function *function = NULL;
    sw_status status = sw_world_agree(context, allocate(context, name, &function));
    if (status == SW_OK && function) {
        status = setup(context, function, source);
        if (status == SW_OK)
            status = sw_pool_status(context, &function->pool);
        status = sw_world_agree(context, status);
    }
    if (status == SW_OK)
        *out = function;
    else
        sw_function_destroy(function);
    return status;
}

void sw_function_destroy(sw_function *function)
{
    if (!function)
        return;
    if (function->release)
        function->release(function->data);
    sw_pool_release(&function->pool);
}

static sw_status adopt_callback(sw_context *context, sw_function *function, const void *source)
{
    const sw_function *const given = source;
    if (!given->call && !given->call_batch)
        return SW_FAIL(context, SW_ERR_USAGE, "the function %s has no callback", function->name);
    function->call = given->call;
    function->call_batch = given->call_batch;
    function->data = given->data;
    return SW_OK;
}

sw_status sw_function_from_callback(sw_context *context, const char *name, sw_function_fn *callback,
                                    void *data, sw_function **out)
{
    const sw_function given = {.call = callback, .data = data};
    return sw_function_make(context, name, adopt_callback, &given, out);
}

sw_status sw_function_from_batch_callback(sw_context *context, const char *name,
                                          sw_batch_fn *callback, void *data, sw_function **out)
{
    const sw_function given = {.call_batch = callback, .data = data};
    return sw_function_make(context, name, adopt_callback, &given, out);
}

void sw_function_declare_thread_safe(sw_function *function)
{
    function->thread_safe = true;
}

sw_status sw_function_for_thread(sw_context *context, sw_pool *pool, const sw_function *function,
                                 const sw_function **out)
{
    const bool threaded = sw_comm_size(context->world) > sw_comm_processes(context->world);
    *out = function;
    if (!threaded || (function->thread_safe && !function->separate))
        return SW_OK;
    sw_function *const copy = sw_pool_copy(pool, function, 1, sizeof *function);
    SW_TRY(sw_pool_status(context, pool));
    if (function->separate)
        SW_TRY(function->separate(context, pool, copy));
    else
        copy->takes_turns = true;
    *out = copy;
    return sw_pool_status(context, pool);
}

sw_status sw_function_check(sw_context *context, const sw_function *function, int n)
{
    if (!function)
        return SW_FAIL(context, SW_ERR_USAGE, "a function is missing");
    if (function->dimension != 0 && function->dimension != n)
        return SW_FAIL(context, SW_ERR_USAGE, "%s has %d variables, but the body has %d",
                       function->name, function->dimension, n);
    return SW_OK;
}

sw_status sw_function_values(sw_context *context, const sw_function *function, int n, size_t count,
                             const double *x, double *values, double *gradients)
{
    bool answered = true;
    if (function->takes_turns)
        sw_threads_lock(context);
    if (function->call_batch && count > 0)
        answered = function->call_batch(function->data, n, count, x, values, gradients);
    for (size_t k = 0; function->call && k < count; k++)
        values[k] = function->call(function->data, n, x + k * (size_t)n,
                                   gradients ? gradients + k * (size_t)n : NULL);
    if (function->takes_turns)
        sw_threads_unlock(context);
    return answered ? SW_OK
                    : SW_FAIL(context, SW_ERR_SYSTEM, "the function %.160s failed", function->name);
}

sw_status sw_function_fail(sw_context *context, const sw_function *function, int n, const double *x,
                           double value)
{
    /* The bytes that a message has to spare, those of a number, and about how many fit in full. */
    enum { ROOM = 760, WIDEST = 32, MOST_IN_FULL = 30 };
    char point[ROOM + WIDEST] = "";
    const int digits = n <= MOST_IN_FULL ? DBL_DECIMAL_DIG : FLT_DIG;
    const locale_t previous = sw_c_locale_enter();
    int shown = 0;
    for (int length = 0; shown < n && length < ROOM; shown++)
        length += snprintf(point + length, WIDEST, "%s%.*g", shown ? ", " : "", digits, x[shown]);
    sw_c_locale_leave(previous);
    return SW_FAIL(context, SW_ERR_NUMERIC, "the function %.160s is %s at x = (%s%s)",
                   function->name, isnan(value) ? "NaN" : "infinite", point,
                   shown < n ? ", ..." : "");
}
