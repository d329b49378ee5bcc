/* Sharing out jobs over MPI ranks. */
#ifndef SW_COMM_MPI_DISPATCH_H
#define SW_COMM_MPI_DISPATCH_H

#include "comm/comm.h"
#include "comm/jobs.h"

/* Collective. On rank 0, returns whether every job's report was collected. */
bool sw_mpi_dispatch(const sw_comm *comm, const sw_jobs *jobs);

#endif
