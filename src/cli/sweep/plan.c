#include "cli/sweep/plan.h"

#include "cli/options/assign.h"
#include "cli/options/ini.h"
#include "cli/parse.h"
#include "cli/recipe.h"
#include "cli/suggest.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { MOST_RUNS = 1000000 };

/* The keys of [sweep]. */
enum { COMMAND, FAMILY, FILES, DIM, SIZE, COMPLEX, BODIES, REPEATS, SEED, KEYS };
static const char KEY_NAMES[] = "command family files dim size complex bodies repeats seed";

/* Options that belong to the sweep as a whole, or that make no sense for one of its runs. */
static const char NOT_FOR_RUNS[] =
    "threads output matrices checkpoint checkpoint-every resume group-size";
static const char NOT_PASSED_ON[] = "seed time-limit config";

typedef struct reader {
    sw_cli *cli;
    sw_cli_arena *arena;
    sw_cli_ini ini;
    const sw_cli_entry *keys[KEYS];
    sw_cli_plan *plan;
} reader;

static void blame(const reader *self, const sw_cli_entry *entry, const char *problem)
{
    sw_cli_set_message(self->cli, "%s:%d: %s %s", self->ini.path, entry->line, entry->key, problem);
}

#define REFUSE(self, entry, ...)                                                                   \
    (blame(self, entry, sw_cli_format((self)->arena, __VA_ARGS__)), SW_ERR_INPUT)

static bool is_among(sw_cli_arena *arena, const char *names, const char *name)
{
    const sw_cli_words words = sw_cli_split(arena, names, ' ');
    return sw_cli_find(words, name) < words.count;
}

static sw_status find_keys(reader *self)
{
    const sw_cli_words sections = sw_cli_split(self->arena, "sweep options", ' ');
    const sw_cli_words names = sw_cli_split(self->arena, KEY_NAMES, ' ');
    for (size_t i = 0; i < self->ini.count; i++) {
        sw_cli_entry *const entry = &self->ini.entries[i];
        SW_CLI_TRY(sw_cli_ini_check_section(self->cli, &self->ini, entry, sections));
        if (strcmp(entry->section, "sweep") != 0)
            continue;
        SW_CLI_TRY(sw_cli_ini_check_unique(self->cli, &self->ini, entry));
        const size_t key = sw_cli_find(names, entry->key);
        if (key >= KEYS)
            return REFUSE(self, entry, "is an unknown key in [sweep]%s",
                          sw_cli_find_option(SW_CLI_COMPUTING, entry->key)
                              ? "; it belongs in [options]"
                              : sw_cli_suggest(self->arena, entry->key, names, ""));
        /* The items of a list may each have their own quotes. */
        if (key != FILES && sw_cli_ini_list(self->arena, entry->value, ',').count == 1)
            entry->value = sw_cli_unquote(self->arena, entry->value);
        if (key == COMMAND || key == FAMILY)
            entry->value = sw_cli_lower(self->arena, entry->value);
        self->keys[key] = entry;
    }
    return SW_OK;
}

static sw_status read_command(reader *self)
{
    const sw_cli_entry *const entry = self->keys[COMMAND];
    if (!entry)
        return SW_CLI_FAIL(self->cli, SW_ERR_INPUT, "%s: [sweep] needs a command, such as volume",
                           self->ini.path);
    const sw_cli_words known = sw_cli_command_names(self->arena, SW_CLI_COMPUTING);
    self->plan->command = sw_cli_find_command(entry->value);
    if (sw_cli_find(known, entry->value) == known.count)
        return REFUSE(self, entry, "must be %s, not \"%s\"%s", sw_cli_list(self->arena, known),
                      entry->value, sw_cli_suggest(self->arena, entry->value, known, ""));
    return SW_OK;
}

static sw_status read_count(reader *self, const sw_cli_entry *entry, const char *text, size_t *out)
{
    uint64_t count;
    if (!sw_cli_read_whole(text, &count) || count < 1 || count > INT_MAX)
        return REFUSE(self, entry, "needs a whole number that is more than 0, not \"%s\"", text);
    *out = (size_t)count;
    return SW_OK;
}

