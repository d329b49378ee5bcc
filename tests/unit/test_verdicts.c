/* Verdicts on bodies with equalities: right, and certified exactly when they can be. The first test
 * is the quick form of `make study-verdicts`. */
#include "support/constrained.h"
#include "support/model.h"

#include <math.h>
#include <string.h>

enum { SEEDS = 30, NODES = 60 };

static void sparse_equalities_get_right_and_certified_verdicts(void **state)
{
    for (int kind = 0; kind < CONSTRAINED_KINDS; kind++)
        for (int k = 0; k < 2 * SEEDS; k++) {
            const constrained_outcome outcome =
                constrained_trial(*state, kind, k % 2, (uint64_t)k / 2, NODES);
            if (outcome.fault || !outcome.certified)
                fail_msg("%s%s, seed %d: %s", constrained_kind_name(kind), k % 2 ? ", empty" : "",
                         k / 2, outcome.fault ? outcome.fault : "not certified");
        }
}

typedef enum evidence { EXACT, TO_ROUNDING, UNCERTIFIED } evidence;

static sw_body *judged(sw_context *context, const model *lmi, sw_body_status status, int dimension,
                       evidence expected)
{
    sw_body *body = NULL;
    sw_context_clear_warnings(context);
    assert_ok(context, model_prepare(context, lmi, NULL, &body));
    const sw_body_info *const info = sw_body_get_info(body);
    assert_int_equal(info->status, status);
    assert_int_equal(info->affine_dimension, dimension);
    assert_int_equal(info->certified, expected != UNCERTIFIED);
    assert_int_equal(sw_context_warning_count(context), expected == UNCERTIFIED);
    if (expected == UNCERTIFIED)
        assert_true(isnan(info->residual));
    else
        assert_between(info->residual, expected == EXACT ? 0.0 : 1e-20,
                       expected == EXACT ? 0.0 : 1.8e-15);
    return body;
}

static void assert_verdict(sw_context *context, const model *lmi, sw_body_status status,
                           int dimension, evidence expected)
{
    sw_body_destroy(judged(context, lmi, status, dimension, expected));
}

/* x = a, y = b and x + y = sum, as rows that are opposite only when all are added. */
static model pinned(double a, double b, double sum)
{
    model lmi = {.n = 2};
    model_add_row(&lmi, (double[]){-a, 1, 0});
    model_add_row(&lmi, (double[]){-b, 0, 1});
    model_add_row(&lmi, (double[]){sum, -1, -1});
    return lmi;
}

static void short_numbers_are_exact_and_long_ones_rounded(void **state)
{
    const struct {
        double a, b, sum;
        sw_body_status status;
        int dimension;
        evidence expected;
    } cases[] = {{0.1, 0.2, 0.3, SW_BODY_FLAT, 0, EXACT},
                 {1.0 / 3, 1.0 / 7, 10.0 / 21, SW_BODY_FLAT, 0, EXACT},
                 {0.1, 0.2, 0.30000000000000004, SW_BODY_FLAT, 0, TO_ROUNDING},
                 {0.1, 0.2, 0.29999999999999993, SW_BODY_FLAT, 0, TO_ROUNDING},
                 {0.1, 0.2, 0.30000000000001, SW_BODY_FLAT, 0, UNCERTIFIED},
                 {0.1, 0.2, 0.29999999999999, SW_BODY_FLAT, 0, UNCERTIFIED},
                 {0.1, 0.2, 0.3000000000001, SW_BODY_BOUNDED, 2, EXACT},
                 {0.1, 0.2, 0.2999999999999, SW_BODY_EMPTY, -1, EXACT},
                 {0.3183098861838, 0.1353352832366, 0.4536451694204, SW_BODY_FLAT, 0, EXACT},
                 {0.3183098861838, 0.1353352832366, 0.4536451694205, SW_BODY_FLAT, 0, UNCERTIFIED},
                 {0.3183098862, 0.1353352832, 0.4536451693, SW_BODY_EMPTY, -1, EXACT},
                 {1e15, 2e15, 3e15 + 1, SW_BODY_BOUNDED, 2, EXACT},
                 {1e15, 2e15, 3e15 - 1, SW_BODY_EMPTY, -1, EXACT}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        const model lmi = pinned(cases[k].a, cases[k].b, cases[k].sum);
        assert_verdict(*state, &lmi, cases[k].status, cases[k].dimension, cases[k].expected);
    }
}

