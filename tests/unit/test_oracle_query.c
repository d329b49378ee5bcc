/* sw_oracle_query() on cases that can be worked by hand. */
#include "support/check.h"

#include <math.h>

static const sw_kernel KERNELS[] = {SW_KERNEL_AUTO, SW_KERNEL_LANES, SW_KERNEL_LANCZOS,
                                    SW_KERNEL_LAPACK};

/* In two variables. */
typedef struct question {
    double point[2];
    int degree;
    double curve[20];
    sw_location location;
    double t_minus, t_plus;
    double normal[2];
} question;

static void assert_time(double actual, double expected, double tolerance)
{
    if (isfinite(expected))
        assert_close(actual, expected, tolerance * fabs(expected));
    else
        assert_true(isnan(expected) ? isnan(actual) : actual == expected);
}

static sw_oracle_result *ask(sw_context *context, const sw_lmi *lmi, const question *q,
                             sw_kernel kernel)
{
    sw_oracle_options options;
    sw_oracle_options_init(&options, sizeof options);
    options.point = q->point;
    options.degree = q->degree;
    options.curve = q->curve;
    options.kernel = kernel;
    sw_oracle_result *result = NULL;
    assert_ok(context, sw_oracle_query(context, lmi, &options, &result));
    return result;
}

static void check(sw_context *context, const sw_lmi *lmi, const question *q, double tolerance)
{
    for (size_t k = 0; k < sizeof KERNELS / sizeof *KERNELS; k++) {
        sw_oracle_result *result = ask(context, lmi, q, KERNELS[k]);
        assert_int_equal(result->location, q->location);
        assert_time(result->t_minus, q->t_minus, tolerance);
        assert_time(result->t_plus, q->t_plus, tolerance);
        assert_int_equal(result->normal != NULL, isfinite(q->t_plus) != 0);
        for (int i = 0; i < 2 && result->normal != NULL; i++)
            assert_close(result->normal[i], q->normal[i], 1e-5);
        sw_oracle_result_destroy(result);
    }
}

static void check_all(sw_context *context, sw_lmi *lmi, const question *questions, size_t count)
{
    for (size_t i = 0; i < count; i++)
        check(context, lmi, &questions[i], 1e-9);
    sw_lmi_destroy(lmi);
}

static sw_lmi *from_arrays(sw_context *context, int m, const double *real, const double *imaginary)
{
    sw_lmi *lmi = NULL;
    assert_ok(context, sw_lmi_from_arrays(context, 2, m, real, imaginary, &lmi));
    return lmi;
}

static void gives_the_papers_example(void **state)
{
    const question q = {{-1, 1},
                        1,
                        {1.3, 0.8},
                        SW_LOCATION_INTERIOR,
                        -0.87166053,
                        0.45188607,
                        {-0.18653161, -0.98244896}};
    sw_lmi *lmi = NULL;
    assert_ok(*state, sw_lmi_read(*state, "tests/data/paper_example.dat-s", SW_FORMAT_AUTO, &lmi));
    check(*state, lmi, &q, 2e-8);

    sw_oracle_result *wall = ask(*state, lmi, &q, SW_KERNEL_AUTO);
    const double hit[] = {-0.41254811, 1.36150885};
    const double reflected[] = {0.91632304, -1.22079978};
    for (int i = 0; i < 2; i++) {
        assert_close(wall->hit[i], hit[i], 1e-8);
        assert_close(wall->normal[i], q.normal[i], 1e-8);
        assert_close(wall->reflected[i], reflected[i], 1e-8);
    }

    /* The way back, from the wall. */
    const question back = {
        .point = {wall->hit[0], wall->hit[1]}, .degree = 1, .curve = {-1.3, -0.8}};
    sw_oracle_result *other = ask(*state, lmi, &back, SW_KERNEL_AUTO);
    assert_int_equal(other->location, SW_LOCATION_BOUNDARY);
    assert_close(other->min_eigenvalue, 0.0, 1e-12);
    assert_close(other->t_minus, 0.0, 0.0);
    assert_close(other->t_plus, wall->t_plus - wall->t_minus, 1e-12);
    sw_oracle_result_destroy(other);
    sw_oracle_result_destroy(wall);
    sw_lmi_destroy(lmi);
}

static const question DISC[] = {
    {{0.6, 0}, 1, {0, 2}, SW_LOCATION_INTERIOR, -0.4, 0.4, {-0.6, -0.8}},
    {{0, 0}, 2, {0, 0, 0, 4}, SW_LOCATION_INTERIOR, -0.5, 0.5, {0, -1}},
    {{0, 0}, 10, {[18] = 1024}, SW_LOCATION_INTERIOR, -0.5, 0.5, {-1, 0}},
    {{0, 0}, 3, {0}, SW_LOCATION_INTERIOR, -HUGE_VAL, HUGE_VAL, {0}},
    {{0, 0}, 0, {0}, SW_LOCATION_INTERIOR, NAN, NAN, {0}},
    {{1, 0.1}, 1, {-1, 0}, SW_LOCATION_OUTSIDE, NAN, NAN, {0}},
    {{0.6, 0.8}, 1, {-1, 0}, SW_LOCATION_BOUNDARY, 0, 1.2, {0.6, -0.8}},
    {{0.6, 0.8}, 1, {1, 0}, SW_LOCATION_BOUNDARY, -1.2, 0, {-0.6, -0.8}},
    {{0, 1}, 1, {1, 0}, SW_LOCATION_BOUNDARY, 0, 0, {0, -1}},
    {{0, -1}, 2, {0, 1, 0, -1}, SW_LOCATION_BOUNDARY, 0, 1, {0, 1}},
    {{0, 1}, 2, {1, 0, 0, -1}, SW_LOCATION_BOUNDARY, -1, 1, {-1, 0}}};

