/* A CSV file as rows of numbers, all of one known length. Not collective. */
#ifndef SW_IO_CSV_NUMBERS_H
#define SW_IO_CSV_NUMBERS_H

#include "io/csv.h"

typedef struct sw_csv_numbers {
    size_t rows;
    double *values;      /* Row after row. */
    size_t *source;      /* For SW_BAD_CELL(): number (i, j) is in row source[i] of the CSV, */
    size_t first_column; /* and in column first_column + j. */
    const char **names;  /* The header's name for each column, or NULL. */
    size_t header;       /* The header's row, if there are names, */
    size_t first_name;   /* and the column of the first of them. */
} sw_csv_numbers;

/* What a row should hold. */
typedef struct sw_csv_columns {
    size_t count;
    const char *first_name; /* What a header would call the first of them. */
    const char *meaning;    /* Ends a message such as "a row needs 4 numbers: MEANING". */
} sw_csv_columns;

/* Skips a title, a header, rows of empty cells, and a first column that labels the rows, as pandas
 * and R write one. Anything else must be those numbers, or it is SW_ERR_INPUT with the row and
 * column. There is at least one row. The arrays go into `pool`. */
sw_status sw_csv_read_numbers(const sw_csv *csv, sw_pool *pool, const sw_csv_columns *wanted,
                              sw_csv_numbers *out);

#endif
