#include "cli/options/assign.h"

#include "cli/command.h"
#include "cli/parse.h"
#include "cli/suggest.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

static const char *place(sw_cli *cli, const sw_cli_assignment *assignment)
{
    return assignment->file
               ? sw_cli_format(&cli->arena, "%s:%d: ", assignment->file, assignment->line)
               : "";
}

static const char *dashes(const sw_cli_assignment *assignment)
{
    return assignment->file ? "" : "--";
}

const char *sw_cli_source(sw_cli *cli, const sw_cli_assignment *assignment)
{
    return sw_cli_format(&cli->arena, "%s%s%s", place(cli, assignment), dashes(assignment),
                         assignment->option->name);
}

sw_status sw_cli_look_up(sw_cli *cli, const sw_cli_command *command, const char *name,
                         sw_cli_assignment *assignment)
{
    assignment->option = sw_cli_find_option(command->bit, name);
    if (assignment->option)
        return SW_OK;
    const char *hint = sw_cli_suggest(
        &cli->arena, name, sw_cli_option_names(&cli->arena, command->bit), dashes(assignment));
    if (hint[0] == '\0')
        hint = sw_cli_format(&cli->arena, "; see spectrawalk %s --help", command->name);
    return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%sunknown %s %s%s for %s%s", place(cli, assignment),
                       assignment->file ? "key" : "option", dashes(assignment), name, command->name,
                       hint);
}

bool sw_cli_is(const sw_cli_assignment *assignment, const char *name)
{
    return strcmp(assignment->option->name, name) == 0;
}

const sw_cli_assignment *sw_cli_given(const sw_cli *cli, const char *name)
{
    for (size_t i = cli->assignment_count; name && i-- > 0;)
        if (sw_cli_is(&cli->assignments[i], name))
            return &cli->assignments[i];
    return NULL;
}

const char *sw_cli_locate(sw_cli *cli, const char *path, const char *origin)
{
    const char *const slash = origin ? strrchr(origin, '/') : NULL;
    if (!slash || path[0] == '/' || access(path, F_OK) == 0)
        return path;
    const char *const beside =
        sw_cli_format(&cli->arena, "%.*s/%s", (int)(slash - origin), origin, path);
    return access(beside, F_OK) == 0 ? beside : path;
}

static bool in_range(sw_cli_range range, double value)
{
    return range == SW_CLI_ANY || (range == SW_CLI_NONNEGATIVE && value >= 0.0) ||
           (value > 0.0 && (range != SW_CLI_FRACTION || value < 1.0));
}

static bool read_vector(sw_cli_arena *arena, const char *text, size_t *length, const double **out)
{
    const sw_cli_words parts = sw_cli_split(arena, text, ',');
    double *const values = sw_cli_alloc(arena, parts.count, sizeof *values);
    *length = parts.count;
    *out = values;
    for (size_t i = 0; i < parts.count; i++)
        if (!sw_cli_read_real(parts.items[i], &values[i]))
            return false;
    return true;
}

typedef union value {
    bool on;
    int integer;
    uint64_t whole;
    double real;
    const char *text;
} value;

static uint64_t largest_whole(const sw_cli_option *option)
{
    if (option->kind == SW_CLI_INT)
        return INT_MAX;
    return option->range == SW_CLI_ANY ? UINT64_MAX : INT64_MAX;
}

static bool read_whole(const sw_cli_option *option, const char *text, value *out)
{
    uint64_t whole;
    if (!sw_cli_read_whole(text, &whole) || whole > largest_whole(option))
        return false;
    if (option->kind == SW_CLI_INT)
        out->integer = (int)whole;
    else
        out->whole = whole;
    return in_range(option->range, (double)whole);
}

static const char *choose(sw_cli_arena *arena, const sw_cli_option *option, const char *text,
                          int *out)
{
    return (option->several ? sw_cli_choose_several : sw_cli_choose)(arena, option->choices, text,
                                                                     out);
}

static bool read_value(sw_cli_arena *arena, const sw_cli_option *option, const char *text,
                       value *out)
{
    size_t length;
    const double *vector;
    switch (option->kind) {
    case SW_CLI_FLAG:
    case SW_CLI_SWITCH:
        return sw_cli_read_switch(text, &out->on);
    case SW_CLI_INT:
    case SW_CLI_WHOLE:
        return read_whole(option, text, out);
    case SW_CLI_REAL:
        return sw_cli_read_real(text, &out->real) && in_range(option->range, out->real);
    case SW_CLI_DURATION:
        return sw_cli_read_duration(text, &out->real) && in_range(option->range, out->real);
    case SW_CLI_CHOICE:
        return !choose(arena, option, text, &out->integer);
    case SW_CLI_VECTOR:
        return read_vector(arena, text, &length, &vector);
    default:
        out->text = text;
        return true;
    }
}

