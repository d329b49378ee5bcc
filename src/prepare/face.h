/* What a search shows when it finds no point inside. Collective over the group. */
#ifndef SW_PREPARE_FACE_H
#define SW_PREPARE_FACE_H

#include "prepare/search.h"

/* For a search that is under way. If the rows that vanish have settled, and the checker accepts the
 * face that they make, restricts the body to it and sets *done. */
sw_status sw_face_try_early(sw_search *search, bool *done);

/* For one that has ended: restricts the body to the face that it has run into. */
sw_status sw_face_reduce(sw_search *search);

/* For one whose path has shown the body empty. Returns SW_ERR_EMPTY, unless the checker refutes
 * that and the body has got new parameters for another search. */
sw_status sw_face_confirm_empty(sw_search *search);

/* Gives the body new parameters if it may have them and cancellation hides some slack at `late`. */
sw_status sw_face_rechart(sw_search *search, bool *done);

#endif
