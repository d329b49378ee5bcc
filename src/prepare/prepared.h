/* What preparation makes of an LMI. */
#ifndef SW_PREPARE_PREPARED_H
#define SW_PREPARE_PREPARED_H

#include <spectrawalk/body.h>

#include "lmi/pencil.h"
#include "matrix/affine_map.h"
#include "prepare/proof.h"
#include "projection/lift.h"

enum { SW_DOUBT_BYTES = 128 };

/* The members are those of sw_body. For an empty body all but the first three are zero. */
typedef struct sw_prepared {
    sw_body_status status;
    char doubt[SW_DOUBT_BYTES]; /* Why the verdict is not certified; empty if it is. */
    double residual;
    double *ray;
    sw_pencil pencil;
    int lines;
    sw_affine_map to_pencil, to_user;
    double conditioning, distortion;
    sw_proof proof;
    sw_lift lift;
} sw_prepared;

#endif
