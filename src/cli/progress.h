/* Progress on standard error: a bar with the time left on a terminal, or a few lines in a log. */
#ifndef SW_CLI_PROGRESS_H
#define SW_CLI_PROGRESS_H

#include <stdbool.h>

/* Silent when zeroed. */
typedef struct sw_cli_progress {
    bool shown;
    bool terminal;
    bool drawn;
    double started;
    double due; /* When the next line is. */
    char stage[64];
    double stage_started;
    double first_fraction; /* At stage_started. A resumed stage does not begin at 0. */
    double last_fraction;
} sw_cli_progress;

void sw_cli_progress_begin(sw_cli_progress *progress);

/* Cheap enough to call at any rate. `fraction` is of this stage, or NAN. */
void sw_cli_progress_show(sw_cli_progress *progress, const char *stage, double fraction);

/* Wipes the bar, so that something else can be printed. */
void sw_cli_progress_clear(sw_cli_progress *progress);

#endif
