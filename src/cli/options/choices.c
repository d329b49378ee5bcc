#include "cli/options/choices.h"

#include <spectrawalk.h>

#include "cli/suggest.h"

const sw_cli_choice sw_cli_families[] = {
    {"random", SW_FAMILY_RANDOM},
    {"elliptope", SW_FAMILY_ELLIPTOPE},
    {"states", SW_FAMILY_STATES},
    {"cube", SW_FAMILY_CUBE},
    {"simplex", SW_FAMILY_SIMPLEX},
    {"ball", SW_FAMILY_BALL},
    {"partial-transpose", SW_FAMILY_PARTIAL_TRANSPOSE},
    {"channels", SW_FAMILY_CHANNELS},
    {NULL, 0},
};

const sw_cli_choice sw_cli_formats[] = {
    {"auto", SW_FORMAT_AUTO},
    {"sdpa", SW_FORMAT_SDPA},
    {"sdpa-dense", SW_FORMAT_SDPA_DENSE},
    {"sdpa-complex", SW_FORMAT_SDPA_COMPLEX},
    {"ine", SW_FORMAT_INE},
    {"npy", SW_FORMAT_NPY},
    {"table", SW_FORMAT_TABLE},
    {NULL, 0},
};

const sw_cli_choice sw_cli_kernels[] = {
    {"auto", SW_KERNEL_AUTO},           {"lanes", SW_KERNEL_LANES},
    {"lanczos", SW_KERNEL_LANCZOS},     {"lapack", SW_KERNEL_LAPACK},
    {"scalapack", SW_KERNEL_SCALAPACK}, {NULL, 0},
};

const sw_cli_choice sw_cli_simds[] = {
    {"auto", SW_SIMD_AUTO},
    {"baseline", SW_SIMD_BASELINE},
    {"avx2", SW_SIMD_AVX2},
    {"avx512", SW_SIMD_AVX512},
    {NULL, 0},
};

const sw_cli_choice sw_cli_precisions[] = {
    {"auto", SW_PRECISION_AUTO},
    {"double", SW_PRECISION_DOUBLE},
    {"single", SW_PRECISION_SINGLE},
    {NULL, 0},
};

const sw_cli_choice sw_cli_walks[] = {
    {"billiard", SW_WALK_BILLIARD}, {"hnr", SW_WALK_HNR},   {"cdhr", SW_WALK_CDHR},
    {"hmc", SW_WALK_HMC},           {"ball", SW_WALK_BALL}, {NULL, 0},
};

const sw_cli_choice sw_cli_volume_walks[] = {
    {"billiard", SW_WALK_BILLIARD},
    {"hnr", SW_WALK_HNR},
    {"cdhr", SW_WALK_CDHR},
    {NULL, 0},
};

const sw_cli_choice sw_cli_estimators[] = {
    {"auto", SW_ESTIMATOR_AUTO},
    {"pressure", SW_ESTIMATOR_PRESSURE},
    {"ratios", SW_ESTIMATOR_RATIOS},
    {NULL, 0},
};

const sw_cli_choice sw_cli_fraction_methods[] = {
    {"auto", SW_FRACTION_AUTO},
    {"counting", SW_FRACTION_COUNTING},
    {"pressure", SW_FRACTION_PRESSURE},
    {"volumes", SW_FRACTION_VOLUMES},
    {NULL, 0},
};

const sw_cli_choice sw_cli_optimize_walks[] = {
    {"hmc", SW_WALK_HMC},
    {"hnr", SW_WALK_HNR},
    {NULL, 0},
};

const sw_cli_choice sw_cli_densities[] = {
    {"uniform", SW_DENSITY_UNIFORM},     {"boltzmann", SW_DENSITY_BOLTZMANN},
    {"gaussian", SW_DENSITY_GAUSSIAN},   {"determinant", SW_DENSITY_DETERMINANT},
    {"potential", SW_DENSITY_POTENTIAL}, {NULL, 0},
};

const sw_cli_choice sw_cli_determinants[] = {
    {"file", SW_DETERMINANT_OF_FILE},
    {"all", SW_DETERMINANT_OF_ALL},
    {NULL, 0},
};

const sw_cli_choice sw_cli_integrators[] = {
    {"auto", SW_INTEGRATOR_AUTO},
    {"leapfrog", SW_INTEGRATOR_LEAPFROG},
    {"collocation", SW_INTEGRATOR_COLLOCATION},
    {NULL, 0},
};

const char *sw_cli_choice_name(const sw_cli_choice *choices, int value)
{
    while (choices->name && choices->value != value)
        choices++;
    return choices->name;
}

sw_cli_words sw_cli_choice_names(sw_cli_arena *arena, const sw_cli_choice *choices)
{
    sw_cli_words names = {0};
    for (; choices->name; choices++)
        sw_cli_words_add(arena, &names, choices->name);
    return names;
}

const char *sw_cli_choose(sw_cli_arena *arena, const sw_cli_choice *choices, const char *name,
                          int *out)
{
    const sw_cli_words names = sw_cli_choice_names(arena, choices);
    const size_t place = sw_cli_find(names, sw_cli_lower(arena, name));
    if (place == names.count)
        return sw_cli_format(arena, "must be %s, not \"%s\"%s", sw_cli_list(arena, names), name,
                             sw_cli_suggest(arena, name, names, ""));
    *out = choices[place].value;
    return NULL;
}

const char *sw_cli_choose_several(sw_cli_arena *arena, const sw_cli_choice *choices,
                                  const char *names, int *out)
{
    const sw_cli_words items = sw_cli_split(arena, names, ',');
    unsigned set = 0;
    for (size_t i = 0; i < items.count; i++) {
        int value = 0;
        const char *const problem = sw_cli_choose(arena, choices, items.items[i], &value);
        if (problem)
            return problem;
        if (set & 1U << (unsigned)value)
            return sw_cli_format(arena, "has %s twice", items.items[i]);
        set |= 1U << (unsigned)value;
    }
    *out = (int)set;
    return NULL;
}
