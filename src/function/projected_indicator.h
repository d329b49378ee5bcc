/* What sw_function_from_lmi() makes of an LMI with hidden variables. */
#ifndef SW_FUNCTION_PROJECTED_INDICATOR_H
#define SW_FUNCTION_PROJECTED_INDICATOR_H

#include "function/function.h"
#include "matrix/affine_map.h"

/* Its source is the LMI. */
sw_function_setup sw_projected_indicator;

/* For a function that has a `centre`, and points x = to_user(y) whose y have that spread about 0.
 * Fails if the indicator is too coarse for them. Not collective. */
sw_status sw_indicator_check_scale(sw_context *context, const sw_function *function,
                                   const sw_affine_map *to_user, double spread);

#endif
