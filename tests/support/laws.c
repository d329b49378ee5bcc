/* The values are closed forms, or quadratures of the one-dimensional integrals that are named. */
#include "support/laws.h"

#include "core/context.h"
#include "support/scratch.h"

#include <math.h>
#include <string.h>

/* x2 >= x1^2 */
static const char PARABOLA[] = "2\n1\n2\n0 0\n0 1 1 1 -1\n1 1 1 2 1\n2 1 2 2 1\n";
/* |x1 + x2| <= 1000 and |x1 - x2| <= 0.001 */
static const char NEEDLE[] = POLYTOPE("4 3", "1000 1 1\n1000 -1 -1\n0.001 1 -1\n0.001 -1 1\n");
/* |x1| <= 100, |x2| <= 1 and |x3| <= 0.25, whose pairs of faces have areas 2, 200 and 800. */
static const char PLANK[] =
    POLYTOPE("6 4", "100 1 0 0\n100 -1 0 0\n1 0 1 0\n1 0 -1 0\n0.25 0 0 1\n0.25 0 0 -1\n");
/* x1^2 / 25 + x2^2 <= 1 */
static const char ELLIPSE[] =
    "2\n1\n2\n0 0\n0 1 1 1 -1\n0 1 2 2 -1\n1 1 1 1 0.2\n1 1 2 2 -0.2\n2 1 1 2 1\n";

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
    /* Powers that a lift leaves a remainder of, or takes row by row. */
    {"det^0.2, elliptope", ELLIPTOPE(4), DETERMINANT(0.2),
     .moments = {{"x1^2", 1 / 5.4}, {"x6^4", 3 / (5.4 * 7.4)}}},
    {"det^1.3, elliptope", ELLIPTOPE(5), DETERMINANT(1.3),
     .moments = {{"x1^2", 1 / 8.6}, {"x10^4", 3 / (8.6 * 10.6)}}},
    /* The diagonal of a complex k x k state is Dirichlet, with every parameter k + p. */
    {"det^0.6, qutrit", COMPLEX_STATES(3), DETERMINANT(0.6),
     .moments = {{"F(1,1)^2", 4.6 / (3 * 11.8)}, {"purity", 6.6 / 11.8}}},
    {"det^1.7, qubit", COMPLEX_STATES(2), DETERMINANT(1.7),
     .moments = {{"F(2,2)^2", 4.7 / (2 * 8.4)}, {"purity", 5.7 / 8.4}}},
    {"det^0.4, simplex", SIMPLEX(3), DETERMINANT(0.4),
     .moments = {{"x1^2", 2.4 / (4 * 6.6)}, {"x2*x3", 1.4 / (4 * 6.6)}}},
    /* x1 has the density (1 - x1^2)^(p + 1/2) on [0, 0.9], times (x1 (0.9 - x1))^p under `all`. */
    {"det^2 of file", ELLIPTOPE(3), .added = FIRST_BOUNDED, DETERMINANT(2),
     .determinant_of = SW_DETERMINANT_OF_FILE,
     .moments = {{"x1", 0.290429974226}, {"x1^2", 0.124314148667}}},
    {"det^0.7 of file", ELLIPTOPE(3), .added = FIRST_BOUNDED, DETERMINANT(0.7),
     .determinant_of = SW_DETERMINANT_OF_FILE,
     .moments = {{"x1", 0.353757829869}, {"x1^2", 0.178288176809}}},
    {"det of all", ELLIPTOPE(3), .added = FIRST_BOUNDED, DETERMINANT(1),
     .determinant_of = SW_DETERMINANT_OF_ALL,
     .moments = {{"x1", 0.382114121645}, {"x1^2", 0.179396896898}}},
    /* det^p exp(-tr(D K) / 2) is Wishart's law with 2 p + 3 degrees of freedom and the scale
       inv(D). */
    {"Wishart, power 1", CONE, WISHART(1, 2, 2, 1), .moments = {{"x2", -5}, {"x1^2", 35}}},
    {"Wishart, power 4", CONE, WISHART(4, 2, 2, 1), .moments = {{"x3", 22}, {"x1^2", 143}}},
    {"Gaussian and Boltzmann", HALF_PLANE, .factors = KIND(GAUSSIAN) | KIND(BOLTZMANN), .sigma = 2,
     .mean = {4, 1}, .temperature = 1, .objective = {1, -1}, .moments = {{"x1^2", 4}, {"x2", 5}}},
    /* Dirichlet and gamma laws, whose rows are the body's walls or not. */
    {"likelihood, simplex", SIMPLEX(2), LIKELIHOOD(3, {1, 0, 1, 0}, {40, 0, 0, 1}, {0, 1, -1, -1}),
     .moments = {{"x1", 2.0 / 44}, {"x2^2", 41.0 * 42 / (44 * 45)}}},
    {"likelihood, off centre", CUBE(2),
     LIKELIHOOD(3, {0.5, -0.9, 1, 0}, {2, -0.9, 0, 1}, {1, 1.85, -1, -1}),
     .moments = {{"20*(x1-0.9)", 1.5 / 6.5}, {"400*(x2-0.9)^2", 12 / (6.5 * 7.5)}}},
    {"likelihood, unbounded", HALF_PLANE, LIKELIHOOD(2, {3, -50, 0, 1}, {1, 150, -1, -1}),
     .moments = {{"x1", 100.0 / 7}, {"x2-50", 400.0 / 7}}},
    {"likelihood and det, flat", TRIANGLE, DETERMINANT(0.5),
     LIKELIHOOD(2, {1e6, 0, 1, 0, 0}, {7, 0, 1, 1, 1}),
     .moments = {{"1e6*x2", 1.5e6 / (1e6 + 4.5)}, {"1e6*(1-x1)", 3e6 / (1e6 + 4.5)}}},
};
const size_t LAW_COUNT = sizeof LAWS / sizeof *LAWS;

