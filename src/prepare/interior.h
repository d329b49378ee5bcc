/* Finding a point inside a body that holds no line, or the face that confines it.
 *
 * The search runs on the cone over the body. In the variables (w, tau, t) its slack is
 *
 *     S = diag(tau A0 + w1 A1 + ... + wn An, tau) + t D,
 *
 * where D is the diagonal that the units suggest. It minimises tr(inv(D) S) + k t - log det S for a
 * rising k. Once t < 0, w / tau is inside. If S shrinks to zero, the body is empty. Otherwise t
 * falls as 1 / k, and so does the part of S that is zero on the whole cone. */
#ifndef SW_PREPARE_INTERIOR_H
#define SW_PREPARE_INTERIOR_H

#include "barrier/path.h"
#include "prepare/reduced.h"
#include "prepare/units.h"

/* Restricts the body until it has an interior, and finds a point there. `point` has room for the
 * variables that the body comes with. Collective over the group. SW_ERR_EMPTY comes with no
 * message, and SW_ERR_FLAT means that the face is unclear. */
sw_status sw_interior_find(sw_context *context, sw_reduced *body, double *point);

/* What follows is shared with face.c and rank.c. */

/* The factor by which k rises between the two points that tell what vanishes. */
#define SW_SEARCH_WINDOW 100.0

/* A search that has ended with t just above zero. */
typedef struct sw_search {
    sw_context *context;
    sw_pool pool;
    sw_reduced *body;
    sw_units units;
    sw_pencil cone; /* The body's blocks, and then one for tau. */
    sw_path path;   /* At `late`. */
    double *trace;  /* The coefficients of tr(inv(D) S). */
    double weight;  /* k */
    double *early, *late;
} sw_search;

/* Sets the path's objective for a k. */
void sw_search_aim(sw_search *search, double weight);

/* Restricts the body to where the rows marked in `pinned`, by index, are zero. */
sw_status sw_face_pin(sw_context *context, sw_reduced *body, const double *unit,
                      const bool *pinned);

/* Restricts the body to the face that the search has run into. */
sw_status sw_face_reduce(sw_search *search);

/* The same, where no diagonal entry vanishes, but a block loses rank. */
sw_status sw_rank_reduce(sw_search *search);

/* SW_ERR_FLAT, with the reason. */
sw_status sw_face_unclear(sw_context *context);

#endif
