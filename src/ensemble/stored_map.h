/* The ensemble's rounding map, copied and in checkpoints. */
#ifndef SW_ENSEMBLE_STORED_MAP_H
#define SW_ENSEMBLE_STORED_MAP_H

#include "run/run.h"

/* Check the pool afterwards. */
sw_affine_map sw_affine_map_copy(sw_pool *pool, const sw_affine_map *to_pencil);

/* Collective. Writes the map from y to z, or reads one over it with new arrays in `pool`.
 *
 * The body is prepared anew by the run that resumes, and another CPU or release may give it other
 * coordinates z. So the file also says how z led to the user's x, and the map that is read takes
 * each y to the same x as before. */
sw_status sw_archive_map(sw_context *context, const sw_body *body, sw_archive *archive,
                         sw_pool *pool, sw_affine_map *to_pencil);

#endif
