/* A program as a user of the first release wrote it. It is compiled against that release's headers,
 * and uses every task. It prints what is wrong, and exits 1 if anything is. */
#include <spectrawalk.h>

#include <math.h>
#include <stdio.h>

static int faults;

static void expect(const sw_context *context, bool holds, const char *what)
{
    if (!holds)
        printf("%s: %s\n", what, sw_context_message(context));
    faults += !holds;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is sw_function_fn. */
static double square(void *data, int n, const double *x, double *gradient)
{
    (void)data, (void)n, (void)gradient;
    return x[0] * x[0];
}

static bool count_point(void *data, uint64_t index, int chain, const double *x)
{
    *(uint64_t *)data += chain == (int)(index % 16) && fabs(x[0]) < 1.0;
    return true;
}

static void measure(sw_context *context, const sw_body *body, const sw_run_options *run)
{
    sw_volume_options options;
    sw_volume_options_init(&options, sizeof options);
    options.error = 0.02;
    sw_volume_result *result;
    expect(context,
           sw_volume(context, body, run, &options, &result) == SW_OK &&
               fabs(result->log_volume - log(M_PI * M_PI / 2)) < 4.0 * result->log_volume_se &&
               result->phases[result->phase_count - 1]->ratio > 0.0 && result->run->ranks == 1,
           "volume");
    sw_volume_result_destroy(result);
}

static void sample(sw_context *context, const sw_body *body, const sw_run_options *run)
{
    uint64_t seen = 0;
    sw_sample_options options;
    sw_sample_options_init(&options, sizeof options);
    options.point = count_point;
    options.point_data = &seen;
    sw_sample_result *result;
    expect(context,
           sw_sample(context, body, run, NULL, &options, &result) == SW_OK && seen == 1000 &&
               result->count == 1000 && result->run->chains == 16 &&
               fabs(result->sd[0] - 0.5) < 0.06,
           "sample");
    sw_sample_result_destroy(result);
}

static void average(sw_context *context, const sw_body *body, const sw_run_options *run)
{
    sw_function *function;
    expect(context, sw_function_from_callback(context, "square", square, NULL, &function) == SW_OK,
           "function");
    sw_sampler_options sampler;
    sw_sampler_options_init(&sampler, sizeof sampler);
    sampler.density = SW_DENSITY_DETERMINANT;
    sw_expect_options options;
    sw_expect_options_init(&options, sizeof options);
    sw_expect_result *result;
    expect(context,
           sw_expect(context, body, run, &sampler, 1, &function, &options, &result) == SW_OK &&
               fabs(result->estimates[0]->mean - 1.0 / 6.0) < 4.0 * result->estimates[0]->se,
           "expect");
    sw_expect_result_destroy(result);
    sw_function_destroy(function);
}

static void optimize(sw_context *context, const sw_body *body, const sw_run_options *run)
{
    sw_optimize_options options;
    sw_optimize_options_init(&options, sizeof options);
    options.objective = (const double[]){1.0, 1.0, 1.0};
    sw_optimize_result *result;
    expect(context,
           sw_optimize(context, body, run, &options, &result) == SW_OK &&
               result->stop == SW_STOP_PROVED && result->bound <= -1.5 &&
               fabs(result->objective + 1.5) < 2e-4 &&
               result->history[1]->temperature < result->history[0]->temperature,
           "optimize");
    sw_optimize_result_destroy(result);
}

static void query(sw_context *context, const sw_lmi *lmi)
{
    sw_oracle_options options;
    sw_oracle_options_init(&options, sizeof options);
    options.degree = 1;
    options.curve = (const double[]){2.0, 0.0, 0.0};
    sw_oracle_result *result;
    expect(context,
           sw_oracle_query(context, lmi, &options, &result) == SW_OK &&
               fabs(result->t_plus - 0.5) < 1e-12,
           "oracle");
    sw_oracle_result_destroy(result);
}

int main(void)
{
    sw_context *context;
    sw_lmi *lmi;
    sw_body *body;
    sw_body_options options;
    sw_body_options_init(&options, sizeof options);
    if (sw_context_create(&context) != SW_OK ||
        sw_lmi_generate(context, SW_FAMILY_ELLIPTOPE, 0, 3, 0, NULL, &lmi) != SW_OK ||
        sw_body_create(context, lmi, &options, &body) != SW_OK)
        return 1;
    const sw_body_info *const info = sw_body_get_info(body);
    expect(context, info->status == SW_BODY_BOUNDED && info->affine_dimension == 3, "info");
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = 1;
    measure(context, body, &run);
    sample(context, body, &run);
    average(context, body, &run);
    optimize(context, body, &run);
    query(context, lmi);
    sw_body_destroy(body);
    sw_lmi_destroy(lmi);
    sw_context_destroy(context);
    return faults > 0;
}
