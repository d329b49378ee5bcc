/* Collectives. A rank is an MPI process or a thread, and the code that calls these need not know
 * which. A NULL communicator is one process alone.
 *
 * Ranks form groups. A group holds one copy of an LMI between its members and runs the same chains
 * on all of them; without ScaLAPACK each rank is a group. Group 0 is the leading group. */
#ifndef SW_COMM_COMM_H
#define SW_COMM_COMM_H

#include "core/pool.h"
#include "core/sum.h"

typedef struct sw_comm sw_comm;

/* Groups deal matrices out in square tiles of SW_TILE. Under SW_KERNEL_AUTO, a block below
 * SW_LARGE_ORDER stays whole. */
enum { SW_TILE = 64, SW_LARGE_ORDER = 2 * SW_TILE };

int sw_comm_rank(const sw_comm *comm);
int sw_comm_size(const sw_comm *comm);

/* The size, but 1 if the ranks are threads. */
int sw_comm_processes(const sw_comm *comm);

/* The members of this rank's group. */
const sw_comm *sw_comm_group(const sw_context *context);

/* One rank of each group, in the same place as this one: its rank there is its group's number.
 * Chains are dealt out, and their sums reduced, over this communicator. */
const sw_comm *sw_comm_peers(const sw_context *context);

/* Collective. Sets on_node[r] to whether rank r of `comm` is on this rank's node. */
void sw_comm_find_neighbours(const sw_comm *comm, bool *on_node);

/* Gives every rank the status and message of the lowest rank that failed. Call it between
 * anything that can fail on some ranks only and the next collective. */
sw_status sw_comm_agree(sw_context *context, const sw_comm *comm, sw_status status);

/* The same over all ranks, and over this rank's group. */
sw_status sw_world_agree(sw_context *context, sw_status status);
sw_status sw_group_agree(sw_context *context, sw_status status);

/* sw_pool_status(), agreed in those two ways. */
sw_status sw_world_status(sw_context *context, const sw_pool *pool);
sw_status sw_group_status(sw_context *context, const sw_pool *pool);

/* Of any length. A send may wait for its receive. */
void sw_comm_broadcast(const sw_comm *comm, int root, void *data, size_t bytes);
void sw_comm_send(const sw_comm *comm, int to, const void *data, size_t bytes);
void sw_comm_receive(const sw_comm *comm, int from, void *data, size_t bytes);

/* In place, with the result on every rank. None depends on the order of the ranks. */
void sw_comm_sum(const sw_comm *comm, sw_sum *sums, size_t count);
void sw_comm_sum_counts(const sw_comm *comm, uint64_t *counts, size_t count);
void sw_comm_max(const sw_comm *comm, double *values, size_t count);

/* Equal bits on every rank, though not the same for every number of ranks. */
void sw_comm_sum_doubles(const sw_comm *comm, double *values, size_t count);

#endif
