/* Adds up the terms of a density (density.h). Each adds its value, and its gradient in the
 * variables that suit it. The Gaussian and the likelihood share one trip from y to z and back. */
#include "walk/energy.h"

#include "walk/counted_rows.h"
#include "walk/potential.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* A soft determinant's gradient is taken at a point drawn towards y = 0 by this many substeps'
 * travel, over the square of the power, and by at most the second. The rest of the repulsion is
 * left to reflections. They change the speed alone, since a Metropolis test ends each step. */
static const double SOFT_PULL = 0.7;
static const double MOST_SOFT_PULL = 1.5;

struct sw_energy {
    const sw_walk_setting *setting;
    const sw_algebra *algebra;
    sw_density density; /* A copy for this advance. All zero for the uniform one. */
    double pull;        /* Of a soft determinant, as a share of the distance to y = 0; or 0. */

    double *slope;         /* The gradient of the Boltzmann term. */
    sw_oracle *own_oracle; /* For a determinant that is not the whole pencil's; or NULL. */
    sw_potential *potential;
    sw_row_energy *likelihood;

    int user_dimension; /* 0 without a Gaussian. */
    double *z, *in_z;   /* Vectors of the batch: the points, and a gradient. */
    double *x, *w;
    double *term; /* One term's gradient in y. */
};

static size_t vector_bytes(int dimension)
{
    return sw_at(dimension, 0) * sizeof(double);
}

/* The rows that a determinant counts come first in their block, so a shorter block is a view. */
static sw_oracle *determinant_oracle(sw_pool *pool, const sw_walk_setting *setting,
                                     const sw_density *density)
{
    const sw_pencil *const whole = density->pencil;
    const sw_pencil empty = {whole->variables, 0, SW_NEW(pool, sw_block, whole->block_count)};
    sw_pencil *const part = sw_pool_copy(pool, &empty, 1, sizeof empty);
    bool is_whole = true;
    for (int b = 0; part && part->blocks && b < whole->block_count; b++) {
        sw_block block = whole->blocks[b];
        const int rows = sw_block_rows_up_to(&block, density->last_source);
        if (rows < block.order) {
            is_whole = false;
            block.order = rows;
            block.entries = block.linear.rows = (size_t)rows;
        }
        if (rows > 0)
            part->blocks[part->block_count++] = block;
    }
    sw_oracle_plan plan = sw_oracle_get_plan(setting->oracle);
    plan.degree = 1;
    sw_oracle *oracle = NULL;
    if (!is_whole) /* Only memory can fail, and the pool remembers that. */
        (void)sw_oracle_create(setting->context, pool, part, &plan, &oracle);
    return oracle;
}

sw_energy *sw_energy_new(sw_pool *pool, const sw_walk_setting *setting)
{
    const sw_density density = setting->density ? *setting->density : (sw_density){0};
    const size_t length = sw_at(setting->dimension, 0);
    const int n = density.mean ? (int)density.to_user->linear.rows : 0;
    const sw_energy energy = {
        .setting = setting,
        .algebra = sw_oracle_algebra(setting->oracle),
        .density = density,
        .slope = SW_NEW(pool, double, setting->dimension),
        .own_oracle = density.pencil && density.power > 0.0
                          ? determinant_oracle(pool, setting, &density)
                          : NULL,
        .potential = density.potential ? sw_potential_new(pool, setting) : NULL,
        .likelihood = density.likelihood ? sw_row_energy_new(pool, setting) : NULL,
        .user_dimension = n,
        .z = SW_NEW(pool, double, length),
        .in_z = SW_NEW(pool, double, length),
        .x = SW_NEW(pool, double, sw_at(n, 0)),
        .w = SW_NEW(pool, double, sw_at(n, 0)),
        .term = SW_NEW(pool, double, length)};
    return sw_pool_copy(pool, &energy, 1, sizeof energy);
}

void sw_energy_enter(sw_energy *energy, double substep)
{
    const sw_walk_setting *const setting = energy->setting;
    if (!setting->density)
        return;
    energy->density = *setting->density;
    const double power = sw_density_power(&energy->density);
    energy->pull = 0.0;
    if (power > 0.0 && power < SW_SOFT_POWER && substep > 0.0)
        energy->pull =
            fmin(MOST_SOFT_PULL, SOFT_PULL / (power * power)) * substep / setting->tuning.spread;
    if (energy->density.objective)
        sw_density_slope(&energy->density, setting->to_pencil, energy->slope);
    if (energy->own_oracle)
        sw_oracle_set_map(energy->own_oracle, setting->to_pencil);
    if (energy->potential)
        sw_potential_enter(energy->potential);
    if (energy->likelihood)
        sw_row_energy_enter(energy->likelihood, 1.0 - energy->density.blend, substep);
}

