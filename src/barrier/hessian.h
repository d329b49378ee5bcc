/* One block's share of the barrier's Hessian, H_ij = tr(inv(S) Ai inv(S) Aj). No Ai is ever formed
 * as a matrix. */
#ifndef SW_BARRIER_HESSIAN_H
#define SW_BARRIER_HESSIAN_H

#include "barrier/r_factor.h"
#include "barrier/slack.h"

/* The varying entries in each row of a block's full matrix. */
typedef struct sw_incidence {
    size_t *start; /* order + 1 offsets into `entry` */
    size_t *entry;
} sw_incidence;

/* Check the pool afterwards. */
sw_incidence sw_incidence_new(sw_pool *pool, const sw_block *block);

/* The doubles of scratch that sw_hessian_add() needs. */
size_t sw_hessian_work(const sw_block *block);

/* Whether the block is so large that its share is only estimated, to some tens of percent. The
 * estimate is not random: the same slack gives the same bits. */
bool sw_hessian_is_estimated(const sw_block *block);

/* After sw_slack_invert(). `exact` forbids an estimate. Collective over the block's grid. */
void sw_hessian_add(const sw_slack *slack, const sw_incidence *incidence, bool exact,
                    sw_r_factor *r_factor, double *work);

#endif
