/* A query that a prepared body answers, as one on a projection must be. Not collective. */
#ifndef SW_TASK_ORACLE_ON_BODY_H
#define SW_TASK_ORACLE_ON_BODY_H

#include <spectrawalk/oracle.h>

/* For options that have been checked, with a point and a degree of at most 1. Sets the location,
 * the times and the kernel; and if t_plus is finite, `normal`, of any length. */
sw_status sw_query_on_body(sw_context *context, const sw_body *body,
                           const sw_oracle_options *options, sw_oracle_result *result,
                           double *normal);

#endif
