/* Measures the energy U of a density at the points of chains, or of a Gaussian, and tallies for
 * each chain what the bridges of ladder.h need. It has an oracle of its own, in doubles. Not
 * collective. */
#ifndef SW_TASK_INTEGRATE_GAUGE_H
#define SW_TASK_INTEGRATE_GAUGE_H

#include "ensemble/ensemble.h"
#include "walk/density.h"

/* From the density with some blend to that with `step` more. The log of the ratio of the two at a
 * point is `step` times the point's excess, U(y) - |y|^2 / (2 sigma^2). */
typedef struct sw_bridge {
    double step;
    double centre; /* The excess at which the two are taken to be equally likely. */
} sw_bridge;

/* Plain data: sums over the points of each chain of a batch. */
typedef struct sw_tally {
    double excess[SW_LANES], square[SW_LANES]; /* Less the origin. */
    double up[SW_LANES];   /* The chance that a point is from the other end of the bridge above, */
    double down[SW_LANES]; /* and of the one below. */
} sw_tally;
SW_ASSERT_STORED(sw_tally, 512);

typedef struct sw_reading_plan {
    double sigma;  /* INFINITY makes the excess U itself. */
    double origin; /* Near the mean excess. */
    sw_bridge up, down;
    sw_tally *tallies; /* One for each of this rank's batches. */
} sw_reading_plan;

typedef struct sw_gauge sw_gauge;

/* Lives in the run's pool. It copies the density, whose blend must be 0, and borrows the map. */
sw_status sw_gauge_create(sw_run *run, const sw_density *density, const sw_affine_map *to_pencil,
                          sw_gauge **out);

/* Call this first, once the map is frozen. It gives the energy at y = 0, which the gauge takes off
 * every later U, and the part of the energy that this leaves out too. */
sw_status sw_gauge_take_origin(sw_gauge *gauge, double *energy, double *constant);

/* A request that tallies every point of the chains. It holds until the gauge is next used. */
sw_advance_request sw_gauge_request(sw_gauge *gauge, const sw_reading_plan *plan);

/* Tallies `draws` independent points for each chain from the Gaussian with that sigma about y = 0,
 * by a stream of the ensemble. Outside the body the excess is infinite. Adds to *low the number of
 * points where U is at most `ceiling`. */
sw_status sw_gauge_draw(sw_gauge *gauge, const sw_ensemble *ensemble, const sw_reading_plan *plan,
                        uint32_t stream, uint64_t draws, double ceiling, uint64_t *low);

#endif
