#include "walk/energy.h"

#include "function/gradient.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

struct sw_energy {
    const sw_walk_setting *setting;
    sw_density_kind kind;
    int user_dimension; /* 0 unless the density is given in x. */
    double *slope;      /* Boltzmann: the gradient. */
    double *scale;      /* Potential: about how far each x moves with a unit of y. */
    double *points;     /* The lanes' x one after another, and the gradients there. */
    double *partials;
    sw_differencer *differencer;
    sw_status status; /* Not SW_OK once the potential's callback has failed. */
    double *z;        /* Vectors of the batch. */
    double *x;
    double *w;
};

static size_t vector_bytes(int dimension)
{
    return sw_at(dimension, 0) * sizeof(double);
}

sw_energy *sw_energy_new(sw_pool *pool, const sw_walk_setting *setting)
{
    const sw_density_kind kind = setting->density ? setting->density->kind : SW_DENSITY_UNIFORM;
    const bool in_x = kind == SW_DENSITY_GAUSSIAN || kind == SW_DENSITY_POTENTIAL;
    const int n = in_x ? (int)setting->density->to_user->linear.rows : 0;
    const sw_energy energy = {
        .setting = setting,
        .kind = kind,
        .user_dimension = n,
        .slope = SW_NEW(pool, double, setting->dimension),
        .scale = SW_NEW(pool, double, n),
        .points = SW_NEW(pool, double, sw_at(n, 0)),
        .partials = SW_NEW(pool, double, sw_at(n, 0)),
        .differencer = sw_differencer_new(pool, kind == SW_DENSITY_POTENTIAL ? n : 0, SW_LANES),
        .z = SW_NEW(pool, double, sw_at(setting->dimension, 0)),
        .x = SW_NEW(pool, double, sw_at(n, 0)),
        .w = SW_NEW(pool, double, sw_at(n, 0))};
    return sw_pool_copy(pool, &energy, 1, sizeof energy);
}

static void point_to_user(sw_energy *energy, const double *y)
{
    sw_affine_map_apply(energy->setting->to_pencil, SW_LANES, SW_LANES, y, energy->z);
    sw_affine_map_apply(energy->setting->density->to_user, SW_LANES, SW_LANES, energy->z,
                        energy->x);
}

static void direction_to_user(sw_energy *energy, const double *v, double *w)
{
    sw_row_matrix_apply(&energy->setting->to_pencil->linear, SW_LANES, SW_LANES, v, energy->z);
    sw_row_matrix_apply(&energy->setting->density->to_user->linear, SW_LANES, SW_LANES, energy->z,
                        w);
}

static void gradient_from_user(sw_energy *energy, const double *in_x, double *in_y)
{
    const sw_walk_setting *const setting = energy->setting;
    memset(energy->z, 0, vector_bytes(setting->dimension));
    memset(in_y, 0, vector_bytes(setting->dimension));
    sw_row_matrix_add_transposed(&setting->density->to_user->linear, SW_LANES, SW_LANES, in_x,
                                 energy->z);
    sw_row_matrix_add_transposed(&setting->to_pencil->linear, SW_LANES, SW_LANES, energy->z, in_y);
}

static void dot(const sw_energy *energy, const double *a, const double *b, double *out)
{
    const sw_dots of =
        sw_oracle_algebra(energy->setting->oracle)->dots(energy->user_dimension, a, b);
    memcpy(out, of.ab, sizeof of.ab);
}

/* The lengths of the rows of the map from y to x, estimated from its images of fixed normal
 * vectors: forming the map itself would cost n^3. */
static void measure_scale(sw_energy *energy)
{
    sw_random random = sw_random_start(0, 0, 0);
    sw_random_normals(&random, energy->setting->dimension * SW_LANES, energy->x, 1);
    direction_to_user(energy, energy->x, energy->w);
    for (int i = 0; i < energy->user_dimension; i++) {
        energy->scale[i] = 0.0;
        SW_EACH_LANE (lane)
            energy->scale[i] += fabs(energy->w[sw_at(i, lane)]) / SW_LANES;
    }
}

void sw_energy_enter(sw_energy *energy)
{
    if (energy->kind == SW_DENSITY_BOLTZMANN)
        sw_density_slope(energy->setting->density, energy->setting->to_pencil, energy->slope);
    if (energy->kind == SW_DENSITY_POTENTIAL)
        measure_scale(energy);
}

bool sw_energy_reads_factor(const sw_energy *energy)
{
    return energy->kind == SW_DENSITY_DETERMINANT;
}

/* Also serves the uniform density, whose slope stays 0. */
static void linear(const sw_energy *energy, const double *y, double *restrict value,
                   double *gradient)
{
    SW_EACH_LANE (lane)
        value[lane] = 0.0;
    for (int i = 0; i < energy->setting->dimension; i++)
        SW_EACH_LANE (lane)
            value[lane] += energy->slope[i] * y[sw_at(i, lane)];
    for (int i = 0; gradient && i < energy->setting->dimension; i++)
        SW_EACH_LANE (lane)
            gradient[sw_at(i, lane)] = energy->slope[i];
}

