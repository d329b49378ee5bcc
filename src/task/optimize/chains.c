/* The chains sample exp(-energy . z), where the energy is cost / T + trace / cap. As T falls, the
 * density shrinks into a corner of the body. So after each epoch the origin of y moves towards the
 * chains' mean, and y is scaled to make Dikin's ellipsoid there the unit ball. */
#include "task/optimize/chains.h"

#include "walk/choice.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* The best point must be inside by enough for the user's own check to agree. With a margin past the
 * widest, hardly any point of a chain is. */
static const double MARGIN_IN_ERRORS = 4.0;
static const double WIDEST_MARGIN = 0.25;

/* Past this many times n, a force has frozen the chains to the walls: see the tuning below. */
static const double FREEZING_FORCE = 16.0;

/* Cooling shrinks the density by 1 / sqrt(n) of itself. For each chain, the origin may go this many
 * times that share of the way to the mean. */
static const double ORIGIN_SPEED = 1.5;

static int dimension(const sw_annealed_chains *chains)
{
    return chains->dual->path.barrier.pencil->variables;
}

sw_status sw_annealed_chains_create(sw_run *run, sw_dual_bound *dual, sw_walk walk,
                                    sw_annealed_chains *out)
{
    const int n = run->body->pencil.variables;
    sw_pool *const pool = &run->pool;
    *out = (sw_annealed_chains){.dual = dual,
                                .margin = WIDEST_MARGIN,
                                .energy = SW_NEW(pool, double, n),
                                .best = SW_NEW(pool, double, n),
                                .mean = SW_NEW(pool, double, n),
                                .leader = {.y = SW_NEW(pool, double, n)},
                                .slope = SW_NEW(pool, double, n),
                                .work = SW_NEW(pool, double, n),
                                .sums = SW_NEW(pool, sw_sum, n)};
    SW_TRY(sw_world_status(run->context, pool));
    out->density = (sw_density){.objective = out->energy, .temperature = 1.0};
    const sw_ensemble_plan plan = {.walk = walk == SW_WALK_HNR ? &sw_hit_and_run_walk
                                                               : &sw_parabola_walk,
                                   .density = &out->density};
    return sw_ensemble_create(run, &plan, &out->ensemble);
}

void sw_annealed_chains_destroy(sw_annealed_chains *chains)
{
    sw_ensemble_destroy(chains->ensemble);
}

void sw_annealed_chains_set_density(sw_annealed_chains *chains, double temperature, double cap)
{
    for (int j = 0; j < dimension(chains); j++)
        chains->energy[j] =
            chains->dual->cost->slope[j] / temperature + chains->dual->trace[j] / cap;
}

double sw_annealed_chains_force(const sw_annealed_chains *chains)
{
    sw_density_slope(&chains->density, sw_ensemble_setting(chains->ensemble)->to_pencil,
                     chains->work);
    return cblas_dnrm2(dimension(chains), chains->work, 1);
}

/* In the Hessian's metric the walls are about a unit away. A step should last as long as it takes
 * to drift that far along each axis, or to fall that far if the force is strong. Chains under a
 * force far above n are frozen to the walls, where long steps would only bounce. */
void sw_annealed_chains_tune(sw_annealed_chains *chains, double stretch)
{
    sw_ensemble *const ensemble = chains->ensemble;
    const double n = dimension(chains) - chains->dual->cost->body->lines;
    const double force = sw_annealed_chains_force(chains);
    const double shortening = fmin(1.0, sqrt(n) / force) * fmin(1.0, FREEZING_FORCE * n / force);
    sw_ensemble_set_spread(ensemble, stretch * sqrt(shortening));
    sw_ensemble_tune(ensemble, &chains->counts);
    chains->counts = (sw_walk_counts){0};
}

