/* A body in two variables, or a slice of a larger one, with its boundary and points. The slice is
 * the LMI with its other variables pinned by equalities: a flat body, which the library can centre
 * and sample like any other. Points from a file that leave the slice are drawn on the body's
 * projection instead, which holds them all. */
#include "cli/density.h"
#include "cli/load.h"
#include "cli/options/assign.h"
#include "cli/plot/plots.h"
#include "cli/plot/points.h"
#include "cli/table_names.h"

#include <math.h>
#include <string.h>

enum {
    DEEPEST_SPLIT = 40, /* These two bound the halving of the outline's sides. */
    MOST_CORNERS = 20000,
    MOST_DRAWN = 10000,       /* More points would only blacken the figure. */
    STEPS_BETWEEN_POINTS = 10 /* So that the points do not show the chains' paths. */
};

/* How far the boundary may lie beyond the middle of a side, as a share of the way from the centre.
 * That is less than a pixel. */
static const double FLATNESS = 1e-4;

typedef struct corner {
    double x, y; /* From the centre. */
} corner;

typedef struct slice {
    sw_cli *cli;
    sw_cli_points points;
    bool projected; /* Then the body has only the two variables that are drawn. */
    int axes[2];    /* Their places among the body's. */
    const double *center;
    double *direction; /* Scratch. */
    size_t corner_count;
    corner *corners;
} slice;

static sw_status find_center(sw_cli *cli, int n, const double **out)
{
    sw_body *whole;
    SW_CLI_TRY(sw_body_create(cli->context, cli->lmi, NULL, &whole));
    const double *const center = sw_body_get_info(whole)->center;
    *out = center ? memcpy(sw_cli_alloc(&cli->arena, (size_t)n, sizeof *center), center,
                           (size_t)n * sizeof *center)
                  : NULL;
    sw_body_destroy(whole);
    return *out ? SW_OK : SW_CLI_FAIL(cli, SW_ERR_EMPTY, "the body is empty");
}

/* The rows x_i - p_i >= 0 and p_i - x_i >= 0 for each variable that is not drawn. */
static sw_status make_pins(slice *self, const double *through, sw_lmi **out)
{
    const int n = self->points.dimension;
    sw_entry *const entries = sw_cli_alloc(&self->cli->arena, 4 * (size_t)n, sizeof *entries);
    size_t count = 0;
    int row = 0;
    for (int i = 0; i < n; i++) {
        const bool drawn = i == self->points.variables[0] || i == self->points.variables[1];
        for (int sign = -1; !drawn && sign <= 1; sign += 2, row++) {
            entries[count++] = (sw_entry){0, 0, row, row, -sign * through[i], 0.0};
            entries[count++] = (sw_entry){i + 1, 0, row, row, sign, 0.0};
        }
    }
    const sw_block_kind kind = SW_BLOCK_DIAGONAL;
    return sw_lmi_from_entries(self->cli->context, n, 1, &kind, &row, count, entries, out);
}

/* The pins get the role of bounds, so that a density's determinant stays that of the body. */
static sw_status pin_others(slice *self, const double *through)
{
    sw_cli *const cli = self->cli;
    sw_lmi *pins;
    SW_CLI_TRY(make_pins(self, through, &pins));
    const sw_status status = sw_lmi_intersect(cli->context, cli->lmi, pins);
    sw_lmi_destroy(pins);
    SW_CLI_TRY(status);
    const int count = sw_lmi_block_count(cli->lmi);
    sw_block_role *const roles = sw_cli_alloc(&cli->arena, (size_t)count, sizeof *roles);
    for (int block = 0; block < count; block++)
        roles[block] = block + 1 < count ? sw_lmi_block_role(cli->lmi, block) : SW_ROLE_BOUNDS;
    return sw_lmi_set_block_roles(cli->context, cli->lmi, roles);
}

static sw_status read_samples(slice *self)
{
    sw_cli *const cli = self->cli;
    const int n = self->points.dimension;
    SW_CLI_TRY(sw_cli_points_read(cli, cli->settings.samples, 2, &self->points));
    if (self->points.dimension != n)
        return SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s has %d variables, and the body has %d",
                           cli->settings.samples, self->points.dimension, n);
    return SW_OK;
}

static sw_status make_projection(slice *self)
{
    sw_cli *const cli = self->cli;
    if (sw_cli_given(cli, "point"))
        sw_cli_warn(cli,
                    "the points of %s do not lie in the slice through --point, so they are drawn "
                    "on the body's projection",
                    cli->settings.samples);
    self->projected = true;
    self->axes[0] = 0;
    self->axes[1] = 1;
    SW_CLI_TRY(sw_lmi_project(cli->context, cli->lmi, 2, self->points.variables));
    return sw_body_create(cli->context, cli->lmi, NULL, &cli->body);
}

