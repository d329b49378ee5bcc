/* Where in a CSV file a square table lies, and what its rows are called. Not collective. */
#ifndef SW_IO_TABLE_LAYOUT_H
#define SW_IO_TABLE_LAYOUT_H

#include "io/csv.h"

/* Mirror images, and the diagonal and 1, may differ by the roundoff of a matrix in floats. */
#define SW_TABLE_AGREEMENT 1e-6

bool sw_table_is_one(const char *cell);

typedef struct sw_table_layout {
    size_t size;
    const size_t *rows; /* Cell (i, j) of the table is in row rows[i] of the CSV, */
    size_t column;      /* and in column `column` + j. */
    const char **names; /* NULL if there are none, or if they only count the rows. */
} sw_table_layout;

/* Skips titles, notes, and empty rows and columns, and finds names along the top, the side, or
 * both. SW_ERR_INPUT if what is left is not square. The arrays go into `pool`. */
sw_status sw_table_layout_find(const sw_csv *csv, sw_pool *pool, sw_table_layout *out);

#endif
