/* A sweep's estimates and times, with their 95% intervals. The first axis that varies runs along x,
 * and each setting of the others is a series. */
#include "cli/parse.h"
#include "cli/plot/plots.h"
#include "cli/sweep/summary.h"

#include <math.h>
#include <string.h>

enum { LONGEST_TICK = 20, PANEL_CHARACTERS = 34 };

typedef struct chart {
    sw_cli_figure *figure;
    sw_cli_arena *arena;
    const json_object *summary;
    size_t count;
    sw_cli_words axes; /* Those that vary; if none does, the first. */
    sw_cli_words ticks;
    bool numeric;
    bool names_vary;
    sw_cli_words series;
    bool in_decades; /* Volumes that range too widely for a plain axis. */
    double least_decade;
    double most_decade;
} chart;

static const char *place_of(const chart *self, size_t entry, const char *axis)
{
    return sw_cli_get_text(sw_cli_get(sw_cli_item(self->summary, entry), "place"), axis);
}

static const char *name_of(const chart *self, size_t entry)
{
    return sw_cli_get_text(sw_cli_item(self->summary, entry), "name");
}

/* `size` says nothing new where it only follows `dim`. */
static bool varies(const chart *self, const char *axis)
{
    bool differs = false;
    bool follows = strcmp(axis, "size") == 0;
    for (size_t i = 0; i < self->count; i++) {
        differs = differs || strcmp(place_of(self, i, axis), place_of(self, 0, axis)) != 0;
        follows = follows && strcmp(place_of(self, i, axis), place_of(self, i, "dim")) == 0;
    }
    return differs && !follows;
}

static const char *series_of(const chart *self, size_t entry)
{
    const char *text = self->names_vary ? name_of(self, entry) : "";
    for (size_t i = 1; i < self->axes.count; i++)
        text = sw_cli_format(self->arena, "%s%s%s = %s", text, *text ? ", " : "",
                             self->axes.items[i], place_of(self, entry, self->axes.items[i]));
    return text;
}

static void add_once(sw_cli_arena *arena, sw_cli_words *words, const char *word)
{
    if (sw_cli_find(*words, word) == words->count)
        sw_cli_words_add(arena, words, word);
}

static void arrange(chart *self, sw_cli_words columns)
{
    for (size_t i = 0; i < sw_cli_find(columns, "body"); i++)
        if (varies(self, columns.items[i]))
            sw_cli_words_add(self->arena, &self->axes, columns.items[i]);
    if (self->axes.count == 0)
        sw_cli_words_add(self->arena, &self->axes, columns.items[0]);

    for (size_t i = 1; i < self->count; i++)
        self->names_vary = self->names_vary || strcmp(name_of(self, i), name_of(self, 0)) != 0;

    double least = INFINITY;
    double most = -INFINITY;
    self->numeric = true;
    for (size_t i = 0; i < self->count; i++) {
        double x;
        add_once(self->arena, &self->ticks, place_of(self, i, self->axes.items[0]));
        add_once(self->arena, &self->series, series_of(self, i));
        self->numeric =
            self->numeric && sw_cli_read_real(place_of(self, i, self->axes.items[0]), &x);
        least = fmin(least, sw_cli_get_real(sw_cli_item(self->summary, i), "log_mean"));
        most = fmax(most, sw_cli_get_real(sw_cli_item(self->summary, i), "log_mean"));
    }
    self->numeric = self->numeric && self->ticks.count > 1;
    self->in_decades = most >= least && (most - least > log(100.0) || fabs(most) > 200.0);
    const double margin = 0.2 + 0.03 * (most - least);
    self->least_decade = floor((least - margin) / log(10.0));
    self->most_decade = ceil((most + margin) / log(10.0));
}

static double position(const chart *self, const char *tick)
{
    double x;
    return self->numeric && sw_cli_read_real(tick, &x) ? x : (double)sw_cli_find(self->ticks, tick);
}

/* An interval that reaches below zero is cut at a tenth of the mean, for a logarithmic axis. */
static double lower_share(double relative_half_width)
{
    return fmax(1.0 - relative_half_width, 0.1);
}

/* x; the estimate and its interval; the time and its interval. */
static void put_entry(const chart *self, size_t index, double shift)
{
    const json_object *const entry = sw_cli_item(self->summary, index);
    const double mean = sw_cli_get_real(entry, "mean");
    const double half_width = fmax(sw_cli_get_real(entry, "half_width"), 0.0);
    const double seconds = sw_cli_get_real(entry, "seconds");
    const double doubt = fmax(sw_cli_get_real(entry, "seconds_half_width") / seconds, 0.0);
    double values[] = {position(self, place_of(self, index, self->axes.items[0])) + shift,
                       mean,
                       mean - half_width,
                       mean + half_width,
                       seconds,
                       seconds * lower_share(doubt),
                       seconds * (1.0 + doubt)};
    if (self->in_decades) {
        const double share = fmax(sw_cli_get_real(entry, "relative_half_width"), 0.0);
        values[1] = sw_cli_get_real(entry, "log_mean") / log(10.0);
        values[2] = values[1] + log10(lower_share(share));
        values[3] = values[1] + log10(1.0 + share);
    }
    sw_cli_datum(self->figure, SW_CLI_LENGTH(values), values);
}

