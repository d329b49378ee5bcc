/* What preparation makes of an LMI. */
#ifndef SW_PREPARE_PREPARED_H
#define SW_PREPARE_PREPARED_H

#include <spectrawalk/body.h>

#include "lmi/pencil.h"
#include "matrix/affine_map.h"

/* The members are those of sw_body. For an empty body all are zero. */
typedef struct sw_prepared {
    sw_body_status status;
    double *ray;
    sw_pencil pencil;
    int lines;
    sw_affine_map to_pencil, to_user;
    double conditioning, distortion;
} sw_prepared;

#endif
