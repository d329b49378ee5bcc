#define _GNU_SOURCE /* For dladdr(). */

#include "comm/blas.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Null with any other BLAS. */
char *openblas_get_config(void) __attribute__((weak));
char *openblas_get_corename(void) __attribute__((weak));
int openblas_get_num_threads(void) __attribute__((weak));
int openblas_get_parallel(void) __attribute__((weak)); /* 0 for a serial build. */

/* Null unless some library has brought OpenMP with it. */
int omp_get_max_threads(void) __attribute__((weak));
void omp_set_num_threads(int threads) __attribute__((weak));

bool sw_blas_is_thread_safe(void)
{
    return !openblas_get_parallel || openblas_get_parallel() != 0 ||
           (openblas_get_config && strstr(openblas_get_config(), "USE_LOCKING"));
}

int sw_blas_openmp_threads(void)
{
    return omp_get_max_threads ? omp_get_max_threads() : 0;
}

void sw_blas_set_openmp_threads(int threads)
{
    if (threads > 0 && omp_set_num_threads)
        omp_set_num_threads(threads);
}

void sw_blas_describe(char *text, size_t size)
{
    const char *name = "a CBLAS that does not name itself";
    char real[PATH_MAX];
    Dl_info source;
    if (openblas_get_config)
        name = openblas_get_config();
    else if (dladdr(dlsym(RTLD_DEFAULT, "cblas_dgemm"), &source) &&
             realpath(source.dli_fname, real))
        name = real;
    (void)snprintf(text, size, "%s", name);
}

/* A tuned BLAS chooses its kernels by the CPU's maker and its widest vectors. */
static void describe_cpu(char *text, size_t size)
{
#ifdef __x86_64__
    (void)snprintf(text, size, "%s's %s kernels", __builtin_cpu_is("amd") ? "AMD" : "Intel",
                   __builtin_cpu_supports("avx512f") ? "AVX-512"
                   : __builtin_cpu_supports("avx2")  ? "AVX2"
                                                     : "baseline");
#else
    (void)snprintf(text, size, "unknown kernels");
#endif
}

void sw_blas_describe_arithmetic(char *text, size_t size)
{
    if (openblas_get_corename && openblas_get_num_threads)
        (void)snprintf(text, size, "%s kernels on %d threads", openblas_get_corename(),
                       openblas_get_num_threads());
    else
        describe_cpu(text, size);
}
