/* Rank 0 sends tickets. Each ticket with a job's number is answered by exactly one report, which is
 * empty if the job was stopped, and each rank gets exactly one dismissal. A dismissal that arrives
 * while a job is in hand stops it. */
#include "comm/mpi/dispatch.h"

#include "comm/handle.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { TICKET = 1, REPORT = 2 };

/* Past this many ranks, prompt service is worth more than rank 0's own share of the work. */
enum { MOST_RANKS_WITH_A_WORKING_LEADER = 16 };

/* Between two polls: short beside a run, and long enough to leave the core nearly free. */
enum { REST_NANOSECONDS = 200000 };

static const uint64_t DISMISSAL = UINT64_MAX;

typedef struct dispatcher {
    const sw_jobs *jobs;
    const sw_comm *comm;
    bool halted;
    size_t handed_out; /* The rest are rank 0's. */
    size_t collected;
    int busy_count;
    bool *dismissed;
} dispatcher;

static bool has_arrived(const dispatcher *dispatch, int tag, MPI_Status *status)
{
    int arrived = 0;
    MPI_Iprobe(MPI_ANY_SOURCE, tag, dispatch->comm->handle, &arrived, status);
    return arrived != 0;
}

/* A blocking receive would spin, and take the core from a rank that shares it. */
static void rest(void)
{
    (void)nanosleep(&(struct timespec){.tv_nsec = REST_NANOSECONDS}, NULL);
}

static bool has_jobs_left(const dispatcher *dispatch)
{
    return !dispatch->halted && dispatch->handed_out < dispatch->jobs->count;
}

static void send_ticket(dispatcher *dispatch, int rank)
{
    if (dispatch->dismissed[rank])
        return;
    uint64_t ticket = DISMISSAL;
    if (has_jobs_left(dispatch)) {
        ticket = dispatch->jobs->numbers[dispatch->handed_out++];
        dispatch->busy_count++;
    }
    dispatch->dismissed[rank] = ticket == DISMISSAL;
    MPI_Send(&ticket, 1, MPI_UINT64_T, rank, TICKET, dispatch->comm->handle);
}

static void send_tickets(dispatcher *dispatch)
{
    for (int rank = 1; rank < sw_comm_size(dispatch->comm); rank++)
        send_ticket(dispatch, rank);
}

static void halt(dispatcher *dispatch)
{
    dispatch->halted = true;
    send_tickets(dispatch);
}

static void take_report(dispatcher *dispatch, char *report)
{
    if (report && report[0] != '\0' && dispatch->jobs->collect(dispatch->jobs->data, report))
        dispatch->collected++;
    else
        halt(dispatch);
    free(report);
}

static void serve(dispatcher *dispatch)
{
    if (!dispatch->halted && dispatch->jobs->must_stop(dispatch->jobs->data))
        halt(dispatch);
    /* At most one turn for each, or quick jobs could keep rank 0 from its own for good. */
    MPI_Status status;
    for (int turns = dispatch->busy_count; turns > 0 && has_arrived(dispatch, REPORT, &status);
         turns--) {
        int bytes;
        MPI_Get_count(&status, MPI_CHAR, &bytes);
        char *const report = dispatch->jobs->allocate((size_t)bytes);
        MPI_Recv(report, bytes, MPI_CHAR, status.MPI_SOURCE, REPORT, dispatch->comm->handle,
                 MPI_STATUS_IGNORE);
        dispatch->busy_count--;
        if (report[0] != '\0')
            send_ticket(dispatch, status.MPI_SOURCE); /* First, since collecting takes time. */
        take_report(dispatch, report);
    }
}

/* Lets rank 0 serve the others while it works. True if the job in hand is to stop. */
static bool poll_ranks(void *data)
{
    dispatcher *const dispatch = data;
    if (sw_comm_rank(dispatch->comm) == 0)
        serve(dispatch);
    else if (dispatch->jobs->must_stop(dispatch->jobs->data) ||
             has_arrived(dispatch, TICKET, MPI_STATUS_IGNORE))
        dispatch->halted = true;
    return dispatch->halted;
}

static void lead(dispatcher *dispatch)
{
    const sw_jobs *const jobs = dispatch->jobs;
    const int ranks = sw_comm_size(dispatch->comm);
    const size_t bytes = (size_t)ranks * sizeof *dispatch->dismissed;
    dispatch->dismissed = memset(jobs->allocate(bytes), 0, bytes);
    send_tickets(dispatch);
    while (has_jobs_left(dispatch) || dispatch->busy_count > 0) {
        serve(dispatch);
        if (has_jobs_left(dispatch) && ranks <= MOST_RANKS_WITH_A_WORKING_LEADER)
            take_report(dispatch, jobs->work(jobs->data, jobs->numbers[dispatch->handed_out++],
                                             poll_ranks, dispatch));
        else
            rest();
    }
    free(dispatch->dismissed);
}

static void follow(dispatcher *dispatch)
{
    for (;;) {
        while (!has_arrived(dispatch, TICKET, MPI_STATUS_IGNORE))
            rest();
        uint64_t ticket;
        MPI_Recv(&ticket, 1, MPI_UINT64_T, 0, TICKET, dispatch->comm->handle, MPI_STATUS_IGNORE);
        if (ticket == DISMISSAL)
            return;
        char *const report =
            poll_ranks(dispatch)
                ? NULL
                : dispatch->jobs->work(dispatch->jobs->data, (size_t)ticket, poll_ranks, dispatch);
        const char *const text = report ? report : "";
        MPI_Send(text, (int)strlen(text) + 1, MPI_CHAR, 0, REPORT, dispatch->comm->handle);
        free(report);
    }
}

bool sw_mpi_dispatch(const sw_comm *comm, const sw_jobs *jobs)
{
    dispatcher dispatch = {.jobs = jobs, .comm = comm};
    if (sw_comm_rank(dispatch.comm) == 0)
        lead(&dispatch);
    else
        follow(&dispatch);
    return dispatch.collected == jobs->count;
}
