/* Examining an LMI: its status and hull, a point inside, and the checker's word on them. Collective
 * over the group. */
#ifndef SW_PREPARE_VERDICT_H
#define SW_PREPARE_VERDICT_H

#include "barrier/path.h"
#include "prepare/reduced.h"

typedef struct sw_verdict {
    sw_reduced reduced; /* Its doubt is the verdict's. */
    bool empty;

    /* The rest is for a body that is not empty. */
    bool bounded;    /* Across its lines. */
    bool hull_holds; /* The checker has accepted the hull and a point inside. */
    sw_pool path_pool;
    sw_path path;        /* Expanded at the centre, or at a point well inside if there is none. */
    sw_pool pool;        /* Owns this struct, and the next two. */
    double *point, *ray; /* In w. */
} sw_verdict;

/* A verdict that the checker refutes is sought again, with more care. If that fails too, the first
 * one stands, with its doubt. Borrows the LMI. */
sw_status sw_verdict_create(sw_context *context, const sw_pencil *lmi, sw_verdict **out);

/* Accepts NULL. */
void sw_verdict_destroy(sw_verdict *verdict);

#endif
