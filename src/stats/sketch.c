/* A histogram on the doubles' own grid. A number's key is its bit pattern, made to rise with it,
 * less the last `shift` bits. Only bins that hold a number are stored, and `shift` is the least at
 * which they number at most SW_SKETCH_BINS. More numbers can only raise it, and bins nest, so it
 * makes no difference when they merged. This is the uniform collapse of UDDSketch (Epicoco and
 * others, 2020), with no logarithm, and with each bin's ends kept so that an atom stays exact. */
#include "stats/sketch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Then only the sign and the exponent are left, which make 4096 bins. */
enum { LARGEST_SHIFT = 52 };

static uint64_t key_of(double value, uint64_t shift)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (bits >> 63U ? ~bits : bits | UINT64_C(1) << 63U) >> shift;
}

static void join(sw_sketch_bin *into, const sw_sketch_bin *other)
{
    into->low = other->low < into->low ? other->low : into->low;
    into->high = other->high > into->high ? other->high : into->high;
    into->count += other->count;
}

/* The last sorted bin whose key is at most `key`, or else the first. */
static sw_sketch_bin *search(sw_sketch *sketch, uint64_t key)
{
    sw_sketch_bin *first = sketch->bins;
    for (uint64_t left = sketch->state.sorted; left > 1; left -= left / 2)
        first += key_of(first[left / 2].low, sketch->state.shift) <= key ? left / 2 : 0;
    return first;
}

void sw_sketch_add(sw_sketch *sketch, double value)
{
    const sw_sketch_bin single = {value + 0.0, value + 0.0, 1}; /* Never -0. */
    const uint64_t key = key_of(single.low, sketch->state.shift);
    sw_sketch_bin *const near = search(sketch, key);
    if (sketch->state.sorted > 0 && key_of(near->low, sketch->state.shift) == key) {
        join(near, &single);
        return;
    }
    sketch->bins[sketch->state.sorted + sketch->pending++] = single;
    if (sketch->pending == SW_SKETCH_BINS)
        sw_sketch_compact(sketch);
}

static int compare_bins(const void *left, const void *right)
{
    const sw_sketch_bin *const a = left;
    const sw_sketch_bin *const b = right;
    return (a->low > b->low) - (a->low < b->low);
}

static void join_equal_keys(sw_sketch *sketch)
{
    const uint64_t shift = sketch->state.shift;
    sw_sketch_bin *const bins = sketch->bins;
    uint64_t kept = 0;
    for (uint64_t i = 0; i < sketch->state.sorted; i++)
        if (kept > 0 && key_of(bins[kept - 1].low, shift) == key_of(bins[i].low, shift))
            join(&bins[kept - 1], &bins[i]);
        else
            bins[kept++] = bins[i];
    sketch->state.sorted = kept;
}

void sw_sketch_compact(sw_sketch *sketch)
{
    sketch->state.sorted += sketch->pending;
    if (sketch->pending > 0)
        qsort(sketch->bins, sketch->state.sorted, sizeof *sketch->bins, compare_bins);
    sketch->pending = 0;
    join_equal_keys(sketch);
    while (sketch->state.sorted > SW_SKETCH_BINS && sketch->state.shift < LARGEST_SHIFT) {
        sketch->state.shift++;
        join_equal_keys(sketch);
    }
}

bool sw_sketch_state_is_sound(sw_sketch_state state)
{
    return state.shift <= LARGEST_SHIFT && state.sorted <= SW_SKETCH_BINS;
}

sw_sketch_bin *sw_sketch_room(sw_sketch *sketch)
{
    return sketch->bins + sketch->state.sorted;
}

void sw_sketch_merge(sw_sketch *sketch, sw_sketch_state other)
{
    sketch->state.shift = other.shift > sketch->state.shift ? other.shift : sketch->state.shift;
    sketch->pending = other.sorted;
    sw_sketch_compact(sketch);
}

static double between(double low, double high, double share)
{
    return low == high ? low : fmin((1.0 - share) * low + share * high, high);
}

/* From 0. A bin's numbers count as evenly spread between its ends. */
static double order_statistic(const sw_sketch *sketch, uint64_t rank)
{
    for (uint64_t i = 0; i < sketch->state.sorted; rank -= sketch->bins[i++].count) {
        const sw_sketch_bin *const bin = &sketch->bins[i];
        if (rank < bin->count)
            return between(bin->low, bin->high, (double)rank / fmax((double)bin->count - 1.0, 1.0));
    }
    return sketch->bins[sketch->state.sorted - 1].high;
}

double sw_sketch_quantile(const sw_sketch *sketch, double probability)
{
    uint64_t count = 0;
    for (uint64_t i = 0; i < sketch->state.sorted; i++)
        count += sketch->bins[i].count;
    if (count == 0)
        return NAN;
    const double place = fmin(fmax(probability, 0.0), 1.0) * (double)(count - 1);
    return between(order_statistic(sketch, (uint64_t)place),
                   order_statistic(sketch, (uint64_t)place + 1), place - floor(place));
}
