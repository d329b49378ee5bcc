/* The checker accepts a true witness of each kind, and refutes false ones. They are written by
 * hand, for LMIs in two variables. */
#include "certify/bound.h"
#include "lmi/lmi.h"
#include "support/model.h"

#include <math.h>

enum { N = 2, ROWS = 8 };

typedef struct bench {
    sw_context *context;
    sw_pool pool;
    sw_lmi *lmi;
    sw_checker *checker;
} bench;

static bench open_model(void **state, const model *lmi)
{
    bench made = {.context = *state, .lmi = model_lmi(*state, lmi)};
    assert_ok(*state, sw_checker_create(*state, &made.lmi->pencil, &made.checker));
    return made;
}

/* Row i is rows[i][0] + rows[i][1] x + rows[i][2] y >= 0. */
static bench open_rows(void **state, int count, const double rows[][N + 1])
{
    model lmi = {.n = N};
    for (int i = 0; i < count; i++)
        model_add_row(&lmi, rows[i]);
    return open_model(state, &lmi);
}

static void close_bench(bench *at)
{
    sw_checker_destroy(at->checker);
    sw_lmi_destroy(at->lmi);
    sw_pool_release(&at->pool);
}

static void expect(const bench *at, sw_status status, bool holds)
{
    assert_status(at->context, status, holds ? SW_OK : SW_REFUTED);
}

static sw_sparse_vector unit(int row)
{
    return (sw_sparse_vector){.lead = row};
}

/* The rows whose bits are set. */
static sw_part part_of(bench *at, unsigned bits)
{
    bool *const rows = SW_NEW(&at->pool, bool, ROWS);
    for (unsigned i = 0; i < ROWS; i++)
        rows[i] = bits >> i & 1U;
    return (sw_part){.rows = rows};
}

/* Variable k is map[k] . (w_x, w_y, 1). A column that is not zero is a parameter. The equations are
 * the rows whose bits are set. */
static sw_subspace subspace(bench *at, const long map[N][N + 1], unsigned bits)
{
    bool *const used = SW_NEW(&at->pool, bool, N + 1);
    sw_rational_row *const variables = SW_NEW(&at->pool, sw_rational_row, N);
    sw_form *const equations = SW_NEW(&at->pool, sw_form, ROWS);
    for (int k = 0; k < N; k++) {
        sw_rational_row *const row = &variables[k];
        row->column = SW_NEW(&at->pool, int32_t, N + 1);
        row->numerator = sw_integers_new(&at->pool, N + 2);
        mpz_set_ui(row->numerator[N + 1], 1);
        *row->denominator = *row->numerator[N + 1];
        for (int j = 0; j <= N; j++)
            if (map[k][j] != 0) {
                used[j] = true;
                row->column[row->count] = j;
                mpz_set_si(row->numerator[row->count++], map[k][j]);
            }
    }
    size_t count = 0;
    for (int i = 0; i < ROWS; i++)
        if (bits >> (unsigned)i & 1U)
            equations[count++] = sw_entry_form(0, i, i);
    return (sw_subspace){used, variables, count, equations, false};
}

/* x is 1, or -1 times y, or y; or both are fixed. */
static const long X_IS_ONE[N][N + 1] = {{0, 0, 1}, {0, 1, 0}};
static const long ALONG_Y[N][N + 1] = {{0, 0, 0}, {0, 1, 0}};
static const long ALONG_X[N][N + 1] = {{1, 0, 0}, {0, 0, 0}};
static const long DIAGONAL[N][N + 1] = {{0, 1, 0}, {0, 1, 0}};
static const long ONE_ONE[N][N + 1] = {{0, 0, 1}, {0, 0, 1}};
static const long PLANE[N][N + 1] = {{1, 0, 0}, {0, 1, 0}};

static const double ONES[ROWS + 1] = {1, 1, 1, 1, 1, 1, 1, 1, 1};

