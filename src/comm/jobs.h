/* Numbered jobs, as a dispatcher sees them. */
#ifndef SW_COMM_JOBS_H
#define SW_COMM_JOBS_H

#include <spectrawalk/context.h>

typedef struct sw_jobs {
    size_t count; /* These two are read on rank 0 alone. */
    const size_t *numbers;
    void *data;

    /* Does a job, calling `cancel` several times a second, and stopping if that returns true.
     * Returns its report, which the dispatcher frees, or NULL if it was stopped. Several threads
     * may be in it at once, but only one is in the next two. */
    char *(*work)(void *data, size_t number, sw_cancel_fn *cancel, void *cancel_data);

    /* On rank 0, takes a report. False stops all the jobs. */
    bool (*collect)(void *data, const char *report);

    /* True on any rank stops all the jobs. */
    bool (*must_stop)(void *data);

    /* Like malloc(), but it does not return if it fails. */
    void *(*allocate)(size_t bytes);
} sw_jobs;

#endif
