/* The level with the blend s has the energy (1 - s) U + s |y|^2 / (2 sigma^2) in the body. At s = 1
 * it is a Gaussian over all of space, whose integral is known and whose points are drawn exactly.
 * So the body need not be bounded, and a density that is nearly Gaussian needs a single ratio.
 *
 * - Sizing: sigma is cut until a fair share of the Gaussian lies where the density does.
 * - Pilots: each level starts from a copy of the chains of the one before, and runs until they have
 *   forgotten that. The spread of its excess then places the next. None of these points is kept.
 * - Measuring: the levels take turns, each with its own chains, until the interval is narrow
 * enough. Every chain of a level gives the same number of points, so their mean has no bias. */
#include "task/integrate/ladder.h"

#include "stats/interval.h"

#include <math.h>
#include <string.h>

/* The number of levels grows as the root of the dimension, and stays far below this. */
enum { MAX_LEVELS = 1000 };

/* The Gaussian must have this share of its points inside the body, and no more than so many
 * standard deviations above the density's mean energy. Those points are cheap, so a small share
 * will do. */
static const double LEAST_SHARE = 0.2;
static const double CEILING_SDS = 2.0;
static const double SIGMA_CUT = 0.85;
enum { MAX_CUTS = 400 }; /* They make sigma 1e28 times smaller. */

/* The standard deviation of the log of the ratio between neighbours. Up to here a bridge is about
 * as efficient as many short ones. A bridge whose upper end has a lower mean chance is halved. */
static const double SPACING = 1.25;
static const double LEAST_OVERLAP = 0.03;

/* A pilot doubles its window until each chain has this effective sample size in it, which leaves
 * about exp(-8) of the start. A window has at least so many points over all chains. */
static const double PILOT_ESS = 4.0;
enum { LEAST_WINDOW = 4, WINDOW_POINTS = 128, GAUSSIAN_POINTS = 512, MAX_WINDOWS = 16 };

/* Over short chains an estimate and its variance err together, so stopping because the variance
 * looks small would bias both. The first measurements therefore end the run only with this share of
 * the standard error that is wanted. Otherwise they only plan it, and at least as many follow. */
static const double CLEAR_MARGIN = 0.5;
static const double FIRST_GROWTH = 2.0;

/* What a point of the Gaussian costs, in segments. */
static const double DRAW_WORK = 0.3;

enum { SCALING, SIZING, PILOT, MEASURING };

typedef struct state {
    uint64_t stage;
    uint64_t count, current; /* Of the levels. */
    uint64_t tries;          /* The cuts of sigma, this pilot's windows, or the plans made. */
    uint64_t loaded;         /* Whether the ensemble has the current level's chains. */
    uint64_t stream;         /* The last that was used. */
    uint64_t unmixed;        /* Whether any pilot gave up. */
    double spread, sigma, ceiling;
} state;
SW_ASSERT_STORED(state, 80);

struct sw_ladder {
    sw_ensemble *ensemble;
    sw_ensemble_shape shape;
    sw_run *run;
    sw_density *density;
    sw_gauge *gauge;
    const sw_integrate_options *options;
    bool out_of_reach;

    state now;
    sw_level levels[MAX_LEVELS];
    int stored; /* The levels that have the next two. */
    char *chains[MAX_LEVELS];
    sw_tally *tallies[MAX_LEVELS];
};

static sw_status make_room(sw_ladder *ladder)
{
    sw_pool *const pool = &ladder->run->pool;
    const size_t batches = (size_t)ladder->shape.batches;
    for (; ladder->stored < (int)ladder->now.count; ladder->stored++) {
        ladder->chains[ladder->stored] =
            sw_pool_array(pool, batches, sw_ensemble_batch_bytes(ladder->ensemble));
        ladder->tallies[ladder->stored] = SW_NEW(pool, sw_tally, batches);
    }
    return sw_world_status(ladder->run->context, pool);
}