static void rows_that_are_not_opposite_are_refuted(void **state)
{
    bench at = open_rows(
        state, 5,
        (const double[][3]){{-1, 1, 0}, {3, -3, 0}, {1e15 + 1, -1e15, 0}, {-2, 2, 0}, {0, 0, 0}});
    expect(&at, sw_check_opposites(*state, at.checker, unit(0), unit(2)), false);
    expect(&at, sw_check_opposites(*state, at.checker, unit(0), unit(3)), false);
    expect(&at, sw_check_opposites(*state, at.checker, unit(0), unit(0)), false);
    expect(&at, sw_check_opposites(*state, at.checker, unit(0), unit(4)), false);
    expect(&at, sw_check_opposites(*state, at.checker, unit(4), unit(4)), true);
    expect(&at, sw_check_opposites(*state, at.checker, unit(0), unit(1)), true);
    close_bench(&at);
}

/* x = 1 and 1 <= y <= 3 */
static const double SEGMENT[][N + 1] = {{-1, 1, 0}, {1, -1, 0}, {-1, 0, 1}, {3, 0, -1}};

static void a_hull_that_is_too_small_is_refuted(void **state)
{
    bench at = open_rows(state, 4, SEGMENT);
    const sw_subspace right = subspace(&at, X_IS_ONE, 0x1);
    expect(&at, sw_check_hull(*state, at.checker, &right), false); /* Not yet shown. */
    expect(&at, sw_check_opposites(*state, at.checker, unit(0), unit(1)), true);
    const sw_subspace wrong[] = {
        subspace(&at, ONE_ONE, 0x5), /* An inequality as an equation. */
        subspace(&at, ONE_ONE, 0x3), /* One equation twice. */
        subspace(&at, ONE_ONE, 0x1), /* Too few equations. */
        subspace(&at, ALONG_Y, 0x1), /* In the wrong place. */
        subspace(&at, (const long[][3]){{1, 1, 0}, {1, 1, 0}}, 0)}; /* Dependent directions. */
    for (size_t k = 0; k < sizeof wrong / sizeof *wrong; k++)
        expect(&at, sw_check_hull(*state, at.checker, &wrong[k]), false);
    expect(&at, sw_check_hull(*state, at.checker, &right), true);
    close_bench(&at);
}

static sw_status inside(bench *at, unsigned rows, const long double *point, int dimension,
                        bool *bounded)
{
    const sw_dual_witness witness = {part_of(at, rows), point, NULL};
    return sw_check_inside(at->context, at->checker, &witness, dimension, bounded);
}

static void a_dimension_that_is_too_large_is_refuted(void **state)
{
    bench at = open_rows(state, 4, SEGMENT);
    expect(&at, inside(&at, 0xf, (long double[]){1, 2, 1}, 2, NULL), false);
    expect(&at, inside(&at, 0xc, (long double[]){1, 2, 1}, 2, NULL), false);
    const sw_subspace hull = subspace(&at, X_IS_ONE, 0x1);
    expect(&at, sw_check_opposites(*state, at.checker, unit(0), unit(1)), true);
    expect(&at, sw_check_hull(*state, at.checker, &hull), true);
    expect(&at, inside(&at, 0xc, (long double[]){2, 1}, 2, NULL), false);
    expect(&at, inside(&at, 0xc, (long double[]){3, 1}, 1, NULL), false);
    expect(&at, inside(&at, 0xc, (long double[]){3 - 1e-17L, 1}, 1, NULL), false);
    expect(&at, inside(&at, 0x4, (long double[]){4, 1}, 1, NULL), false);
    expect(&at, inside(&at, 0xc, (long double[]){4, 2}, 1, NULL), false);
    expect(&at, inside(&at, 0xc, (long double[]){2, 1}, 1, NULL), true);
    close_bench(&at);
}

