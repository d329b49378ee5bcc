#include "cli/recipe.h"

bool sw_cli_goes_by_size(sw_family family)
{
    return family == SW_FAMILY_ELLIPTOPE || family == SW_FAMILY_STATES;
}

bool sw_cli_goes_by_parts(sw_family family)
{
    return family == SW_FAMILY_PARTIAL_TRANSPOSE || family == SW_FAMILY_CHANNELS;
}

const char *sw_cli_complete_recipe(sw_cli_arena *arena, sw_cli_recipe *recipe, bool hermitian,
                                   const char *dashes)
{
    const sw_family family = recipe->family;
    const char *const name = sw_cli_choice_name(sw_cli_families, (int)family);
    if (sw_cli_goes_by_parts(family)) { /* Channels are Hermitian in any case. */
        if (hermitian && family == SW_FAMILY_PARTIAL_TRANSPOSE)
            recipe->family = SW_FAMILY_COMPLEX_PARTIAL_TRANSPOSE;
        return recipe->dimension > 0 && recipe->size > 0
                   ? NULL
                   : sw_cli_format(arena, "%s needs its two parts, as dim and size", name);
    }
    const bool by_size = sw_cli_goes_by_size(family);
    const char *const needed = by_size ? "size" : "dim";
    if (family != SW_FAMILY_RANDOM && (by_size ? recipe->dimension : recipe->size) != 0)
        return sw_cli_format(arena, "%s takes %s%s, not %s%s", name, dashes, needed, dashes,
                             by_size ? "dim" : "size");
    if ((by_size ? recipe->size : recipe->dimension) == 0)
        return sw_cli_format(arena, "%s needs %s%s", name, dashes, needed);
    if (hermitian && family != SW_FAMILY_STATES)
        return sw_cli_format(arena, "%scomplex is for states and partial-transpose, not %s", dashes,
                             name);

    if (hermitian)
        recipe->family = SW_FAMILY_COMPLEX_STATES;
    if (family == SW_FAMILY_RANDOM && recipe->size == 0)
        recipe->size = recipe->dimension;
    return NULL;
}