static sw_status read_numbers(reader *self)
{
    sw_cli_plan *const plan = self->plan;
    const sw_cli_entry *const *const keys = self->keys;
    if (keys[BODIES])
        SW_CLI_TRY(read_count(self, keys[BODIES], keys[BODIES]->value, &plan->bodies));
    if (keys[REPEATS])
        SW_CLI_TRY(read_count(self, keys[REPEATS], keys[REPEATS]->value, &plan->repeats));
    if (keys[SEED] && !sw_cli_read_whole(keys[SEED]->value, &plan->seed))
        return REFUSE(self, keys[SEED], "must be a whole number below 2^64, not \"%s\"",
                      keys[SEED]->value);
    if (sw_cli_given(self->cli, "seed"))
        plan->seed = self->cli->settings.run.seed;
    if (keys[BODIES] && plan->bodies > 1 &&
        !(keys[FAMILY] && strcmp(keys[FAMILY]->value, "random") == 0))
        return REFUSE(self, keys[BODIES], "is for the random family; use repeats");
    return SW_OK;
}

/* One pair of quotes may stand around a whole list, or around a file name that looks like one. */
static sw_cli_words split_list(const reader *self, const char *value, char separator,
                               sw_cli_kind kind)
{
    const sw_cli_words items = sw_cli_ini_list(self->arena, value, separator);
    if (items.count > 1 ||
        (kind == SW_CLI_INPUT &&
         access(sw_cli_locate(self->cli, items.items[0], self->ini.path), F_OK) == 0))
        return items;
    const sw_cli_words inside = sw_cli_ini_list(self->arena, items.items[0], separator);
    return inside.count > 1 ? inside : items;
}

/* Ids and seeds are made from the items. A choice goes into lower case, so that its spelling does
 * not count; anything else must stay as typed, or stored results would be another sweep's. */
static sw_status read_list(reader *self, const sw_cli_entry *entry, char separator,
                           sw_cli_kind kind, sw_cli_words *out)
{
    *out = split_list(self, entry->value, separator, kind);
    for (size_t i = 0; i < out->count; i++) {
        if (kind == SW_CLI_CHOICE)
            out->items[i] = sw_cli_lower(self->arena, out->items[i]);
        if (out->items[i][0] == '\0')
            return REFUSE(self, entry, "has an empty value");
        if (sw_cli_find(*out, out->items[i]) < i)
            return REFUSE(self, entry, "has %s twice", out->items[i]);
    }
    return SW_OK;
}

static void add_input(reader *self, sw_cli_input input)
{
    sw_cli_plan *const plan = self->plan;
    plan->inputs = sw_cli_grow(self->arena, plan->inputs, plan->input_count, sizeof input);
    plan->inputs[plan->input_count++] = input;
}

static sw_status read_files(reader *self)
{
    static const int family_keys[] = {FAMILY, DIM, SIZE, COMPLEX};
    for (size_t i = 0; i < SW_CLI_LENGTH(family_keys); i++)
        if (self->keys[family_keys[i]])
            return REFUSE(self, self->keys[family_keys[i]], "cannot be given with files");
    sw_cli_words files;
    SW_CLI_TRY(read_list(self, self->keys[FILES], ',', SW_CLI_INPUT, &files));
    for (size_t i = 0; i < files.count; i++)
        add_input(self, (sw_cli_input){.file = files.items[i]});
    return SW_OK;
}

/* An absent key gives the one size 0. */
static sw_status read_sizes(reader *self, const sw_cli_entry *entry, size_t *count, size_t **out)
{
    sw_cli_words texts = {0};
    if (entry)
        SW_CLI_TRY(read_list(self, entry, ',', SW_CLI_INT, &texts));
    *count = entry ? texts.count : 1;
    *out = sw_cli_alloc(self->arena, *count, sizeof **out);
    for (size_t i = 0; entry && i < texts.count; i++)
        SW_CLI_TRY(read_count(self, entry, texts.items[i], &(*out)[i]));
    return SW_OK;
}