bool sw_energy_reads_factor(const sw_energy *energy)
{
    return energy->density.power > 0.0 && !energy->own_oracle;
}

bool sw_energy_needs_inside(const sw_energy *energy)
{
    return energy->density.power > 0.0 || energy->potential;
}

bool sw_energy_is_soft(const sw_energy *energy)
{
    return energy->pull > 0.0;
}

/* y += factor x, with one factor for all lanes. */
static void add(const sw_energy *energy, int dimension, double factor, const double *x, double *y)
{
    double factors[SW_LANES];
    SW_EACH_LANE (lane)
        factors[lane] = factor;
    energy->algebra->add(dimension, factors, x, y);
}

/* value += factor a . b */
static void add_dot(const sw_energy *energy, int dimension, double factor, const double *a,
                    const double *b, double *value)
{
    const sw_dots of = energy->algebra->dots(dimension, a, b);
    add(energy, 1, factor, of.ab, value);
}

static void add_boltzmann(const sw_energy *energy, const double *restrict y, double *restrict value,
                          double *restrict gradient)
{
    for (int i = 0; i < energy->setting->dimension; i++)
        SW_EACH_LANE (lane)
            value[lane] += energy->slope[i] * y[sw_at(i, lane)];
    for (int i = 0; gradient && i < energy->setting->dimension; i++)
        SW_EACH_LANE (lane)
            gradient[sw_at(i, lane)] += energy->slope[i];
}

static double precision(double sigma)
{
    return 1.0 / (sigma * sigma);
}

/* Leaves x - mean in `x`, for the points in `z`. */
static void offset_from_mean(sw_energy *energy)
{
    sw_affine_map_apply(energy->density.to_user, SW_LANES, SW_LANES, energy->z, energy->x);
    for (int i = 0; i < energy->user_dimension; i++) {
        const double mean = energy->density.mean[i];
        SW_EACH_LANE (lane)
            energy->x[sw_at(i, lane)] -= mean;
    }
}

static void add_gaussian(sw_energy *energy, double *value, double *in_z)
{
    const int n = energy->user_dimension;
    offset_from_mean(energy);
    add_dot(energy, n, 0.5 * precision(energy->density.sigma), energy->x, energy->x, value);
    if (!in_z)
        return;
    cblas_dscal(n * SW_LANES, precision(energy->density.sigma), energy->x, 1);
    sw_row_matrix_add_transposed(&energy->density.to_user->linear, SW_LANES, SW_LANES, energy->x,
                                 in_z);
}

static void add_terms_in_z(sw_energy *energy, sw_mask valued, const double *y, double *value,
                           double *gradient)
{
    const sw_walk_setting *const setting = energy->setting;
    double *const in_z =
        gradient ? memset(energy->in_z, 0, vector_bytes(setting->dimension)) : NULL;
    sw_affine_map_apply(setting->to_pencil, SW_LANES, SW_LANES, y, energy->z);
    if (energy->density.mean)
        add_gaussian(energy, value, in_z);
    if (energy->likelihood)
        sw_row_energy_add(energy->likelihood, valued, energy->z, value, in_z);
    if (gradient)
        sw_row_matrix_add_transposed(&setting->to_pencil->linear, SW_LANES, SW_LANES, in_z,
                                     gradient);
}

static void add_determinant(sw_energy *energy, sw_mask lanes, sw_mask valued, const double *y,
                            double *value, double *gradient)
{
    sw_oracle *const oracle = energy->own_oracle ? energy->own_oracle : energy->setting->oracle;
    const double power = energy->density.power;
    sw_mask inside = lanes;
    if (energy->own_oracle) {
        sw_oracle_place(oracle, y);
        inside = sw_oracle_factor(oracle, lanes, 0, NULL);
    }
    double log_det[SW_LANES];
    sw_oracle_log_det(oracle, inside & valued, log_det);
    SW_EACH_LANE_IN (lane, valued)
        value[lane] += sw_has_lane(inside, lane) ? -power * log_det[lane] : HUGE_VAL;
    if (!gradient)
        return;
    if (energy->pull > 0.0) {
        double back[SW_LANES];
        SW_EACH_LANE (lane)
            back[lane] = -energy->pull / (1.0 + energy->pull);
        sw_oracle_aim(oracle, 1, y);
        inside = sw_oracle_factor(oracle, inside, 1, back);
    }
    sw_oracle_det_gradient(oracle, inside, energy->term);
    add(energy, energy->setting->dimension, -power * (1.0 + energy->pull), energy->term, gradient);
}

