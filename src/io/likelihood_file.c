/* Reading a likelihood from CSV, whose rows are count, b, a1, ..., an. */
#include "comm/comm.h"
#include "io/csv_numbers.h"
#include "lmi/likelihood.h"
#include "lmi/lmi.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { COUNT_COLUMN, CONSTANT_COLUMN, FIRST_COEFFICIENT };

/* The column that a name from the manual stands for, or SIZE_MAX for any other name. The name of a
 * coefficient may start at a0 or at a1, so only the order of those is known. */
static size_t column_named(const char *name)
{
    if (strcasecmp(name, "count") == 0 || strcasecmp(name, "counts") == 0)
        return COUNT_COLUMN;
    return strcmp(name, "b") == 0 ? CONSTANT_COLUMN : SIZE_MAX;
}

/* The number in a name such as a12, or -1. */
static long coefficient_named(const char *name)
{
    const size_t digits = name[0] == 'a' || name[0] == 'x' ? strspn(name + 1, "0123456789") : 0;
    return digits > 0 && name[1 + digits] == '\0' ? strtol(name + 1, NULL, 10) : -1;
}

/* Columns are taken by their place. A header that says otherwise must not pass in silence, as when
 * a tool has sorted the names into a1, a10, a2. */
static sw_status check_header(const sw_csv *csv, const sw_csv_numbers *numbers, size_t columns)
{
    long last = -1;
    for (size_t j = 0; numbers->names && j < columns; j++) {
        const char *const name = numbers->names[j];
        const long coefficient = j < FIRST_COEFFICIENT ? -1 : coefficient_named(name);
        const bool misplaced = column_named(name) != SIZE_MAX && column_named(name) != j;
        char quoted[SW_CSV_QUOTE];
        if (misplaced || (coefficient >= 0 && coefficient <= last))
            return SW_BAD_CELL(csv, numbers->header, numbers->first_column + j,
                               "the header has %s here, but the columns must be count, b, a1, a2, "
                               "... in that order",
                               sw_csv_quote(name, quoted));
        last = coefficient >= 0 ? coefficient : last;
    }
    return SW_OK;
}

static sw_status read_numbers(const sw_input *input, sw_pool *pool, size_t columns,
                              sw_csv_numbers *numbers)
{
    sw_csv csv;
    SW_TRY(sw_csv_read(input, pool, &csv));
    const sw_csv_columns wanted = {columns, "count", "a count, b, and one for each variable"};
    SW_TRY(sw_csv_read_numbers(&csv, pool, &wanted, numbers));
    SW_TRY(check_header(&csv, numbers, columns));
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
