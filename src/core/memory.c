/* Linux grants more memory than it has and kills the process that touches it, so a failed malloc
 * cannot be relied on: large requests are compared with what the kernel reports. */
#include "core/memory.h"

#include "core/cgroup.h"

#include <math.h>
#include <sys/resource.h>

enum { KILOBYTE = 1024 };

/* Asking the kernel reads several files, which would take longer than filling a small array. */
enum { UNCHECKED_BYTES = 8 << 20 };

static double left_under_rlimit(int resource, const char *usage_key)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return HUGE_VAL;
    const double used = KILOBYTE * sw_read_kernel_number("/proc/self", "status", usage_key, 0.0);
    return fmax((double)limit.rlim_cur - used, 0.0);
}

sw_memory sw_memory_at_hand(void)
{
    const double host =
        KILOBYTE * sw_read_kernel_number("/proc", "meminfo", "MemAvailable:", HUGE_VAL);
    return (sw_memory){
        .process = fmin(left_under_rlimit(RLIMIT_AS, "VmSize:"),
                        left_under_rlimit(RLIMIT_DATA, "VmData:")),
        .shared = fmin(host, sw_memory_in_cgroups(SW_CGROUP_MEMBERSHIP, SW_CGROUP_ROOT)),
    };
}

sw_status sw_memory_require(sw_context *context, double bytes, const char *what)
{
    if (bytes <= UNCHECKED_BYTES)
        return SW_OK;
    const sw_memory memory = sw_memory_at_hand();
    const double left = fmin(memory.process, memory.shared);
    if (bytes <= left)
        return SW_OK;
    return SW_FAIL(context, SW_ERR_MEMORY, "%s needs %.0f MB of memory, and %.0f MB are at hand",
                   what, ceil(bytes / 1e6), floor(left / 1e6));
}
