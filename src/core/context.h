/* The context from the inside: failing, warning, and reading option structs. */
#ifndef SW_CORE_CONTEXT_H
#define SW_CORE_CONTEXT_H

#include <spectrawalk/context.h>

#include <stdatomic.h>

enum { SW_MESSAGE_BYTES = 1024, SW_MAX_WARNINGS = 32 };

/* The settings that a context's threads take from it. */
typedef struct sw_inherited {
    int threads; /* 0 means 1. */
    bool threads_add_chains;
    sw_naming_fn *naming;
} sw_inherited;

struct sw_context {
    struct sw_comm *world; /* All ranks; NULL for one process without MPI. */
    struct sw_grid *grid;  /* This rank's group; NULL when every rank is a group of its own. */
    const struct sw_comm *group, *peers; /* The grid's, or NULL. */
    sw_inherited inherited;
    char message[SW_MESSAGE_BYTES];
    char warnings[SW_MAX_WARNINGS][SW_MESSAGE_BYTES];
    size_t warning_count;
    sw_progress_fn *progress;
    void *progress_data;
    sw_cancel_fn *cancel;
    void *cancel_data;

    atomic_bool interrupted;     /* Other threads use these three. */
    _Atomic(const char *) stage; /* A string literal. */
    _Atomic double fraction;
    bool may_give_up; /* While this rank alone does work that an interruption would discard. */
};

/* Whether a long loop should fail at once, because nobody will use its result. */
static inline bool sw_gives_up(const sw_context *context)
{
    return context->may_give_up && context->interrupted;
}

/* Returns from the calling function unless `call` gives SW_OK. */
#define SW_TRY(call)                                                                               \
    do {                                                                                           \
        const sw_status sw_tried = (call);                                                         \
        if (sw_tried != SW_OK)                                                                     \
            return sw_tried;                                                                       \
    } while (0)

/* Sets the message, with numbers in the C locale. The old message may be among the arguments.
 *
 * The format names an argument or option between backticks, as in "`chains` must be positive", and
 * the caller's naming function may put its own name there. What comes in through %s stays as it is.
 */
void sw_set_message(sw_context *context, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For `return SW_FAIL(context, status, format, ...)`. A macro, so that analysers see the status. */
#define SW_FAIL(context, status, ...) (sw_set_message(context, __VA_ARGS__), (status))

/* Adds a warning, unless the context holds the same text already. */
void sw_warn(sw_context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* For a phrase that goes into a message through %s: copies it to `out` with its names replaced as
 * a format's are, and returns `out`. */
const char *sw_spell_names(const sw_context *context, const char *phrase,
                           char out[SW_MESSAGE_BYTES]);

/* The body of an options init function: fills the caller's struct, which may be of an older and
 * shorter layout, from `defaults`, whose first member is its size. */
void sw_options_init(void *options, size_t size, const void *defaults);

/* *out = `defaults`, overlaid with as much as the caller's struct holds. `given` may be NULL. */
sw_status sw_options_read(sw_context *context, const void *given, const void *defaults, void *out);

#endif
