#include "prepare/oracles.h"

#include "projection/engine.h"

sw_status sw_body_plan_oracle(sw_context *context, const sw_body *body, sw_oracle_plan *plan,
                              sw_oracle_traits *traits)
{
    const bool lifted = body->lift.entries > 0;
    if (lifted && plan->degree > 1)
        return SW_FAIL(
            context, SW_ERR_USAGE,
            "a projection's boundary can be found along lines, but not along the arcs of "
            "collocation: set `integrator` to leapfrog");
    if (lifted) {
        plan->coarse = plan->coarse || plan->single;
        plan->single = false;
    }
    SW_TRY(sw_oracle_settle(context, &body->pencil, plan));
    if (traits)
        *traits = (sw_oracle_traits){.kernel = lifted ? sw_lift_kernel(plan)
                                                      : sw_oracle_main_kernel(&body->pencil, plan),
                                     .seconds = sw_oracle_cost(&body->pencil, plan) +
                                                (lifted ? sw_lift_cost(&body->lift, plan) : 0.0)};
    return SW_OK;
}

sw_status sw_body_create_oracle(sw_context *context, sw_pool *pool, const sw_body *body,
                                const sw_oracle_plan *plan, sw_oracle **out)
{
    SW_TRY(sw_oracle_create(context, pool, &body->pencil, plan, out));
    if (body->lift.entries == 0)
        return SW_OK;
    return sw_oracle_add_lift(context, pool, &body->lift, plan, *out);
}
