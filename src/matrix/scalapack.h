/* The ScaLAPACK routines in use, which come with no C header. Being Fortran, they take the lengths
 * of their strings last. */
#ifndef SW_MATRIX_SCALAPACK_H
#define SW_MATRIX_SCALAPACK_H

#include <stddef.h>

/* ScaLAPACK's array of nine integers. */
typedef struct sw_descriptor {
    int type, blacs, rows, columns, tile_rows, tile_columns, first_row, first_column, leading;
} sw_descriptor;

void pdpotrf_(const char *uplo, const int *n, double *a, const int *ia, const int *ja,
              const sw_descriptor *desca, int *info, size_t uplo_length);
void pdpotri_(const char *uplo, const int *n, double *a, const int *ia, const int *ja,
              const sw_descriptor *desca, int *info, size_t uplo_length);
void pdsygst_(const int *type, const char *uplo, const int *n, double *a, const int *ia,
              const int *ja, const sw_descriptor *desca, const double *b, const int *ib,
              const int *jb, const sw_descriptor *descb, double *scale, int *info,
              size_t uplo_length);
void pdsytrd_(const char *uplo, const int *n, double *a, const int *ia, const int *ja,
              const sw_descriptor *desca, double *d, double *e, double *tau, double *work,
              const int *lwork, int *info, size_t uplo_length);
void pdormtr_(const char *side, const char *uplo, const char *trans, const int *m, const int *n,
              double *a, const int *ia, const int *ja, const sw_descriptor *desca,
              const double *tau, double *c, const int *ic, const int *jc,
              const sw_descriptor *descc, double *work, const int *lwork, int *info,
              size_t side_length, size_t uplo_length, size_t trans_length);

#endif
