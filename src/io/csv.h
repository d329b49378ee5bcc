/* CSV as spreadsheets, R, pandas and NumPy save it. Not collective.
 *
 * The reader finds the separator (comma, semicolon, tab or spaces) and the decimal mark. It drops
 * empty lines and comments, takes off quotes and padding, and gives every cell in UTF-8. */
#ifndef SW_IO_CSV_H
#define SW_IO_CSV_H

#include "core/pool.h"
#include "io/csv_value.h"
#include "io/input.h"

typedef struct sw_csv_row {
    size_t number; /* As a spreadsheet counts it: from 1, with the rows that were dropped. */
    size_t count;  /* Of its cells. */
    size_t filled; /* The same, less the empty ones at its end. */
    const char **cells;
    bool only_first_quoted; /* R writes the name of a row of numbers so. */
} sw_csv_row;

typedef struct sw_csv {
    const sw_input *input; /* Borrowed, for messages. */
    size_t row_count;
    sw_csv_row *rows;
    char separator; /* A space stands for any run of them, so it cannot show an empty cell. */
    sw_decimal_mark mark;
    const char *comment; /* The last one above the first row, or "". NumPy puts a header there. */
    size_t comment_number;
} sw_csv;

/* The arrays go into `pool`. */
sw_status sw_csv_read(const sw_input *input, sw_pool *pool, sw_csv *out);

/* Both count from 0. A cell outside the file, or beyond the end of its row, is empty. */
const char *sw_csv_cell(const sw_csv *csv, size_t row, size_t column);

/* The first column in which any row has something, or 0. */
size_t sw_csv_margin(const sw_csv *csv);

/* The finite number in a cell, or else SW_ERR_INPUT with its row and column. */
sw_status sw_csv_number(const sw_csv *csv, size_t row, size_t column, double *value);

/* The start of a cell between quotation marks, or "an empty cell", for a message. */
enum { SW_CSV_QUOTE = 64 };
const char *sw_csv_quote(const char *cell, char out[SW_CSV_QUOTE]);

/* Puts the path, and a cell's row and column in the file, before the context's message. */
void sw_csv_locate(const sw_csv *csv, size_t row, size_t column);

#define SW_BAD_CELL(csv, row, column, ...)                                                         \
    (sw_set_message((csv)->input->context, __VA_ARGS__), sw_csv_locate(csv, row, column),          \
     SW_ERR_INPUT)

#endif
