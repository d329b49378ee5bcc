#include "task/expect/quantiles.h"

#include "comm/comm.h"

#include <math.h>

/* The error is read off the quantiles this many standard errors to each side. One would rest on
 * very few points in a tail. */
static const double REACH = 2.0;

static size_t bin_bytes(sw_sketch_state state)
{
    return state.sorted * sizeof(sw_sketch_bin);
}

/* Along a binomial tree, to rank 0. */
static void gather(const sw_comm *peers, sw_sketch *sketch)
{
    const int rank = sw_comm_rank(peers);
    sw_sketch_compact(sketch);
    for (int stride = 1; stride < sw_comm_size(peers); stride *= 2) {
        if (rank % (2 * stride) != 0) {
            sw_comm_send(peers, rank - stride, &sketch->state, sizeof sketch->state);
            sw_comm_send(peers, rank - stride, sketch->bins, bin_bytes(sketch->state));
            return;
        }
        if (rank + stride < sw_comm_size(peers)) {
            sw_sketch_state other;
            sw_comm_receive(peers, rank + stride, &other, sizeof other);
            sw_comm_receive(peers, rank + stride, sw_sketch_room(sketch), bin_bytes(other));
            sw_sketch_merge(sketch, other);
        }
    }
}

void sw_sketches_combine(const sw_context *context, sw_sketch *sketches, int count)
{
    const sw_comm *const peers = sw_comm_peers(context);
    for (sw_sketch *sketch = sketches; sketch < sketches + count; sketch++) {
        gather(peers, sketch);
        sw_comm_broadcast(peers, 0, &sketch->state, sizeof sketch->state);
        sw_comm_broadcast(peers, 0, sketch->bins, bin_bytes(sketch->state));
    }
}

sw_status sw_sketches_archive(sw_context *context, sw_sketch *sketches, int count,
                              sw_archive *archive)
{
    if (!sw_archive_reading(archive))
        sw_sketches_combine(context, sketches, count);
    for (sw_sketch *sketch = sketches; sketch < sketches + count; sketch++) {
        sw_archive_shared(archive, "sketch", &sketch->state, sizeof sketch->state);
        SW_TRY(sw_archive_status(archive));
        if (!sw_sketch_state_is_sound(sketch->state))
            return SW_FAIL(context, SW_ERR_INPUT, "the checkpoint's quantiles are damaged");
        sw_archive_shared(archive, "sketch bins", sketch->bins, bin_bytes(sketch->state));
        if (sw_comm_rank(sw_comm_peers(context)) > 0)
            sketch->state.sorted = 0;
    }
    return sw_archive_status(archive);
}

/* The share of the points below the true quantile has the variance p (1 - p) / ess, and the slope
 * of the quantile function turns that into the function's units. */
double sw_quantile_error(const sw_sketch *sketch, double probability, double ess)
{
    const double reach = REACH * sqrt(probability * (1.0 - probability) / ess);
    if (!(probability - reach > 0.0 && probability + reach < 1.0))
        return NAN;
    return (sw_sketch_quantile(sketch, probability + reach) -
            sw_sketch_quantile(sketch, probability - reach)) /
           (2.0 * REACH);
}
