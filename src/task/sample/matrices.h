/* The file of F(x) at each point: a second stream of rows beside the points' own. Every call is
 * collective unless it says otherwise, and does nothing where no matrices are wanted. */
#ifndef SW_TASK_SAMPLE_MATRICES_H
#define SW_TASK_SAMPLE_MATRICES_H

#include "lmi/own_matrix.h"
#include "task/sample/rows.h"

/* Before the threads start. Checks the options and makes the matrix, which the caller has zeroed.
 */
sw_status sw_matrix_rows_source(sw_context *context, const sw_sample_options *options,
                                const sw_body *body, sw_own_matrix *out);

/* Start from zeros and `matrix`. Deliver, archive, commit and close `rows` as any others. */
typedef struct sw_matrix_rows {
    const sw_own_matrix *matrix; /* Borrowed. NULL if none are wanted. */
    sw_sample_options destination;
    sw_rows rows;
    double *values, *dense; /* Scratch. */
} sw_matrix_rows;

sw_status sw_matrix_rows_open(sw_context *context, const sw_sample_options *options, bool resumable,
                              sw_matrix_rows *self);

/* Lowers *draws to what one delivery can hold. */
sw_status sw_matrix_rows_allocate(sw_matrix_rows *self, sw_ensemble *ensemble, uint64_t *draws);

/* Collective over the group. */
void sw_matrix_rows_add(sw_matrix_rows *self, const sw_point *point);

#endif
