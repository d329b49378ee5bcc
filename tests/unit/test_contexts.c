/* Threads with a context each do not disturb one another. */
#include "support/check.h"
#include "support/round_trip.h"

#include <pthread.h>

enum { THREADS = 2 };

typedef struct job {
    int size;
    const sw_body *shared; /* Prepared by another context. */
    sw_status status;
    double log_volumes[2];
} job;

static sw_status measure(sw_context *context, const sw_body *body, double *log_volume)
{
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = 5;
    sw_volume_result *result;
    const sw_status status = sw_volume(context, body, &run, NULL, &result);
    if (status == SW_OK)
        *log_volume = result->log_volume;
    sw_volume_result_destroy(result);
    return status;
}

static void *work(void *data)
{
    job *const task = data;
    sw_context *context = NULL;
    sw_lmi *made = NULL, *read = NULL;
    sw_body *body = NULL;
    sw_status status = sw_context_create(&context);
    if (status == SW_OK)
        status = sw_lmi_generate(context, SW_FAMILY_ELLIPTOPE, 0, task->size, 0, NULL, &made);
    if (status == SW_OK)
        status = round_trip(context, made, SW_FORMAT_SDPA, SW_FORMAT_AUTO, &read);
    if (status == SW_OK)
        status = sw_body_create(context, read, NULL, &body);
    if (status == SW_OK)
        status = measure(context, body, &task->log_volumes[0]);
    if (status == SW_OK)
        status = measure(context, task->shared, &task->log_volumes[1]);
    task->status = status;
    sw_body_destroy(body);
    sw_lmi_destroy(read);
    sw_lmi_destroy(made);
    sw_context_destroy(context);
    return NULL;
}

static void threads_get_the_bits_that_they_get_alone(void **state)
{
    sw_lmi *lmi;
    sw_body *shared;
    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_RANDOM, 10, 10, 1, NULL, &lmi));
    assert_ok(*state, sw_body_create(*state, lmi, NULL, &shared));
    job alone[THREADS], together[THREADS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        alone[i] = together[i] = (job){.size = 6 + i, .shared = shared};
        work(&alone[i]);
    }
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, work, &together[i]), 0);
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_join(threads[i], NULL), 0);
    for (int i = 0; i < THREADS; i++) {
        assert_int_equal(alone[i].status, SW_OK);
        assert_int_equal(together[i].status, SW_OK);
        assert_memory_equal(together[i].log_volumes, alone[i].log_volumes,
                            sizeof alone[i].log_volumes);
    }
    sw_body_destroy(shared);
    sw_lmi_destroy(lmi);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(threads_get_the_bits_that_they_get_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