/* Ties go to the lowest chain, so that the order of the batches does not matter. */
static sw_status watch(void *data, const sw_batch *batch, sw_mask lanes)
{
    sw_annealed_chains *const chains = data;
    const int n = dimension(chains);
    SW_EACH_LANE_IN (lane, lanes) {
        const double value = cblas_ddot(n, chains->slope, 1, batch->y + lane, SW_LANES);
        const double chain = batch->first + lane;
        if (value < chains->leader.value ||
            (value == chains->leader.value && chain < chains->leader.chain)) {
            chains->leader.value = value;
            chains->leader.chain = chain;
            cblas_dcopy(n, batch->y + lane, SW_LANES, chains->leader.y, 1);
        }
    }
    return SW_OK;
}

static double least_of_all(const sw_comm *comm, double value)
{
    value = -value;
    sw_comm_max(comm, &value, 1);
    return -value;
}

/* Whether roundoff cannot put a point outside the user's LMI: F there is at least the share
 * `margin` of F at the origin, if it is still definite a little further out. */
static bool is_safely_inside(const sw_annealed_chains *chains, const double *z)
{
    sw_barrier *const barrier = &chains->dual->path.barrier;
    const double *const origin = sw_ensemble_setting(chains->ensemble)->to_pencil->origin;
    for (int j = 0; j < dimension(chains); j++)
        barrier->point[j] = origin[j] + (z[j] - origin[j]) / (1.0 - chains->margin);
    return sw_barrier_move(barrier, barrier->point);
}

static void share_best(sw_annealed_chains *chains)
{
    const sw_comm *const peers = sw_comm_peers(sw_ensemble_run(chains->ensemble)->context);
    const int n = dimension(chains);
    const double value = least_of_all(peers, chains->leader.value);
    if (isinf(value))
        return;
    const double chain = chains->leader.value == value ? chains->leader.chain : HUGE_VAL;
    const bool mine = least_of_all(peers, chain) == chain;
    const double owner = least_of_all(peers, mine ? sw_comm_rank(peers) : HUGE_VAL);
    sw_comm_broadcast(peers, (int)owner, chains->leader.y, sizeof(double) * (size_t)n);

    const sw_cost *const cost = chains->dual->cost;
    sw_affine_map_apply(sw_ensemble_setting(chains->ensemble)->to_pencil, 1, 1, chains->leader.y,
                        chains->work);
    if (sw_cost_value(cost, chains->work) < sw_cost_value(cost, chains->best) &&
        is_safely_inside(chains, chains->work))
        cblas_dcopy(n - cost->body->lines, chains->work, 1, chains->best, 1);
}

sw_status sw_annealed_chains_advance(sw_annealed_chains *chains, uint64_t steps, bool *arrived)
{
    sw_ensemble *const ensemble = chains->ensemble;
    const sw_density cost = {.objective = chains->dual->cost->slope, .temperature = 1.0};
    sw_density_slope(&cost, sw_ensemble_setting(ensemble)->to_pencil, chains->slope);
    chains->leader.value = INFINITY;
    const sw_advance_request request = {.passes = sw_ensemble_get_shape(ensemble).round_passes,
                                        .steps = steps,
                                        .data = chains,
                                        .point = watch};
    SW_TRY(sw_ensemble_advance(ensemble, &request));
    const sw_walk_counts *const counts = sw_ensemble_counts(ensemble);
    chains->counts.points += counts->points;
    chains->counts.rejected_steps += counts->rejected_steps;
    chains->counts.segments += counts->segments;
    chains->counts.travel += counts->travel;
    chains->counts.reflections += counts->reflections;
    share_best(chains);
    *arrived = sw_ensemble_least_steps(ensemble) >= steps;
    return SW_OK;
}

/* In y. */
static void find_mean(sw_annealed_chains *chains, double *mean)
{
    const sw_ensemble *const ensemble = chains->ensemble;
    const int n = dimension(chains);
    memset(chains->sums, 0, sizeof *chains->sums * (size_t)n);
    SW_EACH_BATCH (batch, ensemble)
        for (int i = 0; i < n; i++)
            for (int lane = 0; lane < batch->count; lane++)
                sw_sum_add(&chains->sums[i], batch->y[sw_at(i, lane)]);
    sw_ensemble_sum(ensemble, chains->sums, (size_t)n);
    for (int i = 0; i < n; i++)
        mean[i] = sw_sum_value(&chains->sums[i]) / sw_ensemble_get_shape(ensemble).chains;
}

