/* The serial engine. `lapack` on one rank is checked against the definitions; then `lanczos`, and
 * both eigensolvers on every grid that the ranks allow, are checked against it. */
#include "core/random.h"
#include "lmi/lmi.h"
#include "lmi/shared_pencil.h"
#include "oracle/engine.h"
#include "support/ranks.h"

#include <math.h>

enum { N = 3, WIDTH = 3, DEGREE = 2, VECTOR = N * SW_LANES, TILE = 8 };

static const sw_engine_type *const KERNEL = &sw_blas_engine;

typedef enum shape { DENSE, HERMITIAN, DOUBLED, RANK_ONE, SPARSE } shape;

typedef struct body_case {
    shape shape;
    int size;
} body_case;

/* A_matrix[i, j] for i >= j, from a table of normal deviates. A0 is I plus a little. */
static double entry(body_case body, const double *normals, int matrix, int i, int j)
{
    const int m = body.size;
    normals += (size_t)(matrix * m * m);
    if (body.shape == DOUBLED) {
        if ((i - j) % 2 != 0)
            return 0.0;
        i /= 2;
        j /= 2;
    }
    if (matrix == 0)
        return (i == j) + 0.1 * normals[i * m + j] / sqrt(m);
    if (body.shape == RANK_ONE)
        return normals[i] * normals[j] / m;
    if (body.shape == SPARSE)
        return i - j <= 1 && i % N == matrix - 1 ? normals[i * m + j] : 0.0;
    return normals[i * m + j] / sqrt(m);
}

/* Two blocks: the case's, and the 2 x 2 one [1 x1; x1 1], which some rays meet first. */
static sw_lmi *make_lmi(sw_context *context, body_case body)
{
    const int m = body.size;
    const int cells = (N + 1) * m * m;
    sw_pool pool = {0};
    double *const normals = SW_NEW(&pool, double, cells);
    sw_entry *const entries = SW_NEW(&pool, sw_entry, (cells + 3));
    assert_ok(context, sw_pool_status(context, &pool));
    sw_random random = sw_random_start(1, body.shape, (uint32_t)m);
    sw_random_normals(&random, cells, normals, 1);
    size_t count = 0;
    for (int k = 0; k <= N; k++)
        for (int i = 0; i < m; i++)
            for (int j = 0; j <= i; j++) {
                const bool complex = body.shape == HERMITIAN && j < i;
                entries[count++] = (sw_entry){k,
                                              0,
                                              i,
                                              j,
                                              entry(body, normals, k, i, j),
                                              complex ? entry(body, normals, k, j, i) : 0.0};
            }
    entries[count++] = (sw_entry){0, 1, 0, 0, 1.0, 0.0};
    entries[count++] = (sw_entry){0, 1, 1, 1, 1.0, 0.0};
    entries[count++] = (sw_entry){1, 1, 1, 0, 1.0, 0.0};
    const sw_block_kind kinds[] = {body.shape == HERMITIAN ? SW_BLOCK_HERMITIAN : SW_BLOCK_REAL,
                                   SW_BLOCK_REAL};
    sw_lmi *lmi;
    assert_ok(context,
              sw_lmi_from_entries(context, N, 2, kinds, (const int[]){m, 2}, count, entries, &lmi));
    sw_pool_release(&pool);
    return lmi;
}

typedef struct fixture {
    sw_pool pool;
    sw_lmi *lmi;
    sw_shared_pencil *share;
    sw_pencil pencil;
    sw_affine_map to_pencil;
    void *engine;
    double terms[DEGREE + 1][VECTOR];
} fixture;

static void open_fixture(sw_context *context, body_case body, sw_kernel which, int blocks,
                         fixture *out)
{
    static const int both[] = {0, 1};
    const double origin[N] = {0.01, 0.0, -0.01};
    const double linear[N * N] = {1.0, 0.2, 0.0, -0.3, 0.9, 0.1, 0.1, 0.0, 1.1};
    *out = (fixture){.lmi = make_lmi(context, body)};
    assert_ok(context, sw_shared_pencil_create(context, &(sw_pool){0}, &out->lmi->pencil,
                                               &out->pencil, &out->share));
    out->to_pencil = (sw_affine_map){.origin = sw_pool_copy(&out->pool, origin, N, sizeof *origin),
                                     .linear = sw_row_matrix_from_dense(&out->pool, N, N, linear)};
    const sw_oracle_plan plan = {.kernel = which, .degree = DEGREE, .width = WIDTH};
    assert_ok(context,
              KERNEL->create(context, &out->pool, &out->pencil, both, blocks, &plan, &out->engine));
    KERNEL->set_map(out->engine, &out->to_pencil);
    sw_random random = sw_random_start(2, 0, 0);
    for (int term = 0; term <= DEGREE; term++) {
        for (int i = 0; i < VECTOR; i++)
            out->terms[term][i] = (sw_random_uniform(&random) - 0.5) * (term == 0 ? 0.1 : 2.0);
        KERNEL->load(out->engine, term, out->terms[term]);
    }
}

