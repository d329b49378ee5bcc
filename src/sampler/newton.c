/* Changing the rounding map at each step keeps every step well conditioned, and lets differences of
 * gradients stand for the Hessian, on any kernel and for any potential. */
#include "sampler/newton.h"

#include "prepare/oracles.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { MAX_HALVINGS = 40, MAX_THIRDS = 20 };

static const double DIFFERENCE = 0.05; /* In y, where the unit ball is inside the body. */
static const double RIDGE = 0.01;      /* So the rounding map grows at most tenfold in a step. */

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
    sw_oracle_log_det(oracle, inside, log_det);
    SW_TRY(sw_energy_inside(find->energy, inside, find->points, energy,
                            gradients ? find->of_energy : NULL));
    if (gradients && sw_energy_reads_factor(find->energy))
        (void)sw_oracle_factor(oracle, inside, 0, NULL);
    if (gradients)
        sw_oracle_det_gradient(oracle, inside, find->of_barrier);
    SW_EACH_LANE_IN (lane, lanes)
        value[lane] =
            sw_has_lane(inside, lane) ? find->weight * energy[lane] - log_det[lane] : HUGE_VAL;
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
        find->steepest = fmax(find->steepest, fabs(scale * of_energy));
        row[i] += scale * (find->weight * of_energy - find->of_barrier[sw_at(i, lane)]);
    }
}

/* Sets the gradient and the Hessian at y = 0. *value is infinite if a difference left the body. */
static sw_status differentiate(sw_newton *find, double *value)
{
    const int d = find->setting.dimension;
    double values[SW_LANES] = {0};
    sw_oracle_set_map(find->setting.oracle, &find->to_pencil);
    sw_energy_enter(find->energy);
    memset(find->gradient, 0, (size_t)d * sizeof *find->gradient);
    memset(find->hessian, 0, squared(d) * sizeof *find->hessian);
    clear_points(find);
    SW_TRY(evaluate(find, 1, true, values));
    *value = values[0];
    add_gradient(find, 0, 1.0, find->gradient);

    for (int first = 0; first < 2 * d && isfinite(*value); first += find->width) {
        const int count = 2 * d - first < find->width ? 2 * d - first : find->width;
        clear_points(find);
        for (int k = first; k < first + count; k++)
            find->points[sw_at(k / 2, k - first)] = k % 2 ? DIFFERENCE : -DIFFERENCE;
        SW_TRY(evaluate(find, count, true, values));
        for (int k = first; k < first + count; k++) {
            *value = isfinite(values[k - first]) ? *value : HUGE_VAL;
            add_gradient(find, k - first, (k % 2 ? 0.5 : -0.5) / DIFFERENCE,
                         find->hessian + (size_t)(k / 2) * (size_t)d);
        }
    }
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
            const double noise = 1e-2 / (double)d * sqrt(diagonal[i] * diagonal[j]);
            h[j * d + i] = fabs(mean) > noise ? mean : 0.0;
        }
    }
    for (int tries = 0; tries < MAX_HALVINGS; tries++) {
        for (size_t i = 0; i < d; i++) {
            h[i * d + i] = diagonal[i] + RIDGE * pow(4.0, tries);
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
        find->to_pencil.log_det -= log(find->hessian[at]);
        change = fmax(change, fabs(log(find->hessian[at])));
    }
    return change;
}

static void shrink(sw_newton *find)
{
    const int d = find->setting.dimension;
    for (size_t at = 0; at < squared(d); at++) {
        find->to_pencil.linear.value[at] *= 0.125;
        find->to_body[at] *= 0.125;
    }
    find->to_pencil.log_det += d * log(0.125);
}

double sw_newton_extent(const sw_newton *find)
{
    const int d = find->setting.dimension;
    return fabs(find->reach[cblas_idamax(d, find->reach, 1)]) +
           fabs(find->to_body[cblas_idamax(d * d, find->to_body, 1)]);
}

/* *settled: the step found little to change. *stuck: no later step would get further. */
static sw_status newton_step(sw_newton *find, bool *settled, bool *stuck)
{
    const int d = find->setting.dimension;
    double value;
    SW_TRY(differentiate(find, &value));
    if (!isfinite(value)) {
        shrink(find);
        return SW_OK;
    }
    if (find->weight == 0.0) {
        find->first_slope = find->steepest * DIFFERENCE;
        find->weight = 1.0 / fmax(find->first_slope, 1.0);
        return SW_OK;
    }
    if (!factor_hessian(find, find->of_energy)) {
        *stuck = true;
        return SW_OK;
    }
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, d, find->hessian, d,
                find->gradient, 1);
    const double decrement = cblas_dnrm2(d, find->gradient, 1);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, d, find->hessian, d,
                find->gradient, 1);
    double share;
    SW_TRY(safe_share(find, &share));
    find->strain = share < 1.0 ? find->strain + decrement : 0.0;
    if (find->strain > find->patience) {
        find->strain = 0.0;
        find->weight /= SW_WEIGHT_RISE;
        return SW_OK;
    }
    bool moved;
    SW_TRY(descend(find, value, share, &moved));
    const bool round = reshape(find) < 0.7;
    *settled = round && decrement < 0.5;
    *stuck = (round && !moved) || !(sw_newton_extent(find) < 1e100);
    return SW_OK;
}

sw_status sw_newton_centre(sw_newton *find, int most_steps, bool *settled)
{
    bool stuck = false;
    *settled = false;
    for (int step = 0; step < most_steps && !*settled && !stuck; step++)
        SW_TRY(newton_step(find, settled, &stuck));
    return SW_OK;
}

sw_status sw_newton_init(const sw_run *run, const sw_density *density, sw_pool *pool,
                         sw_newton *find)
{
    const sw_body *const body = run->body;
    const int d = body->info.affine_dimension;
    *find = (sw_newton){.setting = {.context = run->context,
                                    .dimension = d,
                                    .to_pencil = &find->to_pencil,
                                    .density = density}};
    sw_oracle_plan plan = {.kernel = run->options.kernel, .simd = run->options.simd, .degree = 1};
    SW_TRY(sw_body_plan_oracle(run->context, body, &plan, NULL));
    SW_TRY(sw_body_create_oracle(run->context, pool, body, &plan, &find->setting.oracle));
    find->width = plan.width;
    find->energy = sw_energy_new(pool, &find->setting);
    find->to_pencil = (sw_affine_map){
        .origin = SW_NEW(pool, double, d),
        .linear = {.rows = (size_t)d, .columns = d, .value = SW_NEW(pool, double, squared(d))},
        .log_det = body->to_pencil.log_det};
    find->reach = SW_NEW(pool, double, d);
    find->to_body = SW_NEW(pool, double, squared(d));
    find->points = SW_NEW(pool, double, sw_at(d, 0));
    find->of_energy = SW_NEW(pool, double, sw_at(d, 0));
    find->of_barrier = SW_NEW(pool, double, sw_at(d, 0));
    find->gradient = SW_NEW(pool, double, d);
    find->hessian = SW_NEW(pool, double, squared(d));
    SW_TRY(sw_pool_status(run->context, pool));
    sw_row_matrix_to_dense(&body->to_pencil.linear, find->to_pencil.linear.value);
    for (size_t at = 0; at < squared(d); at += (size_t)d + 1)
        find->to_body[at] = 1.0;
    return SW_OK;
}
