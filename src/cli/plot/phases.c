/* A volume or a fraction, from its JSON: the curve that its phases trace, and how its interval
 * builds up along that curve. */
#include "cli/estimate.h"
#include "cli/plot/plots.h"

#include <math.h>

/* What differs between the two. */
typedef struct quantity {
    const char *name;
    const char *radius; /* The phases' key, */
    const char *x_label;
    const char *y_label;
    size_t off_curve; /* and how many of the last phases are no step along the curve. */
} quantity;

static const quantity QUANTITIES[] = {
    {"volume", "radius", "radius of the ball, after rounding", "share of the body in the ball", 1},
    {"fraction", "scale", "enlargement of the intersection", "share of the body in it", 0},
};

/* Room about a curve: a share of its width, and decades below it. */
static const double SIDE_MARGIN = 0.08;
static const double BOTTOM_MARGIN = 0.2;

typedef struct chart {
    sw_cli_figure *figure;
    const quantity *of;
    const json_object *phases;
    double confidence; /* In per cent. */
    double reach;      /* Of the interval, in standard errors. */
} chart;

static double phase_value(const chart *self, size_t phase, const char *key)
{
    return sw_cli_get_real(sw_cli_item(self->phases, phase), key);
}

/* Of the logarithm of the product of the ratios up to that phase. */
static double half_width(const chart *self, size_t last)
{
    double variance = 0.0;
    for (size_t i = 0; i <= last; i++)
        variance += pow(phase_value(self, i, "ratio_se") / phase_value(self, i, "ratio"), 2);
    return isfinite(variance) ? self->reach * sqrt(variance) : 0.0;
}

/* The running product of the ratios is the share of the body within a radius. */
static void draw_curve(const chart *self, size_t count)
{
    sw_cli_figure *const figure = self->figure;
    double decades = 0.0;
    sw_cli_draw(figure, "$shares << END");
    for (size_t i = 0; i < count; i++) {
        decades += log10(phase_value(self, i, "ratio"));
        sw_cli_datum(figure, 3,
                     (const double[]){phase_value(self, i, self->of->radius), decades,
                                      half_width(self, i) / M_LN10});
    }
    sw_cli_draw(figure, "END");
    const double high = phase_value(self, 0, self->of->radius);
    const double low = phase_value(self, count - 1, self->of->radius);
    const double margin = SIDE_MARGIN * (count > 1 ? high - low : high);
    sw_cli_set_range(figure, 'x', low - margin, high + margin, 0.0);
    sw_cli_set_range(figure, 'y', floor(decades - BOTTOM_MARGIN), 0.0, 1.0);
    sw_cli_draw(figure,
                "set format y '10^{%%h}'; set xlabel '%s'; set ylabel '%s'\n"
                "plot $shares with yerrorlines lt 1 notitle",
                self->of->x_label, self->of->y_label);
}

/* Beside a curve of many decades an interval is thinner than the line, so it has its own panel. */
static void draw_interval(const chart *self)
{
    sw_cli_figure *const figure = self->figure;
    const size_t count = sw_cli_item_count(self->phases);
    sw_cli_draw(figure, "$interval << END");
    sw_cli_datum(figure, 3, (const double[]){0.0, 0.0, 0.0});
    for (size_t i = 0; i < count; i++)
        sw_cli_datum(figure, 3,
                     (const double[]){(double)i + 1.0, 100.0 * expm1(-half_width(self, i)),
                                      100.0 * expm1(half_width(self, i))});
    sw_cli_draw(figure, "END");
    const double widest = 100.0 * expm1(half_width(self, count - 1));
    const double room = widest > 0.0 ? 1.6 * widest : 1.0; /* The key goes above the band. */
    sw_cli_set_range(figure, 'x', 0.0, (double)count + 0.5, 1.0);
    sw_cli_set_range(figure, 'y', -room, room, 0.0);
    sw_cli_draw(
        figure,
        "set format y '%%h%%%%'; set key top left reverse Left\n"
        "set xlabel 'phases taken together'; set ylabel '%.12g%% interval about the estimate'\n"
        "plot $interval with filledcurves lt 1 fill solid 0.25 noborder notitle, \\\n"
        "     $interval every ::%zu using 1:(0):2:3 with yerrorbars lt 2 title 'the %s'",
        self->confidence, count, self->of->name);
}

bool sw_cli_plot_phases(sw_cli_figure *figure, const json_object *run)
{
    sw_cli_arena *const arena = &figure->cli->arena;
    const quantity *const of = &QUANTITIES[sw_cli_get(run, "log_fraction") != NULL];
    const double value = sw_cli_get_real(run, sw_cli_format(arena, "log_%s", of->name));
    const double error = sw_cli_get_real(run, sw_cli_format(arena, "log_%s_se", of->name));
    const json_object *const ends =
        sw_cli_get(run, sw_cli_format(arena, "log_%s_interval", of->name));
    const double low = sw_cli_real(sw_cli_item(ends, 0));
    const chart self = {figure, of, sw_cli_get(run, "phases"),
                        100.0 * sw_cli_get_real(run, "confidence"), (value - low) / error};
    const size_t count = sw_cli_item_count(self.phases);
    if (count <= of->off_curve || isnan(value))
        return false;

    const int digits = sw_cli_estimate_digits(error);
    sw_cli_figure_begin(
        figure, 8.5, 3.6, 1, 2,
        sw_cli_format(arena, "%s: a %s of %s, %.12g%% interval %s to %s", sw_cli_plot_name(figure),
                      of->name, sw_cli_exponential(arena, value, digits), self.confidence,
                      sw_cli_exponential(arena, low, digits),
                      sw_cli_exponential(arena, sw_cli_real(sw_cli_item(ends, 1)), digits)));
    draw_curve(&self, count - of->off_curve);
    draw_interval(&self);
    return true;
}
