/* Flight along polynomial arcs with exact reflections, for a batch whose lanes are not in step.
 * A lane's arc is y + t c1 + ... + t^degree c_degree, always written from its present point, so c1
 * is its velocity. Each pass is one boundary query for every lane:
 *
 *     sw_arcs_enter(flyer, batch, arcs, advance, counts);   once an advance
 *     sw_arcs_launch(flyer, lane, time);                whenever a lane has a new arc
 *     inside = sw_arcs_confirm(flyer, lanes, &lost);    factors F at, or just ahead of, each point
 *     sw_arcs_fly(flyer, inside, &events);
 *
 * At a wall F is singular, so the factor is taken a little way along the next arc, as in flight.h.
 * A lane that cannot go on is lost, which is counted as a fallback: the walk must reject the step,
 * and put the lane back at a point that it has kept. */
#ifndef SW_WALK_ARCS_H
#define SW_WALK_ARCS_H

#include "walk/walk.h"

/* A batch's arcs: plain data of sw_arcs_bytes(), all zero before the first launch. */
typedef struct sw_arcs {
    double left[SW_LANES];          /* The time still to fly. */
    double shift[SW_LANES];         /* How far ahead to factor: 0 unless the lane is at a wall. */
    uint64_t failures[SW_LANES];    /* Factorisations that failed in a row. */
    uint64_t reflections[SW_LANES]; /* The walk resets these. */
    double terms[];                 /* c1, ..., c_degree, each a vector of the batch. */
} sw_arcs;
SW_ASSERT_STORED(sw_arcs, 512);

size_t sw_arcs_bytes(int dimension, int degree);

/* c_k, for k from 1. */
static inline double *sw_arcs_term(sw_arcs *arcs, int dimension, int k)
{
    return arcs->terms + sw_at((k - 1) * dimension, 0);
}

/* Scratch for one batch at a time. */
typedef struct sw_arc_flyer sw_arc_flyer;

/* If `steady`, c_degree is set in every lane before an advance and not changed in it, so it is
 * aimed only once. Check the pool afterwards. */
sw_arc_flyer *sw_arc_flyer_new(sw_pool *pool, const sw_walk_setting *setting, int degree,
                               bool steady);

/* Takes up a batch. Everything is borrowed until the next call. Call it again after using the
 * oracle for anything else. */
void sw_arcs_enter(sw_arc_flyer *flyer, sw_batch *batch, sw_arcs *arcs,
                   const sw_advance_request *request, sw_walk_counts *counts);

/* Starts a flight of `time` in a lane, once the caller has set its terms. A lane at a wall must
 * keep the velocity that it was given there. */
void sw_arcs_launch(sw_arc_flyer *flyer, int lane, double time);

/* Puts a lane at its place in `points`, which is strictly inside, with no flight. */
void sw_arcs_jump(sw_arc_flyer *flyer, int lane, const double *points);

/* Returns those of `lanes` that can fly in this pass. Where shift is 0, that confirms the very
 * point to be inside. Of the others, those not in *lost try again in the next pass. */
sw_mask sw_arcs_confirm(sw_arc_flyer *flyer, sw_mask lanes, sw_mask *lost);

/* The two halves of that, for a caller that leaps between them. */
void sw_arcs_aim(const sw_arc_flyer *flyer);
sw_mask sw_arcs_factor(sw_arc_flyer *flyer, sw_mask lanes, sw_mask *lost);

/* For aimed arcs of degree 1. Takes each of `lanes` to the end of its line if that is inside, and
 * returns those. The oracle then holds the factor there. The others are left as they were. */
sw_mask sw_arcs_leap(sw_arc_flyer *flyer, sw_mask lanes);

/* The caller has placed something else in the oracle, but has kept its aim. */
void sw_arcs_displace(sw_arc_flyer *flyer);

/* Lanes in none of these have stopped part of the way, and go on in the next pass. */
typedef struct sw_arc_events {
    sw_mask ended;     /* At the end of their time, at a point not yet confirmed. */
    sw_mask reflected; /* At a wall. Their c1 is mirrored, and their other terms are not. */
    sw_mask lost;
} sw_arc_events;

/* Flies confirmed lanes towards the next wall or the end of their time. */
sw_status sw_arcs_fly(sw_arc_flyer *flyer, sw_mask inside, sw_arc_events *events);

#endif
