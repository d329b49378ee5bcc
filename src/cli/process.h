/* The process as a whole: its threads, its signals and its clock. */
#ifndef SW_CLI_PROCESS_H
#define SW_CLI_PROCESS_H

#include <stdbool.h>

/* Holds BLAS to one thread, turns a closed pipe or a file size limit into a failed write, and has
 * GMP exit 1 when memory runs out. */
void sw_cli_process_begin(void);

/* From now on SIGUSR1, SIGTERM and SIGINT only ask for a stop. A second SIGINT ends the process. */
void sw_cli_catch_signals(void);
bool sw_cli_signalled(void);

/* Seconds since some fixed moment. */
double sw_cli_clock(void);

#endif
