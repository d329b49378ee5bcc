#include "task/result.h"

#include "comm/comm.h"

#include <string.h>

typedef struct sealed {
    sw_pool pool;
    max_align_t result[];
} sealed;

void *sw_result_seal(sw_context *context, sw_pool *pool, const void *result, size_t size,
                     sw_status *status)
{
    if (sw_has_result(*status)) {
        sealed *const made = sw_pool_array(pool, 1, sizeof *made + size);
        const sw_status stored = sw_world_status(context, pool);
        if (stored == SW_OK) {
            made->pool = *pool;
            return memcpy(made->result, result, size);
        }
        *status = stored;
    }
    sw_pool_release(pool);
    return NULL;
}

void sw_result_destroy(void *result)
{
    if (result)
        sw_pool_release(&((sealed *)(void *)((char *)result - offsetof(sealed, result)))->pool);
}
