#include "cli/projection.h"

#include "cli/options/assign.h"
#include "cli/parse.h"

#include <string.h>

typedef struct choice {
    int given; /* The input's variables. */
    int count;
    int *variables; /* From 0. */
} choice;

/* "7" or "1-8". */
static bool read_range(sw_cli_arena *arena, const char *text, uint64_t *first, uint64_t *last)
{
    const sw_cli_words ends = sw_cli_split(arena, text, '-');
    return (ends.count == 1 || ends.count == 2) && !strpbrk(text, "eE") &&
           sw_cli_read_whole(ends.items[0], first) &&
           sw_cli_read_whole(ends.items[ends.count - 1], last) && *first <= *last;
}

static sw_status read_choice(sw_cli *cli, const sw_cli_assignment *assignment, choice *out)
{
    const int n = sw_lmi_dimension(cli->lmi);
    const char *const source = sw_cli_source(cli, assignment);
    const sw_cli_words items = sw_cli_split(&cli->arena, assignment->text, ',');
    bool *const taken = sw_cli_alloc(&cli->arena, (size_t)n, sizeof *taken);
    *out = (choice){n, 0, sw_cli_alloc(&cli->arena, (size_t)n, sizeof(int))};
    for (size_t i = 0; i < items.count; i++) {
        uint64_t first;
        uint64_t last;
        if (!read_range(&cli->arena, items.items[i], &first, &last))
            return SW_CLI_FAIL(cli, SW_ERR_USAGE,
                               "%s must be variables and rising ranges such as 1-8,12, not \"%s\"",
                               source, assignment->text);
        if (first < 1 || last > (uint64_t)n)
            return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s needs variables from 1 to %d, not %s", source,
                               n, items.items[i]);
        for (int j = (int)first - 1; j < (int)last; j++) {
            if (taken[j])
                return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s names variable %d twice", source, j + 1);
            taken[j] = true;
            out->variables[out->count++] = j;
        }
    }
    return SW_OK;
}

static bool joins(const choice *chosen, const sw_lmi *second)
{
    return chosen->count < chosen->given && sw_lmi_dimension(second) == chosen->given;
}

static void warn_of_joining(sw_cli *cli, const sw_cli_assignment *assignment, const choice *chosen)
{
    sw_cli_warn(
        cli,
        "%s %s has as many variables as the input, %d, so they are taken for the same ones, "
        "and it joins the input before the projection. To make its later variables its own, "
        "give it one more that it does not use",
        sw_cli_source(cli, assignment), assignment->text, chosen->given);
}

/* All that it has after the first `count` variables are its own hidden ones. */
static sw_status hide_the_rest(sw_cli *cli, sw_lmi *second, int count)
{
    if (sw_lmi_dimension(second) <= count)
        return SW_OK;
    int *const first = sw_cli_alloc(&cli->arena, (size_t)count, sizeof *first);
    for (int i = 0; i < count; i++)
        first[i] = i;
    return sw_lmi_project(cli->context, second, count, first);
}

static sw_status read_ahead(sw_cli *cli, const choice *chosen, size_t i)
{
    const sw_cli_assignment *const assignment = &cli->assignments[i];
    sw_lmi **const second = &cli->seconds[i];
    SW_CLI_TRY(sw_lmi_read(cli->context, assignment->text, SW_FORMAT_AUTO, second));
    if (!joins(chosen, *second))
        return hide_the_rest(cli, *second, chosen->count);
    warn_of_joining(cli, assignment, chosen);
    if (sw_cli_is(assignment, "inside")) {
        SW_CLI_TRY(sw_lmi_intersect(cli->context, *second, cli->lmi));
        return sw_lmi_project(cli->context, *second, chosen->count, chosen->variables);
    }
    SW_CLI_TRY(sw_lmi_intersect(cli->context, cli->lmi, *second));
    sw_lmi_destroy(*second);
    *second = NULL;
    return SW_OK;
}

sw_status sw_cli_project(sw_cli *cli)
{
    static const char *const options[] = {"intersect", "inside"};
    const sw_cli_assignment *const given = sw_cli_given(cli, "project");
    if (!given)
        return SW_OK;
    choice chosen;
    SW_CLI_TRY(read_choice(cli, given, &chosen));
    cli->seconds = sw_cli_alloc(&cli->arena, cli->assignment_count, sizeof(sw_lmi *));
    cli->second_count = cli->assignment_count;
    for (size_t k = 0; k < SW_CLI_LENGTH(options); k++)
        for (size_t i = 0; i < cli->assignment_count; i++)
            if (sw_cli_is(&cli->assignments[i], options[k]))
                SW_CLI_TRY(read_ahead(cli, &chosen, i));
    return sw_lmi_project(cli->context, cli->lmi, chosen.count, chosen.variables);
}

sw_status sw_cli_read_second(sw_cli *cli, const sw_cli_assignment *assignment, sw_lmi **out)
{
    if (!cli->seconds)
        return sw_lmi_read(cli->context, assignment->text, SW_FORMAT_AUTO, out);
    sw_lmi **const held = &cli->seconds[assignment - cli->assignments];
    *out = *held;
    *held = NULL;
    return SW_OK;
}
