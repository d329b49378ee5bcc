/* Sparse rounding maps: the factor itself, and answers on a body that gets one. */
#include "ensemble/sparse_map.h"
#include "matrix/sparse_factor.h"
#include "support/chains.h"
#include "support/check.h"
#include "support/exact_bodies.h"

#include <math.h>

enum { N = 30, ORDER = 26, CELLS = ORDER * (ORDER - 1) / 2 };

static const double LINK = 0.3;

/* The series z_i = rho z_(i-1) + y_i, in units that differ widely. Its precision is tridiagonal. */
static sw_row_matrix series(double rho, double cells[N * N])
{
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            cells[i * N + j] = j <= i ? pow(10.0, i % 7) * pow(rho, i - j) : 0.0;
    return (sw_row_matrix){.rows = N, .columns = N, .value = cells};
}

static void the_factor_grows_to_the_exact_one(void **state)
{
    double cells[N * N];
    double found[N * N];
    const sw_row_matrix dense = series(0.8, cells);
    sw_pool pool = {0};
    sw_sparse_factor *factor;
    assert_ok(*state, sw_sparse_factor_create(*state, &pool, &dense, &factor));
    assert_int_equal(sw_sparse_factor_nonzeros(factor), N);
    /* An endless series has (1 + rho^2) / (1 - rho)^2, which is 41. */
    assert_between(sw_sparse_factor_stretch(factor), 30.0, 41.0);

    double stretch = HUGE_VAL;
    double log_det = NAN;
    for (int growths = 0; sw_sparse_factor_grow(factor); growths++) {
        assert_true(growths < N);
        stretch = sw_sparse_factor_stretch(factor);
        log_det = sw_sparse_factor_write(factor, found);
    }
    assert_close(stretch, 1.0, 0.05);
    double exact = 0.0;
    for (int i = 0; i < N; i++)
        exact += log(cells[i * N + i]);
    assert_close(log_det, exact, 0.01);
    assert_true(sw_row_matrix_is_upper(&(sw_row_matrix){.rows = N, .columns = N, .value = found}));
    assert_false(sw_row_matrix_is_upper(&dense));
    sw_pool_release(&pool);
}

static void an_ill_conditioned_map_gets_none(void **state)
{
    double cells[N * N];
    const sw_row_matrix dense = series(2.0, cells);
    sw_pool pool = {0};
    sw_sparse_factor *factor;
    assert_ok(*state, sw_sparse_factor_create(*state, &pool, &dense, &factor));
    assert_null(factor);
    sw_pool_release(&pool);
}

static void the_chains_stay_where_they_are(void **state)
{
    sw_body *const body = prepare_body(*state, exact_linked(*state, ORDER, LINK).lmi);
    sw_ensemble *const ensemble = open_chains(*state, body, NULL);
    const sw_affine_map *const map = sw_ensemble_setting(ensemble)->to_pencil;
    static double z[2][CELLS * SW_LANES];
    advance_chains(ensemble, 20);
    sw_ensemble_abort_steps(ensemble);
    sw_affine_map_apply(map, SW_LANES, SW_LANES, sw_ensemble_batch(ensemble, 0)->y, z[0]);
    const size_t stored = sw_row_matrix_stored(&map->linear);
    assert_ok(*state, sw_sparsify_map(ensemble));
    assert_true(sw_row_matrix_stored(&map->linear) < stored / 2);
    sw_affine_map_apply(map, SW_LANES, SW_LANES, sw_ensemble_batch(ensemble, 0)->y, z[1]);
    assert_true(z[0][0] != 0.0);
    for (size_t at = 0; at < sizeof z[0] / sizeof z[0][0]; at++)
        assert_close(z[1][at], z[0][at], 1e-10);
    close_chains(ensemble);
    sw_body_destroy(body);
}

static void the_volume_is_right_on_any_threads(void **state)
{
    sw_context *const context = *state;
    const exact_body exact = exact_linked(context, ORDER, LINK);
    sw_body *const body = prepare_body(context, exact.lmi);
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = 1;
    sw_volume_options options;
    sw_volume_options_init(&options, sizeof options);
    options.error = 1.0;
    double found[2];
    for (int k = 0; k < 2; k++) {
        assert_ok(context, sw_context_set_threads(context, k + 1, false));
        sw_volume_result *volume;
        assert_ok(context, sw_volume(context, body, &run, &options, &volume));
        found[k] = volume->log_volume;
        assert_close(found[k], exact.log_volume, 3.5 * volume->log_volume_se);
        sw_volume_result_destroy(volume);
    }
    assert_close(found[1], found[0], 0.0);
    sw_body_destroy(body);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(the_factor_grows_to_the_exact_one),
                                       context_test(an_ill_conditioned_map_gets_none),
                                       context_test(the_chains_stay_where_they_are),
                                       context_test(the_volume_is_right_on_any_threads)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
