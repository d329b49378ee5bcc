/* Each copy has one writer: the first rank of those that share it. The writers fill their copies by
 * a broadcast among themselves, so the bytes cross the network once a node. */
#include "comm/region.h"

#include "comm/mpi/transport.h"
#include "core/pool.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* Below this a window saves less memory than MPI itself takes for a rank. */
enum { LEAST_SHARED_BYTES = 1 << 20 };

struct sw_region {
    sw_pool pool;   /* Owns this struct, and a private copy. */
    MPI_Win window; /* MPI_WIN_NULL for a private copy. */
    bool writes;
    sw_comm writers;
    char *base;
    size_t bytes;
};

/* Open MPI wants 5% to spare beside a window, and this allows twice that. */
static const double HEADROOM = 1.1;

/* Open MPI backs its windows with files. When one does not fit, the rank that makes it fails alone
 * and the others wait for ever, so look first. */
static bool has_room(double bytes)
{
    const char *const folder = getenv("OMPI_MCA_osc_sm_backing_directory");
    struct statvfs space;
    return statvfs(folder ? folder : "/dev/shm", &space) == 0 &&
           (double)space.f_bavail * (double)space.f_frsize > HEADROOM * bytes + LEAST_SHARED_BYTES;
}

/* Whether this node can hold the windows that all its ranks are about to ask for. */
static bool node_has_room(const sw_comm *world, size_t asked)
{
    sw_comm node = sw_comm_split_by_node(world);
    uint64_t total = asked;
    sw_comm_sum_counts(&node, &total, 1);
    bool room = node.rank == 0 && has_room((double)total);
    sw_comm_broadcast(&node, 0, &room, sizeof room);
    MPI_Comm_free(&node.handle);
    return room;
}

/* Fails, on all the sharers, where a site has turned MPI's shared-memory windows off. The region
 * gets pages of its own, so that they can be protected. */
static bool open_window(sw_region *region, const sw_comm *sharers)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    MPI_Aint size = sharers->rank == 0 ? (MPI_Aint)(region->bytes + 2 * page) : 0;
    char *start = NULL;
    int unit = 1;
    MPI_Win window;
    MPI_Comm_set_errhandler(sharers->handle, MPI_ERRORS_RETURN);
    if (MPI_Win_allocate_shared(size, unit, MPI_INFO_NULL, sharers->handle, &start, &window) !=
        MPI_SUCCESS)
        return false;
    MPI_Win_shared_query(window, 0, &size, &unit, &start);
    MPI_Win_fence(0, window);
    region->window = window;
    region->writes = sharers->rank == 0;
    region->base = start + (page - (uintptr_t)start % page) % page;
    return true;
}

static void try_to_share(sw_context *context, sw_region *region)
{
    sw_comm sharers = sw_comm_split_by_node(sw_comm_peers(context));
    const bool wanted = sharers.size > 1 && region->bytes >= LEAST_SHARED_BYTES;
    const bool room =
        node_has_room(context->world, wanted && sharers.rank == 0 ? region->bytes : 0);
    const bool missed = wanted && !(room && open_window(region, &sharers));
    MPI_Comm_free(&sharers.handle);

    double missed_bytes = missed ? (double)region->bytes : 0.0;
    sw_comm_max(context->world, &missed_bytes, 1);
    if (missed_bytes > 0.0)
        sw_warn(context,
                "a node could not put the body (%.0f MB) in shared memory, so each of its ranks "
                "holds a copy: is /dev/shm too small?",
                missed_bytes / 1e6);
}

sw_status sw_region_create(sw_context *context, size_t bytes, sw_region **out)
{
    *out = NULL;
    sw_region made = {.window = MPI_WIN_NULL, .writes = true, .bytes = bytes};
    try_to_share(context, &made);
    made.writers = sw_comm_split(sw_comm_peers(context), made.writes);
    if (made.window == MPI_WIN_NULL)
        made.base = SW_NEW(&made.pool, char, bytes);
    sw_region *const region = SW_NEW(&made.pool, sw_region, 1);
    const sw_status status = sw_world_status(context, &made.pool);
    if (status != SW_OK) {
        sw_region_destroy(&made);
        return status;
    }
    *region = made;
    *out = region;
    return SW_OK;
}

void *sw_region_base(const sw_region *region)
{
    return region->base;
}

void sw_region_fill(sw_region *region, size_t offset, const void *source, size_t bytes)
{
    if (!region->writes)
        return;
    if (region->writers.rank == 0)
        memcpy(region->base + offset, source, bytes);
    sw_comm_broadcast(&region->writers, 0, region->base + offset, bytes);
}

void sw_region_seal(sw_region *region)
{
    if (region->window == MPI_WIN_NULL)
        return;
    MPI_Win_fence(MPI_MODE_NOSUCCEED, region->window);
    (void)mprotect(region->base, region->bytes, PROT_READ);
}

void sw_region_destroy(sw_region *region)
{
    if (!region)
        return;
    if (region->window != MPI_WIN_NULL)
        MPI_Win_free(&region->window);
    MPI_Comm_free(&region->writers.handle);
    sw_pool_release(&region->pool);
}
