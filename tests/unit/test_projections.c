/* Projections: how an LMI hides variables, the verdicts on awkward lifts, and the oracle. */
#include "core/random.h"
#include "lmi/lmi.h"
#include "prepare/oracles.h"
#include "projection/solver.h"
#include "support/check.h"
#include "support/lifts.h"
#include "support/scratch.h"

#include <math.h>
#include <string.h>

static sw_body *body_of(sw_context *context, sw_lmi *lmi)
{
    sw_body *body;
    assert_ok(context, sw_body_create(context, lmi, NULL, &body));
    sw_lmi_destroy(lmi);
    return body;
}

static void projecting_reorders_the_variables_and_the_objective(void **state)
{
    sw_context *const context = *state;
    sw_lmi *const lmi = lift_parse(context, 4, "1+a; 2b, 3+c | 5-d+4a");
    assert_ok(context,
              sw_lmi_set_objective(context, lmi, &(sw_objective){(double[]){1, 2, 3, 4}, 0, 0}));
    assert_ok(context, sw_lmi_project(context, lmi, 3, (int[]){3, 1, 2}));
    assert_ok(context, sw_lmi_project(context, lmi, 2, (int[]){2, 0}));
    assert_int_equal(sw_lmi_dimension(lmi), 2);
    assert_int_equal(sw_lmi_hidden_count(lmi), 2);
    assert_memory_equal(sw_lmi_objective(lmi)->coefficients, ((double[]){3, 4, 2, 1}),
                        4 * sizeof(double));
    sw_lmi *const expected = lift_parse(context, 2, "1+d; 2c, 3+a | 5-b+4d");
    assert_int_equal(sw_lmi_fingerprint(context, lmi), sw_lmi_fingerprint(context, expected));

    assert_status(context, sw_lmi_project(context, lmi, 1, (int[]){2}), SW_ERR_USAGE);
    assert_status(context, sw_lmi_project(context, lmi, 2, (int[]){1, 1}), SW_ERR_USAGE);
    assert_status(context, sw_lmi_project(context, lmi, 0, NULL), SW_ERR_USAGE);
    assert_int_equal(sw_lmi_fingerprint(context, lmi), sw_lmi_fingerprint(context, expected));
    sw_lmi_destroy(lmi);
    sw_lmi_destroy(expected);
}

static void an_intersection_keeps_the_hidden_variables_apart(void **state)
{
    sw_context *const context = *state;
    sw_lmi *const lmi = lift_parse(context, 1, "1; a, b | 4-b");
    sw_lmi *const other = lift_parse(context, 1, "a-b-c | 3b; c, 1");
    sw_lmi *const expected = lift_parse(context, 1, "1; a, b | 4-b | a-c-d | 3c; d, 1");
    assert_ok(context, sw_lmi_intersect(context, lmi, other));
    assert_int_equal(sw_lmi_hidden_count(lmi), 3);
    assert_int_equal(sw_lmi_fingerprint(context, lmi), sw_lmi_fingerprint(context, expected));
    sw_lmi_destroy(lmi);
    sw_lmi_destroy(other);
    sw_lmi_destroy(expected);
}

/* The chord is that through `point` along the first axis. */
typedef struct awkward {
    const char *what;
    int visible;
    const char *text;
    sw_body_status status;
    int dimension;
    double point[3], from, to;
} awkward;