/* For each kind, the size of its field and what to call its values. */
static const struct {
    size_t size;
    const char *noun;
} KINDS[] = {
    [SW_CLI_FLAG] = {sizeof(bool), "true or false"},
    [SW_CLI_SWITCH] = {sizeof(bool), "on or off"},
    [SW_CLI_INT] = {sizeof(int), NULL},
    [SW_CLI_WHOLE] = {sizeof(uint64_t), NULL},
    [SW_CLI_REAL] = {sizeof(double), "a number"},
    [SW_CLI_DURATION] = {sizeof(double), "HH:MM:SS or a number of seconds"},
    [SW_CLI_CHOICE] = {sizeof(int), NULL},
    [SW_CLI_TEXT] = {sizeof(const char *), NULL},
    [SW_CLI_INPUT] = {sizeof(const char *), NULL},
    [SW_CLI_OUTPUT] = {sizeof(const char *), NULL},
    [SW_CLI_VECTOR] = {0, "numbers with commas between them"},
};

static const char *complaint(sw_cli_arena *arena, const sw_cli_option *option, const char *text)
{
    static const char *const ranges[] = {
        [SW_CLI_ANY] = "",
        [SW_CLI_NONNEGATIVE] = " that is not negative",
        [SW_CLI_POSITIVE] = " that is more than 0",
        [SW_CLI_FRACTION] = " between 0 and 1",
    };
    int unused;
    if (option->kind == SW_CLI_CHOICE)
        return choose(arena, option, text, &unused);
    if (option->kind == SW_CLI_INT || option->kind == SW_CLI_WHOLE)
        return sw_cli_format(arena, "must be a whole number from %d to %" PRIu64 ", not \"%s\"",
                             option->range == SW_CLI_POSITIVE, largest_whole(option), text);
    return sw_cli_format(
        arena, "must be %s%s, not \"%s\"%s", KINDS[option->kind].noun, ranges[option->range], text,
        option->kind == SW_CLI_REAL && strchr(text, ',') ? "; write a decimal point, not a comma"
                                                         : "");
}

static bool is_typed(const sw_cli_assignment *assignment)
{
    return assignment && !assignment->file;
}

sw_status sw_cli_assign(sw_cli *cli, sw_cli_assignment assignment)
{
    const sw_cli_option *const option = assignment.option;
    if (assignment.text[0] == '\0')
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s needs a value", sw_cli_source(cli, &assignment));
    if (option->kind == SW_CLI_INPUT)
        assignment.text = sw_cli_locate(cli, assignment.text, assignment.file);
    value parsed = {0};
    if (!read_value(&cli->arena, option, assignment.text, &parsed))
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s %s", sw_cli_source(cli, &assignment),
                           complaint(&cli->arena, option, assignment.text));
    if (option->kind == SW_CLI_CHOICE)
        assignment.text = sw_cli_lower(&cli->arena, assignment.text);

    const sw_cli_assignment *const rival = sw_cli_given(cli, option->rival);
    if (assignment.file && (is_typed(sw_cli_given(cli, option->name)) || is_typed(rival)))
        return SW_OK;
    if (rival)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s cannot be given with %s%s",
                           sw_cli_source(cli, &assignment), dashes(rival), option->rival);

    if (!option->repeats)
        memcpy((char *)&cli->settings + option->field, &parsed, KINDS[option->kind].size);
    cli->assignments =
        sw_cli_grow(&cli->arena, cli->assignments, cli->assignment_count, sizeof assignment);
    cli->assignments[cli->assignment_count++] = assignment;
    return SW_OK;
}

sw_status sw_cli_vector(sw_cli *cli, const sw_cli_assignment *assignment, int length,
                        const double **out)
{
    *out = NULL;
    size_t given = (size_t)length;
    if (assignment)
        (void)read_vector(&cli->arena, assignment->text, &given, out);
    if (given != (size_t)length)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s needs %s, not %zu",
                           sw_cli_source(cli, assignment),
                           sw_cli_counted(&cli->arena, (uint64_t)length, "number"), given);
    return SW_OK;
}
