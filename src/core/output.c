/* Files that appear whole or not at all. */
#include "core/output.h"

#include "core/context.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

enum { TAG_DIGITS = 12 };

struct sw_output {
    FILE *stream;
    char path[PATH_MAX];
    char temporary[PATH_MAX + 32]; /* Empty for a device or pipe. */
};

static sw_status cannot_write(sw_context *context, const char *path, int cause)
{
    return SW_FAIL(context, SW_ERR_SYSTEM, "cannot write %s: %s", path, strerror(cause));
}

static bool is_special(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode);
}

/* The name is random because jobs on several hosts may write one path at the same moment. */
static FILE *open_temporary(sw_output *output, const char *path)
{
    struct stat earlier;
    const bool replaces = stat(path, &earlier) == 0;
    if (replaces && S_ISDIR(earlier.st_mode)) {
        errno = EISDIR;
        return NULL;
    }
    if (replaces && !realpath(path, output->path)) /* Write through a link, not over it. */
        return NULL;
    uint64_t tag;
    if (getrandom(&tag, sizeof tag, 0) != (ssize_t)sizeof tag)
        return NULL;
    (void)snprintf(output->temporary, sizeof output->temporary, "%s.%0*llx.tmp", output->path,
                   TAG_DIGITS, (unsigned long long)(tag >> 16U));
    FILE *const stream = fopen(output->temporary, "wbxe");
    if (stream && replaces)
        (void)fchmod(fileno(stream), earlier.st_mode & 0777U);
    return stream;
}

sw_status sw_output_open(sw_context *context, const char *path, sw_output **out)
{
    *out = NULL;
    const size_t length = strlen(path);
    if (length == 0 || length >= PATH_MAX)
        return cannot_write(context, path, length ? ENAMETOOLONG : ENOENT);
    sw_output *const output = calloc(1, sizeof *output);
    if (!output)
        return SW_FAIL(context, SW_ERR_MEMORY, "out of memory");
    memcpy(output->path, path, length + 1);
    output->stream = is_special(path) ? fopen(path, "wbe") : open_temporary(output, path);
    if (!output->stream) {
        const int cause = errno;
        free(output);
        return cannot_write(context, path, cause);
    }
    *out = output;
    return SW_OK;
}

FILE *sw_output_stream(const sw_output *output)
{
    return output->stream;
}

/* Makes a rename survive a power cut, where the file system allows it. */
static void sync_folder(const char *path)
{
    char copy[PATH_MAX];
    (void)snprintf(copy, sizeof copy, "%s", path);
    const int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        (void)fsync(folder);
        (void)close(folder);
    }
}

/* Returns 0, or the errno of the first step that failed. */
static int put_in_place(const sw_output *output)
{
    const bool renames = output->temporary[0] != '\0';
    int cause = 0;
    if (fflush(output->stream) != 0 || ferror(output->stream) ||
        (renames && fsync(fileno(output->stream)) != 0))
        cause = errno ? errno : EIO;
    if (fclose(output->stream) != 0 && !cause)
        cause = errno;
    if (renames && !cause && rename(output->temporary, output->path) != 0)
        cause = errno;

    if (renames && cause)
        (void)unlink(output->temporary);
    else if (renames)
        sync_folder(output->path);
    return cause;
}

sw_status sw_output_commit(sw_context *context, sw_output *output)
{
    const int cause = put_in_place(output);
    const sw_status status = cause ? cannot_write(context, output->path, cause) : SW_OK;
    free(output);
    return status;
}

/* NFS calls a file stale when another node has removed it. */
static bool is_gone(int cause)
{
    return cause == ENOENT || cause == ESTALE;
}

sw_status sw_output_commit_unless_displaced(sw_context *context, sw_output *output, bool *displaced)
{
    const int cause = put_in_place(output);
    *displaced = is_gone(cause);
    const sw_status status =
        cause && !*displaced ? cannot_write(context, output->path, cause) : SW_OK;
    free(output);
    return status;
}

void sw_output_abandon(sw_output *output)
{
    if (!output)
        return;
    (void)fclose(output->stream);
    if (output->temporary[0] != '\0')
        (void)unlink(output->temporary);
    free(output);
}

sw_status sw_output_check(sw_context *context, const char *path)
{
    if (is_special(path)) /* Opening and closing a pipe would end its reader. */
        return access(path, W_OK) == 0 ? SW_OK : cannot_write(context, path, errno);
    sw_output *output;
    SW_TRY(sw_output_open(context, path, &output));
    sw_output_abandon(output);
    return SW_OK;
}

static bool is_temporary_of(const char *name, const char *base)
{
    const size_t length = strlen(base);
    return strncmp(name, base, length) == 0 && name[length] == '.' &&
           strspn(name + length + 1, "0123456789abcdef") == TAG_DIGITS &&
           strcmp(name + length + 1 + TAG_DIGITS, ".tmp") == 0;
}

static const char *last_name(const char *path)
{
    const char *const slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Of `path`, all but `spared`. Returns 0, or an errno if one may be left. */
static int remove_temporaries(const char *path, const char *spared)
{
    char copy[PATH_MAX];
    (void)snprintf(copy, sizeof copy, "%s", path);
    DIR *const folder = opendir(dirname(copy));
    if (!folder)
        return errno;
    int cause = 0;
    errno = 0;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        if (is_temporary_of(entry->d_name, last_name(path)) &&
            strcmp(entry->d_name, last_name(spared)) != 0 &&
            unlinkat(dirfd(folder), entry->d_name, 0) != 0 && !is_gone(errno))
            cause = errno;
        errno = 0;
    }
    cause = cause ? cause : errno;
    (void)closedir(folder);
    return cause;
}

void sw_output_tidy(const char *path)
{
    char real[PATH_MAX];
    (void)remove_temporaries(realpath(path, real) ? real : path, "");
}

sw_status sw_output_displace_others(sw_context *context, const sw_output *output)
{
    const int cause = remove_temporaries(output->path, output->temporary);
    if (cause)
        return SW_FAIL(context, SW_ERR_SYSTEM, "cannot remove the temporary files of %s: %s",
                       output->path, strerror(cause));
    return SW_OK;
}
