/* Living under ulimit -v and ulimit -d.
 *
 * OpenBLAS maps a buffer of 128 MiB for each call that is under way, and keeps it for later calls.
 * Where a limit forbids that, it tries again for ever. So under a limit the program has it map them
 * all beforehand, each after a trial. With no limit, or another BLAS, there is nothing to do. */
#ifndef SW_CLI_MEMORY_LIMIT_H
#define SW_CLI_MEMORY_LIMIT_H

#include "cli/cli.h"

/* How many threads, from 1 to `wanted`, leave most of what the limits allow to the body. */
int sw_cli_affordable_threads(int wanted);

/* Collective. Makes sure that this many threads can be in BLAS at once. Call it before starting
 * them; after that, any thread may call it again with as many or fewer. */
sw_status sw_cli_reserve_blas_buffers(sw_cli *cli, int threads);

#endif