static sw_status make_body(slice *self)
{
    sw_cli *const cli = self->cli;
    const int n = self->points.dimension;
    const double *through;
    SW_CLI_TRY(sw_cli_vector(cli, sw_cli_given(cli, "point"), n, &through));
    if (n == 2)
        return sw_body_create(cli->context, cli->lmi, NULL, &cli->body);
    if (cli->settings.samples) {
        if (self->points.leaves_slice || (through && !sw_cli_is_in_slice(&self->points, through)))
            return make_projection(self);
        through = self->points.first;
    }
    if (!through)
        SW_CLI_TRY(find_center(cli, n, &through));
    SW_CLI_TRY(pin_others(self, through));
    return sw_body_create(cli->context, cli->lmi, NULL, &cli->body);
}

static sw_status check_body(slice *self)
{
    sw_cli *const cli = self->cli;
    const sw_body_info *const info = sw_body_get_info(cli->body);
    const char *const name = self->projected        ? "projection"
                             : info->dimension == 2 ? "body"
                                                    : "slice";
    if (info->status == SW_BODY_EMPTY)
        return SW_CLI_FAIL(cli, SW_ERR_EMPTY, "the %s is empty", name);
    if (info->status == SW_BODY_UNBOUNDED)
        return SW_CLI_FAIL(cli, SW_ERR_UNBOUNDED, "the %s is unbounded along (%.6g, %.6g)", name,
                           info->ray[self->axes[0]], info->ray[self->axes[1]]);
    if (info->affine_dimension < 2)
        return SW_CLI_FAIL(cli, SW_ERR_FLAT,
                           "the %s has dimension %d, so there is no area to draw; its points can "
                           "be sampled, and their file plotted",
                           name, info->affine_dimension);
    self->center = info->center;
    return SW_OK;
}

/* Scales `towards` so that it ends on the boundary, and gives the factor. */
static sw_status reach(slice *self, corner *towards, double *factor)
{
    self->direction[self->axes[0]] = towards->x;
    self->direction[self->axes[1]] = towards->y;
    sw_oracle_options *const options = &self->cli->settings.oracle;
    options->point = self->center;
    options->degree = 1;
    options->curve = self->direction;
    sw_oracle_result *answer;
    SW_CLI_TRY(sw_oracle_query_body(self->cli->context, self->cli->body, options, &answer));
    *factor = answer->t_plus;
    sw_oracle_result_destroy(answer);
    if (!(*factor > 0.0 && isfinite(*factor)))
        return SW_CLI_FAIL(self->cli, SW_ERR_NUMERIC, "the boundary could not be traced");
    *towards = (corner){*factor * towards->x, *factor * towards->y};
    return SW_OK;
}

/* Adds the corners after `from`, up to `to`. The body is convex, so a side whose middle is near
 * the boundary is near it throughout; and the test is the same in any units. */
/* NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST_SPLIT deep. */
static sw_status trace_side(slice *self, corner from, corner to, int depth)
{
    corner middle = {0.5 * (from.x + to.x), 0.5 * (from.y + to.y)};
    double factor = 1.0;
    if (depth < DEEPEST_SPLIT && self->corner_count < MOST_CORNERS)
        SW_CLI_TRY(reach(self, &middle, &factor));
    if (factor > 1.0 + FLATNESS) {
        SW_CLI_TRY(trace_side(self, from, middle, depth + 1));
        return trace_side(self, middle, to, depth + 1);
    }
    self->corners = sw_cli_grow(&self->cli->arena, self->corners, self->corner_count, sizeof to);
    self->corners[self->corner_count++] = to;
    return SW_OK;
}

static sw_status trace_boundary(slice *self)
{
    self->direction =
        sw_cli_alloc(&self->cli->arena, (size_t)self->points.dimension, sizeof *self->direction);
    corner ends[] = {{1.0, 0.0}, {0.0, 1.0}, {-1.0, 0.0}, {0.0, -1.0}};
    double factor;
    for (int i = 0; i < 4; i++)
        SW_CLI_TRY(reach(self, &ends[i], &factor));
    for (int i = 0; i < 4; i++)
        SW_CLI_TRY(trace_side(self, ends[i], ends[(i + 1) % 4], 0));
    return SW_OK;
}

static bool take_point(void *data, uint64_t index, int chain, const double *x)
{
    slice *const self = data;
    if (index < MOST_DRAWN)
        sw_cli_points_add(self->cli, &self->points, chain, x);
    return true;
}

static sw_status draw_points(slice *self)
{
    sw_cli *const cli = self->cli;
    sw_cli_settings *const settings = &cli->settings;
    const int n = self->points.dimension;
    if (settings->sample.count == 0 && sw_cli_given(cli, "count"))
        return SW_OK;
    SW_CLI_TRY(sw_cli_read_density(cli, n));
    if (n > 2 && !sw_cli_given(cli, "point") && strcmp(sw_cli_density_name(cli), "uniform") != 0)
        sw_cli_warn(cli,
                    "the points follow the density within the slice through the body's centre, "
                    "which is not the law of these two variables. To see that, give --samples "
                    "a file from sample");
    if (!sw_cli_given(cli, "walk-length"))
        settings->sampler.walk_length = STEPS_BETWEEN_POINTS;
    settings->sample.point = take_point;
    settings->sample.point_data = self;
    sw_sample_result *drawn;
    const sw_status status = sw_sample(cli->context, cli->body, &settings->run, &settings->sampler,
                                       &settings->sample, &drawn);
    if (drawn)
        sw_cli_put_whole(cli->result, "seed", drawn->run->seed);
    sw_sample_result_destroy(drawn);
    return status;
}

