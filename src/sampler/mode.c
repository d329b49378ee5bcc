/* With U the energy and B the barrier of newton.h, the minimum of U + B lies about as far from
 * each wall as the density's points do, and the Hessian there has the density's shape. It exists
 * where a convex U gives a proper density. We follow the minima of w U + B while the weight w rises
 * to 1. Nothing needs the result to be accurate: the warm-up refines it.
 *
 * A likelihood may be 0 at the body's centre. Its rows then start raised, and are lowered half way
 * to the minimum at a time, which pushes that into the part of the body where they are positive. */
#include "sampler/mode.h"

#include "core/hash.h"
#include "sampler/newton.h"

#include <cblas.h>
#include <float.h>
#include <math.h>

/* The most Newton steps to the first minimum, which may be remote, and to each later one. */
enum { FIRST_STEPS = 300, LATER_STEPS = 40 };

/* Rows that can be lowered by less than this, or only in more stages, leave the body no interior.
 */
static const double LEAST_ROOM = 1e-12;
enum { MAX_LOWERINGS = 5000 };

/* Roundoff can give a minimum to a linear energy that is level along a ray, but only where the
 * energy has changed by this much. A potential that ends beyond the second extent has run off. */
static const double REMOTE_ENERGY = 1e13;
static const double REMOTE_EXTENT = 1e9;

/* No proper density is this many times wider than its curvature at the mode says. */
static const double RUNAWAY = 1e6;

/* A density by a wall is biased by about one part in its width, counted in roundoffs of z. */
static const double FEW_ROUNDOFFS = 1e4;

/* The patience for the first minimum, in units of the barrier's longest Newton step. */
static const double PATIENCE = 3.0;

/* A batch of gradients costs about this many passes of a walk. */
enum { PASSES_A_BATCH = 4 };

/* Plain data, equal on all ranks between rounds. */
typedef struct path {
    uint64_t found;
    uint64_t coordinates; /* A hash of the body's z, which the Newton state is written in. */
    uint64_t stage;       /* The minima that have been reached. */
    uint64_t steps;       /* Towards the next. */
    uint64_t centred;     /* Whether the first one settled. */
    double first_weight;
    double fraction; /* Of the rise in log w. */
} path;
SW_ASSERT_STORED(path, 56);

struct sw_mode_search {
    sw_ensemble *ensemble;
    sw_run *run;
    const sw_density *density;
    path now;
    bool prepared;
    sw_pool pool;   /* For the rest, until the search is over. */
    sw_newton find; /* In the leading group. */
};

static bool leads(const sw_mode_search *search)
{
    return sw_comm_rank(sw_comm_peers(search->run->context)) == 0;
}

static sw_status fail_improper(sw_context *context)
{
    return SW_FAIL(context, SW_ERR_UNBOUNDED,
                   "the body is unbounded, and the density has an infinite integral, because it "
                   "does not fall off along every ray of the body");
}

static path first_path(const sw_body *body)
{
    const sw_row_matrix *const linear = &body->to_user.linear;
    const uint64_t origin = sw_hash(0, body->to_user.origin, linear->rows * sizeof(double));
    return (path){.coordinates =
                      sw_hash(origin, linear->value, sw_row_matrix_stored(linear) * sizeof(double)),
                  .fraction = NAN};
}

static void release(void *pool)
{
    sw_pool_release(pool);
}

sw_status sw_mode_create(sw_ensemble *ensemble, bool wanted, sw_mode_search **out)
{
    sw_run *const run = sw_ensemble_run(ensemble);
    sw_mode_search *const search = *out = SW_NEW(&run->pool, sw_mode_search, 1);
    if (search) {
        search->ensemble = ensemble;
        search->run = run;
        search->density = sw_ensemble_setting(ensemble)->density;
        search->now = wanted ? first_path(run->body) : (path){.found = 1};
        sw_pool_defer(&run->pool, release, &search->pool);
    }
    return sw_world_status(run->context, &run->pool);
}

bool sw_mode_is_sought(const sw_mode_search *search)
{
    return !search->now.found;
}

static sw_status prepare(sw_mode_search *search)
{
    const sw_run *const run = search->run;
    const sw_counted_rows *const rows = search->density->likelihood;
    sw_status status = SW_OK;
    if (leads(search))
        status =
            sw_newton_init(run, search->density, !run->body->above, &search->pool, &search->find);
    if (leads(search) && status == SW_OK)
        search->find.now->patience =
            PATIENCE * sqrt(search->find.crowding * run->body->info.matrix_size +
                            (rows ? (double)rows->linear.rows : 0.0));
    search->prepared = true;
    return sw_world_agree(run->context, status);
}

