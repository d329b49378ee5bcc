#include "cli/plot/points.h"

#include "cli/options/assign.h"
#include "cli/parse.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS = 1 << 20, MOST_DIMENSIONS = 1 << 24, START_BYTES = 4096, NPY_PREAMBLE = 10 };

static const char NPY_MAGIC[] = "\x93NUMPY\x01";

sw_status sw_cli_choose_variables(sw_cli *cli, int usual, sw_cli_points *points)
{
    const sw_cli_assignment *const given = sw_cli_given(cli, "variables");
    points->variable_count = usual < points->dimension ? usual : points->dimension;
    for (int i = 0; i < points->variable_count; i++)
        points->variables[i] = i;
    if (!given)
        return SW_OK;

    const sw_cli_words parts = sw_cli_split(&cli->arena, given->text, ',');
    for (size_t i = 0; i < parts.count; i++) {
        uint64_t number;
        if (i >= SW_CLI_MOST_VARIABLES || sw_cli_find(parts, parts.items[i]) < i ||
            !sw_cli_read_whole(parts.items[i], &number) || number < 1 ||
            number > (uint64_t)points->dimension)
            return SW_CLI_FAIL(cli, SW_ERR_USAGE,
                               "%s must be at most %d different numbers from 1 to %d, not \"%s\"",
                               sw_cli_source(cli, given), SW_CLI_MOST_VARIABLES, points->dimension,
                               given->text);
        points->variables[i] = (int)number - 1;
    }
    points->variable_count = (int)parts.count;
    return SW_OK;
}

static size_t row_length(const sw_cli_points *points)
{
    return 1 + (size_t)points->variable_count;
}

bool sw_cli_is_in_slice(const sw_cli_points *points, const double *x)
{
    static const double ROUNDOFF = 1e-9; /* Generous, for what a flat body's equalities leave. */
    for (int i = 0; i < points->dimension; i++) {
        bool kept = false;
        for (int place = 0; place < points->variable_count; place++)
            kept = kept || points->variables[place] == i;
        if (!kept && fabs(x[i] - points->first[i]) > ROUNDOFF * fabs(x[i]))
            return false;
    }
    return true;
}

void sw_cli_points_add(sw_cli *cli, sw_cli_points *points, int chain, const double *x)
{
    const size_t n = (size_t)points->dimension;
    if (points->count == 0)
        points->first = memcpy(sw_cli_alloc(&cli->arena, n, sizeof *x), x, n * sizeof *x);
    points->leaves_slice = points->leaves_slice || !sw_cli_is_in_slice(points, x);
    points->rows = sw_cli_grow(&cli->arena, points->rows, points->count,
                               row_length(points) * sizeof *points->rows);
    double *const row = points->rows + points->count++ * row_length(points);
    row[0] = chain;
    for (int i = 0; i < points->variable_count; i++)
        row[1 + i] = x[points->variables[i]];
}

const double *sw_cli_point(const sw_cli_points *points, size_t index)
{
    return points->rows + index * row_length(points);
}

/* False unless this is the start of an NPY file whose shape has two sizes. */
static bool read_shape(const char *start, size_t length, uint64_t *rows, uint64_t *columns)
{
    static const char key[] = "'shape': (";
    if (length <= NPY_PREAMBLE || memcmp(start, NPY_MAGIC, sizeof NPY_MAGIC - 1) != 0)
        return false;
    const char *const shape = strstr(start + NPY_PREAMBLE, key);
    if (!shape)
        return false;
    char *end;
    *rows = strtoull(shape + strlen(key), &end, 10);
    *columns = *end == ',' ? strtoull(end + 1, &end, 10) : 0;
    return *columns > 0 && end[strspn(end, " ")] == ')';
}

bool sw_cli_holds_points(const char *start, size_t length)
{
    uint64_t rows;
    uint64_t columns;
    if (read_shape(start, length, &rows, &columns))
        return true;
    const char *header = "chain,x1"; /* In any encoding, and with or without quotes. */
    for (size_t i = 0; i < length && *header != '\0'; i++)
        if (start[i] > '"' && start[i] <= '~' && start[i] != *header++)
            return false;
    return *header == '\0';
}

typedef struct reader {
    sw_cli *cli;
    const char *path;
    FILE *file;
    int usual;
    sw_cli_points *points;
    double *row; /* Room for a chain and a whole point. */
    char *text;  /* Behind `file`, where it had to be decoded. */
    char *line;
    size_t capacity;
} reader;

static sw_status set_dimension(reader *self, uint64_t dimension)
{
    if (dimension > MOST_DIMENSIONS)
        return SW_CLI_FAIL(self->cli, SW_ERR_INPUT, "%s has more than %d columns", self->path,
                           MOST_DIMENSIONS);
    self->points->dimension = (int)dimension;
    self->row = sw_cli_alloc(&self->cli->arena, dimension + 1, sizeof *self->row);
    return sw_cli_choose_variables(self->cli, self->usual, self->points);
}

