/* The danger is to take a row or column of data for names, and so read a smaller table without a
 * word. So what is set aside must be text, or numbers that the shape shows to be names, as pandas's
 * 0, 1, 2 are. A bad cell then stays in the table, where the reader reports it. */
#include "io/table_layout.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* The rows that are not empty, from the first that may still belong to the table. */
typedef struct sheet {
    const sw_csv *csv;
    size_t margin; /* The empty columns on the left. Columns count from there. */
    size_t *rows;
    size_t count;
} sheet;

typedef struct census {
    size_t text, numbers;
    size_t entries; /* Cells that only a correlation table would hold. */
} census;

static const char *cell(const sheet *at, size_t row, size_t column)
{
    return row < at->count ? sw_csv_cell(at->csv, at->rows[row], at->margin + column) : "";
}

static size_t width(const sheet *at, size_t row)
{
    return at->csv->rows[at->rows[row]].filled - at->margin;
}

static size_t widest(const sheet *at, size_t from)
{
    size_t most = 0;
    for (size_t row = from; row < at->count; row++)
        most = width(at, row) > most ? width(at, row) : most;
    return most;
}

static bool is_text(const char *text)
{
    return !sw_value_is_data(text, strlen(text));
}

/* NAN if it is none. */
static double number(const char *text)
{
    double value = (double)NAN;
    (void)sw_value_parse(text, strlen(text), SW_MARK_EITHER, &value);
    return value;
}

bool sw_table_is_one(const char *cell)
{
    return fabs(number(cell) - 1.0) <= SW_TABLE_AGREEMENT;
}

static census take_census(const sheet *at, size_t row, size_t from)
{
    census found = {0};
    for (size_t column = from; column < width(at, row); column++) {
        const char *const text = cell(at, row, column);
        const double value = number(text);
        found.text += is_text(text);
        found.numbers += isnan(value) ? 0 : 1;
        found.entries += *text != '\0' && !is_text(text) && !(fabs(value) > 1.0);
    }
    return found;
}

/* Whether the names are 0, 1, ... or 1, 2, ..., perhaps after the V or X that R adds. */
static bool only_count(const char *const *names, size_t count)
{
    bool from_zero = true;
    bool from_one = true;
    for (size_t i = 0; i < count; i++) {
        const double value = number(names[i] + (names[i][0] == 'V' || names[i][0] == 'X'));
        from_zero = from_zero && value == (double)i;
        from_one = from_one && value == (double)i + 1.0;
    }
    return from_zero || from_one;
}

static const char **cells_of(const sheet *at, size_t row)
{
    return at->csv->rows[at->rows[row]].cells + at->margin;
}

static bool has_numbers_for_names(const sheet *at)
{
    const size_t cells = width(at, 0);
    const census names = take_census(at, 0, 1);
    const char *const corner = cell(at, 0, 0);
    if (names.numbers + 1 < cells)
        return false;
    if (!isnan(number(corner)))
        return at->count == cells + 1 && (!sw_table_is_one(corner) || names.entries == 0) &&
               (widest(at, 1) <= cells || sw_table_is_one(cell(at, 1, 1)));
    if (*corner == '\0')
        return sw_table_is_one(cell(at, 1, 1)) || names.entries < names.numbers;
    const bool repeated = strcmp(cell(at, 0, 1), cell(at, 1, 0)) == 0;
    if (only_count(cells_of(at, 0) + 1, cells - 1))
        return repeated || cells > 2;
    return repeated && names.entries < names.numbers;
}

/* Whether most of the first row is what no table holds, though a name such as Na or 1 may be. */
static bool is_mostly_names(const sheet *at)
{
    size_t entries = take_census(at, 0, 0).entries;
    for (size_t column = 0; column < width(at, 0); column++)
        entries += *cell(at, 0, column) == '\0';
    return 2 * entries < width(at, 0);
}

static bool begins_with_header(const sheet *at)
{
    const census names = take_census(at, 0, 1);
    const char *const corner = cell(at, 0, 0);
    if (width(at, 0) < 2 || width(at, 0) + 1 < widest(at, 1))
        return false;
    if (at->count == width(at, 0) + 1 && is_mostly_names(at))
        return true;
    if (names.text == 0)
        return has_numbers_for_names(at);
    return *corner == '\0' || (is_text(corner) && names.text > names.numbers);
}

static void drop_first_row(sheet *at)
{
    at->rows++;
    at->count--;
}

/* A title is text with no entry beside it. One as wide as the table needs a header below it. */
static void drop_titles(sheet *at)
{
    enum { MOST_TITLES = 32 }; /* Each takes a look at every row. */
    for (int title = 0; title < MOST_TITLES && at->count > 1; title++) {
        const census first = take_census(at, 0, 0);
        sheet rest = *at;
        drop_first_row(&rest);
        const bool narrow = first.text + first.numbers == 1 || width(at, 0) + 1 < widest(at, 1);
        if (first.text == 0 || first.entries > 0 ||
            !(narrow || (take_census(&rest, 0, 0).entries == 0 && begins_with_header(&rest))))
            return;
        *at = rest;
    }
}

