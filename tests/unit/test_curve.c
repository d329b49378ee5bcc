/* The fast search along curves, against the companion matrix. */
#include "core/random.h"
#include "lmi/lmi.h"
#include "oracle/companion.h"
#include "oracle/curve.h"
#include "support/check.h"

#include <math.h>
#include <string.h>

enum { N = 6, ORDER = 8, TERMS = SW_MAX_DEGREE + 1 };

typedef struct curve {
    int degree;
    double c[TERMS][N]; /* From c0, which is 0 and inside every test body. */
} curve;

/* A dense block, and rows that cut some of it off. */
static sw_lmi *make_body(sw_context *context, uint64_t seed)
{
    sw_lmi *lmi = NULL;
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_RANDOM, N, ORDER, seed, NULL, &lmi));
    assert_ok(context, sw_lmi_box(context, lmi, 0.4));
    return lmi;
}

static sw_oracle_result *ask(sw_context *context, const sw_lmi *lmi, const curve *x,
                             sw_kernel kernel)
{
    sw_oracle_options options;
    sw_oracle_options_init(&options, sizeof options);
    options.degree = x->degree;
    options.curve = x->c[1];
    options.kernel = kernel;
    sw_oracle_result *result = NULL;
    assert_ok(context, sw_oracle_query(context, lmi, &options, &result));
    assert_int_equal(result->kernel, kernel); /* The search did not hand over to the reference. */
    return result;
}

static curve random_curve(sw_random *random, int degree)
{
    curve x = {.degree = degree};
    for (int k = 1; k <= degree; k++)
        sw_random_normals(random, N, x.c[k], 1);
    for (int i = 0; i < N; i++)
        x.c[1][i] *= 0.3;
    return x;
}

/* At t = 1 it is tangent to a wall, and `depth` of the way from that wall to the origin:
 * x(t) = (2t - t^2) q + (t^2 - t) w + (1 - t)^2 (t r1 + t^2 r2 + ...), with small w and r. */
static curve grazing_curve(sw_context *context, const sw_lmi *lmi, sw_random *random, int degree,
                           double depth)
{
    const curve line = random_curve(random, 1);
    sw_oracle_result *wall = ask(context, lmi, &line, SW_KERNEL_LAPACK);
    const curve noise = random_curve(random, degree);
    double across = 0.0;
    for (int i = 0; i < N; i++)
        across += noise.c[1][i] * wall->normal[i];

    curve x = {.degree = degree};
    for (int i = 0; i < N; i++) {
        const double q = (1.0 - depth) * wall->hit[i];
        const double w = 0.1 * (noise.c[1][i] - across * wall->normal[i]);
        x.c[1][i] = 2.0 * q - w;
        x.c[2][i] = w - q;
        for (int k = 3; k <= degree; k++) {
            const double r = 0.01 * noise.c[k][i];
            x.c[k - 2][i] += r;
            x.c[k - 1][i] -= 2.0 * r;
            x.c[k][i] += r;
        }
    }
    sw_oracle_result_destroy(wall);
    return x;
}

/* Returns the time of the hit. */
static double compare(sw_context *context, const sw_lmi *lmi, const curve *x)
{
    static const sw_kernel kernels[] = {SW_KERNEL_LANES, SW_KERNEL_LANCZOS};
    sw_oracle_result *exact = ask(context, lmi, x, SW_KERNEL_LAPACK);
    const double time = exact->t_plus;
    for (size_t k = 0; k < sizeof kernels / sizeof *kernels; k++) {
        sw_oracle_result *fast = ask(context, lmi, x, kernels[k]);
        assert_close(fast->t_plus / exact->t_plus, 1.0, 1e-8);
        assert_close(fast->t_minus / exact->t_minus, 1.0, 1e-8);
        for (int i = 0; i < N; i++)
            assert_close(fast->normal[i], exact->normal[i], 1e-6);
        sw_oracle_result_destroy(fast);
    }
    sw_oracle_result_destroy(exact);
    return time;
}

static void matches_on_random_curves(void **state)
{
    for (uint32_t seed = 0; seed < 30; seed++) {
        sw_lmi *lmi = make_body(*state, seed);
        sw_random random = sw_random_start(seed, 1, 0);
        for (int degree = 2; degree <= SW_MAX_DEGREE; degree++) {
            const curve x = random_curve(&random, degree);
            compare(*state, lmi, &x);
        }
        sw_lmi_destroy(lmi);
    }
}

