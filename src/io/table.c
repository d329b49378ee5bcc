/* A correlation table: a square CSV whose cells are fixed, free or bounded. The variables are the
 * cells below the diagonal that are not fixed, row by row. The LMI's own block is the correlation
 * matrix. The bounds are a second, diagonal block, whose role keeps it out of any determinant. */
#include "core/memory.h"
#include "io/reader.h"
#include "io/table_layout.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The search for three entries that contradict each other takes size^3 / 6 steps. */
enum { LARGEST_SEARCHED = 400 };

typedef enum cell_kind { FREE, FIXED, BOUNDED } cell_kind;

/* A fixed value is both `low` and `high`. */
typedef struct entry {
    cell_kind kind;
    double low, high;
} entry;

typedef struct table {
    sw_reading *reading;
    sw_csv csv;
    sw_table_layout layout;
    int size;
    entry *entries; /* Those below the diagonal, row by row. */
    int variables, bounds;
    bool warned_of_bound;
} table;

static const char *text_at(const table *self, int i, int j)
{
    return sw_csv_cell(&self->csv, self->layout.rows[i], self->layout.column + (size_t)j);
}

static entry *entry_at(const table *self, int i, int j)
{
    return &self->entries[(size_t)i * (size_t)(i - 1) / 2 + (size_t)j];
}

/* Puts the cell's place, and its names, before the message. */
static void locate(const table *self, int i, int j)
{
    sw_context *const context = self->reading->input.context;
    const char *const *const names = self->layout.names;
    char quotes[2][SW_CSV_QUOTE];
    if (names)
        sw_set_message(context, "%s (the cell of %s and %s)", context->message,
                       sw_csv_quote(names[i], quotes[0]), sw_csv_quote(names[j], quotes[1]));
    sw_csv_locate(&self->csv, self->layout.rows[i], self->layout.column + (size_t)j);
}

#define FAIL_AT(self, status, i, j, ...)                                                           \
    (sw_set_message((self)->reading->input.context, __VA_ARGS__), locate(self, i, j), (status))

/* Printed tables often have a dash on the diagonal. */
static bool is_left_out(const char *text)
{
    return sw_value_kind_of(text) == SW_VALUE_MISSING || strcmp(text, "-") == 0 ||
           strcmp(text, "\xe2\x80\x93") == 0 || strcmp(text, "\xe2\x80\x94") == 0;
}

/* A diagonal that is only partly left out is the sign of a row or a column too many. */
static sw_status check_diagonal(const table *self)
{
    const bool left_out = is_left_out(text_at(self, 0, 0));
    char quote[SW_CSV_QUOTE];
    for (int i = 0; self->csv.separator == ' ' && i < self->size; i++)
        if (*text_at(self, i, i) == '\0')
            return FAIL_AT(self, SW_ERR_INPUT, i, i,
                           "this row ends before the diagonal, and spaces cannot show which cells "
                           "are empty: write NA in them, or save the table with commas");
    for (int i = 0; i < self->size; i++) {
        const char *const text = text_at(self, i, i);
        if (left_out ? is_left_out(text) : sw_table_is_one(text))
            continue;
        const int odd = left_out && sw_table_is_one(text) ? 0 : i;
        return FAIL_AT(self, SW_ERR_INPUT, odd, odd, "expected 1 on the diagonal, found %s%s",
                       sw_csv_quote(text_at(self, odd, odd), quote),
                       self->csv.separator == ' ' ? "; between spaces, a free cell needs NA" : "");
    }
    return SW_OK;
}

/* A spreadsheet takes 0:0.55 for a time, and saves it rounded, as 00:00.6 or 0:00:01. */
static bool is_time(const char *text)
{
    const char *const colon = strchr(text, ':');
    return colon && (strchr(colon + 1, ':') || strncmp(text, "00:", 3) == 0 ||
                     strncmp(colon, ":00", 3) == 0);
}

