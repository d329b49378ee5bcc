/* What sw_function_from_lmi() makes of an LMI with hidden variables. */
#ifndef SW_FUNCTION_PROJECTED_INDICATOR_H
#define SW_FUNCTION_PROJECTED_INDICATOR_H

#include "function/function.h"

/* Its source is the LMI. */
sw_function_setup sw_projected_indicator;

#endif
