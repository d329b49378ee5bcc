/* What differs between a matrix on one rank and a spread one. The contracts are in matrix.h. */
#ifndef SW_MATRIX_BACKEND_H
#define SW_MATRIX_BACKEND_H

#include "matrix/layout.h"

typedef struct sw_matrix_backend {
    bool (*factor)(sw_matrix *matrix); /* May let a NAN pass. */
    void (*invert)(sw_matrix *factor);
    void (*solve)(const sw_matrix *factor, bool transposed, int count, double *x);
    void (*multiply)(const sw_matrix *matrix, const double *x, double *y);
    void (*whiten)(sw_matrix *matrix, const sw_matrix *factor);
    /* Of a finite matrix. SW_ERR_NUMERIC needs no message. */
    sw_status (*least_eigenpair)(sw_context *context, sw_matrix *matrix, double *value,
                                 double *vector);
} sw_matrix_backend;

extern const sw_matrix_backend sw_matrix_whole;  /* BLAS and LAPACK */
extern const sw_matrix_backend sw_matrix_spread; /* ScaLAPACK, if built with it */

/* Collective. How many reals of workspace this rank gives ScaLAPACK for a spread matrix's least
 * eigenpair. It reads no entry. */
int sw_spread_eigen_workspace(sw_matrix *matrix);

#endif
