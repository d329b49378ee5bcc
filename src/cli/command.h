/* The commands. Each is a file in commands/ that defines one of these. */
#ifndef SW_CLI_COMMAND_H
#define SW_CLI_COMMAND_H

#include "cli/cli.h"

typedef struct sw_cli_command {
    const char *name;
    unsigned bit;
    const char *operands; /* "IN OUT" */
    const char *summary;
    const char *description;
    const char *examples; /* A line each. */

    /* Collective. Adds its keys to cli->result, and prints nothing but data. */
    sw_status (*run)(sw_cli *cli);

    /* Prints cli->result for people. */
    void (*report)(sw_cli *cli, FILE *stream);
} sw_cli_command;

extern const sw_cli_command sw_cli_volume_command;
extern const sw_cli_command sw_cli_fraction_command;
extern const sw_cli_command sw_cli_sample_command;
extern const sw_cli_command sw_cli_expect_command;
extern const sw_cli_command sw_cli_integrate_command;
extern const sw_cli_command sw_cli_optimize_command;
extern const sw_cli_command sw_cli_oracle_command;
extern const sw_cli_command sw_cli_info_command;
extern const sw_cli_command sw_cli_generate_command;
extern const sw_cli_command sw_cli_convert_command;
extern const sw_cli_command sw_cli_sweep_command;
extern const sw_cli_command sw_cli_plot_command;

/* Ends with NULL. */
extern const sw_cli_command *const sw_cli_commands[];

/* NULL if there is none. */
const sw_cli_command *sw_cli_find_command(const char *name);

sw_cli_words sw_cli_command_names(sw_cli_arena *arena, unsigned bits);

/* Collective. Runs cli->command, and puts the keys that every result has around its own. */
sw_status sw_cli_execute(sw_cli *cli);

#endif
