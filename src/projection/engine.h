/* The part of an oracle that answers for a projection's lift. */
#ifndef SW_PROJECTION_ENGINE_H
#define SW_PROJECTION_ENGINE_H

#include "oracle/oracle.h"
#include "projection/lift.h"

/* The kernel that serves a lift under a plan: SW_KERNEL_LANES, or SW_KERNEL_LAPACK for the
 * reference. */
sw_kernel sw_lift_kernel(const sw_oracle_plan *plan);

/* As sw_oracle_cost(). */
double sw_lift_cost(const sw_lift *lift, const sw_oracle_plan *plan);

/* Cuts an oracle's body down to the projection. The lift is borrowed, and has the variables of the
 * oracle's pencil. The plan's degree must be 1. Afterwards the oracle has no forms, wall or
 * determinant. */
sw_status sw_oracle_add_lift(sw_context *context, sw_pool *pool, const sw_lift *lift,
                             const sw_oracle_plan *plan, sw_oracle *oracle);

#endif
