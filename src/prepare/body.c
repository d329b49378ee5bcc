/* What can be asked of a body once it is made. */
#include "prepare/body.h"

#include "core/c_locale.h"

#include <stdio.h>

enum { SHOWN_COORDINATES = 12, COORDINATE_BYTES = SW_RAY_TEXT_BYTES / (SHOWN_COORDINATES + 1) };

void sw_body_destroy(sw_body *body)
{
    while (body) {
        sw_body *const above = body->above;
        sw_shared_pencil_destroy(body->shared);
        sw_pool_release(&body->pool);
        body = above;
    }
}

const sw_body_info *sw_body_get_info(const sw_body *body)
{
    return &body->info;
}

void sw_ray_text(int n, const double *ray, char *text)
{
    *text = '\0';
    const locale_t previous = sw_c_locale_enter();
    const bool whole = n <= SHOWN_COORDINATES;
    int shown = 0;
    for (int i = 0; i < n && shown <= SHOWN_COORDINATES; i++) {
        const double value = ray[i] + 0.0; /* Not -0. */
        if (!whole && value == 0.0)
            continue;
        const char *const comma = shown++ > 0 ? ", " : "";
        if (shown > SHOWN_COORDINATES)
            text += snprintf(text, COORDINATE_BYTES, ", ...");
        else if (whole)
            text += snprintf(text, COORDINATE_BYTES, "%s%.6g", comma, value);
        else
            text += snprintf(text, COORDINATE_BYTES, "%sx%d = %.6g", comma, i + 1, value);
    }
    sw_c_locale_leave(previous);
}

sw_status sw_body_require(sw_context *context, const sw_body *body, bool allow_unbounded,
                          bool allow_flat)
{
    const sw_body_info *const info = &body->info;
    const char *const is = info->certified ? "is" : "seems to be";
    if (info->status == SW_BODY_EMPTY)
        return SW_FAIL(context, SW_ERR_EMPTY, "the body %s empty: no point satisfies the LMI", is);
    if (info->status == SW_BODY_UNBOUNDED && !allow_unbounded) {
        char ray[SW_RAY_TEXT_BYTES];
        sw_ray_text(info->dimension, info->ray, ray);
        return SW_FAIL(context, SW_ERR_UNBOUNDED,
                       "the body %s unbounded: it holds a %s in the direction (%s)", is,
                       body->lines > 0 ? "whole line" : "ray", ray);
    }
    if (info->affine_dimension < info->dimension && !allow_flat)
        return SW_FAIL(context, SW_ERR_FLAT,
                       "the body %s flat, with no interior: it has dimension %d in a space of "
                       "dimension %d",
                       is, info->affine_dimension, info->dimension);
    return SW_OK;
}
