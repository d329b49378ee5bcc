/* Starting and ending MPI for the program, and the few collectives that it needs itself. */
#ifndef SW_COMM_LAUNCH_H
#define SW_COMM_LAUNCH_H

#include <spectrawalk/context.h>

/* Whether mpirun or srun has started this process for MPI. */
bool sw_launched(void);

/* Whether it is one of several, and not the first. This needs no MPI. */
bool sw_launched_as_follower(void);

/* A context over the ranks that a launcher started, with a warning if they have not found each
 * other. MPI is never started for a single process. */
sw_status sw_launch_begin(sw_context **out);

/* Collective. Flush all output first: a launcher kills the other ranks when one exits nonzero. */
void sw_launch_end(sw_context *context);

/* Collective. Gives every rank the status and the message of the lowest rank that failed. */
sw_status sw_launch_agree(sw_context *context, sw_status status, char *message, size_t size);

/* Collective. Copies rank 0's bytes to the others. */
void sw_launch_share(const sw_context *context, void *data, size_t bytes);

#endif
