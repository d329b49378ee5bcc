/* The command `sample`: sends the points of sw_sample() to a file or to standard output, and
 * reports how well the chains mixed. */
#include "cli/command.h"
#include "cli/density.h"
#include "cli/load.h"
#include "cli/options/assign.h"
#include "cli/report.h"
#include "cli/table_names.h"

#include <unistd.h>

/* In the report. The JSON has them all. */
enum { MOST_COORDINATES = 8 };

/* Whether the user has left the length of the run, the chains and the walk to the program. */
static bool is_bare(const sw_cli *cli)
{
    static const char *const options[] = {"count",           "ess",        "chains", "walk",
                                          "walk-length",     "burn-in",    "start",  "step-length",
                                          "max-reflections", "integrator", "degree"};
    for (size_t i = 0; i < SW_CLI_LENGTH(options); i++)
        if (sw_cli_given(cli, options[i]))
            return false;
    return true;
}

static sw_status choose_destination(sw_cli *cli)
{
    sw_cli_settings *const settings = &cli->settings;
    settings->sample.output = settings->output;
    cli->data_on_stdout = !settings->output && !settings->json;
    settings->sample.stream = cli->data_on_stdout ? stdout : NULL;
    if (cli->data_on_stdout && isatty(STDOUT_FILENO))
        cli->progress.shown &= !cli->progress.terminal; /* The points would cross the bar. */
    if (cli->data_on_stdout && settings->run.checkpoint)
        return SW_CLI_FAIL(
            cli, SW_ERR_USAGE,
            "--checkpoint needs --output, since printed points cannot be taken back");
    SW_CLI_TRY(sw_cli_check_output(cli, settings->sample.matrices));
    return sw_cli_check_output(cli, settings->output);
}

static void put_points(sw_cli *cli, const sw_sample_result *points)
{
    json_object *const result = cli->result;
    sw_cli_put_text(result, "density", sw_cli_density_name(cli));
    sw_cli_put_whole(result, "count", points->count);
    sw_cli_put_whole(result, "walk_length", points->walk_length);
    sw_cli_put_real(result, "min_ess", points->min_ess);
    sw_cli_put_real(result, "max_rhat", points->max_rhat);
    sw_cli_put_vector(result, "mean", points->mean, points->dimension);
    sw_cli_put_vector(result, "mean_se", points->mean_se, points->dimension);
    sw_cli_put_vector(result, "sd", points->sd, points->dimension);
    sw_cli_put_run(cli, points->run);
}

static sw_status run(sw_cli *cli)
{
    sw_cli_settings *const settings = &cli->settings;
    SW_CLI_TRY(choose_destination(cli));
    SW_CLI_TRY(sw_cli_begin_task(cli));
    SW_CLI_TRY(sw_cli_read_density(cli, sw_lmi_dimension(cli->lmi)));
    SW_CLI_TRY(sw_cli_prepare(cli));
    settings->sample.lmi = cli->lmi;
    settings->sample.auto_thin = is_bare(cli);
    sw_sample_result *points;
    const sw_status status = sw_sample(cli->context, cli->body, &settings->run, &settings->sampler,
                                       &settings->sample, &points);
    if (points)
        put_points(cli, points);
    sw_sample_result_destroy(points);
    return status;
}

static void print_coordinates(sw_cli *cli, FILE *stream)
{
    const json_object *const means = sw_cli_get(cli->result, "mean");
    const size_t n = sw_cli_item_count(means);
    const size_t most = sw_cli_get(cli->result, "cells") ? SW_CLI_MOST_CELLS : MOST_COORDINATES;
    sw_cli_grid grid = sw_cli_grid_begin(cli, "lrrr");
    sw_cli_headings(&grid, ",mean,std. error,std. deviation");
    for (size_t i = 0; i < n && i < most; i++) {
        const double error = sw_cli_real(sw_cli_item(sw_cli_get(cli->result, "mean_se"), i));
        sw_cli_cell(&grid, "%s", sw_cli_variable_label(cli, i));
        sw_cli_cell(&grid, "%s", sw_cli_rounded(cli, sw_cli_real(sw_cli_item(means, i)), error));
        sw_cli_number_cell(&grid, error, 2);
        sw_cli_number_cell(&grid, sw_cli_real(sw_cli_item(sw_cli_get(cli->result, "sd"), i)), 3);
    }
    sw_cli_grid_print(&grid, stream);
    if (n > most)
        fprintf(stream, "  and %zu more, which --json gives\n", n - most);
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const result = cli->result;
    if (cli->data_on_stdout && cli->settings.quiet)
        return;
    const uint64_t count = sw_cli_get_whole(result, "count");
    sw_cli_print_title(cli, stream, "Sample of", cli->operands[0]);
    sw_cli_grid grid = sw_cli_grid_begin(cli, "ll");
    sw_cli_field(&grid, "points", "%s", sw_cli_counted(&cli->arena, count, ""));
    sw_cli_field(&grid, "steps between them", "%s",
                 sw_cli_counted(&cli->arena, sw_cli_get_whole(result, "walk_length"), ""));
    sw_cli_field(&grid, "density", "%s", sw_cli_get_text(result, "density"));
    sw_cli_cell(&grid, "least effective size");
    sw_cli_number_cell(&grid, sw_cli_get_real(result, "min_ess"), 3);
    sw_cli_cell(&grid, "largest R-hat");
    sw_cli_number_cell(&grid, sw_cli_get_real(result, "max_rhat"), 4);
    sw_cli_grid_print(&grid, stream);
    if (count > 0)
        print_coordinates(cli, stream);
    sw_cli_print_run(cli, stream);
}

const sw_cli_command sw_cli_sample_command = {
    .name = "sample",
    .bit = SW_CLI_SAMPLE,
    .operands = "FILE",
    .summary = "Draw points, uniformly or from a log-concave density",
    .description =
        "Draws points from the body in FILE, and says how well the chains have mixed. A "
        "warm-up tunes the walk to the body and the density. With no count, chains or walk "
        "options, it gives 1000 nearly independent points from chains of equal length.",
    .examples = "spectrawalk sample body.dat-s --count 10000 --output points.csv\n"
                "spectrawalk sample body.dat-s --ess 1000 --output points.npy\n"
                "spectrawalk sample plane.dat-s --density boltzmann --temperature 0.5",
    .run = run,
    .report = report,
};
