/* A body on its way to being prepared: a pencil in fewer and fewer variables w, and the way back.
 * Every call here is collective over the group. One that finds the body empty returns SW_ERR_EMPTY,
 * with no message. */
#ifndef SW_PREPARE_REDUCED_H
#define SW_PREPARE_REDUCED_H

#include "prepare/equations.h"

typedef struct sw_reduced {
    sw_pool pool;        /* Owns all but what the pencil borrows from the LMI. */
    sw_pencil pencil;    /* Tidy. */
    sw_affine_map hull;  /* From w to x. Its log_det is not set. */
    sw_row_matrix lines; /* Its columns span the lines that the body holds, in x. */

    /* By what factor cancellation has made the coefficients' errors larger than those of rounding,
     * which their size no longer shows. */
    double loss;
    bool complete; /* The hull is the body's own, so the pencil must have an interior. */
} sw_reduced;

/* Release out->pool afterwards, even on failure. */
sw_status sw_reduced_create(sw_context *context, const sw_pencil *pencil, sw_reduced *out);

/* Beyond this sw_barrier_conditioning(), a slack cannot be told from the errors in its terms. It
 * leaves three digits, and room for input that was written with 15. */
static inline double sw_reduced_resolution(const sw_reduced *body)
{
    return 4e12 / body->loss;
}

/* Restricts the body to a solution. `dropped`, by index, marks rows and columns to leave out, or is
 * NULL. */
sw_status sw_reduced_restrict(sw_context *context, sw_reduced *body, const sw_solution *solution,
                              const bool *dropped);

/* Finds the lines, and leaves a section across them. Comes before any restriction. */
sw_status sw_reduced_remove_lines(sw_context *context, sw_reduced *body);

#endif