static bool is_among(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

/* A note is a lone text below the table, which the first row does not have for a name. */
static void drop_notes(sheet *at)
{
    while (at->count > 1 && width(at, at->count - 1) == 1 && is_text(cell(at, at->count - 1, 0)) &&
           !is_among(cell(at, at->count - 1, 0), cells_of(at, 0), width(at, 0)))
        at->count--;
}

/* R turns the characters of a name that are not letters or digits into dots, and may add an X. */
static bool are_alike(const char *a, const char *b)
{
    a += *a == 'X' && *b != 'X' && *b != 'x';
    for (;; a++, b++) {
        while (*a != '\0' && !isalnum((unsigned char)*a))
            a++;
        while (*b != '\0' && !isalnum((unsigned char)*b))
            b++;
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b) || *a == '\0')
            return *a == *b;
    }
}

/* Rows in another order than the columns would put each number in the wrong cell. */
static sw_status compare_names(const sheet *at, const char *const *top, const char *const *side)
{
    const bool counted[2] = {only_count(top, at->count), only_count(side, at->count)};
    char quotes[2][SW_CSV_QUOTE];
    bool warned = counted[0] || counted[1];
    for (size_t i = 0; i < at->count && !(counted[0] && counted[1]); i++) {
        if (strcmp(top[i], side[i]) != 0 && is_among(side[i], top, at->count))
            return SW_BAD_CELL(at->csv, at->rows[i], at->margin,
                               "the row %s stands where the columns have %s: put the rows and the "
                               "columns in one order",
                               sw_csv_quote(side[i], quotes[0]), sw_csv_quote(top[i], quotes[1]));
        if (warned || are_alike(top[i], side[i]))
            continue;
        sw_warn(at->csv->input->context, "%s: the row %s is taken to be the column %s",
                at->csv->input->path, sw_csv_quote(side[i], quotes[0]),
                sw_csv_quote(top[i], quotes[1]));
        warned = true;
    }
    return SW_OK;
}

static bool is_mostly_text(const char *const *cells, size_t count)
{
    size_t texts = 0;
    for (size_t i = 0; i < count; i++)
        texts += is_text(cells[i]);
    return 2 * texts > count;
}

/* Without a corner above them, names along the side show by being text, or by the width. */
static bool has_side(const sheet *at, bool has_top, const char *const *first_column)
{
    return is_mostly_text(first_column, at->count) ||
           (widest(at, 0) == at->count + 1 &&
            (has_top || only_count(first_column, at->count) || sw_table_is_one(cell(at, 0, 1))));
}

/* A table that has lost a row is as wide as one with names along its side. So where no empty corner
 * vouches for those, a name that could be an entry must stand along the top too. */
static sw_status check_side(const sheet *at, const char *const *top, const char *const *side)
{
    if (only_count(side, at->count) || (!top && is_mostly_text(side, at->count)))
        return SW_OK;
    char quote[SW_CSV_QUOTE];
    for (size_t i = 0; i < at->count; i++)
        if (!is_text(side[i]) && !(fabs(number(side[i])) >= 1.0) &&
            !(top && *side[i] != '\0' && are_alike(top[i], side[i])))
            return SW_BAD_CELL(at->csv, at->rows[i], at->margin,
                               "%s could be an entry or the name of its row: if no row is missing, "
                               "save the table with the same names along the top and the side",
                               sw_csv_quote(side[i], quote));
    return SW_OK;
}

static sw_status check_square(const sheet *at, size_t side)
{
    for (size_t row = 0; row < at->count; row++)
        if (width(at, row) > side + at->count)
            return SW_BAD_CELL(at->csv, at->rows[row], at->margin + width(at, row) - 1,
                               "a correlation table is square, and this cell is in column %zu of "
                               "one that has %zu rows",
                               width(at, row) - side, at->count);
    return SW_OK;
}

