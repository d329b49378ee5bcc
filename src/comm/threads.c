/* The back end of threads. A collective is one meeting: each thread shows its buffer and waits, and
 * the last to arrive does the work on all the buffers, in the order of the ranks. Nothing is
 * allocated on the way, so no collective can fail. */
#include "comm/threads.h"

#include "comm/blas.h"
#include "comm/handle.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>

/* A thread polls for some 20 microseconds before it sleeps. That spans the gap between two
 * collectives in a row, and is too short to hold up other programs that want the core. */
enum { POLLS = 1000 };

/* What a main thread usually has. LAPACK and the users' functions may count on it. */
enum { STACK_BYTES = 8 << 20 };

typedef struct member {
    sw_context context;
    sw_comm comm;
    pthread_t thread;
    void *buffer;        /* In the meeting under way. */
    const void *message; /* Until `addressee` has taken it. */
    int addressee;
} member;

typedef struct sw_team {
    sw_thread_work *work;
    void *data;
    member *members;
    int openmp_threads; /* The caller's, so that BLAS computes alike on every thread. */
    atomic_int arrived;
    atomic_uint meetings; /* Those that are over. The threads' start counts as the first. */
    pthread_mutex_t lock; /* For the messages, and for sleeping. */
    pthread_cond_t changed;
    pthread_mutex_t users_code;
} sw_team;

static void end_meeting(sw_team *team)
{
    atomic_store(&team->arrived, 0);
    (void)pthread_mutex_lock(&team->lock);
    atomic_fetch_add(&team->meetings, 1);
    (void)pthread_cond_broadcast(&team->changed);
    (void)pthread_mutex_unlock(&team->lock);
}

static void await_end_of(sw_team *team, unsigned meeting)
{
    for (int poll = 0; poll < POLLS; poll++) {
        if (atomic_load(&team->meetings) != meeting)
            return;
#ifdef __x86_64__
        __builtin_ia32_pause();
#endif
    }
    (void)pthread_mutex_lock(&team->lock);
    while (atomic_load(&team->meetings) == meeting)
        (void)pthread_cond_wait(&team->changed, &team->lock);
    (void)pthread_mutex_unlock(&team->lock);
}

/* True for the last to arrive, who must end the meeting. The others return once it has. */
static bool arrive(const sw_comm *comm, void *buffer)
{
    sw_team *const team = comm->team;
    const unsigned meeting = atomic_load(&team->meetings);
    team->members[comm->rank].buffer = buffer;
    if (atomic_fetch_add(&team->arrived, 1) == comm->size - 1)
        return true;
    await_end_of(team, meeting);
    return false;
}

static void copy_to_all(const sw_comm *comm, int root, size_t bytes)
{
    const member *const members = comm->team->members;
    for (int rank = 0; rank < comm->size; rank++)
        if (rank != root)
            memcpy(members[rank].buffer, members[root].buffer, bytes);
}

static void broadcast(const sw_comm *comm, int root, void *data, size_t bytes)
{
    if (bytes == 0 || !arrive(comm, data))
        return;
    copy_to_all(comm, root, bytes);
    end_meeting(comm->team);
}

#define COMBINE(type, rule)                                                                        \
    for (size_t i = 0; i < count; i++) {                                                           \
        const type a = ((type *)total)[i];                                                         \
        const type b = ((const type *)part)[i];                                                    \
        ((type *)total)[i] = (rule);                                                               \
    }

static void combine(sw_reduction how, void *total, const void *part, size_t count)
{
    switch (how) {
    case SW_ADD_WHOLES:
        COMBINE(uint64_t, a + b)
        break;
    case SW_MAX_INTEGERS:
        COMBINE(int64_t, a > b ? a : b)
        break;
    case SW_MAX_DOUBLES:
        COMBINE(double, a > b ? a : b)
        break;
    case SW_ADD_DOUBLES:
        COMBINE(double, a + b)
        break;
    }
}

static void reduce(const sw_comm *comm, sw_reduction how, void *values, size_t count)
{
    if (count == 0 || !arrive(comm, values))
        return;
    const member *const members = comm->team->members;
    for (int rank = 1; rank < comm->size; rank++)
        combine(how, members[0].buffer, members[rank].buffer, count);
    copy_to_all(comm, 0, count * sizeof(uint64_t));
    end_meeting(comm->team);
}

