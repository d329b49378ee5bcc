/* The mean of a sweep's runs at each place on its axes, with Student's 95% interval. */
#ifndef SW_CLI_SWEEP_SUMMARY_H
#define SW_CLI_SWEEP_SUMMARY_H

#include "cli/sweep/results.h"

/* Appends to the array `summary` an object for each place and quantity: `place`, `name`, `runs`,
 * `failed`, `mean`, `half_width`, `points`, `seconds` and `seconds_half_width`. A volume or a
 * fraction also has `log_mean` and `relative_half_width`, which stay finite where the others
 * cannot. */
void sw_cli_summarise(const sw_cli_results *results, json_object *summary);

void sw_cli_print_summary(sw_cli *cli, FILE *stream, const json_object *summary);

#endif
