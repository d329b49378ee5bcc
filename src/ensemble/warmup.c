/* A stage runs the chains for two halves of equal length. It ends the warm-up if their moments call
 * for no new rounding map (rounding.h), and the mean of |y|^2 has not drifted between the halves.
 * Otherwise another stage follows, twice as long unless a new map has yet to be tried. */
#include "ensemble/warmup.h"

#include "ensemble/rounding.h"
#include "ensemble/sparse_map.h"

#include <math.h>
#include <string.h>

/* The first advance is short, since the step is still a guess. Half a stage is long enough for a
 * few whole steps, and each half of the chains needs a few points before its moments mean anything.
 */
enum { FIRST_PASSES = 8, LEAST_STAGE = 100, LEAST_POINTS = 8 };

/* Bounds on the warm-up of a body that never looks round. */
enum { MAX_STAGES = 24, MAX_DOUBLINGS = 8 };

/* What is left of the start falls exponentially, so a stage need only grow by its own length for
 * this many doublings of the chains. */
static const double DOUBLINGS_PER_LENGTH = 8.0;

/* Where a pilot follows, it is the pilot that grows with the chains beyond this many. */
enum { PILOTED_CHAINS = 32 };

/* A chain gives a stage's moments about n points, or this many if that is more. */
static const double POINTS_PER_STAGE = 128.0;

/* The square of a smaller spread would underflow. */
static const double LEAST_SPREAD = 1e-150;

/* A stage has two halves. The one before the first stage only tunes. */
typedef struct state {
    uint64_t stage;
    uint64_t doublings;
    uint64_t passes; /* Done in this stage. */
    uint64_t stride;
    double early_count; /* The points of the stage's first half, and their sum of |y|^2. */
    double early_square;
    uint64_t done;
    uint64_t settled;
} state;
SW_ASSERT_STORED(state, 64);

struct sw_warmup {
    sw_ensemble *ensemble;
    uint64_t first_half; /* The passes of half a stage, before any doubling. */
    bool pilot_follows;
    state now;
    sw_moments moments;
};

/* More chains see a smaller bias, and fewer need longer to see the shape. */
static double crowd_of(int chains)
{
    const double batches = (double)chains / SW_LANES;
    return batches > 1.0 ? 1.0 + log2(batches) / DOUBLINGS_PER_LENGTH : 1.0 / sqrt(batches);
}

sw_status sw_warmup_create(sw_ensemble *ensemble, double effort, sw_warmup **out)
{
    sw_run *const run = sw_ensemble_run(ensemble);
    const int n = sw_ensemble_get_shape(ensemble).dimension;
    sw_warmup *const warmup = SW_NEW(&run->pool, sw_warmup, 1);
    if (warmup) {
        const double crowd = crowd_of(sw_ensemble_get_shape(ensemble).chains);
        warmup->ensemble = ensemble;
        warmup->first_half =
            (uint64_t)(effort * crowd *
                       fmax(sw_ensemble_get_shape(ensemble).mixing_passes, LEAST_STAGE));
        warmup->now.stride = 1;
        sw_moments_init(&warmup->moments, &run->pool, ensemble,
                        sw_ensemble_body(ensemble)->rounding && n <= SW_MAX_FULL_MOMENTS);
    }
    *out = warmup;
    return sw_world_status(run->context, &run->pool);
}

void sw_warmup_expect_pilot(sw_warmup *warmup)
{
    const int chains = sw_ensemble_get_shape(warmup->ensemble).chains;
    warmup->pilot_follows = true;
    if (chains > PILOTED_CHAINS)
        warmup->first_half =
            (uint64_t)((double)warmup->first_half * crowd_of(PILOTED_CHAINS) / crowd_of(chains));
}

static uint64_t half_stage(const sw_warmup *warmup)
{
    return warmup->first_half << warmup->now.doublings;
}

static double point_count(const sw_moments *moments)
{
    return sw_moments_count(moments, 0) + sw_moments_count(moments, 1);
}

/* The chains start at the centre, and |y|^2 is the slowest thing to forget that. For a Gaussian it
 * has a relative spread of sqrt(2 / n); its mean may move by half that between the halves. */
static bool drifts(const sw_warmup *warmup)
{
    const sw_moments *const moments = &warmup->moments;
    const state *const now = &warmup->now;
    const double early = now->early_square / now->early_count;
    const double late = (sw_moments_square_sum(moments) - now->early_square) /
                        (point_count(moments) - now->early_count);
    return !(fabs(log(late / early)) < 0.5 * sqrt(2.0 / moments->dimension));
}

