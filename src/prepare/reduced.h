/* A body on its way to being prepared: a pencil in fewer and fewer variables w, and the way back.
 *
 * The hull is exact, and after each step the pencil is written afresh from the LMI as given, so no
 * rounding error passes from one step to the next. Each step goes to the checker.
 *
 * Every call here is collective over the group. One that finds the body empty returns SW_ERR_EMPTY,
 * with no message. */
#ifndef SW_PREPARE_REDUCED_H
#define SW_PREPARE_REDUCED_H

#include "certify/checker.h"
#include "prepare/hull.h"
#include "prepare/prepared.h"
#include "prepare/selection.h"

/* Where the pencil's rows come from. */
typedef struct sw_traces {
    size_t *source;             /* By index of the pencil: the LMI's. */
    sw_traced_pencil constants; /* The matrix blocks that have no variable left. */
    /* By index of the LMI: whether the diagonal entry is not zero, and the noise of its constant.
     */
    bool *present;
    double *constant_noise;
} sw_traces;

typedef struct sw_reduced {
    sw_pool pool;       /* Owns the next three, but for what the pencil borrows from the LMI. */
    sw_pencil pencil;   /* Tidy. */
    sw_affine_map hull; /* From w to x. Its log_det is not set. */
    sw_traces trace;

    /* By what factor cancellation has made the coefficients' errors larger than those of rounding,
     * which their size no longer shows. */
    double loss;
    bool complete; /* The hull is the body's own, so the pencil must have an interior. */

    sw_pool lasting;     /* Owns the arrays below. */
    sw_row_matrix lines; /* Its columns span the lines that the body holds, in x. */
    sw_hull *exact;
    sw_selection kernel; /* What is known to be in the kernel of F, and so is left out. */

    sw_checker *checker;
    char doubt[SW_DOUBT_BYTES]; /* Why the checker first refuted a step that was taken anyway. */

    /* A careful attempt takes no such step, but changes its parameters and searches again. */
    bool careful;
    int charts;      /* How often it has. */
    bool worth_care; /* It would have. */
} sw_reduced;

/* Borrows the LMI. *out must not move, and needs sw_reduced_release() even on failure. */
sw_status sw_reduced_create(sw_context *context, const sw_pencil *lmi, bool careful,
                            sw_reduced *out);
void sw_reduced_release(sw_reduced *body);

/* Beyond this sw_barrier_conditioning(), a slack cannot be told from the errors in its terms. It
 * leaves three digits, and room for input that was written with 15. */
#define SW_RESOLUTION 4e12

static inline double sw_reduced_resolution(const sw_reduced *body)
{
    return SW_RESOLUTION / body->loss;
}

/* Whether the checker has accepted every step so far. */
static inline bool sw_reduced_is_checked(const sw_reduced *body)
{
    return body->doubt[0] == '\0';
}

/* Takes the status of a check on a step that is to be taken in any case. A refutation is noted, and
 * ends a careful attempt. */
sw_status sw_reduced_heed(sw_context *context, sw_reduced *body, sw_status check);

/* Writes the pencil on the exact hull. */
sw_status sw_reduced_rebuild(sw_context *context, sw_reduced *body);

/* Restricts the body to where F has the selection in its kernel. `unit` is by variable of the
 * pencil. Unless that is `proved`, a row whose equations contradict the others stays, as constants
 * that are tested like any other. */
sw_status sw_reduced_annul(sw_context *context, sw_reduced *body, const sw_selection *selection,
                           const double *unit, bool proved);

/* Makes parameters of the linear rows among `suspects`, by index of the pencil, whose slacks are
 * lost in cancellation. Sets *done if it has, which needs a careful attempt with charts to spare.
 */
sw_status sw_reduced_rechart(sw_context *context, sw_reduced *body, const bool *suspects,
                             bool *done);

#endif
