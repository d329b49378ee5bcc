/* The builds of the lanes kernel, and which of them this CPU can run. */
#ifndef SW_ORACLE_SIMD_H
#define SW_ORACLE_SIMD_H

#include "oracle/engine.h"

typedef struct sw_simd_build {
    const sw_engine_type *single;
    const sw_engine_type *twice; /* In double precision. */
    const sw_algebra *algebra;
} sw_simd_build;

/* For an instruction set from the baseline up to sw_simd_best(). */
const sw_simd_build *sw_simd_build_of(sw_simd simd);

#endif
