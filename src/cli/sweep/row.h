/* One run of a sweep, and its row: a JSON object of cells, in the order of the columns. */
#ifndef SW_CLI_SWEEP_ROW_H
#define SW_CLI_SWEEP_ROW_H

#include "cli/sweep/plan.h"
#include "cli/sweep/results.h"

sw_cli_id sw_cli_run_id(const sw_cli_plan *plan, size_t number);

/* Grows with the time that a run is likely to take. */
double sw_cli_run_weight(const sw_cli_plan *plan, size_t number);

/* Where a run of the sweep `cli` keeps its checkpoint, or NULL. */
const char *sw_cli_run_checkpoint(sw_cli_arena *arena, const sw_cli *cli, const char *id);

/* Does a run on this process alone, with `threads` that leave its result as it is. Several threads
 * may call this at once. One that fails has a row too; NULL means that `cancel` stopped it. The
 * caller passes the row to json_object_put(). */
json_object *sw_cli_run_row(const sw_cli *cli, const sw_cli_plan *plan, size_t number, int threads,
                            sw_cancel_fn *cancel, void *data);

#endif
