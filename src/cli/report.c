#include "cli/report.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    GAP = 3,             /* The spaces between two columns. */
    MOST_COORDINATES = 6 /* Of a point, so that it fits a line. The JSON has them all. */
};

/* A number with more digits than this on either side of the point reads better with an exponent. */
static const double MOST_PLACES = 9.0;
static const double LARGEST_PLAIN = 1e9;

sw_cli_grid sw_cli_grid_begin(sw_cli *cli, const char *alignment)
{
    return (sw_cli_grid){.arena = &cli->arena, .alignment = alignment};
}

SW_CLI_PRINTF(2, 0) static void add_cell(sw_cli_grid *grid, const char *format, va_list arguments)
{
    const char *const text = sw_cli_vformat(grid->arena, format, arguments);
    sw_cli_words_add(grid->arena, &grid->cells, sw_cli_printable(grid->arena, text));
}

void sw_cli_cell(sw_cli_grid *grid, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_cell(grid, format, arguments);
    va_end(arguments);
}

void sw_cli_number_cell(sw_cli_grid *grid, double value, int digits)
{
    if (isnan(value))
        sw_cli_cell(grid, "-");
    else if (fabs(value) >= pow(10.0, digits - 1) && fabs(value) < LARGEST_PLAIN)
        sw_cli_cell(grid, "%.0f", value);
    else
        sw_cli_cell(grid, "%#.*g", digits, value);
}

void sw_cli_headings(sw_cli_grid *grid, const char *headings)
{
    const sw_cli_words parts = sw_cli_split(grid->arena, headings, ',');
    for (size_t i = 0; i < parts.count; i++)
        sw_cli_cell(grid, "%s", parts.items[i]);
}

void sw_cli_field(sw_cli_grid *grid, const char *label, const char *format, ...)
{
    sw_cli_cell(grid, "%s", label);
    va_list arguments;
    va_start(arguments, format);
    add_cell(grid, format, arguments);
    va_end(arguments);
}

static int characters(const char *utf8)
{
    int count = 0;
    for (; *utf8 != '\0'; utf8++)
        count += ((unsigned char)*utf8 & 0xC0U) != 0x80;
    return count;
}

void sw_cli_grid_print(const sw_cli_grid *grid, FILE *stream)
{
    const size_t columns = strlen(grid->alignment);
    int *const widths = sw_cli_alloc(grid->arena, columns, sizeof *widths);
    for (size_t i = 0; i < grid->cells.count; i++)
        if (characters(grid->cells.items[i]) > widths[i % columns])
            widths[i % columns] = characters(grid->cells.items[i]);

    int owed = 0; /* Spaces are printed only when text follows them. */
    for (size_t i = 0; i < grid->cells.count; i++) {
        const char *const cell = grid->cells.items[i];
        const int padding = widths[i % columns] - characters(cell);
        const int before = grid->alignment[i % columns] == 'r' ? padding : 0;
        if (i % columns == 0) {
            fputc('\n', stream);
            owed = 2;
        }
        owed += before;
        if (cell[0] != '\0') {
            fprintf(stream, "%*s%s", owed, "", cell);
            owed = 0;
        }
        owed += padding - before + GAP;
    }
    fputc('\n', stream);
}

void sw_cli_print_title(sw_cli *cli, FILE *stream, const char *opening, const char *name)
{
    fprintf(stream, "%s %s (n = %" PRIu64 ", m = %" PRIu64, opening,
            sw_cli_printable(&cli->arena, name), sw_cli_get_whole(cli->result, "dimension"),
            sw_cli_get_whole(cli->result, "matrix_size"));
    if (sw_cli_get(cli->result, "hidden"))
        fprintf(stream, ", %s",
                sw_cli_counted(&cli->arena, sw_cli_get_whole(cli->result, "hidden"),
                               "hidden variable"));
    fputs(")\n", stream);
}

void sw_cli_print_run(sw_cli *cli, FILE *stream)
{
    sw_cli_arena *const arena = &cli->arena;
    const json_object *const result = cli->result;
    const char *const kernel = sw_cli_get_text(result, "kernel");
    if (sw_cli_get_whole(result, "chains") == 0) { /* As for the volume of a point. */
        fputs("\nNo chain had to run.\n", stream);
        return;
    }
    const uint64_t ranks = sw_cli_get_whole(result, "ranks");
    const uint64_t threads = sw_cli_get_whole(result, "threads") - (uint64_t)cli->idle_threads;
    fprintf(stream, "\n%s on %s, %s walk, %s kernel",
            sw_cli_counted(arena, sw_cli_get_whole(result, "chains"), "chain"),
            ranks > 1 ? sw_cli_counted(arena, ranks, "rank")
                      : sw_cli_counted(arena, threads, "thread"),
            sw_cli_get_text(result, "walk"), kernel);
    if (strcmp(kernel, "lanes") == 0)
        fprintf(stream, " (%s, %s precision)", sw_cli_get_text(result, "simd"),
                sw_cli_get_text(result, "precision"));
    if (strcmp(kernel, "scalapack") == 0)
        fprintf(stream, " (groups of %" PRIu64 ")", sw_cli_get_whole(result, "group_size"));
    const uint64_t segments = sw_cli_get_whole(sw_cli_get(result, "counters"), "segments");
    fprintf(stream, "\n%s in %s, seed %" PRIu64 "\n", sw_cli_counted(arena, segments, "segment"),
            sw_cli_duration(arena, sw_cli_get_real(result, "seconds")),
            sw_cli_get_whole(result, "seed"));
}

const char *sw_cli_point_text(sw_cli *cli, const json_object *array)
{
    const size_t count = sw_cli_item_count(array);
    const char *text = "";
    for (size_t i = 0; i < count && i < MOST_COORDINATES; i++)
        text = sw_cli_format(&cli->arena, "%s%s%.6g", text, i > 0 ? ", " : "",
                             sw_cli_real(sw_cli_item(array, i)) + 0.0);
    return sw_cli_format(&cli->arena, "(%s%s)", text, count > MOST_COORDINATES ? ", ..." : "");
}

const char *sw_cli_rounded(sw_cli *cli, double value, double error)
{
    if (isnan(value))
        return "-";
    if (!(error > 0.0 && isfinite(error)))
        return sw_cli_format(&cli->arena, "%.10g", value);
    const double last_place = floor(log10(error)) - 1.0;
    if (last_place >= -MOST_PLACES && fabs(value) < LARGEST_PLAIN)
        return sw_cli_format(&cli->arena, "%.*f", (int)fmax(-last_place, 0.0), value);
    const double decimals = floor(log10(fabs(value))) - last_place;
    return sw_cli_format(&cli->arena, "%.*e", (int)fmin(fmax(decimals, 0.0), 16.0), value);
}
