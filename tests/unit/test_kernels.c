/* Every kernel, instruction set and precision against `lapack`, and that against the definitions.
 */
#include "core/random.h"
#include "lmi/lmi.h"
#include "oracle/oracle.h"
#include "support/check.h"

#include <math.h>
#include <string.h>

enum { MAX_VARIABLES = 40, VECTOR = MAX_VARIABLES * SW_LANES, DEGREE = 2 };

typedef enum shape { DENSE, PAIRED, RANK_ONE, SPARSE, DIAGONAL, SPLIT } shape;

typedef struct problem {
    shape shape;
    int variables;
    int size;
    int blocks;
    bool framed;
} problem;

static double draw(sw_random *random)
{
    return 2.0 * sw_random_uniform(random) - 1.0;
}

/* A_matrix[i, j] for i >= j; `u` has a vector for this matrix. A0 is near the identity. */
static double entry_of(const problem *p, sw_random *random, const double *u, int matrix, int i,
                       int j)
{
    const double noise = draw(random) / sqrt(p->size);
    if (p->shape == DIAGONAL && i != j)
        return 0.0;
    if (matrix == 0)
        return (i == j) + 0.2 * noise;
    if (p->shape == RANK_ONE)
        return u[i] * u[j];
    if (p->shape == SPARSE)
        return (i + j) % p->variables == matrix - 1 ? noise : 0.0;
    return p->shape == SPLIT && (2 * i < p->size) != (2 * j < p->size) ? 0.0 : noise;
}

static sw_lmi *make_lmi(sw_context *context, sw_pool *pool, const problem *p, sw_random *random)
{
    const int m = p->size;
    sw_entry *const entries = SW_NEW(pool, sw_entry, (p->variables + 1) * p->blocks * m * m);
    sw_block_kind *const kinds = SW_NEW(pool, sw_block_kind, p->blocks);
    int *const sizes = SW_NEW(pool, int, p->blocks);
    double *const u = SW_NEW(pool, double, m);
    assert_ok(context, sw_pool_status(context, pool));
    size_t count = 0;
    for (int b = 0; b < p->blocks; b++) {
        const bool diagonal = p->shape == DIAGONAL || b == 2;
        kinds[b] = p->shape == PAIRED ? SW_BLOCK_HERMITIAN : SW_BLOCK_REAL;
        kinds[b] = diagonal ? SW_BLOCK_DIAGONAL : kinds[b];
        sizes[b] = m;
        for (int k = 0; k <= p->variables; k++) {
            sw_random_normals(random, m, u, 1);
            for (int cell = 0; cell < m * m; cell++) {
                const int i = cell / m;
                const int j = cell % m;
                const bool complex = kinds[b] == SW_BLOCK_HERMITIAN && i != j && k > 0;
                if (diagonal ? i == j : i >= j)
                    entries[count++] = (sw_entry){k,
                                                  b,
                                                  i,
                                                  j,
                                                  entry_of(p, random, u, k, i, j),
                                                  complex ? draw(random) / m : 0.0};
            }
        }
    }
    sw_lmi *lmi;
    assert_ok(context, sw_lmi_from_entries(context, p->variables, p->blocks, kinds, sizes, count,
                                           entries, &lmi));
    for (int b = 0; b < lmi->pencil.block_count; b++) {
        sw_row_matrix *const coefficients = &lmi->pencil.blocks[b].linear;
        coefficients->single = SW_NEW(pool, float, sw_row_matrix_stored(coefficients));
        for (size_t i = 0; i < sw_row_matrix_stored(coefficients); i++)
            coefficients->single[i] = (float)coefficients->value[i];
    }
    return lmi;
}

typedef struct question {
    const sw_affine_map *to_pencil;
    double y[VECTOR], v[VECTOR], bend[VECTOR];
    double s[SW_LANES];
    double weights[DEGREE * SW_LANES];
} question;

typedef struct answer {
    double theta[SW_LANES], back[SW_LANES], normal[VECTOR];
    double mixed_theta[SW_LANES], forms[(DEGREE + 1) * SW_LANES];
    double axis_theta[SW_LANES];
    double log_det[SW_LANES], gradient[VECTOR];
} answer;

static const sw_mask LANES = 0xFFF7; /* One lane idles. */

