/* sample_buffer COUNT CHAINS THREADS: prints the seconds that the library takes to make elliptope
 * 10 and to sample it into an array, and the last value. python_layer.py compares with it. */
#include <spectrawalk.h>

#include <stdlib.h>
#include <time.h>

enum { SIZE = 10, N = SIZE * (SIZE - 1) / 2 };

static double now(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double *place(void *array, uint64_t first, uint64_t count, int chains)
{
    (void)count;
    (void)chains;
    return (double *)array + first * N;
}

int main(int argc, char **argv)
{
    sw_context *context;
    if (argc != 4 || sw_context_create(&context) != SW_OK)
        return 2;
    const double started = now();
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = 1;
    run.chains = (int)strtol(argv[2], NULL, 10);
    sw_sample_options options;
    sw_sample_options_init(&options, sizeof options);
    options.count = strtoull(argv[1], NULL, 10);
    double *const points = malloc(options.count * N * sizeof *points);
    options.buffer = place;
    options.buffer_data = points;

    sw_lmi *lmi = NULL;
    sw_body *body = NULL;
    sw_sample_result *result = NULL;
    const bool done =
        points && sw_context_set_threads(context, (int)strtol(argv[3], NULL, 10), false) == SW_OK &&
        sw_lmi_generate(context, SW_FAMILY_ELLIPTOPE, 0, SIZE, 0, NULL, &lmi) == SW_OK &&
        sw_body_create(context, lmi, NULL, &body) == SW_OK &&
        sw_sample(context, body, &run, NULL, &options, &result) == SW_OK;
    if (done)
        printf("%.6f %.17g\n", now() - started, points[options.count * N - 1]);
    else
        (void)fprintf(stderr, "%s\n", sw_context_message(context));
    sw_sample_result_destroy(result);
    sw_body_destroy(body);
    sw_lmi_destroy(lmi);
    sw_context_destroy(context);
    free(points);
    return !done;
}