static sw_status place_table(sheet *at, sw_pool *pool, sw_table_layout *out)
{
    const sheet whole = *at;
    const bool has_top = begins_with_header(at);
    if (has_top)
        drop_first_row(at);
    const size_t size = at->count;
    const size_t named = width(&whole, 0);
    if (has_top && named - (*cell(&whole, 0, 0) == '\0') != size && named != size + 1)
        return SW_BAD_CELL(at->csv, whole.rows[0], at->margin + named - 1,
                           "a correlation table is square, and this one has %zu names along the "
                           "top, but %zu rows",
                           named - (*cell(&whole, 0, 0) == '\0'), size);
    if (size < 2)
        return SW_BAD_INPUT(at->csv->input, 0, "a correlation table needs at least two rows");
    const char **const side = SW_NEW(pool, const char *, size);
    SW_TRY(sw_pool_status(at->csv->input->context, pool));
    for (size_t row = 0; row < size; row++)
        side[row] = cell(at, row, 0);

    const char **const top = has_top ? cells_of(&whole, 0) + named - size : NULL;
    const bool sided = (has_top && named > size) || has_side(at, has_top, side);
    SW_TRY(check_square(at, sided));
    if (sided && !(has_top && *cell(&whole, 0, 0) == '\0'))
        SW_TRY(check_side(at, top, side));
    if (top && sided)
        SW_TRY(compare_names(at, top, side));
    *out = (sw_table_layout){size, at->rows, at->margin + sided, NULL};
    if (sided && *side[0] != '\0' && !only_count(side, size))
        out->names = side;
    else if (top && !only_count(top, size))
        out->names = top;
    return SW_OK;
}

/* Whether the rows from `first` to the end of the file are a square of entries with no diagonal. In
 * that, even an empty row or column is part of the table. */
static bool is_grid(const sw_csv *csv, size_t first, size_t margin)
{
    const size_t size = csv->row_count - first;
    for (size_t i = 0; i < size; i++) {
        if (csv->rows[first + i].count != margin + size ||
            sw_value_kind_of(sw_csv_cell(csv, first + i, margin + i)) != SW_VALUE_MISSING)
            return false;
        for (size_t j = 0; j < size; j++) {
            const char *const text = sw_csv_cell(csv, first + i, margin + j);
            if (is_text(text) || fabs(number(text)) >= 1.0)
                return false;
        }
    }
    return size > 1;
}

/* An empty corner, and then the same cells along the top and the side: names such as 0.25 and 0.5,
 * or just as well the first row and column of a symmetric table. */
static bool may_have_names(const sw_csv *csv)
{
    bool alike = *sw_csv_cell(csv, 0, 0) == '\0';
    for (size_t i = 1; alike && i < csv->row_count; i++)
        alike = number(sw_csv_cell(csv, 0, i)) == number(sw_csv_cell(csv, i, 0));
    return alike;
}

static sw_table_layout take_grid(const sw_csv *csv, size_t first, size_t margin, size_t *rows)
{
    for (size_t row = first; row < csv->row_count; row++)
        rows[row - first] = row;
    return (sw_table_layout){csv->row_count - first, rows, margin, NULL};
}

/* With neither a diagonal nor names along the top, a row that has no entry looks like a title or a
 * note, or like no row at all. */
static sw_status check_size_is_shown(const sheet *whole, const sheet *kept,
                                     const sw_table_layout *found)
{
    const sw_csv *const csv = whole->csv;
    if (*sw_csv_cell(csv, found->rows[0], found->column) != '\0')
        return SW_OK;
    if (found->column == whole->margin && !found->names)
        return SW_BAD_CELL(csv, found->rows[0], found->column,
                           "a table without names needs its diagonal of ones, to show its size");
    if (found->size < kept->count || kept->count == whole->count)
        return SW_OK;
    return SW_BAD_CELL(csv, whole->rows[kept->rows > whole->rows ? 0 : kept->count], whole->margin,
                       "this could be a remark, or the name of a row with no entry: give the table "
                       "its diagonal of ones, or names along the top");
}

sw_status sw_table_layout_find(const sw_csv *csv, sw_pool *pool, sw_table_layout *out)
{
    sheet whole = {csv, sw_csv_margin(csv), SW_NEW(pool, size_t, csv->row_count), 0};
    SW_TRY(sw_pool_status(csv->input->context, pool));
    if (is_grid(csv, 0, 0) && !may_have_names(csv)) {
        *out = take_grid(csv, 0, 0, whole.rows);
        return SW_OK;
    }
    for (size_t row = 0; row < csv->row_count; row++)
        if (csv->rows[row].filled > 0)
            whole.rows[whole.count++] = row;
    if (whole.count == 0)
        return SW_BAD_INPUT(csv->input, 0, "the file holds no table");
    sheet kept = whole;
    drop_titles(&kept);
    const size_t below = kept.rows[0] + 1;
    if (below + width(&kept, 0) == csv->row_count && *cell(&kept, 0, 0) != '\0' &&
        (is_mostly_names(&kept) || only_count(cells_of(&kept, 0), width(&kept, 0))) &&
        is_grid(csv, below, kept.margin)) {
        const char **const names = cells_of(&kept, 0);
        *out = take_grid(csv, below, kept.margin, whole.rows);
        out->names = only_count(names, out->size) ? NULL : names;
        return SW_OK;
    }
    drop_notes(&kept);
    sheet table = kept;
    SW_TRY(place_table(&table, pool, out));
    return check_size_is_shown(&whole, &kept, out);
}
