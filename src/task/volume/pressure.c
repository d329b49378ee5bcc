/* The volume by pressure. With V(R) = vol(S & the ball of radius R) for the body S,
 *
 *     vol(S) = V(low) * [V(top) / V(low)] / [V(top) / vol(S)].
 *
 * Lines from the centre give V(low) (inner_ball.h), the pressure on the balls between gives the
 * first bracket (strata.h), and the share of a free path that lies in the top ball gives the second
 * (phases.h). Each ball is put where one more factor of volume costs alike by the methods on its
 * two sides. None of the three waits for another, and they are measured in turns as budget.h plans.
 */
#include "task/volume/pressure.h"

#include "core/memory.h"

#include <math.h>

/* The top ball's share of the body, and the body's share of the low ball. */
static const double TOP_SHARE = 0.5;
static const double LOW_SHARE = 0.05;

/* The outermost chains are about twice as noisy as the innermost. */
static const double TAPER = 0.5;

/* The search for the low ball starts from this range of n log(top / low), doubles it a bounded
 * number of times, and then halves the bracket until it is this narrow. */
static const double LEAST_RANGE = 0.5;
enum { MAX_DOUBLINGS = 24 };

enum { STRATA_STREAM = 2 };

enum { TOP, STRATA, INNER_BALL, FACTORS };

struct sw_pressure {
    sw_ensemble *ensemble;
    sw_ensemble_shape shape;
    const sw_volume_options *options;
    sw_inner_ball *inner;
    sw_strata *strata;
    sw_path_sums *sums;
    char *memory[2]; /* Where the free chains and those of the strata rest. */
    sw_spending spending;
    struct {
        double expected;
        sw_tuning tuning[2];
        sw_ratio_estimate factors[FACTORS];
    } state;
};
SW_ASSERT_STORED(((sw_pressure *)NULL)->state, 232);

static bool is_low_enough(const sw_survey *survey, double radius)
{
    return sw_inner_ball_guess(survey->inner, radius).ratio >= LOW_SHARE;
}

sw_pressure_radii sw_pressure_find_radii(const sw_ensemble *ensemble, const sw_survey *survey)
{
    const double n = sw_ensemble_get_shape(ensemble).dimension;
    const double top = sw_radial_cdf_quantile(survey->cdf, INFINITY, TOP_SHARE);
    double shallow = 0.0;
    double deep = LEAST_RANGE;
    for (int k = 0; k < MAX_DOUBLINGS && !is_low_enough(survey, top * exp(-deep / n)); k++) {
        shallow = deep;
        deep *= 2.0;
    }
    while (deep - shallow > LEAST_RANGE) {
        const double middle = 0.5 * (shallow + deep);
        *(is_low_enough(survey, top * exp(-middle / n)) ? &deep : &shallow) = middle;
    }
    return (sw_pressure_radii){top * exp(-deep / n), top};
}

sw_status sw_pressure_create(sw_ensemble *ensemble, sw_inner_ball *inner,
                             const sw_volume_options *options, sw_pressure **out)
{
    sw_run *const run = sw_ensemble_run(ensemble);
    const sw_ensemble_shape shape = sw_ensemble_get_shape(ensemble);
    const size_t bytes = (size_t)shape.batches * sw_ensemble_batch_bytes(ensemble);
    SW_TRY(sw_world_agree(
        run->context, sw_memory_require(run->context, 2.0 * (double)bytes, "the phases' chains")));
    sw_pressure made = {
        .ensemble = ensemble,
        .shape = shape,
        .options = options,
        .inner = inner,
        .sums = SW_NEW(&run->pool, sw_path_sums, shape.batches),
        .memory = {SW_NEW(&run->pool, char, bytes), SW_NEW(&run->pool, char, bytes)}};
    SW_TRY(sw_strata_create(ensemble, &made.strata));
    *out = sw_pool_copy(&run->pool, &made, 1, sizeof made);
    return sw_world_status(run->context, &run->pool);
}