#define NEVER HUGE_VAL
static const awkward AWKWARD[] = {
    {"a hidden ray", 1, "1; a, 1 | b-a", SW_BODY_BOUNDED, 1, {0}, -1, 1},
    {"a hidden line", 1, "1; a, b+c | 4-b-c", SW_BODY_BOUNDED, 1, {0}, -2, 2},
    {"an unused variable", 1, "1; a, c | 4-c", SW_BODY_BOUNDED, 1, {0}, -2, 2},
    {"rays that free others",
     1,
     "1-a | 2+a | b-a | b+a | 1; b, c | 1; c, d",
     SW_BODY_BOUNDED,
     1,
     {0},
     -2,
     1},
    {"a ray within a block", 1, "1; a, 1; b, a, c", SW_BODY_BOUNDED, 1, {0}, -1, 1},
    {"a ray off the axes", 1, "1+b; a+b, 1+b | 3+a", SW_BODY_BOUNDED, 1, {0}, -3, 1},
    {"a ray in thirds", 1, "1+b; a+3b, 1+9b | 3+a", SW_BODY_BOUNDED, 1, {0}, -3, 5.0 / 3.0},
    {"a Hermitian ray", 1, "1+b; ia+ib, 1+b | 3+a", SW_BODY_BOUNDED, 1, {0}, -3, 1},
    {"a set that is not closed", 1, "a; 1, b | 1-a", SW_BODY_BOUNDED, 1, {0.25}, -0.25, 0.75},
    {"a ray beside an equation", 2, "c; b, 0 | 1-a | 1+a", SW_BODY_FLAT, 1, {0}, -1, 1},
    {"a hidden equation", 1, "b+c-1 | 1-b-c | b | c | b-a | b+a", SW_BODY_BOUNDED, 1, {0}, -1, 1},
    {"a face in the hidden variables", 1, "0; b, 1; c, a, d | 4-d", SW_BODY_BOUNDED, 1, {0}, -2, 2},
    {"hidden variables that x fixes",
     2,
     "c-a-b | a+b-c | 1; c, 1 | 1; b, 1",
     SW_BODY_BOUNDED,
     2,
     {0, 0.5},
     -1.5,
     0.5},
    {"hidden variables apart from x", 1, "1+a | 1-a | 1; b, 1", SW_BODY_BOUNDED, 1, {0}, -1, 1},
    {"a plane", 3, "b-d | d-b | c-2d | 2d-c | 1; a, e; d, 0, 1 | 1-e", SW_BODY_FLAT, 2, {0}, -1, 1},
    {"a point", 1, "a-1 | 1-a | 1; b, a", SW_BODY_FLAT, 0, {1}, 0, 0},
    {"a ray", 1, "b-1 | a-b", SW_BODY_UNBOUNDED, 1, {3}, -2, NEVER},
    {"a parabola's shadow", 1, "1; a, b", SW_BODY_UNBOUNDED, 1, {0}, -NEVER, NEVER},
    {"above a quartic", 2, "1; b, c | 1; c, a", SW_BODY_UNBOUNDED, 2, {20, 2}, -4, NEVER},
    {"a slanted strip", 2, "c-a-b | c+a+b | 1-c", SW_BODY_UNBOUNDED, 2, {5, -5}, -1, 1},
    {"a line that the hidden variables follow",
     2,
     "1; a, c-b | 1-c+b",
     SW_BODY_UNBOUNDED,
     2,
     {0, 9},
     -1,
     1},
    {"a flat line", 2, "b-1 | 1-b | c-a | 1+a-c", SW_BODY_UNBOUNDED, 1, {0, 1}, -NEVER, NEVER},
    {"nothing", 1, "1; a, b | -1-b", SW_BODY_EMPTY, -1, {0}, NAN, NAN},
    {"nothing, though nearly", 1, "0; 1, b | a", SW_BODY_EMPTY, -1, {0}, NAN, NAN},
};

static bool near(double found, double expected)
{
    return found == expected || (isnan(found) && isnan(expected)) || fabs(found - expected) < 1e-7;
}

static void awkward_lifts_get_their_verdict_and_chord(void **state)
{
    sw_context *const context = *state;
    for (const awkward *each = AWKWARD; each < AWKWARD + sizeof AWKWARD / sizeof *AWKWARD; each++) {
        sw_body *const body = body_of(context, lift_parse(context, each->visible, each->text));
        const sw_body_info *const info = sw_body_get_info(body);
        if (info->status != each->status || info->affine_dimension != each->dimension ||
            !info->certified)
            fail_msg("%s: status %d, dimension %d, doubt '%s'", each->what, info->status,
                     info->affine_dimension, body->doubt);
        for (int reference = 0; reference < 2; reference++) {
            sw_oracle_options options;
            sw_oracle_options_init(&options, sizeof options);
            options.point = each->point;
            options.degree = 1;
            options.curve = (double[]){1, 0, 0};
            options.kernel = reference ? SW_KERNEL_LAPACK : SW_KERNEL_LANES;
            sw_oracle_result *found;
            assert_ok(context, sw_oracle_query_body(context, body, &options, &found));
            if (!near(found->t_minus, each->from) || !near(found->t_plus, each->to))
                fail_msg("%s: the chord is from %.10g to %.10g", each->what, found->t_minus,
                         found->t_plus);
            sw_oracle_result_destroy(found);
        }
        sw_body_destroy(body);
    }
}

