/* A correlation table's names, in results and reports. Not collective. */
#ifndef SW_CLI_TABLE_NAMES_H
#define SW_CLI_TABLE_NAMES_H

#include "cli/cli.h"

/* The variables of a table that a report lists: all those of ten rows. */
enum { SW_CLI_MOST_CELLS = 45 };

/* If cli->lmi is from a table, adds `names`, `variables` and `cells` to the result. */
void sw_cli_put_table_names(sw_cli *cli);

/* The rest read the result. */

/* "x3", or for a table "x3 = F(weight, age)". The variable counts from 0. */
const char *sw_cli_variable_label(sw_cli *cli, size_t variable);

/* A function's name, or its label if it is just a variable. */
const char *sw_cli_function_label(sw_cli *cli, const char *name);

/* For a table, the labels of its variables. */
void sw_cli_print_variables(sw_cli *cli, FILE *stream);

#endif