static sw_oracle *make_oracle(sw_context *context, sw_pool *pool, const sw_lmi *lmi,
                              sw_oracle_plan plan, const sw_affine_map *to_pencil)
{
    const bool single = plan.single;
    plan.degree = DEGREE;
    assert_ok(context, sw_oracle_settle(context, &lmi->pencil, &plan));
    assert_int_equal(plan.single, single);
    sw_oracle *oracle;
    assert_ok(context, sw_oracle_create(context, pool, &lmi->pencil, &plan, &oracle));
    sw_oracle_set_map(oracle, to_pencil);
    return oracle;
}

static void ask(sw_oracle *oracle, const question *q, answer *a)
{
    memset(a, 0, sizeof *a);
    sw_oracle_place(oracle, q->y);
    sw_oracle_aim(oracle, 1, q->v);
    sw_oracle_aim(oracle, 2, q->bend);
    assert_int_equal(sw_oracle_factor(oracle, LANES, 1, q->s), LANES);
    assert_int_equal(sw_oracle_solve(oracle, LANES, 1, NULL, a->theta, a->back), LANES);
    sw_oracle_normal(oracle, LANES, a->normal);

    sw_oracle_move(oracle, DEGREE, q->s);
    assert_int_equal(sw_oracle_factor(oracle, LANES, DEGREE, q->s), LANES);
    assert_int_equal(sw_oracle_solve(oracle, LANES, DEGREE, q->weights, a->mixed_theta, NULL),
                     LANES);
    sw_oracle_forms(oracle, LANES, DEGREE, a->forms);
    sw_oracle_aim_axis(oracle, 0);
    assert_int_equal(sw_oracle_solve(oracle, LANES, 1, NULL, a->axis_theta, NULL), LANES);
    sw_oracle_log_det(oracle, LANES, a->log_det);
    sw_oracle_det_gradient(oracle, LANES, a->gradient);
}

static void assert_same_vector(int count, int lane, const double *actual, const double *expected,
                               double tolerance)
{
    double square = 0.0;
    for (int i = 0; i < count; i++)
        square += pow(expected[sw_at(i, lane)], 2);
    for (int i = 0; i < count; i++)
        assert_close(actual[sw_at(i, lane)], expected[sw_at(i, lane)], tolerance * sqrt(square));
}

/* A negative theta only says that the line never leaves. */
static void assert_same_theta(double actual, double expected, double scale, double tolerance)
{
    assert_close(fmax(actual, 0.0), fmax(expected, 0.0), tolerance * fmax(expected, scale));
}

static void assert_same_answer(int n, const answer *a, const answer *e, bool single)
{
    const double value = single ? 2e-4 : 1e-11;
    const double vector = single ? 5e-2 : 1e-6;
    SW_EACH_LANE_IN (lane, LANES) {
        const double scale = 0.1 * fmax(e->theta[lane], e->back[lane]);
        assert_same_theta(a->theta[lane], e->theta[lane], scale, value);
        assert_same_theta(a->back[lane], e->back[lane], scale, value);
        assert_same_theta(a->mixed_theta[lane], e->mixed_theta[lane], scale, value);
        assert_same_theta(a->axis_theta[lane], e->axis_theta[lane], scale, value);
        if (e->theta[lane] > 0.1 * scale)
            assert_same_vector(n, lane, a->normal, e->normal, vector);
        if (e->mixed_theta[lane] > 0.1 * scale)
            assert_same_vector(DEGREE + 1, lane, a->forms, e->forms, vector);
        assert_close(a->log_det[lane], e->log_det[lane], value);
        assert_same_vector(n, lane, a->gradient, e->gradient, value);
    }
    for (int i = 0; i < n; i++)
        assert_close(a->normal[sw_at(i, 3)], 0.0, 0.0);
}

/* Just short of the wall is inside, and just past it is not; and u' B u = -theta. */
static void assert_walls(sw_oracle *oracle, int n, const question *q, const answer *a)
{
    double before[SW_LANES] = {0};
    double after[SW_LANES] = {0};
    sw_mask leaves = 0;
    const sw_dots along = sw_oracle_algebra(oracle)->dots(n, a->normal, q->v);
    SW_EACH_LANE_IN (lane, LANES) {
        if (!(a->theta[lane] > 1e-3))
            continue;
        leaves |= sw_lane_bit(lane);
        before[lane] = q->s[lane] + (1.0 - 1e-8) / a->theta[lane];
        after[lane] = q->s[lane] + (1.0 + 1e-8) / a->theta[lane];
        assert_close(along.ab[lane], -a->theta[lane], 1e-10 * a->theta[lane]);
    }
    assert_int_not_equal(leaves, 0);
    sw_oracle_place(oracle, q->y);
    sw_oracle_aim(oracle, 1, q->v);
    assert_int_equal(sw_oracle_factor(oracle, leaves, 1, before), leaves);
    assert_int_equal(sw_oracle_factor(oracle, leaves, 1, after), 0);
}

