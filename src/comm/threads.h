/* Threads as ranks. Each has a context of its own, whose collectives span the threads. */
#ifndef SW_COMM_THREADS_H
#define SW_COMM_THREADS_H

#include "comm/comm.h"

typedef sw_status sw_thread_work(sw_context *context, void *data);

/* Calls `work` on up to `count` threads, and returns rank 0's status once all have finished. Rank 0
 * is the caller's thread, with the caller's context, which must be of one process if count > 1. So
 * it alone has the callbacks, and gets the signals. Where the system grants fewer threads, fewer
 * run, with a warning.
 *
 * Make LMIs, bodies and functions beforehand: the threads then share one copy of each. */
sw_status sw_threads_run(sw_context *context, int count, sw_thread_work *work, void *data);

/* Of a context's threads, one at a time is between these two calls, where it may call the user's
 * code but no collective. Without threads they do nothing. */
void sw_threads_lock(const sw_context *context);
void sw_threads_unlock(const sw_context *context);

#endif
