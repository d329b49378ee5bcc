/* The kernels that find where a path meets the boundary, and the ranks that share one LMI. */
#ifndef SPECTRAWALK_GROUPS_H
#define SPECTRAWALK_GROUPS_H

#include <spectrawalk/lmi.h>

typedef enum sw_kernel {
    SW_KERNEL_AUTO = 0,
    SW_KERNEL_LANES = 1,    /* One chain in each SIMD lane. */
    SW_KERNEL_LANCZOS = 2,  /* One chain at a time, on BLAS. */
    SW_KERNEL_LAPACK = 3,   /* The plain dense reference. */
    SW_KERNEL_SCALAPACK = 4 /* `lanczos` on matrices spread over a group of ranks. */
} sw_kernel;

/* Collective. Splits the ranks into groups of `group_size` neighbours. The members of a group hold
 * one LMI between them and run the same chains; the groups run different ones. Call it while the
 * context has no LMI or body, with the kernel that the tasks will ask for:
 *
 *   SW_KERNEL_SCALAPACK  spreads every dense block. A `group_size` of 0 means all ranks.
 *   SW_KERNEL_AUTO       spreads the large ones. 0 means 1, as in a new context.
 *   any other            spreads none, and `group_size` must be 0 or 1.
 *
 * SW_ERR_USAGE if `group_size` does not divide the ranks, or the library has no ScaLAPACK. */
SW_API sw_status sw_context_set_groups(sw_context *context, sw_kernel kernel, int group_size);

/* Collective. sw_context_set_groups() for SW_KERNEL_AUTO, with the least group size at which the
 * LMI in a file should fit the memory that the job may use, or else all ranks. Warns when that is
 * more than 1. A file that cannot be read is left for sw_lmi_read() to refuse. */
SW_API sw_status sw_context_fit_groups(sw_context *context, const char *path, sw_format format);

SW_API int sw_context_group_size(const sw_context *context);

typedef enum sw_dependency {
    SW_DEPENDENCY_MPI = 0,
    SW_DEPENDENCY_BLAS = 1,
    SW_DEPENDENCY_SCALAPACK = 2
} sw_dependency;

/* One line, cut to `size` bytes, with the name and version of a library in use. False, and an empty
 * line, if this build does without it. MPI need not be running. */
SW_API bool sw_dependency_describe(sw_dependency dependency, char *text, size_t size);

#endif
