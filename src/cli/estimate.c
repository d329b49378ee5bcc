#include "cli/estimate.h"

#include "cli/options/assign.h"

#include <math.h>

/* An estimate has a digit more than its standard error needs, within these bounds. */
enum { LEAST_DIGITS = 3, MOST_DIGITS = 10 };

void sw_cli_put_phase(json_object *phases, const char *radius, const sw_phase *phase,
                      const char *method)
{
    json_object *const item = sw_cli_put_object(phases, NULL);
    sw_cli_put_real(item, radius, phase->radius);
    sw_cli_put_real(item, "ratio", phase->ratio);
    sw_cli_put_real(item, "ratio_se", phase->ratio_se);
    sw_cli_put_whole(item, "segments", phase->segments);
    sw_cli_put_text(item, "method", method);
}

const char *sw_cli_body_name(sw_cli *cli)
{
    const char *name = cli->operands[0];
    const char *joint = " intersected with";
    for (size_t i = 0; i < cli->assignment_count; i++)
        if (sw_cli_is(&cli->assignments[i], "intersect")) {
            name = sw_cli_format(&cli->arena, "%s%s %s", name, joint, cli->assignments[i].text);
            joint = " and";
        }
    if (cli->settings.box > 0.0)
        name =
            sw_cli_format(&cli->arena, "%s%s the box |x_i| <= %g", name, joint, cli->settings.box);
    return name;
}

void sw_cli_print_measure_title(sw_cli *cli, FILE *stream, const char *noun, const char *link)
{
    const uint64_t hull = sw_cli_get_whole(cli->result, "affine_dimension");
    const char *const opening =
        hull == sw_cli_get_whole(cli->result, "dimension")
            ? sw_cli_format(&cli->arena, "%s %s", noun, link)
            : sw_cli_format(&cli->arena, "%s in %s %s", noun,
                            sw_cli_counted(&cli->arena, hull, "dimension"), link);
    sw_cli_print_title(cli, stream, opening, sw_cli_body_name(cli));
}

int sw_cli_estimate_digits(double error)
{
    return error > 0.0 ? (int)fmin(fmax(2.0 - floor(log10(error)), LEAST_DIGITS), MOST_DIGITS)
                       : MOST_DIGITS;
}

void sw_cli_print_estimate(sw_cli *cli, FILE *stream, const char *name)
{
    sw_cli_arena *const arena = &cli->arena;
    const json_object *const result = cli->result;
    const json_object *const interval =
        sw_cli_get(result, sw_cli_format(arena, "log_%s_interval", name));
    const double logarithm = sw_cli_get_real(result, sw_cli_format(arena, "log_%s", name));
    const double error = sw_cli_get_real(result, sw_cli_format(arena, "log_%s_se", name));
    const int digits = sw_cli_estimate_digits(error);

    sw_cli_grid grid = sw_cli_grid_begin(cli, "lll");
    sw_cli_field(&grid, name, "%s", sw_cli_exponential(arena, logarithm, digits));
    sw_cli_cell(&grid, "%.12g%% interval %s to %s", 100.0 * sw_cli_get_real(result, "confidence"),
                sw_cli_exponential(arena, sw_cli_real(sw_cli_item(interval, 0)), digits),
                sw_cli_exponential(arena, sw_cli_real(sw_cli_item(interval, 1)), digits));
    sw_cli_field(&grid, "natural log", "%s", sw_cli_rounded(cli, logarithm, error));
    sw_cli_cell(&grid, "standard error %s", sw_cli_rounded(cli, error, error));
    sw_cli_grid_print(&grid, stream);
}

sw_cli_grid sw_cli_phase_grid(sw_cli *cli)
{
    sw_cli_grid grid = sw_cli_grid_begin(cli, "llrrlr");
    sw_cli_headings(&grid, "the share of,that lies in,ratio,std. error,by,segments");
    return grid;
}

void sw_cli_phase_row(sw_cli_grid *grid, const json_object *phase, const char *whole,
                      const char *part)
{
    sw_cli_cell(grid, "%s", whole);
    sw_cli_cell(grid, "%s", part);
    sw_cli_number_cell(grid, sw_cli_get_real(phase, "ratio"), 4);
    sw_cli_number_cell(grid, sw_cli_get_real(phase, "ratio_se"), 2);
    sw_cli_cell(grid, "%s", sw_cli_get_text(phase, "method"));
    sw_cli_cell(grid, "%s", sw_cli_counted(grid->arena, sw_cli_get_whole(phase, "segments"), ""));
}
