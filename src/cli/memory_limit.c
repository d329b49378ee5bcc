#define _DEFAULT_SOURCE /* For anonymous memory. */

#include "cli/memory_limit.h"

#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* Null with any other BLAS. */
void *blas_memory_alloc(int thread) __attribute__((weak));
void blas_memory_free(void *buffer) __attribute__((weak));

/* In MiB. */
enum {
    BUFFER = 129, /* With the page or so that OpenBLAS adds. */
    STACK = 8,
    HEAP = 64, /* The addresses that malloc() sets aside for a thread. */
};

/* Threads that the user did not ask for may take one part in this many of what is left, so that a
 * body which one thread could handle nearly always still fits. */
enum { PARTS_OF_ROOM = 4 };

static atomic_int reserved;

static bool is_limited(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

static bool has_limit(void)
{
    return is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA);
}

/* ulimit -d counts only memory that may be written. None of it is touched. */
static bool has_room(size_t mebibytes)
{
    const size_t bytes = mebibytes << 20U;
    void *const trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

int sw_cli_affordable_threads(int wanted)
{
    if (wanted <= reserved || !has_limit())
        return wanted;
    const size_t each = STACK + HEAP + (blas_memory_alloc ? BUFFER : 0);
    int threads = 1;
    while (threads < wanted && has_room(PARTS_OF_ROOM * each * (size_t)threads))
        threads++;
    return threads;
}

/* Holding them all at once makes OpenBLAS map that many. */
static bool reserve(sw_cli_arena *arena, int threads)
{
    void **const buffers = sw_cli_alloc(arena, (size_t)threads, sizeof *buffers);
    int held = 0;
    while (held < threads && (held < reserved || has_room(BUFFER)) &&
           (buffers[held] = blas_memory_alloc(0)))
        held++;
    for (int i = 0; i < held; i++)
        blas_memory_free(buffers[i]);
    reserved = held;
    return held == threads;
}

sw_status sw_cli_reserve_blas_buffers(sw_cli *cli, int threads)
{
    if (threads <= reserved || !has_limit())
        return sw_cli_agree(cli, SW_OK);
    if (!blas_memory_alloc || !blas_memory_free)
        reserved = threads;
    else if (!reserve(&cli->arena, threads))
        return sw_cli_agree(
            cli, SW_CLI_FAIL(cli, SW_ERR_MEMORY,
                             "out of memory: BLAS needs 128 MiB for each thread, and ulimit -v or "
                             "-d leaves room for %d of %d",
                             (int)reserved, threads));
    return sw_cli_agree(cli, SW_OK);
}
