/* This rank's Markov chains, and what they share. A task advances, tunes, moves and visits them
 * through these calls alone. A call is collective only where it says so.
 *
 * Chains are numbered over all ranks and cut into batches whose members never depend on the rank
 * count. A rank may own no batch at all. So a result has the same bits on any number of ranks if
 * each batch's part of it is added to an sw_sum, and reduced by sw_ensemble_sum(). */
#ifndef SW_ENSEMBLE_ENSEMBLE_H
#define SW_ENSEMBLE_ENSEMBLE_H

#include "run/run.h"
#include "walk/walk.h"

typedef struct sw_ensemble sw_ensemble;

typedef struct sw_ensemble_plan {
    const sw_body *body;   /* Borrowed. NULL for the run's. */
    uint32_t first_stream; /* Added to the number of every random stream, for a second ensemble. */
    const sw_walk_type *walk;
    const struct sw_density *density; /* Borrowed. NULL for the uniform one. */
    const sw_affine_map *to_pencil;   /* Copied. NULL for the body's. The chains start at y = 0. */
    bool single_suffices;             /* What SW_PRECISION_AUTO should take. */
    bool scatters;                    /* As in sw_walk_setting. */
    int min_chains;                   /* Fewer is a usage error. */
    int few_chains;                   /* Fewer draws a warning, from the run's first ensemble. */
    int default_chains;               /* The least that the default may be, if more than a batch. */
    double step_length;               /* The user's, in units that keep the volumes of x; or 0. */
    uint64_t max_reflections;         /* The user's, or 0. */
} sw_ensemble_plan;

/* The chains of a run whose options name no number: `least` or a full batch, or a batch of `width`
 * for each group of ranks and each thread that is to add chains. */
int sw_default_chains(const sw_context *context, int width, int least);

/* Collective. The ensemble lives in the run's pool. */
sw_status sw_ensemble_create(sw_run *run, const sw_ensemble_plan *plan, sw_ensemble **out);
void sw_ensemble_destroy(sw_ensemble *ensemble);

/* Looking at it. */

/* What stays the same for an ensemble's life. */
typedef struct sw_ensemble_shape {
    int dimension;
    int chains;           /* Over all ranks. */
    int width;            /* The chains in a full batch. */
    int batches;          /* This rank's. */
    int round_passes;     /* The passes that fill a round. Depends on the body alone. */
    double mixing_passes; /* About how many a chain needs to forget its start in a round body. */
    double query_cells;   /* The cells of a dense rounding map that would double a pass's cost. */
} sw_ensemble_shape;

sw_ensemble_shape sw_ensemble_get_shape(const sw_ensemble *ensemble);
sw_run *sw_ensemble_run(const sw_ensemble *ensemble);

const sw_body *sw_ensemble_body(const sw_ensemble *ensemble);

/* What the walk works with now: the rounding map, the radius, the tuning and the oracles. Between
 * advances a task may put its own queries to those oracles. */
const sw_walk_setting *sw_ensemble_setting(const sw_ensemble *ensemble);

/* The length in the user's units of a unit of y, in the geometric mean. */
double sw_ensemble_unit(const sw_ensemble *ensemble);

/* Of the last advance, over all ranks: what it did, and the fewest steps that any chain has now. */
const sw_walk_counts *sw_ensemble_counts(const sw_ensemble *ensemble);
uint64_t sw_ensemble_least_steps(const sw_ensemble *ensemble);

/* This rank's batch with that index, or NULL after the last. SW_EACH_BATCH visits them in order. */
const sw_batch *sw_ensemble_batch(const sw_ensemble *ensemble, int index);

