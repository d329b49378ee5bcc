/* Checked allocation. A pool owns arrays that are freed together, and remembers a failure, so that
 * a constructor allocates all it needs and then checks once. Start from `sw_pool pool = {0}`. */
#ifndef SW_CORE_POOL_H
#define SW_CORE_POOL_H

#include "core/context.h"

typedef struct sw_pool {
    struct sw_pool_link *last;
    double refused; /* The bytes of a request that failed, or 0. */
} sw_pool;

/* Zeroed and aligned to 64 bytes. NULL only on failure, even for a count of 0. */
void *sw_pool_array(sw_pool *pool, size_t count, size_t size);
#define SW_NEW(pool, type, count) ((type *)sw_pool_array(pool, (size_t)(count), sizeof(type)))

/* A copy of `count` elements, or NULL if `source` is NULL. */
void *sw_pool_copy(sw_pool *pool, const void *source, size_t count, size_t size);

/* Has `release(data)` called when the pool is released, while its earlier arrays still exist. If
 * the pool cannot note that, it calls `release` now, and has failed. */
void sw_pool_defer(sw_pool *pool, void (*release)(void *data), void *data);

/* SW_ERR_MEMORY if any request has failed. */
sw_status sw_pool_status(sw_context *context, const sw_pool *pool);

/* Frees every array and leaves the pool empty. The pool may itself lie in one of them. */
void sw_pool_release(sw_pool *pool);

#endif
