/* Reading cdd and lrs polytopes. The header's row count is often wrong and options may follow the
 * rows, so the whole file is surveyed before the builder sees it. */
#include "io/number.h"
#include "io/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A file is no polytope if so many of its lines begin with a number before any keyword. */
enum { MOST_TITLE_NUMBERS = 32 };

typedef struct ine {
    sw_reading *reading;
    sw_scanner *scanner;
    sw_context *context;
    int variables; /* 0 until the rows have been surveyed. */
    long long rows;
    sw_scan_mark first_row;
    long long *equalities; /* Row numbers from 1, rising once they have been checked. */
    size_t equality_count;
    size_t linearity_line;
    bool nonnegative;
    sw_objective objective;
} ine;

static bool ends_line(char c)
{
    return c == '\n' || c == '\0' || c == '*' || c == '#';
}

/* Moves past line ends and comments. False at the end of the text. */
static bool next_word(sw_scanner *scanner)
{
    for (char c = sw_scan_peek(scanner); ends_line(c); c = sw_scan_peek(scanner)) {
        if (c == '\0')
            return false;
        sw_scan_skip_line(scanner);
    }
    return true;
}

/* A decimal number, or p/q. */
static sw_status read_value(sw_scanner *scanner, const char *what, double *value)
{
    next_word(scanner);
    const char *end = sw_number_parse(scanner->at, value);
    if (end && *end == '/') {
        const double numerator = *value;
        double denominator = 1.0;
        end = sw_number_parse(end + 1, &denominator);
        *value = denominator != 0.0 ? numerator / denominator : (double)NAN;
        if (*value == 0.0 && numerator != 0.0)
            end = NULL;
    }
    if (!end || !isfinite(*value) || !sw_scan_ends_word(scanner, end))
        return SW_SCAN_EXPECTED(scanner, what);
    scanner->at = end;
    return SW_OK;
}

static sw_status read_count(sw_scanner *scanner, const char *what, long long *count)
{
    double value;
    SW_TRY(read_value(scanner, what, &value));
    if (value < 0.0 || value >= 0x1p62 || value != floor(value))
        return SW_SCAN_FAIL(scanner, "%s cannot be %.17g", what, value);
    *count = (long long)value;
    return SW_OK;
}

static sw_status end_list(sw_scanner *scanner, const char *what)
{
    if (next_word(scanner) && sw_scan_at_number(scanner))
        return SW_SCAN_FAIL(scanner, "one number too many, %s, after %s", sw_scan_quote(scanner),
                            what);
    return SW_OK;
}

/* Some of lrs's own files give the list twice, before `begin` and after `end`. */
static sw_status read_linearity(ine *file)
{
    sw_scanner *const scanner = file->scanner;
    const size_t line = scanner->line;
    long long count;
    SW_TRY(read_count(scanner, "the number of equalities", &count));
    if ((uint64_t)count > scanner->input->size)
        return SW_SCAN_FAIL(scanner, "the file is too short to list %lld equalities", count);
    const bool first = !file->equalities;
    if (first) {
        file->linearity_line = line;
        file->equality_count = (size_t)count;
        file->equalities = SW_NEW(&file->reading->pool, long long, count);
        if (!file->equalities)
            return sw_pool_status(file->context, &file->reading->pool);
    }
    bool agrees = (size_t)count == file->equality_count;
    for (long long i = 0, row; agrees && i < count; i++) {
        SW_TRY(read_count(scanner, "the row of an equality", &row));
        agrees = first || row == file->equalities[i];
        file->equalities[i] = row;
    }
    if (!agrees)
        return SW_SCAN_FAIL(scanner, "a second list of equalities differs from that on line %zu",
                            file->linearity_line);
    return end_list(scanner, "the list of equalities");
}

