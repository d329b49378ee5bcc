/* Changing the rounding map at each step keeps every step well conditioned, and lets differences of
 * gradients stand for the Hessian, on any kernel and for any potential.
 *
 * A likelihood's rows are walls as well, so each must weigh at least 1: its count is raised to 1 /
 * w. A row that is not well above 0 at the start is raised too, until the caller has lowered it
 * again. */
#include "sampler/newton.h"

#include "prepare/oracles.h"
#include "sampler/factors.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* A step is halved until it is inside, and a ridge is raised until the Hessian has a factor, at
 * most so many times. A kink is then bracketed to (2/3)^20, or 3e-4, of the step. */
enum { MAX_HALVINGS = 40, MAX_THIRDS = 20 };

static const double DIFFERENCE = 0.05; /* In y, where the unit ball is inside the body. */
static const double RIDGE = 0.01;      /* So the rounding map grows at most tenfold in a step. */
static const double RIDGE_RISE = 4.0;
static const double SHRINKING = 0.125; /* Of a map whose differences leave the body. */

/* Entries of the Hessian that add up to less than this in a row, beside a diagonal of ones, are the
 * differences' errors. */
static const double NEGLIGIBLE = 1e-2;

/* A step has settled if its length in the Hessian's metric, and the log of the factor by which it
 * changed any axis of the map, were below these. */
static const double SETTLED_DECREMENT = 0.5;
static const double SETTLED_SHAPE = 0.7;

static size_t squared(int dimension)
{
    return (size_t)dimension * (size_t)dimension;
}

/* w U + B at the first `count` points, with the two gradients if asked. It is infinite outside. */
static sw_status evaluate(const sw_newton *find, int count, bool gradients, double *value)
{
    sw_oracle *const oracle = find->setting.oracle;
    const sw_mask lanes = sw_first_lanes(count);
    double energy[SW_LANES];
    double log_det[SW_LANES];
    sw_oracle_place(oracle, find->points);
    const sw_mask inside = sw_oracle_factor(oracle, lanes, 0, NULL);
    if (find->tangents)
        sw_tangents_at(find->tangents, find->points, log_det, gradients ? find->of_barrier : NULL);
    else
        sw_oracle_log_det(oracle, inside, log_det);
    SW_TRY(sw_energy_inside(find->energy, inside, find->points, energy,
                            gradients ? find->of_energy : NULL));
    if (gradients && sw_energy_reads_factor(find->energy))
        (void)sw_oracle_factor(oracle, inside, 0, NULL);
    if (gradients && !find->tangents)
        sw_oracle_det_gradient(oracle, inside, find->of_barrier);
    SW_EACH_LANE_IN (lane, lanes)
        value[lane] = sw_has_lane(inside, lane)
                          ? find->now->weight * energy[lane] - find->crowding * log_det[lane]
                          : HUGE_VAL;
    return SW_OK;
}

static void clear_points(const sw_newton *find)
{
    memset(find->points, 0, sw_at(find->setting.dimension, 0) * sizeof *find->points);
}

/* row += scale times the gradient of w U + B in a lane. */
static void add_gradient(sw_newton *find, int lane, double scale, double *row)
{
    for (int i = 0; i < find->setting.dimension; i++) {
        const double of_energy = find->of_energy[sw_at(i, lane)];
        find->now->steepest = fmax(find->now->steepest, fabs(scale * of_energy));
        row[i] += scale * (find->now->weight * of_energy -
                           find->crowding * find->of_barrier[sw_at(i, lane)]);
    }
}

/* Makes the oracles and the energy follow the state. */
static void take_up_state(sw_newton *find)
{
    const sw_newton_state *const now = find->now;
    for (size_t i = 0; find->given && i < find->given->linear.rows; i++) {
        find->rows.count[i] =
            fmax(find->given->count[i], now->weight > 0.0 ? 1.0 / now->weight : 0.0);
        find->rows.constant[i] = find->given->constant[i] + now->raised * find->rise[i];
    }
    sw_oracle_set_map(find->setting.oracle, &find->to_pencil);
    if (find->setting.reference)
        sw_oracle_set_map(find->setting.reference, &find->to_pencil);
    sw_energy_enter(find->energy, 0.0);
    if (find->tangents)
        sw_tangents_gather(find->tangents, find->setting.oracle, find->width);
    find->current = true;
}

