#include "support/integrals.h"

#include "core/context.h"

#include <math.h>

/* Of Lewandowski, Kurowicka and Joe (2009). */
static double lkj(const law *of)
{
    double sum = 0.0;
    for (int j = 1; j < of->size; j++) {
        const double beta = of->power + 0.5 * (j + 1);
        sum += j * ((2.0 * beta - 1.0) * M_LN2 + 2.0 * lgamma(beta) - lgamma(2.0 * beta));
    }
    return sum;
}

static double symmetric_dirichlet(const law *of)
{
    return (of->size + 1) * lgamma(of->power + 1.0) - lgamma((of->size + 1) * (of->power + 1.0));
}

static double dirichlet(const law *of)
{
    double sum = 0.0;
    double total = 0.0;
    for (size_t i = 0; i < of->likelihood_rows; i++) {
        sum += lgamma(of->likelihood[i][0] + 1.0);
        total += of->likelihood[i][0] + 1.0;
    }
    return sum - lgamma(total);
}

/* The rows are x1 - 0.9, x2 - 0.9 and what is left of 0.05. */
static double small_dirichlet(const law *of)
{
    return dirichlet(of) +
           (of->likelihood[0][0] + of->likelihood[1][0] + of->likelihood[2][0] + 2) * log(0.05);
}

/* The triangle is sqrt(3) times its shadow. */
static double flat_dirichlet(const law *of)
{
    return 3.0 * lgamma(of->power + 1.0) - lgamma(3.0 * (of->power + 1.0)) + 0.5 * log(3.0);
}

/* Of det K ^ power exp(-tr(D K) / 2) over the m x m cone. */
static double wishart_constant(int m, double power, double det)
{
    const double half = power + 0.5 * (m + 1);
    double sum = m * half * M_LN2 - half * log(det) + 0.25 * m * (m - 1) * log(M_PI);
    for (int j = 0; j < m; j++)
        sum += lgamma(half - 0.5 * j);
    return sum;
}

/* D = [2 1 0; 1 2 1; 0 1 2] */
static double wishart(const law *of)
{
    return wishart_constant(3, of->power, 4.0);
}

/* The cliques {1, 2, 3} and {2, 3, 4} over their separator, where D is tridiagonal as above. */
static double g_wishart(const law *of)
{
    return 2.0 * wishart_constant(3, of->power, 4.0) - wishart_constant(2, of->power, 3.0);
}

static double boxed_gaussian(const law *of)
{
    const double unit = M_SQRT2 * of->sigma;
    double sum = 0.0;
    for (int i = 0; i < of->size; i++)
        sum += log(0.5 * sqrt(M_PI) * unit *
                   (erfc((of->mean[i] - 1.0) / unit) - erfc((of->mean[i] + 1.0) / unit)));
    return sum;
}

static double boxed_boltzmann(const law *of)
{
    double sum = 0.0;
    for (int i = 0; i < of->size; i++) {
        const double rate = fabs(of->objective[i]) / of->temperature;
        sum += rate + log(-expm1(-2.0 * rate) / rate);
    }
    return sum;
}

/* Given x1, the other two give pi (1 - x1^2)^(p + 1/2) / (p + 1). Here p = 1/2. */
static double bounded_lkj(const law *of)
{
    return log(M_PI / (of->power + 1.0) * (0.9 - 0.9 * 0.9 * 0.9 / 3.0));
}

/* A complex Wishart constant over a gamma function, in the entries of a 3 x 3 state. */
static double qutrit(const law *of)
{
    const double p = of->power;
    return 3.0 * log(M_PI) + lgamma(p + 1) + lgamma(p + 2) + lgamma(p + 3) - lgamma(3.0 * (p + 3));
}

/* 50 from x1, and from x2 a level stretch of 2 with two steep sides. */
static double soft_walls(const law *of)
{
    (void)of;
    return log(50.0 * (2.0 + 2.0 / 10.0));
}

/* The upper triangle of K by rows, and the same for a 4 x 4 matrix with k14 = 0. */
#define CONE_3                                                                                     \
    "6\n1\n3\n0 0 0 0 0 0\n1 1 1 1 1\n2 1 1 2 1\n3 1 1 3 1\n4 1 2 2 1\n5 1 2 3 1\n6 1 3 3 1\n"