static sw_status read_objective(ine *file, bool maximize)
{
    sw_scanner *const scanner = file->scanner;
    if (file->objective.coefficients || !file->variables)
        return SW_SCAN_FAIL(scanner, "a file may have one objective, after 'end'");
    double *const c = SW_NEW(&file->reading->pool, double, file->variables);
    SW_TRY(sw_pool_status(file->context, &file->reading->pool));
    file->objective = (sw_objective){.coefficients = c, .maximize = maximize};
    SW_TRY(read_value(scanner, "the constant of the objective", &file->objective.constant));
    for (int i = 0; i < file->variables; i++)
        SW_TRY(read_value(scanner, "a coefficient of the objective", &c[i]));
    return end_list(scanner, "the objective");
}

/* Before `begin` any text may stand, so there a keyword counts only with a number after it. */
static bool option_with_numbers(const ine *file, const char *keyword)
{
    sw_scanner *const scanner = file->scanner;
    const sw_scan_mark start = sw_scan_tell(scanner);
    if (!sw_scan_keyword(scanner, keyword))
        return false;
    if (file->variables || ends_line(sw_scan_peek(scanner)) || sw_scan_at_number(scanner))
        return true;
    sw_scan_seek(scanner, start);
    return false;
}

/* Whether a line that is no option has the form of "linearity k i1 ... ik", with its first word
 * misspelt. Moves along the line. */
static bool resembles_linearity(sw_scanner *scanner)
{
    enum { PREFIX = 3, LONGEST = 16 };
    const size_t length = strcspn(scanner->at, " \t\n");
    if (length > LONGEST || (strncasecmp(scanner->at, "lin", PREFIX) != 0 &&
                             strncasecmp(scanner->at, "equ", PREFIX) != 0))
        return false;
    scanner->at += length;
    double first = 0.0;
    double count = 0.0;
    while (!ends_line(sw_scan_peek(scanner))) {
        double value;
        const char *const end = sw_number_parse(scanner->at, &value);
        if (!end)
            return false;
        scanner->at = end;
        first = count++ == 0.0 ? value : first;
    }
    return first >= 1.0 && count == first + 1.0;
}

/* Reads an option, or passes over a line of other text. */
static sw_status read_option(ine *file)
{
    sw_scanner *const scanner = file->scanner;
    if (sw_scan_keyword(scanner, "V-representation") || sw_scan_keyword(scanner, "hull"))
        return SW_SCAN_FAIL(scanner, "this is a V-representation, a list of vertices: turn it into "
                                     "inequalities, an H-representation, with cdd or lrs");
    if (option_with_numbers(file, "linearity") || option_with_numbers(file, "equality") ||
        option_with_numbers(file, "partial_enum"))
        return read_linearity(file);
    if (option_with_numbers(file, "maximize"))
        return read_objective(file, true);
    if (option_with_numbers(file, "minimize"))
        return read_objective(file, false);
    if (option_with_numbers(file, "project") || option_with_numbers(file, "eliminate"))
        sw_warn(file->context, "%s: line %zu: the projection is ignored: all variables are kept",
                scanner->input->path, scanner->line);
    else if (file->variables && sw_scan_at_number(scanner))
        sw_warn(file->context, "%s: numbers after 'end' are ignored", scanner->input->path);
    else if (sw_scan_keyword(scanner, "nonnegative"))
        file->nonnegative |= file->variables || ends_line(sw_scan_peek(scanner));
    else if (resembles_linearity(scanner))
        return SW_SCAN_FAIL(scanner, "this looks like a list of equalities: begin it with the word "
                                     "'linearity', or with * if it is a comment");
    sw_scan_skip_line(scanner);
    return SW_OK;
}

