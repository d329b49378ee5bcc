/* What a random walk is: a table of functions that advance a batch of chains through an oracle. */
#ifndef SW_WALK_WALK_H
#define SW_WALK_WALK_H

#include "core/random.h"
#include "core/stored.h"
#include "oracle/oracle.h"

/* What one call to `advance` did, over its lanes. */
typedef struct sw_walk_counts {
    uint64_t points; /* Completed steps, rejected ones included. */
    uint64_t segments;
    uint64_t reflections;
    uint64_t rejected_steps;
    uint64_t fallbacks;
    double travel;     /* The time in flight, or the summed length of the chords. For tuning. */
    double acceptance; /* The summed Metropolis probabilities of `points`. For tuning. */
} sw_walk_counts;
SW_ASSERT_STORED(sw_walk_counts, 56);

/* The plain data of every batch. */
typedef struct sw_chains {
    sw_random random[SW_LANES];
    uint64_t steps[SW_LANES]; /* Completed; a task may reset them. */
} sw_chains;
SW_ASSERT_STORED(sw_chains, 1152);

typedef struct sw_batch {
    int index; /* Among this rank's batches. */
    int first; /* The number of the chain in lane 0. */
    int count; /* The lanes in use. */
    sw_chains *chains;
    double *y;   /* The points: a vector of the batch. */
    void *state; /* The walk's own plain data, of 8-byte fields. All zero between two steps. */
} sw_batch;

/* Plain data, equal for all chains. Lengths and times are in the rounding map's inner coordinates.
 */
typedef struct sw_tuning {
    double spread;    /* The density's typical standard deviation along an axis. */
    double free_time; /* The mean time between reflections. */
    double step;      /* The mean time of a step (the paper's tau), or the ball walk's radius. */
    double substep;   /* Of an integrator. */
    uint64_t max_reflections; /* The paper's rho. A step with more is rejected. */
} sw_tuning;
SW_ASSERT_STORED(sw_tuning, 40);

/* The stretch t = from..to of the line y + t v in each lane, which has |v| = 1. */
typedef struct sw_chords {
    double yy[SW_LANES]; /* y . y */
    double yv[SW_LANES]; /* y . v */
    double from[SW_LANES];
    double to[SW_LANES];
    double weight[SW_LANES]; /* Of a unit of length; 0 in idle lanes, negative to take back. */
    const double *y, *v;
} sw_chords;

/* How far to advance, and who watches. Any callback may be NULL, and a failure ends the advance. */
typedef struct sw_advance_request {
    int passes;     /* The most boundary queries of one lane. A step may span advances. */
    uint64_t steps; /* A lane rests once its count of steps has reached this. */
    /* For the billiard: a piston (walk/piston.h) for each of this rank's batches, or NULL. */
    struct sw_piston *pistons;
    void *data;
    /* `lanes` have just completed and counted a step, and batch->y holds their points, which a
     * factorisation has confirmed to be inside. */
    sw_status (*point)(void *data, const sw_batch *batch, sw_mask lanes);
    /* `lanes` are at a wall of the pencil, about to reflect v. The oracle still has their u. */
    sw_status (*wall)(void *data, const sw_batch *batch, sw_mask lanes, const double *normal,
                      const double *v);
    /* For the uniform density: weighted chords whose sum is uniform in expectation. */
    void (*chords)(void *data, const sw_batch *batch, const sw_chords *chords);
    /* The ensemble calls this when a batch has finished the advance. */
    sw_status (*finish)(void *data, const sw_batch *batch);
} sw_advance_request;

/* All that a walk works with. The ensemble owns it, and may change its values between advances. */
typedef struct sw_walk_setting {
    sw_context *context;
    int dimension;
    sw_oracle *oracle;
    sw_oracle *reference; /* The `lapack` kernel in lane 0, for segments that `oracle` got wrong. */
    sw_oracle *second, *second_reference; /* The same for a piston that is no ball, or NULL. */
    bool single;                          /* Whether `oracle` works in floats. */
    const sw_affine_map *to_pencil;       /* From y to the pencil's variables. */
    const struct sw_density *density;     /* NULL for the uniform one. */
    double radius; /* The billiard and the hit-and-runs also stay in |y| <= radius. */
    bool scatters; /* The billiard varies its angles of reflection, which steadies its chords. */
    sw_tuning tuning;
    double fixed_step;              /* If not 0, the user's choice, which tuning must keep. */
    uint64_t fixed_max_reflections; /* The same. */
} sw_walk_setting;

typedef struct sw_walk_type {
    sw_walk name;
    /* The degree that the oracle needs. NULL means 1. Only setting->density is set by then. */
    int (*degree)(const sw_walk_setting *setting);
    /* The scratch that this rank's batches share, which borrows `setting`, and the size of a
     * batch's state. Scratch carries nothing from one call of `advance` to the next. */
    sw_status (*create)(sw_pool *pool, const sw_walk_setting *setting, void **walker,
                        size_t *state_bytes);
    /* Places the batch in the oracle, runs the advance, and adds to `counts`. Does not allocate. */
    sw_status (*advance)(void *walker, sw_batch *batch, const sw_advance_request *request,
                         sw_walk_counts *counts);
    /* Moves batch->y back to a point that is strictly inside, from wherever a step in progress has
     * left it, so that the state can be zeroed. NULL if it always is inside. */
    void (*abort_step)(void *walker, sw_batch *batch);
    /* Sets setting->tuning from its `spread` and the last advance's counts, which are NULL at
     * first. */
    void (*tune)(sw_walk_setting *setting, const sw_walk_counts *counts);
    /* About how many passes a chain needs to forget its start in a round body. */
    double (*mixing_passes)(int dimension);
} sw_walk_type;

extern const sw_walk_type sw_billiard_walk;

/* The lanes of a batch that have not reached the advance's count of steps. */
sw_mask sw_walk_active(const sw_batch *batch, const sw_advance_request *request);

/* Counts a step for each of `lanes`, and shows their points to the advance. */
sw_status sw_walk_complete(sw_batch *batch, sw_mask lanes, const sw_advance_request *request,
                           sw_walk_counts *counts);

/* A uniform unit vector into one lane of v. */
void sw_walk_direction(const sw_walk_setting *setting, sw_batch *batch, int lane, double *v);

/* Sets the chords' y, v, yy and yv. */
void sw_chords_place(const sw_walk_setting *setting, const double *y, const double *v,
                     sw_chords *chords);

/* For a line that the oracle could not solve. Returns theta as sw_oracle_solve() does, by the
 * reference, for one lane's line along v from `y + offset v`; NAN if that point is not inside. `y`
 * is NULL for the origin, and `back` may be NULL. Overwrites lane 0 of the vector `probe`. */
double sw_walk_solve_again(const sw_walk_setting *setting, int lane, const double *y, double offset,
                           const double *v, double *probe, double *back);

#endif
