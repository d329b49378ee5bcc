/* Restricting a body to a face whose equations are known only in floating point. */
#ifndef SW_PREPARE_INEXACT_FACE_H
#define SW_PREPARE_INEXACT_FACE_H

#include "prepare/equations.h"
#include "prepare/reduced.h"

/* `dropped`, by index, marks rows and columns to leave out. The body is then complete, and its
 * exact hull is no longer its own. Collective over the group. */
sw_status sw_restrict_inexactly(sw_context *context, sw_reduced *body, const sw_solution *solution,
                                const bool *dropped);

#endif