sw_status sw_ladder_create(sw_ensemble *ensemble, sw_density *density, sw_gauge *gauge,
                           const sw_integrate_options *options, sw_ladder **out)
{
    sw_run *const run = sw_ensemble_run(ensemble);
    sw_ladder *const ladder = *out = SW_NEW(&run->pool, sw_ladder, 1);
    SW_TRY(sw_world_status(run->context, &run->pool));
    ladder->ensemble = ensemble;
    ladder->shape = sw_ensemble_get_shape(ensemble);
    ladder->run = run;
    ladder->density = density;
    ladder->gauge = gauge;
    ladder->options = options;
    ladder->now = (state){.count = 1, .sigma = INFINITY};
    return make_room(ladder);
}

static sw_level *current(sw_ladder *ladder)
{
    return &ladder->levels[ladder->now.current];
}

static bool is_gaussian(const sw_level *level)
{
    return level->blend == 1.0;
}

static uint64_t each_chain(const sw_ladder *ladder, int points)
{
    return (uint64_t)((points + ladder->shape.chains - 1) / ladder->shape.chains);
}

/* Forgets what the current level has measured. */
static void open_window(sw_ladder *ladder, uint64_t points)
{
    sw_level *const level = current(ladder);
    memset(ladder->tallies[ladder->now.current], 0,
           (size_t)ladder->shape.batches * sizeof(sw_tally));
    sw_ensemble_reset_steps(ladder->ensemble);
    level->taken = 0;
    level->goal = points;
    level->work = 0.0;
    level->summary.points = 0.0;
}

static void open_first_window(sw_ladder *ladder)
{
    const uint64_t window = each_chain(ladder, WINDOW_POINTS);
    ladder->now.tries = 0;
    if (is_gaussian(current(ladder)))
        open_window(ladder, each_chain(ladder, GAUSSIAN_POINTS));
    else
        open_window(ladder, window > LEAST_WINDOW ? window : LEAST_WINDOW);
}

static sw_reading_plan reading_plan(sw_ladder *ladder)
{
    const sw_level *const level = current(ladder);
    return (sw_reading_plan){.sigma = ladder->now.sigma,
                             .origin = level->origin,
                             .up = level->up,
                             .down = ladder->now.current > 0 ? level[-1].up : (sw_bridge){0},
                             .tallies = ladder->tallies[ladder->now.current]};
}

/* Sets *low to the share of the points that are under the ceiling. */
static sw_status draw_gaussian(sw_ladder *ladder, uint64_t draws, double *low)
{
    sw_context *const context = ladder->run->context;
    const sw_reading_plan plan = reading_plan(ladder);
    uint64_t count = 0;
    SW_TRY(sw_world_agree(context, sw_gauge_draw(ladder->gauge, ladder->ensemble, &plan,
                                                 (uint32_t)++ladder->now.stream, draws,
                                                 ladder->now.ceiling, &count)));
    sw_comm_sum_counts(sw_comm_peers(context), &count, 1);
    *low = (double)count / (double)draws / ladder->shape.chains;
    return SW_OK;
}

/* A round's work on the current level, which gets a summary if that reaches its goal. */
static sw_status advance_level(sw_ladder *ladder)
{
    sw_level *const level = current(ladder);
    if (is_gaussian(level)) {
        const double draws = fmin((double)(level->goal - level->taken), ladder->shape.round_passes);
        double low;
        SW_TRY(draw_gaussian(ladder, (uint64_t)draws, &low));
        level->taken += (uint64_t)draws;
        level->work += DRAW_WORK * draws * ladder->shape.chains;
    } else {
        const sw_reading_plan plan = reading_plan(ladder);
        sw_advance_request request = sw_gauge_request(ladder->gauge, &plan);
        request.passes = ladder->shape.round_passes;
        request.steps = level->goal;
        ladder->density->blend = level->blend;
        ladder->density->blend_sigma = ladder->now.sigma;
        SW_TRY(sw_ensemble_advance(ladder->ensemble, &request));
        const sw_walk_counts *const counts = sw_ensemble_counts(ladder->ensemble);
        level->taken = sw_ensemble_least_steps(ladder->ensemble);
        level->work += (double)(counts->segments + counts->points);
        if (ladder->now.stage == PILOT)
            sw_ensemble_tune(ladder->ensemble, counts);
    }
    if (level->taken == level->goal)
        level->summary = sw_level_summarize(ladder->ensemble, ladder->tallies[ladder->now.current],
                                            level->origin, level->taken);
    return SW_OK;
}

