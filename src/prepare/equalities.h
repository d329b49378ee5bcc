/* The equalities that need no search: rows with nothing on the diagonal, and opposite rows. */
#ifndef SW_PREPARE_EQUALITIES_H
#define SW_PREPARE_EQUALITIES_H

#include "prepare/reduced.h"

/* Restricts the body to them, and says whether there were any. That may bring more to light. `unit`
 * is by variable of the pencil. Collective over the group. */
sw_status sw_equalities_eliminate(sw_context *context, sw_reduced *body, const double *unit,
                                  bool *found);

#endif