/* Three points on a plane whose equation no double can hold. */
static void a_projection_that_is_flat_only_to_rounding_is_not_certified(void **state)
{
    sw_context *const context = *state;
    sw_entry entries[32];
    size_t count = 0;
    const double points[3][2] = {{0.1 * M_PI, M_E}, {M_SQRT2, M_LN2}, {M_LN10, M_LOG2E}};
    for (int row = 0; row < 6; row++) {
        const double sign = row % 2 ? -1.0 : 1.0;
        entries[count++] = (sw_entry){row / 2 + 1, 0, row, row, -sign, 0};
        for (int k = 0; k < 3; k++) {
            const double x = row < 4 ? points[k][row / 2] : points[k][0] / 3 + points[k][1] / 7;
            entries[count++] = (sw_entry){4 + k, 0, row, row, sign * x, 0};
        }
    }
    sw_lmi *lmi;
    assert_ok(context, sw_lmi_from_entries(context, 6, 1, (sw_block_kind[]){SW_BLOCK_DIAGONAL},
                                           (int[]){6}, count, entries, &lmi));
    sw_lmi *const weights = lift_parse(context, 6, "d | e | f | 1-d-e-f");
    assert_ok(context, sw_lmi_intersect(context, lmi, weights));
    assert_ok(context, sw_lmi_project(context, lmi, 3, (int[]){0, 1, 2}));
    sw_lmi_destroy(weights);
    sw_body *const body = body_of(context, lmi);
    assert_int_equal(sw_body_get_info(body)->affine_dimension, 2);
    assert_false(sw_body_get_info(body)->certified);
    sw_body_destroy(body);
}

static void the_limit_is_refused_before_any_work(void **state)
{
    sw_context *const context = *state;
    sw_lmi *const lmi = lift_random_polytope(context, false, 2, 2001, 1);
    sw_body *body;
    assert_status(context, sw_body_create(context, lmi, NULL, &body), SW_ERR_USAGE);
    assert_non_null(strstr(sw_context_message(context), "limit of 2000"));
    sw_lmi_destroy(lmi);
}

static sw_oracle *oracle_of(sw_context *context, sw_pool *pool, const sw_body *body,
                            sw_oracle_plan plan)
{
    sw_oracle *oracle;
    plan.degree = 1;
    assert_ok(context, sw_body_plan_oracle(context, body, &plan, NULL));
    assert_ok(context, sw_body_create_oracle(context, pool, body, &plan, &oracle));
    return oracle;
}

enum { MOST = 6, ALL = (1 << SW_LANES) - 1, BOUNCES = 12 };

/* A billiard in the Bloch ball, whose z is a multiple of x, with the calls that a flight makes. */
static void follow_the_ball(sw_oracle *oracle, double radius, double exits, double normals)
{
    sw_random random = sw_random_start(3, 0, 0);
    const sw_algebra *const algebra = sw_oracle_algebra(oracle);
    double z[3 * SW_LANES] = {0};
    double v[3 * SW_LANES];
    double normal[3 * SW_LANES];
    double shift[SW_LANES] = {0};
    sw_oracle_place(oracle, z);
    for (int bounce = 0; bounce < BOUNCES; bounce++) {
        sw_random_normals(&random, 3 * SW_LANES, v, 1);
        const sw_dots of = algebra->dots(3, z, v);
        double exact[SW_LANES];
        sw_mask inside = 0;
        SW_EACH_LANE (lane) {
            const double room = of.bb[lane] * (radius * radius - of.aa[lane]);
            exact[lane] = (sqrt(of.ab[lane] * of.ab[lane] + room) - of.ab[lane]) / of.bb[lane];
            inside |= exact[lane] > shift[lane] ? sw_lane_bit(lane) : 0;
        }
        double theta[SW_LANES] = {0};
        double time[SW_LANES] = {0};
        sw_oracle_aim(oracle, 1, v);
        assert_int_equal(sw_oracle_factor(oracle, ALL, 1, shift), inside);
        assert_int_equal(sw_oracle_solve(oracle, inside, 1, NULL, theta, NULL), inside);
        sw_oracle_normal(oracle, inside, normal);
        SW_EACH_LANE_IN (lane, inside) {
            time[lane] = shift[lane] + 1.0 / theta[lane];
            assert_close(time[lane] / exact[lane], 1.0, exits);
            shift[lane] = 0.01;
        }
        algebra->add(3, time, v, z);
        sw_oracle_move(oracle, 1, time);
        const sw_dots at = algebra->dots(3, z, normal);
        SW_EACH_LANE_IN (lane, inside)
            assert_close(at.ab[lane] / sqrt(at.aa[lane] * at.bb[lane]), -1.0,
                         0.5 * normals * normals);
    }
    assert_int_equal(sw_oracle_take_fallbacks(oracle), 0);
}

