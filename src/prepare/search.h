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

/* A row whose terms are this much larger than its slack is worth making a parameter. */
#define SW_SUSPECT_CANCELLATION 1e6

/* A search that has kept t above zero so far. */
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

    /* By index of the cone: the rows that vanished at the last look, and for how many more looks.
     */
    const bool *vanished;
    int repeats;
} sw_search;

/* Sets the path's objective for a k. */
void sw_search_aim(sw_search *search, double weight);

/* The noise that a row, by index, has at `late` from terms that cancelled when the hull was
 * substituted. Its coefficients no longer show it. */
double sw_search_inherited_noise(const sw_search *search, size_t index);

/* Fails if a slack that still shrinks at the end may level off at a constant of its row that no
 * search could come down to. */
sw_status sw_search_check_constants(const sw_search *search);

/* SW_ERR_FLAT, with the reason. */
sw_status sw_face_unclear(sw_context *context);

#endif
