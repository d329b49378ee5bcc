/* In one process the jobs are a queue, from which each thread takes the next under a lock. */
#include "comm/dispatch.h"

#include "comm/mpi/dispatch.h"
#include "comm/threads.h"

#include <stdlib.h>

typedef struct queue {
    const sw_jobs *jobs;
    size_t handed_out;
    size_t collected;
    bool halted;
} queue;

typedef struct worker {
    const sw_context *context;
    queue *shared;
} worker;

/* With the lock held. */
static bool is_halted(queue *shared)
{
    shared->halted = shared->halted || shared->jobs->must_stop(shared->jobs->data);
    return shared->halted;
}

static bool poll_queue(void *data)
{
    const worker *const self = data;
    sw_threads_lock(self->context);
    const bool halted = is_halted(self->shared);
    sw_threads_unlock(self->context);
    return halted;
}

static sw_status work_through(sw_context *context, void *data)
{
    queue *const shared = data;
    const sw_jobs *const jobs = shared->jobs;
    worker self = {context, shared};
    sw_threads_lock(context);
    while (shared->handed_out < jobs->count && !is_halted(shared)) {
        const size_t number = jobs->numbers[shared->handed_out++];
        sw_threads_unlock(context);
        char *const report = jobs->work(jobs->data, number, poll_queue, &self);
        sw_threads_lock(context);
        if (report && jobs->collect(jobs->data, report))
            shared->collected++;
        else
            shared->halted = true;
        free(report);
    }
    sw_threads_unlock(context);
    return SW_OK;
}

sw_status sw_dispatch_run(sw_context *context, const sw_jobs *jobs, int threads, bool *complete)
{
#if SW_MPI
    if (sw_comm_processes(context->world) > 1) {
        *complete = sw_mpi_dispatch(context->world, jobs);
        return SW_OK;
    }
#endif
    queue shared = {.jobs = jobs};
    const sw_status status = sw_threads_run(context, threads, work_through, &shared);
    *complete = shared.collected == jobs->count;
    return status;
}
