/* k steps give an orthonormal basis Q and a tridiagonal T with M Q = Q T + beta q e_k'. An
 * eigenpair (value, s) of T yields the pair (value, Q s) for M, whose residual is |beta s_k|.
 *
 * The start is a fixed vector of normal deviates, which has a part in every eigenspace. So when
 * beta vanishes, as it soon does for an M of low rank, T already holds every distinct eigenvalue
 * and the residual test passes. For the same reason a repeated eigenvalue counts only once. */
#include "oracle/blas/lanczos.h"

#include "core/random.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>

/* A vector's error is the residual over the gap to the next eigenvalue, which is about a hundredth
 * of the value in a large block. This makes normals good to 1e-8. */
static const double TOLERANCE = 1e-10;

/* The least residual that roundoff allows, as a share of M's norm. */
static const double FLOOR = 16.0 * DBL_EPSILON;

enum { WORK_A_STEP = 5 }; /* Of dstevx. */

/* A step takes about m^2 operations and the dense solver m^3, so the steps that take as long as
 * that solver grow in proportion to m. */
enum { BREAK_EVEN_STEPS = 100, ROWS_A_FURTHER_STEP = 4 };

struct sw_lanczos {
    int order, steps; /* Of the last run. */
    double *start;
    double *basis; /* Q and then q, by columns. */
    double *diagonal, *beta;
    double *overlaps;
    double *least_vector, *greatest_vector; /* Of T. */
    double *diagonal_copy, *beta_copy, *values, *work;
    int *integer_work, *failures;
};

static int most_steps(int order)
{
    const int break_even = BREAK_EVEN_STEPS + order / ROWS_A_FURTHER_STEP;
    return order < break_even ? order : break_even;
}

sw_lanczos *sw_lanczos_new(sw_pool *pool, int largest_order)
{
    const size_t steps = (size_t)most_steps(largest_order);
    const sw_lanczos made = {.start = SW_NEW(pool, double, largest_order),
                             .basis = SW_NEW(pool, double, (steps + 1) * (size_t)largest_order),
                             .diagonal = SW_NEW(pool, double, steps),
                             .beta = SW_NEW(pool, double, steps),
                             .overlaps = SW_NEW(pool, double, steps),
                             .least_vector = SW_NEW(pool, double, steps),
                             .greatest_vector = SW_NEW(pool, double, steps),
                             .diagonal_copy = SW_NEW(pool, double, steps),
                             .beta_copy = SW_NEW(pool, double, steps),
                             .values = SW_NEW(pool, double, steps),
                             .work = SW_NEW(pool, double, (WORK_A_STEP * steps)),
                             .integer_work = SW_NEW(pool, int, (WORK_A_STEP * steps)),
                             .failures = SW_NEW(pool, int, steps)};
    sw_random random = sw_random_start(0, 0, 0);
    if (made.start)
        sw_random_normals(&random, largest_order, made.start, 1);
    return sw_pool_copy(pool, &made, 1, sizeof made);
}

static double *column(const sw_lanczos *lanczos, int index)
{
    return lanczos->basis + (size_t)index * (size_t)lanczos->order;
}

static double length(int order, const double *x)
{
    return sqrt(cblas_ddot(order, x, 1, x, 1));
}

/* Takes the basis out of w, and returns what is left of w's length. A pass that removes much of w
 * leaves its own roundoff behind, and a second one is then enough (Kahan and Parlett). */
static double reorthogonalise(sw_lanczos *lanczos, double *w)
{
    const int m = lanczos->order;
    const int k = lanczos->steps;
    double left = 0.0;
    for (int pass = 0; pass < 2; pass++) {
        cblas_dgemv(CblasColMajor, CblasTrans, m, k, 1.0, lanczos->basis, m, w, 1, 0.0,
                    lanczos->overlaps, 1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, m, k, -1.0, lanczos->basis, m, lanczos->overlaps,
                    1, 1.0, w, 1);
        left = length(m, w);
        if (left >= length(k, lanczos->overlaps))
            break;
    }
    return left;
}

