/* Rounding from samples: it mends what the Hessian got wrong, and leaves a round body alone. */
#include "ensemble/moments.h"
#include "ensemble/warmup.h"
#include "support/chains.h"
#include "support/check.h"
#include "support/exact_bodies.h"

#include <math.h>

static sw_ensemble *warm(sw_context *context, const sw_body *body, uint64_t seed,
                         const sw_affine_map *spoil)
{
    sw_run_options options;
    sw_run_options_init(&options, sizeof options);
    options.seed = seed;
    sw_ensemble *const ensemble = open_chains(context, body, &options);
    if (spoil)
        assert_ok(context, sw_ensemble_change_coordinates(ensemble, spoil));
    sw_warmup *warmup;
    assert_ok(context, sw_warmup_create(ensemble, 1.0, &warmup));
    for (bool done = false; !done;)
        assert_ok(context, sw_warmup_round(warmup, &(sw_progress){0}, &done));
    assert_true(sw_warmup_settled(warmup));
    return ensemble;
}

static void a_round_body_keeps_its_map(void **state)
{
    const sw_family families[] = {SW_FAMILY_CUBE, SW_FAMILY_ELLIPTOPE, SW_FAMILY_CUBE};
    const int sizes[] = {100, 10, 3};
    for (int k = 0; k < 3; k++) {
        sw_body *const body = prepare_body(*state, exact_family(*state, families[k], sizes[k]).lmi);
        for (uint64_t seed = 0; seed < 10; seed++) {
            sw_ensemble *const ensemble = warm(*state, body, seed, NULL);
            assert_int_equal(
                sw_row_matrix_stored(&sw_ensemble_setting(ensemble)->to_pencil->linear),
                sw_row_matrix_stored(&body->to_pencil.linear));
            assert_close(sw_ensemble_setting(ensemble)->to_pencil->log_det, body->to_pencil.log_det,
                         0.0);
            close_chains(ensemble);
        }
        sw_body_destroy(body);
    }
}

/* The rounding map is spoilt so that the cube is 1000 times too long along one diagonal, 100 times
 * too thin along another, and far off centre. */
static void a_bad_map_is_mended(void **state)
{
    enum { N = 12 };
    sw_context *const context = *state;
    sw_body *const body = prepare_body(context, exact_family(context, SW_FAMILY_CUBE, N).lmi);
    double linear[N * N];
    double origin[N];
    for (int k = 0; k < N * N; k++) {
        linear[k] = (k / N == k % N) + (1e-3 - 1.0) / N +
                    (100.0 - 1.0) / N * ((k / N + k % N) % 2 ? -1 : 1);
        origin[k % N] = 1.0;
    }
    const sw_affine_map spoil = {origin, {.rows = N, .columns = N, .value = linear}, log(0.1)};
    for (uint64_t seed = 0; seed < 5; seed++) {
        sw_ensemble *const ensemble = warm(context, body, seed, &spoil);
        sw_moments moments;
        sw_moments_init(&moments, &sw_ensemble_run(ensemble)->pool, ensemble, true);
        assert_ok(context, sw_moments_advance(&moments, ensemble, 3000));
        const double variance = pow(sw_ensemble_setting(ensemble)->tuning.spread, 2);
        double offset = 0.0;
        for (int i = 0; i < N; i++) {
            offset += pow(sw_moments_mean(&moments, 0, i), 2) / variance;
            assert_between(sw_moments_covariance(&moments, 0, i, i) / variance, 0.3, 3.0);
        }
        assert_between(offset, 0.0, 2.0);
        close_chains(ensemble);
    }
    sw_body_destroy(body);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(a_round_body_keeps_its_map),
                                       context_test(a_bad_map_is_mended)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