static void add_equality(model *lmi, const double *row)
{
    double opposite[5];
    for (int j = 0; j <= lmi->n; j++)
        opposite[j] = -row[j];
    model_add_row(lmi, row);
    model_add_row(lmi, opposite);
}

/* A flow round a triangle is a segment if the supplies add up to zero. As programs compute and
 * print them, they only nearly do. */
static void supplies_that_balance_to_their_last_digits_have_a_flow(void **state)
{
    const struct {
        double supply[3];
        bool balanced;
    } cases[] = {{{0.6, -0.6, 0x1p-54}, true},
                 {{0.6, -0.6, -0x1p-54}, true},
                 {{0.318309886184, 0.135335283237, -0.45364516942}, true},
                 {{10000.37 - 10000, 0.2, -0.57}, true},
                 {{0.6, -0.6, 0x1p-40}, false},
                 {{0.6, -0.6, 1e-17}, false},
                 {{0.318309886184, 0.135335283237, -0.45364516992}, false},
                 {{1.0 + 0x1p-38, -0.5, -0.5}, false}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        model lmi = {.n = 3};
        for (int node = 0; node < 3; node++) {
            double row[4] = {cases[k].supply[node]};
            row[1 + node] = -1.0;
            row[1 + (node + 2) % 3] = 1.0;
            add_equality(&lmi, row);
            model_add_range(&lmi, 1 + node, -2.0, 2.0);
        }
        if (cases[k].balanced)
            assert_verdict(*state, &lmi, SW_BODY_FLAT, 1, UNCERTIFIED);
        else
            assert_verdict(*state, &lmi, SW_BODY_EMPTY, -1, EXACT);
    }
}

/* x = 0.6 and x + y = 0.6 leave 0 <= z <= y + r, which is a point if r is a rounding error. */
static void a_rounding_error_in_a_constant_adds_no_dimension(void **state)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        model lmi = {.n = 3};
        add_equality(&lmi, (double[]){-0.6, 1, 0, 0});
        add_equality(&lmi, (double[]){0.6, -1, -1, 0});
        model_add_row(&lmi, (double[]){0, 0, 0, 1});
        model_add_row(&lmi, (double[]){sign * 0x1p-54, 0, 1, -1});
        assert_verdict(*state, &lmi, SW_BODY_FLAT, 0, UNCERTIFIED);
    }
}

/* The second plane is the first times sqrt(2), as "%.12e" prints it. */
static void an_equality_that_is_printed_twice_counts_once(void **state)
{
    model lmi = {.n = 3};
    add_equality(&lmi, (double[]){0, 0.3183098861838, 0.1353352832366, -0.5772156649015});
    add_equality(&lmi, (double[]){0, 0.4501581580786, 0.1913929930208, -0.816306221718});
    for (int j = 1; j <= 3; j++)
        model_add_range(&lmi, j, -1.0, 1.0);
    assert_verdict(*state, &lmi, SW_BODY_FLAT, 2, UNCERTIFIED);
}

static double log_volume(sw_context *context, const sw_body *body)
{
    sw_volume_options options;
    sw_volume_options_init(&options, sizeof options);
    options.error = 0.01;
    options.relative = true;
    sw_volume_result *result = NULL;
    assert_ok(context, sw_volume(context, body, NULL, &options, &result));
    const double value = result->log_volume;
    sw_volume_result_destroy(result);
    return value;
}

/* 0 <= 1e15 x - (1e15 - 1) y <= 1 and 1 <= y <= 2 has an area of 1e-15. Lifted to z = y it is
 * longer.
 */
