/* The kinds of plot. Each draws the input that the first operand names. */
#ifndef SW_CLI_PLOT_PLOTS_H
#define SW_CLI_PLOT_PLOTS_H

#include "cli/plot/figure.h"

sw_status sw_cli_plot_body(sw_cli_figure *figure);
sw_status sw_cli_plot_samples(sw_cli_figure *figure);
sw_status sw_cli_plot_run(sw_cli_figure *figure); /* From the JSON of a task. */

/* Draws nothing, and returns false, unless the run is a volume or a fraction that has phases. */
bool sw_cli_plot_phases(sw_cli_figure *figure, const json_object *run);
sw_status sw_cli_plot_sweep(sw_cli_figure *figure);

/* The input's name without its folders, for a title. */
const char *sw_cli_plot_name(const sw_cli_figure *figure);

#endif
