/* Communicators whose ranks are MPI processes. */
#ifndef SW_COMM_MPI_TRANSPORT_H
#define SW_COMM_MPI_TRANSPORT_H

#include "comm/comm.h"
#include "comm/handle.h"

/* Collective. The ranks of one colour, or of this rank's node, in their old order. The caller frees
 * the handle. */
sw_comm sw_comm_split(const sw_comm *comm, int colour);
sw_comm sw_comm_split_by_node(const sw_comm *comm);

#endif
