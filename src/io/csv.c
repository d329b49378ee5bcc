/* The text is split as RFC 4180 says, but with any separator. That is the one which Excel's line
 * "sep=;" names, or else the one that cuts the start of the file into the most cells of data. */
#include "io/csv.h"

#include "core/memory.h"
#include "core/spaces.h"
#include "io/text.h"

#include <stdlib.h>
#include <string.h>

enum { TRIAL_BYTES = 1 << 16 }; /* Of the file, on which each separator is tried. */

/* The earlier one wins a tie, so that 0,5;0,3 is two cells. A space stands for any run of them. */
static const char SEPARATORS[] = "\t;,| ";

/* A cell's place in the text, without its padding and outer quotes. */
typedef struct field {
    const char *start;
    size_t length;
    bool quoted;
} field;

typedef struct splitter {
    const char *at;
    char separator;
    bool row_ended;
} splitter;

static bool ends_field(const splitter *split, const char *at)
{
    return *at == '\0' || *at == '\n' || *at == split->separator ||
           (split->separator == ' ' && *at == '\t');
}

static const char *skip_padding(const splitter *split, const char *at)
{
    while (*at != '\n' && (*at != split->separator || *at == ' ') && sw_space_bytes(at) > 0)
        at += sw_space_bytes(at);
    return at;
}

/* Where the quotes that open at `open` close, or NULL unless that ends the cell. */
static const char *find_closing(const splitter *split, const char *open)
{
    const char *quote = strchr(open + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote && (ends_field(split, quote + 1) ||
                     ends_field(split, skip_padding(split, quote + 1)))
               ? quote
               : NULL;
}

/* A stray quotation mark is text like any other. */
static field next_field(splitter *split)
{
    const char *at = skip_padding(split, split->at);
    const char *const open = at + (at[0] == '=' && at[1] == '"'); /* Excel keeps ="..." as text. */
    const char *const closing = *open == '"' ? find_closing(split, open) : NULL;
    field found = {at, 0, closing != NULL};
    if (closing) {
        found.start = open + 1;
        found.length = (size_t)(closing - found.start);
        at = closing + 1;
    }
    for (; !closing && !ends_field(split, at); at += sw_character_bytes(at))
        if (sw_space_bytes(at) == 0)
            found.length = (size_t)(at - found.start) + sw_character_bytes(at);
    at = skip_padding(split, at);
    split->row_ended = *at == '\0' || *at == '\n';
    split->at = at + (*at == '\n' || *at == split->separator);
    return found;
}

/* A row that begins with # and holds data is no comment: its name may be "# of children". */
static bool is_comment(splitter split)
{
    const field first = next_field(&split);
    if (first.quoted || first.length == 0 || *first.start != '#' ||
        sw_value_is_data(first.start, first.length) || sw_value_is_error(first.start, first.length))
        return false;
    const char *const line_end = first.start + strcspn(first.start, "\n");
    while (split.separator != ' ' && !split.row_ended && split.at <= line_end) {
        const field cell = next_field(&split);
        if (cell.length > 0 && sw_value_is_data(cell.start, cell.length))
            return false;
    }
    return true;
}

/* Moves past empty lines and comments, and returns how many they were. */
static size_t find_row(splitter *split)
{
    size_t skipped = 0;
    while (*split->at != '\0') {
        const char *const start = skip_padding(split, split->at);
        if (*start != '\n' && *start != '\0' && !is_comment(*split))
            break;
        split->at = start + strcspn(start, "\n");
        split->at += *split->at == '\n';
        skipped++;
    }
    split->row_ended = *split->at == '\0';
    return skipped;
}

/* A row that the separator does not cut counts for nothing. */
static size_t count_data(const char *text, char separator)
{
    size_t total = 0;
    splitter split = {text, separator, false};
    for (find_row(&split); !split.row_ended && split.at - text < TRIAL_BYTES; find_row(&split)) {
        size_t cells = 0;
        size_t data = 0;
        for (; !split.row_ended; cells++) {
            const field cell = next_field(&split);
            data += sw_value_is_data(cell.start, cell.length);
        }
        total += cells > 1 ? data : 0;
    }
    return total;
}

static splitter choose_separator(const char *text)
{
    const char *const line = text + (*text == '"');
    if (strncmp(line, "sep=", 4) == 0 && line[4] != '\0' && strchr(SEPARATORS, line[4]))
        return (splitter){text + strcspn(text, "\n"), line[4], false};
    splitter best = {text, ',', false};
    size_t most = 0;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        const size_t count = count_data(text, *separator);
        if (count > most) {
            most = count;
            best.separator = *separator;
        }
    }
    return best;
}

