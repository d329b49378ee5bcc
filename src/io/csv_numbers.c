/* Whether the first column labels the rows is for the file to show: by the header, by text, by
 * quotes or by counting. The width that is wanted must not decide it, since the file may be one for
 * another body, or lack a column. */
#include "io/csv_numbers.h"

#include "core/memory.h"

#include <string.h>
#include <strings.h>

typedef struct layout {
    const sw_csv *csv;
    const sw_csv_columns *wanted;
    size_t columns, margin;
    size_t first;  /* The first row of data. */
    size_t header; /* The row above it that names the columns, or else `first`. */
} layout;

static bool is_number_at(const sw_csv *csv, size_t row, size_t column, double expected)
{
    const char *const cell = sw_csv_cell(csv, row, column);
    double value;
    return sw_value_parse(cell, strlen(cell), SW_MARK_EITHER, &value) == SW_VALUE_NUMBER &&
           value == expected;
}

static bool is_text_at(const sw_csv *csv, size_t row, size_t column)
{
    const char *const cell = sw_csv_cell(csv, row, column);
    return sw_value_kind_of(cell) == SW_VALUE_TEXT && !sw_value_is_error(cell, strlen(cell));
}

static bool is_first_name_at(const layout *at, size_t row, size_t column)
{
    return strcasecmp(sw_csv_cell(at->csv, row, at->margin + column), at->wanted->first_name) == 0;
}

static bool has_first_name(const layout *at, size_t row)
{
    return is_first_name_at(at, row, 0) || is_first_name_at(at, row, 1);
}

/* Whether the row is `start`, `start` + 1, ... for each column, perhaps after an empty corner. */
static bool numbers_the_columns(const layout *at, size_t row, double start)
{
    const size_t first = at->margin + (*sw_csv_cell(at->csv, row, at->margin) == '\0');
    bool numbered = at->csv->rows[row].filled == first + at->columns;
    for (size_t j = 0; numbered && j < at->columns; j++)
        numbered = is_number_at(at->csv, row, first + j, start + (double)j);
    return numbered;
}

/* A row of data with a bad cell must not pass for a header, and a title may hold a year. So a row
 * is data if it has more than one value, or if it begins with one and does not end there. NaN and
 * its like are values. A header may go on in numbers, as pandas's do, once it has begun in words.
 */
static bool is_data(const layout *at, size_t row)
{
    const sw_csv_row *const cells = &at->csv->rows[row];
    const size_t end = at->margin + at->columns;
    if (is_first_name_at(at, row, 1) ||
        (cells->filled == end && is_text_at(at->csv, row, at->margin) &&
         (is_first_name_at(at, row, 0) || is_text_at(at->csv, row, at->margin + 1))))
        return false;
    size_t values = 0;
    for (size_t c = at->margin; c < cells->filled; c++)
        if (*cells->cells[c] != '\0' && !is_text_at(at->csv, row, c))
            values += c == at->margin ? 2 : 1;
    return values > 1 || (values == 1 && cells->filled >= end);
}

/* pandas names the columns 0, 1, 2, ... unless it is told otherwise. */
static bool is_header(const layout *at, size_t row)
{
    const sw_csv_row *const cells = &at->csv->rows[row];
    if (!is_data(at, row) || numbers_the_columns(at, row, 0.0))
        return true;
    return cells->filled == at->margin + at->columns + 1 && *cells->cells[at->margin] == '\0';
}

/* As opposed to a title. R may leave some names empty, and leaves out the corner. */
static bool has_names(const layout *at, size_t row)
{
    const sw_csv_row *const cells = &at->csv->rows[row];
    size_t names = 0;
    for (size_t c = at->margin; c < cells->filled; c++)
        names += *cells->cells[c] != '\0';
    return cells->count + 1 >= at->margin + at->columns && (names > 1 || has_first_name(at, row));
}

/* The header is the last row of names, unless that is one of units below the real one. */
static void find_rows(layout *at)
{
    const sw_csv *const csv = at->csv;
    bool named = false;
    bool whole = false;
    for (; at->first < csv->row_count; at->first++) {
        if (whole ? is_data(at, at->first) : !is_header(at, at->first))
            break;
        whole = whole || csv->rows[at->first].filled >= at->margin + at->columns;
        if (has_names(at, at->first) &&
            (!named || has_first_name(at, at->first) || !has_first_name(at, at->header))) {
            at->header = at->first;
            named = true;
        }
    }
    at->header = named ? at->header : at->first;
}

