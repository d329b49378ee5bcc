/* A draw holds a batch's points side by side, in the rounding map. They are mapped to the user's
 * variables a batch at a time, and queued one after another until there are enough for a call. */
#include "sampler/measure.h"

#include <cblas.h>

/* The most doubles in the queue's x, so that the queue stays in the cache. */
enum { QUEUE_DOUBLES = 1 << 15 };

struct sw_measurer {
    const sw_ensemble *ensemble;
    sw_measure_fn *measure;
    void *data;
    size_t quantities;
    double *z, *batch_x; /* A batch's draw. */

    size_t room, queued; /* In points. */
    sw_point *points;
    const sw_batch **batches; /* Of each point. */
    double *y, *x, *values;
};

sw_measurer *sw_measurer_new(const sw_ensemble *ensemble, int quantities, sw_measure_fn *measure,
                             void *data)
{
    sw_pool *const pool = &sw_ensemble_run(ensemble)->pool;
    const int n = sw_ensemble_run(ensemble)->body->info.dimension;
    const int inner = sw_ensemble_get_shape(ensemble).dimension;
    const size_t fitting = SW_LANES + QUEUE_DOUBLES / (size_t)n;
    const size_t room = fitting < SW_MOST_MEASURED ? fitting : SW_MOST_MEASURED;
    const sw_measurer made = {.ensemble = ensemble,
                              .measure = measure,
                              .data = data,
                              .quantities = (size_t)quantities,
                              .z = SW_NEW(pool, double, sw_at(inner, 0)),
                              .batch_x = SW_NEW(pool, double, sw_at(n, 0)),
                              .room = room,
                              .points = SW_NEW(pool, sw_point, room),
                              .batches = SW_NEW(pool, const sw_batch *, room),
                              .y = SW_NEW(pool, double, room *(size_t)inner),
                              .x = SW_NEW(pool, double, room *(size_t)n),
                              .values = SW_NEW(pool, double, room *(size_t)quantities)};
    return sw_pool_copy(pool, &made, 1, sizeof made);
}

/* Queues the points of a batch's draw from chain `from` up to chain `to`. */
static void queue_batch(sw_measurer *self, const sw_batch *batch, const double *y, uint64_t draw,
                        int from, int to)
{
    const sw_body *const body = sw_ensemble_run(self->ensemble)->body;
    const int n = body->info.dimension;
    const int inner = sw_ensemble_get_shape(self->ensemble).dimension;
    sw_affine_map_apply(sw_ensemble_setting(self->ensemble)->to_pencil, batch->count, SW_LANES, y,
                        self->z);
    sw_affine_map_apply(&body->to_user, batch->count, SW_LANES, self->z, self->batch_x);
    for (int chain = from; chain < to; chain++) {
        const int lane = chain - batch->first;
        double *const own_y = self->y + self->queued * (size_t)inner;
        double *const own_x = self->x + self->queued * (size_t)n;
        cblas_dcopy(inner, y + lane, SW_LANES, own_y, 1);
        cblas_dcopy(n, self->batch_x + lane, SW_LANES, own_x, 1);
        self->batches[self->queued] = batch;
        self->points[self->queued++] = (sw_point){draw, chain, inner, own_y, own_x};
    }
}

static sw_status measure_queue(sw_measurer *self, sw_trace *trace)
{
    const size_t count = self->queued;
    self->queued = 0;
    if (count > 0)
        SW_TRY(self->measure(self->data, count, self->points, self->values));
    for (size_t k = 0; k < count; k++) {
        const sw_batch *const batch = self->batches[k];
        const int lane = self->points[k].chain - batch->first;
        sw_trace_set(trace, batch, lane, self->values + k * self->quantities);
        if (lane == batch->count - 1)
            sw_trace_record(trace, batch, self->points[k].draw);
    }
    return SW_OK;
}

/* The chain of a draw that gives a point, or the batch's nearest end if the batch does not. */
static int chain_within(const sw_batch *batch, uint64_t draw_start, uint64_t point)
{
    const uint64_t first = draw_start + (uint64_t)batch->first;
    if (point <= first)
        return batch->first;
    return batch->first +
           (point - first < (uint64_t)batch->count ? (int)(point - first) : batch->count);
}

sw_status sw_measure_points(sw_measurer *measurer, const sw_draws *draws, sw_trace *trace,
                            uint64_t from, uint64_t to)
{
    const uint64_t chains = (uint64_t)sw_ensemble_get_shape(measurer->ensemble).chains;
    for (uint64_t draw = from / chains; draw * chains < to; draw++)
        SW_EACH_BATCH (batch, measurer->ensemble) {
            const int first = chain_within(batch, draw * chains, from);
            const int end = chain_within(batch, draw * chains, to);
            if (measurer->queued + SW_LANES > measurer->room)
                SW_TRY(measure_queue(measurer, trace));
            if (first < end)
                queue_batch(measurer, batch, sw_draws_points(draws, batch->index, draw), draw,
                            first, end);
        }
    return measure_queue(measurer, trace);
}
