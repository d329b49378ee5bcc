/* The values are closed forms, or quadratures of the one-dimensional integrals that are named. */
#include "support/laws.h"

#include "core/context.h"
#include "support/scratch.h"

#include <math.h>
#include <string.h>

#define POLYTOPE(size, rows) "begin\n" size " real\n" rows "end\n"

/* x >= 0 with x1 + x2 + x3 = 1. */
static const char TRIANGLE[] =
    "linearity 1 1\n" POLYTOPE("4 4", "1 -1 -1 -1\n0 1 0 0\n0 0 1 0\n0 0 0 1\n");
/* x2 >= x1^2 */
static const char PARABOLA[] = "2\n1\n2\n0 0\n0 1 1 1 -1\n1 1 1 2 1\n2 1 2 2 1\n";
/* x1 >= 0, and x2 is free. */
static const char HALF_PLANE[] = POLYTOPE("1 3", "0 1 0\n");
/* |x1 + x2| <= 1000 and |x1 - x2| <= 0.001 */
static const char NEEDLE[] = POLYTOPE("4 3", "1000 1 1\n1000 -1 -1\n0.001 1 -1\n0.001 -1 1\n");
/* |x1| <= 100, |x2| <= 1 and |x3| <= 0.25, whose pairs of faces have areas 2, 200 and 800. */
static const char PLANK[] =
    POLYTOPE("6 4", "100 1 0 0\n100 -1 0 0\n1 0 1 0\n1 0 -1 0\n0.25 0 0 1\n0.25 0 0 -1\n");
/* x1^2 / 25 + x2^2 <= 1 */
static const char ELLIPSE[] =
    "2\n1\n2\n0 0\n0 1 1 1 -1\n0 1 2 2 -1\n1 1 1 1 0.2\n1 1 2 2 -0.2\n2 1 1 2 1\n";

#define ELLIPTOPE(k) .family = SW_FAMILY_ELLIPTOPE, .size = (k)
#define CUBE(n) .family = SW_FAMILY_CUBE, .size = (n)
#define BALL(n) .family = SW_FAMILY_BALL, .size = (n)
#define BOLTZMANN(t, ...) .density = SW_DENSITY_BOLTZMANN, .parameter = (t), .vector = {__VA_ARGS__}
#define GAUSSIAN(s, ...) .density = SW_DENSITY_GAUSSIAN, .parameter = (s), .vector = {__VA_ARGS__}
#define DETERMINANT(k) .density = SW_DENSITY_DETERMINANT, .parameter = (k)
#define POTENTIAL(text) .density = SW_DENSITY_POTENTIAL, .potential = (text)

