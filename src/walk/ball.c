/* The ball walk: each step proposes a uniform point of a small ball about the present one. */
#include "walk/choice.h"
#include "walk/metropolis.h"
#include "walk/nudge.h"
#include "walk/proposer.h"

#include <math.h>
#include <string.h>

/* Near the rate that is best for a random walk in many dimensions, 0.234. */
static const double TARGET_ACCEPTANCE = 0.25;

static void propose(const sw_proposer *walk, sw_batch *batch, sw_mask lanes)
{
    const sw_walk_setting *const setting = walk->setting;
    double distance[SW_LANES] = {0};
    SW_EACH_LANE_IN (lane, lanes) {
        sw_walk_direction(setting, batch, lane, walk->v);
        distance[lane] = setting->tuning.step * pow(sw_random_uniform(&batch->chains->random[lane]),
                                                    1.0 / setting->dimension);
    }
    memcpy(walk->trial, batch->y, sw_at(setting->dimension, 0) * sizeof *walk->trial);
    sw_oracle_algebra(setting->oracle)->add(setting->dimension, distance, walk->v, walk->trial);
}

/* `energy` is that of the batch's points, before and after. */
static sw_status step(const sw_proposer *walk, sw_batch *batch, sw_mask lanes, double *energy,
                      sw_walk_counts *counts)
{
    const sw_walk_setting *const setting = walk->setting;
    propose(walk, batch, lanes);
    sw_oracle_place(setting->oracle, walk->trial);
    const sw_mask inside = sw_oracle_factor(setting->oracle, lanes, 0, NULL);
    double proposed[SW_LANES];
    SW_TRY(sw_energy_inside(walk->energy, inside, walk->trial, proposed, NULL));

    sw_mask accepted = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        const double rise = sw_has_lane(inside, lane) ? proposed[lane] - energy[lane] : HUGE_VAL;
        counts->segments++;
        if (sw_metropolis_accepts(&batch->chains->random[lane], rise, 0.0, counts)) {
            accepted |= sw_lane_bit(lane);
            energy[lane] = proposed[lane];
        }
    }
    sw_oracle_algebra(setting->oracle)->copy(setting->dimension, accepted, walk->trial, batch->y);
    return SW_OK;
}

static sw_status advance(void *data, sw_batch *batch, const sw_advance_request *request,
                         sw_walk_counts *counts)
{
    const sw_proposer *const walk = data;
    double energy[SW_LANES];
    sw_mask lanes = sw_walk_active(batch, request);
    sw_energy_enter(walk->energy, 0.0);
    SW_TRY(sw_factor_or_nudge(walk->setting, batch, lanes, counts));
    SW_TRY(sw_energy_inside(walk->energy, lanes, batch->y, energy, NULL));
    for (int pass = 0; lanes && pass < request->passes; pass++) {
        SW_TRY(step(walk, batch, lanes, energy, counts));
        SW_TRY(sw_walk_complete(batch, lanes, request, counts));
        lanes &= sw_walk_active(batch, request);
    }
    return SW_OK;
}

static void tune(sw_walk_setting *setting, const sw_walk_counts *counts)
{
    sw_tuning *const tuning = &setting->tuning;
    if (setting->fixed_step > 0.0)
        tuning->step = setting->fixed_step;
    else if (counts)
        tuning->step *= sw_metropolis_factor(counts, TARGET_ACCEPTANCE, 1.0);
    else
        tuning->step = 2.0 * tuning->spread / sqrt(setting->dimension);
}

static double mixing_passes(int dimension)
{
    return 10.0 + 8.0 * dimension + 0.5 * dimension * dimension;
}

const sw_walk_type sw_ball_walk = {.name = SW_WALK_BALL,
                                   .create = sw_proposer_create,
                                   .advance = advance,
                                   .tune = tune,
                                   .mixing_passes = mixing_passes};
