/* Reading a likelihood from CSV, whose rows are count, b, a1, ..., an. */
#include "comm/comm.h"
#include "io/csv_numbers.h"
#include "lmi/likelihood.h"
#include "lmi/lmi.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { COUNT_COLUMN, CONSTANT_COLUMN, FIRST_COEFFICIENT };

static const char ORDER[] = "but the columns must be count, b, a1, a2, ... in that order";

/* The column that a name stands for, if it is one of the first two, or else SIZE_MAX. */
static size_t column_named(const char *name)
{
    static const char *const constants[] = {"b", "const", "constant", "intercept"};
    for (size_t i = 0; i < sizeof constants / sizeof *constants; i++)
        if (strcasecmp(name, constants[i]) == 0)
            return CONSTANT_COLUMN;
    return strcasecmp(name, "count") == 0 || strcasecmp(name, "counts") == 0 ? COUNT_COLUMN
                                                                             : SIZE_MAX;
}

/* The number in a name such as a12, A_12, x[12] or 12, or else -1. */
static long coefficient_named(const char *name)
{
    if (*name != '\0' && strchr("aAxX", *name))
        name += 1 + strspn(name + 1, "_.[( ");
    const size_t digits = strspn(name, "0123456789");
    return digits > 0 && name[digits + strspn(name + digits, "])")] == '\0' ? strtol(name, NULL, 10)
                                                                            : -1;
}

/* R's X1, X2, ... and pandas's 0, 1, ... say nothing of what the columns are. */
static bool only_count(const char *const *names, size_t columns)
{
    const long start = coefficient_named(names[0]);
    bool counting = (start == 0 || start == 1) && !strchr("aAx", *names[0]);
    for (size_t j = 1; counting && j < columns; j++)
        counting = coefficient_named(names[j]) == start + (long)j;
    return counting;
}

/* The first name that is out of place, as when a tool has sorted them into a1, a10, a2, or else
 * `columns`. The coefficients may start at a0 or at a1, and a0 may also stand for b. */
static size_t find_misplaced(const char *const *names, size_t columns)
{
    if (only_count(names, columns))
        return columns;
    long last = -1;
    for (size_t j = 0; j < columns; j++) {
        const size_t place = column_named(names[j]);
        const long coefficient = coefficient_named(names[j]);
        if (place != SIZE_MAX && column_named(names[place]) != place)
            return j;
        if (coefficient < 0)
            continue;
        if (coefficient <= last || j == COUNT_COLUMN || (j == CONSTANT_COLUMN && coefficient > 0))
            return j;
        last = coefficient;
    }
    return columns;
}

/* A comment is a header if it has a word for each column, and several of them are known names. */
static sw_status check_comment(const sw_csv *csv, sw_pool *pool, size_t columns)
{
    static const char gaps[] = "#\t;,| \"'";
    const char *const colon = strrchr(csv->comment, ':');
    const char *const list = colon ? colon + 1 : csv->comment;
    char *const text = sw_pool_copy(pool, list, strlen(list) + 1, 1);
    const char **const names = SW_NEW(pool, const char *, columns + 1);
    SW_TRY(sw_pool_status(csv->input->context, pool));
    size_t count = 0;
    size_t known = 0;
    char *rest = NULL;
    for (const char *word = strtok_r(text, gaps, &rest); word && count <= columns;
         word = strtok_r(NULL, gaps, &rest)) {
        names[count++] = word;
        known += column_named(word) != SIZE_MAX || (*word > '9' && coefficient_named(word) >= 0);
    }
    const size_t j = count == columns && known > 1 ? find_misplaced(names, columns) : columns;
    char quoted[SW_CSV_QUOTE];
    if (j < columns)
        return SW_BAD_INPUT(csv->input, 0, "row %zu, column %zu: the comment has %s here, %s",
                            csv->comment_number, j + 1, sw_csv_quote(names[j], quoted), ORDER);
    return SW_OK;
}

/* Columns are taken by their place. A header that says otherwise must not pass in silence. */
static sw_status check_header(const sw_csv *csv, sw_pool *pool, const sw_csv_numbers *numbers,
                              size_t columns)
{
    if (!numbers->names)
        return check_comment(csv, pool, columns);
    const size_t j = find_misplaced(numbers->names, columns);
    char quoted[SW_CSV_QUOTE];
    if (j < columns)
        return SW_BAD_CELL(csv, numbers->header, numbers->first_name + j,
                           "the header has %s here, %s", sw_csv_quote(numbers->names[j], quoted),
                           ORDER);
    return SW_OK;
}

static sw_status read_numbers(const sw_input *input, sw_pool *pool, size_t columns,
                              sw_csv_numbers *numbers)
{
    sw_csv csv;
    SW_TRY(sw_csv_read(input, pool, &csv));
    const sw_csv_columns wanted = {columns, "count", "a count, b, and one for each variable"};
    SW_TRY(sw_csv_read_numbers(&csv, pool, &wanted, numbers));
    SW_TRY(check_header(&csv, pool, numbers, columns));
    for (size_t i = 0; i < numbers->rows; i++) {
        const double count = numbers->values[i * columns + COUNT_COLUMN];
        if (!(count >= 0.0 && count <= SW_MAX_ROW_COUNT))
            return SW_BAD_CELL(&csv, numbers->source[i], numbers->first_column + COUNT_COLUMN,
                               "a count must be from 0 to %g, not %g", SW_MAX_ROW_COUNT, count);
    }
    return SW_OK;
}

static sw_status read_file(sw_context *context, const char *path, sw_pool *pool, size_t columns,
                           sw_csv_numbers *numbers)
{
    sw_input input;
    SW_TRY(sw_input_open(context, path, &input));
    const sw_status status = read_numbers(&input, pool, columns, numbers);
    sw_input_close(&input);
    return status;
}

static sw_status read_and_share(sw_context *context, const char *path, int n, sw_pool *pool,
                                sw_likelihood **out)
{
    const size_t columns = FIRST_COEFFICIENT + (size_t)n;
    const bool reads = sw_comm_rank(context->world) == 0;
    sw_csv_numbers numbers = {0};
    SW_TRY(
        sw_world_agree(context, reads ? read_file(context, path, pool, columns, &numbers) : SW_OK));
    sw_comm_broadcast(context->world, 0, &numbers.rows, sizeof numbers.rows);
    double *const values = reads ? numbers.values : SW_NEW(pool, double, (numbers.rows * columns));
    SW_TRY(sw_world_status(context, pool));
    sw_comm_broadcast(context->world, 0, values, numbers.rows * columns * sizeof *values);
    const sw_given_rows given = {.n = n,
                                 .rows = numbers.rows,
                                 .counts = values + COUNT_COLUMN,
                                 .constants = values + CONSTANT_COLUMN,
                                 .coefficients = values + FIRST_COEFFICIENT,
                                 .stride = columns,
                                 .coefficient_stride = columns};
    return sw_likelihood_make(context, &given, out);
}

sw_status sw_likelihood_read(sw_context *context, const char *path, int n, sw_likelihood **out)
{
    *out = NULL;
    SW_TRY(sw_lmi_check_variables(context, n));
    sw_pool pool = {0};
    const sw_status status = read_and_share(context, path, n, &pool, out);
    sw_pool_release(&pool);
    return status;
}
