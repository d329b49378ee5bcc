/* The words that users type and read for the library's enumerations. */
#ifndef SW_CLI_OPTIONS_CHOICES_H
#define SW_CLI_OPTIONS_CHOICES_H

#include "cli/text.h"

/* A list of them ends with a NULL name. */
typedef struct sw_cli_choice {
    const char *name;
    int value;
} sw_cli_choice;

extern const sw_cli_choice sw_cli_families[];
extern const sw_cli_choice sw_cli_formats[];
extern const sw_cli_choice sw_cli_kernels[];
extern const sw_cli_choice sw_cli_simds[];
extern const sw_cli_choice sw_cli_precisions[];
extern const sw_cli_choice sw_cli_walks[];
extern const sw_cli_choice sw_cli_volume_walks[];
extern const sw_cli_choice sw_cli_estimators[];
extern const sw_cli_choice sw_cli_fraction_methods[];
extern const sw_cli_choice sw_cli_optimize_walks[];
extern const sw_cli_choice sw_cli_densities[];
extern const sw_cli_choice sw_cli_determinants[];
extern const sw_cli_choice sw_cli_integrators[];

/* NULL if the list has none such. */
const char *sw_cli_choice_name(const sw_cli_choice *choices, int value);

sw_cli_words sw_cli_choice_names(sw_cli_arena *arena, const sw_cli_choice *choices);

/* `name` may be in any letter case. Returns NULL, or what is wrong, to follow the name of the thing
 * chosen: "must be ...". */
const char *sw_cli_choose(sw_cli_arena *arena, const sw_cli_choice *choices, const char *name,
                          int *out);

/* The same for names with commas between them. *out has the bit 1 << value for each. */
const char *sw_cli_choose_several(sw_cli_arena *arena, const sw_cli_choice *choices,
                                  const char *names, int *out);

#endif