/* In the body's own rounding map. Only a Boltzmann term keeps its slope along a ray. */
static double lasting_slope(const sw_mode_search *search)
{
    const int d = search->run->body->info.affine_dimension;
    double *const slope = search->find.gradient;
    if (!search->density->objective)
        return search->find.now->first_slope;
    sw_density_slope(search->density, &search->run->body->to_pencil, slope);
    const double steepest = fabs(slope[cblas_idamax(d, slope, 1)]);
    return steepest > 0.0 ? steepest : search->find.now->first_slope;
}

/* Without a Gaussian or a potential, the energy grows at most linearly along a ray. It then has a
 * minimum for every weight or for none, and a Newton step shorter than 1 proves it. */
static bool has_no_minimum(const sw_mode_search *search)
{
    const sw_body *const body = search->run->body;
    const sw_density *const density = search->density;
    const sw_newton_state *const now = search->find.now;
    if (body->info.status != SW_BODY_UNBOUNDED || density->mean || density->potential)
        return false;
    return (body->lines > 0 && !density->likelihood) || !search->now.centred ||
           !(sw_newton_extent(&search->find) * now->weight * lasting_slope(search) < REMOTE_ENERGY);
}

static sw_status lower_rows(const sw_mode_search *search)
{
    const double room = sw_newton_room_to_lower(&search->find);
    if (!(room > LEAST_ROOM) || search->now.stage > MAX_LOWERINGS)
        return SW_FAIL(search->run->context, SW_ERR_EMPTY,
                       "the likelihood is 0 all over the body: at no point inside is every row "
                       "with a count positive");
    search->find.now->raised = fmax(search->find.now->raised - 0.5 * room, 0.0);
    return SW_OK;
}

/* At a kink Newton's method need not settle, but it does not run off. */
static sw_status check_end(const sw_mode_search *search)
{
    sw_context *const context = search->run->context;
    const double extent = sw_newton_extent(&search->find);
    if (search->run->body->info.status == SW_BODY_UNBOUNDED && search->density->potential &&
        !search->density->mean && !search->now.centred && !(extent < REMOTE_EXTENT))
        return fail_improper(context);
    if (search->find.now->weight != 1.0 || !(extent < SW_NEWTON_MAX_EXTENT))
        return SW_FAIL(context, SW_ERR_NUMERIC,
                       "the density's mode was not found: its energy or its scale overflows");
    return SW_OK;
}

static sw_status end_stage(sw_mode_search *search, bool settled)
{
    path *const now = &search->now;
    sw_newton_state *const newton = search->find.now;
    now->steps = 0;
    if (now->stage++ == 0) {
        now->centred = settled;
        now->first_weight = newton->weight;
        newton->patience = HUGE_VAL;
        if (has_no_minimum(search))
            return fail_improper(search->run->context);
    }
    const bool sound =
        newton->weight > 0.0 && sw_newton_extent(&search->find) < SW_NEWTON_MAX_EXTENT;
    if (sound && newton->raised > 0.0)
        return lower_rows(search);
    now->found = !sound || newton->weight == 1.0;
    if (now->found)
        return check_end(search);
    now->fraction = 1.0 - log(newton->weight) / log(now->first_weight);
    newton->weight = fmin(SW_WEIGHT_RISE * newton->weight, 1.0);
    return SW_OK;
}

/* Nothing tells what a potential costs, so a round then takes one batch. */
static sw_status follow_path(sw_mode_search *search)
{
    path *const now = &search->now;
    const int batches =
        search->density->potential
            ? 1
            : 1 + sw_ensemble_get_shape(search->ensemble).round_passes / PASSES_A_BATCH;
    for (int batch = 0; batch < batches && !now->found; batch++) {
        sw_newton_outcome outcome;
        SW_TRY(sw_newton_work(&search->find, &outcome));
        if (outcome == SW_NEWTON_BUSY)
            continue;
        if (outcome != SW_NEWTON_STEPPED ||
            ++now->steps >= (now->stage == 0 ? FIRST_STEPS : LATER_STEPS))
            SW_TRY(end_stage(search, outcome == SW_NEWTON_SETTLED));
    }
    return SW_OK;
}

