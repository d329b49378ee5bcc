/* The units that a pencil's own coefficients suggest. */
#ifndef SW_PREPARE_UNITS_H
#define SW_PREPARE_UNITS_H

#include "lmi/block_spec.h"

/* Coefficient j of entry (i, k), times row[i] row[k] variable[j], is 1 in the mean along every row
 * and every variable. Those products do not depend on the units of the input. */
typedef struct sw_units {
    double *row;      /* By index. */
    double *variable; /* One more than the pencil has: the last, 1, is that of the constants. */
} sw_units;

/* Collective over the group. */
sw_status sw_units_find(sw_context *context, sw_pool *pool, const sw_pencil *pencil,
                        bool with_constants, sw_units *out);

#endif