static sw_status parse_cell(const table *self, int i, int j, entry *out)
{
    const char *const text = text_at(self, i, j);
    const char *const colon = strchr(text, ':');
    char quote[SW_CSV_QUOTE];
    if (is_time(text))
        return FAIL_AT(self, SW_ERR_INPUT, i, j,
                       "%s looks like a time: have the spreadsheet keep bounds as text",
                       sw_csv_quote(text, quote));
    if (!sw_value_is_data(text, strlen(text)))
        return FAIL_AT(self, SW_ERR_INPUT, i, j,
                       "expected a number, an empty cell, NA or LOW:HIGH, found %s",
                       sw_csv_quote(text, quote));
    *out = (entry){colon ? BOUNDED : FREE, -HUGE_VAL, HUGE_VAL};
    if (colon) {
        (void)sw_value_parse(text, (size_t)(colon - text), SW_MARK_EITHER, &out->low);
        (void)sw_value_parse(colon + 1, strlen(colon + 1), SW_MARK_EITHER, &out->high);
    } else if (sw_value_parse(text, strlen(text), SW_MARK_EITHER, &out->low) == SW_VALUE_NUMBER) {
        *out = (entry){FIXED, out->low, out->low};
    }
    if (out->low > out->high)
        return FAIL_AT(self, SW_ERR_INPUT, i, j, "the bounds %s must have the lower one first",
                       sw_csv_quote(text, quote));
    return SW_OK;
}

/* Checks each cell in the order of the file, and says which triangles have any that is not free. */
static sw_status survey(const table *self, bool *lower, bool *upper)
{
    for (int i = 0; i < self->size; i++)
        for (int j = 0; j < self->size; j++) {
            entry found = {.kind = FREE};
            if (i != j)
                SW_TRY(parse_cell(self, i, j, &found));
            if (found.kind != FREE)
                *(i > j ? lower : upper) = true;
        }
    return SW_OK;
}

static bool are_near(double a, double b)
{
    return a == b || fabs(a - b) <= SW_TABLE_AGREEMENT;
}

/* A number opposite an empty cell is refused too: the user may have meant to free the entry. */
static sw_status check_mirror(const table *self, int i, int j)
{
    const entry *const own = entry_at(self, i, j);
    entry mirror;
    SW_TRY(parse_cell(self, j, i, &mirror));
    if (mirror.kind == own->kind && are_near(mirror.low, own->low) &&
        are_near(mirror.high, own->high))
        return SW_OK;
    char quotes[2][SW_CSV_QUOTE];
    return FAIL_AT(self, SW_ERR_INPUT, i, j,
                   "%s differs from its mirror image in row %zu, column %zu, which is %s: make the "
                   "two triangles agree, or leave one of them empty",
                   sw_csv_quote(text_at(self, i, j), quotes[0]),
                   self->csv.rows[self->layout.rows[j]].number, self->layout.column + (size_t)i + 1,
                   sw_csv_quote(text_at(self, j, i), quotes[1]));
}

/* A bound at or beyond -1 or 1 says nothing that the matrix does not. */
static bool binds_below(const entry *cell)
{
    return cell->kind == BOUNDED && cell->low > -1.0;
}

static bool binds_above(const entry *cell)
{
    return cell->kind == BOUNDED && cell->high < 1.0;
}

static bool is_beyond_one(double bound)
{
    return isfinite(bound) && fabs(bound) > 1.0 + SW_TABLE_AGREEMENT;
}

/* Such a bound was most likely meant in per cent, as in -10:50%. */
static void warn_of_bound(table *self, int i, int j)
{
    char quote[SW_CSV_QUOTE];
    self->warned_of_bound = true;
    sw_warn(self->reading->input.context,
            "%s: row %zu, column %zu: %s has a bound beyond -1 or 1, which does nothing; a "
            "percentage needs %% at each end",
            self->reading->input.path, self->csv.rows[self->layout.rows[i]].number,
            self->layout.column + (size_t)j + 1, sw_csv_quote(text_at(self, i, j), quote));
}

/* From the cell in row i and column j, in either triangle. */
static sw_status read_entry(table *self, int i, int j, entry *cell)
{
    char quote[SW_CSV_QUOTE];
    SW_TRY(parse_cell(self, i, j, cell));
    if (cell->low > 1.0 + SW_TABLE_AGREEMENT || cell->high < -1.0 - SW_TABLE_AGREEMENT)
        return FAIL_AT(self, SW_ERR_EMPTY, i, j,
                       "no correlation matrix has %s, since its entries lie from -1 to 1",
                       sw_csv_quote(text_at(self, i, j), quote));
    if (!self->warned_of_bound && (is_beyond_one(cell->low) || is_beyond_one(cell->high)))
        warn_of_bound(self, i, j);
    cell->low = fmin(cell->low, 1.0);
    cell->high = fmax(cell->high, -1.0);
    if (cell->kind == FIXED)
        cell->low = cell->high = fmax(cell->low, -1.0);
    self->variables += cell->kind != FIXED;
    self->bounds += binds_below(cell) + binds_above(cell);
    return SW_OK;
}