/* A first look at the energy itself, for the ceiling. */
static sw_status scale(sw_ladder *ladder)
{
    state *const now = &ladder->now;
    sw_level *const level = current(ladder);
    if (level->goal == 0) {
        sw_ensemble_abort_steps(ladder->ensemble);
        open_first_window(ladder);
    }
    SW_TRY(advance_level(ladder));
    if (level->taken < level->goal)
        return SW_OK;
    now->ceiling = fmax(level->summary.mean, 0.0) + CEILING_SDS * level->summary.sd + 1.0;
    now->sigma = now->spread = sw_ensemble_setting(ladder->ensemble)->tuning.spread;
    now->stage = SIZING;
    return SW_OK;
}

static sw_status size_gaussian(sw_ladder *ladder)
{
    state *const now = &ladder->now;
    double low;
    SW_TRY(draw_gaussian(ladder, each_chain(ladder, GAUSSIAN_POINTS), &low));
    if (low >= LEAST_SHARE) {
        now->stage = PILOT;
        open_first_window(ladder);
        return SW_OK;
    }
    now->sigma *= SIGMA_CUT;
    if (++now->tries < MAX_CUTS)
        return SW_OK;
    return SW_FAIL(
        ladder->run->context, SW_ERR_NUMERIC,
        "no Gaussian about the density's mean lies within it; is the density log-concave?");
}

/* Begins the pilot of the level that lies `step` above level `below`, or of the last if that is
 * nearer. For a normal excess, the centre makes the two ends of the bridge alike. */
static sw_status begin_level(sw_ladder *ladder, uint64_t below, double step)
{
    state *const now = &ladder->now;
    sw_level *const from = &ladder->levels[below];
    const double blend = step < 1.0 - from->blend ? from->blend + step : 1.0;
    if (below + 2 > MAX_LEVELS || !(blend > from->blend))
        return SW_FAIL(ladder->run->context, SW_ERR_NUMERIC,
                       "no path leads from the density to a Gaussian; is the density log-concave?");
    step = blend - from->blend;
    from->up =
        (sw_bridge){step, from->summary.mean + 0.5 * step * from->summary.sd * from->summary.sd};
    now->current = below + 1;
    now->count = below + 2;
    SW_TRY(make_room(ladder));
    *current(ladder) = (sw_level){.blend = blend, .origin = from->summary.mean};
    sw_ensemble_restore(ladder->ensemble, ladder->chains[below], from->tuning, INFINITY);
    sw_ensemble_abort_steps(ladder->ensemble);
    sw_ensemble_set_stream(ladder->ensemble, (uint32_t)++now->stream);
    sw_ensemble_set_spread(ladder->ensemble,
                           1.0 / sqrt((1.0 - blend) / (now->spread * now->spread) +
                                      blend / (now->sigma * now->sigma)));
    open_first_window(ladder);
    return SW_OK;
}

static sw_status run_pilot(sw_ladder *ladder)
{
    state *const now = &ladder->now;
    sw_level *const level = current(ladder);
    SW_TRY(advance_level(ladder));
    if (level->taken < level->goal)
        return SW_OK;
    /* All chains drift alike in the first window, which would pass for mixing. */
    const bool mixed = is_gaussian(level) || (now->tries > 0 && level->summary.ess >= PILOT_ESS);
    if (!mixed && ++now->tries < MAX_WINDOWS) {
        level->origin = level->summary.mean;
        open_window(ladder, 2 * level->goal);
        return SW_OK;
    }
    now->unmixed |= !mixed;
    if (now->current > 0 && !(level->summary.down >= LEAST_OVERLAP))
        return begin_level(ladder, now->current - 1, 0.5 * level[-1].up.step);

    open_window(ladder, 2 * level->goal);
    level->tuning = sw_ensemble_setting(ladder->ensemble)->tuning;
    sw_ensemble_save(ladder->ensemble, ladder->chains[now->current]);
    if (!is_gaussian(level))
        return begin_level(ladder, now->current, SPACING / level->summary.sd);
    now->stage = MEASURING;
    now->current = now->tries = 0;
    return SW_OK;
}

