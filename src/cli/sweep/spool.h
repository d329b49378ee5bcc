/* The folder RESULTS.rows, in which a finished run's row waits until it is merged into the results
 * file. Each row is a small results file of its own, named by the run's id and never changed. */
#ifndef SW_CLI_SWEEP_SPOOL_H
#define SW_CLI_SWEEP_SPOOL_H

#include "cli/sweep/results.h"

/* The folder that belongs to a results file, by whichever link that is reached. */
const char *sw_cli_spool_of(sw_cli_arena *arena, const char *results);

/* Saves and syncs a table of one row. Makes the folder if need be. */
sw_status sw_cli_spool_put(sw_cli *cli, const char *folder, const sw_cli_results *row);

/* The paths of the rows, and of the temporary files that rows are being written to. A folder that
 * does not exist has none. */
sw_status sw_cli_spool_list(sw_cli *cli, const char *folder, sw_cli_arena *arena,
                            sw_cli_words *out);

/* The id of the run that a listed path belongs to. */
sw_cli_id sw_cli_spool_id(const char *path);

/* `out->arena` must be set. A temporary file has no row, nor has one that is gone by now. */
sw_status sw_cli_spool_load(sw_cli *cli, const char *path, sw_cli_results *out);

#endif
