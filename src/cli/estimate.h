/* What the results and reports of `volume` and `fraction` have in common: a positive quantity that
 * is estimated in its logarithm, as a product of phases. */
#ifndef SW_CLI_ESTIMATE_H
#define SW_CLI_ESTIMATE_H

#include "cli/report.h"

/* Appends to an array. `radius` is the key for that member. */
void sw_cli_put_phase(json_object *phases, const char *radius, const sw_phase *phase,
                      const char *method);

/* The input's name, with what --intersect and --box have added to it. */
const char *sw_cli_body_name(sw_cli *cli);

/* "Volume of FILE", or for a flat body "Volume in 3 dimensions of FILE". */
void sw_cli_print_measure_title(sw_cli *cli, FILE *stream, const char *noun, const char *link);

/* The digits worth printing of a quantity whose logarithm has this standard error. */
int sw_cli_estimate_digits(double error);

/* Prints the keys log_NAME, log_NAME_se, log_NAME_interval and confidence. */
void sw_cli_print_estimate(sw_cli *cli, FILE *stream, const char *name);

/* A table with a row for each phase, which says that `ratio` of `whole` lies in `part`. */
sw_cli_grid sw_cli_phase_grid(sw_cli *cli);
void sw_cli_phase_row(sw_cli_grid *grid, const json_object *phase, const char *whole,
                      const char *part);

#endif
