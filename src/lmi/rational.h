/* An LMI's numbers as rationals.
 *
 * A number is short if it is plain what was meant: an integer up to 2^53, a decimal of up to 11
 * digits, a round one with an offset of up to 13, or a fraction with small parts. Any other is
 * taken for the rounded result of a computation. */
#ifndef SW_LMI_RATIONAL_H
#define SW_LMI_RATIONAL_H

#include "lmi/lookup.h"

#include <gmp.h>

/* Sets `out` to a rational that rounds to `value`, so that 0.1 is 1/10. Returns whether the number
 * is short. */
bool sw_rational_read(double value, mpq_t out);

/* Whether every number of an entry is. */
bool sw_affine_is_short(sw_affine entry);

/* If a number seems to have lost its last digits, by printing or by cancellation, the unit of the
 * last that it has as a share of it, which is at most 1e-11. Otherwise 0. */
double sw_rational_last_place(double value);

/* To the precision of a long double. The denominator is positive. */
long double sw_rational_value(const mpz_t numerator, const mpz_t denominator);

/* Arrays of zeros, which are cleared when the pool is released. Check the pool afterwards. */
mpz_t *sw_integers_new(sw_pool *pool, size_t count);
mpq_t *sw_rationals_new(sw_pool *pool, size_t count);

#endif
