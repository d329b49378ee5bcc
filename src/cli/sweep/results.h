/* A sweep's results as a table of text, and its CSV form. A row is one line. */
#ifndef SW_CLI_SWEEP_RESULTS_H
#define SW_CLI_SWEEP_RESULTS_H

#include "cli/cli.h"

/* An id is a hash of what all the runs share, then one of the run's place. So rows stay valid when
 * a sweep gains sizes, values or repeats, and those of another sweep are recognised. */
enum { SW_CLI_ID_SHARED = 10, SW_CLI_ID_LENGTH = SW_CLI_ID_SHARED + 16 };

typedef struct sw_cli_id {
    char text[SW_CLI_ID_LENGTH + 1];
} sw_cli_id;

typedef struct sw_cli_results {
    sw_cli_arena *arena;
    sw_cli_words columns;
    size_t row_count;
    sw_cli_words *rows;
} sw_cli_results;

/* `out->arena` must be set. A last line that was cut short is dropped. */
sw_status sw_cli_results_load(sw_cli *cli, const char *path, sw_cli_results *out);

/* Splits a line without its end, in place. False if a quote is left open. */
bool sw_cli_csv_split(sw_cli_arena *arena, char *line, sw_cli_words *out);

/* A table without rows is an empty file. */
void sw_cli_results_print(FILE *stream, const sw_cli_results *results);

/* Adds a row with these cells in these columns, and any column that is new. Borrows the texts. */
void sw_cli_results_add(sw_cli_results *results, sw_cli_words columns, sw_cli_words cells);

/* The text of a cell, without its guard; "" if there is no such column. */
const char *sw_cli_results_text(const sw_cli_results *results, size_t row, const char *column);

/* NAN unless it is a number. */
double sw_cli_results_real(const sw_cli_results *results, size_t row, const char *column);

/* A cell for a text. An apostrophe guards it where a spreadsheet would see a formula; for a name,
 * also where it would see a number or a date. */
const char *sw_cli_text_cell(sw_cli_arena *arena, const char *text);
const char *sw_cli_name_cell(sw_cli_arena *arena, const char *name);

#endif
