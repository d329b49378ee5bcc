/* The command `optimize`: the best point, its bound and the history from sw_optimize(). */
#include "cli/command.h"
#include "cli/load.h"
#include "cli/options/assign.h"
#include "cli/report.h"

#include <inttypes.h>
#include <math.h>

static void put_optimum(sw_cli *cli, const sw_optimize_result *optimum, int n)
{
    json_object *const result = cli->result;
    sw_cli_put_real(result, "objective", optimum->objective);
    sw_cli_put_real(result, "bound", optimum->bound);
    sw_cli_put_bool(result, "certified", optimum->certified);
    sw_cli_put_bool(result, "maximize", optimum->maximize);
    sw_cli_put_text(result, "stop", sw_stop_name(optimum->stop));
    sw_cli_put_text(result, "stop_reason", sw_stop_text(optimum->stop));
    sw_cli_put_vector(result, "point", optimum->point, n);
    sw_cli_put_int(result, "iterations", optimum->iterations);
    json_object *const history = sw_cli_put_array(result, "history");
    for (int i = 0; i < optimum->iterations; i++) {
        json_object *const iteration = sw_cli_put_object(history, NULL);
        sw_cli_put_real(iteration, "temperature", optimum->history[i]->temperature);
        sw_cli_put_real(iteration, "best", optimum->history[i]->best);
        sw_cli_put_real(iteration, "mean", optimum->history[i]->mean);
        sw_cli_put_real(iteration, "bound", optimum->history[i]->bound);
    }
    sw_cli_put_run(cli, optimum->run);
}

static sw_status run(sw_cli *cli)
{
    sw_optimize_options *const options = &cli->settings.optimize;
    SW_CLI_TRY(sw_cli_begin_task(cli));
    const int n = sw_lmi_dimension(cli->lmi);
    SW_CLI_TRY(sw_cli_vector(cli, sw_cli_given(cli, "objective"), n, &options->objective));
    SW_CLI_TRY(sw_cli_prepare(cli));
    sw_optimize_result *optimum;
    const sw_status status =
        sw_optimize(cli->context, cli->body, &cli->settings.run, options, &optimum);
    if (optimum)
        put_optimum(cli, optimum, n);
    sw_optimize_result_destroy(optimum);
    return status;
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const result = cli->result;
    const bool maximize = json_object_get_boolean(sw_cli_get(result, "maximize"));
    const double objective = sw_cli_get_real(result, "objective");
    const double bound = sw_cli_get_real(result, "bound");
    sw_cli_print_title(cli, stream, maximize ? "Maximum over" : "Minimum over", cli->operands[0]);
    sw_cli_grid grid = sw_cli_grid_begin(cli, "ll");
    sw_cli_field(&grid, "objective", "%s", sw_cli_rounded(cli, objective, NAN));
    if (isnan(bound))
        sw_cli_field(&grid, "proved bound", "none");
    else
        sw_cli_field(&grid, "proved bound", "%.10g (a gap of %.2g)", bound,
                     fabs(objective - bound));
    if (sw_cli_get(result, "point"))
        sw_cli_field(&grid, "point", "%s", sw_cli_point_text(cli, sw_cli_get(result, "point")));
    sw_cli_field(&grid, "temperatures", "%" PRIu64, sw_cli_get_whole(result, "iterations"));
    sw_cli_field(&grid, "stop", "%s", sw_cli_get_text(result, "stop_reason"));
    sw_cli_grid_print(&grid, stream);
    sw_cli_print_run(cli, stream);
}

const sw_cli_command sw_cli_optimize_command = {
    .name = "optimize",
    .bit = SW_CLI_OPTIMIZE,
    .operands = "FILE",
    .summary = "Minimise a linear objective, with a proved bound",
    .description =
        "Minimises c.x over the body in FILE by simulated annealing, until a dual matrix "
        "proves that the best point is within --error of the optimum. The body may be "
        "flat or unbounded.",
    .examples = "spectrawalk optimize plane.dat-s\n"
                "spectrawalk optimize plane.dat-s --objective 1,2 --maximize --json",
    .run = run,
    .report = report,
};
