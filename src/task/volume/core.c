#include "task/volume/core.h"

#include <math.h>
#include <string.h>

enum { SCOUT_LINES = 768 };

/* The distances to the wall along a line, forwards and backwards, in each lane. */
typedef struct line {
    double reach[2][SW_LANES];
} line;

struct sw_core {
    sw_ensemble *ensemble;
    int scout_passes;
    sw_chains *streams; /* For each batch. */
    line *scouts;       /* scout_passes for each batch. */
    double *v, *probe;
    struct {
        uint64_t scouted;
        double sums[2]; /* Of the measured lines' weights and their squares. */
    } state;
};

sw_status sw_core_create(sw_ensemble *ensemble, uint32_t stream, sw_core **out)
{
    sw_run *const run = ensemble->run;
    const int passes = (SCOUT_LINES + ensemble->chains - 1) / ensemble->chains;
    const size_t length = sw_at(ensemble->scene.dimension, 0);
    const sw_core made = {.ensemble = ensemble,
                          .scout_passes = passes,
                          .streams = SW_NEW(&run->pool, sw_chains, ensemble->batch_count),
                          .scouts = SW_NEW(&run->pool, line, passes * ensemble->batch_count),
                          .v = SW_NEW(&run->pool, double, length),
                          .probe = SW_NEW(&run->pool, double, length)};
    *out = sw_pool_copy(&run->pool, &made, 1, sizeof made);
    SW_TRY(sw_world_status(run->context, &run->pool));
    for (int b = 0; b < ensemble->batch_count; b++)
        SW_EACH_LANE (lane)
            made.streams[b].random[lane] = sw_random_start(
                run->options.seed, stream, (uint32_t)(ensemble->batches[b].first + lane));
    return SW_OK;
}

static sw_status factor_centre(const sw_core *core, sw_oracle *oracle, sw_mask lanes)
{
    const sw_scene *const scene = &core->ensemble->scene;
    memset(core->v, 0, sw_at(scene->dimension, 0) * sizeof *core->v);
    sw_oracle_place(oracle, core->v);
    if (sw_oracle_factor(oracle, lanes, 0, NULL) != lanes)
        return SW_FAIL(scene->context, SW_ERR_NUMERIC,
                       "the centre of the balls is not inside the body");
    return SW_OK;
}

/* The oracle holds the factor of F at the centre. */
static sw_status draw_lines(sw_core *core, int b, line *out, uint64_t *fallbacks)
{
    const sw_scene *const scene = &core->ensemble->scene;
    sw_batch batch = core->ensemble->batches[b];
    batch.chains = &core->streams[b];
    const sw_mask lanes = sw_first_lanes(batch.count);
    SW_EACH_LANE_IN (lane, lanes)
        sw_walk_direction(scene, &batch, lane, core->v);
    sw_oracle_aim(scene->oracle, 1, core->v);
    const sw_mask solved =
        sw_oracle_solve(scene->oracle, lanes, 1, NULL, out->reach[0], out->reach[1]);
    SW_EACH_LANE_IN (lane, lanes & ~solved) {
        out->reach[0][lane] =
            sw_walk_solve_again(scene, lane, NULL, 0.0, core->v, core->probe, &out->reach[1][lane]);
        if (isnan(out->reach[0][lane]))
            return SW_FAIL(scene->context, SW_ERR_NUMERIC,
                           "no eigensolver could find the ends of a line");
        ++*fallbacks;
    }
    for (int side = 0; side < 2; side++)
        SW_EACH_LANE_IN (lane, lanes)
            out->reach[side][lane] =
                out->reach[side][lane] > 0.0 ? 1.0 / out->reach[side][lane] : HUGE_VAL;
    return SW_OK;
}

static void add_weights(const sw_core *core, int b, const line *drawn, double radius,
                        sw_sum sums[2])
{
    const double n = core->ensemble->scene.dimension;
    double sum = 0.0;
    double squares = 0.0;
    for (int lane = 0; lane < core->ensemble->batches[b].count; lane++) {
        const double weight = 0.5 * (pow(fmin(drawn->reach[0][lane] / radius, 1.0), n) +
                                     pow(fmin(drawn->reach[1][lane] / radius, 1.0), n));
        sum += weight;
        squares += weight * weight;
    }
    sw_sum_add(&sums[0], sum);
    sw_sum_add(&sums[1], squares);
}

