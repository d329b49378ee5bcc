#include "cli/sweep/results.h"

#include "cli/parse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *sw_cli_text_cell(sw_cli_arena *arena, const char *text)
{
    double number;
    text = sw_cli_printable(arena, text);
    const bool risky = text[0] != '\0' && strchr("=+-@' ", text[0]);
    return risky && !sw_cli_read_real(text, &number) ? sw_cli_format(arena, "'%s", text) : text;
}

const char *sw_cli_name_cell(sw_cli_arena *arena, const char *name)
{
    const bool numeric = name[strspn(name, "0123456789+-.,/:%eE")] == '\0';
    return numeric ? sw_cli_format(arena, "'%s", name) : sw_cli_text_cell(arena, name);
}

bool sw_cli_csv_split(sw_cli_arena *arena, char *line, sw_cli_words *out)
{
    *out = (sw_cli_words){0};
    sw_cli_words_add(arena, out, line);
    bool quoted = false;
    char *to = line;
    for (const char *at = line; *at != '\0'; at++) {
        if (*at == '"' && quoted && at[1] == '"') {
            *to++ = *at++;
        } else if (*at == '"') {
            quoted = !quoted;
        } else if (*at == ',' && !quoted) {
            *to++ = '\0';
            sw_cli_words_add(arena, out, to);
        } else {
            *to++ = *at;
        }
    }
    *to = '\0';
    return !quoted;
}

/* Semicolons are quoted too, since many spreadsheets would begin a cell there. */
static void print_line(FILE *stream, sw_cli_words cells)
{
    for (size_t i = 0; i < cells.count; i++) {
        const char *const quote = strpbrk(cells.items[i], "\",;") ? "\"" : "";
        fprintf(stream, "%s%s", i > 0 ? "," : "", quote);
        for (const char *at = cells.items[i]; *at != '\0'; at++) {
            if (*at == '"')
                fputc('"', stream);
            fputc(*at, stream);
        }
        fputs(quote, stream);
    }
    fputc('\n', stream);
}

void sw_cli_results_print(FILE *stream, const sw_cli_results *results)
{
    if (results->row_count > 0)
        print_line(stream, results->columns);
    for (size_t i = 0; i < results->row_count; i++)
        print_line(stream, results->rows[i]);
}

static void append(sw_cli_results *results, sw_cli_words cells)
{
    results->rows = sw_cli_grow(results->arena, results->rows, results->row_count, sizeof cells);
    results->rows[results->row_count++] = cells;
}

static bool is_header(sw_cli_words cells)
{
    return sw_cli_find(cells, "body") < sw_cli_find(cells, "id") &&
           sw_cli_find(cells, "id") < cells.count;
}

/* The id is the last of our columns, so a row that has the whole of it is whole. */
static bool is_row(const sw_cli_results *results, sw_cli_words cells)
{
    return cells.count == results->columns.count &&
           strlen(cells.items[sw_cli_find(results->columns, "id")]) == SW_CLI_ID_LENGTH;
}

static sw_status parse(sw_cli *cli, const char *path, char *text, sw_cli_results *out)
{
    char *next = text;
    for (size_t number = 1; next; number++) {
        char *const line = next;
        next = strchr(line, '\n');
        if (next)
            *next++ = '\0';
        if (line[strspn(line, ", \t")] == '\0')
            continue;
        sw_cli_words cells;
        const bool closed = sw_cli_csv_split(out->arena, line, &cells);
        if (out->columns.count == 0 && !is_header(cells))
            return SW_CLI_FAIL(cli, SW_ERR_INPUT,
                               "%s:%zu: this is not the header of a sweep's results, which has "
                               "the columns body and id, and commas between them",
                               path, number);
        if (out->columns.count == 0)
            out->columns = cells;
        else if (closed && is_row(out, cells))
            append(out, cells);
        else if (next)
            return SW_CLI_FAIL(cli, SW_ERR_INPUT,
                               "%s:%zu: this row does not fit the header; mend it, or delete it to "
                               "have it run again",
                               path, number);
    }
    return SW_OK;
}

sw_status sw_cli_results_load(sw_cli *cli, const char *path, sw_cli_results *out)
{
    *out = (sw_cli_results){.arena = out->arena};
    char *loaded;
    SW_CLI_TRY(sw_text_load(cli->context, path, &loaded));
    char *const text = sw_cli_format(out->arena, "%s", loaded);
    free(loaded);
    return parse(cli, path, text, out);
}

static void insert(sw_cli_arena *arena, sw_cli_words *words, size_t place, const char *word)
{
    sw_cli_words_add(arena, words, word);
    memmove(words->items + place + 1, words->items + place,
            (words->count - 1 - place) * sizeof *words->items);
    words->items[place] = word;
}

/* A new column goes after the one before it in the row. So the order does not depend on whether a
 * failed run, which has few columns, or a good one came first. */
void sw_cli_results_add(sw_cli_results *results, sw_cli_words columns, sw_cli_words cells)
{
    sw_cli_arena *const arena = results->arena;
    size_t next = 0;
    for (size_t k = 0; k < columns.count; k++) {
        size_t place = sw_cli_find(results->columns, columns.items[k]);
        if (place == results->columns.count) {
            place = next;
            insert(arena, &results->columns, place, columns.items[k]);
            for (size_t i = 0; i < results->row_count; i++)
                insert(arena, &results->rows[i], place, "");
        }
        next = place + 1;
    }
    sw_cli_words row = {0};
    for (size_t i = 0; i < results->columns.count; i++) {
        const size_t k = sw_cli_find(columns, results->columns.items[i]);
        sw_cli_words_add(arena, &row, k < columns.count ? cells.items[k] : "");
    }
    append(results, row);
}

const char *sw_cli_results_text(const sw_cli_results *results, size_t row, const char *column)
{
    const size_t place = sw_cli_find(results->columns, column);
    const char *const cell = place < results->columns.count ? results->rows[row].items[place] : "";
    return cell + (cell[0] == '\'');
}

double sw_cli_results_real(const sw_cli_results *results, size_t row, const char *column)
{
    double value;
    return sw_cli_read_real(sw_cli_results_text(results, row, column), &value) ? value
                                                                               : (double)NAN;
}