static void save(sw_pressure *self, int factor)
{
    self->state.tuning[factor] = sw_ensemble_setting(self->ensemble)->tuning;
    sw_ensemble_save(self->ensemble, self->memory[factor]);
}

static double effort(const sw_pressure *self)
{
    return sw_crowded_effort(sw_effort(self->options->error), self->shape.chains);
}

void sw_pressure_begin(sw_pressure *pressure, sw_pressure_radii radii)
{
    save(pressure, TOP);
    sw_ensemble_set_stream(pressure->ensemble, STRATA_STREAM);
    sw_strata_begin(pressure->strata,
                    (sw_strata_plan){.low = radii.low, .top = radii.top, .taper = TAPER},
                    effort(pressure));
    save(pressure, STRATA);

    sw_ratio_estimate *const factors = pressure->state.factors;
    const uint64_t first = (uint64_t)ceil(0.5 * effort(pressure) * pressure->shape.mixing_passes);
    factors[TOP] = (sw_ratio_estimate){.radius = radii.top, .planned = first};
    factors[STRATA] = (sw_ratio_estimate){.radius = radii.low, .planned = first};
    factors[INNER_BALL] = (sw_ratio_estimate){
        .radius = radii.low, .planned = 2 * sw_inner_ball_guess(pressure->inner, radii.low).passes};
}

static sw_budget budget_of(sw_pressure *self)
{
    return (sw_budget){.factors = self->state.factors,
                       .count = FACTORS,
                       .chains = self->shape.chains,
                       .confidence = self->options->confidence,
                       .half_width = log1p(self->options->error),
                       .mixing_passes = self->shape.mixing_passes,
                       .ends_with_lines = true,
                       .pressure_range = sw_strata_range(self->strata)};
}

sw_status sw_pressure_round(sw_pressure *pressure, sw_progress *progress, bool *done)
{
    sw_ensemble *const ensemble = pressure->ensemble;
    const sw_budget budget = budget_of(pressure);
    const int i = sw_budget_next(&budget, &pressure->spending, &pressure->state.expected, progress);
    *done = i < 0;
    if (*done)
        return SW_OK;
    sw_ratio_estimate *const factor = &pressure->state.factors[i];
    const int passes = sw_phase_round(ensemble, factor->planned - factor->passes);
    if (i == INNER_BALL)
        return sw_inner_ball_measure(pressure->inner, passes, factor);
    sw_ensemble_restore(ensemble, pressure->memory[i], pressure->state.tuning[i], INFINITY);
    if (i == TOP)
        SW_TRY(sw_phase_measure(ensemble, passes, pressure->sums, factor));
    else
        SW_TRY(sw_strata_measure(pressure->strata, effort(pressure), factor));
    save(pressure, i);
    return SW_OK;
}

sw_status sw_pressure_archive(sw_pressure *pressure, sw_archive *archive)
{
    const sw_ensemble *const ensemble = pressure->ensemble;
    const size_t bytes = sw_ensemble_batch_bytes(ensemble);
    sw_archive_shared(archive, "pressure", &pressure->state, sizeof pressure->state);
    sw_ensemble_archive_batches(ensemble, archive, "free chains", pressure->memory[TOP], bytes);
    sw_ensemble_archive_batches(ensemble, archive, "free sums", pressure->sums,
                                sizeof *pressure->sums);
    sw_ensemble_archive_batches(ensemble, archive, "strata chains", pressure->memory[STRATA],
                                bytes);
    return sw_strata_archive(pressure->strata, archive);
}

sw_budget sw_pressure_budget(sw_pressure *pressure)
{
    return sw_budget_if_whole(budget_of(pressure));
}

const sw_strata *sw_pressure_strata(const sw_pressure *pressure)
{
    return pressure->strata;
}

bool sw_pressure_stuck(const sw_pressure *pressure)
{
    return pressure->spending.stuck;
}
