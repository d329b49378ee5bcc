/* Straight flight with exact reflections, for a batch whose lanes are not in step: the path of the
 * billiard walk, and the drift of the leapfrog. Each pass is one segment for every lane:
 *
 *     sw_flight_enter(flyer, batch, flight);            once an advance
 *     sw_flight_launch(flyer, lane, time);              whenever a lane has a new velocity
 *     sw_flight_confirm(flyer, lanes, &inside);         factors F just ahead of each point
 *     ... lanes in `inside & landed` are at a confirmed end of a flight ...
 *     sw_flight_fly(flyer, inside, &ended);
 *
 * A lane reflects at the wall itself, where F is singular, so the factor is taken a little way
 * along the next chord. The lane never moves to that point, so nothing is biased. Where no such
 * factor exists, the kernel has missed a wall: the segment is redone with the reference. */
#ifndef SW_WALK_FLIGHT_H
#define SW_WALK_FLIGHT_H

#include "walk/walk.h"

/* A batch's flights: plain data of sw_flight_bytes(), all zero before the first launch. */
typedef struct sw_flight {
    uint64_t landed;         /* The lanes whose flight has ended, at a point not yet confirmed. */
    double left[SW_LANES];   /* The time still to fly. */
    double shift[SW_LANES];  /* How far ahead to factor. */
    double behind[SW_LANES]; /* The time since the last confirmed point. */
    double chord[SW_LANES];  /* The time of the last segment. */
    double owed[SW_LANES];   /* `left` at the end of the last segment. */
    uint64_t failures[SW_LANES];    /* Factorisations that failed in a row. */
    uint64_t reflections[SW_LANES]; /* The walk resets these. */
    double vectors[];               /* The velocity, then that of the last segment. */
} sw_flight;
SW_ASSERT_STORED(sw_flight, 904);

size_t sw_flight_bytes(int dimension);

static inline double *sw_flight_velocity(sw_flight *flight)
{
    return flight->vectors;
}

/* Scratch for one batch at a time. */
typedef struct sw_flyer sw_flyer;

/* Check the pool afterwards. */
sw_flyer *sw_flyer_new(sw_pool *pool, const sw_walk_setting *setting);

/* Takes up a batch for an advance. Everything is borrowed until the next call. */
void sw_flight_enter(sw_flyer *flyer, sw_batch *batch, sw_flight *flight,
                     const sw_advance_request *request, sw_walk_counts *counts);

/* Starts a flight of `time` in a lane, once the caller has set its velocity. A landed lane may be
 * launched before it is confirmed, which saves aiming twice. If the confirmation then fails, the
 * lane goes back to its old flight and lands again. */
void sw_flight_launch(sw_flyer *flyer, int lane, double time);

/* The caller has moved a lane's point to one that was confirmed earlier. It counts as landed. */
void sw_flight_jump(sw_flyer *flyer, int lane);

/* *inside = those of `lanes` that can fly in this pass; the others try again in the next. The
 * oracle holds their factor, which for a landed lane is that of its very point. Fails only if a
 * chain cannot be brought back into the body. */
sw_status sw_flight_confirm(sw_flyer *flyer, sw_mask lanes, sw_mask *inside);

/* Aims and factors again, for a caller that has since changed velocities or spent the factor. */
sw_mask sw_flight_aim_again(sw_flyer *flyer, sw_mask inside);

/* Flies confirmed lanes to the next wall and reflects them, or to the end of their time. Those
 * that reach it have landed, and are returned in *ended. */
sw_status sw_flight_fly(sw_flyer *flyer, sw_mask inside, sw_mask *ended);

/* Moves each point back to the middle of its last segment. */
void sw_flight_abort(int dimension, sw_batch *batch, const sw_flight *flight);

#endif
