/* Restricting a body to a face. Collective over the group. */
#ifndef SW_PREPARE_FACE_H
#define SW_PREPARE_FACE_H

#include "prepare/search.h"

/* Restricts the body to where the rows marked in `pinned`, by index, are zero. */
sw_status sw_face_pin(sw_context *context, sw_reduced *body, const double *unit,
                      const bool *pinned);

/* Restricts the body to the face that the search has run into. */
sw_status sw_face_reduce(sw_search *search);

#endif