/* Copies a cell to *out, which it moves on. Padding within the quotes goes too. */
static const char *copy_field(field cell, char **out)
{
    char *const copy = *out;
    char *end = copy;
    char *kept = copy;
    for (const char *at = cell.start; at < cell.start + cell.length;) {
        const size_t bytes = sw_character_bytes(at);
        const bool blank = sw_space_bytes(at) > 0;
        if (!blank || end > copy) {
            memcpy(end, at, bytes);
            end += bytes;
        }
        kept = blank ? kept : end;
        at += bytes + (cell.quoted && *at == '"');
    }
    *kept = '\0';
    *out = kept + 1;
    return copy;
}

/* Counts the rows and returns the number of cells. With room for them, it stores them too. */
static size_t split_rows(splitter split, sw_csv *csv, const char **cells, char *copies)
{
    size_t total = 0;
    csv->row_count = 0;
    for (size_t number = 1 + find_row(&split); !split.row_ended; number += 1 + find_row(&split)) {
        sw_csv_row row = {.number = number, .cells = cells ? cells + total : NULL};
        for (; !split.row_ended; row.count++) {
            const field cell = next_field(&split);
            row.only_first_quoted =
                row.count == 0 ? cell.quoted : row.only_first_quoted && !cell.quoted;
            if (cells)
                row.cells[row.count] = copy_field(cell, &copies);
            if (cells && *row.cells[row.count] != '\0')
                row.filled = row.count + 1;
        }
        if (cells)
            csv->rows[csv->row_count] = row;
        csv->row_count++;
        total += row.count;
    }
    return total;
}

/* Where no number shows it, only commas between the cells make a point the decimal mark. */
static sw_decimal_mark find_mark(const sw_csv *csv)
{
    bool seen[SW_MARK_EITHER] = {false};
    bool commas = false;
    for (size_t r = 0; r < csv->row_count; r++)
        for (size_t c = 0; c < csv->rows[r].filled; c++) {
            const char *const cell = csv->rows[r].cells[c];
            seen[sw_value_mark(cell)] = true;
            commas = commas || (strchr(cell, ',') && sw_value_kind_of(cell) == SW_VALUE_NUMBER);
        }
    if (seen[SW_MARK_POINT] != seen[SW_MARK_COMMA])
        return seen[SW_MARK_POINT] ? SW_MARK_POINT : SW_MARK_COMMA;
    return commas || csv->separator != ',' ? SW_MARK_UNKNOWN : SW_MARK_POINT;
}

/* Excel's plain CSV is in Windows-1252, which is Latin-1 but for these. */
static uint32_t from_code_page(unsigned char byte)
{
    static const uint16_t codes[32] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? codes[byte - 0x80] : byte;
}

/* The text itself if it is UTF-8, or else a copy in UTF-8. NULL if the pool fails. */
static const char *as_utf8(sw_pool *pool, const char *text)
{
    const char *at = text;
    while (*at != '\0' && ((unsigned char)*at < 0x80 || sw_character_bytes(at) > 1))
        at += sw_character_bytes(at);
    if (*at == '\0')
        return text;
    char *const copy = SW_NEW(pool, char, 3 * strlen(text) + 1);
    for (char *end = copy; copy && *text != '\0'; text++)
        end += sw_utf8_write(from_code_page((unsigned char)*text), end);
    return copy;
}

