/* The quantiles of a stream of numbers, in bounded memory. What a compacted sketch holds depends
 * only on the numbers: not on their order, nor on how they were dealt to sketches that merged. */
#ifndef SW_STATS_SKETCH_H
#define SW_STATS_SKETCH_H

#include "core/stored.h"

#include <stdbool.h>
#include <stdint.h>

/* Up to this many distinct numbers are kept exactly. Beyond, a bin of a normal law is about 0.01
 * standard deviations wide, and interpolation within it leaves far less than the sampling error. */
enum { SW_SKETCH_BINS = 8192 };

typedef struct sw_sketch_bin {
    double low, high; /* The least and the greatest of its numbers. */
    uint64_t count;
} sw_sketch_bin;
SW_ASSERT_STORED(sw_sketch_bin, 24);

typedef struct sw_sketch_state {
    uint64_t shift;  /* The last bits of a double that its bin ignores. */
    uint64_t sorted; /* The first bins, which are in order. */
} sw_sketch_state;
SW_ASSERT_STORED(sw_sketch_state, 16);

/* Plain data, and empty when zeroed. */
typedef struct sw_sketch {
    sw_sketch_state state;
    uint64_t pending; /* The bins after the sorted ones. */
    sw_sketch_bin bins[2 * SW_SKETCH_BINS];
} sw_sketch;

/* The value must be finite. */
void sw_sketch_add(sw_sketch *sketch, double value);

/* Leaves at most SW_SKETCH_BINS bins, all sorted. The calls below take compacted sketches. */
void sw_sketch_compact(sw_sketch *sketch);

/* Whether a state that was read from a file could be a compacted sketch's. */
bool sw_sketch_state_is_sound(sw_sketch_state state);

/* To merge another sketch in, copy its bins to the room, and pass its state. */
sw_sketch_bin *sw_sketch_room(sw_sketch *sketch);
void sw_sketch_merge(sw_sketch *sketch, sw_sketch_state other);

/* Between the two nearest order statistics, as R and NumPy do by default. NAN if it is empty. */
double sw_sketch_quantile(const sw_sketch *sketch, double probability);

#endif
