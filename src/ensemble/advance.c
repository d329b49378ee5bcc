/* Looking at an ensemble, advancing its chains, and tuning their walk. */
#include "ensemble/inside.h"

#include <math.h>
#include <string.h>

sw_ensemble_shape sw_ensemble_get_shape(const sw_ensemble *ensemble)
{
    return ensemble->shape;
}

sw_run *sw_ensemble_run(const sw_ensemble *ensemble)
{
    return ensemble->run;
}

const sw_body *sw_ensemble_body(const sw_ensemble *ensemble)
{
    return ensemble->body;
}

const sw_walk_setting *sw_ensemble_setting(const sw_ensemble *ensemble)
{
    return &ensemble->setting;
}

const sw_walk_counts *sw_ensemble_counts(const sw_ensemble *ensemble)
{
    return &ensemble->counts;
}

uint64_t sw_ensemble_least_steps(const sw_ensemble *ensemble)
{
    return ensemble->least_steps;
}

const sw_batch *sw_ensemble_batch(const sw_ensemble *ensemble, int index)
{
    return index < ensemble->shape.batches ? &ensemble->batches[index] : NULL;
}

void sw_ensemble_sum(const sw_ensemble *ensemble, sw_sum *sums, size_t count)
{
    sw_comm_sum(sw_comm_peers(ensemble->run->context), sums, count);
}

enum { POINTS, SEGMENTS, REFLECTIONS, REJECTED, FALLBACKS, TRAVEL, ACCEPTANCE, COUNTS };

static sw_status advance_batch(sw_ensemble *ensemble, sw_batch *batch,
                               const sw_advance_request *request, sw_sum *sums)
{
    sw_walk_counts counts = {0};
    SW_TRY(ensemble->walk->advance(ensemble->walker, batch, request, &counts));
    SW_TRY(sw_oracle_status(ensemble->setting.oracle));
    if (ensemble->setting.second)
        SW_TRY(sw_oracle_status(ensemble->setting.second));
    counts.fallbacks += sw_oracle_take_fallbacks(ensemble->setting.oracle);
    if (ensemble->setting.second)
        counts.fallbacks += sw_oracle_take_fallbacks(ensemble->setting.second);
    const double values[COUNTS] = {(double)counts.points,      (double)counts.segments,
                                   (double)counts.reflections, (double)counts.rejected_steps,
                                   (double)counts.fallbacks,   counts.travel,
                                   counts.acceptance};
    for (int i = 0; i < COUNTS; i++)
        sw_sum_add(&sums[i], values[i]);
    return request->finish ? request->finish(request->data, batch) : SW_OK;
}

sw_status sw_ensemble_advance(sw_ensemble *ensemble, const sw_advance_request *request)
{
    sw_context *const context = ensemble->run->context;
    sw_sum sums[COUNTS] = {0};
    double most_behind = -HUGE_VAL;
    sw_status status = SW_OK;
    for (int b = 0; b < ensemble->shape.batches && status == SW_OK; b++) {
        sw_batch *const batch = &ensemble->batches[b];
        status = advance_batch(ensemble, batch, request, sums);
        for (int lane = 0; lane < batch->count; lane++)
            most_behind = fmax(most_behind, -(double)batch->chains->steps[lane]);
    }
    SW_TRY(sw_world_agree(context, status));
    sw_ensemble_sum(ensemble, sums, COUNTS);
    sw_comm_max(sw_comm_peers(context), &most_behind, 1);

    const sw_walk_counts counts = {.points = (uint64_t)sw_sum_value(&sums[POINTS]),
                                   .segments = (uint64_t)sw_sum_value(&sums[SEGMENTS]),
                                   .reflections = (uint64_t)sw_sum_value(&sums[REFLECTIONS]),
                                   .rejected_steps = (uint64_t)sw_sum_value(&sums[REJECTED]),
                                   .fallbacks = (uint64_t)sw_sum_value(&sums[FALLBACKS]),
                                   .travel = sw_sum_value(&sums[TRAVEL]),
                                   .acceptance = sw_sum_value(&sums[ACCEPTANCE])};
    ensemble->counts = counts;
    ensemble->least_steps = (uint64_t)-most_behind;
    sw_run_report *const report = &ensemble->run->report;
    report->points += counts.points;
    report->segments += counts.segments;
    report->reflections += counts.reflections;
    report->rejected_steps += counts.rejected_steps;
    report->oracle_fallbacks += counts.fallbacks;
    return SW_OK;
}

void sw_ensemble_tune(sw_ensemble *ensemble, const sw_walk_counts *counts)
{
    ensemble->walk->tune(&ensemble->setting, counts);
}

void sw_ensemble_set_spread(sw_ensemble *ensemble, double spread)
{
    ensemble->setting.tuning.spread = spread;
}

void sw_ensemble_set_tuning(sw_ensemble *ensemble, sw_tuning tuning)
{
    ensemble->setting.tuning = tuning;
}

void sw_ensemble_abort_steps(sw_ensemble *ensemble)
{
    for (int b = 0; b < ensemble->shape.batches; b++) {
        sw_batch *const batch = &ensemble->batches[b];
        if (ensemble->walk->abort_step)
            ensemble->walk->abort_step(ensemble->walker, batch);
        const size_t before = (size_t)((char *)batch->state - (char *)batch->chains);
        memset(batch->state, 0, ensemble->batch_bytes - before);
    }
}

void sw_ensemble_reset_steps(sw_ensemble *ensemble)
{
    for (int b = 0; b < ensemble->shape.batches; b++)
        memset(ensemble->batches[b].chains->steps, 0, sizeof ensemble->batches[b].chains->steps);
    ensemble->least_steps = 0;
}

void sw_ensemble_set_stream(sw_ensemble *ensemble, uint32_t stream)
{
    SW_EACH_BATCH (batch, ensemble)
        SW_EACH_LANE (lane)
            batch->chains->random[lane] = sw_ensemble_stream(ensemble, stream, batch, lane);
}
