/* The command `expect`: makes the user's functions, and reports their means from sw_expect(). */
#include "cli/command.h"
#include "cli/density.h"
#include "cli/load.h"
#include "cli/options/assign.h"
#include "cli/report.h"

static bool is_function(const sw_cli_assignment *assignment)
{
    return sw_cli_is(assignment, "f") || sw_cli_is(assignment, "inside") ||
           sw_cli_is(assignment, "plugin");
}

static void put_estimates(sw_cli *cli, const sw_expect_result *means)
{
    json_object *const result = cli->result;
    sw_cli_put_text(result, "density", sw_cli_density_name(cli));
    sw_cli_put_whole(result, "count", means->count);
    sw_cli_put_real(result, "confidence", cli->settings.expect.confidence);
    json_object *const list = sw_cli_put_array(result, "estimates");
    for (int i = 0; i < means->estimate_count; i++) {
        const sw_estimate *const estimate = means->estimates[i];
        json_object *const item = sw_cli_put_object(list, NULL);
        sw_cli_put_text(item, "name", estimate->name);
        sw_cli_put_real(item, "mean", estimate->mean);
        sw_cli_put_real(item, "se", estimate->se);
        sw_cli_put_vector(item, "interval", (const double[]){estimate->low, estimate->high}, 2);
        sw_cli_put_real(item, "ess", estimate->ess);
        sw_cli_put_real(item, "rhat", estimate->rhat);
    }
    sw_cli_put_run(cli, means->run);
}

static sw_status run(sw_cli *cli)
{
    if (!sw_cli_given(cli, "f") && !sw_cli_given(cli, "inside") && !sw_cli_given(cli, "plugin"))
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "expect needs a function: --f, --inside or --plugin");
    SW_CLI_TRY(sw_cli_begin_task(cli));
    const int n = sw_lmi_dimension(cli->lmi);
    sw_function **const functions =
        sw_cli_alloc(&cli->arena, cli->assignment_count, sizeof(sw_function *));
    int count = 0;
    for (size_t i = 0; i < cli->assignment_count; i++)
        if (is_function(&cli->assignments[i]))
            SW_CLI_TRY(sw_cli_make_function(cli, &cli->assignments[i], n, &functions[count++]));
    SW_CLI_TRY(sw_cli_read_density(cli, n));
    SW_CLI_TRY(sw_cli_prepare(cli));

    const sw_cli_settings *const settings = &cli->settings;
    sw_expect_result *means;
    const sw_status status = sw_expect(cli->context, cli->body, &settings->run, &settings->sampler,
                                       count, functions, &settings->expect, &means);
    if (means)
        put_estimates(cli, means);
    sw_expect_result_destroy(means);
    return status;
}

static void add_estimate(sw_cli *cli, sw_cli_grid *grid, const json_object *estimate)
{
    const double mean = sw_cli_get_real(estimate, "mean");
    const double error = sw_cli_get_real(estimate, "se");
    const double low = sw_cli_real(sw_cli_item(sw_cli_get(estimate, "interval"), 0));
    const double high = sw_cli_real(sw_cli_item(sw_cli_get(estimate, "interval"), 1));
    sw_cli_cell(grid, "%s", sw_cli_get_text(estimate, "name"));
    if (mean == 0.0 && low == 0.0 && high > 0.0) /* An event that never happened. */
        sw_cli_cell(grid, "< %s", sw_cli_rounded(cli, high, error));
    else
        sw_cli_cell(grid, "%s", sw_cli_rounded(cli, mean, error));
    if (low <= high)
        sw_cli_cell(grid, "%s to %s", sw_cli_rounded(cli, low, error),
                    sw_cli_rounded(cli, high, error));
    else
        sw_cli_cell(grid, "-");
    sw_cli_number_cell(grid, error, 2);
    sw_cli_number_cell(grid, sw_cli_get_real(estimate, "ess"), 3);
    sw_cli_number_cell(grid, sw_cli_get_real(estimate, "rhat"), 4);
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const result = cli->result;
    const json_object *const estimates = sw_cli_get(result, "estimates");
    sw_cli_print_title(cli, stream, "Means over", cli->operands[0]);
    sw_cli_grid grid = sw_cli_grid_begin(cli, "lrrrrr");
    sw_cli_headings(&grid,
                    sw_cli_format(&cli->arena, "function,mean,%g%% interval,std. error,ESS,R-hat",
                                  100.0 * sw_cli_get_real(result, "confidence")));
    for (size_t i = 0; i < sw_cli_item_count(estimates); i++)
        add_estimate(cli, &grid, sw_cli_item(estimates, i));
    sw_cli_grid_print(&grid, stream);
    fprintf(stream, "\n%s from the %s density",
            sw_cli_counted(&cli->arena, sw_cli_get_whole(result, "count"), "point"),
            sw_cli_get_text(result, "density"));
    sw_cli_print_run(cli, stream);
}

const sw_cli_command sw_cli_expect_command = {
    .name = "expect",
    .bit = SW_CLI_EXPECT,
    .operands = "FILE",
    .summary = "Estimate the means of functions, and probabilities",
    .description = "Estimates the mean of each function over the body in FILE, with a confidence "
                   "interval, and stores no points. The mean of a comparison, or of --inside, is a "
                   "probability.",
    .examples = "spectrawalk expect body.dat-s --f 'x1^2' --f 'x1 + x2 > 0.5' --abs-error 0.01\n"
                "spectrawalk expect body.dat-s --f 'x1^2' --density determinant --power 2",
    .run = run,
    .report = report,
};