static void a_sliver_is_resolved_by_the_careful_attempt(void **state)
{
    for (int n = 2; n <= 3; n++) {
        model lmi = {.n = n};
        model_add_row(&lmi, (double[]){0, 1e15, 1 - 1e15, 0});
        model_add_row(&lmi, (double[]){1, -1e15, 1e15 - 1, 0});
        model_add_range(&lmi, 2, 1.0, 2.0);
        for (int sign = -1; n == 3 && sign <= 1; sign += 2)
            model_add_row(&lmi, (double[]){0, 0, sign, -sign});
        sw_body *const body =
            judged(*state, &lmi, n == 2 ? SW_BODY_BOUNDED : SW_BODY_FLAT, 2, EXACT);
        assert_close(log_volume(*state, body), log(1e-15 * sqrt(n - 1.0)), 0.04);
        sw_body_destroy(body);
    }
}

/* A 2 x 2 table with given sums is a segment twice as long as its least sum. That one is far below
 * the rounding errors of the others, from which it also follows. */
static void a_tiny_marginal_keeps_its_size(void **state)
{
    const double tiny = M_PI * 1e-19;
    const double rows[4][5] = {
        {-M_1_PI, 1, 1, 0, 0}, {M_1_PI - 1.0, 0, 0, 1, 1}, {-1.0, 1, 0, 1, 0}, {-tiny, 0, 1, 0, 1}};
    for (int first = 0; first < 4; first++) {
        model lmi = {.n = 4};
        for (int k = 0; k < 4; k++) {
            double bound[5] = {0};
            bound[1 + k] = 1.0;
            model_add_row(&lmi, bound);
            add_equality(&lmi, rows[(first + k) % 4]);
        }
        sw_body *const body = judged(*state, &lmi, SW_BODY_FLAT, 1, TO_ROUNDING);
        assert_close(log_volume(*state, body), log(2.0 * tiny), 0.04);
        sw_body_destroy(body);
    }
}

/* A strip along the diagonal, closed by a wall that is nearly parallel to it. */
static void a_far_wall_is_no_ray(void **state)
{
    model lmi = {.n = 2};
    model_add_row(&lmi, (double[]){0, 1, -1});
    model_add_row(&lmi, (double[]){0, 0, 1});
    model_add_row(&lmi, (double[]){1e14, -1e14 - 1, 1e14});
    sw_body *const body = judged(*state, &lmi, SW_BODY_BOUNDED, 2, EXACT);
    assert_close(log_volume(*state, body), log(0.5e14), 0.04);
    sw_body_destroy(body);
}

static model correlations(int order)
{
    model lmi = {.n = order * (order - 1) / 2};
    model_grow(&lmi, order);
    for (int i = 0, j = 1; i < order; i++)
        for (int k = 0; k <= i; k++)
            model_set(&lmi, k < i ? j++ : 0, i, k, 1.0);
    return lmi;
}

