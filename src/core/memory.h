/* How much memory this process may still take. */
#ifndef SW_CORE_MEMORY_H
#define SW_CORE_MEMORY_H

#include "core/context.h"

/* In bytes, and INFINITY where nothing says. */
typedef struct sw_memory {
    double process; /* Left under this process's own limits, RLIMIT_AS and RLIMIT_DATA. */
    double shared;  /* Left on the host and in the job's cgroups; a node's ranks share it. */
} sw_memory;

sw_memory sw_memory_at_hand(void);

/* SW_ERR_MEMORY, with a message that begins with `what`, unless `bytes` more are at hand. A few
 * megabytes pass without a look. */
sw_status sw_memory_require(sw_context *context, double bytes, const char *what);

#endif