static sw_status add_size(reader *self, sw_family family, bool hermitian, int dim, int size)
{
    const bool dim_is_size = size == 0 && sw_cli_goes_by_size(family);
    sw_cli_input input = {
        .dim = dim,
        .recipe = {family, dim_is_size ? 0 : dim, dim_is_size ? dim : size, 0},
    };
    const char *const problem = sw_cli_complete_recipe(self->arena, &input.recipe, hermitian, "");
    if (problem)
        return SW_CLI_FAIL(self->cli, SW_ERR_INPUT, "%s:%d: %s", self->ini.path,
                           self->keys[FAMILY]->line, problem);
    input.size = input.recipe.size;
    add_input(self, input);
    return SW_OK;
}

static sw_status read_family(reader *self)
{
    const sw_cli_entry *const *const keys = self->keys;
    if (!keys[FAMILY])
        return SW_CLI_FAIL(self->cli, SW_ERR_INPUT, "%s: [sweep] needs a family or files",
                           self->ini.path);
    int family;
    const char *const problem =
        sw_cli_choose(self->arena, sw_cli_families, keys[FAMILY]->value, &family);
    if (problem)
        return REFUSE(self, keys[FAMILY], "%s", problem);
    bool hermitian = false;
    if (keys[COMPLEX] && !sw_cli_read_switch(keys[COMPLEX]->value, &hermitian))
        return REFUSE(self, keys[COMPLEX], "must be true or false");

    size_t dim_count;
    size_t size_count;
    size_t *dims;
    size_t *sizes;
    SW_CLI_TRY(read_sizes(self, keys[DIM], &dim_count, &dims));
    SW_CLI_TRY(read_sizes(self, keys[SIZE], &size_count, &sizes));
    for (size_t i = 0; i < dim_count * size_count && i <= MOST_RUNS; i++)
        SW_CLI_TRY(add_size(self, (sw_family)family, hermitian, (int)dims[i / size_count],
                            (int)sizes[i % size_count]));
    return SW_OK;
}

/* A second axis of an option that repeats, such as f, has the column "f.2". */
static void add_axis(reader *self, sw_cli_assignment assignment, sw_cli_words values)
{
    sw_cli_plan *const plan = self->plan;
    const char *const name = assignment.option->name;
    size_t number = 1;
    for (size_t i = 0; i < plan->axis_count; i++)
        number += plan->axes[i].column && sw_cli_is(&plan->axes[i].assignment, name);
    const char *const column =
        number > 1 ? sw_cli_format(self->arena, "%s.%zu", name, number) : name;
    plan->axes = sw_cli_grow(self->arena, plan->axes, plan->axis_count, sizeof *plan->axes);
    plan->axes[plan->axis_count++] =
        (sw_cli_axis){assignment, values, values.count > 1 ? column : NULL};
}

static bool is_passed_on(const reader *self, const char *name)
{
    return sw_cli_given(self->cli, name) && !is_among(self->arena, NOT_FOR_RUNS, name) &&
           !is_among(self->arena, NOT_PASSED_ON, name);
}

static bool is_for_display(const sw_cli_assignment *assignment)
{
    return sw_cli_is(assignment, "json") || sw_cli_is(assignment, "quiet");
}

static sw_status read_option(reader *self, const sw_cli_entry *entry)
{
    sw_cli_assignment assignment;
    SW_CLI_TRY(sw_cli_ini_option(self->cli, &self->ini, entry, self->plan->command, &assignment));
    if (is_among(self->arena, NOT_FOR_RUNS, entry->key))
        return REFUSE(self, entry, "cannot be set for the runs of a sweep");
    if (sw_cli_is(&assignment, "seed") && self->plan->repeats > 1)
        return REFUSE(self, entry, "in [options] would make all repeats equal; put it in [sweep]");
    sw_cli_words values;
    SW_CLI_TRY(read_list(self, entry, '|', assignment.option->kind, &values));
    if (!is_passed_on(self, entry->key) && !is_for_display(&assignment))
        add_axis(self, assignment, values);
    return SW_OK;
}

