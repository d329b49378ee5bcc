#include "run/run.h"

#include "comm/threads.h"
#include "core/output.h"
#include "run/identity.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

/* Far more than any machine has lanes for, and few enough that sums of chain numbers fit an int. */
enum { MAX_CHAINS = 1 << 24 };

static const sw_run_options DEFAULTS = {.size = sizeof DEFAULTS, .checkpoint_every = 300.0};

void sw_run_options_init(sw_run_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

double sw_run_clock(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool is_root(const sw_run *run)
{
    return sw_comm_rank(run->context->world) == 0;
}

static sw_status check_options(sw_context *context, const sw_run_options *options)
{
    if (options->chains < 0 || options->chains > MAX_CHAINS)
        return SW_FAIL(context, SW_ERR_USAGE, "`chains` must be from 1 to %d", MAX_CHAINS);
    if ((unsigned)options->precision > SW_PRECISION_SINGLE)
        return SW_FAIL(context, SW_ERR_USAGE, "no such `precision`");
    if (!(options->time_limit >= 0.0))
        return SW_FAIL(context, SW_ERR_USAGE, "`time_limit` must not be negative");
    if (!(options->checkpoint_every >= 0.0))
        return SW_FAIL(context, SW_ERR_USAGE, "`checkpoint_every` must not be negative");
    if (options->resume && !options->checkpoint)
        return SW_FAIL(context, SW_ERR_USAGE, "`resume` needs `checkpoint`");
    return SW_OK;
}

static sw_identity identity_of(const sw_run *run)
{
    const sw_run_report *const report = &run->report;
    struct sw_identity_record own = {.body = run->body->fingerprint,
                                     .settings = run->settings,
                                     .seed = run->options.seed,
                                     .chains = (uint64_t)run->options.chains,
                                     .seconds = report->seconds,
                                     .points = report->points,
                                     .segments = report->segments,
                                     .reflections = report->reflections,
                                     .rejected_steps = report->rejected_steps,
                                     .oracle_fallbacks = report->oracle_fallbacks};
    memcpy(own.task, run->task, strnlen(run->task, sizeof own.task - 1));
    return (sw_identity){own, run->method};
}

static sw_status check_identity(const sw_run *run, const struct sw_identity_record *found)
{
    const struct sw_identity_record own = identity_of(run).run;
    const bool resume = run->options.resume;
    const char *other = NULL;
    if (memcmp(found->task, own.task, sizeof own.task) != 0)
        other = "another command";
    else if (found->body != own.body)
        other = "another body, or another `rounding`";
    else if (found->settings != own.settings)
        other = "other options";
    else if (resume && !run->options.draw_seed && found->seed != own.seed)
        other = "another `seed`";
    else if (found->chains > MAX_CHAINS || (resume && own.chains && found->chains != own.chains))
        other = "another number of `chains`";
    char spelt[SW_MESSAGE_BYTES];
    if (other)
        return SW_FAIL(run->context, SW_ERR_INPUT,
                       "checkpoint %s is from a run with %s; it was left as it is",
                       run->options.checkpoint, sw_spell_names(run->context, other, spelt));
    return SW_OK;
}

static void adopt(sw_run *run, const struct sw_identity_record *found)
{
    run->options.seed = found->seed;
    run->options.draw_seed = false;
    run->options.chains = (int)found->chains;
    run->earlier = found->seconds;
    run->report = (sw_run_report){.seconds = found->seconds,
                                  .points = found->points,
                                  .segments = found->segments,
                                  .reflections = found->reflections,
                                  .rejected_steps = found->rejected_steps,
                                  .oracle_fallbacks = found->oracle_fallbacks};
}

/* Forgetting to resume must not cost the work in an earlier checkpoint. On rank 0. */
static sw_status set_aside(sw_context *context, const char *path)
{
    char aside[PATH_MAX + 8];
    (void)snprintf(aside, sizeof aside, "%s.old", path);
    if (rename(path, aside) != 0)
        return SW_FAIL(context, SW_ERR_SYSTEM, "cannot write %s: %s", aside, strerror(errno));
    sw_warn(context, "starting afresh without `resume`; the earlier checkpoint is now %s", aside);
    return SW_OK;
}

static sw_status open_checkpoint(sw_run *run)
{
    sw_context *const context = run->context;
    const char *const path = run->options.checkpoint;
    SW_TRY(sw_world_agree(context, is_root(run) ? sw_output_check(context, path) : SW_OK));
    sw_archive *archive;
    SW_TRY(sw_archive_open(context, path, &archive));
    if (!archive)
        return SW_OK;

    sw_identity found = {0};
    sw_status status = sw_identity_archive(&found, archive);
    if (status == SW_OK)
        status = check_identity(run, &found.run);
    if (status == SW_OK && run->options.resume) {
        adopt(run, &found.run);
        run->method = found.method;
        run->resumed = archive;
        return SW_OK;
    }
    SW_TRY(sw_archive_close(archive, status));
    return sw_world_agree(context, is_root(run) ? set_aside(context, path) : SW_OK);
}

/* A drawn seed has 48 bits, so that it survives tools that read numbers as doubles. */
static sw_status settle_seed(sw_run *run)
{
    sw_context *const context = run->context;
    if (run->options.draw_seed) {
        uint64_t bits = 0;
        sw_status status = SW_OK;
        if (is_root(run) && getrandom(&bits, sizeof bits, 0) != (ssize_t)sizeof bits)
            status = SW_FAIL(context, SW_ERR_SYSTEM, "cannot draw a seed: %s", strerror(errno));
        SW_TRY(sw_world_agree(context, status));
        sw_comm_broadcast(context->world, 0, &bits, sizeof bits);
        run->options.seed = bits >> 16U;
    }
    run->report.seed = run->options.seed;
    run->report.ranks = sw_context_ranks(context);
    run->report.threads = sw_context_threads(context);
    return SW_OK;
}

/* The length of a round depends on the instruction set, so ranks on unlike CPUs take the oldest. */
static void settle_simd(sw_run *run)
{
    double oldest = -(double)sw_simd_best();
    sw_comm_max(run->context->world, &oldest, 1);
    if (run->options.simd == SW_SIMD_AUTO)
        run->options.simd = (sw_simd)-oldest;
}

sw_run_preview sw_run_look_ahead(sw_context *context, const sw_run_options *options)
{
    sw_run_preview preview = {0};
    sw_run_options *const read = &preview.options;
    sw_archive *archive = NULL;
    if (sw_options_read(context, options, &DEFAULTS, read) != SW_OK ||
        check_options(context, read) != SW_OK)
        return (sw_run_preview){.options = DEFAULTS};
    if (!read->resume || sw_archive_open(context, read->checkpoint, &archive) != SW_OK || !archive)
        return preview;
    sw_identity found = {0};
    const sw_status status = sw_archive_close(archive, sw_identity_archive(&found, archive));
    if (status == SW_OK && found.run.chains <= MAX_CHAINS) {
        read->chains = (int)found.run.chains;
        preview.resumes = true;
        preview.method = found.method;
    }
    return preview;
}

sw_status sw_run_open(sw_context *context, const sw_body *body, const sw_run_options *options,
                      const char *task, uint64_t settings, sw_run **out)
{
    *out = NULL;
    sw_run_options read;
    SW_TRY(sw_options_read(context, options, &DEFAULTS, &read));
    SW_TRY(check_options(context, &read));
    sw_pool pool = {0};
    sw_run *const run = SW_NEW(&pool, sw_run, 1);
    sw_status status = sw_world_status(context, &pool);
    if (status != SW_OK) {
        sw_pool_release(&pool);
        return status;
    }
    *run = (sw_run){.context = context,
                    .pool = pool,
                    .body = body,
                    .options = read,
                    .task = task,
                    .settings = settings,
                    .started = sw_run_clock()};
    settle_simd(run);
    if (read.checkpoint)
        status = open_checkpoint(run);
    if (status == SW_OK)
        status = settle_seed(run);
    if (status != SW_OK) {
        sw_run_close(run);
        return status;
    }
    *out = run;
    return SW_OK;
}

void sw_run_close(sw_run *run)
{
    if (!run)
        return;
    if (run->resumed)
        (void)sw_archive_close(run->resumed, SW_OK);
    sw_pool_release(&run->pool);
}

static sw_status save(sw_run *run, const sw_task *task)
{
    sw_archive *archive;
    SW_TRY(sw_archive_create(run->context, run->options.checkpoint, &archive));
    sw_identity own = identity_of(run);
    (void)sw_identity_archive(&own, archive); /* A failure sticks. */
    return sw_archive_close(archive, task->archive(task->data, archive));
}

static sw_status load(sw_run *run, const sw_task *task)
{
    sw_archive *const archive = run->resumed;
    run->resumed = NULL;
    const sw_status status = sw_world_agree(run->context, task->archive(task->data, archive));
    if (status == SW_OK)
        sw_archive_end(archive);
    return sw_archive_close(archive, status);
}

/* The other threads are already in the next round, and may be calling the user's functions. */
static void show_progress(sw_context *context, const sw_progress *progress)
{
    context->fraction = progress->fraction;
    context->stage = progress->stage;
    if (!context->progress)
        return;
    sw_threads_lock(context);
    context->progress(context->progress_data, progress);
    sw_threads_unlock(context);
}

static bool is_cancelled(const sw_context *context)
{
    return context->interrupted || (context->cancel && context->cancel(context->cancel_data));
}

sw_status sw_run_rounds(sw_run *run, const sw_task *task)
{
    sw_context *const context = run->context;
    const sw_run_options *const options = &run->options;
    if (run->resumed)
        SW_TRY(load(run, task));
    if (options->checkpoint && is_root(run))
        sw_output_tidy(options->checkpoint);
    double saved = sw_run_clock();
    for (bool done = false; !done;) {
        sw_progress progress = {.stage = "", .fraction = NAN};
        SW_TRY(sw_world_agree(context, task->round(task->data, &progress, &done)));

        enum { SECONDS, SINCE_SAVED, CANCELLED, READINGS };
        double readings[READINGS] = {sw_run_clock() - run->started, sw_run_clock() - saved,
                                     is_cancelled(context)};
        sw_comm_max(context->world, readings, READINGS);
        run->report.seconds = run->earlier + readings[SECONDS];
        progress.seconds = readings[SECONDS];
        show_progress(context, &progress);

        const bool late = options->time_limit > 0.0 && readings[SECONDS] >= options->time_limit;
        const bool stop = !done && (late || readings[CANCELLED] > 0.0);
        if (options->checkpoint &&
            (done || stop || readings[SINCE_SAVED] >= options->checkpoint_every)) {
            SW_TRY(save(run, task));
            saved = sw_run_clock();
        }
        if (stop)
            return SW_FAIL(context, SW_STOPPED, "stopped after %.3g seconds%s", readings[SECONDS],
                           late ? ", at the time limit" : "");
    }
    return SW_OK;
}

const sw_run_report *sw_run_final_report(const sw_run *run, sw_pool *pool, bool converged)
{
    sw_run_report *const report = sw_pool_copy(pool, &run->report, 1, sizeof run->report);
    if (report)
        report->converged = converged;
    return report;
}
