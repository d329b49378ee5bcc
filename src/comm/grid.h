/* A group of ranks as a BLACS grid, for src/comm and the ScaLAPACK code alone. */
#ifndef SW_COMM_GRID_H
#define SW_COMM_GRID_H

#include "comm/comm.h"
#include "comm/handle.h"

/* One side of a grid. Tiles of a matrix are dealt along it in turn, from place 0. */
typedef struct sw_axis {
    int places;
    int place; /* This rank's. */
    int tile;  /* Rows or columns in a tile. */
} sw_axis;

struct sw_grid {
    sw_comm members;
    sw_comm peers;
    sw_axis down, across;
    int least_order; /* Smaller blocks stay whole. */
    int blacs;       /* The BLACS context, */
    int system;      /* and the handle that it was made from. */
};

/* Collective. Replaces the context's grid by one of `size` members, which divides the ranks. A
 * group of one has no grid. */
sw_status sw_grid_open(sw_context *context, int size, int tile, int least_order);
void sw_grid_close(sw_context *context);

static inline bool sw_axis_owns(sw_axis axis, int index)
{
    return index / axis.tile % axis.places == axis.place;
}

/* How many of the indices below `index` this rank owns: the local index of one that it does. */
static inline int sw_axis_local(sw_axis axis, int index)
{
    const int cycle = axis.tile * axis.places;
    const int begun = index % cycle - axis.place * axis.tile;
    return index / cycle * axis.tile + (begun < 0 ? 0 : begun < axis.tile ? begun : axis.tile);
}

static inline int sw_axis_global(sw_axis axis, int local)
{
    return (local / axis.tile * axis.places + axis.place) * axis.tile + local % axis.tile;
}

#endif
