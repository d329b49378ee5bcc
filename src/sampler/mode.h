/* The search for a first rounding map that suits a density, which may be far narrower than the
 * body, and far from its centre. It goes in rounds. The leading group does the work, while the
 * other ranks wait. Every call is collective unless it says otherwise. */
#ifndef SW_SAMPLER_MODE_H
#define SW_SAMPLER_MODE_H

#include "ensemble/ensemble.h"

typedef struct sw_mode_search sw_mode_search;

/* Lives in the run's pool. One that is not `wanted` is over from the start. */
sw_status sw_mode_create(sw_ensemble *ensemble, bool wanted, sw_mode_search **out);

/* Not collective. Whether the search is still going on. */
bool sw_mode_is_sought(const sw_mode_search *search);

/* The last round restarts the ensemble in a rounding map whose origin is among the density's
 * typical points, and in which the density is about round, with a spread of about 1.
 *
 * Fails with SW_ERR_UNBOUNDED if the density's integral is infinite, though that can go unseen for
 * a potential that levels off, and with SW_ERR_EMPTY if the likelihood is 0 all over the body. */
sw_status sw_mode_round(sw_mode_search *search, sw_progress *progress);

/* A search that is over has no record. */
sw_status sw_mode_archive(sw_mode_search *search, sw_archive *archive);

/* Not collective. About how far the chains range, in the pencil's variables. */
double sw_mode_reach(const sw_ensemble *ensemble);

/* For the warm-up: SW_ERR_UNBOUNDED if the chains have run away since they had `first_reach`. */
sw_status sw_mode_check_reach(const sw_ensemble *ensemble, double first_reach);

#endif