/* The change of y that turns the ensemble's map into the barrier's. Without rounding it only
 * scales, so that the two have one determinant. */
static sw_status find_change(const sw_annealed_chains *chains, sw_pool *pool, sw_affine_map *change)
{
    const sw_run *const run = sw_ensemble_run(chains->ensemble);
    const sw_affine_map *const old = sw_ensemble_setting(chains->ensemble)->to_pencil;
    const int n = dimension(chains);
    const size_t size = (size_t)n;
    double *const linear = SW_NEW(pool, double, (size * size));
    double *const old_map = SW_NEW(pool, double, (size * size));
    lapack_int *const pivots = SW_NEW(pool, lapack_int, n);
    const sw_affine_map wanted = sw_barrier_dikin_map(&chains->dual->path.barrier, pool);
    SW_TRY(sw_pool_status(run->context, pool));

    change->log_det = wanted.log_det - old->log_det;
    if (run->body->rounding) {
        sw_row_matrix_to_dense(&wanted.linear, linear);
        sw_row_matrix_to_dense(&old->linear, old_map);
        if (LAPACKE_dgesv(LAPACK_ROW_MAJOR, n, n, old_map, n, pivots, linear, n) != 0)
            return SW_FAIL(run->context, SW_ERR_NUMERIC,
                           "the chains' rounding map has become singular");
    } else {
        for (size_t i = 0; i < size; i++)
            linear[i * size + i] = exp(change->log_det / n);
    }
    change->linear = sw_row_matrix_from_dense(pool, size, n, linear);
    return sw_pool_status(run->context, pool);
}

/* How far the origin moves towards the mean. The mean of a few chains is near a wall, and its
 * metric would hold them there, so the origin then goes no faster than it must to follow the
 * cooling. */
static double share_of_the_way(const sw_annealed_chains *chains)
{
    const double count = sw_ensemble_get_shape(chains->ensemble).chains;
    return fmin(count / (count + 1.0), ORIGIN_SPEED * count / sqrt(dimension(chains)));
}

sw_status sw_annealed_chains_regroup(sw_annealed_chains *chains, bool *sound)
{
    sw_ensemble *const ensemble = chains->ensemble;
    sw_context *const context = sw_ensemble_run(ensemble)->context;
    sw_barrier *const barrier = &chains->dual->path.barrier;
    sw_ensemble_abort_steps(ensemble);
    sw_ensemble_reset_steps(ensemble);

    sw_affine_map change = {.origin = chains->work};
    find_mean(chains, change.origin);
    sw_affine_map_apply(sw_ensemble_setting(ensemble)->to_pencil, 1, 1, change.origin,
                        chains->mean);
    cblas_dscal(dimension(chains), share_of_the_way(chains), change.origin, 1);
    sw_affine_map_apply(sw_ensemble_setting(ensemble)->to_pencil, 1, 1, change.origin,
                        barrier->point);
    *sound = sw_barrier_move(barrier, barrier->point) && sw_barrier_expand(barrier, false);
    double margin = *sound ? MARGIN_IN_ERRORS * sw_dual_bound_slack_error(chains->dual) : 1.0;
    sw_comm_max(context->world, &margin, 1);
    *sound = margin < WIDEST_MARGIN;
    if (!*sound)
        return SW_OK;
    chains->margin = margin;

    sw_pool pool = {0};
    sw_status status = sw_world_agree(context, find_change(chains, &pool, &change));
    if (status == SW_OK)
        status = sw_ensemble_change_coordinates(ensemble, &change);
    sw_pool_release(&pool);
    return status;
}

sw_status sw_annealed_chains_archive(sw_annealed_chains *chains, sw_archive *archive)
{
    sw_context *const context = sw_ensemble_run(chains->ensemble)->context;
    SW_TRY(sw_cost_archive_point(context, chains->dual->cost, archive, chains->best));
    sw_archive_shared(archive, "flights", &chains->counts, sizeof chains->counts);
    sw_archive_shared(archive, "margin", &chains->margin, sizeof chains->margin);
    return sw_ensemble_archive(chains->ensemble, archive);
}
