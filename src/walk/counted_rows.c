/* A row with the slack s = b + a . z and the count c has the energy -c log s, and the force c a /
 * s.
 *
 * A leapfrog with the substep h cannot follow that force below s = h |a| sqrt(c), with |a| measured
 * in y. So below a floor of about that size the force goes on along its tangent, as in Owen's
 * pseudo-logarithm. That is a spring, which also throws back a chain that has crossed the row. The
 * value is never changed, so the Metropolis test keeps the true density. */
#include "walk/counted_rows.h"

#include <math.h>

/* The floor, in units of h |a| sqrt(c). A bounce off the spring then takes about five substeps. */
static const double FLOOR_SUBSTEPS = 1.5;

/* The bounds on the floor, as shares of the slack at y = 0. The first leaves the true force where
 * most of the density is, and the second keeps it finite. */
static const double HIGHEST_FLOOR = 0.5;
static const double LOWEST_FLOOR = 1e-14;

struct sw_row_energy {
    const sw_walk_setting *setting;
    const sw_counted_rows *rows;
    double *floor;  /* By row. */
    double *slacks; /* A vector of the batch, by row. */
    double *y, *z;
};

sw_row_energy *sw_row_energy_new(sw_pool *pool, const sw_walk_setting *setting)
{
    const size_t rows = setting->density->likelihood->linear.rows;
    const sw_row_energy made = {.setting = setting,
                                .floor = SW_NEW(pool, double, rows),
                                .slacks = SW_NEW(pool, double, (rows * SW_LANES)),
                                .y = SW_NEW(pool, double, sw_at(setting->dimension, 0)),
                                .z = SW_NEW(pool, double, sw_at(setting->dimension, 0))};
    return sw_pool_copy(pool, &made, 1, sizeof made);
}

/* The rows' lengths in y are estimated from the images of fixed normal vectors, since forming the
 * rows themselves would cost a product of two matrices. */
void sw_row_energy_enter(sw_row_energy *energy, double weight, double substep)
{
    const sw_walk_setting *const setting = energy->setting;
    const sw_counted_rows *const rows = energy->rows = setting->density->likelihood;
    sw_random random = sw_random_start(0, 0, 0);
    sw_random_normals(&random, setting->dimension * SW_LANES, energy->y, 1);
    sw_row_matrix_apply(&setting->to_pencil->linear, SW_LANES, SW_LANES, energy->y, energy->z);
    sw_row_matrix_apply(&rows->linear, SW_LANES, SW_LANES, energy->z, energy->slacks);
    sw_row_matrix_apply(&rows->linear, 1, 1, setting->to_pencil->origin, energy->floor);
    for (size_t i = 0; i < rows->linear.rows; i++) {
        const double *const images = energy->slacks + i * SW_LANES;
        double square = 0.0;
        SW_EACH_LANE (lane)
            square += images[lane] * images[lane] / SW_LANES;
        const double central = fabs(energy->floor[i] + rows->constant[i]);
        const double stable = FLOOR_SUBSTEPS * substep * sqrt(square * weight * rows->count[i]);
        energy->floor[i] =
            fmax(fmin(stable, HIGHEST_FLOOR * central), LOWEST_FLOOR * (central + sqrt(square)));
    }
}

static double row_values(const sw_row_energy *energy, int lane)
{
    const sw_counted_rows *const rows = energy->rows;
    double sum = 0.0;
    for (size_t i = 0; i < rows->linear.rows; i++) {
        const double slack = energy->slacks[i * SW_LANES + (size_t)lane] + rows->constant[i];
        if (!(slack > 0.0))
            return HUGE_VAL;
        sum -= rows->count[i] * log(slack);
    }
    return sum;
}

void sw_row_energy_add(sw_row_energy *energy, sw_mask lanes, const double *z, double *value,
                       double *gradient)
{
    const sw_counted_rows *const rows = energy->rows;
    sw_row_matrix_apply(&rows->linear, SW_LANES, SW_LANES, z, energy->slacks);
    SW_EACH_LANE_IN (lane, lanes)
        value[lane] += row_values(energy, lane);
    if (!gradient)
        return;
    for (size_t i = 0; i < rows->linear.rows; i++) {
        double *const row = energy->slacks + i * SW_LANES;
        const double constant = rows->constant[i];
        const double count = rows->count[i];
        const double least = energy->floor[i];
        SW_EACH_LANE (lane) {
            const double slack = row[lane] + constant;
            const double held = slack > least ? slack : least;
            row[lane] = count * (slack - 2.0 * held) / (held * held);
        }
    }
    sw_row_matrix_add_transposed(&rows->linear, SW_LANES, SW_LANES, energy->slacks, gradient);
}
