/* At a temperature T the chains' mean objective is at most n T above the optimum (Kalai and
 * Vempala). Cooling by 1 - 1 / sqrt(n) moves it by about one standard deviation, so a step or two
 * lets the chains follow. The central path, which gives the bound, is kept a little ahead of them.
 *
 * An epoch is a few steps of every chain, after which they are rounded again. Chains that lag stay
 * at their temperature for another epoch, whose length is the usual one times the `effort`.
 *
 * The density has the path's soft cap, so it exists on an unbounded body too. What the chains do
 * never depends on the accuracy asked for, so a finished run can be resumed for more. */
#include "task/optimize/anneal.h"

#include <math.h>

/* Chains that still lag after so many have stalled. */
enum { MAX_EPOCHS_A_TEMPERATURE = 64 };

/* The effort grows while the chains lag, within these bounds. Each cooling takes a little back, so
 * that one hard temperature does not slow all the later ones. */
static const double EFFORT_GROWTH = 1.25;
static const double EFFORT_DECAY = 0.9;

static const double LEAST_EFFORT = 0.25;
static const double MOST_EFFORT = 256.0;

/* For each dimension, in an epoch of hit-and-run: the walk length W2 of the paper. */
static const double HIT_AND_RUN_STEPS = 4.0;

/* In equilibrium the mean energy is at most n. The tests on it allow this much more, which is what
 * keeps chance from failing them when n is small. */
static const double ENERGY_SLACK = 4.0;

/* The chains' cap widens by this factor an epoch, so that they can follow, up to the path's. */
static const double CAP_GROWTH = 4.0;

/* The gap that will do for an optimum that may be 0, as a share of the scale: this times the
 * relative error, but no less than what roundoff lets the chains reach. */
static const double ZERO_SHARE = 1e-3;
static const double LEAST_ZERO_GAP = 1e-11;

/* Cooling by five orders of magnitude takes 12 sqrt(n) temperatures. Small bodies get some more. */
static const double WINDOW_COOLING = 12.0;
static const double LEAST_WINDOW = 30.0;

/* The share of the gap that the bound may take up. */
static const double BOUND_SHARE = 0.02;

/* The share of the error that the gap to a mere estimate must be within. */
static const double ESTIMATE_SHARE = 0.5;

/* The temperature falls by at most the exponential of this, far more than doubles resolve. */
static const double MOST_COOLING = 80.0;

/* The dimension, less the lines. */
static double freedom(const sw_annealing *a)
{
    return a->dual.path.barrier.pencil->variables - a->dual.path.barrier.lines;
}

static double best_value(const sw_annealing *a)
{
    return sw_cost_value(a->dual.cost, a->chains.best);
}

/* The gap that is small enough, for an optimum between `low` and `high`. While that may be 0, no
 * relative error can be reached, and a floor applies. It never exceeds the error itself: the scale
 * may be that of a huge box, beside which any optimum would pass for 0. */
static double tolerance(const sw_annealing *a, double low, double high)
{
    const sw_optimize_options *const options = a->options;
    if (options->abs_error == 0.0 && low <= 0.0 && high >= 0.0)
        return fmin(options->error,
                    a->dual.scale * fmax(ZERO_SHARE * options->error, LEAST_ZERO_GAP));
    return fmax(options->abs_error, options->error * fmax(low, -high));
}

static bool closes(const sw_annealing *a, double low, double share)
{
    const double best = best_value(a);
    const double roundoff = sw_cost_roundoff(a->dual.cost, a->chains.best);
    return best + roundoff - low <= share * tolerance(a, low, best);
}

/* Whether the gap has not even halved while the temperature fell by five orders of magnitude. */
static bool frozen(const sw_annealing *a)
{
    const uint64_t window = (uint64_t)(LEAST_WINDOW + WINDOW_COOLING * sqrt(freedom(a)));
    if (a->now.iterations <= window)
        return false;
    const double earlier = a->history[a->now.iterations - 1 - window].best;
    return earlier - best_value(a) < best_value(a) - a->dual.found.estimate;
}

