/* Getting the points to where the user wants them. Each rank turns its own into rows, and rank 0
 * puts those in order. Every call is collective unless it says otherwise. */
#ifndef SW_TASK_SAMPLE_ROWS_H
#define SW_TASK_SAMPLE_ROWS_H

#include <spectrawalk/sample.h>

#include "io/sample_file.h"
#include "sampler/sampler.h"

/* Start from zeros. */
typedef struct sw_rows {
    sw_context *context;
    const sw_sample_options *options;
    int columns;
    int matrix_size; /* As in sw_sample_plan. */
    bool wanted, binary;
    sw_sample_file *file; /* On rank 0. */

    int chains;
    char *text;        /* The rows since the last delivery: this rank's, and then the others'. */
    uint64_t *sizes;   /* The bytes that each rank has of each draw. */
    uint64_t *cursors; /* Where each rank's next row is in `text`. */
    size_t draws;      /* The most in a delivery. */
    size_t used;       /* Of `text`. */
} sw_rows;

/* Opens the file, so that a bad path fails before any work is done. Borrows the options. */
sw_status sw_rows_open(sw_context *context, const sw_sample_options *options, int columns,
                       int matrix_size, bool resumable, sw_rows *rows);

/* Sets *draws to the most that one delivery can hold. */
sw_status sw_rows_allocate(sw_rows *rows, sw_ensemble *ensemble, uint64_t *draws);

/* Not collective. */
void sw_rows_add(sw_rows *rows, const sw_point *point);

/* The rows that were added, on all ranks, are those of points `from` up to `to`. */
sw_status sw_rows_deliver(sw_rows *rows, uint64_t from, uint64_t to);

sw_status sw_rows_archive(sw_rows *rows, sw_archive *archive);

/* Not collective. */
sw_status sw_rows_commit(sw_rows *rows, uint64_t count);
void sw_rows_close(sw_rows *rows);

#endif