static bool is_full(const reader *self)
{
    if (self->points->count == MOST_POINTS)
        sw_cli_warn(self->cli, "only the first %s of %s are drawn",
                    sw_cli_counted(&self->cli->arena, MOST_POINTS, "point"), self->path);
    return self->points->count == MOST_POINTS;
}

static bool are_finite(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

/* An array has no column of chains, but they take turns, so --chains tells them apart. */
static sw_status read_npy(reader *self, const char *start, uint64_t rows, uint64_t columns)
{
    const char *const header = start + NPY_PREAMBLE;
    const char *const type = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "'<f8'" : "'>f8'";
    const long offset = NPY_PREAMBLE + (unsigned char)start[8] + 256L * (unsigned char)start[9];
    if (!strstr(header, type) || !strstr(header, "'fortran_order': False") ||
        fseek(self->file, offset, SEEK_SET) != 0)
        return SW_CLI_FAIL(self->cli, SW_ERR_INPUT, "%s: points must be float64, in C order",
                           self->path);
    SW_CLI_TRY(set_dimension(self, columns));
    const uint64_t chains = (uint64_t)self->cli->settings.run.chains;
    for (uint64_t i = 0; i < rows && !is_full(self); i++) {
        if (fread(self->row, sizeof *self->row, columns, self->file) != columns ||
            !are_finite(self->row, columns))
            return SW_CLI_FAIL(self->cli, SW_ERR_INPUT,
                               "%s: point %" PRIu64 " is missing or not finite", self->path, i + 1);
        sw_cli_points_add(self->cli, self->points, chains > 0 ? (int)(i % chains) : 0, self->row);
    }
    return SW_OK;
}

static bool parse_row(reader *self)
{
    const char *at = self->line;
    for (int i = 0; i <= self->points->dimension; i++) {
        char *end;
        at += *at == '"';
        self->row[i] = strtod(at, &end);
        const bool last = i == self->points->dimension;
        if (end == at || !isfinite(self->row[i]))
            return false;
        end += *end == '"';
        if (last ? end[strspn(end, " \r\n")] != '\0' : *end != ',')
            return false;
        at = end + 1;
    }
    return self->row[0] >= 0.0 && self->row[0] <= INT_MAX;
}

/* A file may be far larger than memory, so it is decoded whole only if it has to be. */
static sw_status decode(reader *self)
{
    SW_CLI_TRY(sw_text_load(self->cli->context, self->path, &self->text));
    (void)fclose(self->file);
    self->file = sw_cli_need(fmemopen(self->text, strlen(self->text), "r"));
    return SW_OK;
}

static sw_status read_csv(reader *self, const char *start, size_t length)
{
    rewind(self->file);
    if (strlen(start) < length || strchr(start, '\r'))
        SW_CLI_TRY(decode(self));
    uint64_t commas = 0;
    for (int c; (c = fgetc(self->file)) != EOF && c != '\n';)
        commas += c == ',';
    SW_CLI_TRY(set_dimension(self, commas));
    for (size_t line = 2; getline(&self->line, &self->capacity, self->file) > 0; line++) {
        if (self->line[strspn(self->line, ", \r\n")] == '\0')
            continue;
        if (is_full(self))
            break;
        if (!parse_row(self))
            return SW_CLI_FAIL(self->cli, SW_ERR_INPUT, "%s:%zu: expected a chain and %s",
                               self->path, line,
                               sw_cli_counted(&self->cli->arena, commas, "number"));
        sw_cli_points_add(self->cli, self->points, (int)self->row[0], self->row + 1);
    }
    return SW_OK;
}

static sw_status read_points(reader *self)
{
    char start[START_BYTES + 1] = "";
    const size_t length = fread(start, 1, START_BYTES, self->file);
    if (!sw_cli_holds_points(start, length))
        return SW_CLI_FAIL(self->cli, SW_ERR_INPUT, "%s is not a file of points from sample",
                           self->path);
    uint64_t rows;
    uint64_t columns;
    SW_CLI_TRY(read_shape(start, length, &rows, &columns) ? read_npy(self, start, rows, columns)
                                                          : read_csv(self, start, length));
    if (ferror(self->file))
        return SW_CLI_CANNOT(self->cli, SW_ERR_INPUT, "read", self->path);
    if (self->points->count == 0)
        return SW_CLI_FAIL(self->cli, SW_ERR_INPUT, "%s has no points", self->path);
    return SW_OK;
}

sw_status sw_cli_points_read(sw_cli *cli, const char *path, int usual, sw_cli_points *out)
{
    *out = (sw_cli_points){0};
    reader self = {
        .cli = cli, .path = path, .file = fopen(path, "rbe"), .usual = usual, .points = out};
    if (!self.file)
        return SW_CLI_CANNOT(cli, SW_ERR_INPUT, "read", path);
    const sw_status status = read_points(&self);
    (void)fclose(self.file);
    free(self.line);
    free(self.text);
    return status;
}
