#define _GNU_SOURCE /* For dladdr(). */

#include "comm/blas.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

/* Null with any other BLAS. */
char *openblas_get_config(void) __attribute__((weak));
char *openblas_get_corename(void) __attribute__((weak));
int openblas_get_num_threads(void) __attribute__((weak));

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
