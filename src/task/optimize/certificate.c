#include "task/optimize/certificate.h"

#include <math.h>

static sw_status create(sw_context *context, sw_pool *pool, const sw_cost *cost, sw_certifier *out)
{
    const sw_proof *const proof = &cost->body->proof;
    const int n = cost->body->info.dimension;
    double *const coefficients = SW_NEW(pool, double, n);
    out->point = SW_NEW(pool, long double, n + 1);
    SW_TRY(sw_group_status(context, pool));
    for (int i = 0; i < n; i++)
        coefficients[i] = cost->sense * cost->given.coefficients[i];
    const sw_affine objective = {{n, coefficients, NULL}, cost->sense * cost->given.constant};
    const sw_status status =
        sw_bound_check_create(context, pool, proof->checker, proof->rows, objective, &out->check);
    out->able = status == SW_OK;
    return status == SW_REFUTED ? SW_OK : status;
}

sw_status sw_certifier_create(sw_context *context, sw_pool *pool, const sw_cost *cost,
                              sw_certifier *out)
{
    *out = (sw_certifier){.body = cost->body};
    const bool leads = sw_comm_rank(sw_comm_peers(context)) == 0;
    return sw_world_agree(context,
                          leads && cost->body->provable ? create(context, pool, cost, out) : SW_OK);
}

sw_status sw_certify_bound(sw_context *context, const sw_certifier *certifier, const double *z,
                           double weight, double claim, double *bound)
{
    sw_status status = SW_OK;
    *bound = -HUGE_VAL;
    if (certifier->able && isfinite(claim)) {
        sw_proof_point(&certifier->body->proof, z, certifier->point);
        status = sw_check_bound(context, &certifier->check, certifier->point, weight, bound);
        *bound = status == SW_OK ? fmin(*bound, claim) : -HUGE_VAL;
    }
    SW_TRY(sw_world_agree(context, status == SW_REFUTED ? SW_OK : status));
    sw_comm_broadcast(context->world, 0, bound, sizeof *bound);
    return SW_OK;
}
