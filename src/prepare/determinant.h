/* How the determinant of a body's pencil stands to that of the LMI as given. */
#ifndef SW_PREPARE_DETERMINANT_H
#define SW_PREPARE_DETERMINANT_H

#include "lmi/pencil.h"
#include "matrix/affine_map.h"

/* Each is for the rows up to a source. Where the LMI's matrix is singular all over the body, the
 * product of its other eigenvalues stands for its determinant. */
typedef struct sw_determinants {
    double log_ratio[SW_ROW_SOURCES]; /* The LMI's over the pencil's. NAN if its rank is unclear. */
    bool singular[SW_ROW_SOURCES];
} sw_determinants;

/* Collective over the group that holds the LMI's entries. `to_user` leads from the variables of
 * `prepared` to those of `given`. */
sw_status sw_determinants_find(sw_context *context, const sw_pencil *given,
                               const sw_pencil *prepared, const sw_affine_map *to_user,
                               sw_determinants *out);

#endif
