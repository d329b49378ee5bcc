/* A run from its JSON, and the history of an optimisation. */
#include "cli/plot/plots.h"

#include <math.h>
#include <stdlib.h>

static void draw_history(sw_cli_figure *figure, const json_object *run, const json_object *history)
{
    const size_t count = sw_cli_item_count(history);
    const bool maximize = json_object_get_boolean(sw_cli_get(run, "maximize"));
    const double objective = sw_cli_get_real(run, "objective");
    sw_cli_figure_begin(figure, 8.5, 3.6, 1, 2,
                        sw_cli_format(&figure->cli->arena, "%s: a %s of %.7g",
                                      sw_cli_plot_name(figure), maximize ? "maximum" : "minimum",
                                      objective));
    sw_cli_draw(figure, "# iteration, best, bound, gap, temperature\n$history << END");
    double farthest = NAN; /* Of the bounds, from the optimum. */
    for (size_t i = 0; i < count; i++) {
        const json_object *const iteration = sw_cli_item(history, i);
        const double best = sw_cli_get_real(iteration, "best");
        const double bound = sw_cli_get_real(iteration, "bound");
        farthest = fmax(farthest, fabs(bound - objective));
        sw_cli_datum(figure, 5,
                     (const double[]){(double)i + 1.0, best, bound, fabs(best - bound),
                                      sw_cli_get_real(iteration, "temperature")});
    }
    /* The first bounds may be far out, and must not flatten the objective's curve. */
    const double fall = sw_cli_get_real(sw_cli_item(history, 0), "best") - objective;
    const double span = fabs(fall) > 0.0 ? fabs(fall) : fmax(fabs(objective), 1.0);
    const bool bounded = !isnan(farthest);
    const double past = 0.1 * span + (bounded ? fmin(farthest, 0.6 * span) : 0.0);
    sw_cli_draw(figure, "END");
    sw_cli_set_range(figure, 'x', 0.0, (double)count + 1.0, 1.0);
    sw_cli_set_range(figure, 'y', objective - (maximize ? 1.1 * span : past),
                     objective + (maximize ? past : 1.1 * span), 0.0);
    sw_cli_draw(figure,
                "set key %s right\n"
                "set xlabel 'iteration'; set ylabel 'objective'\n"
                "plot $history using 1:2 with lines lt 1 title 'best point'%s",
                maximize ? "bottom" : "top",
                bounded ? ", \\\n     $history using 1:3 with lines lt 2 title 'proved bound'"
                        : "");
    sw_cli_draw(figure,
                "set yrange [*:*]; set ytics autofreq; set logscale y; set format y '10^{%%T}'; "
                "unset mytics\n"
                "set key top right; unset ylabel\n"
                "plot %s$history using 1:5 with lines lt 3 dt 2 title 'temperature'",
                bounded ? "$history using 1:4 with lines lt 2 title 'gap to the bound', \\\n     "
                        : "");
}

static sw_status draw_run(sw_cli_figure *figure, const json_object *run)
{
    sw_cli *const cli = figure->cli;
    const json_object *const history = sw_cli_get(run, "history");
    if (sw_cli_item_count(history) > 0 && !isnan(sw_cli_get_real(run, "objective")))
        draw_history(figure, run, history);
    else if (!sw_cli_plot_phases(figure, run))
        return SW_CLI_FAIL(
            cli, SW_ERR_INPUT,
            "%s has neither the phases of a volume or a fraction nor the history of an "
            "optimisation",
            cli->operands[0]);
    sw_cli_put_whole(cli->result, "dimension", sw_cli_get_whole(run, "dimension"));
    sw_cli_put_whole(cli->result, "matrix_size", sw_cli_get_whole(run, "matrix_size"));
    return SW_OK;
}

sw_status sw_cli_plot_run(sw_cli_figure *figure)
{
    sw_cli *const cli = figure->cli;
    char *text;
    SW_CLI_TRY(sw_text_load(cli->context, cli->operands[0], &text));
    enum json_tokener_error error;
    json_object *const run = json_tokener_parse_verbose(text, &error);
    free(text);
    const sw_status status = run ? draw_run(figure, run)
                                 : SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s is not JSON: %s",
                                               cli->operands[0], json_tokener_error_desc(error));
    json_object_put(run);
    return status;
}
