/* What a search hands to the checker. All of it refers to the LMI as given, F(x) in n variables,
 * and none of it is trusted. An "index" counts the rows of all blocks in turn, a Hermitian block's
 * in its real form. */
#ifndef SW_CERTIFY_WITNESS_H
#define SW_CERTIFY_WITNESS_H

#include "lmi/rational.h"

/* What a check returns for a witness that does not hold. The message says why. */
#define SW_REFUTED SW_ERR_NUMERIC

/* A vector within one block: 1 at `lead`, and the weights at `count` other rows. */
typedef struct sw_sparse_vector {
    int block, lead, count;
    const int32_t *row;
    const double *weight; /* Read by sw_rational_read(). */
} sw_sparse_vector;

/* The affine function left' F(x) right, for two vectors of one block. */
typedef struct sw_form {
    sw_sparse_vector left, right;
} sw_form;

static inline sw_form sw_entry_form(int block, int row, int column)
{
    return (sw_form){{.block = block, .lead = row}, {.block = block, .lead = column}};
}

/* Some rows of F, and some vectors whose leads are other rows. */
typedef struct sw_part {
    const bool *rows; /* By index. */
    size_t count;
    const sw_sparse_vector *vectors;
} sw_part;

/* A sparse row of rationals with one positive denominator. Its columns rise. */
typedef struct sw_rational_row {
    int count;
    int32_t *column;
    mpz_t *numerator;
    mpz_t denominator;
} sw_rational_row;

/* An affine subspace, in exact arithmetic, and independent equations that hold on it. */
typedef struct sw_subspace {
    /* Of the columns 0 to n - 1, those that stand for a parameter. The parameters w are numbered in
     * that order. Column n holds the constants. */
    const bool *free;
    const sw_rational_row *variables; /* Each x as a function of w. */
    size_t equation_count;
    const sw_form *equations;
    /* Its numbers grew too long and were rounded. Equations of short numbers then need hold only to
     * 29 digits, which the checker's residual shows. */
    bool shortened;
} sw_subspace;

/* A positive definite S = V' (tau A0 + A(x(w)) + diag(shift)) V, where the columns of V are the
 * rows and vectors of `part`. Its inverse is nearly the dual matrix Z of a proof. */
typedef struct sw_dual_witness {
    sw_part part;
    const long double *point; /* w, and then tau. */
    const double *shift;      /* By index, and then one for the row tau >= 0. NULL for zeros. */
} sw_dual_witness;

#endif
