/* Running on the caller's MPI communicator. <spectrawalk.h> leaves this header out, so that a
 * program without MPI needs no <mpi.h>. */
#ifndef SPECTRAWALK_MPI_H
#define SPECTRAWALK_MPI_H

#include <spectrawalk/context.h>

#include <mpi.h>

/* Collective. The caller starts and ends MPI; the context works on a duplicate of `comm`. */
SW_API sw_status sw_context_create_mpi(MPI_Comm comm, sw_context **out);

#endif
