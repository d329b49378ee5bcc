#include "cli/density.h"

#include "cli/options/assign.h"
#include "cli/projection.h"

#include <string.h>

static sw_status make_indicator(sw_cli *cli, const sw_cli_assignment *assignment, int n,
                                sw_function **out)
{
    const char *const path = assignment->text;
    sw_lmi *lmi;
    SW_CLI_TRY(sw_cli_read_second(cli, assignment, &lmi));
    const sw_status status =
        sw_lmi_dimension(lmi) == n
            ? sw_function_from_lmi(cli->context, path, lmi, out)
            : SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s has %d variables, and the body has %d", path,
                          sw_lmi_dimension(lmi), n);
    sw_lmi_destroy(lmi);
    return status;
}

sw_status sw_cli_make_function(sw_cli *cli, const sw_cli_assignment *assignment, int n,
                               sw_function **out)
{
    sw_status status;
    if (sw_cli_is(assignment, "inside"))
        status = make_indicator(cli, assignment, n, out);
    else if (sw_cli_is(assignment, "plugin") || sw_cli_is(assignment, "potential-plugin"))
        status = sw_function_from_plugin(cli->context, assignment->text, out);
    else
        status = sw_function_from_matrix_expression(cli->context, cli->lmi, assignment->text, out);
    if (status != SW_OK)
        return SW_CLI_FAIL(cli, status, "%s: %s", sw_cli_source(cli, assignment),
                           sw_cli_message(cli));
    if (cli->settings.thread_safe)
        sw_function_declare_thread_safe(*out);
    cli->functions =
        sw_cli_grow(&cli->arena, cli->functions, cli->function_count, sizeof(sw_function *));
    cli->functions[cli->function_count++] = *out;
    return SW_OK;
}

/* A parameter that would be ignored is refused. A file that names its density may hold those of
 * others too, so that a sweep or the command line can switch between them. */
static sw_status check_parameters(sw_cli *cli)
{
    static const sw_cli_choice owners[] = {
        {"temperature", SW_DENSITY_BOLTZMANN}, {"objective", SW_DENSITY_BOLTZMANN},
        {"mean", SW_DENSITY_GAUSSIAN},         {"sigma", SW_DENSITY_GAUSSIAN},
        {"power", SW_DENSITY_DETERMINANT},     {"determinant-of", SW_DENSITY_DETERMINANT},
        {"potential", SW_DENSITY_POTENTIAL},   {"potential-plugin", SW_DENSITY_POTENTIAL},
    };
    for (size_t i = 0; i < SW_CLI_LENGTH(owners); i++) {
        const sw_cli_assignment *const given = sw_cli_given(cli, owners[i].name);
        if (given && !(cli->settings.densities & SW_FACTOR(owners[i].value)) &&
            !(given->file && sw_cli_given(cli, "density")))
            return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s needs --density %s",
                               sw_cli_source(cli, given),
                               sw_cli_choice_name(sw_cli_densities, owners[i].value));
    }
    return SW_OK;
}

/* The last --density wins, as any option's last value does, but it looks like a further factor. */
static void warn_of_repeats(sw_cli *cli)
{
    const sw_cli_assignment *const last = sw_cli_given(cli, "density");
    for (const sw_cli_assignment *each = cli->assignments; last && each < last; each++)
        if (sw_cli_is(each, "density") && !each->file && strcmp(each->text, last->text) != 0)
            sw_cli_warn(cli, "--density %s replaces --density %s; for their product, write %s,%s",
                        last->text, each->text, each->text, last->text);
}

static sw_status read_potential(sw_cli *cli, int n)
{
    const sw_cli_assignment *given = sw_cli_given(cli, "potential");
    if (!given)
        given = sw_cli_given(cli, "potential-plugin");
    if (!given)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE,
                           "--density potential needs --potential or --potential-plugin");
    sw_function *potential;
    SW_CLI_TRY(sw_cli_make_function(cli, given, n, &potential));
    cli->settings.sampler.potential = potential;
    return SW_OK;
}

sw_status sw_cli_read_density(sw_cli *cli, int n)
{
    sw_sampler_options *const sampler = &cli->settings.sampler;
    SW_CLI_TRY(check_parameters(cli));
    warn_of_repeats(cli);
    SW_CLI_TRY(sw_cli_vector(cli, sw_cli_given(cli, "objective"), n, &sampler->objective));
    SW_CLI_TRY(sw_cli_vector(cli, sw_cli_given(cli, "mean"), n, &sampler->mean));
    SW_CLI_TRY(sw_cli_vector(cli, sw_cli_given(cli, "start"), n, &sampler->start));
    sampler->factors = cli->settings.densities;
    if (cli->settings.likelihood)
        SW_CLI_TRY(sw_likelihood_read(cli->context, cli->settings.likelihood, n, &cli->likelihood));
    sampler->likelihood = cli->likelihood;
    return sampler->factors & SW_FACTOR(SW_DENSITY_POTENTIAL) ? read_potential(cli, n) : SW_OK;
}

const char *sw_cli_density_name(sw_cli *cli)
{
    if (cli->settings.sampler.boundary)
        return "boundary";
    const char *name = "";
    for (const sw_cli_choice *kind = sw_cli_densities; kind->name; kind++)
        if (kind->value != SW_DENSITY_UNIFORM && cli->settings.densities & SW_FACTOR(kind->value))
            name = sw_cli_format(&cli->arena, "%s,%s", name, kind->name);
    if (cli->likelihood)
        name = sw_cli_format(&cli->arena, "%s,likelihood", name);
    return name[0] != '\0' ? name + 1 : "uniform";
}