/* SW_STOP_INTERRUPTED if there is no reason to stop. */
static sw_stop reason_to_stop(const sw_annealing *a)
{
    const sw_optimize_options *const options = a->options;
    const sw_findings *const found = &a->dual.found;
    const double target = a->dual.cost->sense * options->target;
    if (best_value(a) - target <= tolerance(a, target, target))
        return SW_STOP_TARGET;
    if (closes(a, a->dual.checked.bound, 1.0))
        return SW_STOP_PROVED;
    if (!a->dual.checked.accepted && closes(a, found->bound, 1.0))
        return SW_STOP_ESTIMATE;
    if (isinf(found->bound) && best_value(a) >= found->estimate &&
        closes(a, found->estimate, ESTIMATE_SHARE))
        return SW_STOP_ESTIMATE;
    if (options->max_iterations > 0 && a->now.iterations >= (uint64_t)options->max_iterations)
        return SW_STOP_ITERATIONS;
    if (a->now.stalled || a->now.iterations == (uint64_t)a->capacity || frozen(a))
        return SW_STOP_STALLED;
    return SW_STOP_INTERRUPTED;
}

/* The gap falls geometrically, so this is about the share of the temperatures that are done. */
static double fraction_done(const sw_annealing *a)
{
    const double low = a->dual.found.estimate;
    if (a->now.iterations == 0 || isinf(low))
        return 0.0;
    const double best = best_value(a);
    const double left = log(fmax(1.0, (best - low) / tolerance(a, low, best)));
    const double done = log(a->history[0].temperature / a->now.temperature);
    return done / (done + left);
}

/* An epoch of HMC is one step, which more effort makes longer: flight covers ground faster than
 * diffusion does. */
static uint64_t epoch_steps(const sw_annealing *a)
{
    if (a->options->walk_length > 0)
        return (uint64_t)a->options->walk_length;
    return a->options->walk == SW_WALK_HNR
               ? (uint64_t)(HIT_AND_RUN_STEPS * freedom(a) * a->now.effort)
               : 1;
}

/* Every group has worked this out for itself, but on other CPUs it may have got other bits. */
static void adopt_from_rank_0(const sw_annealing *a, void *decision, size_t bytes)
{
    sw_comm_broadcast(sw_ensemble_run(a->chains.ensemble)->context->world, 0, decision, bytes);
}

static void plan_epoch(sw_annealing *a)
{
    adopt_from_rank_0(a, &a->now, sizeof a->now);
    sw_annealed_chains_set_density(&a->chains, a->now.temperature, a->now.cap);
    sw_annealed_chains_tune(&a->chains, a->now.effort);
}

static void cool(sw_annealing *a)
{
    a->history[a->now.iterations++] =
        (sw_iteration){.temperature = a->now.temperature,
                       .best = best_value(a),
                       .mean = sw_cost_value(a->dual.cost, a->chains.mean),
                       .bound = a->dual.found.bound};
    a->now.temperature *= a->cooling;
    a->now.effort = fmax(1.0, EFFORT_DECAY * a->now.effort);
    a->now.epochs = 0;
}

/* Chains that lag behind the temperature stay at it, unless the user has fixed the walk length. The
 * cap pulls them up by at most its part of the energy, of which level rays explain n. */
static sw_status finish_epoch(sw_annealing *a)
{
    bool sound = false;
    SW_TRY(sw_annealed_chains_regroup(&a->chains, &sound));
    const double n = freedom(a);
    const double pull = sw_dual_bound_trace(&a->dual, a->chains.mean) / a->now.cap;
    const double excess = sw_cost_value(a->dual.cost, a->chains.mean) - a->dual.found.value;
    const bool lagging = fmax(excess / a->now.temperature, sw_annealed_chains_force(&a->chains)) >
                         2.0 * n + ENERGY_SLACK + pull;
    const double cap = a->now.cap;
    if (lagging || pull > n + ENERGY_SLACK || isfinite(a->dual.found.bound))
        a->now.cap = fmin(CAP_GROWTH * cap, a->dual.found.cap);

    a->now.walking = false;
    a->now.stalled = !sound || ++a->now.epochs == MAX_EPOCHS_A_TEMPERATURE;
    if (!lagging || a->options->walk_length > 0 || a->now.stalled)
        cool(a);
    else if (2 * a->chains.counts.rejected_steps > a->chains.counts.points)
        a->now.effort = fmax(0.5 * a->now.effort, LEAST_EFFORT); /* Longer ones would fare worse. */
    else if (a->now.cap == cap)
        a->now.effort = fmin(EFFORT_GROWTH * a->now.effort, MOST_EFFORT);
    plan_epoch(a);
    return SW_OK;
}

