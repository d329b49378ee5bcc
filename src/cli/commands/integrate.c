/* The command `integrate`: the integral of a density over the body. */
#include "cli/command.h"
#include "cli/density.h"
#include "cli/estimate.h"
#include "cli/load.h"

#include <math.h>

static void put_integral(sw_cli *cli, const sw_integrate_result *integral)
{
    json_object *const result = cli->result;
    const double interval[] = {integral->log_integral_low, integral->log_integral_high};
    const double plain = exp(integral->log_integral);
    sw_cli_put_text(result, "density", sw_cli_density_name(cli));
    sw_cli_put_int(result, "affine_dimension", sw_body_get_info(cli->body)->affine_dimension);
    sw_cli_put_real(result, "log_integral", integral->log_integral);
    sw_cli_put_real(result, "log_integral_se", integral->log_integral_se);
    sw_cli_put_vector(result, "log_integral_interval", interval, 2);
    sw_cli_put_real(result, "confidence", cli->settings.integrate.confidence);
    sw_cli_put_real(result, "integral", isnormal(plain) ? plain : (double)NAN);
    sw_cli_put_int(result, "phase_count", integral->phase_count);
    sw_cli_put_run(cli, integral->run);
}

static sw_status run(sw_cli *cli)
{
    const sw_cli_settings *const settings = &cli->settings;
    SW_CLI_TRY(sw_cli_begin_task(cli));
    SW_CLI_TRY(sw_cli_read_density(cli, sw_lmi_dimension(cli->lmi)));
    SW_CLI_TRY(sw_cli_prepare(cli));
    sw_integrate_result *integral;
    const sw_status status = sw_integrate(cli->context, cli->body, &settings->run,
                                          &settings->sampler, &settings->integrate, &integral);
    if (integral)
        put_integral(cli, integral);
    sw_integrate_result_destroy(integral);
    return status;
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const result = cli->result;
    sw_cli_print_measure_title(cli, stream, "Integral", "over");
    if (isnan(sw_cli_get_real(result, "log_integral")))
        fputs("\n  no estimate yet\n", stream);
    else
        sw_cli_print_estimate(cli, stream, "integral");
    fprintf(stream, "\nThe %s density, not normalised, in %s", sw_cli_get_text(result, "density"),
            sw_cli_counted(&cli->arena, sw_cli_get_whole(result, "phase_count"), "phase"));
    sw_cli_print_run(cli, stream);
}

const sw_cli_command sw_cli_integrate_command = {
    .name = "integrate",
    .bit = SW_CLI_INTEGRATE,
    .operands = "FILE",
    .summary = "Estimate the integral of a density, with an interval",
    .description =
        "Estimates the integral of a density over the body in FILE: a normalising "
        "constant, or the evidence for a model. The body may be unbounded. It runs until "
        "the confidence interval is as narrow as --error asks.",
    .examples = "spectrawalk integrate body.dat-s --density determinant --power 2\n"
                "spectrawalk integrate body.dat-s --density determinant,boltzmann --error 0.02\n"
                "spectrawalk integrate states.dat-c --likelihood counts.csv",
    .run = run,
    .report = report,
};
