/* The command `expect`: makes the user's functions, and reports their means from sw_expect(). */
#include "cli/command.h"
#include "cli/density.h"
#include "cli/load.h"
#include "cli/options/assign.h"
#include "cli/report.h"
#include "cli/table_names.h"

#include <math.h>
#include <string.h>

static bool is_function(const sw_cli_assignment *assignment)
{
    return sw_cli_is(assignment, "f") || sw_cli_is(assignment, "inside") ||
           sw_cli_is(assignment, "plugin");
}

static sw_status read_quantiles(sw_cli *cli)
{
    const sw_cli_assignment *const given = sw_cli_given(cli, "quantiles");
    sw_expect_options *const options = &cli->settings.expect;
    if (!given)
        return SW_OK;
    options->quantile_count = (int)sw_cli_split(&cli->arena, given->text, ',').count;
    return sw_cli_vector(cli, given, options->quantile_count, &options->quantiles);
}

static void put_estimates(sw_cli *cli, const sw_expect_result *means)
{
    json_object *const result = cli->result;
    sw_cli_put_text(result, "density", sw_cli_density_name(cli));
    sw_cli_put_whole(result, "count", means->count);
    sw_cli_put_real(result, "confidence", cli->settings.expect.confidence);
    if (cli->settings.expect.quantile_count > 0)
        sw_cli_put_vector(result, "quantile_levels", cli->settings.expect.quantiles,
                          cli->settings.expect.quantile_count);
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
        sw_cli_put_real(item, "sd", estimate->sd);
        if (estimate->quantile_count > 0) {
            sw_cli_put_vector(item, "quantiles", estimate->quantiles, estimate->quantile_count);
            sw_cli_put_vector(item, "quantile_se", estimate->quantile_se, estimate->quantile_count);
        }
    }
    sw_cli_put_run(cli, means->run);
}

static sw_status run(sw_cli *cli)
{
    if (!sw_cli_given(cli, "f") && !sw_cli_given(cli, "inside") && !sw_cli_given(cli, "plugin"))
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "expect needs a function: --f, --inside or --plugin");
    SW_CLI_TRY(read_quantiles(cli));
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

/* A figure whose error is not known may be off by about as much as the function varies. */
static double rounding_error(const json_object *estimate, double error)
{
    return isfinite(error) ? error : sw_cli_get_real(estimate, "sd");
}

static const char *mean_text(sw_cli *cli, const json_object *estimate)
{
    const double mean = sw_cli_get_real(estimate, "mean");
    const double error = rounding_error(estimate, sw_cli_get_real(estimate, "se"));
    const double low = sw_cli_real(sw_cli_item(sw_cli_get(estimate, "interval"), 0));
    const double high = sw_cli_real(sw_cli_item(sw_cli_get(estimate, "interval"), 1));
    if (mean == 0.0 && low == 0.0 && high > 0.0) /* An event that never happened. */
        return sw_cli_format(&cli->arena, "< %s", sw_cli_rounded(cli, high, error));
    return sw_cli_rounded(cli, mean, error);
}

static void add_law(sw_cli *cli, sw_cli_grid *grid, const json_object *estimate)
{
    const json_object *const quantiles = sw_cli_get(estimate, "quantiles");
    sw_cli_cell(grid, "%s", sw_cli_function_label(cli, sw_cli_get_text(estimate, "name")));
    sw_cli_cell(grid, "%s", mean_text(cli, estimate));
    sw_cli_number_cell(grid, sw_cli_get_real(estimate, "sd"), 3);
    for (size_t k = 0; k < sw_cli_item_count(quantiles); k++) {
        const double error = sw_cli_real(sw_cli_item(sw_cli_get(estimate, "quantile_se"), k));
        sw_cli_cell(grid, "%s",
                    sw_cli_rounded(cli, sw_cli_real(sw_cli_item(quantiles, k)),
                                   rounding_error(estimate, error)));
    }
}