static void send_bytes(const sw_comm *comm, int to, const void *data, size_t bytes)
{
    if (bytes == 0)
        return;
    sw_team *const team = comm->team;
    member *const sender = &team->members[comm->rank];
    (void)pthread_mutex_lock(&team->lock);
    sender->message = data;
    sender->addressee = to;
    (void)pthread_cond_broadcast(&team->changed);
    while (sender->message)
        (void)pthread_cond_wait(&team->changed, &team->lock);
    (void)pthread_mutex_unlock(&team->lock);
}

static void receive_bytes(const sw_comm *comm, int from, void *data, size_t bytes)
{
    if (bytes == 0)
        return;
    sw_team *const team = comm->team;
    member *const sender = &team->members[from];
    (void)pthread_mutex_lock(&team->lock);
    while (!sender->message || sender->addressee != comm->rank)
        (void)pthread_cond_wait(&team->changed, &team->lock);
    memcpy(data, sender->message, bytes);
    sender->message = NULL;
    (void)pthread_cond_broadcast(&team->changed);
    (void)pthread_mutex_unlock(&team->lock);
}

static const sw_transport THREADS = {.shares_memory = true,
                                     .broadcast = broadcast,
                                     .reduce = reduce,
                                     .send = send_bytes,
                                     .receive = receive_bytes};

/* It waits until it is known how many threads there are. */
static void *run_member(void *data)
{
    member *const self = data;
    sw_team *const team = self->comm.team;
    sw_blas_set_openmp_threads(team->openmp_threads);
    await_end_of(team, 0);
    (void)team->work(&self->context, team->data);
    return NULL;
}

/* Returns how many threads there are now, the caller's included. New threads inherit the mask of
 * signals, and so never take one that is meant for the caller's program. */
static int start_threads(sw_team *team, int count)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return 1;
    (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigset_t blocked;
    sigset_t before;
    (void)sigfillset(&blocked);
    const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        (void)sigdelset(&blocked, faults[i]);
    (void)pthread_sigmask(SIG_BLOCK, &blocked, &before);
    int started = 1;
    while (started < count && pthread_create(&team->members[started].thread, &attributes,
                                             run_member, &team->members[started]) == 0)
        started++;
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    (void)pthread_attr_destroy(&attributes);
    return started;
}

static sw_status run_team(sw_context *context, sw_team *team, int count)
{
    member *const members = team->members;
    for (int rank = 0; rank < count; rank++) {
        members[rank].comm = (sw_comm){.transport = &THREADS, .rank = rank, .team = team};
        members[rank].context.world = &members[rank].comm;
        members[rank].context.inherited = context->inherited;
    }
    const int started = start_threads(team, count);
    if (started < count)
        sw_warn(context, "the system granted only %d of %d threads", started, count);
    for (int rank = 0; rank < started; rank++)
        members[rank].comm.size = started;
    end_meeting(team);

    sw_comm *const world = context->world;
    context->world = &members[0].comm;
    const sw_status status = team->work(context, team->data);
    context->world = world;
    for (int rank = 1; rank < started; rank++)
        (void)pthread_join(members[rank].thread, NULL);
    return status;
}

sw_status sw_threads_run(sw_context *context, int count, sw_thread_work *work, void *data)
{
    if (count <= 1)
        return work(context, data);
    sw_pool pool = {0};
    sw_team team = {.work = work,
                    .data = data,
                    .members = SW_NEW(&pool, member, count),
                    .openmp_threads = sw_blas_openmp_threads(),
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER,
                    .users_code = PTHREAD_MUTEX_INITIALIZER};
    SW_TRY(sw_pool_status(context, &pool));
    const sw_status status = run_team(context, &team, count);
    (void)pthread_mutex_destroy(&team.users_code);
    (void)pthread_cond_destroy(&team.changed);
    (void)pthread_mutex_destroy(&team.lock);
    sw_pool_release(&pool);
    return status;
}

void sw_threads_lock(const sw_context *context)
{
    if (context->world && context->world->team)
        (void)pthread_mutex_lock(&context->world->team->users_code);
}

void sw_threads_unlock(const sw_context *context)
{
    if (context->world && context->world->team)
        (void)pthread_mutex_unlock(&context->world->team->users_code);
}
