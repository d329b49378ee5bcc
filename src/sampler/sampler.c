/* The rounds of a sampling task. The first ones warm the chains up. Each later one advances them
 * (draws.h), has the task measure the new points in x, and adds those values to the trace
 * (trace.h). The run ends at a count of points, or by the stopping rule. Point number i is that of
 * chain i mod `chains` in draw i / `chains`. */
#include "sampler/sampler.h"

#include "core/hash.h"
#include "ensemble/warmup.h"
#include "sampler/mode.h"
#include "sampler/start.h"
#include "sampler/stopping_rule.h"
#include "sampler/target.h"
#include "sampler/thinning.h"

#include <math.h>

/* Below 2^53, so that a count is exact as a double. */
static const uint64_t MAX_COUNT = 1000000000000000;

typedef struct sampler {
    const sw_client *client;
    sw_target target;
    sw_run *run;
    sw_ensemble *ensemble;
    sw_ensemble_shape shape;
    sw_mode_search *search;
    sw_warmup *warmup;
    sw_draws *draws;
    sw_trace *trace;
    sw_measurer *measurer;
    uint64_t delivery_draws;

    struct {
        uint64_t warm;
        double first_reach;
        uint64_t points; /* Measured and delivered. */
        sw_stopping_rule rule;
    } state;
    sw_thinning thinning;
    sw_outcome outcome; /* Of the latest summary. */
} sampler;
SW_ASSERT_STORED(((sampler *)NULL)->state, 64);

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* The points to draw, or 0. */
static uint64_t wanted_points(const sampler *self)
{
    const uint64_t unit = self->target.options.whole_draws ? (uint64_t)self->shape.chains : 1;
    return (self->client->count + unit - 1) / unit * unit;
}

static sw_status measure(void *data, size_t count, const sw_point *points, double *values)
{
    const sampler *const self = data;
    const sw_client *const client = self->client;
    return (self->thinning.piloting ? client->measure_pilot : client->measure)(client->data, count,
                                                                               points, values);
}

/* Takes in some of the points that are ready, up to number `goal`. */
static sw_status take_points(sampler *self, uint64_t goal)
{
    const uint64_t chains = (uint64_t)self->shape.chains;
    const uint64_t from = self->state.points;
    const uint64_t reference = sw_trace_reference_draws(self->trace) * chains;
    uint64_t to = least(sw_draws_ready(self->draws), from / chains + self->delivery_draws) * chains;
    to = least(from < reference ? least(to, reference) : to, goal);
    SW_TRY(sw_world_agree(self->run->context,
                          sw_measure_points(self->measurer, self->draws, self->trace, from, to)));
    if (!self->thinning.piloting)
        SW_TRY(self->client->deliver(self->client->data, from, to));
    self->state.points = to;
    if (to == reference)
        sw_trace_fix(self->trace);
    return SW_OK;
}

/* Advances the chains at most once, so that a round stays short even if measuring is slow. */
static sw_status draw_until(sampler *self, uint64_t goal)
{
    const uint64_t chains = (uint64_t)self->shape.chains;
    if (self->state.points < goal && self->state.points == sw_draws_ready(self->draws) * chains)
        SW_TRY(sw_draws_advance(self->draws));
    while (self->state.points < least(sw_draws_ready(self->draws) * chains, goal))
        SW_TRY(take_points(self, goal));
    return SW_OK;
}

static void summarize(sampler *self)
{
    sw_outcome *const outcome = &self->outcome;
    if (outcome->summaries && outcome->points == self->state.points)
        return;
    outcome->run = self->run;
    outcome->wanted = wanted_points(self);
    outcome->walk_length = self->target.options.walk_length;
    outcome->points = self->state.points;
    outcome->summaries = sw_trace_summarize(self->trace, outcome->points);
    outcome->min_ess = outcome->max_rhat = NAN;
    for (int q = 0; q < self->client->quantities + self->client->distance; q++) {
        outcome->min_ess = fmin(outcome->min_ess, outcome->summaries[q].bulk.ess);
        outcome->max_rhat = fmax(outcome->max_rhat, outcome->summaries[q].bulk.rhat);
    }
    if (self->shape.dimension == 0 && outcome->points > 0) {
        outcome->min_ess = (double)outcome->points; /* Draws of a single point are independent. */
        outcome->max_rhat = 1.0;
    }
}

static double mixing_shortfall(const sampler *self)
{
    return self->shape.dimension == 0
               ? 0.0
               : sw_mixing_shortfall(self->outcome.min_ess, self->outcome.max_rhat);
}

