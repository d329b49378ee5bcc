/* Putting the chains at the user's starting point. */
#ifndef SW_SAMPLER_START_H
#define SW_SAMPLER_START_H

#include "ensemble/ensemble.h"

/* Moves every chain to x. Fails with SW_ERR_USAGE unless x is in the body's relative interior.
 * Collective over the group. */
sw_status sw_start_chains(sw_ensemble *ensemble, const double *x);

#endif
