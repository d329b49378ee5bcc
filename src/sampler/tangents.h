/* A barrier for a body whose oracle has no det F: that of the tangent planes where the axes of the
 * rounding map leave it. It is good near y = 0, and only in the map that it was gathered in. */
#ifndef SW_SAMPLER_TANGENTS_H
#define SW_SAMPLER_TANGENTS_H

#include "oracle/oracle.h"

typedef struct sw_tangents sw_tangents;

/* Check the pool afterwards. */
sw_tangents *sw_tangents_new(sw_pool *pool, int dimension);

/* From an oracle of that width, in whose rounding map y = 0 is inside. */
void sw_tangents_gather(sw_tangents *tangents, sw_oracle *oracle, int width);

/* What stands for log det F at a batch's points, and for its gradient unless that is NULL. */
void sw_tangents_at(const sw_tangents *tangents, const double *y, double *log_det,
                    double *gradient);

#endif
