/* The checker's own copy of a subspace, and exact arithmetic on it. With spread blocks, a call that
 * takes a context or a form is collective over the group. */
#ifndef SW_CERTIFY_SPAN_H
#define SW_CERTIFY_SPAN_H

#include "certify/witness.h"

typedef struct sw_span_row {
    int count;
    int32_t *column;  /* A parameter's number, or d for the constant. */
    mpz_t *numerator; /* One more than `count`: the last is the denominator. */
    long double *value;
} sw_span_row;

/* x = origin + M w, for d parameters w. It does not change once it is made. */
typedef struct sw_span {
    int variables, parameters;
    bool whole; /* x = w. */
    bool *free;
    sw_span_row *rows; /* One for each variable, and then the constant: 1, or 0 for directions. */

    size_t equation_count;
    sw_form *equations;
    bool blurred; /* It was shortened, or some number of an equation is not short. */

    /* To find a form's multiples of the equations, if one has a rounded entry; otherwise NULL. */
    double *factors, *unit, *terms;
    int *swaps;
} sw_span;

/* One affine function at a time, exactly. */
typedef struct sw_evaluator {
    const sw_pencil *lmi;
    /* The function in hand, by variable and then the constant. */
    mpq_t *coefficient;
    double *size;          /* The sum of the sizes of each one's terms. */
    bool rounded, blurred; /* Not all is short in an entry of the LMI; in that or a weight. */
    /* The same on a span, by parameter and then the constant. */
    mpz_t *numerator;
    mpz_ptr denominator;
    double *terms;

    double residual; /* The largest that has passed for zero, as a share of its terms. */
    double *buffer, *multiples;
    mpq_t *rationals;
    mpz_t *integers;
} sw_evaluator;

sw_status sw_evaluator_create(sw_context *context, sw_pool *pool, const sw_pencil *lmi,
                              sw_evaluator *out);

/* Each puts a function in hand. */
void sw_evaluator_load(sw_evaluator *evaluator, sw_affine entry);
void sw_evaluator_load_form(sw_evaluator *evaluator, const sw_form *form);

/* Restricts it to a span. The calls below need that. */
void sw_evaluator_restrict(sw_evaluator *evaluator, const sw_span *span);

/* The coefficient of a parameter, or for d the constant. */
long double sw_evaluator_value(sw_evaluator *evaluator, int column);

/* Whether the first `columns` coefficients are zero. Where the function and the equations that go
 * into it have short numbers only, and the span was not shortened, that is exact. Otherwise each
 * may be SW_TOLERANCE of its terms.
 */
bool sw_evaluator_vanishes(sw_evaluator *evaluator, const sw_span *span, int columns);

/* 16 roundings. */
#define SW_TOLERANCE 0x1p-49

/* The whole space. */
sw_status sw_span_whole(sw_context *context, sw_pool *pool, int variables, sw_span *out);

/* Copies a subspace, or only its `directions`. Refutes it unless its equations hold on it and its
 * parameters are independent. */
sw_status sw_span_create(sw_context *context, sw_pool *pool, sw_evaluator *evaluator,
                         const sw_subspace *subspace, bool directions, sw_span *out);

/* Whether the equations of `outer` hold on `inner`. */
bool sw_span_within(sw_evaluator *evaluator, const sw_span *inner, const sw_span *outer);

/* A copy with its arrays in `pool`. Check the pool afterwards. */
sw_sparse_vector sw_sparse_vector_copy(sw_pool *pool, const sw_sparse_vector *vector);

#endif