static void pose(sw_pool *pool, const problem *p, sw_random *random, question *q)
{
    const int n = p->variables;
    const double near = 0.02 / sqrt(n) / (p->shape == RANK_ONE ? p->size : 1);
    for (size_t i = 0; i < sw_at(n, 0); i++) {
        q->y[i] = near * draw(random);
        q->v[i] = draw(random);
        q->bend[i] = draw(random);
    }
    SW_EACH_LANE (lane) {
        q->s[lane] = near * sw_random_uniform(random);
        q->weights[sw_at(0, lane)] = 1.0 + 0.5 * draw(random);
        q->weights[sw_at(1, lane)] = draw(random);
    }
    double *const linear = SW_NEW(pool, double, (n * n));
    sw_affine_map *const to_pencil = SW_NEW(pool, sw_affine_map, 1);
    to_pencil->origin = SW_NEW(pool, double, n);
    for (int i = 0; i < n * n; i++)
        linear[i] =
            i % (n + 1) == 0 ? 1.0 + 0.5 * draw(random) : (p->shape == DENSE) * draw(random) / n;
    to_pencil->origin[0] = near;
    to_pencil->linear = sw_row_matrix_from_dense(pool, (size_t)n, n, linear);
    q->to_pencil = p->framed ? to_pencil : NULL;
}

static void check_problem(sw_context *context, const problem *p, uint64_t seed)
{
    sw_pool pool = {0};
    sw_random random = sw_random_start(seed, p->shape, (uint32_t)p->size);
    sw_lmi *const lmi = make_lmi(context, &pool, p, &random);
    question *const q = SW_NEW(&pool, question, 1);
    answer *const expected = SW_NEW(&pool, answer, 1);
    answer *const actual = SW_NEW(&pool, answer, 1);
    pose(&pool, p, &random, q);
    sw_oracle *const reference = make_oracle(
        context, &pool, lmi, (sw_oracle_plan){.kernel = SW_KERNEL_LAPACK}, q->to_pencil);
    ask(reference, q, expected);
    assert_walls(reference, p->variables, q, expected);

    ask(make_oracle(context, &pool, lmi, (sw_oracle_plan){.kernel = SW_KERNEL_LANCZOS},
                    q->to_pencil),
        q, actual);
    assert_same_answer(p->variables, actual, expected, false);
    for (sw_simd simd = SW_SIMD_BASELINE; simd <= sw_simd_best(); simd++)
        for (int single = 0; single < 2; single++) {
            const sw_oracle_plan plan = {.kernel = SW_KERNEL_LANES, .simd = simd, .single = single};
            sw_oracle *const oracle = make_oracle(context, &pool, lmi, plan, q->to_pencil);
            ask(oracle, q, actual);
            assert_same_answer(p->variables, actual, expected, single);
            if (!single)
                assert_walls(oracle, p->variables, q, actual);
        }
    sw_lmi_destroy(lmi);
    sw_pool_release(&pool);
}

static void every_small_size(void **state)
{
    for (int m = 1; m <= 13; m++)
        for (uint64_t seed = 0; seed < 3; seed++)
            for (shape each = DENSE; each <= PAIRED; each++)
                check_problem(*state, &(problem){each, 1 + (int)seed * 4, m, 1, seed == 1}, seed);
}

static void every_shape(void **state)
{
    const int sizes[] = {2, 7, 22};
    for (shape each = DENSE; each <= SPLIT; each++)
        for (uint64_t seed = 0; seed < 6; seed++) {
            const int n = (each == SPARSE ? 20 : 1) + (int)(seed / 3) * 6;
            check_problem(*state, &(problem){each, n, sizes[seed % 3], 1, seed % 2 == 1}, seed);
        }
}

static void several_blocks(void **state)
{
    for (uint64_t seed = 0; seed < 4; seed++)
        check_problem(*state, &(problem){seed % 2 ? PAIRED : DENSE, 9, 2 + 3 * (int)seed, 4, true},
                      seed);
}

static void a_larger_block(void **state)
{
    check_problem(*state, &(problem){DENSE, MAX_VARIABLES, 61, 1, false}, 1);
    check_problem(*state, &(problem){PAIRED, 9, 45, 1, false}, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(every_small_size), context_test(every_shape),
                                       context_test(several_blocks), context_test(a_larger_block)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