static void follows_curves_in_a_disc(void **state)
{
    const double real[] = {1, 0, 0, 1, 1, 0, 0, -1, 0, 1, 1, 0};
    check_all(*state, from_arrays(*state, 2, real, NULL), DISC, sizeof DISC / sizeof *DISC);
}

static void takes_a_hermitian_block(void **state)
{
    const double real[] = {1, 0, 0, 1, 1, 0, 0, -1, 0, 0, 0, 0};
    const double imaginary[] = {0, 0, 0, 0, 0, 0, 0, 0, 0, -1, 1, 0};
    check_all(*state, from_arrays(*state, 2, real, imaginary), DISC, sizeof DISC / sizeof *DISC);
}

/* The disc, with its rows scaled by 1e17 and 1e-9, and a row of zeros between them. */
static void does_not_depend_on_units(void **state)
{
    const double real[] = {1e34, 0, 0,   0, 0, 0, 0,   0, 1e-18,  /* A0 */
                           1e34, 0, 0,   0, 0, 0, 0,   0, -1e-18, /* A1 */
                           0,    0, 1e8, 0, 0, 0, 1e8, 0, 0};
    sw_lmi *lmi = from_arrays(*state, 3, real, NULL);
    const question centre = {.point = {0, 0.6}};
    sw_oracle_result *result = ask(*state, lmi, &centre, SW_KERNEL_AUTO);
    assert_close(result->min_eigenvalue / 0.64e-18, 1.0, 1e-12);
    sw_oracle_result_destroy(result);
    check_all(*state, lmi, DISC, sizeof DISC / sizeof *DISC);
}

/* x2 >= x1^2 */
static void tells_curves_that_never_leave(void **state)
{
    const double real[] = {1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1};
    const question questions[] = {
        {{0, 1}, 1, {0, 1}, SW_LOCATION_INTERIOR, -1, HUGE_VAL, {0}},
        {{0, 1}, 1, {1e-9, 1}, SW_LOCATION_INTERIOR, -1, 1e18, {-1, 0}},
        {{0, 1}, 2, {1, 0, 0, 2}, SW_LOCATION_INTERIOR, -HUGE_VAL, HUGE_VAL, {0}},
        {{0, 1}, 2, {1, 0, 0, 1}, SW_LOCATION_INTERIOR, -HUGE_VAL, HUGE_VAL, {0}},
        {{0, 0}, 1, {0, 1e-30}, SW_LOCATION_BOUNDARY, 0, HUGE_VAL, {0}},
        {{0, -1e-30}, 1, {0, 1}, SW_LOCATION_OUTSIDE, NAN, NAN, {0}},
        {{1e-30, 0}, 1, {0, 1}, SW_LOCATION_OUTSIDE, NAN, NAN, {0}}};
    check_all(*state, from_arrays(*state, 2, real, NULL), questions,
              sizeof questions / sizeof *questions);
}

static void slides_along_a_face(void **state)
{
    sw_lmi *square = NULL;
    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_CUBE, 2, 0, 0, NULL, &square));
    const question questions[] = {
        {{0.5, 1}, 1, {1, 0}, SW_LOCATION_BOUNDARY, -1.5, 0.5, {-1, 0}},
        {{0, 1}, 2, {0, 0, 4, 0}, SW_LOCATION_BOUNDARY, -0.5, 0.5, {-1, 0}},
        {{0, 1}, 3, {1, 0, 0, 0, 0, -16}, SW_LOCATION_BOUNDARY, 0, 0.5, {0, 1}}};
    check_all(*state, square, questions, sizeof questions / sizeof *questions);
}

static void refuses_bad_options(void **state)
{
    sw_lmi *lmi = NULL;
    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_CUBE, 2, 0, 0, NULL, &lmi));
    const double bad[] = {0.0, NAN};
    sw_oracle_options cases[5];
    for (size_t i = 0; i < 5; i++)
        sw_oracle_options_init(&cases[i], sizeof cases[i]);
    cases[0].point = bad;
    cases[1].degree = -1;
    cases[2].degree = 1;
    cases[3].degree = 1;
    cases[3].curve = bad;
    cases[4].tolerance = 0.0;
    for (size_t i = 0; i < 5; i++) {
        sw_oracle_result *result = NULL;
        assert_status(*state, sw_oracle_query(*state, lmi, &cases[i], &result), SW_ERR_USAGE);
        assert_null(result);
    }
    sw_lmi_destroy(lmi);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(gives_the_papers_example),      context_test(follows_curves_in_a_disc),
        context_test(takes_a_hermitian_block),       context_test(does_not_depend_on_units),
        context_test(tells_curves_that_never_leave), context_test(slides_along_a_face),
        context_test(refuses_bad_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
