/* Reading cdd and lrs polytopes. The header's row count is often wrong and options may follow the
 * rows, so the whole file is surveyed before the builder sees it. */
#include "io/ine.h"

#include <stdlib.h>

/* A file is no polytope if so many of its lines begin with a number before any keyword. A line with
 * so many numbers is no title. */
enum { MOST_TITLE_NUMBERS = 32 };

/* *stated is -1 where the file does not give its rows. */
static sw_status read_sizes(sw_ine *file, long long *stated)
{
    sw_scanner *const scanner = file->scanner;
    const size_t begin_line = scanner->line;
    *stated = -1;
    if (!sw_ine_find_sizes(scanner))
        SW_TRY(sw_ine_read_count(scanner, "the number of rows", stated));
    long long columns;
    long long rows = 0;
    SW_TRY(sw_ine_read_count(scanner, "the number of columns", &columns));
    const size_t line = scanner->line;
    sw_ine_next_word(scanner);
    if (!sw_ine_number_type(scanner)) {
        sw_scan_expected(scanner, "'integer', 'rational' or 'real'");
        return SW_FAIL(file->context, SW_ERR_INPUT,
                       "%s; \"rows columns type\" must follow the 'begin' on line %zu",
                       file->context->message, begin_line);
    }
    sw_status status = sw_lmi_check_variables(file->context, columns - 1);
    if (status == SW_OK && *stated > 0)
        status = sw_lmi_check_block(file->context, SW_BLOCK_DIAGONAL, *stated, &rows);
    SW_TRY(sw_input_blame(scanner->input, line, status));
    file->variables = (int)columns - 1;
    return SW_OK;
}

/* Counts the rows up to `end`. Rows may wrap or share a line; but a row that begins inside a line,
 * with a count that is not the stated one, means that a number is missing or spare. */
static sw_status survey_rows(sw_ine *file)
{
    sw_scanner *const scanner = file->scanner;
    long long stated;
    SW_TRY(read_sizes(file, &stated));
    const size_t header_line = scanner->line;
    file->first_row = sw_scan_tell(scanner);
    const int columns = file->variables + 1;
    size_t row_line = 0;
    size_t ragged_line = 0;
    int column = 0;
    while (!sw_ine_next_word(scanner) || !sw_scan_keyword(scanner, "end")) {
        double value;
        SW_TRY(sw_ine_read_value(scanner, "a finite number or 'end'", &value));
        if (column++ == 0)
            row_line = scanner->line;
        if (column < columns)
            continue;
        column = 0;
        file->rows++;
        if (!ragged_line && !sw_ine_ends_line(sw_scan_peek(scanner)) && sw_scan_at_number(scanner))
            ragged_line = row_line;
    }
    if (column != 0 || (ragged_line && file->rows != stated))
        return SW_BAD_INPUT(scanner->input, ragged_line ? ragged_line : row_line,
                            "this row does not have the %d numbers that line %zu states", columns,
                            header_line);
    if (stated >= 0 && stated != file->rows)
        sw_warn(file->context, "%s: line %zu states %lld rows, but %lld follow; all are used",
                scanner->input->path, header_line, stated, file->rows);
    return SW_OK;
}

static int compare_rows(const void *left, const void *right)
{
    const long long a = *(const long long *)left;
    const long long b = *(const long long *)right;
    return (a > b) - (a < b);
}

static sw_status order_equalities(sw_ine *file)
{
    if (file->equality_count == 0)
        return SW_OK;
    long long *const rows = file->equalities;
    qsort(rows, file->equality_count, sizeof *rows, compare_rows);
    size_t kept = 0;
    for (size_t i = 0; i < file->equality_count; i++) {
        if (rows[i] < 1 || rows[i] > file->rows)
            return SW_BAD_INPUT(&file->reading->input, file->linearity_line,
                                "equality %lld is out of the range of the rows, 1 to %lld", rows[i],
                                file->rows);
        if (kept == 0 || rows[i] != rows[kept - 1])
            rows[kept++] = rows[i];
    }
    file->equality_count = kept;
    return SW_OK;
}

