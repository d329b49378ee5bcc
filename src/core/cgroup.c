#include "core/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_BYTES = 256 };

/* Finds the first line of a file that begins with `key`. */
static bool find_line(const char *folder, const char *name, const char *key, char line[LINE_BYTES])
{
    char path[2 * PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *const file = fopen(path, "re");
    if (!file)
        return false;
    bool found = false;
    while (!found && fgets(line, LINE_BYTES, file))
        found = strncmp(line, key, strlen(key)) == 0;
    (void)fclose(file);
    return found;
}

double sw_read_kernel_number(const char *folder, const char *name, const char *key, double missing)
{
    char line[LINE_BYTES];
    if (!find_line(folder, name, key, line))
        return missing;
    char *end;
    const unsigned long long number = strtoull(line + strlen(key), &end, 10);
    return end == line + strlen(key) ? missing : (double)number;
}

/* What one cgroup allows, by the files of version 2 if `unified`, and else of version 1. */
typedef double limit_fn(const char *folder, bool unified);

static double bytes_left(const char *folder, bool unified)
{
    static const struct {
        const char *limit, *usage, *active_cache, *inactive_cache;
    } names[] = {{"memory.limit_in_bytes", "memory.usage_in_bytes", "total_active_file ",
                  "total_inactive_file "},
                 {"memory.max", "memory.current", "active_file ", "inactive_file "}};
    const double limit = sw_read_kernel_number(folder, names[unified].limit, "", HUGE_VAL);
    if (!isfinite(limit))
        return HUGE_VAL;
    const double used =
        sw_read_kernel_number(folder, names[unified].usage, "", 0.0) -
        sw_read_kernel_number(folder, "memory.stat", names[unified].active_cache, 0.0) -
        sw_read_kernel_number(folder, "memory.stat", names[unified].inactive_cache, 0.0);
    return fmax(limit - fmax(used, 0.0), 0.0);
}

/* A quota of time in each period. No quota is written "max" in version 2, and -1 in version 1. */
static double cores_allowed(const char *folder, bool unified)
{
    char line[LINE_BYTES];
    if (!find_line(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", "", line))
        return HUGE_VAL;
    char *end;
    const double quota = (double)strtoll(line, &end, 10);
    const double period = unified ? (double)strtoll(end, NULL, 10)
                                  : sw_read_kernel_number(folder, "cpu.cfs_period_us", "", 0.0);
    return quota > 0.0 && period > 0.0 ? quota / period : HUGE_VAL;
}

/* A limit on any ancestor binds too: SLURM sets it on the job, above the task's own cgroup. */
static double least_in_branch(const char *root, const char *mount, const char *branch,
                              limit_fn *limit)
{
    char folder[PATH_MAX];
    (void)snprintf(folder, sizeof folder, "%s%s%s", root, mount, branch);
    const char *const top = folder + strlen(root) + strlen(mount);
    double least = HUGE_VAL;
    for (;;) {
        least = fmin(least, limit(folder, mount[0] == '\0'));
        char *const slash = strrchr(folder, '/');
        if (!slash || slash < top)
            return least;
        *slash = '\0';
    }
}

/* Whether "number:one,another" names the controller. */
static bool lists(const char *line, const char *controller)
{
    const size_t length = strlen(controller);
    for (const char *at = strchr(line, ':'); at; at = strchr(at + 1, ','))
        if (strncmp(at + 1, controller, length) == 0 && strchr(",", at[1 + length]))
            return true;
    return false;
}

/* `mount` is where version 1 keeps the controller: a slash and its name. */
static double least_limit(const char *membership, const char *root, const char *mount,
                          limit_fn *limit)
{
    FILE *const file = fopen(membership, "re");
    if (!file)
        return HUGE_VAL;
    double least = HUGE_VAL;
    char line[PATH_MAX / 2];
    while (fgets(line, sizeof line, file)) { /* number:controllers:/branch */
        line[strcspn(line, "\n")] = '\0';
        char *const branch = strstr(line, ":/");
        if (!branch)
            continue;
        *branch = '\0';
        if (strcmp(line, "0:") == 0)
            least = fmin(least, least_in_branch(root, "", branch + 1, limit));
        else if (lists(line, mount + 1))
            least = fmin(least, least_in_branch(root, mount, branch + 1, limit));
    }
    (void)fclose(file);
    return least;
}

double sw_memory_in_cgroups(const char *membership, const char *root)
{
    return least_limit(membership, root, "/memory", bytes_left);
}

double sw_cores_in_cgroups(const char *membership, const char *root)
{
    return least_limit(membership, root, "/cpu", cores_allowed);
}
