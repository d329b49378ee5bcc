/* The words for the values of the public enumerations. */
#include <spectrawalk.h>

static const char *const BLOCK_KINDS[] = {
    [SW_BLOCK_DIAGONAL] = "diagonal",
    [SW_BLOCK_REAL] = "real",
    [SW_BLOCK_HERMITIAN] = "hermitian",
};

static const char *const FORMATS[] = {
    [SW_FORMAT_AUTO] = "auto",
    [SW_FORMAT_SDPA] = "sdpa",
    [SW_FORMAT_SDPA_DENSE] = "sdpa-dense",
    [SW_FORMAT_SDPA_COMPLEX] = "sdpa-complex",
    [SW_FORMAT_INE] = "ine",
    [SW_FORMAT_NPY] = "npy",
    [SW_FORMAT_TABLE] = "table",
};

static const char *const FAMILIES[] = {
    [SW_FAMILY_RANDOM] = "random",
    [SW_FAMILY_ELLIPTOPE] = "elliptope",
    [SW_FAMILY_STATES] = "states",
    [SW_FAMILY_COMPLEX_STATES] = "complex-states",
    [SW_FAMILY_CUBE] = "cube",
    [SW_FAMILY_SIMPLEX] = "simplex",
    [SW_FAMILY_BALL] = "ball",
    [SW_FAMILY_PARTIAL_TRANSPOSE] = "partial-transpose",
    [SW_FAMILY_COMPLEX_PARTIAL_TRANSPOSE] = "complex-partial-transpose",
    [SW_FAMILY_CHANNELS] = "channels",
};

static const char *const BODY_STATUSES[] = {
    [SW_BODY_EMPTY] = "empty",
    [SW_BODY_UNBOUNDED] = "unbounded",
    [SW_BODY_FLAT] = "flat",
    [SW_BODY_BOUNDED] = "bounded",
};

static const char *const WALKS[] = {
    [SW_WALK_AUTO] = "auto", [SW_WALK_BILLIARD] = "billiard", [SW_WALK_HNR] = "hnr",
    [SW_WALK_CDHR] = "cdhr", [SW_WALK_HMC] = "hmc",           [SW_WALK_BALL] = "ball",
};

static const char *const KERNELS[] = {
    [SW_KERNEL_AUTO] = "auto",           [SW_KERNEL_LANES] = "lanes",
    [SW_KERNEL_LANCZOS] = "lanczos",     [SW_KERNEL_LAPACK] = "lapack",
    [SW_KERNEL_SCALAPACK] = "scalapack",
};

static const char *const SIMDS[] = {
    [SW_SIMD_AUTO] = "auto",
    [SW_SIMD_BASELINE] = "baseline",
    [SW_SIMD_AVX2] = "avx2",
    [SW_SIMD_AVX512] = "avx512",
};

static const char *const PRECISIONS[] = {
    [SW_PRECISION_AUTO] = "auto",
    [SW_PRECISION_DOUBLE] = "double",
    [SW_PRECISION_SINGLE] = "single",
};

static const char *const DENSITY_KINDS[] = {
    [SW_DENSITY_UNIFORM] = "uniform",     [SW_DENSITY_BOLTZMANN] = "boltzmann",
    [SW_DENSITY_GAUSSIAN] = "gaussian",   [SW_DENSITY_DETERMINANT] = "determinant",
    [SW_DENSITY_POTENTIAL] = "potential",
};

static const char *const INTEGRATORS[] = {
    [SW_INTEGRATOR_AUTO] = "auto",
    [SW_INTEGRATOR_LEAPFROG] = "leapfrog",
    [SW_INTEGRATOR_COLLOCATION] = "collocation",
};

static const char *const LOCATIONS[] = {
    [SW_LOCATION_INTERIOR] = "interior",
    [SW_LOCATION_BOUNDARY] = "boundary",
    [SW_LOCATION_OUTSIDE] = "outside",
};

static const char *const DETERMINANTS_OF[] = {
    [SW_DETERMINANT_OF_DEFAULT] = "default",
    [SW_DETERMINANT_OF_ALL] = "all",
    [SW_DETERMINANT_OF_FILE] = "file",
};

static const char *const BLOCK_ROLES[] = {
    [SW_ROLE_OWN] = "own",
    [SW_ROLE_ADDED] = "added",
    [SW_ROLE_BOUNDS] = "bounds",
};

static const char *const ESTIMATORS[] = {
    [SW_ESTIMATOR_AUTO] = "auto",
    [SW_ESTIMATOR_PRESSURE] = "pressure",
    [SW_ESTIMATOR_RATIOS] = "ratios",
};

static const char *const FRACTION_METHODS[] = {
    [SW_FRACTION_AUTO] = "auto",
    [SW_FRACTION_COUNTING] = "counting",
    [SW_FRACTION_PRESSURE] = "pressure",
    [SW_FRACTION_VOLUMES] = "volumes",
};

#define COUNTED(names) names, sizeof(names) / sizeof *(names)

static const struct {
    const char *const *names;
    size_t count;
} TYPES[] = {
    [SW_ENUM_BLOCK_KIND] = {COUNTED(BLOCK_KINDS)},
    [SW_ENUM_FORMAT] = {COUNTED(FORMATS)},
    [SW_ENUM_FAMILY] = {COUNTED(FAMILIES)},
    [SW_ENUM_BODY_STATUS] = {COUNTED(BODY_STATUSES)},
    [SW_ENUM_WALK] = {COUNTED(WALKS)},
    [SW_ENUM_KERNEL] = {COUNTED(KERNELS)},
    [SW_ENUM_SIMD] = {COUNTED(SIMDS)},
    [SW_ENUM_PRECISION] = {COUNTED(PRECISIONS)},
    [SW_ENUM_DENSITY_KIND] = {COUNTED(DENSITY_KINDS)},
    [SW_ENUM_INTEGRATOR] = {COUNTED(INTEGRATORS)},
    [SW_ENUM_LOCATION] = {COUNTED(LOCATIONS)},
    [SW_ENUM_FRACTION_METHOD] = {COUNTED(FRACTION_METHODS)},
    [SW_ENUM_ESTIMATOR] = {COUNTED(ESTIMATORS)},
    [SW_ENUM_DETERMINANT_OF] = {COUNTED(DETERMINANTS_OF)},
    [SW_ENUM_BLOCK_ROLE] = {COUNTED(BLOCK_ROLES)},
};

const char *sw_enum_name(sw_enum type, int value)
{
    if ((size_t)type >= sizeof TYPES / sizeof *TYPES || (size_t)value >= TYPES[type].count)
        return NULL;
    return TYPES[type].names[value];
}