static void every_solver_follows_the_bloch_ball(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = body_of(context, lift_exact(context, LIFT_BLOCH).lmi);
    const double radius = exp(-body->to_user.log_det / 3.0);
    sw_pool pool = {0};
    follow_the_ball(oracle_of(context, &pool, body,
                              (sw_oracle_plan){.kernel = SW_KERNEL_LAPACK, .centred = true}),
                    radius, 2e-8, 1e-6);
    for (sw_simd simd = SW_SIMD_BASELINE; simd <= sw_simd_best(); simd++) {
        follow_the_ball(
            oracle_of(context, &pool, body, (sw_oracle_plan){.simd = simd, .centred = true}),
            radius, 2e-8, 1e-6);
        follow_the_ball(
            oracle_of(context, &pool, body, (sw_oracle_plan){.simd = simd, .single = true}), radius,
            2e-6, 2e-3);
    }
    sw_pool_release(&pool);
    sw_body_destroy(body);
}

/* Lines leave the wall at angles down to 1e-4, where an interior-point method has no room. Each
 * must still end on the sphere, or be found to leave before the point that is asked about. */
static void lines_that_graze_the_wall_are_answered(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = body_of(context, lift_exact(context, LIFT_BLOCH).lmi);
    const double radius = exp(-body->to_user.log_det / 3.0);
    sw_pool pool = {0};
    sw_oracle *const oracle = oracle_of(context, &pool, body, (sw_oracle_plan){0});
    const sw_algebra *const algebra = sw_oracle_algebra(oracle);
    sw_random random = sw_random_start(4, 0, 0);
    double z[3 * SW_LANES] = {0};
    double shift[SW_LANES] = {0};
    sw_oracle_place(oracle, z);
    for (int bounce = 0; bounce < 4; bounce++) {
        double v[3 * SW_LANES];
        double tilt[SW_LANES] = {0};
        double theta[SW_LANES] = {0};
        double time[SW_LANES] = {0};
        sw_random_normals(&random, 3 * SW_LANES, v, 1);
        const sw_dots of = algebra->dots(3, z, v);
        for (int lane = 0; bounce > 0 && lane < SW_LANES; lane++)
            tilt[lane] = -of.ab[lane] / of.aa[lane] - pow(10.0, -1.0 - 0.2 * lane);
        algebra->add(3, tilt, z, v);
        sw_oracle_aim(oracle, 1, v);
        const sw_mask inside = sw_oracle_factor(oracle, ALL, 1, shift);
        assert_int_equal(sw_oracle_solve(oracle, inside, 1, NULL, theta, NULL), inside);
        assert_true(__builtin_popcount(inside) > SW_LANES / 2);
        SW_EACH_LANE_IN (lane, inside) {
            time[lane] = shift[lane] + 1.0 / theta[lane];
            shift[lane] = 1e-4;
        }
        algebra->add(3, time, v, z);
        sw_oracle_move(oracle, 1, time);
        const sw_dots at = algebra->dots(3, z, z);
        SW_EACH_LANE (lane)
            assert_close(sqrt(at.aa[lane]) / radius, 1.0, 2e-8);
    }
    assert_ok(context, sw_oracle_status(oracle));
    sw_pool_release(&pool);
    sw_body_destroy(body);
}

typedef struct answers {
    double theta[SW_LANES], back[SW_LANES], normal[MOST * SW_LANES];
} answers;

static answers chords_of(sw_oracle *oracle, const double *z, const double *v)
{
    answers found = {0};
    sw_oracle_place(oracle, z);
    assert_int_equal(sw_oracle_factor(oracle, ALL, 0, NULL), ALL);
    sw_oracle_aim(oracle, 1, v);
    assert_int_equal(sw_oracle_solve(oracle, ALL, 1, NULL, found.theta, found.back), ALL);
    sw_oracle_normal(oracle, ALL, found.normal);
    return found;
}

