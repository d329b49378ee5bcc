/* A communicator from the inside, for src/comm and the ScaLAPACK code alone. This is the seam
 * between the collectives and their three back ends: one process (comm.c), threads (threads.c) and
 * MPI (mpi/transport.c). */
#ifndef SW_COMM_HANDLE_H
#define SW_COMM_HANDLE_H

#include <stdbool.h>
#include <stddef.h>

#if SW_MPI
#include <mpi.h>
#endif

struct sw_comm;

/* Each works on values of 8 bytes. */
typedef enum sw_reduction {
    SW_ADD_WHOLES,   /* uint64_t, or int64_t in two's complement. */
    SW_MAX_INTEGERS, /* int64_t */
    SW_MAX_DOUBLES,
    SW_ADD_DOUBLES /* In one order for all ranks, so that they get equal bits. */
} sw_reduction;

/* The contracts are those of comm.h. */
typedef struct sw_transport {
    bool shares_memory; /* Whether all its ranks are in one process. */
    void (*broadcast)(const struct sw_comm *comm, int root, void *data, size_t bytes);
    void (*reduce)(const struct sw_comm *comm, sw_reduction how, void *values, size_t count);
    /* These may be NULL where there is never a second rank. */
    void (*send)(const struct sw_comm *comm, int to, const void *data, size_t bytes);
    void (*receive)(const struct sw_comm *comm, int from, void *data, size_t bytes);
    /* Given that on_node[] is true for this rank alone. NULL with shared memory. */
    void (*find_neighbours)(const struct sw_comm *comm, bool *on_node);
    void (*release)(struct sw_comm *comm); /* May be NULL. */
} sw_transport;

struct sw_comm {
    const sw_transport *transport;
    int rank;
    int size;
    struct sw_team *team; /* Of threads; NULL in the other back ends. */
#if SW_MPI
    MPI_Comm handle;
#endif
};

#endif