/* Draws `passes` lines for each chain: scouts if `sums` is NULL. */
static sw_status draw(sw_core *core, int passes, double radius, sw_sum *sums)
{
    sw_ensemble *const ensemble = core->ensemble;
    sw_context *const context = ensemble->run->context;
    uint64_t fallbacks = 0;
    sw_status status = SW_OK;
    for (int b = 0; b < ensemble->batch_count && status == SW_OK; b++) {
        status =
            factor_centre(core, ensemble->scene.oracle, sw_first_lanes(ensemble->batches[b].count));
        for (int pass = 0; pass < passes && status == SW_OK; pass++) {
            line drawn = {0};
            status = draw_lines(core, b, &drawn, &fallbacks);
            if (sums)
                add_weights(core, b, &drawn, radius, sums);
            else
                core->scouts[(size_t)(b * core->scout_passes + pass) + core->state.scouted] = drawn;
        }
    }
    SW_TRY(sw_world_agree(context, status));
    fallbacks += sw_oracle_take_fallbacks(ensemble->scene.oracle);
    sw_comm_sum_counts(sw_comm_peers(context), &fallbacks, 1);
    ensemble->run->report.oracle_fallbacks += fallbacks;
    ensemble->run->report.segments += (uint64_t)passes * (uint64_t)ensemble->chains;
    return SW_OK;
}

sw_status sw_core_scout(sw_core *core, bool *done)
{
    const int left = core->scout_passes - (int)core->state.scouted;
    const int passes = left < core->ensemble->round_passes ? left : core->ensemble->round_passes;
    SW_TRY(draw(core, passes, 0.0, NULL));
    core->state.scouted += (uint64_t)passes;
    *done = passes == left;
    return SW_OK;
}

/* The weights are skewed, so their variance rests on about as many lines as carry the mean. */
static void summarise(const sw_core *core, double sum, double squares, sw_share_estimate *estimate)
{
    const double lines = (double)estimate->passes * core->ensemble->chains;
    estimate->ratio = sum / lines;
    estimate->variance = squares > 0.0 ? fmax(squares / (sum * sum) - 1.0 / lines, 0.0) : HUGE_VAL;
    estimate->freedom = squares > 0.0 ? sum * sum / squares : 1.0;
}

sw_share_estimate sw_core_guess(const sw_core *core, double radius)
{
    const sw_ensemble *const ensemble = core->ensemble;
    sw_sum sums[2] = {0};
    for (int b = 0; b < ensemble->batch_count; b++)
        for (int pass = 0; pass < core->scout_passes; pass++)
            add_weights(core, b, &core->scouts[b * core->scout_passes + pass], radius, sums);
    sw_comm_sum(sw_comm_peers(ensemble->run->context), sums, 2);
    sw_share_estimate guess = {.radius = radius, .passes = (uint64_t)core->scout_passes};
    summarise(core, sw_sum_value(&sums[0]), sw_sum_value(&sums[1]), &guess);
    return guess;
}

sw_status sw_core_measure(sw_core *core, int passes, sw_share_estimate *estimate)
{
    sw_sum sums[2] = {0};
    SW_TRY(draw(core, passes, estimate->radius, sums));
    sw_comm_sum(sw_comm_peers(core->ensemble->run->context), sums, 2);
    for (int k = 0; k < 2; k++)
        core->state.sums[k] += sw_sum_value(&sums[k]);
    estimate->passes += (uint64_t)passes;
    summarise(core, core->state.sums[0], core->state.sums[1], estimate);
    return SW_OK;
}

void sw_core_archive(sw_core *core, sw_archive *archive)
{
    const int batches = core->ensemble->total_batches;
    sw_archive_shared(archive, "core", &core->state, sizeof core->state);
    sw_archive_batches(archive, "core streams", batches, core->streams, sizeof *core->streams);
    sw_archive_batches(archive, "core scouts", batches, core->scouts,
                       (size_t)core->scout_passes * sizeof *core->scouts);
}
