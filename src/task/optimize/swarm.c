#include "task/optimize/swarm.h"

#include "walk/choice.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* The best point must be inside by enough for the user's own check to agree. With a margin past the
 * widest, hardly any point of a chain is. */
static const double MARGIN_IN_ERRORS = 4.0;
static const double WIDEST_MARGIN = 0.25;

static int dimension(const sw_swarm *swarm)
{
    return swarm->prover->path.barrier.pencil->variables;
}

sw_status sw_swarm_create(sw_run *run, sw_prover *prover, sw_walk walk, sw_swarm *out)
{
    const int n = run->body->pencil.variables;
    sw_pool *const pool = &run->pool;
    *out = (sw_swarm){.prover = prover,
                      .margin = WIDEST_MARGIN,
                      .energy = SW_NEW(pool, double, n),
                      .best = SW_NEW(pool, double, n),
                      .mean = SW_NEW(pool, double, n),
                      .leader = {.y = SW_NEW(pool, double, n)},
                      .slope = SW_NEW(pool, double, n),
                      .work = SW_NEW(pool, double, n),
                      .sums = SW_NEW(pool, sw_sum, n)};
    SW_TRY(sw_world_status(run->context, pool));
    out->density =
        (sw_density){.kind = SW_DENSITY_BOLTZMANN, .objective = out->energy, .temperature = 1.0};
    const sw_ensemble_plan plan = {.walk = walk == SW_WALK_HNR ? &sw_hit_and_run_walk
                                                               : &sw_parabola_walk,
                                   .density = &out->density};
    return sw_ensemble_create(run, &plan, &out->ensemble);
}

void sw_swarm_destroy(sw_swarm *swarm)
{
    sw_ensemble_destroy(swarm->ensemble);
}

void sw_swarm_set_density(sw_swarm *swarm, double temperature, double cap)
{
    for (int j = 0; j < dimension(swarm); j++)
        swarm->energy[j] =
            swarm->prover->goal->slope[j] / temperature + swarm->prover->trace[j] / cap;
}

double sw_swarm_force(const sw_swarm *swarm)
{
    sw_density_slope(&swarm->density, &swarm->ensemble->frame, swarm->work);
    return cblas_dnrm2(dimension(swarm), swarm->work, 1);
}

/* In the Hessian's metric the walls are about a unit away. A step should last as long as it takes
 * to drift that far along each axis, or to fall that far if the force is strong. Chains under a
 * force far above n are frozen to the walls, where long steps would only bounce. */
void sw_swarm_tune(sw_swarm *swarm, double stretch)
{
    sw_ensemble *const ensemble = swarm->ensemble;
    const double n = dimension(swarm) - swarm->prover->goal->body->lines;
    const double force = sw_swarm_force(swarm);
    const double shortening = fmin(1.0, sqrt(n) / force) * fmin(1.0, 16.0 * n / force);
    ensemble->scene.tuning.spread = stretch * sqrt(shortening);
    ensemble->walk->tune(&ensemble->scene, &swarm->counts);
    swarm->counts = (sw_walk_counts){0};
}

