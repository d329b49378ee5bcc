/* This rank's chains, and what they share. Every call is collective unless it says otherwise.
 *
 * Chains are numbered over all ranks and cut into batches whose members never depend on the rank
 * count. A rank may own no batch at all. So a result has the same bits on any number of ranks if
 * each batch's part of it is added to an sw_sum, reduced over sw_comm_peers(). */
#ifndef SW_ENSEMBLE_ENSEMBLE_H
#define SW_ENSEMBLE_ENSEMBLE_H

#include "run/run.h"
#include "walk/walk.h"

typedef struct sw_ensemble_plan {
    const sw_walk_type *walk;
    const struct sw_density *density; /* Borrowed. NULL for the uniform one. */
    const sw_pencil *pencil;          /* Borrowed. NULL for the body's. */
    const sw_affine_map *to_pencil;   /* Copied. NULL for the body's. The chains start at y = 0. */
    bool single_suffices;             /* What SW_PRECISION_AUTO should take. */
    int min_chains;                   /* Fewer is a usage error. */
    int default_chains;               /* The least that the default may be, if more than a batch. */
    double step_length;               /* The user's, in units that keep the volumes of x; or 0. */
    uint64_t max_reflections;         /* The user's, or 0. */
} sw_ensemble_plan;

typedef struct sw_ensemble {
    sw_run *run;
    sw_walk_setting setting; /* A task may change its radius and tuning. */
    const sw_walk_type *walk;
    void *walker;
    const sw_pencil *pencil;
    sw_affine_map to_pencil; /* From y to the pencil's variables; setting.to_pencil points here. */
    sw_pool map_pool;        /* Its arrays. */
    double step_length;

    int chains;        /* Over all ranks. */
    int width;         /* Chains in a full batch. */
    int total_batches; /* Over all ranks. */
    int batch_count;   /* This rank's. */
    sw_batch *batches;
    size_t batch_bytes; /* A batch's chains, points and walk state lie together in `memory`. */
    char *memory;

    int round_passes;      /* The passes that fill a round. Depends on the body alone. */
    sw_walk_counts counts; /* Of the last advance, over all ranks. */
    uint64_t least_steps;  /* Of any chain, after the last advance. */
} sw_ensemble;

sw_status sw_ensemble_create(sw_run *run, const sw_ensemble_plan *plan, sw_ensemble **out);
void sw_ensemble_destroy(sw_ensemble *ensemble);

/* Runs the advance on every batch, agrees on the status, and brings the counts and the run's report
 * up to date. */
sw_status sw_ensemble_advance(sw_ensemble *ensemble, const sw_advance_request *request);

/* Tunes the walk by the last advance. */
void sw_ensemble_tune(sw_ensemble *ensemble);

/* Not collective. Drops the steps in progress and leaves every point strictly inside. After it the
 * caller may move the points. Call it before changing the density or the radius. */
void sw_ensemble_abort_steps(sw_ensemble *ensemble);

/* Not collective. Zeroes every chain's count of steps. */
void sw_ensemble_reset_steps(sw_ensemble *ensemble);

/* Goes over to coordinates y' with y = change(y'), which is square, and keeps every chain where it
 * is. It grounds them first. The new origin must be well inside the body. */
sw_status sw_ensemble_change_coordinates(sw_ensemble *ensemble, const sw_affine_map *change);

/* Not collective. The length in the user's units of a unit of y, in the geometric mean. */
double sw_ensemble_unit(const sw_ensemble *ensemble);

/* Lists the rounding map, the tuning, the radius and the chains. */
sw_status sw_ensemble_archive(sw_ensemble *ensemble, sw_archive *archive);

#endif