/* Normalises the newest vector, whose length is given, and makes the next. Returns its length. */
static double step(sw_lanczos *lanczos, const sw_operator *matrix, double beta)
{
    const int m = lanczos->order;
    const int k = lanczos->steps++;
    double *const q = column(lanczos, k);
    double *const w = column(lanczos, k + 1);
    cblas_dscal(m, 1.0 / beta, q, 1);
    matrix->apply(matrix->data, q, w);
    if (k > 0)
        cblas_daxpy(m, -beta, column(lanczos, k - 1), 1, w, 1);
    lanczos->diagonal[k] = cblas_ddot(m, q, 1, w, 1);
    cblas_daxpy(m, -lanczos->diagonal[k], q, 1, w, 1);
    lanczos->beta[k] = reorthogonalise(lanczos, w);
    return lanczos->beta[k];
}

/* The least eigenpair of sign * T, since LAPACK can miss a greatest one. Returns the residual over
 * the one that is wanted, or NAN. */
static double solve_end(sw_lanczos *lanczos, double sign, double norm, double *value,
                        double *vector)
{
    const int k = lanczos->steps;
    for (int i = 0; i < k; i++) {
        lanczos->diagonal_copy[i] = sign * lanczos->diagonal[i];
        lanczos->beta_copy[i] = sign * lanczos->beta[i];
    }
    int found = 0;
    const int info =
        LAPACKE_dstevx_work(LAPACK_COL_MAJOR, 'V', 'I', k, lanczos->diagonal_copy,
                            lanczos->beta_copy, 0.0, 0.0, 1, 1, 0.0, &found, lanczos->values,
                            vector, k, lanczos->work, lanczos->integer_work, lanczos->failures);
    if (info != 0 || found != 1)
        return NAN;
    *value = sign * lanczos->values[0];
    const double wanted = TOLERANCE * fabs(*value) + FLOOR * norm + DBL_MIN;
    return lanczos->beta[k - 1] * fabs(vector[k - 1]) / wanted;
}

static double solve_ends(sw_lanczos *lanczos, bool both_ends, sw_spectrum *out)
{
    const double excess = solve_end(lanczos, 1.0, out->norm, &out->least, lanczos->least_vector);
    if (both_ends && excess <= 1.0)
        return solve_end(lanczos, -1.0, out->norm, &out->greatest, lanczos->greatest_vector);
    return excess;
}

/* Solving T costs about as much as a step of a small block, so it is done only when the residual
 * may have fallen far enough. Its logarithm falls by 1 or more a step at the end, and ever faster,
 * so the forecast is more hopeful than the fall that was last seen. */
static const double FIRST_FALL = 3.0;
static const double LEAST_FALL = 1.3;
static const double ACCELERATION = 1.5;
typedef struct forecast {
    int step, next_step;
    double log_excess;
} forecast;

static forecast look_ahead(forecast last, int step, double log_excess)
{
    const double fall =
        last.step == 0 ? FIRST_FALL : (last.log_excess - log_excess) / (step - last.step);
    const double expected = fmax(ACCELERATION * fall, LEAST_FALL);
    return (forecast){step, step + (int)ceil(log_excess / expected), log_excess};
}

bool sw_lanczos_run(sw_lanczos *lanczos, const sw_operator *matrix, bool both_ends,
                    sw_spectrum *out)
{
    const int m = matrix->order;
    const int most = most_steps(m);
    lanczos->order = m;
    lanczos->steps = 0;
    cblas_dcopy(m, lanczos->start, 1, lanczos->basis, 1);
    double beta = length(m, lanczos->basis);
    *out = (sw_spectrum){0};
    forecast look = {0};
    for (int k = 1; k <= most; k++) {
        beta = step(lanczos, matrix, beta);
        out->norm = hypot(out->norm, hypot(lanczos->diagonal[k - 1], beta));
        if (!isfinite(out->norm))
            return false;
        if (k < look.next_step && k < most && beta > sqrt(DBL_EPSILON) * out->norm)
            continue;
        const double excess = solve_ends(lanczos, both_ends, out);
        if (excess <= 1.0 || !isfinite(excess))
            return excess <= 1.0;
        look = look_ahead(look, k, log(excess));
    }
    return false;
}

void sw_lanczos_vector(const sw_lanczos *lanczos, double *vector)
{
    cblas_dgemv(CblasColMajor, CblasNoTrans, lanczos->order, lanczos->steps, 1.0, lanczos->basis,
                lanczos->order, lanczos->least_vector, 1, 0.0, vector, 1);
}