static void close_fixture(fixture *self)
{
    sw_shared_pencil_destroy(self->share);
    sw_lmi_destroy(self->lmi);
    sw_pool_release(&self->pool);
}

static sw_mask all_lanes(void)
{
    return sw_first_lanes(WIDTH);
}

/* Of a line, then a line from just beside a wall, then a parabola's tangent. */
typedef struct answers {
    struct {
        double theta[SW_LANES], back[SW_LANES], normal[VECTOR];
    } query[3];
    double forms[(DEGREE + 1) * SW_LANES], log_det[SW_LANES], det_gradient[VECTOR];
} answers;

static void query(void *engine, int degree, const double *s, const double *weights, int which,
                  answers *out)
{
    assert_int_equal(KERNEL->factor(engine, all_lanes(), degree, s), all_lanes());
    assert_int_equal(KERNEL->solve(engine, all_lanes(), degree, weights, out->query[which].theta,
                                   out->query[which].back),
                     all_lanes());
    sw_mask hit = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        hit |= out->query[which].theta[lane] > 0.0 ? sw_lane_bit(lane) : 0;
    KERNEL->normal(engine, hit, false, out->query[which].normal);
}

static answers ask(sw_context *context, body_case body, sw_kernel which)
{
    fixture at;
    open_fixture(context, body, which, 2, &at);
    answers out = {0};
    double s[SW_LANES] = {0};
    double weights[DEGREE * SW_LANES] = {0};
    query(at.engine, 1, s, NULL, 0, &out);
    for (int lane = 0; lane < WIDTH; lane++)
        s[lane] = -0.999 / out.query[0].back[lane];
    query(at.engine, 1, s, NULL, 1, &out);
    for (int lane = 0; lane < WIDTH; lane++) {
        s[lane] = 0.02;
        weights[sw_at(0, lane)] = 1.0;
        weights[sw_at(1, lane)] = 2.0 * s[lane];
    }
    query(at.engine, DEGREE, s, weights, 2, &out);
    KERNEL->forms(at.engine, all_lanes(), DEGREE, out.forms);
    KERNEL->log_det(at.engine, all_lanes(), false, out.log_det);
    KERNEL->det_gradient(at.engine, all_lanes(), false, out.det_gradient);
    assert_int_equal(KERNEL->take_fallbacks(at.engine), 0);
    close_fixture(&at);
    return out;
}

/* Each lane's vector agrees to 1e-8 of its length. */
static void assert_vectors(int dimension, const double *actual, const double *expected)
{
    for (int lane = 0; lane < WIDTH; lane++) {
        double length = 0.0;
        for (int i = 0; i < dimension; i++)
            length = hypot(length, expected[sw_at(i, lane)]);
        for (int i = 0; i < dimension; i++)
            assert_close(actual[sw_at(i, lane)], expected[sw_at(i, lane)], 1e-8 * length);
    }
}

static void compare(sw_context *context, body_case body, sw_kernel which)
{
    sw_context *alone;
    assert_int_equal(sw_context_create(&alone), SW_OK);
    const answers expected = ask(alone, body, SW_KERNEL_LAPACK);
    sw_context_destroy(alone);
    const answers actual = ask(context, body, which);
    assert_same_on_ranks(context->world, &actual, sizeof actual);
    for (int q = 0; q < 3; q++) {
        assert_vectors(1, actual.query[q].theta, expected.query[q].theta);
        assert_vectors(1, actual.query[q].back, expected.query[q].back);
        assert_vectors(N, actual.query[q].normal, expected.query[q].normal);
    }
    assert_vectors(DEGREE + 1, actual.forms, expected.forms);
    assert_vectors(1, actual.log_det, expected.log_det);
    assert_vectors(N, actual.det_gradient, expected.det_gradient);
}

