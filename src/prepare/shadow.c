/* Once no direction of the body above moves the hidden variables alone, each of its lines and rays
 * is one of the projection, and the projection has no others. So the two are empty or bounded
 * alike, and only the dimension needs a check of its own. */
#include "prepare/shadow.h"

#include "certify/shadow.h"
#include "prepare/shadow_blocks.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

static sw_status export_ray(sw_context *context, sw_pool *pool, const sw_body *above, int n,
                            sw_prepared *out)
{
    out->ray = sw_pool_copy(pool, above->info.ray, (size_t)n, sizeof *out->ray);
    SW_TRY(sw_pool_status(context, pool));
    const double length = cblas_dnrm2(n, out->ray, 1);
    if (!(length > 0.0))
        return SW_FAIL(context, SW_ERR_NUMERIC,
                       "it is unclear whether the projection is bounded: the LMI is too "
                       "ill-conditioned for double precision");
    for (int i = 0; i < n; i++)
        out->ray[i] /= length;
    return SW_OK;
}

static sw_status cast(sw_context *context, sw_pool *scratch, const sw_body *above, int visible,
                      bool rounding, sw_trust *trust, sw_pool *pool, sw_pool *pencil_pool,
                      sw_prepared *out)
{
    int dimension = visible;
    bool exact = false;
    if (above->proof.checker)
        SW_TRY(sw_check_shadow(context, above->proof.checker, visible, &dimension, &exact));
    sw_split split;
    SW_TRY(
        sw_shadow_maps(context, pool, scratch, above, visible, dimension, rounding, &split, out));
    SW_TRY(sw_shadow_blocks(context, pool, pencil_pool, scratch, above, &split, &out->pencil,
                            &out->lift));
    if (out->pencil.variables < dimension)
        sw_trust_add(trust, "the projection is flat only to within rounding", 0.0);
    else if (!exact)
        sw_trust_add(trust, "the projection's equations are too many to check exactly", 0.0);
    out->conditioning = above->conditioning;
    out->distortion = above->distortion;
    out->status = out->pencil.variables < visible ? SW_BODY_FLAT : SW_BODY_BOUNDED;
    if (above->info.status != SW_BODY_UNBOUNDED)
        return SW_OK;
    out->status = SW_BODY_UNBOUNDED;
    return export_ray(context, pool, above, visible, out);
}

sw_status sw_shadow_prepare(sw_context *context, const sw_body *above, int visible, bool rounding,
                            sw_trust trust, sw_pool *pool, sw_pool *pencil_pool, sw_prepared *out)
{
    *out = (sw_prepared){.status = SW_BODY_EMPTY};
    sw_trust_add(&trust, above->doubt, above->info.residual);
    sw_pool scratch = {0};
    sw_status status = SW_OK;
    if (above->info.status != SW_BODY_EMPTY)
        status = cast(context, &scratch, above, visible, rounding, &trust, pool, pencil_pool, out);
    sw_pool_release(&scratch);
    memcpy(out->doubt, trust.doubt, sizeof out->doubt);
    out->residual = trust.residual;
    return status;
}
