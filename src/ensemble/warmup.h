/* Warm-up: lets the chains forget their start, tunes the walk, and rounds the rounding map by the
 * chains' mean and covariance. It goes in stages of growing length until one of them changes
 * nothing. When it is done the rounding map and the tuning are frozen. Every call is collective. */
#ifndef SW_ENSEMBLE_WARMUP_H
#define SW_ENSEMBLE_WARMUP_H

#include "ensemble/ensemble.h"

typedef struct sw_warmup sw_warmup;

/* Lives in the run's pool. `effort` is at least 1, and lengthens the stages. */
sw_status sw_warmup_create(sw_ensemble *ensemble, double effort, sw_warmup **out);

/* Not collective. For a task whose chains run a pilot, which grows with their number, before they
 * measure. Call it before the first round. A stage that only moves the origin a little may then be
 * the last, though that move leaves the chains not quite settled.
 */
void sw_warmup_expect_pilot(sw_warmup *warmup);

/* One round. Sets *done at the end, with a warning if the chains had still not settled. */
sw_status sw_warmup_round(sw_warmup *warmup, sw_progress *progress, bool *done);

/* Not collective. Whether they had, and the message for when they had not, or NULL. */
bool sw_warmup_settled(const sw_warmup *warmup);
const char *sw_warmup_doubt(const sw_warmup *warmup);

void sw_warmup_archive(sw_warmup *warmup, sw_archive *archive);

#endif