/* Membership is asked afresh, just within and just beyond each exit. */
static void check_membership(sw_oracle *oracle, int n, const double *z, const double *v,
                             const double *theta)
{
    for (int beyond = 0; beyond < 2; beyond++) {
        double point[MOST * SW_LANES];
        for (size_t at = 0; at < sw_at(n, 0); at++)
            point[at] = z[at] + v[at] * (beyond ? 1.0 + 1e-6 : 1.0 - 1e-6) / theta[at % SW_LANES];
        sw_oracle_place(oracle, point);
        assert_int_equal(sw_oracle_factor(oracle, ALL, 0, NULL), beyond ? 0 : ALL);
    }
}

static void the_lanes_agree_with_the_reference_and_forget_the_past(void **state)
{
    sw_context *const context = *state;
    sw_random random = sw_random_start(5, 0, 0);
    int complements = 0;
    for (int name = 0; name < LIFT_NAMES + 2; name++) {
        sw_body *const body =
            body_of(context, name < LIFT_NAMES
                                 ? lift_skewed(context, lift_exact(context, (lift_name)name)).lmi
                                 : lift_random_polytope(context, name > LIFT_NAMES, 4, 40, 1));
        const int n = body->info.dimension;
        complements += body->lift.complement;
        sw_pool pool = {0};
        sw_oracle *const lanes = oracle_of(context, &pool, body, (sw_oracle_plan){0});
        double z[MOST * SW_LANES];
        double v[MOST * SW_LANES];
        sw_random_normals(&random, n * SW_LANES, v, 1);
        for (size_t at = 0; at < sw_at(n, 0); at++)
            z[at] = (sw_random_uniform(&random) - 0.5) / sqrt(n);
        const answers fast = chords_of(lanes, z, v);
        const answers plain = chords_of(
            oracle_of(context, &pool, body, (sw_oracle_plan){.kernel = SW_KERNEL_LAPACK}), z, v);
        SW_EACH_LANE (lane) {
            assert_close(fast.theta[lane] / plain.theta[lane], 1.0, 3e-8);
            assert_close(fast.back[lane] / plain.back[lane], 1.0, 3e-8);
        }
        check_membership(lanes, n, z, v, plain.theta);
        const answers again = chords_of(lanes, z, v);
        assert_memory_equal(&fast, &again, sizeof fast);
        sw_pool_release(&pool);
        sw_body_destroy(body);
    }
    assert_between(complements, 1, LIFT_NAMES);
}

/* Most points of this hull crowd at one corner of a simplex, and draw its centre there. So at a
 * typical point some slacks are a hundred times those that the solvers start from. */
static void a_lopsided_hull_needs_no_fallback(void **state)
{
    enum { N = 3, CROWD = 200, ROW_BYTES = 64 };
    sw_context *const context = *state;
    static char text[(CROWD + 4) * ROW_BYTES];
    char *at =
        text +
        sprintf(text,
                "V-representation\nbegin\n***** 4 real\n1 0 0 0\n1 1 0 0\n1 0 1 0\n1 0 0 1\n");
    sw_random random = sw_random_start(9, 0, 0);
    for (int k = 0; k < CROWD * N; k++)
        at += sprintf(at, "%s %.9f", k % N ? "" : "\n1", 1e-4 * sw_random_uniform(&random));
    at += sprintf(at, "\nend\n");
    exact_body hull = {.log_volume = -log(6.0)};
    assert_ok(context, read_bytes(context, text, (size_t)(at - text), SW_FORMAT_AUTO, &hull.lmi));
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    sw_volume_options options;
    sw_volume_options_init(&options, sizeof options);
    const coverage found = exact_coverage(context, hull, &run, &options, 1);
    assert_close(found.bias, 0.0, 4.0 * found.mean_se);
    assert_between(found.fallbacks, 0.0, 1e-3 * found.segments);
}

/* No solver can answer for a direction that is not a number. */
static void a_failed_solve_is_redone_and_counted_and_gives_no_number(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = body_of(context, lift_exact(context, LIFT_CHSH).lmi);
    sw_pool pool = {0};
    sw_oracle *const oracle = oracle_of(context, &pool, body, (sw_oracle_plan){0});
    const double z[MOST * SW_LANES] = {0};
    double v[MOST * SW_LANES];
    sw_random random = sw_random_start(5, 0, 0);
    sw_random_normals(&random, MOST * SW_LANES, v, 1);
    const answers sound = chords_of(oracle, z, v);
    assert_ok(context, sw_oracle_status(oracle));

    double theta[SW_LANES] = {0};
    v[sw_at(1, 5)] = NAN;
    sw_oracle_aim(oracle, 1, v);
    const sw_mask solved = sw_oracle_solve(oracle, ALL, 1, NULL, theta, NULL);
    assert_int_equal(solved, ALL & ~sw_lane_bit(5));
    SW_EACH_LANE_IN (lane, solved)
        assert_close(theta[lane] / sound.theta[lane], 1.0, 3e-8);
    assert_int_equal(sw_oracle_take_fallbacks(oracle), 1);
    assert_status(context, sw_oracle_status(oracle), SW_ERR_NUMERIC);
    sw_pool_release(&pool);
    sw_body_destroy(body);
}

