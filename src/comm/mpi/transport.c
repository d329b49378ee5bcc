#include "comm/mpi/transport.h"

#include <spectrawalk/mpi.h>

#include <stdlib.h>

/* MPI counts are ints, so long messages go in pieces. */
enum { PIECE_BYTES = 1 << 30, PIECE_VALUES = 1 << 24 };

static int piece(size_t left, int most)
{
    return left < (size_t)most ? (int)left : most;
}

static void broadcast(const sw_comm *comm, int root, void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += PIECE_BYTES)
        MPI_Bcast((char *)data + done, piece(bytes - done, PIECE_BYTES), MPI_BYTE, root,
                  comm->handle);
}

static void reduce_piece(const sw_comm *comm, sw_reduction how, void *values, int count)
{
    /* MPI_Allreduce may add in another order on each rank, which matters from three terms on. */
    if (how == SW_ADD_DOUBLES && comm->size > 2) {
        MPI_Reduce(comm->rank == 0 ? MPI_IN_PLACE : values, comm->rank == 0 ? values : NULL, count,
                   MPI_DOUBLE, MPI_SUM, 0, comm->handle);
        MPI_Bcast(values, count, MPI_DOUBLE, 0, comm->handle);
        return;
    }
    const bool adds = how == SW_ADD_WHOLES || how == SW_ADD_DOUBLES;
    MPI_Datatype type = how == SW_ADD_WHOLES     ? MPI_UINT64_T
                        : how == SW_MAX_INTEGERS ? MPI_INT64_T
                                                 : MPI_DOUBLE;
    MPI_Allreduce(MPI_IN_PLACE, values, count, type, adds ? MPI_SUM : MPI_MAX, comm->handle);
}

static void reduce(const sw_comm *comm, sw_reduction how, void *values, size_t count)
{
    for (size_t done = 0; done < count; done += PIECE_VALUES)
        reduce_piece(comm, how, (uint64_t *)values + done, piece(count - done, PIECE_VALUES));
}

static void send_bytes(const sw_comm *comm, int to, const void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += PIECE_BYTES)
        MPI_Send((const char *)data + done, piece(bytes - done, PIECE_BYTES), MPI_BYTE, to, 0,
                 comm->handle);
}

static void receive_bytes(const sw_comm *comm, int from, void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += PIECE_BYTES)
        MPI_Recv((char *)data + done, piece(bytes - done, PIECE_BYTES), MPI_BYTE, from, 0,
                 comm->handle, MPI_STATUS_IGNORE);
}

static void find_neighbours(const sw_comm *comm, bool *on_node)
{
    sw_comm node = sw_comm_split_by_node(comm);
    MPI_Allreduce(MPI_IN_PLACE, on_node, comm->size, MPI_C_BOOL, MPI_LOR, node.handle);
    MPI_Comm_free(&node.handle);
}

static void release(sw_comm *comm)
{
    MPI_Comm_free(&comm->handle);
}

static sw_comm wrap(MPI_Comm handle)
{
    static const sw_transport transport = {.broadcast = broadcast,
                                           .reduce = reduce,
                                           .send = send_bytes,
                                           .receive = receive_bytes,
                                           .find_neighbours = find_neighbours,
                                           .release = release};
    sw_comm comm = {.transport = &transport, .handle = handle};
    MPI_Comm_rank(handle, &comm.rank);
    MPI_Comm_size(handle, &comm.size);
    return comm;
}

sw_comm sw_comm_split(const sw_comm *comm, int colour)
{
    MPI_Comm part;
    MPI_Comm_split(comm->handle, colour, comm->rank, &part);
    return wrap(part);
}

sw_comm sw_comm_split_by_node(const sw_comm *comm)
{
    MPI_Comm part;
    MPI_Comm_split_type(comm->handle, MPI_COMM_TYPE_SHARED, comm->rank, MPI_INFO_NULL, &part);
    return wrap(part);
}

sw_status sw_context_create_mpi(MPI_Comm comm, sw_context **out)
{
    *out = NULL;
    int started = 0;
    MPI_Initialized(&started);
    if (!started || comm == MPI_COMM_NULL)
        return SW_ERR_USAGE;

    sw_context *const context = calloc(1, sizeof *context);
    sw_comm *const world = calloc(1, sizeof *world);
    int failed = !context || !world;
    MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, comm);
    if (failed || !context || !world) {
        free(context);
        free(world);
        return SW_ERR_MEMORY;
    }
    MPI_Comm duplicate;
    MPI_Comm_dup(comm, &duplicate);
    MPI_Comm_set_errhandler(duplicate, MPI_ERRORS_ARE_FATAL);
    *world = wrap(duplicate);
    context->world = world;
    *out = context;
    return SW_OK;
}
