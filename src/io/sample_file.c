#include "io/sample_file.h"

#include <spectrawalk/files.h>

#include "core/hash.h"
#include "io/npy_header.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    TAIL_BYTES = 4096, /* A mark hashes only the last so many, so a checkpoint stays cheap. */
    COPY_BYTES = 1 << 16
};

struct sw_sample_file {
    sw_context *context;
    sw_sample_plan plan;
    FILE *stream;
    sw_output *output; /* For a path that is not resumable. */
    char target[PATH_MAX];
    char partial[PATH_MAX + 8];
    bool disposable; /* No checkpoint refers to the partial file. */
    off_t header;    /* Its length, once it is written. */
    uint64_t bytes;  /* Of rows. */
};

static bool is_special(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && !S_ISREG(file.st_mode);
}

sw_status sw_sample_format(sw_context *context, const char *path, bool *binary)
{
    const char *const dot = strrchr(path, '.');
    *binary = dot && strcasecmp(dot, ".npy") == 0;
    if (*binary || (dot && strcasecmp(dot, ".csv") == 0) || is_special(path))
        return SW_OK;
    return SW_FAIL(context, SW_ERR_USAGE, "`output` must end in .csv or .npy: %s", path);
}

static sw_status cannot_write(const sw_sample_file *file)
{
    return SW_FAIL(file->context, SW_ERR_SYSTEM, "cannot write %s: %s",
                   file->plan.path ? file->plan.path : "the samples", strerror(errno));
}

/* It is never cut short here: a run that resumes needs its rows. */
static sw_status open_partial(sw_sample_file *file)
{
    const char *const path = file->plan.path;
    SW_TRY(sw_output_check(file->context, path));
    if (!realpath(path, file->target)) /* Write through a link, not over it. */
        (void)snprintf(file->target, sizeof file->target, "%s", path);
    (void)snprintf(file->partial, sizeof file->partial, "%s.partial", file->target);
    struct stat earlier;
    const mode_t mode = stat(path, &earlier) == 0 ? (earlier.st_mode & 0777U) | 0600U : 0666U;
    file->disposable = access(file->partial, F_OK) != 0;
    const int descriptor = open(file->partial, O_RDWR | O_CREAT | O_CLOEXEC, mode);
    file->stream = descriptor < 0 ? NULL : fdopen(descriptor, "r+b");
    if (file->stream)
        return SW_OK;
    const sw_status status = cannot_write(file);
    if (descriptor >= 0)
        (void)close(descriptor);
    return status;
}

static sw_status open_stream(sw_sample_file *file)
{
    const sw_sample_plan *const plan = &file->plan;
    const bool direct = !plan->path || is_special(plan->path);
    if (direct && plan->resumable)
        return SW_FAIL(file->context, SW_ERR_USAGE,
                       "with a checkpoint the samples need an output file, because a stream cannot "
                       "take back the rows that came after it");
    if (plan->resumable)
        return open_partial(file);
    if (plan->path)
        SW_TRY(sw_output_open(file->context, plan->path, &file->output));
    file->stream = plan->path ? sw_output_stream(file->output) : plan->stream;
    return SW_OK;
}

sw_status sw_sample_file_open(sw_context *context, const sw_sample_plan *plan, sw_sample_file **out)
{
    *out = NULL;
    sw_sample_file *const file = calloc(1, sizeof *file);
    if (!file)
        return SW_FAIL(context, SW_ERR_MEMORY, "out of memory");
    file->context = context;
    file->plan = *plan;
    const sw_status status = open_stream(file);
    if (status == SW_OK)
        *out = file;
    else
        sw_sample_file_close(file);
    return status;
}

static sw_status write_header(sw_sample_file *file)
{
    const int size = file->plan.matrix_size;
    if (size > 0) {
        const long long shape[3] = {(long long)file->plan.rows, size, size};
        const char *const type = file->plan.columns > size * size ? "c16" : "f8";
        file->header = sw_npy_write_header(file->stream, type, 3, shape);
    } else if (file->plan.binary) {
        const long long shape[2] = {(long long)file->plan.rows, file->plan.columns};
        file->header = sw_npy_write_header(file->stream, "f8", 2, shape);
    } else {
        file->header = fprintf(file->stream, "chain");
        for (int i = 1; i <= file->plan.columns; i++)
            file->header += fprintf(file->stream, ",x%d%s", i, i == file->plan.columns ? "\n" : "");
    }
    return ferror(file->stream) ? cannot_write(file) : SW_OK;
}