static void print_laws(sw_cli *cli, FILE *stream)
{
    const json_object *const estimates = sw_cli_get(cli->result, "estimates");
    const json_object *const levels = sw_cli_get(cli->result, "quantile_levels");
    const size_t columns = 3 + sw_cli_item_count(levels);
    char *const alignment = memset(sw_cli_alloc(&cli->arena, columns + 1, 1), 'r', columns);
    alignment[0] = 'l';
    sw_cli_grid grid = sw_cli_grid_begin(cli, alignment);
    sw_cli_headings(&grid, "function,mean,std. deviation");
    for (size_t k = 0; k < sw_cli_item_count(levels); k++)
        sw_cli_cell(&grid, "%.12g%% quantile", 100.0 * sw_cli_real(sw_cli_item(levels, k)));
    for (size_t i = 0; i < sw_cli_item_count(estimates); i++)
        add_law(cli, &grid, sw_cli_item(estimates, i));
    sw_cli_grid_print(&grid, stream);
}

static void add_error(sw_cli *cli, sw_cli_grid *grid, const json_object *estimate)
{
    const double error = sw_cli_get_real(estimate, "se");
    const double low = sw_cli_real(sw_cli_item(sw_cli_get(estimate, "interval"), 0));
    const double high = sw_cli_real(sw_cli_item(sw_cli_get(estimate, "interval"), 1));
    sw_cli_cell(grid, "%s", sw_cli_get_text(estimate, "name"));
    if (low <= high)
        sw_cli_cell(grid, "%s to %s", sw_cli_rounded(cli, low, error),
                    sw_cli_rounded(cli, high, error));
    else
        sw_cli_cell(grid, "-");
    sw_cli_number_cell(grid, error, 2);
    sw_cli_number_cell(grid, sw_cli_get_real(estimate, "ess"), 3);
    sw_cli_number_cell(grid, sw_cli_get_real(estimate, "rhat"), 4);
}

static void print_errors(sw_cli *cli, FILE *stream)
{
    const json_object *const estimates = sw_cli_get(cli->result, "estimates");
    fprintf(stream,
            "\nThe Monte Carlo error of each mean, which more points would shrink. It is not "
            "a\ncredible interval: %s.\n",
            sw_cli_get(cli->result, "quantile_levels") ? "two quantiles make one"
                                                       : "--quantiles 0.025,0.975 gives one");
    sw_cli_grid grid = sw_cli_grid_begin(cli, "lrrrr");
    sw_cli_headings(&grid,
                    sw_cli_format(&cli->arena,
                                  "function,%.12g%% interval of the mean,std. error,ESS,R-hat",
                                  100.0 * sw_cli_get_real(cli->result, "confidence")));
    for (size_t i = 0; i < sw_cli_item_count(estimates); i++)
        add_error(cli, &grid, sw_cli_item(estimates, i));
    sw_cli_grid_print(&grid, stream);
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const result = cli->result;
    sw_cli_print_title(cli, stream, "Means over", cli->operands[0]);
    print_laws(cli, stream);
    print_errors(cli, stream);
    fprintf(stream, "\n%s from the %s density",
            sw_cli_counted(&cli->arena, sw_cli_get_whole(result, "count"), "point"),
            sw_cli_get_text(result, "density"));
    sw_cli_print_run(cli, stream);
}

const sw_cli_command sw_cli_expect_command = {
    .name = "expect",
    .bit = SW_CLI_EXPECT,
    .operands = "FILE",
    .summary = "Estimate means, quantiles and probabilities",
    .description =
        "Estimates the mean of each function over the body in FILE, with its Monte Carlo "
        "error, and the function's standard deviation and quantiles. It stores no points. The mean "
        "of a comparison, or of --inside, is a "
        "probability.",
    .examples = "spectrawalk expect body.dat-s --f 'x1^2' --f 'x1 + x2 > 0.5' --abs-error 0.01\n"
                "spectrawalk expect body.dat-s --f 'x1^2' --density determinant --power 2\n"
                "spectrawalk expect body.dat-s --f 'F(2,1)' --f eigmin --quantiles 0.025,0.975",
    .run = run,
    .report = report,
};