static void check_width(sw_context *context, const sw_affine_map *map)
{
    const size_t d = map->linear.rows;
    bool grainy = false;
    for (size_t i = 0; i < d; i++)
        grainy = grainy || sw_row_matrix_length(&map->linear, i) <
                               FEW_ROUNDOFFS * DBL_EPSILON * fabs(map->origin[i]);
    if (grainy)
        sw_warn(context,
                "the density is under %g roundoffs wide, at its distance from the body's centre, "
                "and its points may be biased by that",
                FEW_ROUNDOFFS);
}

/* Without rounding, only the rounding map's origin and its size as a whole may change. */
static sw_status hand_over(sw_mode_search *search)
{
    sw_context *const context = search->run->context;
    const sw_comm *const peers = sw_comm_peers(context);
    const sw_body *const body = search->run->body;
    const int d = body->info.affine_dimension;
    const size_t cells = (size_t)d * (size_t)d;
    sw_affine_map map = search->find.to_pencil;
    if (leads(search)) {
        map.log_det = search->find.now->log_det;
    } else {
        map.origin = SW_NEW(&search->pool, double, d);
        map.linear.value = SW_NEW(&search->pool, double, cells);
    }
    SW_TRY(sw_world_status(context, &search->pool));
    sw_comm_broadcast(peers, 0, &map.log_det, sizeof map.log_det);
    sw_comm_broadcast(peers, 0, map.origin, (size_t)d * sizeof *map.origin);
    sw_comm_broadcast(peers, 0, map.linear.value, cells * sizeof *map.linear.value);
    check_width(context, &map);
    if (!body->rounding) {
        sw_row_matrix_to_dense(&body->to_pencil.linear, map.linear.value);
        cblas_dscal(d * d, exp((map.log_det - body->to_pencil.log_det) / d), map.linear.value, 1);
    }
    map.linear = sw_row_matrix_from_dense(&search->pool, (size_t)d, d, map.linear.value);
    SW_TRY(sw_world_status(context, &search->pool));
    SW_TRY(sw_ensemble_restart(search->ensemble, &map));
    sw_ensemble_set_spread(search->ensemble, 1.0);
    sw_ensemble_tune(search->ensemble, NULL);
    sw_pool_release(&search->pool);
    return SW_OK;
}

sw_status sw_mode_round(sw_mode_search *search, sw_progress *progress)
{
    sw_context *const context = search->run->context;
    if (!search->prepared)
        SW_TRY(prepare(search));
    SW_TRY(sw_world_agree(context, leads(search) ? follow_path(search) : SW_OK));
    sw_comm_broadcast(sw_comm_peers(context), 0, &search->now, sizeof search->now);
    progress->stage = "finding the mode";
    progress->fraction = search->now.fraction;
    return search->now.found ? hand_over(search) : SW_OK;
}

/* Another CPU or release may give the body other coordinates z, and the search then starts again.
 */
sw_status sw_mode_archive(sw_mode_search *search, sw_archive *archive)
{
    const sw_body *const body = search->run->body;
    if (!sw_mode_is_sought(search))
        return SW_OK;
    if (!sw_archive_has(archive, "mode search", true)) {
        search->now.found = 1;
        return SW_OK;
    }
    if (!search->prepared)
        SW_TRY(prepare(search));
    sw_archive_shared(archive, "mode search", &search->now, sizeof search->now);
    sw_archive_batches(archive, "newton", 1, search->find.now,
                       sw_newton_bytes(body->info.affine_dimension));
    if (sw_archive_reading(archive) && search->now.coordinates != first_path(body).coordinates) {
        sw_pool_release(&search->pool);
        search->now = first_path(body);
        search->prepared = false;
    }
    return sw_archive_status(archive);
}

double sw_mode_reach(const sw_ensemble *ensemble)
{
    const sw_row_matrix *const linear = &sw_ensemble_setting(ensemble)->to_pencil->linear;
    double longest = 0.0;
    for (size_t at = 0; at < sw_row_matrix_stored(linear); at++)
        longest = fmax(longest, fabs(linear->value[at]));
    return longest * sw_ensemble_setting(ensemble)->tuning.spread;
}

/* Where a potential levels off along a ray, the chains drift away, and the rounding map grows to
 * follow them. */
sw_status sw_mode_check_reach(const sw_ensemble *ensemble, double first_reach)
{
    const sw_run *const run = sw_ensemble_run(ensemble);
    const sw_density *const density = sw_ensemble_setting(ensemble)->density;
    const bool runs_away = run->body->info.status == SW_BODY_UNBOUNDED && density->potential &&
                           !density->mean && sw_mode_reach(ensemble) > RUNAWAY * first_reach;
    return sw_world_agree(run->context, runs_away ? fail_improper(run->context) : SW_OK);
}