static const body_case CASES[] = {{DENSE, 1},    {DENSE, 2},     {DENSE, 37}, {HERMITIAN, 15},
                                  {DOUBLED, 42}, {RANK_ONE, 20}, {SPARSE, 45}};

static void compare_cases(sw_context *context)
{
    for (size_t c = 0; c < sizeof CASES / sizeof *CASES; c++)
        compare(context, CASES[c], SW_KERNEL_LANCZOS);
    compare(context, (body_case){HERMITIAN, 9}, SW_KERNEL_LAPACK);
}

static void lanczos_matches_lapack(void **state)
{
    compare_cases(*state);
}

static void every_grid_matches_lapack(void **state)
{
    on_every_grid(*state, TILE, compare_cases);
}

static void the_programs_own_tiles_match_lapack(void **state)
{
    if (!SW_SCALAPACK)
        skip();
    assert_ok(*state, sw_context_set_groups(*state, SW_KERNEL_SCALAPACK, 0));
    compare(*state, (body_case){HERMITIAN, 37}, SW_KERNEL_SCALAPACK);
    assert_ok(*state, sw_context_set_groups(*state, SW_KERNEL_AUTO, sw_context_ranks(*state)));
    compare(*state, (body_case){DENSE, 133}, SW_KERNEL_AUTO); /* The small block is whole. */
}

static double along(const double *a, const double *b, int lane)
{
    double sum = 0.0;
    for (int i = 0; i < N; i++)
        sum += a[sw_at(i, lane)] * b[sw_at(i, lane)];
    return sum;
}

/* The factor fails just beyond each hit; u' F u is 1 at the start and 0 at the wall; and the normal
 * is the gradient of u' F u. */
static void check_hits(const fixture *at, int lane)
{
    const sw_mask one = sw_lane_bit(lane);
    double theta[SW_LANES], back[SW_LANES], normal[VECTOR], forms[(DEGREE + 1) * SW_LANES];
    assert_int_equal(KERNEL->factor(at->engine, one, 0, NULL), one);
    assert_int_equal(KERNEL->solve(at->engine, one, 1, NULL, theta, back), one);
    KERNEL->forms(at->engine, one, DEGREE, forms);
    KERNEL->normal(at->engine, one, false, normal);
    assert_close(forms[sw_at(0, lane)], 1.0, 1e-12);
    assert_close(forms[sw_at(1, lane)], -theta[lane], 1e-12);
    for (int term = 1; term <= DEGREE; term++)
        assert_close(along(normal, at->terms[term], lane), forms[sw_at(term, lane)], 1e-12);
    assert_close(along(normal, normal, (lane + 1) % WIDTH), 0.0, 0.0);
    for (int end = 0; end < 4; end++) {
        double s[SW_LANES];
        s[lane] = (end % 2 ? 1.0 + 1e-9 : 1.0 - 1e-9) / (end / 2 ? -back[lane] : theta[lane]);
        assert_int_equal(KERNEL->factor(at->engine, one, 1, s), end % 2 ? 0 : one);
    }
}

static void check_det_gradient(const fixture *at)
{
    const double step = 1e-5;
    double t[SW_LANES], ahead[SW_LANES], behind[SW_LANES], gradient[VECTOR];
    assert_int_equal(KERNEL->factor(at->engine, all_lanes(), 0, NULL), all_lanes());
    KERNEL->det_gradient(at->engine, all_lanes(), false, gradient);
    for (int side = 0; side < 2; side++) {
        SW_EACH_LANE (lane)
            t[lane] = side == 0 ? step : -2.0 * step;
        KERNEL->move(at->engine, 1, t);
        assert_int_equal(KERNEL->factor(at->engine, all_lanes(), 0, NULL), all_lanes());
        KERNEL->log_det(at->engine, all_lanes(), false, side == 0 ? ahead : behind);
    }
    for (int lane = 0; lane < WIDTH; lane++)
        assert_close(along(gradient, at->terms[1], lane),
                     (ahead[lane] - behind[lane]) / (2.0 * step), 1e-7);
}

