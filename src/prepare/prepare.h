/* Preparation, as the leading group does it. */
#ifndef SW_PREPARE_PREPARE_H
#define SW_PREPARE_PREPARE_H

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

/* The pencil's arrays go in `pencil_pool`, and the others in `pool`. Collective over the group. */
sw_status sw_prepare(sw_context *context, const sw_pencil *lmi, bool rounding, sw_pool *pool,
                     sw_pool *pencil_pool, sw_prepared *out);

#endif
