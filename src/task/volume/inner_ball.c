#include "task/volume/inner_ball.h"

#include <math.h>
#include <string.h>

/* Enough to judge a share of a few in a thousand, since every line carries some weight. */
enum { PILOT_LINES = 768 };

/* The distances to the wall along a line, forwards and backwards, in each lane. */
typedef struct line {
    double reach[2][SW_LANES];
} line;
SW_ASSERT_STORED(line, 256);

struct sw_inner_ball {
    sw_ensemble *ensemble;
    sw_ensemble_shape shape;
    int pilot_passes;
    sw_chains *streams; /* For each batch. */
    line *pilot_lines;  /* pilot_passes for each batch. */
    double *v, *probe;
    struct {
        uint64_t piloted;
        double sums[2]; /* Of the measured lines' weights and their squares. */
    } state;
};
SW_ASSERT_STORED(((sw_inner_ball *)NULL)->state, 24);

sw_status sw_inner_ball_create(sw_ensemble *ensemble, uint32_t stream, sw_inner_ball **out)
{
    sw_run *const run = sw_ensemble_run(ensemble);
    const sw_ensemble_shape shape = sw_ensemble_get_shape(ensemble);
    const int passes = (PILOT_LINES + shape.chains - 1) / shape.chains;
    const size_t length = sw_at(shape.dimension, 0);
    const sw_inner_ball made = {.ensemble = ensemble,
                                .shape = shape,
                                .pilot_passes = passes,
                                .streams = SW_NEW(&run->pool, sw_chains, shape.batches),
                                .pilot_lines = SW_NEW(&run->pool, line, passes * shape.batches),
                                .v = SW_NEW(&run->pool, double, length),
                                .probe = SW_NEW(&run->pool, double, length)};
    *out = sw_pool_copy(&run->pool, &made, 1, sizeof made);
    SW_TRY(sw_world_status(run->context, &run->pool));
    SW_EACH_BATCH (batch, ensemble)
        SW_EACH_LANE (lane)
            made.streams[batch->index].random[lane] =
                sw_ensemble_stream(ensemble, stream, batch, lane);
    return SW_OK;
}

static line *pilot_lines_of(const sw_inner_ball *inner, const sw_batch *batch)
{
    return &inner->pilot_lines[(size_t)batch->index * (size_t)inner->pilot_passes];
}

static sw_status factor_centre(const sw_inner_ball *inner, sw_oracle *oracle, sw_mask lanes)
{
    const sw_walk_setting *const setting = sw_ensemble_setting(inner->ensemble);
    memset(inner->v, 0, sw_at(setting->dimension, 0) * sizeof *inner->v);
    sw_oracle_place(oracle, inner->v);
    if (sw_oracle_factor(oracle, lanes, 0, NULL) != lanes)
        return SW_FAIL(setting->context, SW_ERR_NUMERIC,
                       "the centre of the balls is not inside the body");
    return SW_OK;
}

/* The oracle holds the factor of F at the centre. */
static sw_status draw_lines(sw_inner_ball *inner, sw_batch batch, line *out, uint64_t *fallbacks)
{
    const sw_walk_setting *const setting = sw_ensemble_setting(inner->ensemble);
    batch.chains = &inner->streams[batch.index];
    const sw_mask lanes = sw_first_lanes(batch.count);
    SW_EACH_LANE_IN (lane, lanes)
        sw_walk_direction(setting, &batch, lane, inner->v);
    sw_oracle_aim(setting->oracle, 1, inner->v);
    const sw_mask solved =
        sw_oracle_solve(setting->oracle, lanes, 1, NULL, out->reach[0], out->reach[1]);
    SW_EACH_LANE_IN (lane, lanes & ~solved) {
        out->reach[0][lane] = sw_walk_solve_again(setting, lane, NULL, 0.0, inner->v, inner->probe,
                                                  &out->reach[1][lane]);
        if (isnan(out->reach[0][lane]))
            return SW_FAIL(setting->context, SW_ERR_NUMERIC,
                           "no eigensolver could find the ends of a line");
        ++*fallbacks;
    }
    for (int side = 0; side < 2; side++)
        SW_EACH_LANE_IN (lane, lanes)
            out->reach[side][lane] =
                out->reach[side][lane] > 0.0 ? 1.0 / out->reach[side][lane] : HUGE_VAL;
    return SW_OK;
}

static void add_weights(const sw_inner_ball *inner, const sw_batch *batch, const line *drawn,
                        double radius, sw_sum sums[2])
{
    const double n = inner->shape.dimension;
    double sum = 0.0;
    double squares = 0.0;
    for (int lane = 0; lane < batch->count; lane++) {
        const double weight = 0.5 * (pow(fmin(drawn->reach[0][lane] / radius, 1.0), n) +
                                     pow(fmin(drawn->reach[1][lane] / radius, 1.0), n));
        sum += weight;
        squares += weight * weight;
    }
    sw_sum_add(&sums[0], sum);
    sw_sum_add(&sums[1], squares);
}