static void lapack_meets_the_definitions(void **state)
{
    for (size_t c = 0; c < sizeof CASES / sizeof *CASES; c++) {
        fixture at;
        open_fixture(*state, CASES[c], SW_KERNEL_LAPACK, 2, &at);
        for (int lane = 0; lane < WIDTH; lane++)
            check_hits(&at, lane);
        check_det_gradient(&at);
        close_fixture(&at);
    }
}

/* Lanczos breaks down after two steps here, and at once for a direction of 0. */
static void a_semidefinite_direction_meets_no_wall(void **state)
{
    const sw_kernel kernels[] = {SW_KERNEL_LANCZOS, SW_KERNEL_LAPACK};
    for (int k = 0; k < 2; k++) {
        fixture at;
        open_fixture(*state, (body_case){RANK_ONE, 30}, kernels[k], 1, &at);
        assert_int_equal(KERNEL->factor(at.engine, 1, 0, NULL), 1);
        for (int trial = 0; trial < 3 * N; trial++) {
            double theta[SW_LANES], back[SW_LANES];
            const int sign = trial / N - 1;
            KERNEL->load_variable(at.engine, trial % N, sign * 1e12);
            assert_int_equal(KERNEL->solve(at.engine, 1, 1, NULL, theta, back), 1);
            assert_int_equal(theta[0] > 0.0, sign < 0);
            assert_int_equal(back[0] > 0.0, sign > 0);
        }
        assert_int_equal(KERNEL->take_fallbacks(at.engine), 0);
        close_fixture(&at);
    }
}

static void a_direction_that_is_not_finite_is_no_answer(void **state)
{
    fixture at;
    double theta[SW_LANES];
    open_fixture(*state, (body_case){DENSE, 10}, SW_KERNEL_LANCZOS, 2, &at);
    KERNEL->load_variable(at.engine, 0, NAN);
    assert_int_equal(KERNEL->factor(at.engine, 1, 0, NULL), 1);
    assert_int_equal(KERNEL->solve(at.engine, 1, 1, NULL, theta, NULL), 0);
    close_fixture(&at);
}

/* I + x P, for the adjacency matrix P of a path. Its eigenvalues 2 cos(k pi / (m + 1)) crowd at the
 * ends, so that Lanczos would need all m steps. */
static void slow_lanczos_is_handed_over_and_counted(void **state)
{
    enum { M = 200 };
    sw_entry entries[2 * M - 1];
    for (int i = 0; i < 2 * M - 1; i++)
        entries[i] = (sw_entry){i % 2, 0, (i + 1) / 2, i / 2, 1.0, 0.0};
    sw_context *context;
    assert_int_equal(sw_context_create(&context), SW_OK);
    sw_lmi *lmi;
    assert_ok(context, sw_lmi_from_entries(context, 1, 1, &(sw_block_kind){SW_BLOCK_REAL},
                                           &(int){M}, 2 * M - 1, entries, &lmi));
    sw_pool pool = {0};
    void *engine;
    const sw_oracle_plan plan = {.kernel = SW_KERNEL_LANCZOS, .degree = 1, .width = 1};
    assert_ok(context, KERNEL->create(context, &pool, &lmi->pencil, &(int){0}, 1, &plan, &engine));
    double theta[SW_LANES];
    KERNEL->load(engine, 0, (const double[SW_LANES]){0});
    KERNEL->load_variable(engine, 0, 1.0);
    assert_int_equal(KERNEL->factor(engine, 1, 0, NULL), 1);
    assert_int_equal(KERNEL->solve(engine, 1, 1, NULL, theta, NULL), 1);
    assert_close(theta[0], 2.0 * cos(M_PI / (M + 1)), 1e-13);
    assert_int_equal(KERNEL->take_fallbacks(engine), 1);
    assert_int_equal(KERNEL->take_fallbacks(engine), 0);
    sw_pool_release(&pool);
    sw_lmi_destroy(lmi);
    sw_context_destroy(context);
    (void)state;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ranks_test(lapack_meets_the_definitions),
        ranks_test(lanczos_matches_lapack),
        ranks_test(every_grid_matches_lapack),
        ranks_test(the_programs_own_tiles_match_lapack),
        ranks_test(a_semidefinite_direction_meets_no_wall),
        ranks_test(a_direction_that_is_not_finite_is_no_answer),
        cmocka_unit_test(slow_lanczos_is_handed_over_and_counted),
    };
    return run_on_ranks(tests);
}