/* Sets *changed if the rounding map did, in a way that another stage must check. */
static sw_status refine_rounding(sw_warmup *warmup, bool *changed)
{
    sw_ensemble *const ensemble = warmup->ensemble;
    sw_context *const context = sw_ensemble_run(ensemble)->context;
    sw_pool pool = {0};
    sw_reshaping found = {0};
    sw_status status = sw_rounding_find(context, &pool, &warmup->moments, &found);
    const bool applies = sw_ensemble_body(ensemble)->rounding && found.changes;
    *changed = applies && !(found.slight && warmup->pilot_follows);
    if (status == SW_OK && found.spread > LEAST_SPREAD)
        sw_ensemble_set_spread(ensemble, found.spread);
    if (status == SW_OK && applies)
        status = sw_ensemble_change_coordinates(ensemble, &found.change);
    sw_pool_release(&pool);
    return status;
}

static sw_status end_stage(sw_warmup *warmup)
{
    state *const now = &warmup->now;
    sw_moments *const moments = &warmup->moments;
    if (now->stage > 0) {
        const bool enough =
            fmin(sw_moments_count(moments, 0), sw_moments_count(moments, 1)) >= LEAST_POINTS;
        bool changed = false;
        if (enough)
            SW_TRY(refine_rounding(warmup, &changed));
        now->settled = enough && !changed && !drifts(warmup);
        /* A new rounding map deserves one try at the same length. */
        if (!now->settled && (!changed || now->stage % 2 == 0))
            now->doublings++;
        now->done = now->settled || now->stage == MAX_STAGES || now->doublings > MAX_DOUBLINGS;
    }
    now->stage++;
    now->passes = 0;
    memset(moments->totals, 0, 2 * moments->length * sizeof *moments->totals);

    /* Walks with cheap steps give more points than a covariance is worth. */
    const sw_walk_counts *const counts = sw_ensemble_counts(warmup->ensemble);
    const double steps = 2.0 * (double)half_stage(warmup) * (double)counts->points /
                         fmax((double)counts->segments, 1.0);
    now->stride = (uint64_t)fmax(1.0, fmin(steps, 2.0 * (double)half_stage(warmup)) /
                                          fmax(POINTS_PER_STAGE, moments->dimension));
    return SW_OK;
}

/* Advances of equal length, so that the last one tunes as well as the others. They are short at
 * first, while the tuning is a guess. */
static int next_passes(const sw_warmup *warmup)
{
    const state *const now = &warmup->now;
    const uint64_t left = half_stage(warmup) - now->passes % half_stage(warmup);
    uint64_t most = (uint64_t)sw_ensemble_get_shape(warmup->ensemble).round_passes;
    const uint64_t growing = now->stage == 0 ? FIRST_PASSES + now->passes / 2 : half_stage(warmup);
    most = growing < most ? growing : most;
    const uint64_t advances = (left + most - 1) / most;
    return (int)((left + advances - 1) / advances);
}

static sw_status advance(sw_warmup *warmup)
{
    sw_ensemble *const ensemble = warmup->ensemble;
    state *const now = &warmup->now;
    const int passes = next_passes(warmup);
    warmup->moments.stride = now->stride;
    if (now->stage == 0)
        SW_TRY(sw_ensemble_advance(ensemble,
                                   &(sw_advance_request){.passes = passes, .steps = UINT64_MAX}));
    else
        SW_TRY(sw_moments_advance(&warmup->moments, ensemble, passes));
    now->passes += (uint64_t)passes;
    if (now->passes == half_stage(warmup)) {
        now->early_count = point_count(&warmup->moments);
        now->early_square = sw_moments_square_sum(&warmup->moments);
    }
    if (now->passes == (now->stage == 0 ? 1 : 2) * half_stage(warmup))
        SW_TRY(end_stage(warmup));
    sw_ensemble_tune(ensemble, sw_ensemble_counts(ensemble));
    return SW_OK;
}

sw_status sw_warmup_round(sw_warmup *warmup, sw_progress *progress, bool *done)
{
    const state *const now = &warmup->now;
    if (now->stage == 0 && now->passes == 0)
        SW_TRY(sw_sparsify_map(warmup->ensemble));
    if (!now->done)
        SW_TRY(advance(warmup));
    if (now->done && !now->settled)
        sw_warn(sw_ensemble_run(warmup->ensemble)->context, "%s", sw_warmup_doubt(warmup));
    const double halves = (double)now->passes / (double)half_stage(warmup) + (now->stage > 0);
    progress->stage = "warm-up";
    progress->fraction = now->stage <= 1 ? halves / 3.0 : (double)NAN;
    *done = now->done != 0;
    return SW_OK;
}

bool sw_warmup_settled(const sw_warmup *warmup)
{
    return warmup->now.settled != 0;
}

const char *sw_warmup_doubt(const sw_warmup *warmup)
{
    return sw_warmup_settled(warmup) ? NULL : "the chains had not settled when the warm-up ended";
}

void sw_warmup_archive(sw_warmup *warmup, sw_archive *archive)
{
    sw_archive_shared(archive, "warm-up length", &warmup->first_half, sizeof warmup->first_half);
    sw_archive_shared(archive, "warm-up", &warmup->now, sizeof warmup->now);
    if (!warmup->now.done)
        sw_archive_shared(archive, "warm-up moments", warmup->moments.totals,
                          2 * warmup->moments.length * sizeof *warmup->moments.totals);
}