/* Leaves x - mean in `x`. */
static void offset_from_mean(sw_energy *energy, const double *y)
{
    point_to_user(energy, y);
    for (int i = 0; i < energy->user_dimension; i++) {
        const double mean = energy->setting->density->mean[i];
        SW_EACH_LANE (lane)
            energy->x[sw_at(i, lane)] -= mean;
    }
}

static void rescale(int dimension, double factor, double *vector)
{
    for (int i = 0; i < dimension; i++)
        SW_EACH_LANE (lane)
            vector[sw_at(i, lane)] *= factor;
}

static double precision(const sw_energy *energy)
{
    const double sigma = energy->setting->density->sigma;
    return 1.0 / (sigma * sigma);
}

static void gaussian(sw_energy *energy, const double *y, double *value, double *gradient)
{
    offset_from_mean(energy, y);
    dot(energy, energy->x, energy->x, value);
    rescale(1, 0.5 * precision(energy), value);
    if (gradient) {
        gradient_from_user(energy, energy->x, gradient);
        rescale(energy->setting->dimension, precision(energy), gradient);
    }
}

static void determinant(const sw_energy *energy, sw_mask lanes, double *value, double *gradient)
{
    const sw_walk_setting *const setting = energy->setting;
    sw_oracle_log_det(setting->oracle, lanes, value);
    rescale(1, -setting->density->power, value);
    if (gradient) {
        sw_oracle_det_gradient(setting->oracle, lanes, gradient);
        rescale(setting->dimension, -setting->density->power, gradient);
    }
}

/* Once the callback has failed it is not called again, and the energy is NAN. */
static void potential(sw_energy *energy, sw_mask lanes, const double *y, double *value,
                      double *gradient)
{
    sw_context *const context = energy->setting->context;
    const sw_function *const function = energy->setting->density->potential;
    const int n = energy->user_dimension;
    point_to_user(energy, y);
    size_t count = 0;
    SW_EACH_LANE_IN (lane, lanes)
        cblas_dcopy(n, energy->x + lane, SW_LANES, energy->points + count++ * (size_t)n, 1);
    double values[SW_LANES];
    if (energy->status == SW_OK && gradient)
        energy->status =
            sw_function_gradients(context, function, energy->differencer, count, energy->points,
                                  energy->scale, values, energy->partials);
    else if (energy->status == SW_OK)
        energy->status =
            sw_function_values(context, function, n, count, energy->points, values, NULL);

    memset(energy->w, 0, vector_bytes(n));
    size_t k = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        value[lane] = energy->status == SW_OK ? values[k] : (double)NAN;
        if (gradient && energy->status == SW_OK)
            cblas_dcopy(n, energy->partials + k * (size_t)n, 1, energy->w + lane, SW_LANES);
        k++;
    }
    if (gradient)
        gradient_from_user(energy, energy->w, gradient);
}

void sw_energy_at(sw_energy *energy, sw_mask lanes, const double *y, double *value,
                  double *gradient)
{
    double all[SW_LANES];
    if (energy->kind == SW_DENSITY_GAUSSIAN)
        gaussian(energy, y, all, gradient);
    else if (energy->kind == SW_DENSITY_DETERMINANT)
        determinant(energy, lanes, all, gradient);
    else if (energy->kind == SW_DENSITY_POTENTIAL)
        potential(energy, lanes, y, all, gradient);
    else
        linear(energy, y, all, gradient);
    SW_EACH_LANE_IN (lane, lanes)
        value[lane] = all[lane];
}

sw_status sw_energy_status(const sw_energy *energy)
{
    return energy->status;
}

sw_status sw_energy_inside(sw_energy *energy, sw_mask lanes, const double *y, double *value,
                           double *gradient)
{
    sw_energy_at(energy, lanes, y, value, gradient);
    if (energy->kind != SW_DENSITY_POTENTIAL)
        return SW_OK;
    SW_TRY(energy->status);
    SW_EACH_LANE_IN (lane, lanes)
        if (!(value[lane] > -HUGE_VAL)) {
            cblas_dcopy(energy->user_dimension, energy->x + lane, SW_LANES, energy->points, 1);
            return sw_function_fail(energy->setting->context, energy->setting->density->potential,
                                    energy->user_dimension, energy->points, value[lane]);
        }
    return SW_OK;
}

bool sw_energy_on_line(sw_energy *energy, const double *y, const double *v, double *slope,
                       double *curvature)
{
    if (energy->kind == SW_DENSITY_DETERMINANT || energy->kind == SW_DENSITY_POTENTIAL)
        return false;
    memset(slope, 0, vector_bytes(1));
    memset(curvature, 0, vector_bytes(1));
    if (energy->kind == SW_DENSITY_BOLTZMANN)
        linear(energy, v, slope, NULL);
    if (energy->kind == SW_DENSITY_GAUSSIAN) {
        offset_from_mean(energy, y);
        direction_to_user(energy, v, energy->w);
        dot(energy, energy->x, energy->w, slope);
        dot(energy, energy->w, energy->w, curvature);
        rescale(1, precision(energy), slope);
        rescale(1, precision(energy), curvature);
    }
    return true;
}
