/* The collectives, in terms of a back end's broadcast and reduction. */
#include "comm/comm.h"

#include "comm/handle.h"

/* Sums are reduced in pieces of this many, whose scratch fits the stack. */
enum { PIECE_SUMS = 8192 };

/* The back end of one process: every collective finds its result in place. */
static void broadcast_alone(const sw_comm *comm, int root, void *data, size_t bytes)
{
    (void)comm, (void)root, (void)data, (void)bytes;
}

static void reduce_alone(const sw_comm *comm, sw_reduction how, void *values, size_t count)
{
    (void)comm, (void)how, (void)values, (void)count;
}

static const sw_transport ALONE = {
    .shares_memory = true, .broadcast = broadcast_alone, .reduce = reduce_alone};

static const sw_transport *transport_of(const sw_comm *comm)
{
    return sw_comm_size(comm) > 1 ? comm->transport : &ALONE;
}

int sw_comm_rank(const sw_comm *comm)
{
    return comm ? comm->rank : 0;
}

int sw_comm_size(const sw_comm *comm)
{
    return comm ? comm->size : 1;
}

int sw_comm_processes(const sw_comm *comm)
{
    return transport_of(comm)->shares_memory ? 1 : sw_comm_size(comm);
}

void sw_comm_find_neighbours(const sw_comm *comm, bool *on_node)
{
    const sw_transport *const transport = transport_of(comm);
    for (int rank = 0; rank < sw_comm_size(comm); rank++)
        on_node[rank] = transport->shares_memory || rank == sw_comm_rank(comm);
    if (transport->find_neighbours)
        transport->find_neighbours(comm, on_node);
}

sw_status sw_comm_agree(sw_context *context, const sw_comm *comm, sw_status status)
{
    int64_t from_end = status == SW_OK ? 0 : sw_comm_size(comm) - sw_comm_rank(comm);
    transport_of(comm)->reduce(comm, SW_MAX_INTEGERS, &from_end, 1);
    if (from_end == 0)
        return SW_OK;
    const int first = sw_comm_size(comm) - (int)from_end;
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
    transport_of(comm)->broadcast(comm, root, data, bytes);
}

void sw_comm_send(const sw_comm *comm, int to, const void *data, size_t bytes)
{
    comm->transport->send(comm, to, data, bytes);
}

void sw_comm_receive(const sw_comm *comm, int from, void *data, size_t bytes)
{
    comm->transport->receive(comm, from, data, bytes);
}

/* Sums with one top position add up digit by digit. */
void sw_comm_sum(const sw_comm *comm, sw_sum *sums, size_t count)
{
    for (size_t done = 0; sw_comm_size(comm) > 1 && done < count; done += PIECE_SUMS) {
        sw_sum *const part = sums + done;
        const size_t length = count - done < PIECE_SUMS ? count - done : PIECE_SUMS;
        int64_t tops[PIECE_SUMS];
        for (size_t i = 0; i < length; i++)
            tops[i] = part[i].top;
        comm->transport->reduce(comm, SW_MAX_INTEGERS, tops, length);
        for (size_t i = 0; i < length; i++)
            sw_sum_align(&part[i], tops[i]);
        comm->transport->reduce(comm, SW_ADD_WHOLES, part, length * (SW_SUM_DIGITS + 1));
        for (size_t i = 0; i < length; i++)
            part[i].top = tops[i];
    }
}

void sw_comm_sum_counts(const sw_comm *comm, uint64_t *counts, size_t count)
{
    transport_of(comm)->reduce(comm, SW_ADD_WHOLES, counts, count);
}

void sw_comm_max(const sw_comm *comm, double *values, size_t count)
{
    transport_of(comm)->reduce(comm, SW_MAX_DOUBLES, values, count);
}

void sw_comm_sum_doubles(const sw_comm *comm, double *values, size_t count)
{
    transport_of(comm)->reduce(comm, SW_ADD_DOUBLES, values, count);
}

const sw_comm *sw_comm_group(const sw_context *context)
{
    return context->group;
}

const sw_comm *sw_comm_peers(const sw_context *context)
{
    return context->peers ? context->peers : context->world;
}