static bool header_is_short(const layout *at)
{
    return at->header < at->first &&
           at->csv->rows[at->header].count + 1 == at->csv->rows[at->first].filled;
}

/* What holds for the first cell of every row. */
typedef struct first_cells {
    bool text, quoted, counting;
    size_t count;
} first_cells;

static first_cells survey_first_cells(const layout *at)
{
    const sw_csv *const csv = at->csv;
    const double start = is_number_at(csv, at->first, at->margin, 0.0) ? 0.0 : 1.0;
    first_cells all = {true, true, true, 0};
    for (size_t r = at->first; r < csv->row_count; r++) {
        const char *const cell = sw_csv_cell(csv, r, at->margin);
        if (csv->rows[r].filled == 0)
            continue;
        all.text = all.text && is_text_at(csv, r, at->margin);
        all.quoted = all.quoted && csv->rows[r].only_first_quoted &&
                     cell[strspn(cell, "0123456789")] == '\0' && at->margin == 0;
        all.counting = all.counting && is_number_at(csv, r, at->margin, start + (double)all.count);
        all.count++;
    }
    return all;
}

static bool has_labels(const layout *at)
{
    enum { FEWEST_COUNTED = 3 }; /* Fewer rows may well have the counts 1 and 2. */
    const sw_csv *const csv = at->csv;
    const bool headed = at->header < at->first;
    const bool extra = csv->rows[at->first].filled == at->margin + at->columns + 1;
    if (headed && !header_is_short(at)) {
        const char *const corner = sw_csv_cell(csv, at->header, at->margin);
        if (is_first_name_at(at, at->header, 0))
            return false;
        if (*corner == '\0' || strcmp(corner, "Unnamed: 0") == 0 ||
            (extra && is_first_name_at(at, at->header, 1)))
            return true;
    }
    const first_cells all = survey_first_cells(at);
    if (all.quoted || (all.text && extra))
        return true;
    if (!all.counting || all.count < FEWEST_COUNTED)
        return false;
    if (header_is_short(at))
        return true;
    if (!extra)
        sw_warn(csv->input->context,
                "%s: column %zu was read as the %s, though it seems to number the rows",
                csv->input->path, at->margin + 1, at->wanted->first_name);
    else if (!headed)
        sw_warn(csv->input->context, "%s: column %zu was left out, as it seems to number the rows",
                csv->input->path, at->margin + 1);
    return extra;
}

/* R leaves out the corner above the labels. With no sign of those, the names fit no columns. */
static sw_status read_names(const layout *at, sw_pool *pool, sw_csv_numbers *out)
{
    const sw_csv *const csv = at->csv;
    if (at->header == at->first) {
        if (numbers_the_columns(at, at->first, 1.0))
            sw_warn(csv->input->context,
                    "%s: row %zu was read as data, though it seems to number the columns",
                    csv->input->path, csv->rows[at->first].number);
        return SW_OK;
    }
    if (header_is_short(at) && out->first_column == at->margin)
        return SW_BAD_CELL(csv, at->header, csv->rows[at->header].count,
                           "the header is one name short: name every column, and save the file "
                           "without the names of its rows");
    out->first_name = header_is_short(at) ? at->margin : out->first_column;
    out->names = SW_NEW(pool, const char *, at->columns);
    SW_TRY(sw_pool_status(csv->input->context, pool));
    for (size_t j = 0; j < at->columns; j++)
        out->names[j] = sw_csv_cell(csv, at->header, out->first_name + j);
    return SW_OK;
}

static sw_status read_row(const layout *at, size_t row, sw_csv_numbers *out)
{
    const size_t filled = at->csv->rows[row].filled;
    const size_t end = out->first_column + at->columns;
    if (filled != end)
        return SW_BAD_CELL(at->csv, row, filled < end ? filled : end,
                           "a row needs %zu numbers, and this one has %zu%s: %s", at->columns,
                           filled - out->first_column,
                           out->first_column > at->margin ? " after its label" : "",
                           at->wanted->meaning);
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
    return read_names(&at, pool, out);
}