/* Ties go to the lowest chain, so that the order of the batches does not matter. */
static sw_status watch(void *data, const sw_batch *batch, sw_mask lanes)
{
    sw_swarm *const swarm = data;
    const int n = dimension(swarm);
    SW_EACH_LANE_IN (lane, lanes) {
        const double value = cblas_ddot(n, swarm->slope, 1, batch->y + lane, SW_LANES);
        const double chain = batch->first + lane;
        if (value < swarm->leader.value ||
            (value == swarm->leader.value && chain < swarm->leader.chain)) {
            swarm->leader.value = value;
            swarm->leader.chain = chain;
            cblas_dcopy(n, batch->y + lane, SW_LANES, swarm->leader.y, 1);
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

/* Whether rounding cannot put a point outside the user's LMI: F there is at least the share
 * `margin` of F at the origin, if it is still definite a little further out. */
static bool is_safely_inside(const sw_swarm *swarm, const double *z)
{
    sw_barrier *const barrier = &swarm->prover->path.barrier;
    const double *const origin = swarm->ensemble->frame.origin;
    for (int j = 0; j < dimension(swarm); j++)
        barrier->point[j] = origin[j] + (z[j] - origin[j]) / (1.0 - swarm->margin);
    return sw_barrier_move(barrier, barrier->point);
}

static void share_best(sw_swarm *swarm)
{
    const sw_comm *const peers = sw_comm_peers(swarm->ensemble->run->context);
    const int n = dimension(swarm);
    const double value = least_of_all(peers, swarm->leader.value);
    if (isinf(value))
        return;
    const double chain = swarm->leader.value == value ? swarm->leader.chain : HUGE_VAL;
    const bool mine = least_of_all(peers, chain) == chain;
    const double owner = least_of_all(peers, mine ? sw_comm_rank(peers) : HUGE_VAL);
    sw_comm_broadcast(peers, (int)owner, swarm->leader.y, sizeof(double) * (size_t)n);

    const sw_goal *const goal = swarm->prover->goal;
    sw_frame_apply(&swarm->ensemble->frame, 1, 1, swarm->leader.y, swarm->work);
    if (sw_goal_value(goal, swarm->work) < sw_goal_value(goal, swarm->best) &&
        is_safely_inside(swarm, swarm->work))
        cblas_dcopy(n - goal->body->lines, swarm->work, 1, swarm->best, 1);
}

sw_status sw_swarm_advance(sw_swarm *swarm, uint64_t steps, bool *arrived)
{
    sw_ensemble *const ensemble = swarm->ensemble;
    const sw_density goal = {.objective = swarm->prover->goal->slope, .temperature = 1.0};
    sw_density_slope(&goal, &ensemble->frame, swarm->slope);
    swarm->leader.value = INFINITY;
    const sw_leg leg = {
        .passes = ensemble->round_passes, .steps = steps, .data = swarm, .point = watch};
    SW_TRY(sw_ensemble_advance(ensemble, &leg));
    swarm->counts.points += ensemble->counts.points;
    swarm->counts.rejected_steps += ensemble->counts.rejected_steps;
    swarm->counts.segments += ensemble->counts.segments;
    swarm->counts.travel += ensemble->counts.travel;
    swarm->counts.reflections += ensemble->counts.reflections;
    share_best(swarm);
    *arrived = ensemble->least_steps >= steps;
    return SW_OK;
}

/* In y. */
static void find_mean(sw_swarm *swarm, double *mean)
{
    const sw_ensemble *const ensemble = swarm->ensemble;
    const int n = dimension(swarm);
    memset(swarm->sums, 0, sizeof *swarm->sums * (size_t)n);
    for (int b = 0; b < ensemble->batch_count; b++)
        for (int i = 0; i < n; i++)
            for (int lane = 0; lane < ensemble->batches[b].count; lane++)
                sw_sum_add(&swarm->sums[i], ensemble->batches[b].y[sw_at(i, lane)]);
    sw_comm_sum(sw_comm_peers(ensemble->run->context), swarm->sums, (size_t)n);
    for (int i = 0; i < n; i++)
        mean[i] = sw_sum_value(&swarm->sums[i]) / ensemble->chains;
}

/* The change of y that turns the ensemble's map into the barrier's. Without rounding it only
 * scales, so that the two have one determinant. */
static sw_status find_change(const sw_swarm *swarm, sw_pool *pool, sw_frame *change)
{
    const sw_run *const run = swarm->ensemble->run;
    const sw_frame *const old = &swarm->ensemble->frame;
    const int n = dimension(swarm);
    const size_t size = (size_t)n;
    double *const map = SW_NEW(pool, double, (size * size));
    double *const old_map = SW_NEW(pool, double, (size * size));
    lapack_int *const pivots = SW_NEW(pool, lapack_int, n);
    const sw_frame wanted = sw_barrier_frame(&swarm->prover->path.barrier, pool);
    SW_TRY(sw_pool_status(run->context, pool));

    change->log_det = wanted.log_det - old->log_det;
    if (run->body->rounding) {
        sw_table_to_dense(&wanted.map, map);
        sw_table_to_dense(&old->map, old_map);
        if (LAPACKE_dgesv(LAPACK_ROW_MAJOR, n, n, old_map, n, pivots, map, n) != 0)
            return SW_FAIL(run->context, SW_ERR_NUMERIC, "the chains' frame has become singular");
    } else {
        for (size_t i = 0; i < size; i++)
            map[i * size + i] = exp(change->log_det / n);
    }
    change->map = sw_table_from_dense(pool, size, n, map);
    return sw_pool_status(run->context, pool);
}

/* How far the origin moves towards the mean. The mean of a few chains is near a wall, and its
 * metric would hold them there, so the origin then goes no faster than it must to follow the
 * cooling. */
static double share_of_the_way(const sw_swarm *swarm)
{
    const double chains = swarm->ensemble->chains;
    return fmin(chains / (chains + 1.0), 1.5 * chains / sqrt(dimension(swarm)));
}

sw_status sw_swarm_regroup(sw_swarm *swarm, bool *sound)
{
    sw_ensemble *const ensemble = swarm->ensemble;
    sw_context *const context = ensemble->run->context;
    sw_barrier *const barrier = &swarm->prover->path.barrier;
    sw_ensemble_ground(ensemble);
    sw_ensemble_reset_steps(ensemble);

    sw_frame change = {.origin = swarm->work};
    find_mean(swarm, change.origin);
    sw_frame_apply(&ensemble->frame, 1, 1, change.origin, swarm->mean);
    cblas_dscal(dimension(swarm), share_of_the_way(swarm), change.origin, 1);
    sw_frame_apply(&ensemble->frame, 1, 1, change.origin, barrier->point);
    *sound = sw_barrier_move(barrier, barrier->point) && sw_barrier_expand(barrier, false);
    double margin = *sound ? MARGIN_IN_ERRORS * sw_prover_slack_error(swarm->prover) : 1.0;
    sw_comm_max(context->world, &margin, 1);
    *sound = margin < WIDEST_MARGIN;
    if (!*sound)
        return SW_OK;
    swarm->margin = margin;

    sw_pool pool = {0};
    sw_status status = sw_world_agree(context, find_change(swarm, &pool, &change));
    if (status == SW_OK)
        status = sw_ensemble_reframe(ensemble, &change);
    sw_pool_release(&pool);
    return status;
}

sw_status sw_swarm_archive(sw_swarm *swarm, sw_archive *archive)
{
    sw_context *const context = swarm->ensemble->run->context;
    SW_TRY(sw_goal_archive_point(context, swarm->prover->goal, archive, swarm->best));
    sw_archive_shared(archive, "flights", &swarm->counts, sizeof swarm->counts);
    sw_archive_shared(archive, "margin", &swarm->margin, sizeof swarm->margin);
    return sw_ensemble_archive(swarm->ensemble, archive);
}