/* "rows columns type". lrs writes ***** where it does not know the rows; *stated is then -1. */
static sw_status read_sizes(ine *file, long long *stated)
{
    sw_scanner *const scanner = file->scanner;
    *stated = -1;
    bool starred = false;
    for (char c = sw_scan_peek(scanner); !starred && c && ends_line(c); c = sw_scan_peek(scanner)) {
        const size_t stars = strspn(scanner->at, "*");
        scanner->at += stars;
        starred = stars > 2 && sw_scan_peek(scanner) && sw_scan_at_number(scanner);
        if (!starred)
            sw_scan_skip_line(scanner);
    }
    if (!starred)
        SW_TRY(read_count(scanner, "the number of rows", stated));
    long long columns;
    long long rows = 0;
    SW_TRY(read_count(scanner, "the number of columns", &columns));
    sw_status status = sw_lmi_check_variables(file->context, columns - 1);
    if (status == SW_OK && *stated > 0)
        status = sw_lmi_check_block(file->context, SW_BLOCK_DIAGONAL, *stated, &rows);
    SW_TRY(sw_input_blame(scanner->input, scanner->line, status));
    file->variables = (int)columns - 1;
    next_word(scanner);
    if (sw_scan_keyword(scanner, "integer") || sw_scan_keyword(scanner, "rational") ||
        sw_scan_keyword(scanner, "real"))
        return SW_OK;
    return SW_SCAN_EXPECTED(scanner, "'integer', 'rational' or 'real'");
}

/* Counts the rows up to `end`. Rows may wrap or share a line; but a row that begins inside a line,
 * with a count that is not the stated one, means that a number is missing or spare. */
static sw_status survey_rows(ine *file)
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
    while (!next_word(scanner) || !sw_scan_keyword(scanner, "end")) {
        double value;
        SW_TRY(read_value(scanner, "a finite number or 'end'", &value));
        if (column++ == 0)
            row_line = scanner->line;
        if (column < columns)
            continue;
        column = 0;
        file->rows++;
        if (!ragged_line && !ends_line(sw_scan_peek(scanner)) && sw_scan_at_number(scanner))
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

static sw_status survey(ine *file)
{
    sw_scanner *const scanner = file->scanner;
    while (next_word(scanner)) {
        if (!sw_scan_keyword(scanner, "begin"))
            SW_TRY(read_option(file));
        else if (file->variables)
            return SW_SCAN_FAIL(scanner, "a second 'begin': a file may hold only one polytope");
        else
            SW_TRY(survey_rows(file));
    }
    if (!file->variables)
        return SW_SCAN_EXPECTED(scanner, "'begin'");
    return sw_scan_finish(scanner);
}

static int compare_rows(const void *left, const void *right)
{
    const long long a = *(const long long *)left;
    const long long b = *(const long long *)right;
    return (a > b) - (a < b);
}

static sw_status order_equalities(ine *file)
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
    const ine *const file = data;
    sw_scan_seek(file->scanner, file->first_row);
    size_t equality = 0;
    int extra = (int)file->rows;
    for (int row = 0; row < file->rows; row++) {
        const bool equal = equality < file->equality_count && file->equalities[equality] == row + 1;
        for (int matrix = 0; matrix <= file->variables; matrix++) {
            double value;
            SW_TRY(read_value(file->scanner, "a number", &value));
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
    ine file = {.reading = reading, .scanner = reading->scanner, .context = reading->input.context};
    SW_TRY(sw_scan_start(file.scanner, &reading->input, ""));
    SW_TRY(survey(&file));
    SW_TRY(order_equalities(&file));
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

sw_status sw_ine_recognise(sw_reading *reading, bool *found)
{
    sw_scanner *const scanner = reading->scanner;
    *found = false;
    SW_TRY(sw_scan_start(scanner, &reading->input, ""));
    for (int numbers = 0; !*found && numbers < MOST_TITLE_NUMBERS && next_word(scanner);) {
        *found = sw_scan_keyword(scanner, "begin") ||
                 sw_scan_keyword(scanner, "H-representation") ||
                 sw_scan_keyword(scanner, "V-representation");
        numbers += sw_scan_at_number(scanner) || *scanner->at == '{';
        sw_scan_skip_line(scanner);
    }
    return SW_OK;
}
