/* Splitting the ranks into groups. */
#include "comm/grid.h"

#include <spectrawalk/groups.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if SW_SCALAPACK
#include "comm/blas.h"
#include "comm/mpi/transport.h"

/* BLACS has no C header. */
int Csys2blacs_handle(MPI_Comm comm);
void Cfree_blacs_system_handle(int handle);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridexit(int context);

static void start_blacs(struct sw_grid *grid)
{
    grid->blacs = grid->system = Csys2blacs_handle(grid->members.handle);
    Cblacs_gridinit(&grid->blacs, "Row", grid->down.places, grid->across.places);
}

static void stop_blacs(const struct sw_grid *grid)
{
    Cblacs_gridexit(grid->blacs);
    Cfree_blacs_system_handle(grid->system);
}

/* The squarest grid, no taller than it is wide. */
static int grid_rows(int size)
{
    int rows = 1;
    for (int divisor = 2; divisor * divisor <= size; divisor++)
        if (size % divisor == 0)
            rows = divisor;
    return rows;
}

/* The members repeat each other's work on vectors and small blocks, and branch on its results. If
 * their BLAS rounded differently they would part ways, and wait for each other for ever. */
static sw_status check_alike(sw_context *context, const sw_comm *members)
{
    char own[64] = "";
    char first[sizeof own];
    sw_blas_describe_arithmetic(own, sizeof own);
    memcpy(first, own, sizeof own);
    sw_comm_broadcast(members, 0, first, sizeof first);
    if (strcmp(own, first) != 0)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "the ranks of a group must compute alike, but one's BLAS has %s and "
                       "another's %s: run on nodes of one type",
                       first, own);
    return SW_OK;
}

sw_status sw_grid_open(sw_context *context, int size, int tile, int least_order)
{
    sw_grid_close(context);
    if (size == 1)
        return SW_OK;
    const sw_comm *const world = context->world;
    sw_comm members = sw_comm_split(world, world->rank / size);
    struct sw_grid *const grid = malloc(sizeof *grid);
    sw_status status = check_alike(context, &members);
    if (!grid)
        status = SW_FAIL(context, SW_ERR_MEMORY, "out of memory");
    status = sw_comm_agree(context, world, status);
    if (status != SW_OK || !grid) {
        MPI_Comm_free(&members.handle);
        free(grid);
        return status;
    }
    const int rows = grid_rows(size);
    const int columns = size / rows;
    *grid = (struct sw_grid){.members = members,
                             .peers = sw_comm_split(world, members.rank),
                             .down = {rows, members.rank / columns, tile},
                             .across = {columns, members.rank % columns, tile},
                             .least_order = least_order};
    start_blacs(grid);
    context->grid = grid;
    context->group = &grid->members;
    context->peers = &grid->peers;
    return SW_OK;
}

void sw_grid_close(sw_context *context)
{
    struct sw_grid *const grid = context->grid;
    if (!grid)
        return;
    stop_blacs(grid);
    MPI_Comm_free(&grid->members.handle);
    MPI_Comm_free(&grid->peers.handle);
    free(grid);
    context->grid = NULL;
    context->group = context->peers = NULL;
}
#else
/* Without ScaLAPACK every rank is a group of its own. */
sw_status sw_grid_open(sw_context *context, int size, int tile, int least_order)
{
    (void)tile, (void)least_order;
    return size == 1 ? SW_OK : SW_FAIL(context, SW_ERR_USAGE, "a group of ranks needs ScaLAPACK");
}

void sw_grid_close(sw_context *context)
{
    (void)context;
}
#endif

sw_status sw_context_set_groups(sw_context *context, sw_kernel kernel, int group_size)
{
    const int ranks = sw_context_ranks(context);
    const bool spread_all = kernel == SW_KERNEL_SCALAPACK;
    const int size = group_size != 0 ? group_size : spread_all ? ranks : 1;
    if (size < 0)
        return SW_FAIL(context, SW_ERR_USAGE, "`group_size` must be positive, not %d", size);
    if (size > 1 && !spread_all && kernel != SW_KERNEL_AUTO)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "`group_size` %d needs `kernel` scalapack or auto: the other kernels keep a "
                       "chain on one rank",
                       size);
    if (!SW_SCALAPACK && (spread_all || size > 1))
        return SW_FAIL(
            context, SW_ERR_USAGE,
            "`kernel` scalapack and `group_size` need ScaLAPACK, and this build was made with "
            "SCALAPACK=no or MPI=no: build again without that setting");
    if (ranks % size != 0)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "`group_size` %d does not divide the number of ranks, which is %d: start a "
                       "multiple of %d ranks",
                       size, ranks, size);
    return sw_grid_open(context, size, SW_TILE, spread_all ? 1 : SW_LARGE_ORDER);
}

int sw_context_group_size(const sw_context *context)
{
    return sw_comm_size(sw_comm_group(context));
}