/* Three fixed correlations whose matrix is singular tie the fourth variable to the others. */
static void singular_blocks_are_certified(void **state)
{
    const struct {
        double r[3];
        sw_body_status status;
        int dimension;
        evidence expected;
    } cases[] = {{{0.6, 0.8, 0.0}, SW_BODY_FLAT, 2, EXACT},
                 {{-0.5, -0.5, -0.5}, SW_BODY_FLAT, 2, EXACT},
                 {{1.0, -1.0, -1.0}, SW_BODY_FLAT, 1, EXACT},
                 {{cos(0.7), cos(1.9), cos(1.2)}, SW_BODY_FLAT, 2, TO_ROUNDING},
                 {{0.6, 0.8, -0.001}, SW_BODY_EMPTY, -1, EXACT}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        for (int order = 3; order <= 4; order++) {
            model lmi = correlations(order);
            for (int j = 1; j <= 3; j++)
                model_add_range(&lmi, j, cases[k].r[j - 1], cases[k].r[j - 1]);
            const int dimension = order == 3 && cases[k].dimension > 0 ? 0 : cases[k].dimension;
            assert_verdict(*state, &lmi, cases[k].status, dimension, cases[k].expected);
        }
}

static sw_optimize_result *minimum(sw_context *context, const sw_body *body,
                                   const double *objective)
{
    sw_optimize_options options;
    sw_optimize_options_init(&options, sizeof options);
    options.objective = objective;
    sw_optimize_result *result = NULL;
    sw_context_clear_warnings(context);
    assert_ok(context, sw_optimize(context, body, NULL, &options, &result));
    assert_int_equal(result->certified, result->stop == SW_STOP_PROVED);
    assert_int_equal(result->certified, !isnan(result->bound));
    assert_int_equal(sw_context_warning_count(context), !result->certified);
    for (int k = 0; !result->certified && k < result->iterations; k++)
        assert_true(isnan(result->history[k]->bound));
    return result;
}

/* The second objective is constant on the hull that was found, but not on the true body. */
static void nothing_is_proved_on_an_uncertified_hull(void **state)
{
    model lmi = {.n = 2};
    model_add_range(&lmi, 1, 1.0, 1.0 + 1e-14);
    model_add_range(&lmi, 2, 2.0, 3.0);
    sw_body *const body = judged(*state, &lmi, SW_BODY_FLAT, 1, UNCERTIFIED);
    for (int k = 0; k < 2; k++) {
        sw_optimize_result *const result = minimum(*state, body, (double[]){1.0, 1.0 - k});
        assert_int_equal(result->stop, SW_STOP_ESTIMATE);
        assert_close(result->objective, 3.0 - 2.0 * k, 3e-4);
        sw_optimize_result_destroy(result);
    }
    sw_body_destroy(body);
}

/* The objective is within 1e-13 of being level along the line, and so has no minimum. */
static void nothing_is_proved_of_a_nearly_level_objective(void **state)
{
    model lmi = {.n = 2};
    model_add_row(&lmi, (double[]){-1, 1, 1});
    sw_body *const body = judged(*state, &lmi, SW_BODY_UNBOUNDED, 2, EXACT);
    for (int k = 0; k < 2; k++) {
        sw_optimize_result *const result = minimum(*state, body, (double[]){1e13, 1e13 + k});
        assert_int_equal(result->certified, k == 0);
        sw_optimize_result_destroy(result);
    }
    sw_body_destroy(body);
}

static void a_body_proves_bounds_on_its_lmi_as_it_was(void **state)
{
    const model disc = correlations(3);
    for (int keep = 0; keep < 2; keep++) {
        sw_body_options options;
        sw_body_options_init(&options, sizeof options);
        options.prove_bounds = keep;
        sw_lmi *const lmi = model_lmi(*state, &disc);
        sw_body *body = NULL;
        assert_ok(*state, sw_body_create(*state, lmi, &options, &body));
        assert_ok(*state, sw_lmi_box(*state, lmi, 0.1));
        sw_lmi_destroy(lmi);
        sw_optimize_result *const result = minimum(*state, body, (double[]){1, 1, 1});
        assert_int_equal(result->certified, keep);
        assert_close(keep ? result->bound : result->objective, -1.5, 1.5e-4);
        sw_optimize_result_destroy(result);
        sw_body_destroy(body);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(sparse_equalities_get_right_and_certified_verdicts),
        context_test(short_numbers_are_exact_and_long_ones_rounded),
        context_test(supplies_that_balance_to_their_last_digits_have_a_flow),
        context_test(a_rounding_error_in_a_constant_adds_no_dimension),
        context_test(an_equality_that_is_printed_twice_counts_once),
        context_test(a_sliver_is_resolved_by_the_careful_attempt),
        context_test(a_tiny_marginal_keeps_its_size),
        context_test(a_far_wall_is_no_ray),
        context_test(singular_blocks_are_certified),
        context_test(nothing_is_proved_on_an_uncertified_hull),
        context_test(nothing_is_proved_of_a_nearly_level_objective),
        context_test(a_body_proves_bounds_on_its_lmi_as_it_was)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
