/* For each variable, its marginal density beside the traces of the first few chains. */
#include "cli/plot/plots.h"
#include "cli/plot/points.h"

#include <math.h>

/* What a panel can show and stay legible. */
enum { USUAL_VARIABLES = 3, TRACED_CHAINS = 3, TRACE_POINTS = 300, MOST_BINS = 60 };

/* A variable whose range is below this share of its size is pinned by an equality. */
static const double PINNED_RANGE = 1e-9;

/* Keeps the extreme points off the frame, as a share of the range. */
static const double MARGIN = 0.04;

typedef struct range {
    double low, high;
    double origin; /* What the axis takes off each value. */
} range;

/* A range that is a smaller share of its values than this would need labels of over five digits. */
static const double NARROW = 2e-3;

/* For a narrow range, the roundest number within it. */
static double choose_origin(double low, double high)
{
    if (high - low >= NARROW * fabs(high))
        return 0.0;
    double unit = pow(10.0, ceil(log10(fabs(high))));
    while (ceil(low / unit) * unit > high)
        unit /= 10.0;
    return ceil(low / unit) * unit;
}

static const char *axis_label(sw_cli_figure *figure, int variable, range seen)
{
    sw_cli_arena *const arena = &figure->cli->arena;
    if (seen.origin == 0.0)
        return sw_cli_format(arena, "x_{%d}", variable + 1);
    return sw_cli_format(arena, "x_{%d} %s %.12g", variable + 1,
                         seen.origin > 0.0 ? "\xe2\x88\x92" : "+", fabs(seen.origin));
}

static range range_of(const sw_cli_points *points, int place)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < points->count; i++) {
        low = fmin(low, sw_cli_point(points, i)[1 + place]);
        high = fmax(high, sw_cli_point(points, i)[1 + place]);
    }
    const bool pinned = high - low <= PINNED_RANGE * fabs(high);
    const double margin = pinned ? 0.5 * fmax(fabs(high), 1.0) : 0.0;
    return (range){low - margin, high + margin, choose_origin(low - margin, high + margin)};
}

static void set_range(sw_cli_figure *figure, char axis, range seen)
{
    const double margin = MARGIN * (seen.high - seen.low);
    sw_cli_set_range(figure, axis, seen.low - seen.origin - margin,
                     seen.high - seen.origin + margin, 0.0);
}

static void draw_marginal(sw_cli_figure *figure, const sw_cli_points *points, int place, range seen)
{
    const double count = (double)points->count;
    const int bins = (int)fmin(ceil(2.0 * cbrt(count)), MOST_BINS); /* Rice's rule. */
    const double width = (seen.high - seen.low) / bins;
    double heights[MOST_BINS] = {0};
    for (size_t i = 0; i < points->count; i++)
        heights[(int)fmin((sw_cli_point(points, i)[1 + place] - seen.low) / width, bins - 1)] +=
            1.0 / (count * width);

    double top = 0.0;
    sw_cli_draw(figure, "$marginal << END");
    for (int bin = 0; bin < bins; bin++) {
        sw_cli_datum(
            figure, 3,
            (const double[]){seen.low - seen.origin + (bin + 0.5) * width, heights[bin], width});
        top = fmax(top, heights[bin]);
    }
    sw_cli_draw(figure, "END");
    set_range(figure, 'x', seen);
    sw_cli_set_range(figure, 'y', 0.0, 1.05 * top, 0.0);
    sw_cli_draw(figure,
                "set xlabel '%s'; set ylabel 'density'\n"
                "plot $marginal using 1:2:3 with boxes lt 1 lw 0.5 fill solid 0.35 notitle",
                axis_label(figure, points->variables[place], seen));
}

/* Returns the number of points in the chain, which is thinned for drawing. */
static size_t put_trace(sw_cli_figure *figure, const sw_cli_points *points, int place, int chain,
                        double origin)
{
    size_t length = 0;
    for (size_t i = 0; i < points->count; i++)
        length += sw_cli_point(points, i)[0] == chain;
    const size_t stride = 1 + length / TRACE_POINTS;
    size_t step = 0;
    sw_cli_draw(figure, "$chain%d << END", chain);
    for (size_t i = 0; i < points->count; i++) {
        const double *const point = sw_cli_point(points, i);
        if (point[0] == chain && step++ % stride == 0)
            sw_cli_datum(figure, 2, (const double[]){(double)step, point[1 + place] - origin});
    }
    sw_cli_draw(figure, "END");
    return length;
}

static void draw_traces(sw_cli_figure *figure, const sw_cli_points *points, int place, range seen)
{
    sw_cli_arena *const arena = &figure->cli->arena;
    const int first = (int)sw_cli_point(points, 0)[0];
    const char *lines = "";
    int chains = 0;
    size_t longest = 2;
    for (size_t i = 0; i < TRACED_CHAINS && i < points->count; i++) {
        const int chain = (int)sw_cli_point(points, i)[0];
        if (i > 0 && chain == first)
            break;
        const size_t length = put_trace(figure, points, place, chain, seen.origin);
        longest = length > longest ? length : longest;
        lines = sw_cli_format(arena, "%s%s$chain%d with lines lt %d lw 0.6 notitle", lines,
                              i > 0 ? ", " : "", chain, ++chains);
    }
    sw_cli_set_range(figure, 'x', 0.0, (double)longest, 1.0);
    set_range(figure, 'y', seen);
    sw_cli_draw(figure, "set xlabel '%s'; set ylabel '%s'\nplot %s",
                chains > 1 ? sw_cli_format(arena, "point, in each of %d chains", chains) : "point",
                axis_label(figure, points->variables[place], seen), lines);
}

sw_status sw_cli_plot_samples(sw_cli_figure *figure)
{
    sw_cli *const cli = figure->cli;
    sw_cli_points points;
    SW_CLI_TRY(sw_cli_points_read(cli, cli->operands[0], USUAL_VARIABLES, &points));
    sw_cli_put_int(cli->result, "dimension", points.dimension);
    sw_cli_figure_begin(figure, 8.0, 0.4 + 2.0 * points.variable_count, points.variable_count, 2,
                        sw_cli_format(&cli->arena, "%s: %s", sw_cli_plot_name(figure),
                                      sw_cli_counted(&cli->arena, points.count, "point")));
    sw_cli_draw(figure, "set lmargin 11; set rmargin 3; set bmargin 3");
    for (int place = 0; place < points.variable_count; place++) {
        const range seen = range_of(&points, place);
        draw_marginal(figure, &points, place, seen);
        draw_traces(figure, &points, place, seen);
    }
    return SW_OK;
}