/* The file's rows, then each equality's opposite, then x >= 0. */
static sw_status emit(void *data, sw_builder *builder)
{
    const sw_ine *const file = data;
    sw_scan_seek(file->scanner, file->first_row);
    size_t equality = 0;
    int extra = (int)file->rows;
    for (int row = 0; row < file->rows; row++) {
        const bool equal = equality < file->equality_count && file->equalities[equality] == row + 1;
        for (int matrix = 0; matrix <= file->variables; matrix++) {
            double value;
            SW_TRY(sw_ine_read_value(file->scanner, "a number", &value));
            sw_builder_add(builder, &(sw_entry){matrix, 0, row, row, value, 0.0});
            if (equal)
                sw_builder_add(builder, &(sw_entry){matrix, 0, extra, extra, -value, 0.0});
        }
        equality += equal;
        extra += equal;
    }
    for (int i = 0; file->nonnegative && i < file->variables; i++)
        sw_builder_add(builder, &(sw_entry){i + 1, 0, extra + i, extra + i, 1.0, 0.0});
    return SW_OK;
}

sw_status sw_ine_read(sw_reading *reading)
{
    sw_ine file = {
        .reading = reading, .scanner = reading->scanner, .context = reading->input.context};
    SW_TRY(sw_scan_start(file.scanner, &reading->input, ""));
    SW_TRY(sw_ine_read_head(&file));
    SW_TRY(survey_rows(&file));
    SW_TRY(sw_ine_read_tail(&file));
    SW_TRY(order_equalities(&file));
    if (file.vertices)
        return sw_ext_take(&file);
    const sw_block_kind kind = SW_BLOCK_DIAGONAL;
    const long long all =
        file.rows + (long long)file.equality_count + (file.nonnegative ? file.variables : 0);
    long long rows = 0;
    SW_TRY(sw_input_blame(&reading->input, file.first_row.line,
                          sw_lmi_check_block(file.context, kind, all, &rows)));
    const int size = (int)all;
    const sw_source source = {.variables = file.variables,
                              .block_count = 1,
                              .kinds = &kind,
                              .sizes = &size,
                              .objective = file.objective,
                              .emit = emit,
                              .data = &file};
    return sw_reading_take(reading, &source);
}

/* Whether 'begin' and the sizes follow the first word of a title. Moves along the line. */
static bool title_runs_into_begin(sw_scanner *scanner)
{
    for (int numbers = 0; numbers < MOST_TITLE_NUMBERS; numbers += sw_scan_at_number(scanner)) {
        sw_scan_skip_word(scanner);
        if (sw_ine_ends_line(sw_scan_peek(scanner)))
            return false;
        if (sw_ine_at_begin(scanner))
            return true;
    }
    return false;
}

/* Whether the line is the sizes alone, as no first line of an SDPA file is. Does not move. */
static bool is_line_of_sizes(sw_scanner *scanner)
{
    const sw_scan_mark start = sw_scan_tell(scanner);
    int numbers = 0;
    for (; numbers < 2 && sw_scan_peek(scanner) && sw_scan_at_number(scanner); numbers++)
        sw_scan_skip_word(scanner);
    const bool found = numbers == 2 && sw_scan_peek(scanner) && sw_ine_number_type(scanner) &&
                       sw_ine_ends_line(sw_scan_peek(scanner));
    sw_scan_seek(scanner, start);
    return found;
}

sw_status sw_ine_recognise(sw_reading *reading, bool *found)
{
    sw_scanner *const scanner = reading->scanner;
    *found = false;
    SW_TRY(sw_scan_start(scanner, &reading->input, ""));
    for (int numbers = 0; !*found && numbers < MOST_TITLE_NUMBERS && sw_ine_next_word(scanner);) {
        numbers += sw_scan_at_number(scanner) || *scanner->at == '{';
        *found = sw_scan_keyword(scanner, "begin") ||
                 sw_scan_keyword(scanner, "H-representation") ||
                 sw_scan_keyword(scanner, "V-representation") ||
                 (numbers == 1 && is_line_of_sizes(scanner)) || title_runs_into_begin(scanner);
        sw_scan_skip_line(scanner);
    }
    return SW_OK;
}
