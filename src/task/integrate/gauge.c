/* Chains end their steps at different times, so their points wait until they fill a batch.
 *
 * U leaves out constants that depend on the body's coordinates z, and a run may resume with others.
 * So energies are counted from that of y = 0, and a checkpoint holds no such constant. */
#include "task/integrate/gauge.h"

#include "prepare/oracles.h"
#include "walk/energy.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

struct sw_gauge {
    sw_walk_setting setting;
    sw_density density;
    sw_energy *energy;
    int width;
    sw_reading_plan plan;
    double at_origin; /* U there. */

    double *points; /* A vector of the batch. */
    int waiting;
    int owner[SW_LANES]; /* The lane of the chain that each point is from. */
};

sw_status sw_gauge_create(sw_run *run, const sw_density *density, const sw_affine_map *to_pencil,
                          sw_gauge **out)
{
    const int d = run->body->info.affine_dimension;
    sw_gauge *const gauge = *out = SW_NEW(&run->pool, sw_gauge, 1);
    double *const points = SW_NEW(&run->pool, double, sw_at(d, 0));
    SW_TRY(sw_group_status(run->context, &run->pool));
    sw_oracle_plan plan = {.kernel = run->options.kernel, .simd = run->options.simd, .degree = 1};
    SW_TRY(sw_body_plan_oracle(run->context, run->body, &plan, NULL));
    *gauge = (sw_gauge){.setting = {.context = run->context,
                                    .dimension = d,
                                    .to_pencil = to_pencil,
                                    .density = &gauge->density},
                        .density = *density,
                        .width = plan.width,
                        .points = points};
    SW_TRY(
        sw_body_create_oracle(run->context, &run->pool, run->body, &plan, &gauge->setting.oracle));
    gauge->energy = sw_energy_new(&run->pool, &gauge->setting);
    return sw_pool_status(run->context, &run->pool);
}

/* U - U(0) at the first `count` points. Those of chains need no test, unless U takes a factor. */
static sw_status measure(const sw_gauge *gauge, int count, bool known_inside, double *energy)
{
    sw_mask inside = sw_first_lanes(count);
    SW_EACH_LANE (lane)
        energy[lane] = HUGE_VAL;
    if (!known_inside || sw_energy_reads_factor(gauge->energy)) {
        sw_oracle_place(gauge->setting.oracle, gauge->points);
        inside = sw_oracle_factor(gauge->setting.oracle, inside, 0, NULL);
        SW_TRY(sw_oracle_status(gauge->setting.oracle));
    }
    SW_TRY(sw_energy_inside(gauge->energy, inside, gauge->points, energy, NULL));
    SW_EACH_LANE (lane)
        energy[lane] -= gauge->at_origin;
    return SW_OK;
}

static void clear_points(sw_gauge *gauge)
{
    memset(gauge->points, 0, sw_at(gauge->setting.dimension, 0) * sizeof *gauge->points);
    gauge->waiting = 0;
}

sw_status sw_gauge_take_origin(sw_gauge *gauge, double *energy, double *constant)
{
    double energies[SW_LANES];
    sw_oracle_set_map(gauge->setting.oracle, gauge->setting.to_pencil);
    sw_energy_enter(gauge->energy, 0.0);
    clear_points(gauge);
    gauge->at_origin = 0.0;
    SW_TRY(measure(gauge, 1, true, energies));
    *energy = gauge->at_origin = energies[0];
    *constant = sw_energy_constant(gauge->energy);
    return SW_OK;
}

/* The chance that a point is from the upper end of a bridge, or for a sign of -1 the lower. */
static double chance(const sw_bridge *bridge, double sign, double excess)
{
    if (bridge->step == 0.0)
        return 0.0;
    return 1.0 / (1.0 + exp(sign * bridge->step * (bridge->centre - excess)));
}

static void tally_points(const sw_gauge *gauge, const sw_batch *batch, int count,
                         const double *energy)
{
    const sw_reading_plan *const plan = &gauge->plan;
    const sw_dots of = sw_oracle_algebra(gauge->setting.oracle)
                           ->dots(gauge->setting.dimension, gauge->points, gauge->points);
    sw_tally *const tally = &plan->tallies[batch->index];
    for (int k = 0; k < count; k++) {
        const int lane = gauge->owner[k];
        const double excess = energy[k] - 0.5 * of.aa[k] / (plan->sigma * plan->sigma);
        const double offset = isfinite(excess) ? excess - plan->origin : 0.0;
        tally->excess[lane] += offset;
        tally->square[lane] += offset * offset;
        tally->up[lane] += chance(&plan->up, 1.0, excess);
        tally->down[lane] += chance(&plan->down, -1.0, excess);
    }
}

static sw_status take_waiting(void *data, const sw_batch *batch)
{
    sw_gauge *const gauge = data;
    const int count = gauge->waiting;
    double energy[SW_LANES];
    if (count == 0)
        return SW_OK;
    SW_TRY(measure(gauge, count, true, energy));
    tally_points(gauge, batch, count, energy);
    /* A lane's last bits may depend on the others, and must not on an earlier batch. */
    clear_points(gauge);
    return SW_OK;
}

static sw_status see_points(void *data, const sw_batch *batch, sw_mask lanes)
{
    sw_gauge *const gauge = data;
    SW_EACH_LANE_IN (lane, lanes) {
        cblas_dcopy(gauge->setting.dimension, batch->y + lane, SW_LANES,
                    gauge->points + gauge->waiting, SW_LANES);
        gauge->owner[gauge->waiting++] = lane;
        if (gauge->waiting == gauge->width)
            SW_TRY(take_waiting(gauge, batch));
    }
    return SW_OK;
}

sw_advance_request sw_gauge_request(sw_gauge *gauge, const sw_reading_plan *plan)
{
    clear_points(gauge);
    gauge->plan = *plan;
    return (sw_advance_request){.data = gauge, .point = see_points, .finish = take_waiting};
}

sw_status sw_gauge_draw(sw_gauge *gauge, const sw_ensemble *ensemble, const sw_reading_plan *plan,
                        uint32_t stream, uint64_t draws, double ceiling, uint64_t *low)
{
    const int d = gauge->setting.dimension;
    gauge->plan = *plan;
    SW_EACH_BATCH (batch, ensemble) {
        sw_random random[SW_LANES];
        clear_points(gauge);
        for (int lane = 0; lane < batch->count; lane++) {
            random[lane] = sw_ensemble_stream(ensemble, stream, batch, lane);
            gauge->owner[lane] = lane;
        }
        for (uint64_t draw = 0; draw < draws; draw++) {
            double energy[SW_LANES];
            for (int lane = 0; lane < batch->count; lane++)
                sw_random_normals(&random[lane], d, gauge->points + lane, SW_LANES);
            cblas_dscal(d * SW_LANES, plan->sigma, gauge->points, 1);
            SW_TRY(measure(gauge, batch->count, false, energy));
            tally_points(gauge, batch, batch->count, energy);
            for (int lane = 0; lane < batch->count; lane++)
                *low += energy[lane] <= ceiling;
        }
    }
    return SW_OK;
}
