#include "prepare/oracles.h"

sw_status sw_body_plan_oracle(sw_context *context, const sw_body *body, sw_oracle_plan *plan,
                              sw_oracle_traits *traits)
{
    SW_TRY(sw_oracle_settle(context, &body->pencil, plan));
    if (traits)
        *traits = (sw_oracle_traits){.kernel = sw_oracle_main_kernel(&body->pencil, plan),
                                     .seconds = sw_oracle_cost(&body->pencil, plan)};
    return SW_OK;
}

sw_status sw_body_create_oracle(sw_context *context, sw_pool *pool, const sw_body *body,
                                const sw_oracle_plan *plan, sw_oracle **out)
{
    return sw_oracle_create(context, pool, &body->pencil, plan, out);
}