static void an_iterate_with_a_residual_proves_nothing(void **state)
{
    (void)state;
    sw_lift_query query = {.point = (double[]){1.0},
                           .direction = (double[]){-0.1},
                           .enough = 5.0,
                           .hopeless = 1.5,
                           .tolerance = 1e-8};
    const sw_lift_iterate solved = {
        .t = 2.0, .gap = 1e-9, .at_point = 2.0, .slope = 1.0, .at_centre = 3.0};
    sw_lift_iterate at = solved;
    assert_int_equal(sw_lift_judge(&at, &query), SW_LIFT_EXIT);
    at.primal_off = 1e-6;
    assert_int_equal(sw_lift_judge(&at, &query), SW_LIFT_UNSOLVED);
    at.t = 6.0;
    assert_int_equal(sw_lift_judge(&at, &query), SW_LIFT_UNSOLVED);
    at = solved;
    at.at_point = 1.4;
    assert_int_equal(sw_lift_judge(&at, &query), SW_LIFT_SHORT);
    at.dual_off = 0.2;
    assert_int_equal(sw_lift_judge(&at, &query), SW_LIFT_UNSOLVED);
    at = solved;
    at.gap = NAN;
    assert_int_equal(sw_lift_judge_stalled(&at, &query), SW_LIFT_UNSOLVED);
}

static void volumes_are_right_and_their_intervals_hold(void **state)
{
    enum { SEEDS = 4 };
    sw_context *const context = *state;
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    sw_volume_options options;
    sw_volume_options_init(&options, sizeof options);
    int held = 0;
    for (int name = 0; name < LIFT_BLOCH; name++) {
        run.seed = 100 * (uint64_t)name;
        const exact_body body = lift_skewed(context, lift_exact(context, (lift_name)name));
        const coverage found = exact_coverage(context, body, &run, &options, SEEDS);
        assert_close(found.bias, 0.0, 4.0 * found.mean_se / sqrt(SEEDS));
        held += found.held;
    }
    assert_between(held, SEEDS * LIFT_BLOCH - 4, SEEDS * LIFT_BLOCH);
}

/* The Bloch vectors of uniform states of two qubits would have a mean squared length of 1/3. */
static void points_are_uniform_in_the_projection(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = body_of(context, lift_exact(context, LIFT_BLOCH).lmi);
    sw_function *length;
    assert_ok(context, sw_function_from_expression(context, 3, "x1^2 + x2^2 + x3^2", &length));
    sw_expect_options options;
    sw_expect_options_init(&options, sizeof options);
    options.count = 3000;
    sw_expect_result *result;
    assert_ok(context, sw_expect(context, body, NULL, NULL, 1, &length, &options, &result));
    assert_between(result->estimates[0]->se, 0.0, 0.01);
    assert_close(result->estimates[0]->mean, 0.6, 4.0 * result->estimates[0]->se);
    sw_expect_result_destroy(result);
    sw_function_destroy(length);
    sw_body_destroy(body);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(projecting_reorders_the_variables_and_the_objective),
        context_test(an_intersection_keeps_the_hidden_variables_apart),
        context_test(awkward_lifts_get_their_verdict_and_chord),
        context_test(a_projection_that_is_flat_only_to_rounding_is_not_certified),
        context_test(the_limit_is_refused_before_any_work),
        context_test(every_solver_follows_the_bloch_ball),
        context_test(lines_that_graze_the_wall_are_answered),
        context_test(the_lanes_agree_with_the_reference_and_forget_the_past),
        context_test(a_lopsided_hull_needs_no_fallback),
        context_test(a_failed_solve_is_redone_and_counted_and_gives_no_number),
        cmocka_unit_test(an_iterate_with_a_residual_proves_nothing),
        context_test(points_are_uniform_in_the_projection),
        context_test(volumes_are_right_and_their_intervals_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