/* x >= 1, y >= 1 and a third row, said to leave only (1, 1). */
static void a_false_face_is_refuted(void **state)
{
    const struct {
        double third[N + 1];
        bool holds;
    } cases[] = {{{2, -1, -1}, true},
                 {{-2, 1, 1}, false}, /* All vanish there, but need not. */
                 {{0, 1, -1}, false},
                 {{2e15 + 1, -1e15, -1e15}, false}, /* Thin, in exact data. */
                 {{2.00000000000003, -1, -1}, false},
                 {{2.0000000000000004, -1, -1}, true}}; /* Within rounding. */
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        const double *const third = cases[k].third;
        bench at = open_rows(
            state, 3, (const double[][3]){{-1, 1, 0}, {-1, 0, 1}, {third[0], third[1], third[2]}});
        const sw_subspace point = subspace(&at, ONE_ONE, 0x3);
        const double shift[] = {1, 1, fmax(1.0, -third[1]), 1};
        const sw_dual_witness witness = {part_of(&at, 0x7), (long double[]){1, 1, 1}, shift};
        expect(&at, sw_check_face(*state, at.checker, &witness, &point), cases[k].holds);
        expect(&at, sw_check_hull(*state, at.checker, &point), cases[k].holds);
        close_bench(&at);
    }
}

/* [1 x; x 1] and x >= 1, with y free, has the kernel (-1, 1). */
static void a_false_kernel_is_refuted(void **state)
{
    model lmi = {.n = N};
    model_grow(&lmi, 2);
    model_set(&lmi, 0, 0, 0, 1.0);
    model_set(&lmi, 0, 1, 1, 1.0);
    model_set(&lmi, 1, 1, 0, 1.0);
    model_add_row(&lmi, (double[]){-1, 1, 0});
    const double weights[] = {1.0, -0.999999, -1.0};
    for (size_t k = 0; k < 3; k++) {
        bench at = open_model(state, &lmi);
        const sw_sparse_vector vector = {0, 1, 1, (int32_t[]){0}, &weights[k]};
        const sw_subspace face = subspace(&at, X_IS_ONE, 0x4);
        sw_dual_witness witness = {
            {part_of(&at, 0x4).rows, 1, &vector}, (long double[]){1, 0, 1}, ONES};
        expect(&at, sw_check_face(*state, at.checker, &witness, &face), k == 2);
        expect(&at, sw_check_hull(*state, at.checker, &face), k == 2);
        witness =
            (sw_dual_witness){{part_of(&at, 0x1).rows, 1, &vector}, (long double[]){0, 1}, NULL};
        expect(&at, sw_check_inside(*state, at.checker, &witness, 1, NULL), k == 2);
        witness.part.vectors =
            &(sw_sparse_vector){0, 1, 1, (int32_t[]){1}, &weights[2]}; /* Zero. */
        expect(&at, sw_check_inside(*state, at.checker, &witness, 1, NULL), false);
        close_bench(&at);
    }
}

/* x >= 1 and x <= limit, with a row in y that does not take part. */
static void false_emptiness_is_refuted(void **state)
{
    for (int limit = 0; limit <= 2; limit++) {
        bench at = open_rows(
            state, 4,
            (const double[][3]){{-1, 1, 0}, {limit, -1, 0}, {0, 0, 1}, {limit - 1, 0, 0}});
        const sw_subspace level = subspace(&at, ALONG_Y, 0x1);
        const sw_subspace not_level = subspace(&at, PLANE, 0);
        const sw_dual_witness witness = {part_of(&at, 0x3), (long double[]){0, 0, 0}, ONES};
        expect(&at, sw_check_empty(*state, at.checker, &witness, &level), limit == 0);
        expect(&at, sw_check_empty(*state, at.checker, &witness, &not_level), false);
        expect(&at, sw_check_empty(*state, at.checker, &witness, NULL), false);
        expect(&at, sw_check_contradiction(*state, at.checker, &(sw_form){unit(3), unit(3)}),
               limit == 0);
        expect(&at, sw_check_contradiction(*state, at.checker, &(sw_form){unit(0), unit(0)}),
               false);
        close_bench(&at);
    }
}

