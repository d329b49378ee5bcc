/* A body hands out the oracles that chains walk on. Whoever asks for one here does not depend on
 * how the body is described. Neither call is collective. */
#ifndef SW_PREPARE_ORACLES_H
#define SW_PREPARE_ORACLES_H

#include "oracle/oracle.h"
#include "prepare/body.h"

/* What the oracles of one plan will be like. */
typedef struct sw_oracle_traits {
    sw_kernel kernel; /* The one that does most of the work; never AUTO. */
    double seconds;   /* A model of one line query for a whole batch. It reads no clock. */
} sw_oracle_traits;

/* Settles a plan for this body, as sw_oracle_settle() does for a pencil. `traits` may be NULL. */
sw_status sw_body_plan_oracle(sw_context *context, const sw_body *body, sw_oracle_plan *plan,
                              sw_oracle_traits *traits);

/* An oracle in the body's coordinates z, from a settled plan whose width may have been lowered. It
 * borrows the context and the body, and lives in `pool`. */
sw_status sw_body_create_oracle(sw_context *context, sw_pool *pool, const sw_body *body,
                                const sw_oracle_plan *plan, sw_oracle **out);

#endif