/* Whether the run is over. */
static bool check_stopping_rule(sampler *self)
{
    const sw_client *const client = self->client;
    summarize(self);
    const double mixing = mixing_shortfall(self);
    const double accuracy = client->shortfall(client->data, &self->outcome);
    const sw_stopping_decision verdict = sw_stopping_rule_check(
        &self->state.rule, self->state.points / (uint64_t)self->shape.chains,
        isnan(mixing) || isnan(accuracy) ? (double)NAN : fmax(mixing, accuracy),
        self->shape.mixing_passes / (double)self->target.options.walk_length);
    if (verdict == SW_OUT_OF_REACH)
        self->outcome.status = SW_UNCONVERGED;
    return verdict != SW_GO_ON;
}

/* Once the chains have their first rounding map. */
static sw_status set_out(sampler *self)
{
    const double *const start = self->target.options.start;
    self->state.first_reach = sw_mode_reach(self->ensemble);
    return start ? sw_world_agree(self->run->context, sw_start_chains(self->ensemble, start))
                 : SW_OK;
}

static sw_status find_mode(sampler *self, sw_progress *progress)
{
    SW_TRY(sw_mode_round(self->search, progress));
    return sw_mode_is_sought(self->search) ? SW_OK : set_out(self);
}

static sw_status warm_up(sampler *self, sw_progress *progress)
{
    const int64_t burn_in = self->target.options.burn_in;
    const uint64_t taken = sw_ensemble_least_steps(self->ensemble);
    bool done = self->shape.dimension == 0 || (burn_in >= 0 && taken >= (uint64_t)burn_in);
    if (!done)
        SW_TRY(sw_warmup_round(self->warmup, progress, &done));
    SW_TRY(sw_mode_check_reach(self->ensemble, self->state.first_reach));
    if (!done)
        return SW_OK;
    sw_draws_begin(self->draws);
    self->state.warm = 1;
    return SW_OK;
}

static void drop_pilot_points(sampler *self)
{
    self->state.points = 0;
    self->state.rule = (sw_stopping_rule){0};
    self->outcome.summaries = NULL;
    sw_trace_restart(self->trace);
}

/* The pilot keeps every step, until its diagnostics show how far apart the points should be. */
static sw_status run_pilot(sampler *self, sw_progress *progress)
{
    const uint64_t chains = (uint64_t)self->shape.chains;
    const uint64_t longest = sw_thinning_longest_pilot(self->shape.chains);
    sw_stopping_rule *const rule = &self->state.rule;
    sw_stopping_rule_aim(rule, 0.0);
    const uint64_t draws = least(rule->next, longest);
    progress->stage = "choosing the walk length";
    SW_TRY(draw_until(self, draws * chains));
    if (self->state.points < draws * chains)
        return SW_OK;
    summarize(self);
    const double shortfall = sw_thinning_shortfall(self->outcome.min_ess, self->outcome.max_rhat);
    if (draws < longest &&
        sw_stopping_rule_check(rule, draws, shortfall, self->shape.mixing_passes) == SW_GO_ON)
        return SW_OK;
    sw_thinning_choose(&self->thinning, self->state.points, self->outcome.min_ess);
    self->target.options.walk_length = self->thinning.walk_length;
    drop_pilot_points(self);
    sw_draws_restart(self->draws);
    return SW_OK;
}

static sw_status run_round(void *data, sw_progress *progress, bool *done)
{
    sampler *const self = data;
    const uint64_t count = wanted_points(self);
    const uint64_t chains = (uint64_t)self->shape.chains;
    sw_stopping_rule *const rule = &self->state.rule;
    progress->stage = "sampling";
    if (sw_mode_is_sought(self->search))
        return find_mode(self, progress);
    if (!self->state.warm)
        return warm_up(self, progress);
    if (self->thinning.piloting)
        return run_pilot(self, progress);

    sw_stopping_rule_aim(rule, self->client->accuracy);
    const uint64_t goal = count ? count : rule->next * chains;
    SW_TRY(draw_until(self, goal));
    *done = self->state.points >= goal && (count || check_stopping_rule(self));
    const double expected = count ? (double)count : rule->projected * (double)chains;
    progress->fraction =
        isnan(expected) ? (double)NAN : fmin((double)self->state.points / expected, 1.0);
    return SW_OK;
}

static sw_status archive_state(void *data, sw_archive *archive)
{
    sampler *const self = data;
    SW_TRY(sw_ensemble_archive(self->ensemble, archive));
    sw_archive_shared(archive, "sampler", &self->state, sizeof self->state);
    SW_TRY(sw_archive_status(archive));
    if (self->client->measure_pilot)
        SW_TRY(sw_thinning_archive(self->run->context, &self->thinning, archive));
    if (self->thinning.walk_length > 0)
        self->target.options.walk_length = self->thinning.walk_length;
    SW_TRY(sw_mode_archive(self->search, archive));
    sw_warmup_archive(self->warmup, archive);
    if (self->state.warm) {
        sw_draws_archive(self->draws, archive);
        sw_trace_archive(self->trace, self->state.points, archive);
    }
    return self->client->archive(self->client->data, archive);
}