static sw_status start(sw_annealing *a)
{
    const sw_findings *const found = &a->dual.found;
    a->now.temperature = fmax(a->dual.scale, (best_value(a) - found->value) / freedom(a));
    a->now.cap = isfinite(found->bound) ? found->cap : 1.0;
    a->now.effort = 1.0;
    a->now.started = true;
    bool sound = false;
    SW_TRY(sw_annealed_chains_regroup(&a->chains, &sound));
    a->now.stalled = !sound;
    plan_epoch(a);
    return SW_OK;
}

static bool path_is_due(const sw_annealing *a)
{
    const double gap = fmax(best_value(a) - a->dual.found.value, 0.0);
    return sw_dual_bound_behind(&a->dual, BOUND_SHARE * fmax(gap, freedom(a) * a->now.temperature));
}

static sw_status run_round(void *data, sw_progress *progress, bool *done)
{
    sw_annealing *const a = data;
    progress->stage = "annealing";
    progress->fraction = fraction_done(a);
    bool proving = !a->now.walking && path_is_due(a);
    adopt_from_rank_0(a, &proving, sizeof proving);
    if (proving)
        return sw_dual_bound_advance(sw_ensemble_run(a->chains.ensemble)->context, &a->dual);
    if (!a->now.started)
        return start(a);
    if (!a->now.walking && a->now.epochs == 0 && a->now.iterations > 0) {
        a->history[a->now.iterations - 1].bound = a->dual.found.bound;
        a->stop = reason_to_stop(a);
        adopt_from_rank_0(a, &a->stop, sizeof a->stop);
        *done = a->stop != SW_STOP_INTERRUPTED;
        if (*done)
            return SW_OK;
    }
    bool arrived = false;
    a->now.walking = true;
    SW_TRY(sw_annealed_chains_advance(&a->chains, epoch_steps(a), &arrived));
    return arrived ? finish_epoch(a) : SW_OK;
}

static sw_status archive_state(void *data, sw_archive *archive)
{
    sw_annealing *const a = data;
    sw_context *const context = sw_ensemble_run(a->chains.ensemble)->context;
    sw_archive_shared(archive, "schedule", &a->now, sizeof a->now);
    SW_TRY(sw_archive_status(archive));
    if (a->now.iterations + a->now.walking > (uint64_t)a->capacity)
        return SW_FAIL(context, SW_ERR_INPUT,
                       "the checkpoint holds more temperatures than a run can have");
    sw_archive_shared(archive, "history", a->history, a->now.iterations * sizeof *a->history);
    if (a->now.started)
        sw_annealed_chains_set_density(&a->chains, a->now.temperature, a->now.cap);
    SW_TRY(sw_dual_bound_archive(context, &a->dual, archive));
    return sw_annealed_chains_archive(&a->chains, archive);
}

static sw_status create(sw_run *run, const sw_cost *cost, sw_annealing *a)
{
    SW_TRY(sw_dual_bound_create(run->context, &run->pool, cost, &a->dual));
    a->cooling = fmax(0.5, 1.0 - 1.0 / sqrt(freedom(a)));
    a->capacity = (int)(MOST_COOLING / -log(a->cooling));
    a->history = SW_NEW(&run->pool, sw_iteration, a->capacity);
    return sw_pool_status(run->context, &run->pool);
}

sw_status sw_anneal(sw_run *run, const sw_cost *cost, const sw_optimize_options *options,
                    sw_annealing *out)
{
    *out = (sw_annealing){.options = options, .stop = SW_STOP_INTERRUPTED};
    SW_TRY(sw_world_agree(run->context, create(run, cost, out)));
    SW_TRY(sw_certifier_create(run->context, &run->pool, cost, &out->dual.certifier));
    SW_TRY(sw_annealed_chains_create(run, &out->dual, options->walk, &out->chains));
    const sw_task task = {.data = out, .round = run_round, .archive = archive_state};
    const sw_status status = sw_run_rounds(run, &task);
    sw_annealed_chains_destroy(&out->chains);
    return status;
}