static sw_status read_entries(table *self)
{
    sw_context *const context = self->reading->input.context;
    const size_t count = self->layout.size * (self->layout.size - 1) / 2;
    bool lower = false;
    bool upper = false;
    SW_TRY(check_diagonal(self));
    SW_TRY(survey(self, &lower, &upper));
    SW_TRY(sw_memory_require(context, (double)(count * sizeof(entry)), "the table"));
    self->entries = SW_NEW(&self->reading->pool, entry, count);
    SW_TRY(sw_pool_status(context, &self->reading->pool));
    for (int i = 1; i < self->size; i++)
        for (int j = 0; j < i; j++) {
            if (lower && upper) {
                SW_TRY(parse_cell(self, i, j, entry_at(self, i, j)));
                SW_TRY(check_mirror(self, i, j));
            }
            SW_TRY(read_entry(self, lower ? i : j, lower ? j : i, entry_at(self, i, j)));
        }
    return SW_OK;
}

/* A table with no variable is no body, but its user should still learn whether it is possible. */
static sw_status refuse_complete(const table *self)
{
    const sw_input *const input = &self->reading->input;
    sw_matrix matrix = sw_matrix_new(&self->reading->pool, self->size, NULL);
    SW_TRY(sw_pool_status(input->context, &self->reading->pool));
    const double roundoff = 4.0 * DBL_EPSILON * self->size * self->size;
    for (int i = 0; i < self->size; i++)
        for (int j = 0; j <= i; j++)
            matrix.value[sw_matrix_offset(&matrix, i, j)] =
                i == j ? 1.0 + roundoff : entry_at(self, i, j)->low;
    if (sw_matrix_factor(&matrix))
        return SW_BAD_INPUT(
            input, 0,
            "every entry is fixed, so nothing can vary: leave a cell empty, or give "
            "it bounds");
    return SW_FAIL(
        input->context, SW_ERR_EMPTY,
        "%s: no correlation matrix has these entries: the table has a negative eigenvalue",
        input->path);
}

/* Correlations are the cosines of angles between unit vectors, which obey the triangle inequality
 * and add up to at most a full turn. `angles` has the least and the greatest of each entry. */
static bool is_impossible(const double *const angles[3])
{
    const double slack = sqrt(SW_TABLE_AGREEMENT);
    for (int k = 0; k < 3; k++)
        if (angles[k][0] > angles[(k + 1) % 3][1] + angles[(k + 2) % 3][1] + slack)
            return true;
    return angles[0][0] + angles[1][0] + angles[2][0] > 2.0 * M_PI + slack;
}

static void warn_of_triple(const table *self, const int rows[3])
{
    char names[3][SW_CSV_QUOTE];
    const char *shown[3];
    for (int k = 0; k < 3; k++) {
        (void)snprintf(names[k], sizeof names[k], "%d", rows[k] + 1);
        shown[k] =
            self->layout.names ? sw_csv_quote(self->layout.names[rows[k]], names[k]) : names[k];
    }
    sw_warn(self->reading->input.context,
            "%s: no correlation matrix has the three entries between %s, %s and %s",
            self->reading->input.path, shown[0], shown[1], shown[2]);
}

/* Only a help in finding the fault. Whether the body is empty is for its preparation to say. */
static sw_status look_for_triple(const table *self)
{
    const size_t count = self->layout.size * (self->layout.size - 1) / 2;
    double *const angles = SW_NEW(&self->reading->pool, double, 2 * count);
    SW_TRY(sw_pool_status(self->reading->input.context, &self->reading->pool));
    for (size_t e = 0; e < count; e++) {
        angles[2 * e] = acos(fmin(self->entries[e].high, 1.0));
        angles[2 * e + 1] = acos(fmax(self->entries[e].low, -1.0));
    }
    for (int i = 2; i < self->size; i++)
        for (int j = 1; j < i; j++)
            for (int k = 0; k < j && entry_at(self, i, j)->kind != FREE; k++) {
                const double *const sides[3] = {angles + 2 * (entry_at(self, i, j) - self->entries),
                                                angles + 2 * (entry_at(self, i, k) - self->entries),
                                                angles +
                                                    2 * (entry_at(self, j, k) - self->entries)};
                if (is_impossible(sides)) {
                    warn_of_triple(self, (const int[]){k, j, i});
                    return SW_OK;
                }
            }
    return SW_OK;
}

