#include "cli/sweep/row.h"

#include "cli/options/assign.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

typedef struct place {
    const sw_cli_input *input;
    size_t combination;
    size_t body; /* These two count from 1. */
    size_t repeat;
} place;

static place locate(const sw_cli_plan *plan, size_t number)
{
    const size_t cell = number / plan->repeats / plan->bodies;
    return (place){
        .input = &plan->inputs[cell / plan->combinations],
        .combination = cell % plan->combinations,
        .body = 1 + number / plan->repeats % plan->bodies,
        .repeat = 1 + number % plan->repeats,
    };
}

/* SplitMix64's step. Ids and seeds are made with it, so it must never change. */
static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) + 0x9E3779B97F4A7C15U;
    hash = (hash ^ (hash >> 30U)) * 0xBF58476D1CE4E5B9U;
    hash = (hash ^ (hash >> 27U)) * 0x94D049BB133111EBU;
    return hash ^ (hash >> 31U);
}

static uint64_t mix_text(uint64_t hash, const char *text)
{
    do
        hash = mix(hash, (unsigned char)*text);
    while (*text++ != '\0');
    return hash;
}

static uint64_t shared_hash(const sw_cli_plan *plan)
{
    const sw_cli_input *const input = &plan->inputs[0];
    uint64_t hash = mix_text(mix(0, plan->seed), plan->command->name);
    hash = mix(hash, input->file ? UINT64_MAX : (uint64_t)input->recipe.family);
    for (size_t i = 0; i < plan->axis_count; i++) {
        const sw_cli_axis *const axis = &plan->axes[i];
        hash = mix_text(hash, axis->assignment.option->name);
        hash = mix_text(hash, axis->column ? "" : axis->values.items[0]);
    }
    return hash;
}

static uint64_t body_hash(const sw_cli_plan *plan, place at)
{
    const uint64_t hash = mix_text(mix(0, plan->seed), at.input->file ? at.input->file : "");
    return mix(mix(mix(hash, (uint64_t)at.input->dim), (uint64_t)at.input->size), at.body);
}

static uint64_t place_hash(const sw_cli_plan *plan, place at)
{
    uint64_t hash = mix(body_hash(plan, at), at.repeat);
    for (size_t i = 0; i < plan->axis_count; i++)
        if (plan->axes[i].column)
            hash = mix_text(hash, sw_cli_axis_value(plan, i, at.combination));
    return hash;
}

/* 48 bits have 15 digits, which is all that a spreadsheet keeps. */
static uint64_t seed_from(uint64_t hash)
{
    return hash >> 16U;
}

sw_cli_id sw_cli_run_id(const sw_cli_plan *plan, size_t number)
{
    sw_cli_id id;
    (void)snprintf(id.text, sizeof id.text, "s%08" PRIx32 "-%016" PRIx64,
                   (uint32_t)shared_hash(plan), place_hash(plan, locate(plan, number)));
    return id;
}

double sw_cli_run_weight(const sw_cli_plan *plan, size_t number)
{
    const sw_cli_input *const input = locate(plan, number).input;
    struct stat file;
    if (input->file)
        return stat(input->file, &file) == 0 ? (double)file.st_size : 0.0;
    return (1.0 + input->dim) * (1.0 + input->size) * (1.0 + input->size);
}

const char *sw_cli_run_checkpoint(sw_cli_arena *arena, const sw_cli *cli, const char *id)
{
    const char *const folder = cli->settings.run.checkpoint;
    return folder ? sw_cli_format(arena, "%s/%s.ckpt", folder, id) : NULL;
}

static void put_count(sw_cli *run, json_object *row, const char *column, uint64_t count)
{
    sw_cli_put_text(row, column, sw_cli_format(&run->arena, "%" PRIu64, count));
}

static void put_place(sw_cli *run, json_object *row, const sw_cli_plan *plan, place at)
{
    if (at.input->file)
        sw_cli_put_text(row, "file", sw_cli_name_cell(&run->arena, at.input->file));
    if (at.input->dim > 0)
        put_count(run, row, "dim", (uint64_t)at.input->dim);
    if (at.input->size > 0)
        put_count(run, row, "size", (uint64_t)at.input->size);
    for (size_t i = 0; i < plan->axis_count; i++)
        if (plan->axes[i].column && !sw_cli_is(&plan->axes[i].assignment, "seed"))
            sw_cli_put_text(
                row, plan->axes[i].column,
                sw_cli_text_cell(&run->arena, sw_cli_axis_value(plan, i, at.combination)));
    put_count(run, row, "body", at.body);
    put_count(run, row, "repeat", at.repeat);
    put_count(run, row, "seed", run->settings.run.seed);
    if (run->recipe && run->recipe->family == SW_FAMILY_RANDOM)
        put_count(run, row, "body_seed", run->recipe->seed);
}

