/* Shares out numbered jobs over ranks or threads: each gets its next when it has reported on its
 * last. */
#ifndef SW_COMM_DISPATCH_H
#define SW_COMM_DISPATCH_H

#include "comm/jobs.h"

/* Collective. A context of one process does up to `threads` jobs at once. On rank 0, *complete says
 * whether every job's report was collected. */
sw_status sw_dispatch_run(sw_context *context, const sw_jobs *jobs, int threads, bool *complete);

#endif
