/* The parts of an expression that are functions of F(x): F(i,j), Fim(i,j) and the invariants.
 *
 * To muparser they are variables, which are set before each evaluation. An entry's text is replaced
 * by a name of the same length, so that the places in its messages still fit the user's text. */
#ifndef SW_FUNCTION_MATRIX_TERMS_H
#define SW_FUNCTION_MATRIX_TERMS_H

#include "function/invariants.h"

/* What the text asks for. It never changes once made, so threads may share it. */
typedef struct sw_matrix_terms sw_matrix_terms;

/* Collective. Finds the terms in `text` and rewrites them in `plain`, which is a copy of it. *out
 * is in `pool`, or NULL if there is none. `lmi` may be NULL, and then any term is SW_ERR_USAGE. */
sw_status sw_matrix_terms_create(sw_context *context, sw_pool *pool, const sw_lmi *lmi,
                                 const char *text, char *plain, sw_matrix_terms **out);

bool sw_matrix_terms_have(const sw_matrix_terms *terms, sw_invariant which);

/* Their values, for one thread. */
typedef struct sw_matrix_values sw_matrix_values;

/* In `pool`. Not collective. */
sw_status sw_matrix_values_create(sw_context *context, sw_pool *pool, const sw_matrix_terms *terms,
                                  sw_matrix_values **out);

/* Where the value of a name in the rewritten text will be, or NULL if it names no term. */
double *sw_matrix_values_find(sw_matrix_values *values, const char *name);

void sw_matrix_values_update(sw_matrix_values *values, const double *x);

#endif
