#include "support/chains.h"

#include "support/check.h"

sw_ensemble *open_chains(sw_context *context, const sw_body *body, const sw_run_options *options)
{
    sw_run *run;
    assert_ok(context, sw_run_open(context, body, options, "test", 0, &run));
    sw_ensemble *ensemble;
    assert_ok(context,
              sw_ensemble_create(run, &(sw_ensemble_plan){.walk = &sw_billiard_walk}, &ensemble));
    return ensemble;
}

void close_chains(sw_ensemble *ensemble)
{
    sw_run *const run = sw_ensemble_run(ensemble);
    sw_ensemble_destroy(ensemble);
    sw_run_close(run);
}

void advance_chains(sw_ensemble *ensemble, int passes)
{
    const sw_advance_request request = {.passes = passes, .steps = UINT64_MAX};
    assert_ok(sw_ensemble_run(ensemble)->context, sw_ensemble_advance(ensemble, &request));
    sw_ensemble_tune(ensemble, sw_ensemble_counts(ensemble));
}

sw_body *prepare_body(sw_context *context, sw_lmi *lmi)
{
    sw_body *body;
    assert_ok(context, sw_body_create(context, lmi, NULL, &body));
    sw_lmi_destroy(lmi);
    return body;
}
