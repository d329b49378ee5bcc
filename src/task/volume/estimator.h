/* The volume of one body, as rounds that a task can run among its own. Every call is collective
 * unless it says otherwise. */
#ifndef SW_TASK_VOLUME_ESTIMATOR_H
#define SW_TASK_VOLUME_ESTIMATOR_H

#include <spectrawalk/volume.h>

#include "ensemble/ensemble.h"

typedef struct sw_volume_estimator sw_volume_estimator;

/* Not collective. Refuses an `error` or a `confidence` that no run could meet. */
sw_status sw_volume_check_accuracy(sw_context *context, double error, double confidence);

/* Not collective. The chains that a run to this error can use at no cost on one core: the
 * `default_chains` for sw_task_on_threads(). */
int sw_volume_default_chains(const sw_body *body, double error);

/* Not collective. The ensemble that a volume of `body` to this error wants, on the billiard. */
sw_ensemble_plan sw_volume_plan(const sw_body *body, double error);

/* For a bounded body, of any affine dimension. It makes an ensemble of its own, whose random
 * streams are the SW_VOLUME_STREAMS from `first_stream` on. The options have been checked, and are
 * borrowed: if their error is lowered, a finished estimator goes on. *out is NULL on failure. */
enum { SW_VOLUME_STREAMS = 1 << 16 };
sw_status sw_volume_estimator_create(sw_run *run, const sw_body *body,
                                     const sw_volume_options *options, uint32_t first_stream,
                                     sw_volume_estimator **out);
void sw_volume_estimator_destroy(sw_volume_estimator *estimator); /* Accepts NULL. */

sw_task sw_volume_estimator_task(sw_volume_estimator *estimator);

/* The rest is not collective. */

/* Fills in all but `run`, with the phases in `pool`, which is to be checked afterwards. */
void sw_volume_estimator_result(const sw_volume_estimator *estimator, sw_pool *pool,
                                sw_volume_result *result);

/* The degrees of freedom of the result's standard error. */
double sw_volume_estimator_freedom(const sw_volume_estimator *estimator);

/* Why a finished estimate is not to be trusted, or NULL. */
const char *sw_volume_estimator_doubt(const sw_volume_estimator *estimator);

#endif