const law LAWS[] = {
    /* Under det^p, an entry of a k x k correlation matrix has the variance 1 / (k + 1 + 2 p). */
    {"uniform, elliptope", ELLIPTOPE(4), .moments = {{"x1^2", 1.0 / 5}, {"x6^4", 3.0 / 35}}},
    {"uniform, simplex", .family = SW_FAMILY_SIMPLEX, .size = 5,
     .moments = {{"x1", 1.0 / 6}, {"x5^2", 1.0 / 21}}},
    {"uniform, interval", CUBE(1), .moments = {{"x1", 0}, {"x1^2", 1.0 / 3}}},
    {"uniform, flat", TRIANGLE, .moments = {{"x1^2", 1.0 / 6}, {"x2*x3", 1.0 / 12}}},
    {"det^2, elliptope", ELLIPTOPE(4), DETERMINANT(2), .moments = {{"x1^2", 1.0 / 9}, {"x2", 0}}},
    {"det^0.5, ball", BALL(3), DETERMINANT(0.5),
     .moments = {{"x1^2+x2^2+x3^2", 0.5}, {"x1^2+x2^2+x3^2 > 0.81", 0.132289748328}}},
    {"det^1e8, elliptope", ELLIPTOPE(3), DETERMINANT(1e8),
     .moments = {{"x1^2", 1 / (4 + 2e8)}, {"x3", 0}}},
    {"det, flat", TRIANGLE, DETERMINANT(1), .moments = {{"x1^2", 1.0 / 7}, {"x2*x3", 2.0 / 21}}},
    /* On [-1, 1], exp(-k x) has the mean 1 / k - coth k. */
    {"Boltzmann, cube", CUBE(3), BOLTZMANN(0.5, 1.5, -0.5, 0),
     .moments = {{"x1", -0.671636489980}, {"x2", 0.313035285499}}},
    {"Boltzmann, ball", BALL(3), BOLTZMANN(0.25, 1, 0, 0),
     .moments = {{"x1", -0.582141243825}, {"x2^2", 0.145535310956}}},
    {"Boltzmann, cold", BALL(3), BOLTZMANN(1e-8, 0.6, 0.8, 0),
     .moments = {{"1e8*(1+0.6*x1+0.8*x2)", 2}, {"1e8*x3^2", 1}}},
    {"Boltzmann, unbounded", PARABOLA, BOLTZMANN(1, -2, 1), .moments = {{"x1", 1}, {"x2-x1^2", 1}}},
    {"Boltzmann, flat", TRIANGLE, BOLTZMANN(1, 1, 0, 0),
     .moments = {{"x1", 3 - M_E}, {"x2-x3", 0}}},
    /* Truncated normals, and r^2 exp(-2 r^2) on [0, 1]. */
    {"Gaussian, cube", CUBE(3), GAUSSIAN(0.5, 1.5, 0.2, 0),
     .moments = {{"x1", 0.737435669528}, {"x2", 0.152760936679}}},
    {"Gaussian, ball", BALL(3), GAUSSIAN(0.5, 0),
     .moments = {{"x1^2+x2^2+x3^2", 0.457578365776}, {"x1", 0}}},
    {"Gaussian, narrow", ELLIPTOPE(3), GAUSSIAN(1e-7, 0.9, 0.5, 0.5),
     .moments = {{"1e7*(x1-0.9)", 0}, {"1e14*(x2-0.5)^2", 1}}},
    {"Gaussian, far", CUBE(2), GAUSSIAN(0.01, 101, 0),
     .moments = {{"1e6*(1-x1)", 1}, {"1e4*x2^2", 1}}},
    {"Gaussian, unbounded", HALF_PLANE, GAUSSIAN(1000, 0, 1e6),
     .moments = {{"x1/1000", M_2_SQRTPI / M_SQRT2}, {"(x2/1000-1000)^2", 1}}},
    {"Gaussian, needle", NEEDLE, GAUSSIAN(1, 0, 0),
     .moments = {{"(x1+x2)^2", 2}, {"1e6*(x1-x2)^2", 1.0 / 3}}},
    {"Gaussian, flat", TRIANGLE, GAUSSIAN(0.01, 1, 1, 1),
     .moments = {{"x1", 1.0 / 3}, {"1e4*(x2-x3)^2", 2}}},
    /* Each factor of these densities is an integral over one variable. */
    {"potential, cube", CUBE(2), POTENTIAL("3*abs(x1)+8*x2^4"),
     .moments = {{"abs(x1)", 0.280937636848}, {"x2^2", 0.119480422903}}},
    {"potential, only inside", BALL(3), POTENTIAL("-2*ln(1-x1^2-x2^2-x3^2)"),
     .moments = {{"x1^2+x2^2+x3^2", 1.0 / 3}, {"x1*x2", 0}}},
    {"potential, unbounded", HALF_PLANE, POTENTIAL("x1/50+1000*abs(x2-7)"),
     .moments = {{"x1", 50}, {"1000*abs(x2-7)", 1}}},
    {"boundary, plank", PLANK, .boundary = true,
     .moments = {{"abs(x2) > 0.999999", 200.0 / 1002}, {"x1^2", 1e4 * (2 + 1000.0 / 3) / 1002}}},
    {"boundary, ellipse", ELLIPSE, .boundary = true,
     .moments = {{"x1^2", 8.983025972602}, {"x1*x2", 0}}},
    {"boundary, flat", TRIANGLE, .boundary = true,
     .moments = {{"x1 < 1e-9", 1.0 / 3}, {"x2^2", 2.0 / 9}}},
};
const size_t LAW_COUNT = sizeof LAWS / sizeof *LAWS;

const law_walk LAW_WALKS[] = {
    {"billiard", SW_WALK_BILLIARD, SW_INTEGRATOR_AUTO, 4},
    {"hnr", SW_WALK_HNR, SW_INTEGRATOR_AUTO, 4},
    {"cdhr", SW_WALK_CDHR, SW_INTEGRATOR_AUTO, 4},
    {"ball", SW_WALK_BALL, SW_INTEGRATOR_AUTO, 4},
    {"parabolas", SW_WALK_HMC, SW_INTEGRATOR_AUTO, 4},
    {"leapfrog", SW_WALK_HMC, SW_INTEGRATOR_LEAPFROG, 4},
    {"collocation 2", SW_WALK_HMC, SW_INTEGRATOR_COLLOCATION, 2},
    {"collocation 4", SW_WALK_HMC, SW_INTEGRATOR_COLLOCATION, 4},
};
const size_t LAW_WALK_COUNT = sizeof LAW_WALKS / sizeof *LAW_WALKS;

