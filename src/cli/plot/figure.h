/* A gnuplot script, and running it. No file name ever enters a script, and users' text only
 * through sw_cli_label(). */
#ifndef SW_CLI_PLOT_FIGURE_H
#define SW_CLI_PLOT_FIGURE_H

#include "cli/cli.h"

/* Line types 1 to SW_CLI_COLOURS tell series apart. */
enum { SW_CLI_COLOURS = 7 };

typedef struct sw_cli_figure {
    sw_cli *cli;
    FILE *script;
    double axis_digits; /* About how many fit along the x axis of a panel. */
} sw_cli_figure;

/* Checks the output's name and that it can be written, before any work is done. */
sw_status sw_cli_figure_open(sw_cli *cli, sw_cli_figure *out);

/* Begins a page, of a size in inches, with a grid of panels. --title overrides `title`. */
void sw_cli_figure_begin(sw_cli_figure *figure, double width, double height, int rows, int columns,
                         const char *title);

/* Adds a line to the script. */
void sw_cli_draw(sw_cli_figure *figure, const char *format, ...) SW_CLI_PRINTF(2, 3);

/* Adds a line of numbers to a data block. */
void sw_cli_datum(sw_cli_figure *figure, size_t count, const double *values);

/* After sw_cli_figure_begin(). Sets the range of 'x' or 'y', with few enough ticks that their
 * labels never touch. */
void sw_cli_set_range(sw_cli_figure *figure, char axis, double low, double high, double least_step);

/* A quoted text, within which gnuplot gives no character a meaning. Follow it with noenhanced. */
const char *sw_cli_label(sw_cli_figure *figure, const char *text);

/* Writes the output if `status` is SW_OK, and frees the figure in any case. */
sw_status sw_cli_figure_close(sw_cli_figure *figure, sw_status status);

#endif
