/* The search for a point inside a body that holds no line, or for the face that confines it.
 *
 * The search runs on the cone over the body. In the variables (w, tau, t) its slack is
 *
 *     S = diag(tau A0 + w1 A1 + ... + wn An, tau) + t D,
 *
 * where D is the diagonal that the units suggest. It minimises tr(inv(D) S) + k t - log det S for a
 * rising k. Once t < 0, w / tau is inside. If S shrinks to zero, the body is empty. Otherwise t
 * falls as 1 / k, and so does the part of S that is zero on the whole cone. */
#ifndef SW_PREPARE_SEARCH_H
#define SW_PREPARE_SEARCH_H

#include "barrier/path.h"
#include "prepare/reduced.h"
#include "prepare/units.h"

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

/* SW_ERR_FLAT, with the reason. */
sw_status sw_face_unclear(sw_context *context);

#endif