/* The value and the gradient at y = 0. */
static sw_status begin_step(sw_newton *find)
{
    const int d = find->setting.dimension;
    double values[SW_LANES] = {0};
    memset(find->gradient, 0, (size_t)d * sizeof *find->gradient);
    memset(find->hessian, 0, squared(d) * sizeof *find->hessian);
    clear_points(find);
    SW_TRY(evaluate(find, 1, true, values));
    find->now->value = values[0];
    add_gradient(find, 0, 1.0, find->gradient);
    return SW_OK;
}

/* Adds a batch of differences to the Hessian. The value becomes infinite if one leaves the body. */
static sw_status differentiate(sw_newton *find)
{
    const int d = find->setting.dimension;
    const int first = (int)find->now->differences;
    const int count = 2 * d - first < find->width ? 2 * d - first : find->width;
    double values[SW_LANES] = {0};
    clear_points(find);
    for (int k = first; k < first + count; k++)
        find->points[sw_at(k / 2, k - first)] = k % 2 ? DIFFERENCE : -DIFFERENCE;
    SW_TRY(evaluate(find, count, true, values));
    for (int k = first; k < first + count; k++) {
        find->now->value = isfinite(values[k - first]) ? find->now->value : HUGE_VAL;
        add_gradient(find, k - first, (k % 2 ? 0.5 : -0.5) / DIFFERENCE,
                     find->hessian + (size_t)(k / 2) * (size_t)d);
    }
    find->now->differences += (uint64_t)count;
    return SW_OK;
}

/* Factors the lower triangle, from the mean of the two. Entries at the level of the differences'
 * errors are dropped, so that a sparse rounding map can stay so. */
static bool factor_hessian(const sw_newton *find, double *diagonal)
{
    const size_t d = (size_t)find->setting.dimension;
    double *const h = find->hessian;
    for (size_t i = 0; i < d; i++) {
        diagonal[i] = fabs(h[i * d + i]);
        for (size_t j = 0; j < i; j++) {
            const double mean = 0.5 * (h[i * d + j] + h[j * d + i]);
            const double noise = NEGLIGIBLE / (double)d * sqrt(diagonal[i] * diagonal[j]);
            h[j * d + i] = fabs(mean) > noise ? mean : 0.0;
        }
    }
    for (int tries = 0; tries < MAX_HALVINGS; tries++) {
        for (size_t i = 0; i < d; i++) {
            h[i * d + i] = diagonal[i] + RIDGE * pow(RIDGE_RISE, tries);
            for (size_t j = 0; j < i; j++)
                h[i * d + j] = h[j * d + i];
        }
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', (int)d, h, (int)d) == 0)
            return isfinite(h[d * d - 1]);
    }
    return false;
}

/* The value at a share of the Newton step, which is in `gradient`. */
static sw_status try_step(const sw_newton *find, double share, double *value)
{
    clear_points(find);
    cblas_daxpy(find->setting.dimension, -share, find->gradient, 1, find->points, SW_LANES);
    return evaluate(find, 1, false, value);
}

/* Lowers *share to where the value, which is convex, is least. That lands on a kink closely enough
 * for the next differences to see it. */
static sw_status bracket(const sw_newton *find, double *share)
{
    double low = 0.0;
    for (int thirds = 0; thirds < MAX_THIRDS; thirds++) {
        const double third = (*share - low) / 3.0;
        double values[2] = {0};
        SW_TRY(try_step(find, low + third, &values[0]));
        SW_TRY(try_step(find, *share - third, &values[1]));
        if (values[1] < values[0])
            low += third;
        else
            *share -= third;
    }
    return SW_OK;
}

/* Goes at most half way to the wall, since Newton's method crawls once it is near one. */
static sw_status safe_share(const sw_newton *find, double *share)
{
    double found = HUGE_VAL;
    *share = 2.0;
    for (int halvings = 0; halvings < MAX_HALVINGS && !isfinite(found); halvings++) {
        SW_TRY(try_step(find, *share, &found));
        *share *= 0.5;
    }
    return SW_OK;
}

/* Moves the origin by at most that share of the step, if that lowers the value. */
static sw_status descend(sw_newton *find, double value, double share, bool *moved)
{
    const int d = find->setting.dimension;
    double found = HUGE_VAL;
    double nearer = HUGE_VAL;
    SW_TRY(try_step(find, 0.5 * share, &nearer));
    SW_TRY(try_step(find, share, &found));
    if (!(found < nearer)) {
        SW_TRY(bracket(find, &share));
        SW_TRY(try_step(find, share, &found));
    }
    *moved = found < value;
    if (*moved) {
        cblas_dgemv(CblasRowMajor, CblasNoTrans, d, d, 1.0, find->to_pencil.linear.value, d,
                    find->points, SW_LANES, 1.0, find->to_pencil.origin, 1);
        cblas_dgemv(CblasRowMajor, CblasNoTrans, d, d, 1.0, find->to_body, d, find->points,
                    SW_LANES, 1.0, find->reach, 1);
    }
    return SW_OK;
}

