/* Opening a file, and choosing its reader. */
#include "io/read.h"

#include "io/npy_header.h"
#include "io/reader.h"

#include <string.h>

/* In bytes. A table of a million variables with 17 digits in every cell takes two thirds of this.
 */
enum { LARGEST_UNNAMED_TABLE = 1 << 26 };

typedef struct request {
    const char *path;
    sw_format format;
    sw_footprint *footprint;
} request;

/* *marked says whether the file had the mark of a format, as all but SDPA have. */
static sw_status read_lmi_format(sw_reading *reading, bool *marked)
{
    SW_TRY(sw_npy_recognise(&reading->input, marked));
    if (*marked)
        return sw_npy_read(reading);
    SW_TRY(sw_ine_recognise(reading, marked));
    return *marked ? sw_ine_read(reading) : sw_sdpa_read(reading);
}

/* The table's reader also has the advice for a workbook. */
static bool is_named_as_table(const char *path)
{
    static const char *const extensions[] = {".csv", ".tsv", ".xlsx", ".xls", ".ods"};
    for (size_t i = 0; i < sizeof extensions / sizeof *extensions; i++)
        if (sw_has_extension(path, extensions[i]))
            return true;
    return false;
}

static bool is_named_as_sdpa(const char *path)
{
    return sw_has_extension(path, ".dat-s") || sw_has_extension(path, ".dat-c") ||
           sw_has_extension(path, ".dat");
}

/* SDPA has no mark of its own and may have commas, and a large file is slow to split into cells. So
 * a file is tried as a table only if its name suggests one, or if it is nothing else. */
static sw_status read_by_content(sw_reading *reading)
{
    sw_context *const context = reading->input.context;
    const size_t warnings = context->warning_count;
    const bool named = is_named_as_table(reading->input.path);
    if (named && sw_table_recognise(reading))
        return sw_table_read(reading);
    bool marked = false;
    const sw_status status = read_lmi_format(reading, &marked);
    if (status != SW_ERR_INPUT || marked || (!named && reading->input.size > LARGEST_UNNAMED_TABLE))
        return status;
    char message[SW_MESSAGE_BYTES];
    memcpy(message, context->message, sizeof message);
    const size_t warnings_as_sdpa = context->warning_count;
    if (!named && !sw_table_recognise(reading)) {
        context->warning_count = warnings_as_sdpa;
        if (is_named_as_sdpa(reading->input.path))
            return SW_FAIL(context, status, "%s", message);
        return SW_FAIL(context, status,
                       "%s; the file was read as SDPA, so if it is a correlation table, end its "
                       "name in .csv or set `format` to table",
                       message);
    }
    context->warning_count = warnings;
    return sw_table_read(reading);
}

static sw_status read_input(sw_reading *reading)
{
    sw_context *const context = reading->input.context;
    if (reading->input.size == 0)
        return SW_BAD_INPUT(&reading->input, 0, "the file is empty");
    reading->scanner = SW_NEW(&reading->pool, sw_scanner, 1);
    SW_TRY(sw_pool_status(context, &reading->pool));
    switch (reading->format) {
    case SW_FORMAT_AUTO:
        return read_by_content(reading);
    case SW_FORMAT_SDPA:
    case SW_FORMAT_SDPA_DENSE:
    case SW_FORMAT_SDPA_COMPLEX:
        return sw_sdpa_read(reading);
    case SW_FORMAT_INE:
        return sw_ine_read(reading);
    case SW_FORMAT_NPY:
        return sw_npy_read(reading);
    case SW_FORMAT_TABLE:
        return sw_table_read(reading);
    }
    return SW_FAIL(context, SW_ERR_USAGE, "%d is not a format", (int)reading->format);
}

static sw_status read_file(sw_context *context, void *data, sw_lmi **out)
{
    const request *const asked = data;
    if (sw_comm_size(sw_comm_group(context)) > 1 && sw_input_is_stream(asked->path))
        return SW_FAIL(context, SW_ERR_INPUT,
                       "%s is a pipe, but every rank of a group must be able to read the file",
                       asked->path);
    sw_reading reading = {.format = asked->format, .footprint = asked->footprint};
    SW_TRY(sw_input_open(context, asked->path, &reading.input));
    const sw_status status = read_input(&reading);
    if (status == SW_ERR_MEMORY)
        sw_input_locate(&reading.input, 0);
    if (status == SW_OK)
        *out = reading.lmi;
    else
        sw_lmi_destroy(reading.lmi);
    sw_pool_release(&reading.pool);
    sw_input_close(&reading.input);
    return status;
}

sw_status sw_lmi_read(sw_context *context, const char *path, sw_format format, sw_lmi **out)
{
    request asked = {path, format, NULL};
    return sw_lmi_make(context, read_file, &asked, out);
}

sw_status sw_lmi_probe(sw_context *context, const char *path, sw_format format, sw_footprint *out)
{
    *out = (sw_footprint){0};
    request asked = {path, format, out};
    sw_lmi *none;
    sw_status status = SW_OK;
    if (sw_comm_rank(context->world) == 0 && !sw_input_is_stream(path))
        status = read_file(context, &asked, &none);
    SW_TRY(sw_world_agree(context, status));
    sw_comm_broadcast(context->world, 0, out, sizeof *out);
    return SW_OK;
}