/* NOLINTBEGIN(bugprone-macro-parentheses): `batch` is being declared. */
#define SW_EACH_BATCH(batch, ensemble)                                                             \
    for (const sw_batch *batch = sw_ensemble_batch(ensemble, 0); batch;                            \
         (batch) = sw_ensemble_batch(ensemble, (batch)->index + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Advancing and tuning it. */

/* Collective. Runs the request on every batch, agrees on the status, and brings the counts and the
 * run's report up to date. */
sw_status sw_ensemble_advance(sw_ensemble *ensemble, const sw_advance_request *request);

/* Collective. Turns this rank's parts of some sums into the sums over all chains. */
void sw_ensemble_sum(const sw_ensemble *ensemble, sw_sum *sums, size_t count);

/* Lets the walk tune itself, by the tuning's `spread` and some counts, which may be NULL. */
void sw_ensemble_tune(sw_ensemble *ensemble, const sw_walk_counts *counts);

/* Every rank must set the same. */
void sw_ensemble_set_spread(sw_ensemble *ensemble, double spread);
void sw_ensemble_set_tuning(sw_ensemble *ensemble, sw_tuning tuning);

/* Zeroes every chain's count of steps. */
void sw_ensemble_reset_steps(sw_ensemble *ensemble);

/* Drops the steps in progress and leaves every point strictly inside. Call it before changing the
 * density. */
void sw_ensemble_abort_steps(sw_ensemble *ensemble);

/* Gives each chain its own random numbers of another stream, from their start. */
void sw_ensemble_set_stream(sw_ensemble *ensemble, uint32_t stream);

/* The start of those numbers for one chain, for a task that keeps them apart from the chains. */
sw_random sw_ensemble_stream(const sw_ensemble *ensemble, uint32_t stream, const sw_batch *batch,
                             int lane);

/* Moving its chains. Each of these drops the steps in progress first. */

/* Confines the chains to |y| <= radius. A point outside is pulled in along its ray. */
void sw_ensemble_bound(sw_ensemble *ensemble, double radius);

/* Puts every chain at the point y, and returns whether it is strictly inside. A rank without chains
 * returns true. Collective over the group. */
bool sw_ensemble_place(sw_ensemble *ensemble, const double *y);

/* Collective. Takes a copy of another rounding map, and puts every chain at its origin. */
sw_status sw_ensemble_restart(sw_ensemble *ensemble, const sw_affine_map *to_pencil);

/* Collective. Goes over to coordinates y' with y = change(y'), which is square, and keeps every
 * chain where it is. The new origin must be well inside the body. */
sw_status sw_ensemble_change_coordinates(sw_ensemble *ensemble, const sw_affine_map *change);

/* Collective. Takes a copy of another linear part for the rounding map, which has this log of its
 * determinant, and keeps every chain where it is. */
sw_status sw_ensemble_replace_axes(sw_ensemble *ensemble, const sw_row_matrix *linear,
                                   double log_det);

/* Reaching another body, which has the same affine hull. */

/* Collective. The map from y to that body's z, with its arrays in the run's pool. */
sw_status sw_ensemble_map_into(const sw_ensemble *ensemble, const sw_body *other,
                               sw_affine_map *out);

/* Collective. An oracle of that body for this ensemble's batches, with no rounding map yet. */
sw_status sw_ensemble_oracle_of(const sw_ensemble *ensemble, const sw_body *other, sw_oracle **out);

/* Collective. From now on the chains walk in `outer`, which holds their own body, and that becomes
 * the second body of a piston (walk/piston.h). The coordinates can no longer change, and an archive
 * that is being read must have been listed before. */
sw_status sw_ensemble_enclose(sw_ensemble *ensemble, const sw_body *outer);

/* Storing it. */

/* The bytes of one batch's chains, with their steps in progress. sw_ensemble_save() copies those of
 * all this rank's batches to `memory`, and sw_ensemble_restore() brings them back, with the tuning
 * and the radius that they had. So several sets of chains can take turns in one rounding map. */
size_t sw_ensemble_batch_bytes(const sw_ensemble *ensemble);
void sw_ensemble_save(const sw_ensemble *ensemble, void *memory);
void sw_ensemble_restore(sw_ensemble *ensemble, const void *memory, sw_tuning tuning,
                         double radius);

/* Collective. Lists the rounding map, the tuning, the radius and the chains. */
sw_status sw_ensemble_archive(sw_ensemble *ensemble, sw_archive *archive);

/* Collective. Lists a task's own `bytes` for each batch, of which `data` holds this rank's. */
void sw_ensemble_archive_batches(const sw_ensemble *ensemble, sw_archive *archive, const char *name,
                                 void *data, size_t bytes);

#endif