/* Divides the rounding map by the Hessian's factor. Returns how far that is from changing nothing.
 */
static double reshape(sw_newton *find)
{
    const int d = find->setting.dimension;
    double *const maps[2] = {find->to_pencil.linear.value, find->to_body};
    for (int i = 0; i < 2; i++)
        cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, d, d, 1.0,
                    find->hessian, d, maps[i], d);
    double change = 0.0;
    for (size_t at = 0; at < squared(d); at += (size_t)d + 1) {
        find->now->log_det -= log(find->hessian[at]);
        change = fmax(change, fabs(log(find->hessian[at])));
    }
    return change;
}

static void shrink(sw_newton *find)
{
    const int d = find->setting.dimension;
    for (size_t at = 0; at < squared(d); at++) {
        find->to_pencil.linear.value[at] *= SHRINKING;
        find->to_body[at] *= SHRINKING;
    }
    find->now->log_det += d * log(SHRINKING);
}

double sw_newton_extent(const sw_newton *find)
{
    const int d = find->setting.dimension;
    return fabs(find->reach[cblas_idamax(d, find->reach, 1)]) +
           fabs(find->to_body[cblas_idamax(d * d, find->to_body, 1)]);
}

/* From the gradient and the Hessian. */
static sw_status finish_step(sw_newton *find, sw_newton_outcome *outcome)
{
    const int d = find->setting.dimension;
    const double value = find->now->value;
    *outcome = SW_NEWTON_STEPPED;
    if (!isfinite(value)) {
        shrink(find);
        return SW_OK;
    }
    if (find->now->weight == 0.0) {
        find->now->first_slope = find->now->steepest * DIFFERENCE;
        find->now->weight = 1.0 / fmax(find->now->first_slope, 1.0);
        return SW_OK;
    }
    if (!factor_hessian(find, find->of_energy)) {
        *outcome = SW_NEWTON_STUCK;
        return SW_OK;
    }
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, d, find->hessian, d,
                find->gradient, 1);
    const double decrement = cblas_dnrm2(d, find->gradient, 1);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, d, find->hessian, d,
                find->gradient, 1);
    double share;
    SW_TRY(safe_share(find, &share));
    find->now->strain = share < 1.0 ? find->now->strain + decrement : 0.0;
    if (find->now->strain > find->now->patience) {
        find->now->strain = 0.0;
        find->now->weight /= SW_WEIGHT_RISE;
        return SW_OK;
    }
    bool moved;
    SW_TRY(descend(find, value, share, &moved));
    const bool round = reshape(find) < SETTLED_SHAPE;
    if (round && decrement < SETTLED_DECREMENT)
        *outcome = SW_NEWTON_SETTLED;
    else if ((round && !moved) || !(sw_newton_extent(find) < SW_NEWTON_MAX_EXTENT))
        *outcome = SW_NEWTON_STUCK;
    return SW_OK;
}

sw_status sw_newton_work(sw_newton *find, sw_newton_outcome *outcome)
{
    sw_newton_state *const now = find->now;
    *outcome = SW_NEWTON_BUSY;
    if (!find->current)
        take_up_state(find);
    if (now->differences == 0)
        SW_TRY(begin_step(find));
    if (isfinite(now->value))
        SW_TRY(differentiate(find));
    if (isfinite(now->value) && now->differences < 2 * (uint64_t)find->setting.dimension)
        return SW_OK;
    now->differences = 0;
    find->current = false;
    return finish_step(find, outcome);
}

double sw_newton_room_to_lower(const sw_newton *find)
{
    const sw_counted_rows *const given = find->given;
    double room = HUGE_VAL;
    sw_row_matrix_apply(&given->linear, 1, 1, find->to_pencil.origin, find->slacks);
    for (size_t i = 0; i < given->linear.rows; i++)
        if (find->rise[i] > 0.0)
            room = fmin(room,
                        find->now->raised + (find->slacks[i] + given->constant[i]) / find->rise[i]);
    return room;
}

/* Rows have the length 1 in z, whose units are about the body's widths. */
static void raise_rows(sw_newton *find, sw_pool *pool)
{
    const size_t count = find->given->linear.rows;
    find->rows = (sw_counted_rows){.count = SW_NEW(pool, double, count),
                                   .constant = SW_NEW(pool, double, count),
                                   .linear = find->given->linear};
    find->density.likelihood = &find->rows;
    find->slacks = SW_NEW(pool, double, count);
    find->rise = SW_NEW(pool, double, count);
    for (size_t i = 0; find->rise && i < count; i++)
        if (find->given->constant[i] < DIFFERENCE) {
            find->rise[i] = 1.0 - find->given->constant[i];
            find->now->raised = 1.0;
        }
}

