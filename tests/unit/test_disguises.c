/* Seeded properties: no change of variables or rows changes what a body is, and its volume changes
 * only by the determinant. */
#include "support/awkward.h"

#include <math.h>

enum { SEEDS = 3, VOLUME_SEEDS = 8, BOUNDED = 0 };

static void no_disguise_hides_a_body_s_nature(void **state)
{
    for (int kind = 0; kind < AWKWARD_KINDS; kind++)
        for (int disguise = 0; disguise < AWKWARD_DISGUISES; disguise++)
            for (uint64_t seed = 0; seed < SEEDS; seed++) {
                const char *const fault = awkward_trial(*state, kind, disguise, seed, NULL);
                if (fault)
                    fail_msg("%s, %s, seed %d: %s", awkward_kind_name(kind),
                             awkward_disguise_name(disguise), (int)seed, fault);
            }
}

/* The log of the volume before the disguise. Adds its variance to *variance. */
static double undisguised_log_volume(sw_context *context, const model *lmi, uint64_t seed,
                                     double *variance)
{
    sw_body *body = NULL;
    sw_run_options run;
    sw_volume_options options;
    sw_volume_result *result = NULL;
    sw_run_options_init(&run, sizeof run);
    sw_volume_options_init(&options, sizeof options);
    run.seed = seed;
    options.error = 0.05;
    assert_ok(context, model_prepare(context, lmi, NULL, &body));
    assert_ok(context, sw_volume(context, body, &run, &options, &result));
    const double log_volume = result->log_volume - lmi->log_stretch;
    *variance += result->log_volume_se * result->log_volume_se;
    sw_volume_result_destroy(result);
    sw_body_destroy(body);
    return log_volume;
}

static void assert_volume_follows(sw_context *context,
                                  void (*change)(model *lmi, sw_random *random, double size),
                                  double size)
{
    for (uint64_t seed = 0; seed < VOLUME_SEEDS; seed++) {
        sw_random random = sw_random_start(seed, 0, 0);
        awkward body;
        awkward_make(BOUNDED, &random, &body);
        double variance = 0.0;
        const double before = undisguised_log_volume(context, &body.lmi, 2 * seed, &variance);
        change(&body.lmi, &random, size);
        const double after = undisguised_log_volume(context, &body.lmi, 2 * seed + 1, &variance);
        assert_close(after, before, 4.5 * sqrt(variance));
    }
}

static void repeat_and_reorder(model *lmi, sw_random *random, double copies)
{
    const int order = lmi->m;
    const model original = *lmi;
    for (int k = 0; k < copies && lmi->m + order <= MODEL_ORDER; k++)
        model_append(lmi, &original);
    model_shuffle_rows(lmi, random);
}

static void the_volume_changes_by_the_determinant_alone(void **state)
{
    assert_volume_follows(*state, model_scale_variables, 1e12);
    assert_volume_follows(*state, model_scale_rows, 1e17);
    assert_volume_follows(*state, model_shift, 1e8);
    assert_volume_follows(*state, model_mix_variables, 1e8);
    assert_volume_follows(*state, model_mix_rows, 1e8);
    assert_volume_follows(*state, repeat_and_reorder, 3.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(no_disguise_hides_a_body_s_nature),
                                       context_test(the_volume_changes_by_the_determinant_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
