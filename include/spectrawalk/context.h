/* Status codes, and the context that carries messages and callbacks. */
#ifndef SPECTRAWALK_CONTEXT_H
#define SPECTRAWALK_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SW_VERSION "0.2.0"

#ifdef __cplusplus
#define SW_API extern "C" __attribute__((visibility("default")))
#else
#define SW_API __attribute__((visibility("default")))
#endif

typedef enum sw_status {
    SW_OK = 0,
    SW_ERR_SYSTEM = 1,    /* A write or another system call failed. */
    SW_ERR_USAGE = 2,     /* An argument or option is out of range. */
    SW_ERR_EMPTY = 3,     /* The body has no point. */
    SW_ERR_UNBOUNDED = 4, /* The body, or the objective, is unbounded. */
    SW_ERR_FLAT = 5,      /* The body has no interior, and the task needs one. */
    SW_ERR_NUMERIC = 6,   /* The numerics failed before anything was estimated. */
    SW_ERR_INPUT = 7,     /* A file is missing, malformed or damaged. */
    SW_ERR_MEMORY = 8,
    /* These two come with a result, whose report has converged == false. */
    SW_UNCONVERGED = 9, /* The accuracy asked for was not reached. */
    SW_STOPPED = 10     /* Stopped by the time limit or the cancel callback. */
} sw_status;

/* The version of the library that is running. */
SW_API const char *sw_version(void);

/* A few fixed words for a status. */
SW_API const char *sw_status_text(sw_status status);

/* One thread at a time may use a context; threads with a context each are independent. */
typedef struct sw_context sw_context;

/* A context of one process, which never calls MPI. */
SW_API sw_status sw_context_create(sw_context **out);

/* Collective. Destroy the context's LMIs and bodies first. */
SW_API void sw_context_destroy(sw_context *context);

SW_API int sw_context_rank(const sw_context *context);
SW_API int sw_context_ranks(const sw_context *context);

/* Lets the tasks of this context work on up to `threads` threads, which last as long as each call.
 * A new context has 1. The threads share the body, and a seed and a number of chains give the same
 * bits on any number of them. The context's own callbacks are still called on the caller's thread.
 * While several threads run, no callback may pass the context to another call of the library.
 *
 * A thread needs a batch of chains to work on. With `add_chains`, the default number of chains
 * grows with the threads as it does with ranks; without it, the result does not depend on them at
 * all, and a task starts only as many as fit in memory. More than one thread is SW_ERR_USAGE on
 * each of several MPI ranks, and with a serial OpenBLAS that is not safe for threads. */
SW_API sw_status sw_context_set_threads(sw_context *context, int threads, bool add_chains);
SW_API int sw_context_threads(const sw_context *context);

/* The threads that suit the place where this process runs. That is SLURM_CPUS_PER_TASK for a single
 * task; else 1 in a SLURM job or under an MPI launcher; else OMP_NUM_THREADS; else the cores that
 * the process's affinity and its cgroups allow. It is 1 wherever more would be refused. */
SW_API int sw_default_threads(const sw_context *context);

/* Why the last call failed. Valid until the next call on the context. */
SW_API const char *sw_context_message(const sw_context *context);

/* Messages and warnings name an argument between backticks, as in "`time_limit` must be positive".
 * A program whose users know it by another name can have that put in its place: the function gets
 * the bare name, and writes its own to `name`, or returns false. Any thread may call it. */
enum { SW_NAME_BYTES = 48 };
typedef bool sw_naming_fn(const char *argument, char name[SW_NAME_BYTES]);
SW_API void sw_context_set_naming(sw_context *context, sw_naming_fn *naming);

/* Warnings gather in the context until they are cleared. Rank 0 has them all. */
SW_API size_t sw_context_warning_count(const sw_context *context);
SW_API const char *sw_context_warning(const sw_context *context, size_t index);
SW_API void sw_context_clear_warnings(sw_context *context);

typedef struct sw_progress {
    const char *stage; /* A few words, such as "warm-up". */
    double fraction;   /* The share of this stage that is done, or NAN if that is not known. */
    double seconds;    /* Since the task began. */
} sw_progress;

/* Both are called between the rounds of a task, several times a second, on every rank that set
 * them. When `cancel` returns true on any rank, the task returns SW_STOPPED on all. */
typedef void sw_progress_fn(void *data, const sw_progress *progress);
typedef bool sw_cancel_fn(void *data);
SW_API void sw_context_set_progress(sw_context *context, sw_progress_fn *progress, void *data);
SW_API void sw_context_set_cancel(sw_context *context, sw_cancel_fn *cancel, void *data);

/* The same two services without callbacks. Another thread, or a signal handler, may call these
 * while the context is at work.
 *
 * Once interrupted, a context's tasks stop as if `cancel` had returned true, and sw_body_create()
 * gives up with SW_STOPPED and no body. That lasts until it is undone with false, between calls. */
SW_API void sw_context_set_interrupted(sw_context *context, bool interrupted);

/* The stage and the fraction of the latest round. Before the first, they are NULL and NAN. */
SW_API const char *sw_context_stage(const sw_context *context);
SW_API double sw_context_fraction(const sw_context *context);

#endif
