/* From a command's input and options to cli->lmi and cli->body. All are collective. */
#ifndef SW_CLI_LOAD_H
#define SW_CLI_LOAD_H

#include "cli/cli.h"

/* Reads the first operand, or follows the recipe; then --project, --intersect and --box. */
sw_status sw_cli_load_lmi(sw_cli *cli);

/* Replaces cli->lmi with cli->body. It keeps the LMI only for --matrices. */
sw_status sw_cli_prepare(sw_cli *cli);

/* For a task: checks that its checkpoint can be written, then loads the LMI. */
sw_status sw_cli_begin_task(sw_cli *cli);

/* Adds the keys of a run with chains to the result. Not collective. */
void sw_cli_put_run(sw_cli *cli, const sw_run_report *run);

/* Adds `dimension`, `matrix_size` and a table's names. Not collective. */
void sw_cli_put_shape(sw_cli *cli);

/* Fails on every rank unless rank 0 could write there. Accepts NULL. */
sw_status sw_cli_check_output(sw_cli *cli, const char *path);

#endif
