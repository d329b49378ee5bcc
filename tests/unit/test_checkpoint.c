/* Checkpoints, through the volume. tests/cli/test_kills.sh kills every command from outside. */
#include "core/hash.h"
#include "support/chains.h"
#include "support/check.h"
#include "support/dense_lmi.h"
#include "support/exact_bodies.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct fixture {
    sw_context *context;
    char folder[32];
    char path[64];
    char aside[64];
    sw_body *body;
    double log_volume;
    sw_run_options run;
    sw_volume_options options;
    sw_volume_result *result;
} fixture;

static int set_up(void **state)
{
    fixture *const f = test_malloc(sizeof *f);
    *f = (fixture){.folder = "/tmp/spectrawalk-XXXXXX"};
    assert_non_null(mkdtemp(f->folder));
    (void)snprintf(f->path, sizeof f->path, "%s/run", f->folder);
    (void)snprintf(f->aside, sizeof f->aside, "%s/run.old", f->folder);
    assert_int_equal(sw_context_create(&f->context), SW_OK);
    const exact_body simplex = exact_family(f->context, SW_FAMILY_SIMPLEX, 30);
    f->body = prepare_body(f->context, simplex.lmi);
    f->log_volume = simplex.log_volume;
    sw_run_options_init(&f->run, sizeof f->run);
    sw_volume_options_init(&f->options, sizeof f->options);
    f->run.seed = 5;
    f->run.chains = 20;
    f->run.checkpoint = f->path;
    f->run.resume = true;
    *state = f;
    return 0;
}

/* The folder can go only if no temporary file was left in it. */
static int tear_down(void **state)
{
    fixture *const f = *state;
    sw_volume_result_destroy(f->result);
    sw_body_destroy(f->body);
    sw_context_destroy(f->context);
    (void)unlink(f->path);
    (void)unlink(f->aside);
    const int removed = rmdir(f->folder);
    test_free(f);
    return removed;
}

static sw_status volume(fixture *f)
{
    sw_volume_result_destroy(f->result);
    return sw_volume(f->context, f->body, &f->run, &f->options, &f->result);
}

static bool always(void *data)
{
    (void)data;
    return true;
}

static void stopping_at_every_round_changes_no_bit(void **state)
{
    fixture *const f = *state;
    assert_ok(f->context, volume(f));
    const sw_volume_result whole = *f->result;
    const uint64_t segments = whole.run->segments;
    char abandoned[96]; /* As if a writer had been killed. */
    (void)snprintf(abandoned, sizeof abandoned, "%s.0123456789ab.tmp", f->path);
    assert_int_equal(rename(f->path, abandoned), 0);

    sw_context_set_cancel(f->context, always, NULL);
    int blind = 0;
    int sighted = 0;
    while (volume(f) == SW_STOPPED) {
        assert_false(f->result->run->converged);
        ++*(isnan(f->result->log_volume) ? &blind : &sighted);
        assert_in_range(blind + sighted, 1, 1000);
        f->run.draw_seed = true;
        f->run.chains = 0;
    }
    assert_true(f->result && f->result->run->converged && blind > 8 && sighted > 2);
    assert_close(f->result->log_volume, whole.log_volume, 0.0);
    assert_close(f->result->log_volume_se, whole.log_volume_se, 0.0);
    assert_int_equal(f->result->run->segments, segments);
}

static void a_smaller_error_builds_on_the_work_done(void **state)
{
    fixture *const f = *state;
    assert_ok(f->context, volume(f));
    const uint64_t segments = f->result->run->segments;
    const double radius = f->result->phases[0]->radius;
    assert_ok(f->context, volume(f));
    assert_int_equal(f->result->run->segments, segments);

    f->options.error = 0.05;
    assert_ok(f->context, volume(f));
    assert_close(f->result->phases[0]->radius, radius, 0.0);
    assert_between(f->result->log_volume_high - f->result->log_volume, 0.03, log(1.05));
    assert_close(f->result->log_volume, f->log_volume, 4.0 * f->result->log_volume_se);
}

/* As after a change of CPU or release: here z is turned round, which leaves a cube's pencil right.
 */
static void a_body_prepared_differently_resumes(void **state)
{
    fixture *const f = *state;
    sw_body_destroy(f->body);
    f->body = prepare_body(f->context, exact_family(f->context, SW_FAMILY_CUBE, 12).lmi);
    assert_ok(f->context, volume(f));
    sw_row_matrix *const linear = &f->body->to_user.linear;
    for (size_t i = 0; i < sw_row_matrix_stored(linear); i++)
        linear->value[i] = -linear->value[i];
    f->options.error = 0.02;
    assert_ok(f->context, volume(f));
    assert_close(f->result->log_volume, 12.0 * log(2.0), 4.0 * f->result->log_volume_se);
    assert_in_range(f->result->run->oracle_fallbacks, 0, 10);
}

static void flip_a_bit(const char *path, long offset)
{
    FILE *const file = fopen(path, "r+b");
    assert_non_null(file);
    assert_int_equal(fseek(file, offset, offset < 0 ? SEEK_END : SEEK_SET), 0);
    const int byte = fgetc(file);
    assert_int_equal(fseek(file, -1, SEEK_CUR), 0);
    assert_int_not_equal(fputc(byte ^ 4, file), EOF);
    assert_int_equal(fclose(file), 0);
}

