/* Billiard chains on a body, for tests and benchmarks of what lies under the tasks. */
#ifndef SW_TESTS_CHAINS_H
#define SW_TESTS_CHAINS_H

#include "ensemble/ensemble.h"

/* With the default options where `options` is NULL. */
sw_ensemble *open_chains(sw_context *context, const sw_body *body, const sw_run_options *options);
void close_chains(sw_ensemble *ensemble);

/* Tunes the walk by this advance too. */
void advance_chains(sw_ensemble *ensemble, int passes);

/* Destroys the LMI. */
sw_body *prepare_body(sw_context *context, sw_lmi *lmi);

#endif
