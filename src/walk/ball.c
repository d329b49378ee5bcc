/* The ball walk: each step proposes a uniform point of a small ball about the present one. */
#include "walk/choice.h"
#include "walk/footing.h"
#include "walk/metropolis.h"
#include "walk/proposer.h"

#include <math.h>
#include <string.h>

static const double TARGET_ACCEPTANCE = 0.25;

static void propose(const sw_proposer *walk, sw_batch *batch, sw_mask lanes)
{
    const sw_scene *const scene = walk->scene;
    double distance[SW_LANES] = {0};
    SW_EACH_LANE_IN (lane, lanes) {
        sw_walk_direction(scene, batch, lane, walk->v);
        distance[lane] = scene->tuning.step * pow(sw_random_uniform(&batch->chains->random[lane]),
                                                  1.0 / scene->dimension);
    }
    memcpy(walk->trial, batch->y, sw_at(scene->dimension, 0) * sizeof *walk->trial);
    sw_oracle_algebra(scene->oracle)->add(scene->dimension, distance, walk->v, walk->trial);
}

/* `energy` is that of the batch's points, before and after. */
static sw_status step(const sw_proposer *walk, sw_batch *batch, sw_mask lanes, double *energy,
                      sw_walk_counts *counts)
{
    const sw_scene *const scene = walk->scene;
    propose(walk, batch, lanes);
    sw_oracle_place(scene->oracle, walk->trial);
    const sw_mask inside = sw_oracle_factor(scene->oracle, lanes, 0, NULL);
    double proposed[SW_LANES];
    SW_TRY(sw_energy_inside(walk->energy, inside, walk->trial, proposed, NULL));

    sw_mask accepted = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        const double rise = sw_has_lane(inside, lane) ? proposed[lane] - energy[lane] : HUGE_VAL;
        counts->segments++;
        if (sw_metropolis_accepts(&batch->chains->random[lane], rise, counts)) {
            accepted |= sw_lane_bit(lane);
            energy[lane] = proposed[lane];
        }
    }
    sw_oracle_algebra(scene->oracle)->copy(scene->dimension, accepted, walk->trial, batch->y);
    return SW_OK;
}

static sw_status advance(void *data, sw_batch *batch, const sw_leg *leg, sw_walk_counts *counts)
{
    const sw_proposer *const walk = data;
    double energy[SW_LANES];
    sw_mask lanes = sw_walk_active(batch, leg);
    sw_energy_enter(walk->energy);
    SW_TRY(sw_find_footing(walk->scene, batch, lanes, counts));
    SW_TRY(sw_energy_inside(walk->energy, lanes, batch->y, energy, NULL));
    for (int pass = 0; lanes && pass < leg->passes; pass++) {
        SW_TRY(step(walk, batch, lanes, energy, counts));
        SW_TRY(sw_walk_complete(batch, lanes, leg, counts));
        lanes &= sw_walk_active(batch, leg);
    }
    return SW_OK;
}

static void tune(sw_scene *scene, const sw_walk_counts *counts)
{
    sw_tuning *const tuning = &scene->tuning;
    if (scene->fixed_step > 0.0)
        tuning->step = scene->fixed_step;
    else if (counts)
        tuning->step *= sw_metropolis_factor(counts, TARGET_ACCEPTANCE, 1.0);
    else
        tuning->step = 2.0 * tuning->spread / sqrt(scene->dimension);
}

static double memory(int dimension)
{
    return 10.0 + 8.0 * dimension + 0.5 * dimension * dimension;
}

const sw_walk_type sw_ball_walk = {.name = SW_WALK_BALL,
                                   .create = sw_proposer_create,
                                   .advance = advance,
                                   .tune = tune,
                                   .memory = memory};
