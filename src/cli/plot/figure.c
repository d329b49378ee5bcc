#include "cli/plot/figure.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* The width of a digit of the figures' font, and of a panel's two margins, in inches. */
static const double DIGIT_WIDTH = 0.09;
static const double MARGINS = 1.3;

enum {
    MOST_TICKS = 6,
    USUAL_DIGITS = 6, /* Of a label. Larger numbers are shown with a power of ten, */
    POWER_LENGTH = 5, /* which is as wide as this many digits. */
    LABEL_GAP = 1
};

typedef enum kind { PNG, SVG, PDF, SCRIPT, KINDS } kind;

static kind kind_of(const char *path)
{
    static const char *const endings[KINDS] = {".png", ".svg", ".pdf", ".gp"};
    kind found = PNG;
    while (found < KINDS && !sw_cli_ends_with(path, endings[found]))
        found++;
    return found;
}

sw_status sw_cli_figure_open(sw_cli *cli, sw_cli_figure *out)
{
    const char *const path = cli->settings.output;
    if (!path || kind_of(path) == KINDS)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE,
                           "plot needs an --output that ends in .png, .svg, .pdf or .gp");
    SW_CLI_TRY(sw_output_check(cli->context, path));
    *out = (sw_cli_figure){.cli = cli, .script = tmpfile()};
    return out->script ? SW_OK : SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "make", "a temporary file");
}

void sw_cli_draw(sw_cli_figure *figure, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(figure->script, format, arguments);
    va_end(arguments);
    fputc('\n', figure->script);
}

void sw_cli_datum(sw_cli_figure *figure, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++) {
        if (isfinite(values[i]))
            fprintf(figure->script, "%.12g", values[i]);
        else
            fputs("NaN", figure->script);
        fputc(i + 1 < count ? ' ' : '\n', figure->script);
    }
}

/* The significant digits that tell ticks apart, where the largest label has this size. */
static int tick_digits(double size, double step)
{
    return (int)fmax(floor(log10(size)) - floor(log10(1.001 * step)) + 1.0, 1.0);
}

/* Of the longest label, as gnuplot's %h writes it: in full, or else times a power of ten. */
static double label_length(double low, double high, double step)
{
    const double size = fmax(fabs(low), fabs(high));
    const double exponent = floor(log10(size));
    const double digits = tick_digits(size, step);
    const double least = low < 0.0 && high > 0.0 ? step : fmax(fmin(fabs(low), fabs(high)), step);
    const bool scientific = least < 1e-4 || exponent >= fmax(digits, USUAL_DIGITS);
    return (low < 0.0) + 1.0 +
           (scientific ? digits + POWER_LENGTH : fmax(digits - fmin(exponent, 0.0), exponent));
}

/* The least of 1, 2 or 5 times a power of ten that is at least `rough`. */
static double round_step(double rough)
{
    double step = pow(10.0, floor(log10(rough)));
    for (int i = 0; i < 3 && step < rough; i++)
        step *= i == 1 ? 2.5 : 2.0;
    return step;
}

/* Long labels take a longer step. Where that would leave a lone tick, which shows no scale, the
 * outermost two of the short step are labelled instead. */
void sw_cli_set_range(sw_cli_figure *figure, char axis, double low, double high, double least_step)
{
    const double length = high - low;
    const double fine = fmax(round_step(length / MOST_TICKS), least_step);
    const double room =
        axis == 'x' ? length * (label_length(low, high, fine) + LABEL_GAP) / figure->axis_digits
                    : 0.0;
    const double step = room > fine ? round_step(room) : fine;
    const double ends[2] = {ceil(low / fine) * fine + 0.0, floor(high / fine) * fine + 0.0};
    const bool lone =
        floor(high / step) <= ceil(low / step) && ends[1] - ends[0] >= room && step > fine;
    sw_cli_draw(figure, "set %crange [%.15e:%.15e]; set format %c '%%.%.0fh'", axis, low, high,
                axis, fmax(tick_digits(fmax(fabs(low), fabs(high)), fine), USUAL_DIGITS));
    if (lone)
        sw_cli_draw(figure, "set %ctics %.15e,%.15e", axis, ends[0], ends[1] - ends[0]);
    else
        sw_cli_draw(figure, "set %ctics %.3e", axis, step);
}

/* gnuplot looks for backticks and macros before it parses a line, so these, and whatever could
 * end the string, are spelt in octal. */
const char *sw_cli_label(sw_cli_figure *figure, const char *text)
{
    sw_cli_arena *const arena = &figure->cli->arena;
    text = sw_cli_printable(arena, text);
    const size_t size = 4 * strlen(text) + 3;
    char *const quoted = sw_cli_alloc(arena, size, 1);
    size_t length = 0;
    quoted[length++] = '"';
    for (; *text != '\0'; text++)
        length += (size_t)(strchr("\"'`\\@$", *text)
                               ? snprintf(quoted + length, size - length, "\\%03o", *text)
                               : snprintf(quoted + length, size - length, "%c", *text));
    quoted[length] = '"';
    return quoted;
}

/* The scales give all three the same look: 10-point text on a page of so many inches. */
static void set_terminal(sw_cli_figure *figure, double width, double height)
{
    switch (kind_of(figure->cli->settings.output)) {
    case PNG:
        sw_cli_draw(figure,
                    "set terminal pngcairo size %.0f,%.0f font 'sans,10' fontscale 2.08 "
                    "linewidth 2 pointscale 2 dashlength 1",
                    200.0 * width, 200.0 * height);
        break;
    case SVG:
        sw_cli_draw(figure,
                    "set terminal svg size %.0f,%.0f font 'sans-serif,13' background 'white'",
                    96.0 * width, 96.0 * height);
        break;
    default:
        sw_cli_draw(figure,
                    "set terminal pdfcairo size %gin,%gin font 'sans,10' fontscale 0.75 "
                    "linewidth 1.3 pointscale 0.8",
                    width, height);
    }
}

