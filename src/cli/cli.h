/* One use of one command: what was asked, what it holds while it runs, and why it failed. */
#ifndef SW_CLI_CLI_H
#define SW_CLI_CLI_H

#include "cli/options/table.h"
#include "cli/progress.h"
#include "cli/result.h"

#define SW_CLI_TRY(call)                                                                           \
    do {                                                                                           \
        const sw_status sw_tried = (call);                                                         \
        if (sw_tried != SW_OK)                                                                     \
            return sw_tried;                                                                       \
    } while (0)

enum { SW_CLI_MOST_OPERANDS = 2, SW_CLI_MESSAGE_BYTES = 1024 };

/* An option with a value, from the command line or a file. */
typedef struct sw_cli_assignment {
    const sw_cli_option *option;
    const char *text;
    const char *file; /* NULL for the command line. */
    int line;
} sw_cli_assignment;

/* The arguments of sw_lmi_generate(). */
typedef struct sw_cli_recipe {
    sw_family family;
    int dimension;
    int size;
    uint64_t seed;
} sw_cli_recipe;

typedef struct sw_cli {
    sw_context *context; /* Borrowed. */
    sw_cli_arena arena;
    const struct sw_cli_command *command;
    const char *operands[SW_CLI_MOST_OPERANDS];
    const sw_cli_recipe *recipe; /* In a sweep, it may stand in for the input file. */
    size_t assignment_count;
    sw_cli_assignment *assignments; /* In the order given. */
    sw_cli_settings settings;
    int default_threads; /* For a run of a sweep. 0 leaves it to the library. */

    double started;
    double prepared; /* When the body was ready. */
    sw_cli_progress progress;
    sw_lmi *lmi;
    size_t second_count;
    sw_lmi **seconds; /* With --project: by assignment, the files that have been read ahead. */
    sw_body *body;
    size_t function_count;
    sw_function **functions;
    sw_likelihood *likelihood;

    json_object *result;
    bool data_on_stdout; /* Then the report goes to standard error. */
    int idle_ranks;      /* These two are kept out of the result, which must not depend on them. */
    int idle_threads;
    sw_cli_words warnings;              /* Beside those of the context. */
    size_t warnings_printed;            /* Of the context's. */
    char message[SW_CLI_MESSAGE_BYTES]; /* If empty, the context has the reason for a failure. */
} sw_cli;

void sw_cli_init(sw_cli *cli, sw_context *context);

/* Collective. */
void sw_cli_clear(sw_cli *cli);

/* Whether this is the rank that prints. */
bool sw_cli_leads(const sw_cli *cli);

/* For `return SW_CLI_FAIL(cli, status, format, ...)`. The old message may be an argument. */
void sw_cli_set_message(sw_cli *cli, const char *format, ...) SW_CLI_PRINTF(2, 3);
#define SW_CLI_FAIL(cli, status, ...) (sw_cli_set_message(cli, __VA_ARGS__), (sw_status)(status))

/* A failure of the system call that has just set errno: "cannot <verb> <path>: <cause>". */
void sw_cli_set_system_message(sw_cli *cli, const char *verb, const char *path);
#define SW_CLI_CANNOT(cli, status, verb, path)                                                     \
    (sw_cli_set_system_message(cli, verb, path), (sw_status)(status))

const char *sw_cli_message(const sw_cli *cli);
void sw_cli_warn(sw_cli *cli, const char *format, ...) SW_CLI_PRINTF(2, 3);

/* Collective. Call it after anything that can fail on some ranks only. */
sw_status sw_cli_agree(sw_cli *cli, sw_status status);

/* Whether a signal has come, or the time limit has passed. */
bool sw_cli_must_stop(const sw_cli *cli);

/* Whether a call that returned this has something to show. */
bool sw_cli_has_result(sw_status status);

int sw_cli_exit_code(sw_status status);

#endif
