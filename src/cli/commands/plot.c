/* The command `plot`: tells what kind of file it was given, and hands it to a plot in cli/plot. */
#include "cli/command.h"
#include "cli/plot/plots.h"
#include "cli/plot/points.h"

#include <string.h>
#include <sys/stat.h>

/* A file's kind is judged by its first so many bytes. */
enum { START_BYTES = 4096 };

typedef struct plot {
    const char *kind;
    sw_status (*draw)(sw_cli_figure *figure);
} plot;

const char *sw_cli_plot_name(const sw_cli_figure *figure)
{
    const char *const path = figure->cli->operands[0];
    const char *const slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* By the content. What is not recognised is a body, whose reader says what is wrong with it. */
static plot choose_plot(const char *path)
{
    char start[START_BYTES + 1] = "";
    struct stat status;
    FILE *const file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    const size_t length = file ? fread(start, 1, START_BYTES, file) : 0;
    if (file)
        (void)fclose(file);
    if (sw_cli_holds_points(start, length))
        return (plot){"samples", sw_cli_plot_samples};

    size_t kept = 0; /* The visible ASCII, which is the same in any encoding. */
    for (size_t i = 0; i < length; i++)
        if (start[i] > ' ' && start[i] <= '~')
            start[kept++] = start[i];
    start[kept] = '\0';
    if (strncmp(start, "{\"", 2) == 0)
        return (plot){"run", sw_cli_plot_run};
    if (strstr(start, "exit_code"))
        return (plot){"sweep", sw_cli_plot_sweep};
    return (plot){"body", sw_cli_plot_body};
}

static sw_status run(sw_cli *cli)
{
    if (sw_context_ranks(cli->context) > 1)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "plot runs on one process: start it without mpirun");
    const plot chosen = choose_plot(cli->operands[0]);
    sw_cli_put_text(cli->result, "kind", chosen.kind);
    sw_cli_figure figure;
    SW_CLI_TRY(sw_cli_figure_open(cli, &figure));
    const sw_status status = sw_cli_figure_close(&figure, chosen.draw(&figure));
    if (status == SW_ERR_INPUT && chosen.draw == sw_cli_plot_body && !cli->lmi)
        sw_cli_set_message(cli,
                           "%s; plot takes a body, or a file that sample, sweep or --json wrote",
                           sw_cli_message(cli));
    return status;
}

static void report(sw_cli *cli, FILE *stream)
{
    fprintf(stream, "Wrote %s\n", sw_cli_printable(&cli->arena, cli->settings.output));
}

const sw_cli_command sw_cli_plot_command = {
    .name = "plot",
    .bit = SW_CLI_PLOT,
    .operands = "INPUT",
    .summary = "Draw a body, a sample, a run or a sweep",
    .description =
        "Draws INPUT through gnuplot. A body gives its boundary and points in two "
        "variables; a file from sample, marginals and traces; the --json of volume or fraction, "
        "its "
        "curve and interval; that of optimize, its history and bound; the results of a sweep, its "
        "estimates and times.",
    .examples = "spectrawalk plot plane.dat-s --density boltzmann --output plane.png\n"
                "spectrawalk plot points.csv --variables 1,2,10 --output marginals.pdf\n"
                "spectrawalk plot results.csv --output sweep.svg",
    .run = run,
    .report = report,
};
