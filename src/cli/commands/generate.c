/* The command `generate`: writes a body of a standard family, and reports its exact volume. */
#include "cli/command.h"
#include "cli/load.h"
#include "cli/options/assign.h"
#include "cli/recipe.h"
#include "cli/report.h"
#include "comm/launch.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <sys/random.h>

/* 48 bits, which every reader of JSON keeps exactly. */
static sw_status draw_seed(sw_cli *cli, uint64_t *seed)
{
    const bool drawn = getrandom(seed, sizeof *seed, 0) == (ssize_t)sizeof *seed;
    SW_CLI_TRY(
        sw_cli_agree(cli, drawn ? SW_OK : SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "draw", "a seed")));
    *seed >>= 16U;
    sw_launch_share(cli->context, seed, sizeof *seed);
    return SW_OK;
}

static sw_status read_parts(sw_cli *cli, sw_cli_recipe *recipe)
{
    const char *const name = sw_cli_choice_name(sw_cli_families, (int)recipe->family);
    const sw_cli_assignment *const given = sw_cli_given(cli, "parts");
    if (!sw_cli_goes_by_parts(recipe->family))
        return given ? SW_CLI_FAIL(cli, SW_ERR_USAGE,
                                   "%s is for partial-transpose and channels, not %s",
                                   sw_cli_source(cli, given), name)
                     : SW_OK;
    if (!given || recipe->dimension != 0 || recipe->size != 0)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s needs --parts P,Q, and neither --dim nor --size",
                           name);
    const double *parts;
    SW_CLI_TRY(sw_cli_vector(cli, given, 2, &parts));
    for (int i = 0; i < 2; i++)
        if (!(parts[i] >= 1.0 && parts[i] <= INT_MAX && parts[i] == floor(parts[i])))
            return SW_CLI_FAIL(cli, SW_ERR_USAGE,
                               "%s needs two whole numbers from 1 up, not \"%s\"",
                               sw_cli_source(cli, given), given->text);
    recipe->dimension = (int)parts[0];
    recipe->size = (int)parts[1];
    return SW_OK;
}

static sw_status read_recipe(sw_cli *cli, sw_cli_recipe *recipe)
{
    const sw_cli_settings *const settings = &cli->settings;
    int family;
    const char *problem = sw_cli_choose(&cli->arena, sw_cli_families, cli->operands[0], &family);
    if (problem)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "the family %s", problem);
    *recipe =
        (sw_cli_recipe){(sw_family)family, settings->dimension, settings->size, settings->run.seed};
    SW_CLI_TRY(read_parts(cli, recipe));
    problem = sw_cli_complete_recipe(&cli->arena, recipe, settings->hermitian, "--");
    if (problem)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s", problem);
    const bool draws = recipe->family == SW_FAMILY_RANDOM && settings->run.draw_seed;
    return draws ? draw_seed(cli, &recipe->seed) : SW_OK;
}

static sw_status write_body(sw_cli *cli)
{
    const char *const path = cli->settings.output;
    const sw_format format = cli->settings.output_format;
    /* An array has no place for the objective that comes with a random body. */
    if (format == SW_FORMAT_NPY ||
        (format == SW_FORMAT_AUTO && path && sw_cli_ends_with(path, ".npy")))
        SW_CLI_TRY(sw_lmi_set_objective(cli->context, cli->lmi, NULL));
    if (path)
        return sw_lmi_write(cli->context, cli->lmi, path, format);
    if (cli->settings.json)
        return SW_OK;
    cli->data_on_stdout = true;
    const sw_format usual = sw_lmi_block_kind(cli->lmi, 0) == SW_BLOCK_HERMITIAN
                                ? SW_FORMAT_SDPA_COMPLEX
                                : SW_FORMAT_SDPA;
    return sw_lmi_write_stream(cli->context, cli->lmi, stdout,
                               format == SW_FORMAT_AUTO ? usual : format);
}

static sw_status run(sw_cli *cli)
{
    sw_cli_recipe recipe;
    SW_CLI_TRY(read_recipe(cli, &recipe));
    SW_CLI_TRY(sw_cli_check_output(cli, cli->settings.output));
    double exact;
    SW_CLI_TRY(sw_lmi_generate(cli->context, recipe.family, recipe.dimension, recipe.size,
                               recipe.seed, &exact, &cli->lmi));
    sw_cli_put_shape(cli);
    sw_cli_put_text(cli->result, "family", cli->operands[0]);
    if (recipe.family == SW_FAMILY_RANDOM)
        sw_cli_put_whole(cli->result, "seed", recipe.seed);
    if (!isnan(exact))
        sw_cli_put_real(cli->result, "exact_log_volume", exact);
    return write_body(cli);
}

static void report(sw_cli *cli, FILE *stream)
{
    const bool seeded = sw_cli_get(cli->result, "seed") != NULL;
    if (cli->data_on_stdout && !(seeded && cli->settings.run.draw_seed))
        return;
    const double exact = sw_cli_get_real(cli->result, "exact_log_volume");
    sw_cli_print_title(cli, stream, "Wrote",
                       cli->settings.output ? cli->settings.output : "to standard output");
    sw_cli_grid grid = sw_cli_grid_begin(cli, "ll");
    if (seeded)
        sw_cli_field(&grid, "seed", "%" PRIu64, sw_cli_get_whole(cli->result, "seed"));
    if (!isnan(exact)) {
        sw_cli_field(&grid, "exact volume", "%s", sw_cli_exponential(&cli->arena, exact, 7));
        sw_cli_field(&grid, "natural log", "%.6f", exact);
    }
    sw_cli_grid_print(&grid, stream);
}

const sw_cli_command sw_cli_generate_command = {
    .name = "generate",
    .bit = SW_CLI_GENERATE,
    .operands = "FAMILY",
    .summary = "Write a standard body, and give its exact volume",
    .description =
        "Writes a body of one FAMILY: random (the S-n-m of Chalkis, Emiris, "
        "Fisikopoulos, Repouskos and Tsigaridas), elliptope (correlation matrices), "
        "states (density matrices), partial-transpose (of the states of two systems), channels "
        "(their Choi matrices), cube, simplex or ball. It gives the exact volume "
        "where a formula is known.",
    .examples = "spectrawalk generate elliptope --size 10 --output body.dat-s\n"
                "spectrawalk generate random --dim 40 --size 40 --seed 1 > random.dat-s\n"
                "spectrawalk generate states --size 4 --complex --output states.npy",
    .run = run,
    .report = report,
};
