/* A variable's name is the expression that gives it, so that it can be pasted into --f. */
#include "cli/table_names.h"

#include "cli/parse.h"

#include <string.h>

/* A name that is a whole number, or has punctuation of expressions, needs quotes there. */
static const char *row_text(sw_cli *cli, const sw_table_info *table, int row)
{
    const char *const name = table->names ? table->names[row] : "";
    if (*name == '\0')
        return sw_cli_format(&cli->arena, "%d", row + 1);
    if (!strpbrk(name, ",()[\"'") && name[strspn(name, "0123456789")] != '\0')
        return name;
    const char quote = strchr(name, '"') ? '\'' : '"';
    return sw_cli_format(&cli->arena, "%c%s%c", quote, name, quote);
}

void sw_cli_put_table_names(sw_cli *cli)
{
    const sw_table_info *const table = sw_lmi_table(cli->lmi);
    if (!table)
        return;
    const char **const rows = sw_cli_alloc(&cli->arena, (size_t)table->size, sizeof *rows);
    json_object *const names = table->names ? sw_cli_put_array(cli->result, "names") : NULL;
    if (!names)
        sw_cli_put_null(cli->result, "names");
    for (int i = 0; i < table->size; i++) {
        rows[i] = row_text(cli, table, i);
        if (names)
            sw_cli_put_text(names, NULL, table->names[i]);
    }
    json_object *const variables = sw_cli_put_array(cli->result, "variables");
    json_object *const cells = sw_cli_put_array(cli->result, "cells");
    for (int k = 0; k < sw_lmi_dimension(cli->lmi); k++) {
        sw_cli_put_text(
            variables, NULL,
            sw_cli_format(&cli->arena, "F(%s, %s)", rows[table->row[k]], rows[table->column[k]]));
        json_object *const cell = sw_cli_put_array(cells, NULL);
        sw_cli_put_int(cell, NULL, table->row[k] + 1);
        sw_cli_put_int(cell, NULL, table->column[k] + 1);
    }
}

const char *sw_cli_variable_label(sw_cli *cli, size_t variable)
{
    json_object *const name = sw_cli_item(sw_cli_get(cli->result, "variables"), variable);
    if (!name)
        return sw_cli_format(&cli->arena, "x%zu", variable + 1);
    return sw_cli_format(&cli->arena, "x%zu = %s", variable + 1,
                         sw_cli_printable(&cli->arena, json_object_get_string(name)));
}

const char *sw_cli_function_label(sw_cli *cli, const char *name)
{
    uint64_t number;
    if (name[0] == 'x' && name[1 + strspn(name + 1, "0123456789")] == '\0' &&
        sw_cli_read_whole(name + 1, &number) && number > 0)
        return sw_cli_variable_label(cli, number - 1);
    return name;
}

void sw_cli_print_variables(sw_cli *cli, FILE *stream)
{
    const size_t count = sw_cli_item_count(sw_cli_get(cli->result, "variables"));
    for (size_t k = 0; k < count && k < SW_CLI_MOST_CELLS; k++)
        fprintf(stream, "%s  %s\n", k == 0 ? "\n" : "", sw_cli_variable_label(cli, k));
    if (count > SW_CLI_MOST_CELLS)
        fprintf(stream, "  and %zu more, which --json gives\n", count - SW_CLI_MOST_CELLS);
}
