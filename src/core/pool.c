#define _DEFAULT_SOURCE /* For MAP_ANONYMOUS. */
#include "core/pool.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    ALIGNMENT = 64,              /* A cache line, and the widest vector. */
    LEAST_MAPPED_BYTES = 2 << 20 /* Smaller arrays are not worth a system call each. */
};

struct sw_pool_link {
    struct sw_pool_link *previous;
    size_t bytes;
    void (*release)(void *data); /* May be NULL. */
    void *data;
};

/* A large array is mapped, so that its pages stay untouched until they are used and go back to the
 * system when it is freed. With calloc, glibc stops doing either for arrays below 32 MB. */
static struct sw_pool_link *new_link(size_t bytes)
{
    struct sw_pool_link *link;
    if (bytes < LEAST_MAPPED_BYTES) {
        link = calloc(1, bytes);
    } else {
        link = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        link = link == MAP_FAILED ? NULL : link;
    }
    if (link)
        link->bytes = bytes;
    return link;
}

static void free_link(struct sw_pool_link *link)
{
    if (link->release)
        link->release(link->data);
    if (link->bytes < LEAST_MAPPED_BYTES)
        free(link);
    else
        (void)munmap(link, link->bytes);
}

void *sw_pool_array(sw_pool *pool, size_t count, size_t size)
{
    const size_t overhead = sizeof(struct sw_pool_link) + ALIGNMENT - 1;
    struct sw_pool_link *link = NULL;
    if (size == 0 || count <= (PTRDIFF_MAX - overhead) / size)
        link = new_link(count * size + overhead);
    if (!link) {
        pool->refused = (double)count * (double)size + 1.0;
        return NULL;
    }
    link->previous = pool->last;
    pool->last = link;
    char *const start = (char *)(link + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT) % ALIGNMENT;
}

void *sw_pool_copy(sw_pool *pool, const void *source, size_t count, size_t size)
{
    void *const copy = source ? sw_pool_array(pool, count, size) : NULL;
    return copy ? memcpy(copy, source, count * size) : NULL;
}

void sw_pool_defer(sw_pool *pool, void (*release)(void *data), void *data)
{
    if (!sw_pool_array(pool, 0, 0)) {
        release(data);
        return;
    }
    pool->last->release = release;
    pool->last->data = data;
}

sw_status sw_pool_status(sw_context *context, const sw_pool *pool)
{
    if (pool->refused > 0.0)
        return SW_FAIL(context, SW_ERR_MEMORY, "out of memory: could not get %.3g MB more",
                       pool->refused / 1e6);
    return SW_OK;
}

void sw_pool_release(sw_pool *pool)
{
    struct sw_pool_link *link = pool->last;
    *pool = (sw_pool){0};
    while (link) {
        struct sw_pool_link *const previous = link->previous;
        free_link(link);
        link = previous;
    }
}
