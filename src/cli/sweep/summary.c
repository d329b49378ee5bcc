#include "cli/sweep/summary.h"

#include "cli/report.h"

#include <gsl/gsl_cdf.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

/* The rows at one place. */
typedef struct group {
    const sw_cli_results *results;
    size_t first;
    size_t failed;
    size_t count; /* Of the good ones. */
    size_t *rows;
    size_t *bodies; /* For each, the first of `rows` on the same body. */
} group;

typedef struct interval {
    double mean;
    double half_width;
} interval;

static interval student(const double *values, size_t count)
{
    const double n = (double)count;
    double mean = 0.0;
    for (size_t i = 0; i < count; i++)
        mean += values[i] / n;
    if (count < 2)
        return (interval){count > 0 ? mean : (double)NAN, NAN};
    double squares = 0.0;
    for (size_t i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    return (interval){mean, gsl_cdf_tdist_Pinv(0.975, n - 1.0) * sqrt(squares / (n - 1.0) / n)};
}

/* Repeats on one random body are not independent draws from its family. So where there are several
 * bodies, each counts once, by its mean. */
static interval estimate(const group *self, const double *values)
{
    double *const sums = sw_cli_alloc(self->results->arena, self->count, sizeof *sums);
    double *const counts = sw_cli_alloc(self->results->arena, self->count, sizeof *counts);
    for (size_t i = 0; i < self->count; i++) {
        sums[self->bodies[i]] += values[i];
        counts[self->bodies[i]] += 1.0;
    }
    size_t bodies = 0;
    for (size_t i = 0; i < self->count; i++)
        if (counts[i] > 0.0)
            sums[bodies++] = sums[i] / counts[i];
    return bodies > 1 ? student(sums, bodies) : student(values, self->count);
}

static double *column_values(const group *self, const char *column)
{
    double *const values = sw_cli_alloc(self->results->arena, self->count, sizeof *values);
    for (size_t i = 0; i < self->count; i++)
        values[i] = sw_cli_results_real(self->results, self->rows[i], column);
    return values;
}

/* Fractions near 1 rest on rare misses, which several runs may all lack. Their own intervals allow
 * for that, and the spread between them does not. This is what those intervals give for the mean,
 * as a share of it, or 0 unless a run saw no miss. */
static double unseen_share(const group *self, const double *fractions)
{
    const double *const errors = column_values(self, "log_fraction_se");
    double squares = 0.0;
    bool whole = false;
    for (size_t i = 0; i < self->count; i++) {
        whole = whole || fractions[i] == 1.0;
        squares += isnan(errors[i]) ? 0.0 : errors[i] * errors[i];
    }
    return whole ? gsl_cdf_ugaussian_Pinv(0.975) * sqrt(squares) / (double)self->count : 0.0;
}

/* For a quantity whose column holds its logarithm. That is empty for a fraction of 0. */
static void put_exponential(const group *self, json_object *entry, const char *column)
{
    double *const values = column_values(self, column);
    const double *const fractions = column_values(self, "fraction");
    double top = -INFINITY;
    size_t zeros = 0;
    for (size_t i = 0; i < self->count; i++) {
        top = fmax(top, values[i]);
        zeros += fractions[i] == 0.0;
    }
    if (zeros > 0 && zeros == self->count) {
        sw_cli_put_real(entry, "mean", 0.0);
        sw_cli_put_real(entry, "half_width", 0.0);
        return;
    }
    for (size_t i = 0; i < self->count; i++)
        values[i] = fractions[i] == 0.0 ? 0.0 : exp(values[i] - top);
    interval scaled = estimate(self, values);
    const double least = scaled.mean * unseen_share(self, fractions);
    scaled.half_width = scaled.half_width < least ? least : scaled.half_width;
    const double log_mean = top + log(scaled.mean);
    const double mean = isnormal(exp(log_mean)) ? exp(log_mean) : (double)NAN;
    sw_cli_put_real(entry, "mean", mean);
    sw_cli_put_real(entry, "half_width", mean * (scaled.half_width / scaled.mean));
    sw_cli_put_real(entry, "log_mean", log_mean);
    sw_cli_put_real(entry, "relative_half_width", scaled.half_width / scaled.mean);
}

static void put_entry(const group *self, json_object *summary, const char *name, const char *column)
{
    const sw_cli_results *const results = self->results;
    json_object *const entry = sw_cli_put_object(summary, NULL);
    json_object *const place = sw_cli_put_object(entry, "place");
    for (size_t i = 0; i < sw_cli_find(results->columns, "body"); i++)
        sw_cli_put_text(place, sw_cli_printable(results->arena, results->columns.items[i]),
                        sw_cli_results_text(results, self->first, results->columns.items[i]));
    sw_cli_put_text(entry, "name", name);
    sw_cli_put_whole(entry, "runs", self->count);
    sw_cli_put_whole(entry, "failed", self->failed);
    if (strncmp(column, "log_", strlen("log_")) == 0) {
        put_exponential(self, entry, column);
    } else {
        const interval value = estimate(self, column_values(self, column));
        sw_cli_put_real(entry, "mean", value.mean);
        sw_cli_put_real(entry, "half_width", value.half_width);
    }
    const interval seconds = estimate(self, column_values(self, "seconds"));
    sw_cli_put_real(entry, "points", estimate(self, column_values(self, "counters.points")).mean);
    sw_cli_put_real(entry, "seconds", seconds.mean);
    sw_cli_put_real(entry, "seconds_half_width", seconds.half_width);
}

static bool has_outcome(const sw_cli_results *results, const char *column)
{
    const size_t place = sw_cli_find(results->columns, column);
    return place < results->columns.count && place > sw_cli_find(results->columns, "body");
}

static void put_entries(const group *self, json_object *summary)
{
    static const char *const quantities[][2] = {
        {"volume", "log_volume"},
        {"fraction", "log_fraction"},
        {"integral", "log_integral"},
        {"objective", "result.objective"}, /* Where an axis has taken the name. */
        {"objective", "objective"},
        {"min_ess", "min_ess"},
    };
    const sw_cli_results *const results = self->results;
    const size_t before = sw_cli_item_count(summary);
    for (size_t i = 0; i < results->columns.count; i++) {
        const char *const mean = sw_cli_format(results->arena, "estimates.%zu.mean", i);
        if (self->count == 0 || !has_outcome(results, mean))
            break;
        const char *const name = sw_cli_format(results->arena, "estimates.%zu.name", i);
        put_entry(self, summary, sw_cli_results_text(results, self->rows[0], name), mean);
    }
    for (size_t i = 0; i < SW_CLI_LENGTH(quantities) && sw_cli_item_count(summary) == before; i++)
        if (has_outcome(results, quantities[i][1]))
            put_entry(self, summary, quantities[i][0], quantities[i][1]);
    if (sw_cli_item_count(summary) == before)
        put_entry(self, summary, NULL, "");
}

/* Numbers texts in the order in which they first come, and gives a new one `next`. */
static size_t number_of(json_object *seen, const char *text, size_t next)
{
    if (!sw_cli_get(seen, text))
        sw_cli_put_whole(seen, text, next);
    return (size_t)sw_cli_get_whole(seen, text);
}

static void add_row(group *self, size_t row, json_object *bodies, const char *place)
{
    sw_cli_arena *const arena = self->results->arena;
    if (sw_cli_results_real(self->results, row, "exit_code") != 0.0) {
        self->failed++;
        return;
    }
    const char *const body =
        sw_cli_format(arena, "%s%s", place, sw_cli_results_text(self->results, row, "body"));
    self->rows = sw_cli_grow(arena, self->rows, self->count, sizeof *self->rows);
    self->bodies = sw_cli_grow(arena, self->bodies, self->count, sizeof *self->bodies);
    self->rows[self->count] = row;
    self->bodies[self->count] = number_of(bodies, body, self->count);
    self->count++;
}

void sw_cli_summarise(const sw_cli_results *results, json_object *summary)
{
    group *const groups = sw_cli_alloc(results->arena, results->row_count, sizeof *groups);
    size_t count = 0;
    json_object *const places = sw_cli_object();
    json_object *const bodies = sw_cli_object();
    for (size_t row = 0; row < results->row_count; row++) {
        const char *place = "";
        for (size_t i = 0; i < sw_cli_find(results->columns, "body"); i++)
            place = sw_cli_format(results->arena, "%s%s\n", place, results->rows[row].items[i]);
        const size_t number = number_of(places, place, count);
        if (number == count)
            groups[count++] = (group){.results = results, .first = row};
        add_row(&groups[number], row, bodies, place);
    }
    json_object_put(places);
    json_object_put(bodies);
    for (size_t i = 0; i < count; i++)
        put_entries(&groups[i], summary);
}

/* "(1.34 +- 0.12)e-06" */
static const char *mean_text(sw_cli *cli, const json_object *entry)
{
    double mean = sw_cli_get_real(entry, "mean");
    double half_width = sw_cli_get_real(entry, "half_width");
    const double decades = sw_cli_get_real(entry, "log_mean") / log(10.0);
    const bool scaled = decades < -2.0 || decades >= 4.0;
    if (scaled) {
        mean = pow(10.0, decades - floor(decades));
        half_width = mean * sw_cli_get_real(entry, "relative_half_width");
    }
    const char *const exponent =
        scaled ? sw_cli_format(&cli->arena, "e%+03.0f", floor(decades)) : "";
    if (isnan(half_width))
        return isnan(mean) ? "-" : sw_cli_format(&cli->arena, "%#.5g%s", mean, exponent);
    return sw_cli_format(&cli->arena, scaled ? "(%s +- %s)%s" : "%s +- %s%s",
                         sw_cli_rounded(cli, mean, half_width),
                         sw_cli_rounded(cli, half_width, half_width), exponent);
}

static void add_line(sw_cli *cli, sw_cli_grid *grid, const json_object *entry)
{
    json_object_iter axis;
    json_object_object_foreachC (sw_cli_get(entry, "place"), axis)
        sw_cli_cell(grid, "%s", json_object_get_string(axis.val));
    const uint64_t runs = sw_cli_get_whole(entry, "runs");
    const uint64_t failed = sw_cli_get_whole(entry, "failed");
    if (failed > 0)
        sw_cli_cell(grid, "%" PRIu64 " of %" PRIu64, runs, runs + failed);
    else
        sw_cli_cell(grid, "%" PRIu64, runs);
    const double points = sw_cli_get_real(entry, "points");
    sw_cli_cell(grid, "%s", sw_cli_get_text(entry, "name"));
    sw_cli_cell(grid, "%s", mean_text(cli, entry));
    sw_cli_cell(grid, "%s",
                isnan(points) ? "-" : sw_cli_counted(&cli->arena, (uint64_t)round(points), ""));
    sw_cli_number_cell(grid, sw_cli_get_real(entry, "seconds"), 3);
}

void sw_cli_print_summary(sw_cli *cli, FILE *stream, const json_object *summary)
{
    if (sw_cli_item_count(summary) == 0)
        return;
    sw_cli_grid grid = sw_cli_grid_begin(cli, "rllrr");
    json_object_iter axis;
    json_object_object_foreachC (sw_cli_get(sw_cli_item(summary, 0), "place"), axis) {
        sw_cli_cell(&grid, "%s", axis.key);
        grid.alignment = sw_cli_format(&cli->arena, "l%s", grid.alignment);
    }
    sw_cli_headings(&grid, "runs,quantity,mean and 95% interval,points,seconds");
    for (size_t i = 0; i < sw_cli_item_count(summary); i++)
        add_line(cli, &grid, sw_cli_item(summary, i));
    sw_cli_grid_print(&grid, stream);
}