/* Draws `passes` lines for each chain of a batch: pilot lines if `sums` is NULL. */
static sw_status draw_batch(sw_inner_ball *inner, const sw_batch *batch, int passes, double radius,
                            sw_sum *sums, uint64_t *fallbacks)
{
    SW_TRY(factor_centre(inner, sw_ensemble_setting(inner->ensemble)->oracle,
                         sw_first_lanes(batch->count)));
    for (int pass = 0; pass < passes; pass++) {
        line drawn = {0};
        SW_TRY(draw_lines(inner, *batch, &drawn, fallbacks));
        if (sums)
            add_weights(inner, batch, &drawn, radius, sums);
        else
            pilot_lines_of(inner, batch)[inner->state.piloted + (size_t)pass] = drawn;
    }
    return SW_OK;
}

static sw_status draw(sw_inner_ball *inner, int passes, double radius, sw_sum *sums)
{
    sw_ensemble *const ensemble = inner->ensemble;
    sw_context *const context = sw_ensemble_run(ensemble)->context;
    uint64_t fallbacks = 0;
    sw_status status = SW_OK;
    SW_EACH_BATCH (batch, ensemble)
        if (status == SW_OK)
            status = draw_batch(inner, batch, passes, radius, sums, &fallbacks);
    SW_TRY(sw_world_agree(context, status));
    fallbacks += sw_oracle_take_fallbacks(sw_ensemble_setting(ensemble)->oracle);
    sw_comm_sum_counts(sw_comm_peers(context), &fallbacks, 1);
    sw_ensemble_run(ensemble)->report.oracle_fallbacks += fallbacks;
    sw_ensemble_run(ensemble)->report.segments += (uint64_t)passes * (uint64_t)inner->shape.chains;
    return SW_OK;
}

sw_status sw_inner_ball_pilot(sw_inner_ball *inner, bool *done)
{
    const int left = inner->pilot_passes - (int)inner->state.piloted;
    const int passes = left < inner->shape.round_passes ? left : inner->shape.round_passes;
    SW_TRY(draw(inner, passes, 0.0, NULL));
    inner->state.piloted += (uint64_t)passes;
    *done = passes == left;
    return SW_OK;
}

/* The weights are skewed, so their variance rests on about as many lines as carry the mean. */
static void summarise(const sw_inner_ball *inner, double sum, double squares,
                      sw_ratio_estimate *estimate)
{
    const double lines = (double)estimate->passes * inner->shape.chains;
    estimate->ratio = sum / lines;
    estimate->variance = squares > 0.0 ? fmax(squares / (sum * sum) - 1.0 / lines, 0.0) : HUGE_VAL;
    estimate->freedom = squares > 0.0 ? sum * sum / squares : 1.0;
}

sw_ratio_estimate sw_inner_ball_guess(const sw_inner_ball *inner, double radius)
{
    const sw_ensemble *const ensemble = inner->ensemble;
    sw_sum sums[2] = {0};
    SW_EACH_BATCH (batch, ensemble)
        for (int pass = 0; pass < inner->pilot_passes; pass++)
            add_weights(inner, batch, &pilot_lines_of(inner, batch)[pass], radius, sums);
    sw_ensemble_sum(ensemble, sums, 2);
    sw_ratio_estimate guess = {.radius = radius, .passes = (uint64_t)inner->pilot_passes};
    summarise(inner, sw_sum_value(&sums[0]), sw_sum_value(&sums[1]), &guess);
    return guess;
}

sw_status sw_inner_ball_measure(sw_inner_ball *inner, int passes, sw_ratio_estimate *estimate)
{
    sw_sum sums[2] = {0};
    SW_TRY(draw(inner, passes, estimate->radius, sums));
    sw_ensemble_sum(inner->ensemble, sums, 2);
    for (int k = 0; k < 2; k++)
        inner->state.sums[k] += sw_sum_value(&sums[k]);
    estimate->passes += (uint64_t)passes;
    summarise(inner, inner->state.sums[0], inner->state.sums[1], estimate);
    return SW_OK;
}

void sw_inner_ball_archive(sw_inner_ball *inner, sw_archive *archive)
{
    sw_archive_shared(archive, "core", &inner->state, sizeof inner->state);
    sw_ensemble_archive_batches(inner->ensemble, archive, "core streams", inner->streams,
                                sizeof *inner->streams);
    sw_ensemble_archive_batches(inner->ensemble, archive, "core scouts", inner->pilot_lines,
                                (size_t)inner->pilot_passes * sizeof *inner->pilot_lines);
}