void sw_cli_figure_begin(sw_cli_figure *figure, double width, double height, int rows, int columns,
                         const char *title)
{
    /* Okabe and Ito's colours, which colour-blind readers can tell apart. */
    static const char *const colours[SW_CLI_COLOURS] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                                        "E69F00", "56B4E9", "000000"};
    static const int marks[SW_CLI_COLOURS] = {7, 5, 9, 13, 11, 6, 4};
    const sw_cli_settings *const settings = &figure->cli->settings;
    figure->axis_digits = (width / columns - MARGINS) / DIGIT_WIDTH;
    sw_cli_draw(figure, "set encoding utf8");
    set_terminal(figure, width, height);
    for (int i = 0; i < SW_CLI_COLOURS; i++)
        sw_cli_draw(figure, "set linetype %d lc rgb '#%s' lw 1.4 pt %d ps 0.6", i + 1, colours[i],
                    marks[i]);
    sw_cli_draw(figure, "set border 3 lc rgb '#404040' lw 0.8\n"
                        "set tics nomirror out scale 0.6,0.3 textcolor rgb '#404040'\n"
                        "set grid ytics lt 1 lw 0.6 lc rgb '#E6E6E6'\n"
                        "set key top right samplen 2 spacing 1.15\n"
                        "set xtics offset 0,0.3; set ytics offset 0.5,0; set xlabel offset 0,0.6\n"
                        "set errorbars 0.8; set pointintervalbox 0; set minussign; set format "
                        "'%%h'; set tmargin 1.2");
    if (settings->no_title)
        sw_cli_draw(figure, "set multiplot layout %d,%d", rows, columns);
    else
        sw_cli_draw(figure, "set multiplot layout %d,%d title %s noenhanced", rows, columns,
                    sw_cli_label(figure, settings->title ? settings->title : title));
}

static sw_status copy_to_output(sw_cli *cli, FILE *from)
{
    sw_output *output;
    SW_CLI_TRY(sw_output_open(cli->context, cli->settings.output, &output));
    rewind(from);
    char buffer[BUFSIZ];
    for (size_t length; (length = fread(buffer, 1, sizeof buffer, from)) > 0;)
        (void)fwrite(buffer, 1, length, sw_output_stream(output));
    if (!ferror(from))
        return sw_output_commit(cli->context, output);
    sw_output_abandon(output);
    return SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "read", "a temporary file");
}

/* Returns an errno. `files` become its standard input, output and error. */
static int spawn_gnuplot(FILE *const files[3], int *outcome)
{
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause != 0)
        return cause;
    for (int i = 0; i < 3 && cause == 0; i++)
        cause = posix_spawn_file_actions_adddup2(&actions, fileno(files[i]), i);
    char program[] = "gnuplot";
    char no_startup_files[] = "--default-settings";
    char script[] = "/dev/stdin"; /* As a file, so that it stops at the first error. */
    char *const arguments[] = {program, no_startup_files, script, NULL};
    pid_t child = 0;
    if (cause == 0)
        cause = posix_spawnp(&child, program, &actions, NULL, arguments, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    return cause == 0 && waitpid(child, outcome, 0) < 0 ? errno : cause;
}

static const char *last_line(sw_cli *cli, FILE *log)
{
    const char *last = "it gave no reason";
    char line[256];
    rewind(log);
    while (fgets(line, sizeof line, log))
        if (line[strspn(line, " \t\n")] != '\0')
            last = sw_cli_format(&cli->arena, "%.*s", (int)strcspn(line, "\n"), line);
    return last;
}

static sw_status run_gnuplot(sw_cli *cli, FILE *const files[3])
{
    if (!files[1] || !files[2])
        return SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "make", "a temporary file");
    int outcome = 0;
    errno = spawn_gnuplot(files, &outcome);
    if (errno == ENOENT)
        return SW_CLI_FAIL(cli, SW_ERR_SYSTEM,
                           "plot needs gnuplot: install it (on Debian or Ubuntu, apt install "
                           "gnuplot-nox), or write a script for it with --output FILE.gp");
    if (errno != 0)
        return SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "run", "gnuplot");
    if (outcome != 0)
        return SW_CLI_FAIL(cli, SW_ERR_SYSTEM, "gnuplot failed: %s", last_line(cli, files[2]));
    return copy_to_output(cli, files[1]);
}

static sw_status render(sw_cli_figure *figure)
{
    sw_cli *const cli = figure->cli;
    sw_cli_draw(figure, "unset multiplot");
    if (fflush(figure->script) != 0 || ferror(figure->script))
        return SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "write", "a temporary file");
    if (kind_of(cli->settings.output) == SCRIPT)
        return copy_to_output(cli, figure->script);
    rewind(figure->script);
    FILE *const files[3] = {figure->script, tmpfile(), tmpfile()};
    const sw_status status = run_gnuplot(cli, files);
    for (int i = 1; i < 3; i++)
        if (files[i])
            (void)fclose(files[i]);
    return status;
}

sw_status sw_cli_figure_close(sw_cli_figure *figure, sw_status status)
{
    if (status == SW_OK)
        status = render(figure);
    (void)fclose(figure->script);
    return status;
}
