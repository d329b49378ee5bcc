/* A sweep's memory: the results file, and the rows that wait to join it. Any number of jobs may use
 * it at once, and be killed at any moment. It takes no lock, since on many cluster file systems a
 * lock holds on one node only. */
#ifndef SW_CLI_SWEEP_STORE_H
#define SW_CLI_SWEEP_STORE_H

#include "cli/sweep/row.h"

typedef struct sw_cli_store {
    sw_cli *cli;
    const char *path;
    const char *spool;
    uint64_t jobs; /* That are expected to use it at once. */
    size_t runs;
    struct sw_cli_numbered_id *ids; /* Sorted. */
    bool *done;                     /* Whether each run had a row, when the store was last read. */
    bool behind;                    /* Rows are known to be waiting. */
    double merged;                  /* When the last merge or reading ended, */
    double cost;                    /* and the seconds that it took. */
} sw_cli_store;

/* Makes the file if need be, and reads which runs are done. A file with the rows of another sweep
 * is refused, and left as it is. */
sw_status sw_cli_store_open(sw_cli *cli, const sw_cli_plan *plan, const char *path, uint64_t jobs,
                            sw_cli_store *out);

/* Saves a row of sw_cli_run_row(), and syncs it. */
sw_status sw_cli_store_add(sw_cli_store *store, json_object *row);

/* Merges the waiting rows into the file, if that is due. Cheap enough to be called often, and does
 * nothing to a zeroed store. */
sw_status sw_cli_store_catch_up(sw_cli_store *store);

/* Returns once the file holds every row that was saved before the call, in the plan's order. Loads
 * all the rows into `out`, whose arena must be set. */
sw_status sw_cli_store_close(sw_cli_store *store, sw_cli_results *out);

#endif
