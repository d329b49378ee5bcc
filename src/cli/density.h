/* The density and walk options that sample, expect, integrate and plot share. */
#ifndef SW_CLI_DENSITY_H
#define SW_CLI_DENSITY_H

#include "cli/cli.h"

/* Collective. Completes cli->settings.sampler for a body in n variables. */
sw_status sw_cli_read_density(sw_cli *cli, int n);

/* Collective. The function that an assignment gives as an expression, a plug-in or an LMI's file.
 * It is destroyed with `cli`. */
sw_status sw_cli_make_function(sw_cli *cli, const sw_cli_assignment *assignment, int n,
                               sw_function **out);

/* Such as "boltzmann" or "determinant,likelihood"; or "boundary" for the surface measure. */
const char *sw_cli_density_name(sw_cli *cli);

#endif
