#include "cli/sweep/spool.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* A job that ends removes the folder if it is empty, which may be just after this one has made it.
 * That needs such timing that it cannot happen many times in a row. */
enum { MOST_WRITES = 20 };

static const char ENDING[] = ".csv";

/* NFS calls a file stale when another node has removed it. */
static bool is_gone(int cause)
{
    return cause == ENOENT || cause == ESTALE;
}

const char *sw_cli_spool_of(sw_cli_arena *arena, const char *results)
{
    char real[PATH_MAX];
    return sw_cli_format(arena, "%s.rows", realpath(results, real) ? real : results);
}

static sw_status write_row(sw_cli *cli, const char *path, const sw_cli_results *row)
{
    sw_output *output;
    SW_CLI_TRY(sw_output_open(cli->context, path, &output));
    sw_cli_results_print(sw_output_stream(output), row);
    return sw_output_commit(cli->context, output);
}

sw_status sw_cli_spool_put(sw_cli *cli, const char *folder, const sw_cli_results *row)
{
    const char *const path =
        sw_cli_format(row->arena, "%s/%s%s", folder, sw_cli_results_text(row, 0, "id"), ENDING);
    sw_status status = SW_ERR_SYSTEM;
    for (int attempt = 0; attempt < MOST_WRITES && status == SW_ERR_SYSTEM; attempt++) {
        if (mkdir(folder, 0777) != 0 && errno != EEXIST)
            return SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "make the folder", folder);
        status = write_row(cli, path, row);
    }
    return status;
}

/* An id, the ending, and whatever a temporary name adds. */
static bool is_ours(const char *name)
{
    return strlen(name) > SW_CLI_ID_LENGTH && name[0] == 's' &&
           strncmp(name + SW_CLI_ID_LENGTH, ENDING, sizeof ENDING - 1) == 0;
}

sw_status sw_cli_spool_list(sw_cli *cli, const char *folder, sw_cli_arena *arena, sw_cli_words *out)
{
    *out = (sw_cli_words){0};
    DIR *const stream = opendir(folder);
    int cause = errno;
    while (stream) {
        errno = 0;
        const struct dirent *const entry = readdir(stream);
        cause = errno;
        if (!entry) {
            (void)closedir(stream);
            break;
        }
        if (is_ours(entry->d_name))
            sw_cli_words_add(arena, out, sw_cli_format(arena, "%s/%s", folder, entry->d_name));
    }
    errno = cause;
    return cause == 0 || is_gone(cause) ? SW_OK : SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "read", folder);
}

sw_cli_id sw_cli_spool_id(const char *path)
{
    sw_cli_id id = {""};
    memcpy(id.text, strrchr(path, '/') + 1, SW_CLI_ID_LENGTH);
    return id;
}

sw_status sw_cli_spool_load(sw_cli *cli, const char *path, sw_cli_results *out)
{
    *out = (sw_cli_results){.arena = out->arena};
    if (!sw_cli_ends_with(path, ENDING))
        return SW_OK;
    const sw_status status = sw_cli_results_load(cli, path, out);
    struct stat file;
    return status != SW_OK && stat(path, &file) != 0 && is_gone(errno) ? SW_OK : status;
}
