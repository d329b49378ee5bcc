/* Naming the libraries that do the computing. */
#include <spectrawalk/groups.h>

#include "comm/blas.h"

#include <stdio.h>
#include <string.h>

#if SW_MPI
#include <mpi.h>
#endif

#define QUOTE(word) #word
#define TEXT(macro) QUOTE(macro)

static void describe_mpi(char *text, size_t size)
{
#if SW_MPI
    char version[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int length = 0;
    MPI_Get_library_version(version, &length);
    (void)snprintf(text, size, "%.*s", (int)strcspn(version, ",\n"), version);
#else
    (void)snprintf(text, size, "%s", "");
#endif
}

bool sw_dependency_describe(sw_dependency dependency, char *text, size_t size)
{
    if (dependency == SW_DEPENDENCY_MPI) {
        describe_mpi(text, size);
        return SW_MPI;
    }
    if (dependency == SW_DEPENDENCY_BLAS) {
        sw_blas_describe(text, size);
        return true;
    }
    const bool used = dependency == SW_DEPENDENCY_SCALAPACK && SW_SCALAPACK;
    (void)snprintf(text, size, "%s", used ? "ScaLAPACK " TEXT(SW_SCALAPACK_VERSION) : "");
    return used;
}