/* The end of a long name says most about it. */
static const char *shortened(const chart *self, const char *tick)
{
    const size_t length = strlen(tick);
    return length > LONGEST_TICK
               ? sw_cli_format(self->arena, "...%s", tick + length - (LONGEST_TICK - 3))
               : tick;
}

/* Returns the margin beside the outer ticks. Numbers get a tick each where there is room. */
static double set_x_axis(const chart *self)
{
    double low = INFINITY;
    double high = -INFINITY;
    double closest = INFINITY;
    size_t longest = 0;
    const char *ticks = "";
    for (size_t i = 0; i < self->ticks.count; i++) {
        const double x = position(self, self->ticks.items[i]);
        const char *const text = shortened(self, self->ticks.items[i]);
        closest = fmin(closest, fmin(fabs(x - low), fabs(x - high)));
        low = fmin(low, x);
        high = fmax(high, x);
        longest = strlen(text) > longest ? strlen(text) : longest;
        ticks = sw_cli_format(self->arena, "%s%s%s %.12e", ticks, i > 0 ? ", " : "",
                              sw_cli_label(self->figure, text), x);
    }
    const double margin = self->numeric ? 0.07 * (high - low) : 0.5;
    const double room = PANEL_CHARACTERS * closest / (high - low + 2.0 * margin);
    const bool crowded = room < (double)longest + 1.0;
    sw_cli_set_range(self->figure, 'x', low - margin, high + margin, 0.0);
    if (!self->numeric || !crowded)
        sw_cli_draw(self->figure, "set xtics noenhanced %s(%s)",
                    crowded ? "rotate by 35 right offset 0,0 " : "", ticks);
    sw_cli_draw(self->figure, "set xlabel %s noenhanced",
                sw_cli_label(self->figure, self->axes.items[0]));
    return margin;
}

/* Series stand a little apart, so that one's bars do not hide another's. */
static void put_series(const chart *self, double spread)
{
    const double count = (double)self->series.count;
    for (size_t s = 0; s < self->series.count; s++) {
        sw_cli_draw(self->figure, "$series%zu << END", s);
        for (size_t i = 0; i < self->count; i++)
            if (strcmp(series_of(self, i), self->series.items[s]) == 0)
                put_entry(self, i, spread * ((double)s + 0.5 - 0.5 * count) / count);
        sw_cli_draw(self->figure, "END");
    }
}

static void draw_panel(const chart *self, const char *columns, bool keyed)
{
    const char *lines = "";
    for (size_t s = 0; s < self->series.count; s++)
        lines = sw_cli_format(
            self->arena, "%s%s$series%zu using %s with %s lt %zu title %s noenhanced", lines,
            s > 0 ? ", \\\n     " : "", s, columns, self->numeric ? "yerrorlines" : "yerrorbars",
            1 + s % SW_CLI_COLOURS, sw_cli_label(self->figure, keyed ? self->series.items[s] : ""));
    sw_cli_draw(self->figure, "plot %s", lines);
}

static void draw(chart *self)
{
    sw_cli_figure *const figure = self->figure;
    sw_cli_figure_begin(
        figure, 8.5, self->numeric ? 3.6 : 4.2, 1, 2,
        sw_cli_format(self->arena, "%s: means and 95%% intervals", sw_cli_plot_name(figure)));
    put_series(self, 0.5 * set_x_axis(self));
    if (self->in_decades)
        sw_cli_set_range(figure, 'y', self->least_decade, self->most_decade, 1.0);
    sw_cli_draw(figure, "set ylabel %s noenhanced%s",
                sw_cli_label(figure, self->names_vary ? "mean" : name_of(self, 0)),
                self->in_decades ? "; set format y '10^{%h}'" : "");
    draw_panel(self, "1:2:3:4", false);
    sw_cli_draw(figure, "set yrange [*:*]; set ytics autofreq; set logscale y; set format y '%%g'\n"
                        "set ylabel 'seconds'; set key top left reverse Left");
    draw_panel(self, "1:5:6:7", true);
}

/* Drops the places where no run gave an estimate. */
static void keep_estimates(sw_cli *cli, json_object *summary)
{
    const size_t count = sw_cli_item_count(summary);
    for (size_t i = count; i-- > 0;) {
        const json_object *const entry = sw_cli_item(summary, i);
        if (!sw_cli_get(entry, "seconds") ||
            !(sw_cli_get(entry, "mean") || sw_cli_get(entry, "log_mean")))
            (void)json_object_array_del_idx(summary, i, 1);
    }
    if (sw_cli_item_count(summary) < count)
        sw_cli_warn(cli, "%s whose runs failed, or whose numbers are damaged, cannot be drawn",
                    sw_cli_counted(&cli->arena, count - sw_cli_item_count(summary), "place"));
}

sw_status sw_cli_plot_sweep(sw_cli_figure *figure)
{
    sw_cli *const cli = figure->cli;
    sw_cli_results results = {.arena = &cli->arena};
    SW_CLI_TRY(sw_cli_results_load(cli, cli->operands[0], &results));
    json_object *const summary = sw_cli_put_array(cli->result, "summary");
    sw_cli_summarise(&results, summary);
    keep_estimates(cli, summary);
    if (sw_cli_item_count(summary) == 0)
        return SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s has no run with an estimate", cli->operands[0]);
    chart self = {.figure = figure,
                  .arena = &cli->arena,
                  .summary = summary,
                  .count = sw_cli_item_count(summary)};
    arrange(&self, results.columns);
    draw(&self);
    return SW_OK;
}
