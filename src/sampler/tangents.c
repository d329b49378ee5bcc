/* A ray from y = 0 that leaves the body at p, where the inward normal is n, gives the half-space
 * 1 + a . y >= 0 with a = -n / (n . p). The barrier is minus the sum of the logs of those slacks.
 * For a ball or a cube about y = 0 it has the Hessian of -log det F. */
#include "sampler/tangents.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

struct sw_tangents {
    int dimension;
    sw_row_matrix planes; /* Dense, with a row a for each ray that leaves. */
    double *slacks;       /* A vector of the batch, by plane. */
    double *y, *normal;
};

sw_tangents *sw_tangents_new(sw_pool *pool, int dimension)
{
    const size_t rays = 2 * (size_t)dimension;
    const sw_tangents made = {
        .dimension = dimension,
        .planes = {.columns = dimension, .value = SW_NEW(pool, double, (rays * (size_t)dimension))},
        .slacks = SW_NEW(pool, double, (rays * SW_LANES)),
        .y = SW_NEW(pool, double, sw_at(dimension, 0)),
        .normal = SW_NEW(pool, double, sw_at(dimension, 0))};
    return sw_pool_copy(pool, &made, 1, sizeof made);
}

/* Ray k goes along axis k / 2, in this direction. */
static double sign_of(int ray)
{
    return ray % 2 ? 1.0 : -1.0;
}

static void cast_rays(sw_tangents *tangents, sw_oracle *oracle, int first, int count)
{
    const int d = tangents->dimension;
    memset(tangents->y, 0, sw_at(d, 0) * sizeof *tangents->y);
    sw_oracle_place(oracle, tangents->y);
    for (int lane = 0; lane < count; lane++)
        tangents->y[sw_at((first + lane) / 2, lane)] = sign_of(first + lane);
    sw_oracle_aim(oracle, 1, tangents->y);
    const double no_shift[SW_LANES] = {0};
    double theta[SW_LANES] = {0};
    sw_mask walled = sw_oracle_factor(oracle, sw_first_lanes(count), 1, no_shift);
    walled = sw_oracle_solve(oracle, walled, 1, NULL, theta, NULL);
    SW_EACH_LANE (lane)
        walled &= theta[lane] > 0.0 ? walled : ~sw_lane_bit(lane);
    sw_oracle_normal(oracle, walled, tangents->normal);
    SW_EACH_LANE_IN (lane, walled) {
        const double along =
            sign_of(first + lane) * tangents->normal[sw_at((first + lane) / 2, lane)];
        if (!(along < 0.0))
            continue;
        double *const plane = tangents->planes.value + tangents->planes.rows++ * (size_t)d;
        cblas_dcopy(d, tangents->normal + lane, SW_LANES, plane, 1);
        cblas_dscal(d, -theta[lane] / along, plane, 1);
    }
}

void sw_tangents_gather(sw_tangents *tangents, sw_oracle *oracle, int width)
{
    const int rays = 2 * tangents->dimension;
    tangents->planes.rows = 0;
    for (int first = 0; first < rays; first += width)
        cast_rays(tangents, oracle, first, rays - first < width ? rays - first : width);
}

void sw_tangents_at(const sw_tangents *tangents, const double *y, double *log_det, double *gradient)
{
    memset(log_det, 0, SW_LANES * sizeof *log_det);
    sw_row_matrix_apply(&tangents->planes, SW_LANES, SW_LANES, y, tangents->slacks);
    for (size_t at = 0; at < tangents->planes.rows * SW_LANES; at++) {
        const double slack = 1.0 + tangents->slacks[at];
        log_det[at % SW_LANES] += slack > 0.0 ? log(slack) : -HUGE_VAL;
        tangents->slacks[at] = slack > 0.0 ? 1.0 / slack : 0.0;
    }
    if (!gradient)
        return;
    memset(gradient, 0, sw_at(tangents->dimension, 0) * sizeof *gradient);
    sw_row_matrix_add_transposed(&tangents->planes, SW_LANES, SW_LANES, tangents->slacks, gradient);
}
