/* The last stage of preparation: the body's coordinates, and its pencil in them. Collective over
 * the group. */
#ifndef SW_PREPARE_ROUNDED_PENCIL_H
#define SW_PREPARE_ROUNDED_PENCIL_H

#include "barrier/barrier.h"
#include "prepare/prepared.h"
#include "prepare/reduced.h"

/* What passes from one step to the other. */
typedef struct sw_rounding {
    const sw_reduced *reduced;
    bool wanted;
    sw_pool *pool, *pencil_pool; /* As for sw_prepare(). */
    double *centre, *scale;      /* Variable j of z is (w[j] - centre[j]) / scale[j]. */
    bool *whitened;              /* By block: whether a congruence should make it I at z = 0. */
} sw_rounding;

/* Whether to ask for that, for a block's slack at the centre. `work` holds its order. */
bool sw_rounding_needs_whitening(const sw_slack *slack, double *work);

/* Sets `scale`, and the body's lines and maps, from the barrier expanded at the centre. */
sw_status sw_rounding_maps(sw_context *context, const sw_rounding *plan, const sw_barrier *barrier,
                           sw_prepared *body);

/* Then sets its pencil and conditioning. Where that saves work, the map is folded into the pencil
 * and into `to_user`. */
sw_status sw_rounding_pencil(sw_context *context, const sw_rounding *plan, sw_prepared *body);

/* Gives a row matrix its `single`. Check the pool afterwards. */
void sw_rounding_add_single(sw_pool *pool, sw_row_matrix *coefficients);

#endif
