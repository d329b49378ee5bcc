/* A batch: up to SW_LANES chains that move together, one in each lane.
 *
 * A scalar of a batch is a double[SW_LANES]. A vector has coordinate i of lane k at
 * [i * SW_LANES + k]. Lanes that are idle or unused must still hold finite numbers. */
#ifndef SW_ORACLE_LANES_H
#define SW_ORACLE_LANES_H

#include "core/random.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SW_LANES = 16 };

/* Bit k stands for lane k. */
typedef uint32_t sw_mask;

static inline sw_mask sw_lane_bit(int lane)
{
    return 1U << (unsigned)lane;
}

static inline sw_mask sw_first_lanes(int count)
{
    return sw_lane_bit(count) - 1U;
}

static inline bool sw_has_lane(sw_mask mask, int lane)
{
    return (mask & sw_lane_bit(lane)) != 0;
}

/* The lowest lane of `mask` from `lane` on, or SW_LANES. */
static inline int sw_next_lane(sw_mask mask, int lane)
{
    return __builtin_ctz((mask & ~sw_first_lanes(lane)) | sw_lane_bit(SW_LANES));
}

static inline size_t sw_at(int coordinate, int lane)
{
    return (size_t)coordinate * SW_LANES + (size_t)lane;
}

static inline void sw_copy_lane(int dimension, int lane, const double *from, double *to)
{
    for (int i = 0; i < dimension; i++)
        to[sw_at(i, lane)] = from[sw_at(i, lane)];
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `lane` is being declared. */
#define SW_EACH_LANE(lane) for (int lane = 0; (lane) < SW_LANES; (lane)++)
#define SW_EACH_LANE_IN(lane, mask)                                                                \
    for (int lane = sw_next_lane(mask, 0); (lane) < SW_LANES;                                      \
         (lane) = sw_next_lane(mask, (lane) + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

/* A uniform unit vector into v[0], v[SW_LANES], ... */
typedef void sw_direction_fn(sw_random *random, int dimension, double *v);

/* The scalar products of two vectors of a batch. */
typedef struct sw_dots {
    double aa[SW_LANES], ab[SW_LANES], bb[SW_LANES];
} sw_dots;

/* Arithmetic on a batch's vectors, compiled for each instruction set. */
typedef struct sw_algebra {
    sw_dots (*dots)(int dimension, const double *a, const double *b);
    /* y += factor x, with a factor for each lane. */
    void (*add)(int dimension, const double *factor, const double *x, double *y);
    /* y = factor x. */
    void (*scale)(int dimension, const double *factor, const double *x, double *y);
    /* y += time v; then normal = y in `spheres`. Returns dots(normal, v). */
    sw_dots (*arrive)(int dimension, const double *time, const double *v, double *y,
                      sw_mask spheres, double *normal);
    /* last = v in `lanes`, and then v = a normal + b v in all. */
    void (*turn)(int dimension, sw_mask lanes, const double *a, const double *normal,
                 const double *b, double *v, double *last);
    /* Mirrors v in the plane orthogonal to `normal`, in `lanes`. */
    void (*reflect)(int dimension, sw_mask lanes, const double *normal, double *v);
    /* to = from, in `lanes`. */
    void (*copy)(int dimension, sw_mask lanes, const double *from, double *to);
    sw_direction_fn *direction;
} sw_algebra;

#endif