static void matches_on_grazing_curves(void **state)
{
    static const double depths[] = {1e-4, -1e-4, 1e-7, -1e-7, 1e-10, -1e-10};
    int grazed = 0;
    for (uint32_t seed = 0; seed < 10; seed++) {
        sw_lmi *lmi = make_body(*state, seed);
        sw_random random = sw_random_start(seed, 2, 0);
        for (int degree = 2; degree <= 5; degree++)
            for (size_t k = 0; k < sizeof depths / sizeof *depths; k++) {
                const curve x = grazing_curve(*state, lmi, &random, degree, depths[k]);
                const double time = compare(*state, lmi, &x);
                if (depths[k] < 0.0)
                    assert_between(time, 0.0, 1.0);
                grazed += depths[k] < 0.0 ? time > 0.98 : time > 1.0;
            }
        sw_lmi_destroy(lmi);
    }
    assert_in_range(grazed, 200, 240); /* A few curves meet another wall first. */
}

/* The last term is 0, or moves along one axis, which leaves most rows of the box alone. */
static void matches_with_a_singular_leading_term(void **state)
{
    for (uint32_t seed = 0; seed < 20; seed++) {
        sw_lmi *lmi = NULL;
        const sw_family family = seed % 4 < 2 ? SW_FAMILY_ELLIPTOPE : SW_FAMILY_BALL;
        assert_ok(*state, sw_lmi_generate(*state, family, N, 4, 0, NULL, &lmi));
        sw_random random = sw_random_start(seed, 3, 0);
        for (int degree = 2; degree <= 5; degree++) {
            curve x = random_curve(&random, degree);
            memset(x.c[degree] + seed % 2, 0, sizeof(double) * (N - seed % 2));
            compare(*state, lmi, &x);
        }
        sw_lmi_destroy(lmi);
    }
}

static sw_oracle *load_batch(sw_context *context, sw_pool *pool, const sw_lmi *lmi,
                             const curve *curves)
{
    sw_oracle_plan plan = {.kernel = SW_KERNEL_LANES, .degree = curves->degree};
    sw_oracle *oracle = NULL;
    assert_ok(context, sw_oracle_settle(context, &lmi->pencil, &plan));
    assert_int_equal(plan.width, SW_LANES);
    assert_ok(context, sw_oracle_create(context, pool, &lmi->pencil, &plan, &oracle));
    double vector[N * SW_LANES] = {0};
    sw_oracle_place(oracle, vector);
    for (int k = 1; k <= curves->degree; k++) {
        for (int i = 0; i < N; i++)
            SW_EACH_LANE (lane)
                vector[sw_at(i, lane)] = curves[lane].c[k][i];
        sw_oracle_aim(oracle, k, vector);
    }
    return oracle;
}

/* As the walks use it: lanes out of step, a loose tolerance, and a goal that some lanes reach. */
static void check_batch(sw_context *context, const sw_lmi *lmi, const curve *curves)
{
    const int degree = curves->degree;
    const double goal = 0.4;
    sw_pool pool = {0};
    sw_oracle *oracle = load_batch(context, &pool, lmi, curves);
    double time[SW_LANES] = {0};
    sw_mask open = sw_first_lanes(SW_LANES);
    for (int pass = 0; pass < 50 && open != 0; pass++) {
        double to[SW_LANES];
        SW_EACH_LANE (lane)
            to[lane] = goal;
        assert_int_equal(sw_oracle_factor(oracle, open, degree, time), open);
        const sw_curve_outcome outcome = sw_curve_search(oracle, open, degree, 1e-4, time, to);
        assert_int_equal(outcome.failed, 0);
        SW_EACH_LANE_IN (lane, open) {
            time[lane] = to[lane];
            if (to[lane] == goal || sw_has_lane(outcome.hit, lane))
                open &= ~sw_lane_bit(lane);
        }
    }
    SW_EACH_LANE (lane) {
        double u[2 * N];
        sw_crossing exact = {.u = u};
        assert_ok(context,
                  sw_companion_crossing(context, &lmi->pencil, degree, curves[lane].c[0], &exact));
        assert_close(time[lane], fmin(exact.time, goal), 1e-8);
    }
    sw_pool_release(&pool);
}

static void matches_in_every_lane(void **state)
{
    for (uint32_t seed = 0; seed < 20; seed++) {
        sw_lmi *lmi = make_body(*state, seed);
        sw_random random = sw_random_start(seed, 4, 0);
        curve curves[SW_LANES];
        SW_EACH_LANE (lane)
            curves[lane] = random_curve(&random, 1 + (int)seed % 5);
        check_batch(*state, lmi, curves);
        sw_lmi_destroy(lmi);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(matches_on_random_curves),
        context_test(matches_on_grazing_curves),
        context_test(matches_with_a_singular_leading_term),
        context_test(matches_in_every_lane),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
