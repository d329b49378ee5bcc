/* The ensemble from the inside, for create.c, advance.c, move.c and store.c alone. */
#ifndef SW_ENSEMBLE_INSIDE_H
#define SW_ENSEMBLE_INSIDE_H

#include "ensemble/ensemble.h"

struct sw_ensemble {
    sw_run *run;
    const sw_body *body;
    uint32_t first_stream;
    sw_ensemble_shape shape;
    sw_walk_setting setting;
    const sw_walk_type *walk;
    void *walker;
    sw_affine_map to_pencil; /* The rounding map, from y to z; setting.to_pencil points here. */
    sw_pool map_pool;        /* Its arrays. */
    sw_affine_map to_outer;  /* From y to the z of a body that encloses this one. */
    double step_length;

    int total_batches; /* Over all ranks. */
    sw_batch *batches;
    size_t batch_bytes; /* A batch's chains, points and walk state lie together in `memory`. */
    char *memory;

    sw_walk_counts counts;
    uint64_t least_steps;
};

/* Takes over a rounding map and its pool, or takes a copy of one. */
void sw_ensemble_adopt_map(sw_ensemble *ensemble, const sw_affine_map *to_pencil, sw_pool *pool);
sw_status sw_ensemble_copy_map(sw_ensemble *ensemble, const sw_affine_map *to_pencil);

/* The reference oracle of a body, in the run's pool. */
sw_status sw_ensemble_create_reference(sw_run *run, const sw_body *body, sw_oracle **out);

#endif