static sw_status make_ensemble(sampler *self)
{
    const sw_sampler_options *const options = &self->target.options;
    const bool moves = self->run->body->info.affine_dimension > 0;
    SW_TRY(sw_target_choose_method(&self->target, self->run));
    /* Floats resolve a body, but not always a far narrower density, or a start by a wall. */
    const bool coarse = self->target.fills_body && !options->boundary && !options->start;
    const sw_ensemble_plan plan = {.walk = self->target.walk,
                                   .density = self->target.density,
                                   .single_suffices = coarse && moves,
                                   .min_chains = 1,
                                   .step_length = options->step_length,
                                   .max_reflections =
                                       options->boundary ? 0 : options->max_reflections};
    SW_TRY(sw_ensemble_create(self->run, &plan, &self->ensemble));
    self->shape = sw_ensemble_get_shape(self->ensemble);
    SW_TRY(sw_mode_create(self->ensemble, moves && sw_target_seeks_mode(&self->target),
                          &self->search));
    if (!sw_mode_is_sought(self->search) && !self->run->resumed)
        SW_TRY(set_out(self));
    return sw_warmup_create(self->ensemble, 1.0, &self->warmup);
}

static sw_status allocate(sampler *self)
{
    sw_pool *const pool = &self->run->pool;
    const sw_client *const client = self->client;
    self->draws = sw_draws_new(self->ensemble, &self->target.options);
    self->trace = sw_trace_new(self->ensemble, client->quantities, client->distance);
    self->measurer = sw_measurer_new(self->ensemble, client->quantities, measure, self);
    return sw_world_status(self->run->context, pool);
}

static sw_status conclude(sampler *self)
{
    sw_context *const context = self->run->context;
    sw_outcome *const outcome = &self->outcome;
    if (self->thinning.piloting)
        drop_pilot_points(self);
    summarize(self);
    const bool mixed = mixing_shortfall(self) <= 1.0;
    outcome->converged = outcome->status == SW_OK && mixed;
    if (!mixed && outcome->status != SW_STOPPED)
        sw_warn_unmixed(context, outcome->min_ess, outcome->max_rhat);
    SW_TRY(sw_world_agree(self->run->context, self->client->conclude(self->client->data, outcome)));
    if (outcome->status == SW_UNCONVERGED)
        return SW_FAIL(context, SW_UNCONVERGED,
                       "the accuracy asked for is out of reach: %s after %llu points",
                       mixed ? "the error is falling too slowly" : "the chains have not mixed",
                       (unsigned long long)outcome->points);
    return outcome->status;
}

static sw_status work(sampler *self)
{
    const sw_task task = {.data = self, .round = run_round, .archive = archive_state};
    if (self->client->chooses_walk_length && self->target.options.walk_length != 1)
        return SW_FAIL(self->run->context, SW_ERR_USAGE,
                       "give `walk_length` or `auto_thin`, not both");
    SW_TRY(make_ensemble(self));
    self->thinning.piloting = self->client->chooses_walk_length && self->shape.dimension > 0;
    SW_TRY(allocate(self));
    SW_TRY(self->client->prepare(self->client->data, self->ensemble, &self->delivery_draws));
    const sw_status status = sw_run_rounds(self->run, &task);
    if (status == SW_STOPPED)
        self->outcome.status = status;
    else if (status != SW_OK)
        return status;
    return conclude(self);
}

sw_status sw_sampler_run(sw_context *context, const sw_body *body, const sw_run_options *run,
                         const sw_sampler_options *options, const sw_client *client)
{
    sw_pool pool = {0};
    sampler self = {.client = client};
    sw_status status = sw_target_make(context, &pool, body, options, &self.target);
    status = sw_world_agree(context, status);
    if (status == SW_OK) {
        const uint64_t settings =
            sw_hash(self.target.settings, &client->settings, sizeof client->settings);
        status = sw_run_open(context, body, run, client->task, settings, &self.run);
    }
    if (status == SW_OK)
        status = work(&self);
    sw_ensemble_destroy(self.ensemble);
    sw_run_close(self.run);
    sw_pool_release(&pool);
    return status;
}

sw_status sw_sampler_check_goal(sw_context *context, uint64_t count, const char *name,
                                double accuracy)
{
    char spelt[SW_MESSAGE_BYTES];
    name = sw_spell_names(context, name, spelt);
    if (!(accuracy >= 0.0 && isfinite(accuracy)))
        return SW_FAIL(context, SW_ERR_USAGE, "%s must be positive, not %g", name, accuracy);
    if (count > 0 && accuracy > 0.0)
        return SW_FAIL(context, SW_ERR_USAGE, "give `count` or %s, not both", name);
    if (count > MAX_COUNT)
        return SW_FAIL(context, SW_ERR_USAGE, "`count` must be at most %g", (double)MAX_COUNT);
    return SW_OK;
}
