#include "sampler/target.h"

#include "core/hash.h"
#include "function/function.h"
#include "walk/choice.h"

#include <math.h>

static const uint64_t MAX_STEPS = 1000000000; /* Of a walk length or a burn-in. */

static const sw_sampler_options DEFAULTS = {.size = sizeof DEFAULTS,
                                            .temperature = 1.0,
                                            .sigma = 1.0,
                                            .power = 1.0,
                                            .degree = 4,
                                            .walk_length = 1,
                                            .burn_in = -1};

void sw_sampler_options_init(sw_sampler_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

static sw_status check_range(sw_context *context, const char *name, double value, double low,
                             double high)
{
    if (!(value >= low && value <= high))
        return SW_FAIL(context, SW_ERR_USAGE, "the %s must be from %g to %g, not %g", name, low,
                       high, value);
    return SW_OK;
}

static sw_status check_vector(sw_context *context, const char *name, const double *vector, int n)
{
    for (int i = 0; vector && i < n; i++)
        if (!isfinite(vector[i]))
            return SW_FAIL(context, SW_ERR_USAGE, "value %d of the %s is not finite", i + 1, name);
    return SW_OK;
}

static sw_status check_walk(sw_context *context, const sw_sampler_options *options, int n)
{
    SW_TRY(check_range(context, "walk length", (double)options->walk_length, 1, (double)MAX_STEPS));
    SW_TRY(
        check_range(context, "burn-in", fmax((double)options->burn_in, 0), 0, (double)MAX_STEPS));
    SW_TRY(check_range(context, "step length", options->step_length, 0, 1e300));
    SW_TRY(check_range(context, "degree", options->degree, 2, SW_MAX_DEGREE));
    return check_vector(context, "start", options->start, n);
}

static const double *objective_in_x(const sw_body *body, const sw_sampler_options *options)
{
    return options->objective ? options->objective : body->objective.coefficients;
}

static bool is_negated(const sw_body *body, const sw_sampler_options *options)
{
    return !options->objective && body->objective.maximize;
}

static sw_status set_boltzmann(sw_context *context, sw_pool *pool, const sw_body *body,
                               const sw_sampler_options *options, sw_density *density)
{
    const double *const in_x = objective_in_x(body, options);
    if (!in_x)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "the Boltzmann density needs an objective, and the body's file has none");
    SW_TRY(check_range(context, "temperature", options->temperature, 1e-150, 1e150));
    SW_TRY(check_vector(context, "objective", in_x, body->info.dimension));
    double *const in_z = SW_NEW(pool, double, body->info.affine_dimension);
    SW_TRY(sw_pool_status(context, pool));
    sw_row_matrix_add_transposed(&body->to_user.linear, 1, 1, in_x, in_z);
    for (int i = 0; is_negated(body, options) && i < body->info.affine_dimension; i++)
        in_z[i] = -in_z[i];
    density->objective = in_z;
    density->temperature = options->temperature;
    return SW_OK;
}

static sw_status set_parameters(sw_context *context, sw_pool *pool, const sw_body *body,
                                const sw_sampler_options *options, sw_density *density)
{
    const int n = body->info.dimension;
    switch (options->density) {
    case SW_DENSITY_UNIFORM:
        return SW_OK;
    case SW_DENSITY_BOLTZMANN:
        return set_boltzmann(context, pool, body, options, density);
    case SW_DENSITY_GAUSSIAN:
        density->sigma = options->sigma;
        density->mean = options->mean ? options->mean : SW_NEW(pool, double, n);
        SW_TRY(sw_pool_status(context, pool));
        SW_TRY(check_range(context, "sigma", options->sigma, 1e-150, 1e150));
        return check_vector(context, "mean", options->mean, n);
    case SW_DENSITY_DETERMINANT:
        density->power = options->power;
        if (body->info.affine_dimension < n && options->power > 0.0)
            sw_warn(context, "det F is 0 all over a flat body, so the product of the eigenvalues "
                             "that are not always 0 stands for it");
        return check_range(context, "power", options->power, 0, 1e15);
    case SW_DENSITY_POTENTIAL:
        if (!options->potential)
            return SW_FAIL(context, SW_ERR_USAGE, "the density exp(-U) needs `potential`");
        SW_TRY(sw_function_check(context, options->potential, n));
        return sw_function_for_thread(context, pool, options->potential, &density->potential);
    }
    return SW_FAIL(context, SW_ERR_USAGE, "there is no density %d", (int)options->density);
}

static sw_status check_boundary(sw_context *context, const sw_body *body, const sw_target *target)
{
    if (target->walk != &sw_billiard_walk)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "boundary points come only from the billiard walk and the uniform density");
    if (body->info.affine_dimension == 0)
        return SW_FAIL(context, SW_ERR_FLAT, "the body is a single point, which has no surface");
    if (target->options.max_reflections > 0)
        sw_warn(context,
                "the limit on reflections is ignored, because it would bias boundary points");
    return SW_OK;
}

static uint64_t hash_vector(uint64_t hash, const double *vector, int length)
{
    return vector ? sw_hash(hash, vector, (size_t)length * sizeof *vector) : hash;
}

static uint64_t hash_settings(const sw_body *body, const sw_target *target,
                              const sw_density *density)
{
    const sw_sampler_options *const options = &target->options;
    const uint64_t choices[] = {density->kind,
                                density->potential ? density->potential->identity : 0,
                                options->boundary,
                                density->objective && is_negated(body, options),
                                target->walk->name,
                                target->walk == &sw_leapfrog_walk,
                                target->walk == &sw_collocation_walk ? (uint64_t)options->degree
                                                                     : 0,
                                options->walk_length,
                                options->max_reflections,
                                options->burn_in < 0 ? UINT64_MAX : (uint64_t)options->burn_in};
    const double numbers[] = {density->temperature, density->sigma, density->power,
                              options->step_length};
    uint64_t hash = sw_hash(sw_hash(0, choices, sizeof choices), numbers, sizeof numbers);
    if (density->objective) /* In x, because a run that resumes may have other variables z. */
        hash = hash_vector(hash, objective_in_x(body, options), body->info.dimension);
    hash = hash_vector(hash, density->mean, body->info.dimension);
    return hash_vector(hash, options->start, body->info.dimension);
}

sw_status sw_target_make(sw_context *context, sw_pool *pool, const sw_body *body,
                         const sw_sampler_options *given, sw_target *target)
{
    sw_sampler_options *const options = &target->options;
    SW_TRY(sw_options_read(context, given, &DEFAULTS, options));
    SW_TRY(check_walk(context, options, body->info.dimension));
    SW_TRY(sw_walk_choose(context, options->walk, options->density, options->integrator,
                          &target->walk));
    const bool may_decay =
        options->density != SW_DENSITY_UNIFORM && options->density != SW_DENSITY_DETERMINANT;
    SW_TRY(sw_body_require(context, body, may_decay, true));
    if (options->boundary)
        SW_TRY(check_boundary(context, body, target));

    sw_density density = {
        .kind = options->density, .to_user = &body->to_user, .degree = options->degree};
    SW_TRY(set_parameters(context, pool, body, options, &density));
    if (target->walk == &sw_collocation_walk && density.power > 0.0 && density.power < 1.0)
        sw_warn(context, "under a power below 1 the force has no bound at the walls, and "
                         "collocation can be biased by some percent; the leapfrog is exact");
    target->settings = hash_settings(body, target, &density);
    target->density =
        density.kind == SW_DENSITY_UNIFORM ? NULL : sw_pool_copy(pool, &density, 1, sizeof density);
    return sw_pool_status(context, pool);
}