static void damage_is_refused(void **state)
{
    fixture *const f = *state;
    assert_ok(f->context, volume(f));
    const long offsets[] = {0, 16, 30, 90, 1000, 20000, -9, -1};
    for (int k = 0; k < 8; k++) {
        flip_a_bit(f->path, offsets[k]);
        f->run.resume = k % 2;
        assert_status(f->context, volume(f), SW_ERR_INPUT);
        assert_message(f->context, "damaged");
        flip_a_bit(f->path, offsets[k]);
    }
    assert_ok(f->context, volume(f));
    for (off_t length = 20000; length >= 0; length = length > 0 ? length / 8 : -1) {
        assert_int_equal(truncate(f->path, length), 0);
        assert_status(f->context, volume(f), SW_ERR_INPUT);
    }
}

static void another_problem_is_refused(void **state)
{
    fixture *const f = *state;
    assert_ok(f->context, volume(f));
    const char *const causes[] = {"another `seed`", "number of `chains`", "other options",
                                  "another body"};
    f->run.seed++;
    for (int k = 0; k < 4; k++) {
        assert_status(f->context, volume(f), SW_ERR_INPUT);
        assert_message(f->context, causes[k]);
        f->run.draw_seed = true;
        f->run.chains = 32;
        f->options.walk = k > 0 ? SW_WALK_HNR : SW_WALK_AUTO;
        f->body->fingerprint += k == 2;
    }
}

static void starting_afresh_keeps_the_earlier_file(void **state)
{
    fixture *const f = *state;
    assert_ok(f->context, volume(f));
    const double first = f->result->log_volume;
    f->run.resume = false;
    f->run.seed++;
    assert_ok(f->context, volume(f));
    assert_warned(f->context, "run.old");
    f->run.checkpoint = f->aside;
    f->run.resume = f->run.draw_seed = true;
    assert_ok(f->context, volume(f));
    assert_close(f->result->log_volume, first, 0.0);
}

/* A task that counts its rounds, and in a later release also keeps something more. */
typedef struct growing {
    bool later_release;
    uint64_t rounds, more;
} growing;

static sw_status count_round(void *data, sw_progress *progress, bool *done)
{
    (void)progress;
    growing *const self = data;
    self->rounds++;
    self->more += self->later_release;
    *done = true;
    return SW_OK;
}

static sw_status archive_counts(void *data, sw_archive *archive)
{
    growing *const self = data;
    sw_archive_shared(archive, "rounds", &self->rounds, sizeof self->rounds);
    if (self->later_release && sw_archive_has(archive, "more", true))
        sw_archive_shared(archive, "more", &self->more, sizeof self->more);
    return sw_archive_status(archive);
}

static sw_status run_growing(fixture *f, growing *task)
{
    sw_run *run;
    assert_ok(f->context, sw_run_open(f->context, f->body, &f->run, "test", 0, &run));
    run->method += task->later_release;
    const sw_status status = sw_run_rounds(run, &(sw_task){task, count_round, archive_counts});
    sw_run_close(run);
    return status;
}

static void a_later_release_may_add_records(void **state)
{
    fixture *const f = *state;
    assert_false(sw_run_look_ahead(f->context, &f->run).resumes);
    assert_ok(f->context, run_growing(f, &(growing){0}));
    for (uint64_t runs = 1; runs <= 2; runs++) {
        growing later = {.later_release = true};
        assert_ok(f->context, run_growing(f, &later));
        assert_true(later.rounds == 1 + runs && later.more == runs);
    }
    f->run.chains = 0;
    const sw_run_preview preview = sw_run_look_ahead(f->context, &f->run);
    assert_true(preview.resumes && preview.method == 2 && preview.options.chains == 20);
    assert_status(f->context, run_growing(f, &(growing){0}), SW_ERR_INPUT);
    assert_message(f->context, "a later version");
}

/* The check value of CRC-64/XZ; long and short pieces take different paths. */
static void the_checksum_is_the_standard_one(void **state)
{
    (void)state;
    assert_int_equal(sw_hash(0, "123456789", 9), 0x995DC9BBDF1939FAU);
    unsigned char bytes[1000];
    uint64_t pieces = 0;
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (unsigned char)(i * i);
        pieces = sw_hash(pieces, &bytes[i], 1);
    }
    assert_int_equal(sw_hash(0, bytes, sizeof bytes), pieces);
}

#define checkpoint_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {checkpoint_test(stopping_at_every_round_changes_no_bit),
                                       checkpoint_test(a_smaller_error_builds_on_the_work_done),
                                       checkpoint_test(a_body_prepared_differently_resumes),
                                       checkpoint_test(damage_is_refused),
                                       checkpoint_test(a_later_release_may_add_records),
                                       checkpoint_test(another_problem_is_refused),
                                       checkpoint_test(starting_afresh_keeps_the_earlier_file),
                                       cmocka_unit_test(the_checksum_is_the_standard_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
