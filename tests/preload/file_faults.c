/* For LD_PRELOAD: a file system whose locks do not work, and a job that is stopped or killed at a
 * chosen moment.
 *
 *   FLOCK         "fails", or else every lock is granted at once.
 *   FAULT_AT      N: the process gets a signal just before its Nth rename or unlink.
 *   FAULT_SIGNAL  "STOP", or else KILL. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static bool variable_is(const char *name, const char *value)
{
    const char *const text = getenv(name);
    return text && strcmp(text, value) == 0;
}

static void count_change(void)
{
    static long changes;
    const char *const at = getenv("FAULT_AT");
    if (at && ++changes == strtol(at, NULL, 10))
        (void)raise(variable_is("FAULT_SIGNAL", "STOP") ? SIGSTOP : SIGKILL);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved.
 */
int flock(int file, int operation)
{
    (void)file;
    (void)operation;
    if (!variable_is("FLOCK", "fails"))
        return 0;
    errno = ENOSYS;
    return -1;
}

int rename(const char *from, const char *to)
{
    count_change();
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlink(const char *path)
{
    count_change();
    return unlinkat(AT_FDCWD, path, 0);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
