/* The chains' points, lined up in draws: draw t is point number t of every chain.
 *
 * Lanes are not in step, so each keeps its latest points in a ring, and rests only if it gets a
 * whole ring ahead of the slowest chain. What the chains do never depends on how many draws are
 * wanted. */
#ifndef SW_SAMPLER_DRAWS_H
#define SW_SAMPLER_DRAWS_H

#include <spectrawalk/sampler.h>

#include "ensemble/ensemble.h"

typedef struct sw_draws sw_draws;

/* Lives in the run's pool, which the caller checks afterwards. Borrows the options. */
sw_draws *sw_draws_new(sw_ensemble *ensemble, const sw_sampler_options *options);

/* Call it once the rounding map and the tuning are frozen. What is left of the burn-in comes before
 * draw 0. */
void sw_draws_begin(sw_draws *draws);

/* Forgets all draws, and counts from 0 again. The options' walk length may have changed. */
void sw_draws_restart(sw_draws *draws);

/* The number of draws that are complete: every chain has made its point of each. */
uint64_t sw_draws_ready(const sw_draws *draws);

/* Collective. Forgets the draws that are ready and advances the chains, which may complete more. */
sw_status sw_draws_advance(sw_draws *draws);

/* The vector of a batch's points in a draw that is ready and not forgotten. They are in the body by
 * a factorisation in double precision. */
const double *sw_draws_points(const sw_draws *draws, int batch, uint64_t draw);

void sw_draws_archive(sw_draws *draws, sw_archive *archive);

#endif
