/* The families of bodies, as `generate` and a sweep name them. */
#ifndef SW_CLI_RECIPE_H
#define SW_CLI_RECIPE_H

#include "cli/cli.h"

/* Whether its bodies are given by the size of their matrix alone. */
bool sw_cli_goes_by_size(sw_family family);

/* Whether its bodies are given by two parts, which a recipe holds as its dimension and its size. */
bool sw_cli_goes_by_parts(sw_family family);

/* Checks that the family has the sizes it needs and no others, where 0 is "not given", and applies
 * `hermitian`. Returns NULL, or what is wrong, with `dashes` before the names of options. */
const char *sw_cli_complete_recipe(sw_cli_arena *arena, sw_cli_recipe *recipe, bool hermitian,
                                   const char *dashes);

#endif
