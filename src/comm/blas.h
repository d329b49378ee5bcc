/* What can be learnt of the BLAS that was linked. OpenBLAS tells the most, but any will do. */
#ifndef SW_COMM_BLAS_H
#define SW_COMM_BLAS_H

#include <stdbool.h>
#include <stddef.h>

/* Its name and version, or else the file that it came from. */
void sw_blas_describe(char *text, size_t size);

/* Whether several threads may call it at once. A serial OpenBLAS may not, unless it was built with
 * locks: two calls can then take the same buffer, and both give wrong numbers. */
bool sw_blas_is_thread_safe(void);

/* A BLAS on OpenMP takes its number of threads from a setting of the calling thread, which a new
 * thread does not inherit. These read it, as 0 without OpenMP, and give it to another thread. */
int sw_blas_openmp_threads(void);
void sw_blas_set_openmp_threads(int threads);

/* What decides how it rounds in this process. Where two texts differ, so may their results. */
void sw_blas_describe_arithmetic(char *text, size_t size);

#endif