/* The strip 0 <= x - y <= 1 with y >= 0, whose second wall may lean in by one part in 1e15. */
static void false_rays_and_false_boundedness_are_refuted(void **state)
{
    for (int lean = 0; lean <= 1; lean++) {
        bench at = open_rows(
            state, 3, (const double[][3]){{0, 1, -1}, {1e15, -1e15 - lean, 1e15}, {0, 0, 1}});
        const sw_subspace level = subspace(&at, DIAGONAL, 0x1);
        sw_dual_witness witness = {part_of(&at, 0x4), (long double[]){1, 0}, NULL};
        expect(&at, sw_check_ray(*state, at.checker, &witness, &level), lean == 0);
        witness.point = (long double[]){-1, 0};
        expect(&at, sw_check_ray(*state, at.checker, &witness, &level), false);
        const sw_subspace nothing = subspace(&at, ONE_ONE, 0);
        witness.part = part_of(&at, 0);
        expect(&at, sw_check_ray(*state, at.checker, &witness, &nothing), false);
        for (int digits = 0; lean == 0 && digits < 12; digits += 2) {
            const long double y = powl(10, digits);
            bool bounded = true;
            expect(&at, inside(&at, 0x7, (long double[]){y + 0.5L, y, 1}, 2, &bounded), true);
            assert_false(bounded);
        }
        close_bench(&at);
    }
}

static void a_false_line_is_refuted(void **state)
{
    for (int lean = 0; lean <= 1; lean++) {
        bench at = open_rows(state, 2, (const double[][3]){{0, 1, -1}, {1, -1e15 - lean, 1e15}});
        const sw_subspace line = subspace(&at, DIAGONAL, 0x1);
        const sw_subspace section = subspace(&at, ALONG_X, 0);
        const sw_subspace across = subspace(&at, ALONG_Y, 0);
        expect(&at, sw_check_lines(*state, at.checker, &line, &across), false);
        expect(&at, sw_check_lines(*state, at.checker, &line, &section), lean == 0);
        close_bench(&at);
    }
}

/* The least x over the unit disc is -1. No point and weight may prove more, and the centres of the
 * path prove nearly that. */
static void no_witness_proves_a_false_bound(void **state)
{
    model lmi = {.n = N};
    model_grow(&lmi, 2);
    for (int i = 0; i < 2; i++) {
        model_set(&lmi, 0, i, i, 1.0);
        model_set(&lmi, 1, i, i, 1.0 - 2 * i);
    }
    model_set(&lmi, 2, 1, 0, 1.0);
    bench at = open_model(state, &lmi);
    bool bounded = false;
    expect(&at, inside(&at, 0x3, (long double[]){0, 0, 1}, 2, &bounded), true);
    assert_true(bounded);
    sw_bound_check check;
    const sw_affine objective = {{N, (double[]){1, 0}, NULL}, 0.0};
    assert_ok(*state, sw_bound_check_create(*state, &at.pool, at.checker, part_of(&at, 0x3).rows,
                                            objective, &check));
    sw_random random = sw_random_start(1, 0, 0);
    int refuted = 0;
    double bound = 0.0;
    for (int k = 0; k < 2000; k++) {
        const double weight = pow(10.0, -4.0 * sw_random_uniform(&random));
        const long double point[] = {(long double)(-1.0 + weight * 3.0 * random_normal(&random)),
                                     (long double)(sqrt(weight) * random_normal(&random)), 1};
        const sw_status status = sw_check_bound(*state, &check, point, weight, &bound);
        refuted += status == SW_REFUTED;
        assert_true(status == SW_REFUTED || (status == SW_OK && bound <= -1.0));
    }
    assert_in_range(refuted, 1000, 1980);
    expect(&at, sw_check_bound(*state, &check, (long double[]){0, 0, 1}, 0.0, &bound), false);
    expect(&at, sw_check_bound(*state, &check, (long double[]){-1 + 1e-9L, 0, 1}, 1e-9, &bound),
           true);
    assert_between(bound, -1.0 - 2e-9, -1.0);
    close_bench(&at);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(rows_that_are_not_opposite_are_refuted),
                                       context_test(a_hull_that_is_too_small_is_refuted),
                                       context_test(a_dimension_that_is_too_large_is_refuted),
                                       context_test(a_false_face_is_refuted),
                                       context_test(a_false_kernel_is_refuted),
                                       context_test(false_emptiness_is_refuted),
                                       context_test(false_rays_and_false_boundedness_are_refuted),
                                       context_test(a_false_line_is_refuted),
                                       context_test(no_witness_proves_a_false_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
