/* --project, and what it means for the files of --intersect and --inside. Collective. */
#ifndef SW_CLI_PROJECTION_H
#define SW_CLI_PROJECTION_H

#include "cli/cli.h"

/* Projects cli->lmi if --project is given. It first reads the second files, since one in the
 * input's own variables joins it before the projection. */
sw_status sw_cli_project(sw_cli *cli);

/* After that, the LMI that an assignment to --intersect or --inside names, as a set of the body's
 * x. The caller destroys it. It is NULL for an --intersect that has joined already. */
sw_status sw_cli_read_second(sw_cli *cli, const sw_cli_assignment *assignment, sw_lmi **out);

#endif