/* The least and the greatest of each coordinate that is drawn. */
typedef struct extent {
    double low[2];
    double high[2];
} extent;

static void put_point(sw_cli_figure *figure, extent *seen, const double point[2])
{
    sw_cli_datum(figure, 2, point);
    for (int i = 0; i < 2; i++) {
        seen->low[i] = fmin(seen->low[i], point[i]);
        seen->high[i] = fmax(seen->high[i], point[i]);
    }
}

static extent put_data(sw_cli_figure *figure, const slice *self)
{
    const int *const variables = self->axes;
    extent seen = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    sw_cli_draw(figure, "$boundary << END");
    for (size_t i = 0; i <= self->corner_count; i++) {
        const corner at = self->corners[i < self->corner_count ? i : 0];
        put_point(
            figure, &seen,
            (const double[]){self->center[variables[0]] + at.x, self->center[variables[1]] + at.y});
    }
    sw_cli_draw(figure, "END\n$points << END");
    for (size_t i = 0; i < self->points.count && i < MOST_DRAWN; i++)
        put_point(figure, &seen, sw_cli_point(&self->points, i) + 1);
    sw_cli_draw(figure, "END");
    return seen;
}

static const char *title(const sw_cli_figure *figure, const slice *self)
{
    const char *const part = self->projected ? "A projection of " : "A slice of ";
    return sw_cli_format(&self->cli->arena, "%s%s", self->points.dimension > 2 ? part : "",
                         sw_cli_plot_name(figure));
}

static void set_label(sw_cli_figure *figure, char axis, int variable)
{
    if (sw_cli_get(figure->cli->result, "cells"))
        sw_cli_draw(figure, "set %clabel %s noenhanced", axis,
                    sw_cli_label(figure, sw_cli_variable_label(figure->cli, (size_t)variable)));
    else
        sw_cli_draw(figure, "set %clabel 'x_{%d}' norotate", axis, variable + 1);
}

/* Both axes have one scale, unless that would leave a sliver. */
static void draw(sw_cli_figure *figure, const slice *self)
{
    const extent seen = put_data(figure, self);
    const double width = seen.high[0] - seen.low[0];
    const double height = seen.high[1] - seen.low[1];
    const bool to_scale = height < 2.0 * width && width < 3.0 * height;
    sw_cli_figure_begin(figure, 5.5, 1.0 + 4.5 * (to_scale ? height / width : 0.75), 1, 1,
                        title(figure, self));
    sw_cli_draw(figure, "unset grid%s", to_scale ? "; set size ratio -1" : "");
    for (int i = 0; i < 2; i++) {
        const double margin = 0.04 * (seen.high[i] - seen.low[i]);
        sw_cli_set_range(figure, "xy"[i], seen.low[i] - margin, seen.high[i] + margin, 0.0);
        set_label(figure, "xy"[i], self -> points.variables[i]);
    }
    const double count = fmin((double)self->points.count, MOST_DRAWN);
    sw_cli_draw(figure,
                "plot $boundary with filledcurves closed fc rgb '#EEF4FA' fs solid noborder "
                "notitle, \\\n     $boundary with lines lc rgb '#202020' lw 1.4 notitle%s",
                count > 0.0 ? sw_cli_format(&self->cli->arena,
                                            ", \\\n     $points with points lt 1 ps %.2f notitle",
                                            fmin(1.6 * pow(count, -0.25), 0.5))
                            : "");
}

sw_status sw_cli_plot_body(sw_cli_figure *figure)
{
    sw_cli *const cli = figure->cli;
    SW_CLI_TRY(sw_cli_load_lmi(cli));
    slice self = {.cli = cli, .points.dimension = sw_lmi_dimension(cli->lmi)};
    SW_CLI_TRY(sw_cli_choose_variables(cli, 2, &self.points));
    if (self.points.variable_count != 2)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "a body is drawn in two --variables, not %d",
                           self.points.variable_count);
    memcpy(self.axes, self.points.variables, sizeof self.axes);
    if (cli->settings.samples)
        SW_CLI_TRY(read_samples(&self));
    SW_CLI_TRY(make_body(&self));
    SW_CLI_TRY(check_body(&self));
    SW_CLI_TRY(trace_boundary(&self));
    if (!cli->settings.samples)
        SW_CLI_TRY(draw_points(&self));
    draw(figure, &self);
    return SW_OK;
}