static void blend(const sw_energy *energy, const double *y, double *value, double *gradient)
{
    const int dimension = energy->setting->dimension;
    const double kept = 1.0 - energy->density.blend;
    const double stiffness = energy->density.blend * precision(energy->density.blend_sigma);
    SW_EACH_LANE (lane)
        value[lane] *= kept;
    add_dot(energy, dimension, 0.5 * stiffness, y, y, value);
    if (!gradient)
        return;
    cblas_dscal(dimension * SW_LANES, kept, gradient, 1);
    add(energy, dimension, stiffness, y, gradient);
}

static void evaluate(sw_energy *energy, sw_mask lanes, sw_mask valued, const double *y,
                     double *value, double *gradient)
{
    const sw_density *const density = &energy->density;
    double all[SW_LANES] = {0};
    if (gradient)
        memset(gradient, 0, vector_bytes(energy->setting->dimension));
    if (density->objective)
        add_boltzmann(energy, y, all, gradient);
    if (density->mean || density->likelihood)
        add_terms_in_z(energy, valued, y, all, gradient);
    if (density->power > 0.0)
        add_determinant(energy, lanes, valued, y, all, gradient);
    if (density->potential)
        sw_potential_add(energy->potential, lanes, y, all, gradient);
    if (density->blend > 0.0)
        blend(energy, y, all, gradient);
    SW_EACH_LANE_IN (lane, valued)
        value[lane] = all[lane];
}

void sw_energy_at(sw_energy *energy, sw_mask lanes, const double *y, double *value,
                  double *gradient)
{
    evaluate(energy, lanes, lanes, y, value, gradient);
}

sw_status sw_energy_status(const sw_energy *energy)
{
    return energy->potential ? sw_potential_status(energy->potential) : SW_OK;
}

sw_status sw_energy_force(sw_energy *energy, sw_mask lanes, sw_mask valued, const double *y,
                          double *value, double *gradient)
{
    evaluate(energy, lanes, valued, y, value, gradient);
    return energy->potential ? sw_potential_check(energy->potential) : SW_OK;
}

sw_status sw_energy_inside(sw_energy *energy, sw_mask lanes, const double *y, double *value,
                           double *gradient)
{
    return sw_energy_force(energy, lanes, lanes, y, value, gradient);
}

double sw_energy_constant(const sw_energy *energy)
{
    const sw_density *const density = &energy->density;
    if (!density->objective)
        return 0.0;
    return cblas_ddot(energy->setting->dimension, density->objective, 1,
                      energy->setting->to_pencil->origin, 1) /
           density->temperature;
}

bool sw_energy_on_line(sw_energy *energy, const double *y, const double *v, double *slope,
                       double *curvature)
{
    const sw_density *const density = &energy->density;
    const sw_affine_map *const to_pencil = energy->setting->to_pencil;
    if (density->power > 0.0 || density->potential || density->likelihood)
        return false;
    memset(slope, 0, vector_bytes(1));
    memset(curvature, 0, vector_bytes(1));
    if (density->objective)
        add_boltzmann(energy, v, slope, NULL);
    if (density->mean) {
        const int n = energy->user_dimension;
        sw_affine_map_apply(to_pencil, SW_LANES, SW_LANES, y, energy->z);
        offset_from_mean(energy);
        sw_row_matrix_apply(&to_pencil->linear, SW_LANES, SW_LANES, v, energy->z);
        sw_row_matrix_apply(&density->to_user->linear, SW_LANES, SW_LANES, energy->z, energy->w);
        add_dot(energy, n, precision(density->sigma), energy->x, energy->w, slope);
        add_dot(energy, n, precision(density->sigma), energy->w, energy->w, curvature);
    }
    if (density->blend > 0.0) {
        const double stiffness = density->blend * precision(density->blend_sigma);
        const sw_dots of = energy->algebra->dots(energy->setting->dimension, y, v);
        SW_EACH_LANE (lane) {
            slope[lane] = (1.0 - density->blend) * slope[lane] + stiffness * of.ab[lane];
            curvature[lane] = (1.0 - density->blend) * curvature[lane] + stiffness * of.bb[lane];
        }
    }
    return true;
}
