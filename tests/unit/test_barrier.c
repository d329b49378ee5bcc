/* The barrier's derivatives against finite differences, for every way of forming the Hessian. */
#include "barrier/path.h"
#include "lmi/lmi.h"
#include "support/model.h"

#include <math.h>

enum { MOST = 48 };

typedef struct fixture {
    sw_pool pool;
    sw_lmi *lmi;
    sw_path path;
    int n;
} fixture;

static void open_family(sw_context *context, sw_family family, int dimension, int size, fixture *f)
{
    *f = (fixture){0};
    assert_ok(context, sw_lmi_generate(context, family, dimension, size, 3, NULL, &f->lmi));
    assert_ok(context, sw_path_create(context, &f->pool, &f->lmi->pencil, 0, &f->path));
    f->n = sw_lmi_dimension(f->lmi);
}

static void close_family(fixture *f)
{
    sw_pool_release(&f->pool);
    sw_lmi_destroy(f->lmi);
}

/* |R v|^2 */
static double curvature(const sw_barrier *barrier, int n, const double *v)
{
    double sum = 0.0;
    for (int i = 0; i < n; i++) {
        double row = 0.0;
        for (int j = i; j < n; j++)
            row += barrier->r_factor.upper[j * n + i] * v[j];
        sum += row * row;
    }
    return sum;
}

static double value_along(sw_barrier *barrier, int n, const double *z, const double *v, double t)
{
    double point[MOST];
    for (int j = 0; j < n; j++)
        point[j] = z[j] + t * v[j];
    assert_true(sw_barrier_move(barrier, point));
    return barrier->value;
}

static void check_derivatives(sw_barrier *barrier, int n, const double *z, bool careful)
{
    sw_random random = sw_random_start(1, 0, careful);
    double v[MOST];
    sw_random_normals(&random, n, v, 1);
    const double here = value_along(barrier, n, z, v, 0.0);
    assert_true(sw_barrier_expand(barrier, careful));
    assert_int_equal(barrier->r_factor.careful, careful);
    double slope = 0.0;
    for (int j = 0; j < n; j++)
        slope += barrier->gradient[j] * v[j];
    const double step = 1e-3 / sqrt(curvature(barrier, n, v));
    const double ahead = value_along(barrier, n, z, v, step);
    const double behind = value_along(barrier, n, z, v, -step);
    assert_close((ahead - behind) / 2.0, step * slope, 1e-9);
    assert_close(ahead - 2.0 * here + behind, 1e-6, 1e-11);
}

static void derivatives_match_differences(void **state)
{
    const struct {
        sw_family family;
        int dimension, size;
    } cases[] = {{SW_FAMILY_RANDOM, 7, 10},        {SW_FAMILY_ELLIPTOPE, 0, 10},
                 {SW_FAMILY_BALL, 5, 0},           {SW_FAMILY_COMPLEX_STATES, 0, 4},
                 {SW_FAMILY_COMPLEX_STATES, 0, 7}, {SW_FAMILY_SIMPLEX, 20, 0}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        fixture f;
        sw_body *body = NULL;
        open_family(*state, cases[k].family, cases[k].dimension, cases[k].size, &f);
        assert_ok(*state, sw_body_create(*state, f.lmi, NULL, &body));
        double z[MOST] = {0};
        for (int j = 0; j < f.n; j++)
            z[j] = sw_body_get_info(body)->center[j] + 0.004 * sin(j + 1.0);
        check_derivatives(&f.path.barrier, f.n, z, false);
        check_derivatives(&f.path.barrier, f.n, z, true);
        sw_body_destroy(body);
        close_family(&f);
    }
}

static void a_large_block_s_hessian_is_estimated_unless_forbidden(void **state)
{
    fixture f;
    open_family(*state, SW_FAMILY_RANDOM, 3, 420, &f);
    sw_barrier *const barrier = &f.path.barrier;
    const double origin[3] = {0};
    const double v[3] = {1.0, -2.0, 0.5};
    assert_true(barrier->estimated && sw_path_start(&f.path, origin));
    const double estimate = curvature(barrier, 3, v);
    barrier->exact = true;
    check_derivatives(barrier, 3, origin, false);
    assert_true(estimate != curvature(barrier, 3, v));
    assert_between(estimate / curvature(barrier, 3, v), 0.8, 1.25);
    close_family(&f);
}

/* A point 1e-11 from a slanted facet makes the Gram matrix singular in double precision. */
static void newton_s_method_leaves_the_boundary(void **state)
{
    fixture f;
    open_family(*state, SW_FAMILY_SIMPLEX, 3, 0, &f);
    assert_false(sw_path_start(&f.path, (double[]){0.5, 0.3, 0.2 + 1e-11}));
    assert_true(sw_path_start(&f.path, (double[]){0.5, 0.3, 0.2 - 1e-11}));
    assert_true(f.path.barrier.r_factor.careful);
    assert_between(sw_barrier_conditioning(&f.path.barrier), 1e11, 3e11);
    assert_true(sw_path_centre(&f.path, 1.0, 1e-8));
    for (int j = 0; j < 3; j++)
        assert_close(f.path.barrier.point[j], 0.25, 1e-8);
    close_family(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(derivatives_match_differences),
        context_test(a_large_block_s_hessian_is_estimated_unless_forbidden),
        context_test(newton_s_method_leaves_the_boundary)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
