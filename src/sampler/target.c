/* A target's settings are those of release 0.1 wherever that release could have been asked for the
 * same, so that its checkpoints still fit. Which method `auto` chose is not among them. */
#include "sampler/target.h"

#include "core/hash.h"
#include "function/function.h"
#include "prepare/oracles.h"
#include "sampler/factors.h"
#include "walk/choice.h"
#include "walk/det_lift.h"

#include <math.h>

/* Of a walk length or a burn-in, whose product with a count of draws must not overflow. */
static const double MAX_STEPS = 1e9;

/* Of a step length, which is divided by the size of the body. */
static const double MAX_LENGTH = 1e300;

/* The values of run->method. */
enum { NAMED_WALK, FAST_HMC, FAST_HMC_WITH_LIFT, METHODS };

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

static sw_status check_walk(sw_context *context, const sw_sampler_options *options, int n)
{
    SW_TRY(sw_check_range(context, "walk length", (double)options->walk_length, 1, MAX_STEPS));
    SW_TRY(sw_check_range(context, "burn-in", fmax((double)options->burn_in, 0), 0, MAX_STEPS));
    SW_TRY(sw_check_range(context, "step length", options->step_length, 0, MAX_LENGTH));
    SW_TRY(sw_check_range(context, "degree", options->degree, 2, SW_MAX_DEGREE));
    return sw_check_vector(context, "start", options->start, n);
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

/* The one kind that the walks must be told of. */
static sw_density_kind kind_for_walks(unsigned kinds, const sw_sampler_options *options)
{
    if (options->likelihood || (kinds & (kinds - 1)) != 0)
        return SW_DENSITY_POTENTIAL;
    return kinds == 0 ? SW_DENSITY_UNIFORM : (sw_density_kind)__builtin_ctz(kinds);
}

static uint64_t hash_settings(const sw_body *body, const sw_target *target, unsigned kinds,
                              const sw_density *density)
{
    const sw_sampler_options *const options = &target->options;
    const uint64_t choices[] = {kind_for_walks(kinds, options),
                                density->potential ? density->potential->identity : 0,
                                options->boundary,
                                density->objective && sw_factors_negate_objective(body, options),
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
        hash = hash_vector(hash, sw_factors_objective(body, options), body->info.dimension);
    hash = hash_vector(hash, density->mean, body->info.dimension);
    hash = hash_vector(hash, options->start, body->info.dimension);
    const uint64_t later[] = {options->likelihood ? options->likelihood->identity : 0,
                              sw_factors_uncounted_rows(density)};
    return later[0] || later[1] ? sw_hash(hash, later, sizeof later) : hash;
}

static bool has_low_power(const sw_density *density)
{
    bool low = density->power > 0.0 && density->power < 1.0;
    for (size_t i = 0; density->likelihood && i < density->likelihood->linear.rows; i++)
        low = low || density->likelihood->count[i] < 1.0;
    return low;
}

sw_status sw_target_make(sw_context *context, sw_pool *pool, const sw_body *body,
                         const sw_sampler_options *given, sw_target *target)
{
    sw_sampler_options *const options = &target->options;
    SW_TRY(sw_options_read(context, given, &DEFAULTS, options));
    SW_TRY(check_walk(context, options, body->info.dimension));
    unsigned kinds;
    SW_TRY(sw_factors_named(context, options, &kinds));
    const sw_density_kind kind = kind_for_walks(kinds, options);
    SW_TRY(sw_walk_choose(context, options->walk, kind, options->integrator, &target->walk));
    if (body->above &&
        target->walk == &sw_parabola_walk) /* A projection's oracle knows only lines. */
        target->walk = &sw_leapfrog_walk;
    const bool may_decay = kind != SW_DENSITY_UNIFORM && kind != SW_DENSITY_DETERMINANT;
    SW_TRY(sw_body_require(context, body, may_decay, true));
    if (options->boundary)
        SW_TRY(check_boundary(context, body, target));

    sw_density density;
    SW_TRY(sw_factors_make(context, pool, body, options, kinds, &density, &target->log_scale));
    if (target->walk == &sw_collocation_walk && has_low_power(&density))
        sw_warn(context,
                "under a power or a count below 1 the force has no bound at the walls, and "
                "collocation can be biased by some percent; the leapfrog is exact");
    target->settings = hash_settings(body, target, kinds, &density);
    target->fills_body = kind == SW_DENSITY_UNIFORM;
    target->density = target->fills_body ? NULL : sw_pool_copy(pool, &density, 1, sizeof density);
    return sw_pool_status(context, pool);
}

static bool names_method(const sw_sampler_options *options)
{
    return options->walk != SW_WALK_AUTO || options->integrator != SW_INTEGRATOR_AUTO ||
           options->step_length > 0.0 || options->max_reflections > 0;
}

/* The kernel that `auto` takes depends on the CPU, and on the precision, which is not settled yet.
 * So this asks about doubles, whose blocks floats can take too. */
static bool can_lift(const sw_density *density, const sw_run *run)
{
    sw_oracle_plan plan = {.kernel = run->options.kernel, .simd = run->options.simd, .degree = 1};
    return density->power > 0.0 &&
           sw_body_plan_oracle(run->context, run->body, &plan, NULL) == SW_OK &&
           sw_det_lift_is_possible(density, &plan);
}

sw_status sw_target_choose_method(sw_target *target, sw_run *run)
{
    sw_density *const density = target->density;
    if (!density)
        return SW_OK;
    if (!run->resumed && !names_method(&target->options))
        run->method =
            can_lift(density, run) && sw_det_lift_pays(density) ? FAST_HMC_WITH_LIFT : FAST_HMC;
    if (run->method == NAMED_WALK)
        return SW_OK;
    density->lifts = run->method == FAST_HMC_WITH_LIFT;
    if (density->lifts && !can_lift(density, run))
        run->options.kernel = SW_KERNEL_LANES;
    if (run->method >= METHODS || (density->lifts && !can_lift(density, run)))
        return SW_FAIL(run->context, SW_ERR_INPUT,
                       "the checkpoint is from a walk that cannot run here; it needs the release "
                       "that wrote it, and blocks that are not spread over ranks");
    target->fills_body =
        density->lifts && density->power < SW_SOFT_POWER && !sw_density_has_other_terms(density);
    target->walk = target->fills_body ? &sw_lifted_walk : &sw_fast_hmc_walk;
    return SW_OK;
}

/* The body's map weighs every row alike, which suits no determinant that leaves some out. */
bool sw_target_seeks_mode(const sw_target *target)
{
    return target->density &&
           (!target->fills_body || sw_factors_uncounted_rows(target->density) > 0);
}