/* The sweep's own --chains, --kernel and the like go to every run, and win over [options]. */
static sw_status read_options(reader *self)
{
    for (size_t i = 0; i < self->ini.count; i++)
        if (strcmp(self->ini.entries[i].section, "options") == 0)
            SW_CLI_TRY(read_option(self, &self->ini.entries[i]));
    for (size_t i = 0; i < self->cli->assignment_count; i++) {
        sw_cli_assignment assignment = self->cli->assignments[i];
        const char *const name = assignment.option->name;
        assignment.option = sw_cli_find_option(self->plan->command->bit, name);
        if (!assignment.option || !is_passed_on(self, name) || is_for_display(&assignment))
            continue;
        sw_cli_words values = {0};
        sw_cli_words_add(self->arena, &values, assignment.text);
        add_axis(self, assignment, values);
    }
    return SW_OK;
}

static sw_status count_runs(reader *self)
{
    sw_cli_plan *const plan = self->plan;
    double combinations = 1.0;
    for (size_t i = 0; i < plan->axis_count; i++)
        combinations *= (double)plan->axes[i].values.count;
    const double runs =
        combinations * (double)plan->input_count * (double)plan->bodies * (double)plan->repeats;
    if (runs > MOST_RUNS)
        return SW_CLI_FAIL(self->cli, SW_ERR_INPUT, "%s: a sweep may have at most %s", plan->path,
                           sw_cli_counted(self->arena, MOST_RUNS, "run"));
    plan->combinations = (size_t)combinations;
    plan->runs = (size_t)runs;
    return SW_OK;
}

/* Tries each value of each axis, so that a slip in the last is not found hours later. */
static sw_status check_values(sw_cli *cli, const sw_cli_plan *plan)
{
    size_t stride = 1;
    for (size_t axis = plan->axis_count; axis-- > 0; stride *= plan->axes[axis].values.count)
        for (size_t value = 0; value < plan->axes[axis].values.count; value++) {
            sw_cli trial;
            sw_cli_init(&trial, cli->context);
            const sw_status status = sw_cli_plan_apply(plan, value * stride, &trial);
            memcpy(cli->message, trial.message, sizeof cli->message);
            sw_cli_clear(&trial);
            SW_CLI_TRY(status);
        }
    return SW_OK;
}

sw_status sw_cli_plan_read(sw_cli *cli, sw_cli_plan *out)
{
    *out = (sw_cli_plan){.path = cli->operands[0], .bodies = 1, .repeats = 1, .seed = 1};
    reader self = {.cli = cli, .arena = &cli->arena, .plan = out};
    SW_CLI_TRY(sw_cli_ini_read(cli, out->path, &self.ini));
    SW_CLI_TRY(find_keys(&self));
    SW_CLI_TRY(read_command(&self));
    SW_CLI_TRY(self.keys[FILES] ? read_files(&self) : read_family(&self));
    SW_CLI_TRY(read_numbers(&self));
    SW_CLI_TRY(read_options(&self));
    SW_CLI_TRY(count_runs(&self));
    return check_values(cli, out);
}

const char *sw_cli_axis_value(const sw_cli_plan *plan, size_t axis, size_t combination)
{
    for (size_t later = axis + 1; later < plan->axis_count; later++)
        combination /= plan->axes[later].values.count;
    const sw_cli_words values = plan->axes[axis].values;
    return values.items[combination % values.count];
}

sw_status sw_cli_plan_apply(const sw_cli_plan *plan, size_t combination, sw_cli *run)
{
    run->command = plan->command;
    for (size_t axis = 0; axis < plan->axis_count; axis++) {
        sw_cli_assignment assignment = plan->axes[axis].assignment;
        assignment.text = sw_cli_axis_value(plan, axis, combination);
        SW_CLI_TRY(sw_cli_assign(run, assignment));
    }
    return SW_OK;
}