bool law_suits(const law *wanted, const law_walk *walk)
{
    const bool uniform = wanted->density == SW_DENSITY_UNIFORM;
    if (walk->walk == SW_WALK_BILLIARD || wanted->boundary)
        return walk->walk == SW_WALK_BILLIARD && uniform;
    if (walk->walk == SW_WALK_HMC && walk->integrator == SW_INTEGRATOR_AUTO)
        return wanted->density == SW_DENSITY_BOLTZMANN;
    return !(uniform && walk->integrator == SW_INTEGRATOR_COLLOCATION);
}

typedef struct trial {
    sw_lmi *lmi;
    sw_body *body;
    sw_function *functions[LAW_MOMENTS + 1]; /* The last is the body's own indicator. */
    sw_function *potential;
    sw_expect_result *result;
} trial;

static sw_status set_up(sw_context *context, const law *wanted, trial *made)
{
    SW_TRY(wanted->file
               ? read_bytes(context, wanted->file, strlen(wanted->file), SW_FORMAT_AUTO, &made->lmi)
               : sw_lmi_generate(context, wanted->family, wanted->size, wanted->size, 0, NULL,
                                 &made->lmi));
    const int n = sw_lmi_dimension(made->lmi);
    SW_TRY(sw_body_create(context, made->lmi, NULL, &made->body));
    for (int i = 0; i < LAW_MOMENTS; i++)
        SW_TRY(
            sw_function_from_expression(context, n, wanted->moments[i].text, &made->functions[i]));
    if (wanted->potential)
        SW_TRY(sw_function_from_expression(context, n, wanted->potential, &made->potential));
    return sw_function_from_lmi(context, "inside", made->lmi, &made->functions[LAW_MOMENTS]);
}

static sw_status estimate(sw_context *context, const law *wanted, const law_walk *walk,
                          uint64_t seed, uint64_t count, trial *made)
{
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = seed;
    sw_sampler_options sampler;
    sw_sampler_options_init(&sampler, sizeof sampler);
    sampler.density = wanted->density;
    sampler.temperature = sampler.sigma = sampler.power = wanted->parameter;
    sampler.objective = sampler.mean = wanted->vector;
    sampler.potential = made->potential;
    sampler.boundary = wanted->boundary;
    sampler.walk = walk->walk;
    sampler.integrator = walk->integrator;
    sampler.degree = walk->degree;
    sampler.walk_length = walk->walk == SW_WALK_BALL                                ? 8
                          : walk->walk == SW_WALK_HNR || walk->walk == SW_WALK_CDHR ? 3
                                                                                    : 1;
    sw_expect_options options;
    sw_expect_options_init(&options, sizeof options);
    options.count = count;
    return sw_expect(context, made->body, &run, &sampler, LAW_MOMENTS + 1, made->functions,
                     &options, &made->result);
}

sw_status law_run(sw_context *context, const law *wanted, const law_walk *walk, uint64_t seed,
                  uint64_t count, law_outcome *outcome)
{
    trial made = {0};
    sw_status status = set_up(context, wanted, &made);
    if (status == SW_OK)
        status = estimate(context, wanted, walk, seed, count, &made);
    if (status == SW_OK) {
        const sw_estimate *const *const estimates = made.result->estimates;
        *outcome = (law_outcome){
            .inside = estimates[LAW_MOMENTS]->mean, .ess = HUGE_VAL, .report = *made.result->run};
        for (int i = 0; i < LAW_MOMENTS; i++) {
            outcome->z[i] = (estimates[i]->mean - wanted->moments[i].exact) / estimates[i]->se;
            outcome->ess = fmin(outcome->ess, estimates[i]->ess);
        }
    }
    sw_expect_result_destroy(made.result);
    for (int i = 0; i <= LAW_MOMENTS; i++)
        sw_function_destroy(made.functions[i]);
    sw_function_destroy(made.potential);
    sw_body_destroy(made.body);
    sw_lmi_destroy(made.lmi);
    sw_context_clear_warnings(context);
    return status;
}
