/* The command `fraction`: the share of one body that lies inside another. */
#include "cli/command.h"
#include "cli/estimate.h"
#include "cli/load.h"
#include "cli/options/assign.h"
#include "cli/process.h"
#include "cli/projection.h"

#include <math.h>

/* Several files of --inside are intersected. */
static sw_status read_inside(sw_cli *cli, sw_lmi **inside)
{
    for (size_t i = 0; i < cli->assignment_count; i++) {
        const sw_cli_assignment *const given = &cli->assignments[i];
        if (!sw_cli_is(given, "inside"))
            continue;
        sw_lmi *next;
        SW_CLI_TRY(sw_cli_read_second(cli, given, &next));
        sw_status status = SW_OK;
        if (sw_lmi_dimension(next) != sw_lmi_dimension(cli->lmi))
            status = SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s %s has %d variables, but the body has %d",
                                 sw_cli_source(cli, given), given->text, sw_lmi_dimension(next),
                                 sw_lmi_dimension(cli->lmi));
        else if (*inside)
            status = sw_lmi_intersect(cli->context, *inside, next);
        if (*inside)
            sw_lmi_destroy(next);
        else
            *inside = next;
        SW_CLI_TRY(status);
    }
    return SW_OK;
}

static void put_fraction(sw_cli *cli, const sw_fraction_result *fraction)
{
    json_object *const result = cli->result;
    const double interval[] = {fraction->log_fraction_low, fraction->log_fraction_high};
    const double plain = exp(fraction->log_fraction);
    const bool none = isinf(fraction->log_fraction);
    sw_cli_put_int(result, "affine_dimension", fraction->affine_dimension);
    sw_cli_put_real(result, "log_fraction", fraction->log_fraction);
    sw_cli_put_real(result, "log_fraction_se", fraction->log_fraction_se);
    sw_cli_put_vector(result, "log_fraction_interval", none ? NULL : interval, 2);
    sw_cli_put_real(result, "confidence", cli->settings.fraction.confidence);
    sw_cli_put_real(result, "fraction", isnormal(plain) || none ? plain : (double)NAN);
    sw_cli_put_bool(result, "certified", fraction->certified);
    sw_cli_put_text(result, "method",
                    fraction->method == SW_FRACTION_AUTO
                        ? NULL
                        : sw_cli_choice_name(sw_cli_fraction_methods, (int)fraction->method));
    sw_cli_put_real(result, "log_body_volume", fraction->log_body_volume);
    sw_cli_put_real(result, "log_intersection_volume", fraction->log_intersection_volume);
    json_object *const phases = sw_cli_put_array(result, "phases");
    for (int i = 0; i < fraction->phase_count; i++)
        sw_cli_put_phase(phases, "scale", fraction->phases[i], i > 0 ? "pressure" : "counting");
    sw_cli_put_run(cli, fraction->run);
}

static sw_status run(sw_cli *cli)
{
    const sw_cli_settings *const settings = &cli->settings;
    if (!sw_cli_given(cli, "inside"))
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "fraction needs a second body: --inside FILE");
    SW_CLI_TRY(sw_cli_begin_task(cli));
    sw_lmi *inside = NULL;
    sw_fraction_result *fraction = NULL;
    sw_status status = read_inside(cli, &inside);
    if (status == SW_OK) {
        sw_cli_progress_show(&cli->progress, "preparing", NAN);
        cli->prepared = sw_cli_clock();
        status = sw_fraction(cli->context, cli->lmi, inside, &settings->body, &settings->run,
                             &settings->fraction, &fraction);
    }
    if (fraction)
        put_fraction(cli, fraction);
    sw_fraction_result_destroy(fraction);
    sw_lmi_destroy(inside);
    return status;
}

static void print_phases(sw_cli *cli, FILE *stream, const json_object *phases)
{
    const size_t count = sw_cli_item_count(phases);
    fputs("\nThe phases enlarge the intersection about its centre, and shrink it back:\n", stream);
    sw_cli_grid grid = sw_cli_phase_grid(cli);
    for (size_t i = 0; i < count; i++) {
        const json_object *const phase = sw_cli_item(phases, i);
        sw_cli_phase_row(&grid, phase,
                         i > 0 ? sw_cli_format(&cli->arena, "the body in copy %zu", i) : "the body",
                         i + 1 < count ? sw_cli_format(&cli->arena, "copy %zu, %#.4g times as wide",
                                                       i + 1, sw_cli_get_real(phase, "scale"))
                                       : "the intersection");
    }
    sw_cli_grid_print(&grid, stream);
    fputs("\nThe fraction is the product of the ratios.\n", stream);
}

static void print_method(sw_cli *cli, FILE *stream)
{
    const json_object *const phases = sw_cli_get(cli->result, "phases");
    const double body = sw_cli_get_real(cli->result, "log_body_volume");
    const double part = sw_cli_get_real(cli->result, "log_intersection_volume");
    if (sw_cli_item_count(phases) > 1)
        print_phases(cli, stream, phases);
    else if (sw_cli_item_count(phases) == 1)
        fputs("\nThe share was counted along the chains' paths.\n", stream);
    else if (!isnan(body))
        fprintf(stream, "\nIt is the intersection's volume, %s, over the body's, %s%s.\n",
                sw_cli_exponential(&cli->arena, part, 4), sw_cli_exponential(&cli->arena, body, 4),
                part > body ? ", but no share is over 1" : "");
}

static void print_zero(sw_cli *cli, FILE *stream)
{
    const uint64_t hull = sw_cli_get_whole(cli->result, "affine_dimension");
    const char *const reason =
        hull == 0 ? "the body is a point, which is not inside"
                  : sw_cli_format(&cli->arena, "the intersection has no volume in %s",
                                  sw_cli_counted(&cli->arena, hull, "dimension"));
    fprintf(stream, "\n  fraction   0, %s: %s\n",
            json_object_get_boolean(sw_cli_get(cli->result, "certified"))
                ? "exactly"
                : "as far as roundoff lets one tell",
            reason);
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const result = cli->result;
    const char *name = sw_cli_body_name(cli);
    const char *joint = "inside";
    for (size_t i = 0; i < cli->assignment_count; i++)
        if (sw_cli_is(&cli->assignments[i], "inside")) {
            name = sw_cli_format(&cli->arena, "%s %s %s", name, joint, cli->assignments[i].text);
            joint = "and";
        }
    sw_cli_print_title(cli, stream, "Share of", name);
    if (sw_cli_get_real(result, "fraction") == 0.0) {
        print_zero(cli, stream);
    } else if (isnan(sw_cli_get_real(result, "log_fraction"))) {
        fputs("\n  no estimate yet\n", stream);
    } else {
        sw_cli_print_estimate(cli, stream, "fraction");
        print_method(cli, stream);
    }
    sw_cli_print_run(cli, stream);
}

const sw_cli_command sw_cli_fraction_command = {
    .name = "fraction",
    .bit = SW_CLI_FRACTION_COMMAND,
    .operands = "FILE",
    .summary = "Estimate the share of a body inside another",
    .description =
        "Estimates the share of the body in FILE that also satisfies the LMI of --inside, "
        "however small that share is. A flat body is measured within its affine hull. It "
        "runs until the confidence interval is as narrow as --error asks.",
    .examples = "spectrawalk generate cube --dim 10 --output cube.dat-s\n"
                "spectrawalk generate ball --dim 10 --output ball.dat-s\n"
                "spectrawalk fraction cube.dat-s --inside ball.dat-s --error 0.05 --json",
    .run = run,
    .report = report,
};