/* The row sign * (x - limit) >= 0. */
static void add_bound(sw_builder *builder, int row, int variable, double sign, double limit)
{
    sw_builder_add(builder, &(sw_entry){0, 1, row, row, -sign * limit, 0.0});
    sw_builder_add(builder, &(sw_entry){variable, 1, row, row, sign, 0.0});
}

static sw_status emit(void *data, sw_builder *builder)
{
    const table *const self = data;
    int variable = 0;
    int bound = 0;
    for (int i = 0; i < self->size; i++) {
        sw_builder_add(builder, &(sw_entry){0, 0, i, i, 1.0, 0.0});
        for (int j = 0; j < i; j++) {
            const entry *const cell = entry_at(self, i, j);
            if (cell->kind == FIXED)
                sw_builder_add(builder, &(sw_entry){0, 0, i, j, cell->low, 0.0});
            else
                sw_builder_add(builder, &(sw_entry){++variable, 0, i, j, 1.0, 0.0});
            if (binds_below(cell))
                add_bound(builder, bound++, variable, 1.0, cell->low);
            if (binds_above(cell))
                add_bound(builder, bound++, variable, -1.0, cell->high);
        }
    }
    return SW_OK;
}

static sw_status label(const table *self, sw_lmi *lmi)
{
    sw_context *const context = self->reading->input.context;
    int *const rows = SW_NEW(&self->reading->pool, int, self->variables);
    int *const columns = SW_NEW(&self->reading->pool, int, self->variables);
    SW_TRY(sw_pool_status(context, &self->reading->pool));
    int variable = 0;
    for (int i = 1; i < self->size; i++)
        for (int j = 0; j < i; j++)
            if (entry_at(self, i, j)->kind != FIXED) {
                rows[variable] = i;
                columns[variable++] = j;
            }
    if (self->bounds > 0)
        sw_block_set_source(&lmi->pencil.blocks[1], SW_ROW_BOUND);
    return sw_lmi_set_table(context, lmi,
                            &(sw_table_info){self->size, self->layout.names, rows, columns});
}

static sw_status find_table(sw_reading *reading, table *self)
{
    enum { LARGEST = 5000 }; /* With more rows, nine tenths of the cells would have to be fixed. */
    *self = (table){.reading = reading};
    SW_TRY(sw_csv_read(&reading->input, &reading->pool, &self->csv));
    SW_TRY(sw_table_layout_find(&self->csv, &reading->pool, &self->layout));
    if (self->layout.size > LARGEST)
        return SW_BAD_INPUT(&reading->input, 0, "a table of %zu rows is beyond the limit of %d",
                            self->layout.size, LARGEST);
    self->size = (int)self->layout.size;
    return SW_OK;
}

sw_status sw_table_read(sw_reading *reading)
{
    table self;
    SW_TRY(find_table(reading, &self));
    SW_TRY(read_entries(&self));
    if (self.variables == 0)
        return refuse_complete(&self);
    SW_TRY(sw_input_blame(&reading->input, 0,
                          sw_lmi_check_variables(reading->input.context, self.variables)));
    if (self.size <= LARGEST_SEARCHED)
        SW_TRY(look_for_triple(&self));
    const sw_source source = {.variables = self.variables,
                              .block_count = self.bounds > 0 ? 2 : 1,
                              .kinds = (const sw_block_kind[]){SW_BLOCK_REAL, SW_BLOCK_DIAGONAL},
                              .sizes = (const int[]){self.size, self.bounds},
                              .emit = emit,
                              .data = &self};
    SW_TRY(sw_reading_take(reading, &source));
    return reading->lmi ? label(&self, reading->lmi) : SW_OK;
}

bool sw_table_recognise(sw_reading *reading)
{
    table self;
    if (find_table(reading, &self) != SW_OK)
        return false;
    int marked = 0;
    for (int i = 0; i < self.size; i++) {
        const char *const text = text_at(&self, i, i);
        marked += sw_table_is_one(text) || (*text != '\0' && is_left_out(text));
    }
    return 2 * marked > self.size ||
           (check_diagonal(&self) == SW_OK && self.csv.rows[self.layout.rows[0]].count > 2);
}