static sw_status create_oracles(const sw_run *run, sw_pool *pool, sw_newton *find)
{
    sw_oracle_plan plan = {.kernel = run->options.kernel, .simd = run->options.simd, .degree = 1};
    SW_TRY(sw_body_plan_oracle(run->context, run->body, &plan, NULL));
    find->width = plan.width;
    SW_TRY(sw_body_create_oracle(run->context, pool, run->body, &plan, &find->setting.oracle));
    plan.width = 1;
    return find->density.potential ? sw_body_create_oracle(run->context, pool, run->body, &plan,
                                                           &find->setting.reference)
                                   : SW_OK;
}

/* Under exp(-tr X) on the m x m cone, X has the mean k I and the precision of -k log det X there,
 * where k is the cone's dimension over m. So volume repels a point from the walls k times as hard
 * as the plain barrier does. A body with fewer variables than its cones has less of that. */
static double find_crowding(const sw_pencil *pencil, sw_row_source last)
{
    double rows = 0.0;
    double entries = 0.0;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block_kind kind = pencil->blocks[b].kind;
        const double m =
            sw_block_det_power(&pencil->blocks[b]) * sw_block_rows_up_to(&pencil->blocks[b], last);
        rows += m;
        entries += kind == SW_BLOCK_DIAGONAL ? m : kind == SW_BLOCK_REAL ? m * (m + 1) / 2 : m * m;
    }
    return fmax(fmin(entries, pencil->variables) / fmax(rows, 1.0), 1.0);
}

/* Where the determinant leaves rows out, as a table's bounds, its own blocks take their crowding as
 * a further power. One k for all would make the bounds far too stiff. */
static void weigh_barrier(sw_newton *find, const sw_pencil *pencil)
{
    sw_density *const density = &find->density;
    if (density->power > 0.0 && sw_factors_uncounted_rows(density) > 0)
        density->power += find_crowding(pencil, density->last_source) - 1.0;
    else
        find->crowding = find_crowding(pencil, SW_ROW_BOUND);
}

size_t sw_newton_bytes(int dimension)
{
    return sizeof(sw_newton_state) + 3 * ((size_t)dimension + squared(dimension)) * sizeof(double);
}

static void lay_out(sw_newton *find, const sw_body *body)
{
    const int d = find->setting.dimension;
    double *const arrays = (double *)(void *)(find->now + 1);
    find->reach = arrays + d;
    find->gradient = find->reach + d;
    find->to_body = find->gradient + d;
    find->hessian = find->to_body + squared(d);
    find->to_pencil = (sw_affine_map){
        .origin = arrays,
        .linear = {.rows = (size_t)d, .columns = d, .value = find->hessian + squared(d)}};
    find->now->log_det = body->to_pencil.log_det;
    sw_row_matrix_to_dense(&body->to_pencil.linear, find->to_pencil.linear.value);
    for (size_t at = 0; at < squared(d); at += (size_t)d + 1)
        find->to_body[at] = 1.0;
}

sw_status sw_newton_init(const sw_run *run, const sw_density *density, bool has_barrier,
                         sw_pool *pool, sw_newton *find)
{
    const int d = run->body->info.affine_dimension;
    *find = (sw_newton){.now = sw_pool_array(pool, 1, sw_newton_bytes(d)),
                        .setting = {.context = run->context,
                                    .dimension = d,
                                    .to_pencil = &find->to_pencil,
                                    .density = &find->density},
                        .density = *density,
                        .given = density->likelihood,
                        .crowding = 1.0,
                        .tangents = has_barrier ? NULL : sw_tangents_new(pool, d),
                        .points = SW_NEW(pool, double, sw_at(d, 0)),
                        .of_energy = SW_NEW(pool, double, sw_at(d, 0)),
                        .of_barrier = SW_NEW(pool, double, sw_at(d, 0))};
    SW_TRY(sw_group_status(run->context, pool));
    lay_out(find, run->body);
    if (has_barrier)
        weigh_barrier(find, &run->body->pencil);
    if (find->given)
        raise_rows(find, pool);
    SW_TRY(sw_group_agree(run->context, create_oracles(run, pool, find)));
    find->energy = sw_energy_new(pool, &find->setting);
    return sw_group_status(run->context, pool);
}
