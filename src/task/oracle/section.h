/* An LMI along one curve, as a small pencil that is free of the user's units.
 *
 * Each row and column is scaled by the size of the terms in its diagonal entry at the curve's
 * start, and time is scaled so that no term of the curve is larger than those. With spread blocks
 * every call is collective over the group. */
#ifndef SW_TASK_ORACLE_SECTION_H
#define SW_TASK_ORACLE_SECTION_H

#include <spectrawalk/oracle.h>

#include "lmi/pencil.h"

typedef struct sw_section {
    /* Has the LMI's blocks. Its constant is T0, and variable k - 1 brings Tk. The other variables
     * bring diagonal margins for T0 to T_degree. A block's entry i, if it is whole, is (i, i). */
    sw_pencil pencil;
    int degree;
    int largest_order;
    double time_unit;
    double **scale; /* By block and row. 0 for a row that is zero in every matrix of the LMI. */
} sw_section;

/* For the curve of `options`, whose point is not NULL. Its arrays are in `pool`. */
sw_status sw_section_create(sw_context *context, sw_pool *pool, const sw_pencil *lmi,
                            const sw_oracle_options *options, sw_section *out);

/* Writes c0, ..., c_degree in the section's variables, for time running forward (1) or backward
 * (-1). T0 is raised by `relaxation`, and the other terms by their roundoff errors, so that a curve
 * which stays inside to within those is never said to leave. */
void sw_section_curve(const sw_section *section, int sense, double relaxation, double *curve);

/* Sets the location and the least eigenvalue at the curve's start. */
sw_status sw_section_locate(sw_context *context, const sw_section *section, double tolerance,
                            sw_oracle_result *result);

#endif
