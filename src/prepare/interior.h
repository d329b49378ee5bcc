/* Finding a point inside a body that holds no line. */
#ifndef SW_PREPARE_INTERIOR_H
#define SW_PREPARE_INTERIOR_H

#include "prepare/reduced.h"

/* Restricts the body until it has an interior, and finds a point there. `point` has room for the
 * variables that the body comes with. Collective over the group. SW_ERR_EMPTY comes with no
 * message, and SW_ERR_FLAT means that the face is unclear. */
sw_status sw_interior_find(sw_context *context, sw_reduced *body, double *point);

#endif