static const char *joined(sw_cli_arena *arena, const json_object *texts)
{
    const char *all = "";
    for (size_t i = 0; i < sw_cli_item_count(texts); i++)
        all = sw_cli_format(arena, "%s%s%s", all, i > 0 ? "; " : "",
                            json_object_get_string(sw_cli_item(texts, i)));
    return all;
}

/* NOLINTNEXTLINE(misc-no-recursion): a result is three levels deep. */
static void flatten(sw_cli_arena *arena, json_object *row, const char *name, json_object *value)
{
    if (json_object_is_type(value, json_type_object)) {
        json_object_iter member;
        json_object_object_foreachC (value, member)
            flatten(arena, row, sw_cli_format(arena, "%s.%s", name, member.key), member.val);
    } else if (json_object_is_type(value, json_type_array)) {
        for (size_t i = 0; i < sw_cli_item_count(value); i++)
            flatten(arena, row, sw_cli_format(arena, "%s.%zu", name, i), sw_cli_item(value, i));
    } else {
        sw_cli_put_text(row, name,
                        sw_cli_text_cell(arena, value ? json_object_get_string(value) : ""));
    }
}

static void put_result(sw_cli *run, json_object *row)
{
    sw_cli_arena *const arena = &run->arena;
    const sw_cli_words left_out =
        sw_cli_split(arena,
                     "seed threads estimator warnings phases history point mean mean_se sd "
                     "hit normal reflected center ray blocks block_kinds names variables cells",
                     ' ');
    json_object_iter member;
    json_object_object_foreachC (run->result, member) {
        const char *const prefix =
            sw_cli_get(row, member.key) ? "result." : ""; /* An axis has it. */
        if (sw_cli_find(left_out, member.key) == left_out.count)
            flatten(arena, row, sw_cli_format(arena, "%s%s", prefix, member.key), member.val);
    }
}

static void put_outcome(sw_cli *run, json_object *row, sw_status status)
{
    sw_cli_arena *const arena = &run->arena;
    put_count(run, row, "exit_code", (uint64_t)sw_cli_exit_code(status));
    if (sw_cli_has_result(status))
        put_result(run, row);
    sw_cli_put_text(row, "warnings",
                    sw_cli_text_cell(arena, joined(arena, sw_cli_get(run->result, "warnings"))));
    const char *const message = status == SW_STOPPED ? "stopped by its time limit"
                                : status == SW_OK    ? ""
                                                     : sw_cli_message(run);
    sw_cli_put_text(row, "message", sw_cli_text_cell(arena, message));
}

static sw_status execute(const sw_cli *cli, const sw_cli_plan *plan, place at, const char *id,
                         sw_cli *run)
{
    if (at.input->file) {
        run->operands[0] = sw_cli_locate(run, at.input->file, plan->path);
    } else {
        sw_cli_recipe *const recipe = sw_cli_alloc(&run->arena, 1, sizeof *recipe);
        *recipe = at.input->recipe;
        recipe->seed = seed_from(body_hash(plan, at));
        run->recipe = recipe;
    }
    sw_run_options *const options = &run->settings.run;
    options->seed = seed_from(place_hash(plan, at));
    options->checkpoint = sw_cli_run_checkpoint(&run->arena, cli, id);
    options->checkpoint_every = cli->settings.run.checkpoint_every;
    options->resume = options->checkpoint != NULL;
    run->settings.json = true; /* So that no command writes data to standard output. */
    SW_CLI_TRY(sw_cli_plan_apply(plan, at.combination, run));
    return sw_cli_execute(run);
}

typedef struct watch {
    const sw_cli *run;
    sw_cancel_fn *cancel;
    void *data;
    bool cancelled;
} watch;

static bool must_stop(void *data)
{
    watch *const self = data;
    const bool over = sw_cli_must_stop(self->run); /* First, so that `cancel` sees a signal too. */
    self->cancelled = self->cancel(self->data);
    return over || self->cancelled;
}

json_object *sw_cli_run_row(const sw_cli *cli, const sw_cli_plan *plan, size_t number, int threads,
                            sw_cancel_fn *cancel, void *data)
{
    sw_context *context;
    (void)sw_context_create(&context);
    sw_cli run;
    sw_cli_init(&run, sw_cli_need(context));
    run.default_threads = threads;
    watch watcher = {&run, cancel, data, false};
    sw_context_set_cancel(context, must_stop, &watcher);

    const place at = locate(plan, number);
    const sw_cli_id id = sw_cli_run_id(plan, number);
    const sw_status status = execute(cli, plan, at, id.text, &run);
    json_object *row = NULL;
    if (status != SW_STOPPED || !watcher.cancelled) {
        row = sw_cli_object();
        put_place(&run, row, plan, at);
        put_outcome(&run, row, status);
        sw_cli_put_text(row, "id", id.text);
    }
    sw_cli_clear(&run);
    sw_context_destroy(context);
    return row;
}
