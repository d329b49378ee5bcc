/* A piston: a convex wall about y = 0 that confines a flight beside the body's own walls, at a
 * scale that each lane has to itself. It is the unit ball, or a second body with oracles of its
 * own. The flight adds up how hard it pushes on that wall, which tells how the volume grows with
 * the scale.
 *
 * The calls here are those of oracle/oracle.h along a line, for the body and the piston as one.
 * They leave out a ball, which needs no oracle. */
#ifndef SW_WALK_PISTON_H
#define SW_WALK_PISTON_H

#include "walk/walk.h"

/* A batch's pistons: plain data. */
typedef struct sw_piston {
    double scale[SW_LANES];  /* Positive in every lane, in use or not. */
    double time[SW_LANES];   /* In flight. */
    double virial[SW_LANES]; /* The sum over the piston's reflections of y . u times the change in v
                                . u, for its unit normal u. */
    double last[SW_LANES];   /* The last segment's part of that, which a fallback may take back. */
} sw_piston;
SW_ASSERT_STORED(sw_piston, 512);

/* Scratch for one batch at a time. */
typedef struct sw_walls {
    const sw_walk_setting *setting;
    const double *scale; /* Of a second body in each lane; NULL while there is only the first. */
    sw_mask on_piston;   /* The lanes whose line, as last solved, ends on the second body. */
    double *work;
    double *probe;
} sw_walls;

/* Check the pool afterwards. */
sw_walls sw_walls_new(sw_pool *pool, const sw_walk_setting *setting);

/* Takes up a batch's piston, which is borrowed, or none for NULL. */
void sw_walls_enter(sw_walls *walls, const sw_piston *piston);

void sw_walls_place(sw_walls *walls, const double *y);
void sw_walls_move(sw_walls *walls, const double *t);

/* Aims along v, and factors `shift` ahead. */
sw_mask sw_walls_factor(sw_walls *walls, sw_mask lanes, const double *v, const double *shift);
sw_mask sw_walls_solve(sw_walls *walls, sw_mask lanes, double *theta);
void sw_walls_normal(sw_walls *walls, sw_mask lanes, double *normal);

/* By the reference kernels, for one lane: the time from y + offset v to the nearest wall, whose
 * normal goes into that lane of `normal`. NAN if that point is not inside. */
double sw_walls_solve_again(sw_walls *walls, int lane, const double *y, double offset,
                            const double *v, double *normal);

#endif
