/* The last witnesses, for a body whose pencil has an interior. Each call returns the checker's
 * status, and is collective over the group. */
#ifndef SW_PREPARE_EVIDENCE_H
#define SW_PREPARE_EVIDENCE_H

#include "prepare/reduced.h"

/* Marks, by index of the LMI, the rows that are in the pencil. */
void sw_evidence_mark_rows(const sw_reduced *body, bool *rows);

/* That `point`, in w, is inside; and, unless `bounded` is NULL, whether it shows that too. */
sw_status sw_evidence_inside(sw_context *context, sw_reduced *body, const double *point,
                             bool *bounded);

/* That some direction near `ray`, in w, never leaves. Marks in `level`, by index of the pencil, the
 * rows that seem not to grow along it. */
sw_status sw_evidence_ray(sw_context *context, sw_reduced *body, const double *ray, bool *level);

#endif