sw_log_ratio sw_ladder_estimate(const sw_ladder *ladder)
{
    const state *const now = &ladder->now;
    if (now->stage != MEASURING)
        return (sw_log_ratio){NAN, NAN, NAN};
    sw_log_ratio found = sw_levels_estimate(ladder->levels, (int)now->count, ladder->shape.chains);
    found.value += ladder->shape.dimension * log(sqrt(2.0 * M_PI) * now->sigma);
    return found;
}

/* By what factor the standard error is too large. */
static double shortfall(const sw_ladder *ladder)
{
    const sw_log_ratio found = sw_ladder_estimate(ladder);
    return found.se * sw_student_quantile(found.freedom, ladder->options->confidence) /
           log1p(ladder->options->error);
}

static sw_status measure(sw_ladder *ladder, bool *done)
{
    state *const now = &ladder->now;
    while (now->current < now->count && current(ladder)->taken == current(ladder)->goal)
        now->current++;
    if (now->current == now->count) {
        const double wanting = shortfall(ladder);
        const bool first = now->tries == 0;
        const bool enough = wanting <= (first ? CLEAR_MARGIN : 1.0);
        ladder->out_of_reach = !enough && !sw_levels_plan(ladder->levels, (int)now->count,
                                                          sw_ladder_estimate(ladder).se / wanting,
                                                          first ? FIRST_GROWTH : 1.0);
        now->tries += !enough;
        for (uint64_t k = 0; ladder->out_of_reach && k < now->count; k++)
            ladder->levels[k].goal = ladder->levels[k].taken;
        *done = enough || ladder->out_of_reach;
        now->current = 0;
        return SW_OK;
    }
    const sw_level *const level = current(ladder);
    if (!now->loaded)
        sw_ensemble_restore(ladder->ensemble, ladder->chains[now->current], level->tuning,
                            INFINITY);
    SW_TRY(advance_level(ladder));
    now->loaded = level->taken < level->goal;
    if (!now->loaded)
        sw_ensemble_save(ladder->ensemble, ladder->chains[now->current]);
    return SW_OK;
}

sw_status sw_ladder_round(sw_ladder *ladder, sw_progress *progress, bool *done)
{
    if (ladder->now.stage == MEASURING) {
        progress->stage = "measuring";
        SW_TRY(measure(ladder, done));
        const double wanting = shortfall(ladder);
        progress->fraction = wanting <= 1.0 ? 1.0 : 1.0 / (wanting * wanting);
        return SW_OK;
    }
    progress->stage = "placing the phases";
    progress->fraction = current(ladder)->blend;
    if (ladder->now.stage == SCALING)
        return scale(ladder);
    return ladder->now.stage == SIZING ? size_gaussian(ladder) : run_pilot(ladder);
}

sw_status sw_ladder_archive(sw_ladder *ladder, sw_archive *archive)
{
    state *const now = &ladder->now;
    sw_archive_shared(archive, "ladder from origin", now, sizeof *now);
    SW_TRY(sw_archive_status(archive));
    if (now->count > MAX_LEVELS || now->current >= now->count || now->stage > MEASURING)
        return SW_FAIL(ladder->run->context, SW_ERR_INPUT, "the checkpoint's phases are damaged");
    SW_TRY(make_room(ladder));
    sw_archive_shared(archive, "levels", ladder->levels, now->count * sizeof *ladder->levels);
    for (uint64_t k = 0; k < now->count; k++) {
        sw_ensemble_archive_batches(ladder->ensemble, archive, "level chains", ladder->chains[k],
                                    sw_ensemble_batch_bytes(ladder->ensemble));
        sw_ensemble_archive_batches(ladder->ensemble, archive, "level tallies", ladder->tallies[k],
                                    sizeof(sw_tally));
    }
    return sw_archive_status(archive);
}

int sw_ladder_phases(const sw_ladder *ladder)
{
    return (int)ladder->now.count - 1;
}

const char *sw_ladder_doubt(const sw_ladder *ladder)
{
    if (ladder->now.unmixed)
        return "the chains of a phase did not mix";
    return ladder->out_of_reach ? "the accuracy asked for is out of reach" : NULL;
}
