/* The command `volume`: the estimate, its interval and its phases from sw_volume(). */
#include "cli/command.h"
#include "cli/estimate.h"
#include "cli/load.h"
#include "cli/options/assign.h"

#include <math.h>

static sw_status read_ratio_range(sw_cli *cli)
{
    const sw_cli_assignment *const given = sw_cli_given(cli, "ratio-range");
    const double *range;
    SW_CLI_TRY(sw_cli_vector(cli, given, 2, &range));
    if (!range)
        return SW_OK;
    if (!(0.0 < range[0] && range[0] < range[1] && range[1] < 1.0))
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s must have 0 < LOW < HIGH < 1, not \"%s\"",
                           sw_cli_source(cli, given), given->text);
    if (cli->settings.volume.estimator == SW_ESTIMATOR_PRESSURE)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "--estimator pressure has no use for %s",
                           sw_cli_source(cli, given));
    cli->settings.volume.estimator = SW_ESTIMATOR_RATIOS;
    cli->settings.volume.ratio_low = range[0];
    cli->settings.volume.ratio_high = range[1];
    return SW_OK;
}

static void put_volume(sw_cli *cli, const sw_volume_result *volume)
{
    json_object *const result = cli->result;
    const double interval[] = {volume->log_volume_low, volume->log_volume_high};
    const double plain = exp(volume->log_volume);
    sw_cli_put_int(result, "affine_dimension", sw_body_get_info(cli->body)->affine_dimension);
    sw_cli_put_real(result, "log_volume", volume->log_volume);
    sw_cli_put_real(result, "log_volume_se", volume->log_volume_se);
    sw_cli_put_vector(result, "log_volume_interval", interval, 2);
    sw_cli_put_real(result, "confidence", cli->settings.volume.confidence);
    sw_cli_put_real(result, "volume", isnormal(plain) ? plain : (double)NAN);
    sw_cli_put_text(result, "estimator",
                    volume->estimator == SW_ESTIMATOR_AUTO
                        ? NULL
                        : sw_cli_choice_name(sw_cli_estimators, (int)volume->estimator));
    json_object *const phases = sw_cli_put_array(result, "phases");
    for (int i = 0; i < volume->phase_count; i++) {
        const bool pressure = i > 0 && volume->estimator == SW_ESTIMATOR_PRESSURE;
        const char *const by_chains = pressure ? "pressure" : "counting";
        sw_cli_put_phase(phases, "radius", volume->phases[i],
                         i + 1 == volume->phase_count ? "rays" : by_chains);
    }
    sw_cli_put_run(cli, volume->run);
}

static sw_status run(sw_cli *cli)
{
    SW_CLI_TRY(read_ratio_range(cli));
    SW_CLI_TRY(sw_cli_begin_task(cli));
    SW_CLI_TRY(sw_cli_prepare(cli));
    sw_volume_result *volume;
    const sw_status status =
        sw_volume(cli->context, cli->body, &cli->settings.run, &cli->settings.volume, &volume);
    if (volume)
        put_volume(cli, volume);
    sw_volume_result_destroy(volume);
    return status;
}

static void print_phases(sw_cli *cli, FILE *stream, const json_object *phases)
{
    sw_cli_arena *const arena = &cli->arena;
    const size_t balls = sw_cli_item_count(phases) - 1;
    fputs("\nThe phases close in on the body's centre, through ever smaller balls:\n", stream);
    sw_cli_grid grid = sw_cli_phase_grid(cli);
    for (size_t i = 0; i < balls; i++) {
        const json_object *const phase = sw_cli_item(phases, i);
        sw_cli_phase_row(&grid, phase,
                         i > 0 ? sw_cli_format(arena, "the body in ball %zu", i) : "the body",
                         sw_cli_format(arena, "ball %zu, radius %#.4g", i + 1,
                                       sw_cli_get_real(phase, "radius")));
    }
    sw_cli_phase_row(&grid, sw_cli_item(phases, balls), sw_cli_format(arena, "ball %zu", balls),
                     "the body");
    sw_cli_grid_print(&grid, stream);
    fprintf(stream,
            "\nThe volume is that of ball %zu, times the last ratio, divided by the other%s.\n",
            balls, balls > 1 ? "s" : "");
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const result = cli->result;
    sw_cli_print_measure_title(cli, stream, "Volume", "of");
    if (isnan(sw_cli_get_real(result, "log_volume"))) {
        fputs("\n  no estimate yet\n", stream);
    } else {
        sw_cli_print_estimate(cli, stream, "volume");
        if (sw_cli_item_count(sw_cli_get(result, "phases")) > 0)
            print_phases(cli, stream, sw_cli_get(result, "phases"));
    }
    sw_cli_print_run(cli, stream);
}

const sw_cli_command sw_cli_volume_command = {
    .name = "volume",
    .bit = SW_CLI_VOLUME,
    .operands = "FILE",
    .summary = "Estimate the volume, with a confidence interval",
    .description = "Estimates the volume of the body in FILE, through a sequence of concentric "
                   "balls. It runs until the confidence interval is as narrow as --error asks.",
    .examples = "spectrawalk volume body.dat-s\n"
                "spectrawalk volume body.dat-s --error 0.02 --seed 1 --json\n"
                "spectrawalk volume body.dat-s --checkpoint run.ckpt --resume --time-limit 60",
    .run = run,
    .report = report,
};