/* Check the pool afterwards. */
static void keep_comment(splitter split, sw_pool *pool, sw_csv *csv)
{
    const char *line = split.at;
    const char *last = "";
    const size_t skipped = find_row(&split);
    for (size_t number = 1; number <= skipped; number++) {
        if (*skip_padding(&split, line) == '#') {
            last = line;
            csv->comment_number = number;
        }
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
    const size_t length = strcspn(last, "\n");
    char *const copy = SW_NEW(pool, char, length + 1);
    csv->comment = copy ? memcpy(copy, last, length) : "";
}

static sw_status split_text(const char *raw, sw_pool *pool, sw_csv *csv)
{
    sw_context *const context = csv->input->context;
    const char *const text = as_utf8(pool, raw);
    if (!text)
        return sw_pool_status(context, pool);
    const splitter split = choose_separator(text);
    const size_t count = split_rows(split, csv, NULL, NULL);
    const size_t bytes = strlen(text) + count;
    SW_TRY(sw_memory_require(
        context, (double)(bytes + count * sizeof(char *) + csv->row_count * sizeof *csv->rows),
        csv->input->path));
    csv->rows = SW_NEW(pool, sw_csv_row, csv->row_count);
    const char **const cells = SW_NEW(pool, const char *, count);
    char *const copies = SW_NEW(pool, char, bytes);
    keep_comment(split, pool, csv);
    SW_TRY(sw_pool_status(context, pool));
    (void)split_rows(split, csv, cells, copies);
    csv->separator = split.separator;
    csv->mark = find_mark(csv);
    return SW_OK;
}

sw_status sw_csv_read(const sw_input *input, sw_pool *pool, sw_csv *out)
{
    *out = (sw_csv){.input = input};
    char magic[4] = "";
    if (input->size >= sizeof magic)
        SW_TRY(sw_input_read(input, 0, magic, sizeof magic));
    if (memcmp(magic, "PK\x03\x04", 4) == 0 || memcmp(magic, "\xd0\xcf\x11\xe0", 4) == 0)
        return SW_BAD_INPUT(input, 0, "the file is a workbook or an archive: save it as CSV");
    char *text;
    SW_TRY(sw_text_read_whole(input, &text));
    const sw_status status = split_text(text, pool, out);
    free(text);
    return status;
}

const char *sw_csv_cell(const sw_csv *csv, size_t row, size_t column)
{
    return row < csv->row_count && column < csv->rows[row].count ? csv->rows[row].cells[column]
                                                                 : "";
}

size_t sw_csv_margin(const sw_csv *csv)
{
    size_t margin = SIZE_MAX;
    for (size_t r = 0; r < csv->row_count; r++)
        for (size_t c = 0; c < csv->rows[r].filled && c < margin; c++)
            if (*csv->rows[r].cells[c] != '\0')
                margin = c;
    return margin == SIZE_MAX ? 0 : margin;
}

sw_status sw_csv_number(const sw_csv *csv, size_t row, size_t column, double *value)
{
    const char *const cell = sw_csv_cell(csv, row, column);
    const sw_value_kind kind = sw_value_parse(cell, strlen(cell), csv->mark, value);
    char quote[SW_CSV_QUOTE];
    if (kind == SW_VALUE_AMBIGUOUS)
        return SW_BAD_CELL(csv, row, column,
                           "%s could be a decimal fraction or thousands: save the file with "
                           "decimal points, and with no separator of thousands",
                           sw_csv_quote(cell, quote));
    if (kind != SW_VALUE_NUMBER)
        return SW_BAD_CELL(csv, row, column, "expected a number, found %s",
                           sw_csv_quote(cell, quote));
    return SW_OK;
}

const char *sw_csv_quote(const char *cell, char out[SW_CSV_QUOTE])
{
    if (*cell == '\0')
        return "an empty cell";
    size_t length = 0;
    while (cell[length] != '\0' &&
           length + sw_character_bytes(cell + length) <= SW_CSV_QUOTE - sizeof "\"...\"")
        length += sw_character_bytes(cell + length);
    (void)snprintf(out, SW_CSV_QUOTE, "\"%.*s%s\"", (int)length, cell, cell[length] ? "..." : "");
    for (char *c = out; *c != '\0'; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7f')
            *c = '?';
    return out;
}

void sw_csv_locate(const sw_csv *csv, size_t row, size_t column)
{
    sw_context *const context = csv->input->context;
    sw_set_message(context, "%s: row %zu, column %zu: %s", csv->input->path, csv->rows[row].number,
                   column + 1, context->message);
}