const law_walk LAW_WALKS[] = {
    {"auto", SW_WALK_AUTO, SW_INTEGRATOR_AUTO, 4},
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

/* Collocation is not exact, and its bias shows where the density falls to 0 this abruptly. The
 * library warns of it. */
static bool is_abrupt(const law *wanted)
{
    bool abrupt = wanted->power > 0.0 && wanted->power < 1.0;
    for (size_t i = 0; i < wanted->likelihood_rows; i++)
        abrupt = abrupt || (wanted->likelihood[i][0] > 0.0 && wanted->likelihood[i][0] < 1.0);
    return abrupt;
}

bool law_suits(const law *wanted, const law_walk *walk)
{
    const bool uniform = wanted->factors == 0 && wanted->likelihood_rows == 0;
    if (walk->integrator == SW_INTEGRATOR_COLLOCATION && is_abrupt(wanted))
        return false;
    if (walk->walk == SW_WALK_BILLIARD || wanted->boundary)
        return walk->walk == SW_WALK_BILLIARD && uniform;
    if (walk->walk == SW_WALK_HMC && walk->integrator == SW_INTEGRATOR_AUTO)
        return wanted->factors == KIND(BOLTZMANN);
    return !(uniform &&
             (walk->walk == SW_WALK_AUTO || walk->integrator == SW_INTEGRATOR_COLLOCATION));
}

static sw_status read_text(sw_context *context, const char *text, sw_lmi **out)
{
    return read_bytes(context, text, strlen(text), SW_FORMAT_AUTO, out);
}

static sw_status make_lmi(sw_context *context, const law *wanted, sw_lmi **out)
{
    SW_TRY(wanted->file ? read_text(context, wanted->file, out)
                        : sw_lmi_generate(context, wanted->family, wanted->size, wanted->size, 0,
                                          NULL, out));
    if (!wanted->added)
        return SW_OK;
    sw_lmi *other;
    SW_TRY(read_text(context, wanted->added, &other));
    const sw_status status = sw_lmi_intersect(context, *out, other);
    sw_lmi_destroy(other);
    return status;
}

static sw_status make_likelihood(sw_context *context, const law *wanted, int n, sw_likelihood **out)
{
    double counts[LAW_ROWS];
    double constants[LAW_ROWS];
    double coefficients[LAW_ROWS * LAW_VARIABLES];
    for (size_t i = 0; i < wanted->likelihood_rows; i++) {
        counts[i] = wanted->likelihood[i][0];
        constants[i] = wanted->likelihood[i][1];
        memcpy(coefficients + i * (size_t)n, wanted->likelihood[i] + 2, (size_t)n * sizeof(double));
    }
    return sw_likelihood_from_arrays(context, n, wanted->likelihood_rows, counts, constants,
                                     coefficients, out);
}

sw_status law_open(sw_context *context, const law *wanted, const law_walk *walk, law_problem *out)
{
    *out = (law_problem){0};
    SW_TRY(make_lmi(context, wanted, &out->lmi));
    const int n = sw_lmi_dimension(out->lmi);
    SW_TRY(sw_body_create(context, out->lmi, NULL, &out->body));
    if (wanted->potential)
        SW_TRY(sw_function_from_expression(context, n, wanted->potential, &out->potential));
    if (wanted->likelihood_rows > 0)
        SW_TRY(make_likelihood(context, wanted, n, &out->likelihood));
    sw_sampler_options *const sampler = &out->sampler;
    sw_sampler_options_init(sampler, sizeof *sampler);
    sampler->factors = wanted->factors;
    sampler->temperature = wanted->temperature;
    sampler->objective = wanted->objective;
    sampler->sigma = wanted->sigma;
    sampler->mean = wanted->mean;
    sampler->power = wanted->power;
    sampler->determinant_of = wanted->determinant_of;
    sampler->potential = out->potential;
    sampler->likelihood = out->likelihood;
    sampler->boundary = wanted->boundary;
    sampler->walk = walk->walk;
    sampler->integrator = walk->integrator;
    sampler->degree = walk->degree;
    return SW_OK;
}

void law_close(law_problem *problem)
{
    sw_likelihood_destroy(problem->likelihood);
    sw_function_destroy(problem->potential);
    sw_body_destroy(problem->body);
    sw_lmi_destroy(problem->lmi);
}

typedef struct trial {
    law_problem problem;
    sw_function *functions[LAW_MOMENTS + 1]; /* The last is the body's own indicator. */
    sw_expect_result *result;
} trial;

static sw_status estimate(sw_context *context, const law *wanted, const law_walk *walk,
                          uint64_t seed, uint64_t count, trial *made)
{
    law_problem *const problem = &made->problem;
    SW_TRY(law_open(context, wanted, walk, problem));
    for (int i = 0; i < LAW_MOMENTS; i++)
        SW_TRY(sw_function_from_matrix_expression(context, problem->lmi, wanted->moments[i].text,
                                                  &made->functions[i]));
    SW_TRY(sw_function_from_lmi(context, "inside", problem->lmi, &made->functions[LAW_MOMENTS]));
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = seed;
    problem->sampler.walk_length = walk->walk == SW_WALK_BALL                                ? 8
                                   : walk->walk == SW_WALK_HNR || walk->walk == SW_WALK_CDHR ? 3
                                                                                             : 1;
    sw_expect_options options;
    sw_expect_options_init(&options, sizeof options);
    options.count = count;
    return sw_expect(context, problem->body, &run, &problem->sampler, LAW_MOMENTS + 1,
                     made->functions, &options, &made->result);
}

sw_status law_run(sw_context *context, const law *wanted, const law_walk *walk, uint64_t seed,
                  uint64_t count, law_outcome *outcome)
{
    trial made = {0};
    const sw_status status = estimate(context, wanted, walk, seed, count, &made);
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
    law_close(&made.problem);
    sw_context_clear_warnings(context);
    return status;
}