sw_status sw_sample_file_write(sw_sample_file *file, const void *rows, size_t bytes)
{
    if (file->header == 0)
        SW_TRY(write_header(file));
    file->bytes += bytes;
    return fwrite(rows, 1, bytes, file->stream) == bytes ? SW_OK : cannot_write(file);
}

/* False if the file is too short. */
static bool hash_tail(const sw_sample_file *file, int descriptor, uint64_t bytes, uint64_t *hash)
{
    char tail[TAIL_BYTES];
    const size_t length = bytes < TAIL_BYTES ? bytes : TAIL_BYTES;
    if (pread(descriptor, tail, length, file->header + (off_t)(bytes - length)) != (ssize_t)length)
        return false;
    *hash = sw_hash(0, tail, length);
    return true;
}

sw_status sw_sample_file_mark(sw_sample_file *file, sw_sample_mark *mark)
{
    const int descriptor = fileno(file->stream);
    mark->bytes = file->bytes;
    if (fflush(file->stream) != 0 || fsync(descriptor) != 0 ||
        !hash_tail(file, descriptor, mark->bytes, &mark->tail))
        return cannot_write(file);
    file->disposable = false;
    return SW_OK;
}

static bool has_rows(const sw_sample_file *file, int descriptor, const sw_sample_mark *mark)
{
    uint64_t hash;
    return hash_tail(file, descriptor, mark->bytes, &hash) && hash == mark->tail;
}

static sw_status copy_rows(sw_sample_file *file, int finished, const sw_sample_mark *mark)
{
    if (!has_rows(file, finished, mark))
        return SW_FAIL(file->context, SW_ERR_INPUT,
                       "the samples that the checkpoint has made are in neither %s nor %s",
                       file->partial, file->plan.path);
    char piece[COPY_BYTES];
    while (file->bytes < mark->bytes) {
        const uint64_t left = mark->bytes - file->bytes;
        const size_t length = left < COPY_BYTES ? left : COPY_BYTES;
        if (pread(finished, piece, length, file->header + (off_t)file->bytes) != (ssize_t)length)
            return SW_FAIL(file->context, SW_ERR_INPUT, "cannot read %s", file->plan.path);
        SW_TRY(sw_sample_file_write(file, piece, length));
    }
    return SW_OK;
}

sw_status sw_sample_file_resume(sw_sample_file *file, const sw_sample_mark *mark)
{
    SW_TRY(write_header(file));
    if (has_rows(file, fileno(file->stream), mark)) {
        file->bytes = mark->bytes;
        const off_t end = file->header + (off_t)mark->bytes;
        return fseeko(file->stream, end, SEEK_SET) == 0 ? SW_OK : cannot_write(file);
    }
    const int finished = open(file->plan.path, O_RDONLY | O_CLOEXEC);
    const sw_status status = copy_rows(file, finished, mark);
    if (finished >= 0)
        (void)close(finished);
    return status;
}

static sw_status commit_partial(sw_sample_file *file)
{
    const int descriptor = fileno(file->stream);
    if (ftruncate(descriptor, file->header + (off_t)file->bytes) != 0 || fsync(descriptor) != 0 ||
        rename(file->partial, file->target) != 0)
        return cannot_write(file);
    file->disposable = false;
    return SW_OK;
}

sw_status sw_sample_file_commit(sw_sample_file *file, uint64_t rows)
{
    const bool stale = file->plan.binary && file->plan.rows != rows;
    file->plan.rows = rows;
    if (stale && file->header > 0 && fseeko(file->stream, 0, SEEK_SET) != 0)
        return cannot_write(file);
    if (stale || file->header == 0)
        SW_TRY(write_header(file));
    if (fflush(file->stream) != 0)
        return cannot_write(file);
    if (file->plan.resumable)
        return commit_partial(file);
    sw_output *const output = file->output;
    file->output = NULL;
    return output ? sw_output_commit(file->context, output) : SW_OK;
}

void sw_sample_file_close(sw_sample_file *file)
{
    if (!file)
        return;
    sw_output_abandon(file->output);
    if (file->plan.resumable && file->stream)
        (void)fclose(file->stream);
    if (file->disposable)
        (void)unlink(file->partial);
    free(file);
}
