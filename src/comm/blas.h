/* What can be learnt of the BLAS that was linked. OpenBLAS tells the most, but any will do. */
#ifndef SW_COMM_BLAS_H
#define SW_COMM_BLAS_H

#include <stddef.h>

/* Its name and version, or else the file that it came from. */
void sw_blas_describe(char *text, size_t size);

/* What decides how it rounds in this process. Where two texts differ, so may their results. */
void sw_blas_describe_arithmetic(char *text, size_t size);

#endif
