/* A column too many is never dropped on a guess, since the file may be one for another body. It
 * must show that it labels the rows: by the header, by text, or by counting. */
#include "io/csv_numbers.h"

#include "core/memory.h"

#include <string.h>
#include <strings.h>

typedef struct layout {
    const sw_csv *csv;
    const sw_csv_columns *wanted;
    size_t columns, margin;
    size_t first;  /* The first row of data. */
    size_t header; /* The last row above it that has several cells, or else `first`. */
} layout;

static bool is_number_at(const sw_csv *csv, size_t row, size_t column, double expected)
{
    const char *const cell = sw_csv_cell(csv, row, column);
    double value;
    return sw_value_parse(cell, strlen(cell), SW_MARK_EITHER, &value) == SW_VALUE_NUMBER &&
           value == expected;
}

/* pandas names the columns 0, 1, 2, ... unless it is told otherwise. */
static bool is_numbered_header(const layout *at, size_t row)
{
    const size_t first = at->margin + (*sw_csv_cell(at->csv, row, at->margin) == '\0');
    bool numbered = at->csv->rows[row].filled == first + at->columns;
    for (size_t j = 0; numbered && j < at->columns; j++)
        numbered = is_number_at(at->csv, row, first + j, (double)j);
    return numbered;
}

/* A row of data with a bad cell must not pass for a header, and a title may hold a year. So a row
 * is data if it has more than one number, or if it begins with one and does not end there. */
static bool is_data(const layout *at, size_t row)
{
    const sw_csv_row *const cells = &at->csv->rows[row];
    size_t numbers = 0;
    for (size_t c = at->margin; c < cells->filled; c++)
        if (sw_value_kind_of(cells->cells[c]) == SW_VALUE_NUMBER)
            numbers += c == at->margin ? 2 : 1;
    return numbers > 1 || (numbers == 1 && cells->filled >= at->margin + at->columns);
}

/* R's row names are numbers in quotes, and a header may mix names with pandas's numbers. */
static bool is_header(const layout *at, size_t row)
{
    const sw_csv_row *const cells = &at->csv->rows[row];
    if (!is_data(at, row) || is_numbered_header(at, row))
        return true;
    return cells->filled == at->margin + at->columns + 1 && *cells->cells[at->margin] == '\0';
}

static void find_rows(layout *at)
{
    const sw_csv *const csv = at->csv;
    bool named = false;
    for (; at->first < csv->row_count; at->first++) {
        if (named ? is_data(at, at->first) : !is_header(at, at->first))
            break;
        if (csv->rows[at->first].filled >= at->margin + at->columns) {
            at->header = at->first;
            named = true;
        }
    }
    at->header = named ? at->header : at->first;
}

static bool has_labels(const layout *at)
{
    const sw_csv *const csv = at->csv;
    const size_t end = at->margin + at->columns + 1;
    if (csv->rows[at->first].filled != end)
        return false;
    const char *const corner = sw_csv_cell(csv, at->header, at->margin);
    const bool headed = at->header < at->first && csv->rows[at->header].filled == end;
    if (headed && strcasecmp(corner, at->wanted->first_name) == 0)
        return false;
    if (headed &&
        (*corner == '\0' || strcmp(corner, "Unnamed: 0") == 0 ||
         strcasecmp(sw_csv_cell(csv, at->header, at->margin + 1), at->wanted->first_name) == 0))
        return true;
    bool text = true;
    bool from_zero = true;
    bool from_one = true;
    size_t count = 0;
    for (size_t r = at->first; r < csv->row_count; r++) {
        if (csv->rows[r].filled == 0)
            continue;
        text = text && sw_value_kind_of(sw_csv_cell(csv, r, at->margin)) == SW_VALUE_TEXT;
        from_zero = from_zero && is_number_at(csv, r, at->margin, (double)count);
        from_one = from_one && is_number_at(csv, r, at->margin, (double)count + 1.0);
        count++;
    }
    const bool counts = count > 2 && (from_zero || from_one);
    if (counts && at->header == at->first)
        sw_warn(csv->input->context, "%s: column %zu was left out, as it seems to number the rows",
                csv->input->path, at->margin + 1);
    return text || counts;
}

static sw_status read_row(const layout *at, size_t row, sw_csv_numbers *out)
{
    const size_t filled = at->csv->rows[row].filled;
    const size_t end = out->first_column + at->columns;
    if (filled != end)
        return SW_BAD_CELL(at->csv, row, filled < end ? filled : end,
                           "a row needs %zu numbers, and this one has %zu: %s", at->columns,
                           filled - out->first_column, at->wanted->meaning);
    double *const values = out->values + out->rows * at->columns;
    for (size_t j = 0; j < at->columns; j++)
        SW_TRY(sw_csv_number(at->csv, row, out->first_column + j, &values[j]));
    out->source[out->rows++] = row;
    return SW_OK;
}

sw_status sw_csv_read_numbers(const sw_csv *csv, sw_pool *pool, const sw_csv_columns *wanted,
                              sw_csv_numbers *out)
{
    sw_context *const context = csv->input->context;
    const size_t columns = wanted->count;
    layout at = {.csv = csv, .wanted = wanted, .columns = columns, .margin = sw_csv_margin(csv)};
    find_rows(&at);
    if (at.first == csv->row_count)
        return SW_BAD_INPUT(csv->input, 0, "the file has no row of numbers");
    *out = (sw_csv_numbers){.first_column = at.margin + has_labels(&at), .header = at.header};
    const sw_csv_row *const header = &csv->rows[at.header];
    if (at.header < at.first) /* R leaves out the corner above the labels. */
        out->names = header->cells + header->filled - columns;

    size_t whole = 0;
    for (size_t r = at.first; r < csv->row_count; r++)
        whole += csv->rows[r].filled == out->first_column + columns;
    SW_TRY(
        sw_memory_require(context, (double)(whole * columns * sizeof(double)), csv->input->path));
    out->values = SW_NEW(pool, double, (whole * columns));
    out->source = SW_NEW(pool, size_t, whole);
    SW_TRY(sw_pool_status(context, pool));
    for (size_t r = at.first; r < csv->row_count; r++)
        if (csv->rows[r].filled > 0)
            SW_TRY(read_row(&at, r, out));
    return SW_OK;
}