#define TWO_TRIANGLES                                                                              \
    "9\n1\n4\n0 0 0 0 0 0 0 0 0\n1 1 1 1 1\n2 1 1 2 1\n3 1 1 3 1\n4 1 2 2 1\n5 1 2 3 1\n6 1 2 4 "  \
    "1\n"                                                                                          \
    "7 1 3 3 1\n8 1 3 4 1\n9 1 4 4 1\n"

const exact_integral INTEGRALS[] = {
    {{"LKJ(2), 5 x 5", ELLIPTOPE(5), DETERMINANT(1)}, lkj},
    {{"Dirichlet", SIMPLEX(3),
      LIKELIHOOD(4, {0.5, 0, 1, 0, 0}, {3, 0, 0, 1, 0}, {20, 0, 0, 0, 1}, {0, 1, -1, -1, -1})},
     dirichlet},
    {{"Wishart", CONE_3, WISHART(1.5, 2, 2, 0, 2, 2, 2)}, wishart},
    {{"G-Wishart", TWO_TRIANGLES, WISHART(0.5, 2, 2, 0, 2, 2, 0, 2, 2, 2)}, g_wishart},
    {{"Gaussian in a box", CUBE(6), GAUSSIAN(0.5, 1.5, 0.2, 0, -0.9, 3, 0.5)}, boxed_gaussian},
    {{"LKJ(6), 4 x 4", ELLIPTOPE(4), DETERMINANT(5)}, lkj},
    {{"symmetric Dirichlet", SIMPLEX(5), DETERMINANT(0.7)}, symmetric_dirichlet},
    {{"flat Dirichlet", TRIANGLE, DETERMINANT(3)}, flat_dirichlet},
    {{"Dirichlet off centre", CUBE(2),
      LIKELIHOOD(3, {0.1, -0.9, 1, 0}, {2, -0.9, 0, 1}, {1, 1.85, -1, -1})},
     small_dirichlet},
    {{"bounded LKJ(1.5)", ELLIPTOPE(3), .added = FIRST_BOUNDED, DETERMINANT(0.5),
      .determinant_of = SW_DETERMINANT_OF_FILE},
     bounded_lkj},
    {{"qutrit", COMPLEX_STATES(3), DETERMINANT(1.3)}, qutrit},
    {{"cold Boltzmann", CUBE(3), BOLTZMANN(1e-6, 1, -2, 1e-6)}, boxed_boltzmann},
    {{"soft walls", HALF_PLANE, POTENTIAL("x1/50+10*max(abs(x2-7)-1,0)")}, soft_walls},
    {{"LKJ(1.3), 9 x 9", ELLIPTOPE(9), DETERMINANT(0.3)}, lkj},
};
const size_t INTEGRAL_COUNT = sizeof INTEGRALS / sizeof *INTEGRALS;

static sw_status run_seeds(sw_context *context, const law_problem *problem, sw_run_options run,
                           double error, double exact, integral_record *record)
{
    sw_integrate_options options;
    sw_integrate_options_init(&options, sizeof options);
    options.error = error;
    options.relative = true;
    double variance = 0.0;
    for (int i = 0; i < record->runs; i++, run.seed++) {
        sw_integrate_result *found;
        const sw_status status =
            sw_integrate(context, problem->body, &run, &problem->sampler, &options, &found);
        if (status == SW_OK) {
            const double miss = found->log_integral - exact;
            record->held += found->log_integral_low <= exact && exact <= found->log_integral_high;
            record->bias += miss;
            variance += found->log_integral_se * found->log_integral_se;
            record->spread += pow(miss / found->log_integral_se, 2) / record->runs;
            record->widest = fmax(record->widest, found->log_integral_high - found->log_integral);
            record->phases += (double)found->phase_count / record->runs;
            record->segments += (double)found->run->segments / record->runs;
            record->seconds += found->run->seconds / record->runs;
        }
        sw_integrate_result_destroy(found);
        SW_TRY(status);
    }
    record->bias /= sqrt(variance);
    record->spread = sqrt(record->spread);
    return SW_OK;
}

sw_status integral_study(sw_context *context, const exact_integral *wanted, sw_walk walk,
                         const sw_run_options *run, double error, int runs, integral_record *out)
{
    *out = (integral_record){.runs = runs};
    law_problem problem;
    sw_status status =
        law_open(context, &wanted->law, &(law_walk){.walk = walk, .degree = 4}, &problem);
    if (status == SW_OK)
        status = run_seeds(context, &problem, *run, error, wanted->log_integral(&wanted->law), out);
    law_close(&problem);
    sw_context_clear_warnings(context);
    return status;
}
