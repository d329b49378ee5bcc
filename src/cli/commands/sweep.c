/* The command `sweep`: shares the runs that have no row yet between ranks or threads, stores their
 * rows, and reports a summary. Its parts are in cli/sweep. */
#include "cli/command.h"
#include "cli/options/assign.h"
#include "cli/sweep/part.h"
#include "cli/sweep/store.h"
#include "cli/sweep/summary.h"
#include "comm/dispatch.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct sweep {
    sw_cli *cli;
    sw_cli_plan plan;
    sw_cli_part part;
    int threads_a_run;

    /* The rest is rank 0's. */
    sw_cli_store store;
    size_t pending_count;
    size_t *pending;
    size_t saved;
    sw_status status; /* Of saving. */
} sweep;

static sw_status make_checkpoint_folder(sw_cli *cli)
{
    const char *const folder = cli->settings.run.checkpoint;
    if (!folder)
        return SW_OK;
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "make the folder", folder);
    return sw_output_check(cli->context, sw_cli_run_checkpoint(&cli->arena, cli, "trial"));
}

typedef struct weighed_run {
    double weight;
    size_t number;
} weighed_run;

static int heaviest_first(const void *left, const void *right)
{
    const weighed_run *const a = left;
    const weighed_run *const b = right;
    if (a->weight != b->weight)
        return a->weight > b->weight ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

/* Several ranks or threads begin with the long runs, so that the short ones even out the end. */
static void list_pending(sweep *self)
{
    sw_cli_arena *const arena = &self->cli->arena;
    const bool alone =
        sw_context_ranks(self->cli->context) == 1 && sw_context_threads(self->cli->context) == 1;
    weighed_run *const runs = sw_cli_alloc(arena, self->plan.runs, sizeof *runs);
    for (size_t i = self->part.index; i < self->plan.runs; i += self->part.count)
        if (!self->store.done[i])
            runs[self->pending_count++] =
                (weighed_run){alone ? 0.0 : sw_cli_run_weight(&self->plan, i), i};
    qsort(runs, self->pending_count, sizeof *runs, heaviest_first);
    self->pending = sw_cli_alloc(arena, self->pending_count, sizeof *self->pending);
    for (size_t i = 0; i < self->pending_count; i++)
        self->pending[i] = runs[i].number;
}

static sw_status begin(sweep *self)
{
    sw_cli *const cli = self->cli;
    SW_CLI_TRY(sw_cli_part_read(cli, &self->part));
    SW_CLI_TRY(
        sw_cli_store_open(cli, &self->plan, cli->settings.output, self->part.count, &self->store));
    list_pending(self);
    return self->pending_count > 0 ? make_checkpoint_folder(cli) : SW_OK;
}

static char *work(void *data, size_t number, sw_cancel_fn *cancel, void *cancel_data)
{
    const sweep *const self = data;
    json_object *const row =
        sw_cli_run_row(self->cli, &self->plan, number, self->threads_a_run, cancel, cancel_data);
    char *const text = row ? sw_cli_need(strdup(sw_cli_json_text(row))) : NULL;
    json_object_put(row);
    return text;
}

static bool collect(void *data, const char *text)
{
    sweep *const self = data;
    json_object *const row = sw_cli_need(json_tokener_parse(text));
    if (self->status == SW_OK)
        self->status = sw_cli_store_add(&self->store, row);
    const char *const checkpoint =
        sw_cli_run_checkpoint(&self->cli->arena, self->cli, sw_cli_get_text(row, "id"));
    if (self->status == SW_OK && checkpoint)
        (void)unlink(checkpoint);
    json_object_put(row);
    self->saved += self->status == SW_OK;
    return self->status == SW_OK;
}

/* Called often, so it also keeps the progress and the results file moving. */
static bool must_stop(void *data)
{
    sweep *const self = data;
    if (self->pending_count > 0)
        sw_cli_progress_show(&self->cli->progress, "sweep",
                             (double)self->saved / (double)self->pending_count);
    if (self->status == SW_OK)
        self->status = sw_cli_store_catch_up(&self->store);
    return self->status != SW_OK || sw_cli_must_stop(self->cli);
}

static void *allocate(size_t bytes)
{
    return sw_cli_need(malloc(bytes));
}

static sw_status finish(sweep *self, bool complete)
{
    sw_cli *const cli = self->cli;
    SW_CLI_TRY(self->status);
    sw_cli_results results = {.arena = &cli->arena};
    SW_CLI_TRY(sw_cli_store_close(&self->store, &results));
    size_t missing = 0;
    size_t failed = 0;
    for (size_t i = 0; i < self->plan.runs; i++)
        missing += !self->store.done[i];
    for (size_t i = 0; i < results.row_count; i++)
        if (sw_cli_results_real(&results, i, "exit_code") != 0.0 && failed++ == 0)
            sw_cli_warn(cli, "the first run that failed said: %s",
                        sw_cli_results_text(&results, i, "message"));

    sw_cli_put_whole(cli->result, "runs", self->plan.runs);
    sw_cli_put_whole(cli->result, "ran", self->saved);
    sw_cli_put_whole(cli->result, "missing", missing);
    sw_cli_put_whole(cli->result, "failed", failed);
    sw_cli_put_whole(cli->result, "part", self->part.index + 1);
    sw_cli_put_whole(cli->result, "parts", self->part.count);
    sw_cli_put_int(cli->result, "threads", sw_context_threads(cli->context));
    sw_cli_summarise(&results, sw_cli_put_array(cli->result, "summary"));
    return complete ? SW_OK : SW_STOPPED;
}

/* Two runs at once would be in a plug-in at once, so that needs its promise to be thread-safe. */
static bool runs_must_take_turns(const sweep *self)
{
    bool turns = false;
    for (size_t combination = 0; combination < self->plan.combinations && !turns; combination++) {
        sw_cli trial;
        sw_cli_init(&trial, self->cli->context);
        turns = sw_cli_plan_apply(&self->plan, combination, &trial) == SW_OK &&
                !trial.settings.thread_safe &&
                (sw_cli_given(&trial, "plugin") || sw_cli_given(&trial, "potential-plugin"));
        sw_cli_clear(&trial);
    }
    return turns;
}

/* Threads share out the runs. Where they outnumber the runs, each run gets some of them. */
static int runs_at_once(const sweep *self)
{
    const int threads = sw_context_threads(self->cli->context);
    if (threads == 1 || self->pending_count <= 1 || runs_must_take_turns(self))
        return 1;
    return self->pending_count < (size_t)threads ? (int)self->pending_count : threads;
}

static sw_status run(sw_cli *cli)
{
    sweep self = {.cli = cli};
    if (!cli->settings.output)
        cli->settings.output = "results.csv";
    SW_CLI_TRY(sw_cli_plan_read(cli, &self.plan));
    SW_CLI_TRY(sw_cli_agree(cli, sw_cli_leads(cli) ? begin(&self) : SW_OK));
    const sw_jobs jobs = {self.pending_count, self.pending, &self, work, collect,
                          must_stop,          allocate};
    const int at_once = runs_at_once(&self);
    self.threads_a_run = sw_context_threads(cli->context) / at_once;
    bool complete = false;
    SW_CLI_TRY(sw_dispatch_run(cli->context, &jobs, at_once, &complete));
    return sw_cli_agree(cli, sw_cli_leads(cli) ? finish(&self, complete) : SW_OK);
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const result = cli->result;
    const uint64_t runs = sw_cli_get_whole(result, "runs");
    fprintf(stream, "%s has %" PRIu64 " of the %s of %s",
            sw_cli_printable(&cli->arena, cli->settings.output),
            runs - sw_cli_get_whole(result, "missing"), sw_cli_counted(&cli->arena, runs, "run"),
            sw_cli_printable(&cli->arena, cli->operands[0]));
    fprintf(stream, " (%" PRIu64 " new", sw_cli_get_whole(result, "ran"));
    if (sw_cli_get_whole(result, "parts") > 1)
        fprintf(stream, " from part %" PRIu64 " of %" PRIu64, sw_cli_get_whole(result, "part"),
                sw_cli_get_whole(result, "parts"));
    if (sw_cli_get_whole(result, "failed") > 0)
        fprintf(stream, ", %" PRIu64 " failed", sw_cli_get_whole(result, "failed"));
    fputs(")\n", stream);
    sw_cli_print_summary(cli, stream, sw_cli_get(result, "summary"));
}

const sw_cli_command sw_cli_sweep_command = {
    .name = "sweep",
    .bit = SW_CLI_SWEEP,
    .operands = "CONFIG",
    .summary = "Run a command over many bodies and options",
    .description =
        "Runs a command on every body and with every option that CONFIG lists, over the threads or "
        "ranks of "
        "one job or the tasks of a job array. [sweep] has command; files, or family with dim and "
        "size; and bodies, repeats and seed. [options] has the command's options, and a lone | "
        "between values makes one an axis. Each run is saved as a row when it finishes, and "
        "running the sweep again does only the missing rows.",
    .examples = "spectrawalk sweep configs/quick.ini --output results.csv\n"
                "mpirun -n 40 spectrawalk sweep configs/volumes.ini --output volumes.csv",
    .run = run,
    .report = report,
};
