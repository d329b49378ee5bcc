/* Choosing a writer, and refusing a format that would lose something. */
#include <spectrawalk/files.h>

#include "core/c_locale.h"
#include "io/input.h"
#include "io/writer.h"

#include <errno.h>
#include <sys/stat.h>

typedef enum objectives { NO_OBJECTIVE, MINIMA, ANY_OBJECTIVE } objectives;

typedef struct writer {
    const char *extension, *name;
    sw_status (*write)(sw_writing *writing);
    objectives objectives;
    bool matrices; /* It holds entries off the diagonal. */
    bool hermitian;
} writer;

static const writer WRITERS[] = {
    [SW_FORMAT_SDPA] = {".dat-s", "sparse SDPA", sw_sdpa_write_sparse, MINIMA, true, false},
    [SW_FORMAT_SDPA_DENSE] = {".dat", "dense SDPA", sw_sdpa_write_dense, MINIMA, true, false},
    [SW_FORMAT_SDPA_COMPLEX] = {".dat-c", "complex SDPA", sw_sdpa_write_sparse, MINIMA, true, true},
    [SW_FORMAT_INE] = {".ine", "an .ine file", sw_ine_write, ANY_OBJECTIVE, false, false},
    [SW_FORMAT_NPY] = {".npy", "a NumPy array", sw_npy_write, NO_OBJECTIVE, true, true},
};

enum { FORMATS = sizeof WRITERS / sizeof *WRITERS };

static sw_status check_objective(sw_context *context, const sw_objective *objective,
                                 const writer *format)
{
    const char *lost = NULL;
    if (objective->coefficients && format->objectives == NO_OBJECTIVE)
        lost = "the objective";
    else if (objective->maximize && format->objectives == MINIMA)
        lost = "an objective that is to be maximized";
    else if (objective->constant != 0.0 && format->objectives == MINIMA)
        lost = "the constant of the objective";
    if (!lost)
        return SW_OK;
    return SW_FAIL(
        context, SW_ERR_USAGE,
        "%s cannot hold %s: choose another format, or drop it with `sw_lmi_set_objective`",
        format->name, lost);
}

static sw_status check(sw_context *context, const sw_lmi *lmi, sw_format format)
{
    if (format == SW_FORMAT_TABLE)
        return SW_FAIL(context, SW_ERR_USAGE, "a correlation table can be read, but not written");
    if (format <= SW_FORMAT_AUTO || (int)format >= FORMATS)
        return SW_FAIL(context, SW_ERR_USAGE, "%d is not a format", (int)format);
    const writer *const chosen = &WRITERS[format];
    for (int b = 0; b < lmi->pencil.block_count; b++)
        if (lmi->pencil.blocks[b].grid)
            return SW_FAIL(context, SW_ERR_USAGE,
                           "an LMI that is spread over a group of ranks cannot be written");
    const int full = chosen->matrices ? -1 : sw_first_block_with(lmi, false);
    if (full >= 0)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "%s holds only linear inequalities, and block %d is not diagonal",
                       chosen->name, full + 1);
    if (!chosen->hermitian && sw_lmi_is_complex(lmi))
        return SW_FAIL(context, SW_ERR_USAGE,
                       "%s cannot hold complex entries: write .dat-c or .npy", chosen->name);
    if (format == SW_FORMAT_NPY && sw_lmi_matrix_size(lmi) > SW_MAX_BLOCK_SIZE)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "%s is one block, and %d rows are beyond its limit of %d", chosen->name,
                       sw_lmi_matrix_size(lmi), SW_MAX_BLOCK_SIZE);
    return check_objective(context, &lmi->objective, chosen);
}

static bool has_bounds(const sw_lmi *lmi)
{
    for (int b = 0; b < lmi->pencil.block_count; b++)
        if (sw_lmi_block_role(lmi, b) == SW_ROLE_BOUNDS)
            return true;
    return false;
}

static sw_status run_writer(sw_writing *writing, sw_format format)
{
    const locale_t previous = sw_c_locale_enter();
    errno = 0;
    sw_status status = WRITERS[format].write(writing);
    sw_c_locale_leave(previous);
    if (status == SW_OK) {
        (void)fflush(writing->stream);
        status = sw_writing_status(writing);
    }
    sw_pool_release(&writing->pool);
    if (status == SW_OK && has_bounds(writing->lmi))
        sw_warn(writing->context, "the new file has the table's bounds as rows of F(x), so its "
                                  "determinant is not that of the correlation matrix");
    if (status == SW_OK && writing->lmi->hidden > 0)
        sw_warn(writing->context,
                "the hidden variables were written too: the body is the projection of the new "
                "file onto its first %d variables",
                sw_lmi_dimension(writing->lmi));
    return status;
}

static sw_format stream_format(const sw_lmi *lmi)
{
    return sw_lmi_is_complex(lmi) ? SW_FORMAT_SDPA_COMPLEX : SW_FORMAT_SDPA;
}

/* SW_FORMAT_AUTO if the path names none. A device or pipe need not. */
static sw_format format_of_path(const sw_lmi *lmi, const char *path)
{
    for (int f = SW_FORMAT_SDPA; f < FORMATS; f++)
        if (sw_has_extension(path, WRITERS[f].extension))
            return (sw_format)f;
    struct stat file;
    const bool streams =
        stat(path, &file) == 0 && (S_ISCHR(file.st_mode) || S_ISFIFO(file.st_mode));
    return streams ? stream_format(lmi) : SW_FORMAT_AUTO;
}

static sw_status write_file(sw_context *context, const sw_lmi *lmi, const char *path,
                            sw_format format)
{
    if (format == SW_FORMAT_AUTO)
        format = format_of_path(lmi, path);
    if (format == SW_FORMAT_AUTO)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "%s: the extension names no format: use .dat-s, .dat, .dat-c, .ine or .npy",
                       path);
    if (check(context, lmi, format) != SW_OK)
        return SW_FAIL(context, SW_ERR_USAGE, "%s: %s", path, context->message);
    sw_output *output;
    SW_TRY(sw_output_open(context, path, &output));
    sw_writing writing = {context, lmi, sw_output_stream(output), path, {0}};
    const sw_status status = run_writer(&writing, format);
    if (status == SW_OK)
        return sw_output_commit(context, output);
    sw_output_abandon(output);
    return status;
}

sw_status sw_lmi_write(sw_context *context, const sw_lmi *lmi, const char *path, sw_format format)
{
    const bool writes = sw_comm_rank(context->world) == 0;
    return sw_world_agree(context, writes ? write_file(context, lmi, path, format) : SW_OK);
}

static sw_status write_stream(sw_context *context, const sw_lmi *lmi, FILE *stream,
                              sw_format format)
{
    if (format == SW_FORMAT_AUTO)
        format = stream_format(lmi);
    SW_TRY(check(context, lmi, format));
    sw_writing writing = {context, lmi, stream, "the output", {0}};
    return run_writer(&writing, format);
}

sw_status sw_lmi_write_stream(sw_context *context, const sw_lmi *lmi, FILE *stream,
                              sw_format format)
{
    const bool writes = sw_comm_rank(context->world) == 0;
    return sw_world_agree(context, writes ? write_stream(context, lmi, stream, format) : SW_OK);
}
