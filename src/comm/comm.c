#include "comm/handle.h"

/* MPI counts are ints, so long messages go in pieces. */
enum { PIECE_BYTES = 1 << 30, PIECE_SUMS = 8192, PIECE_VALUES = 1 << 24 };

static int piece(size_t left, int most)
{
    return left < (size_t)most ? (int)left : most;
}

sw_comm sw_comm_wrap(MPI_Comm handle)
{
    sw_comm comm = {.handle = handle};
    MPI_Comm_rank(handle, &comm.rank);
    MPI_Comm_size(handle, &comm.size);
    return comm;
}

sw_comm sw_comm_split(const sw_comm *comm, int colour)
{
    MPI_Comm part;
    MPI_Comm_split(comm->handle, colour, comm->rank, &part);
    return sw_comm_wrap(part);
}

sw_comm sw_comm_split_by_node(const sw_comm *comm)
{
    MPI_Comm part;
    MPI_Comm_split_type(comm->handle, MPI_COMM_TYPE_SHARED, comm->rank, MPI_INFO_NULL, &part);
    return sw_comm_wrap(part);
}

int sw_comm_rank(const sw_comm *comm)
{
    return comm ? comm->rank : 0;
}

int sw_comm_size(const sw_comm *comm)
{
    return comm ? comm->size : 1;
}

void sw_comm_find_neighbours(const sw_comm *comm, bool *on_node)
{
    for (int rank = 0; rank < sw_comm_size(comm); rank++)
        on_node[rank] = rank == sw_comm_rank(comm);
    if (sw_comm_size(comm) == 1)
        return;
    sw_comm node = sw_comm_split_by_node(comm);
    MPI_Allreduce(MPI_IN_PLACE, on_node, comm->size, MPI_C_BOOL, MPI_LOR, node.handle);
    MPI_Comm_free(&node.handle);
}

sw_status sw_comm_agree(sw_context *context, const sw_comm *comm, sw_status status)
{
    if (sw_comm_size(comm) == 1)
        return status;
    int first = status == SW_OK ? comm->size : comm->rank;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm->handle);
    if (first == comm->size)
        return SW_OK;
    sw_comm_broadcast(comm, first, &status, sizeof status);
    sw_comm_broadcast(comm, first, context->message, sizeof context->message);
    return status;
}

sw_status sw_world_agree(sw_context *context, sw_status status)
{
    return sw_comm_agree(context, context->world, status);
}

sw_status sw_group_agree(sw_context *context, sw_status status)
{
    return sw_comm_agree(context, sw_comm_group(context), status);
}

sw_status sw_world_status(sw_context *context, const sw_pool *pool)
{
    return sw_world_agree(context, sw_pool_status(context, pool));
}

sw_status sw_group_status(sw_context *context, const sw_pool *pool)
{
    return sw_group_agree(context, sw_pool_status(context, pool));
}

void sw_comm_broadcast(const sw_comm *comm, int root, void *data, size_t bytes)
{
    for (size_t done = 0; sw_comm_size(comm) > 1 && done < bytes; done += PIECE_BYTES)
        MPI_Bcast((char *)data + done, piece(bytes - done, PIECE_BYTES), MPI_BYTE, root,
                  comm->handle);
}

void sw_comm_send(const sw_comm *comm, int to, const void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += PIECE_BYTES)
        MPI_Send((const char *)data + done, piece(bytes - done, PIECE_BYTES), MPI_BYTE, to, 0,
                 comm->handle);
}

void sw_comm_receive(const sw_comm *comm, int from, void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += PIECE_BYTES)
        MPI_Recv((char *)data + done, piece(bytes - done, PIECE_BYTES), MPI_BYTE, from, 0,
                 comm->handle, MPI_STATUS_IGNORE);
}

void sw_comm_sum(const sw_comm *comm, sw_sum *sums, size_t count)
{
    for (size_t done = 0; sw_comm_size(comm) > 1 && done < count; done += PIECE_SUMS) {
        sw_sum *const part = sums + done;
        const int length = piece(count - done, PIECE_SUMS);
        int64_t tops[PIECE_SUMS];
        for (int i = 0; i < length; i++)
            tops[i] = part[i].top;
        MPI_Allreduce(MPI_IN_PLACE, tops, length, MPI_INT64_T, MPI_MAX, comm->handle);
        for (int i = 0; i < length; i++)
            sw_sum_align(&part[i], tops[i]);
        MPI_Allreduce(MPI_IN_PLACE, part, length * (SW_SUM_DIGITS + 1), MPI_INT64_T, MPI_SUM,
                      comm->handle);
        for (int i = 0; i < length; i++)
            part[i].top = tops[i];
    }
}

void sw_comm_sum_counts(const sw_comm *comm, uint64_t *counts, size_t count)
{
    for (size_t done = 0; sw_comm_size(comm) > 1 && done < count; done += PIECE_VALUES)
        MPI_Allreduce(MPI_IN_PLACE, counts + done, piece(count - done, PIECE_VALUES), MPI_UINT64_T,
                      MPI_SUM, comm->handle);
}

void sw_comm_max(const sw_comm *comm, double *values, size_t count)
{
    for (size_t done = 0; sw_comm_size(comm) > 1 && done < count; done += PIECE_VALUES)
        MPI_Allreduce(MPI_IN_PLACE, values + done, piece(count - done, PIECE_VALUES), MPI_DOUBLE,
                      MPI_MAX, comm->handle);
}

/* MPI_Allreduce may add in a different order on each rank, which matters from three terms on. */
void sw_comm_sum_doubles(const sw_comm *comm, double *values, size_t count)
{
    for (size_t done = 0; sw_comm_size(comm) > 1 && done < count; done += PIECE_VALUES) {
        double *const part = values + done;
        const int length = piece(count - done, PIECE_VALUES);
        if (comm->size == 2) {
            MPI_Allreduce(MPI_IN_PLACE, part, length, MPI_DOUBLE, MPI_SUM, comm->handle);
            continue;
        }
        MPI_Reduce(comm->rank == 0 ? MPI_IN_PLACE : part, comm->rank == 0 ? part : NULL, length,
                   MPI_DOUBLE, MPI_SUM, 0, comm->handle);
        MPI_Bcast(part, length, MPI_DOUBLE, 0, comm->handle);
    }
}
