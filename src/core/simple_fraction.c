/* A double x has three candidates: the decimal d / 10^k, the exact m / 2^k, and the first
 * convergent p / q of its continued fraction that rounds to x. By Legendre's theorem, a fraction
 * with p q < 2^52 that rounds to x is that convergent. A double taken at random has such a decimal
 * or convergent with a chance of about d / 2^53 or p q / 2^53, so the smaller of d and p q is the
 * less likely to be an accident. */
#include "core/simple_fraction.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

__extension__ typedef unsigned __int128 wide;

enum { EXACT_TENS = 22 /* 10^22 is a double. */, WIDE_BITS = 128 };

static const double DECIMAL_LIMIT = 1e15;  /* Decimals of 15 digits have different doubles. */
static const double SIMPLE_LIMIT = 0x1p47; /* Of p q. One double in 100 meets it by accident. */
static const sw_quotient NONE = {INFINITY, INFINITY};

static sw_quotient cancel(sw_quotient fraction, double prime)
{
    while (fmod(fraction.numerator, prime) == 0.0 && fmod(fraction.denominator, prime) == 0.0) {
        fraction.numerator /= prime;
        fraction.denominator /= prime;
    }
    return fraction;
}

/* These three take a positive x that is not whole. */

static sw_quotient decimal_of(double x)
{
    double power = 1.0;
    for (int places = 1; places <= EXACT_TENS; places++) {
        power *= 10.0;
        const double digits = round(x * power);
        if (digits < DECIMAL_LIMIT && digits / power == x)
            return (sw_quotient){digits, power};
    }
    return NONE;
}

static sw_quotient binary_of(double x)
{
    int exponent;
    const uint64_t bits = (uint64_t)ldexp(frexp(x, &exponent), DBL_MANT_DIG);
    const int zeros = __builtin_ctzll(bits);
    return (sw_quotient){(double)(bits >> (unsigned)zeros),
                         ldexp(1.0, DBL_MANT_DIG - exponent - zeros)};
}

/* Euclid's algorithm on the binary fraction. The last convergent is x itself, so the loop ends. */
static sw_quotient convergent_of(double x, sw_quotient binary)
{
    if (binary.denominator >= ldexp(1.0, WIDE_BITS))
        return NONE;
    wide above = (wide)binary.numerator;
    wide below = (wide)binary.denominator;
    sw_quotient before = {0.0, 1.0};
    sw_quotient last = {1.0, 0.0};
    while (below > 0) {
        const wide term = above / below;
        const sw_quotient next = {(double)term * last.numerator + before.numerator,
                                  (double)term * last.denominator + before.denominator};
        if (fmax(next.numerator, next.denominator) >= 0x1p53)
            break;
        if (next.numerator / next.denominator == x)
            return next;
        before = last;
        last = next;
        const wide remainder = above - term * below;
        above = below;
        below = remainder;
    }
    return NONE;
}

static sw_quotient choose(double x)
{
    const sw_quotient decimal = decimal_of(x);
    const sw_quotient binary = binary_of(x);
    const sw_quotient convergent = convergent_of(x, binary);
    const double size = convergent.numerator * convergent.denominator;
    if (size < fmin(decimal.numerator, SIMPLE_LIMIT))
        return convergent;
    if (isfinite(decimal.numerator))
        return cancel(cancel(decimal, 2.0), 5.0);
    /* Powers of two keep the common denominator of a row small. */
    return binary.denominator < 0x1p63 || isinf(size) ? binary : convergent;
}

sw_quotient sw_simple_fraction(double value)
{
    if (value == floor(value))
        return (sw_quotient){value + 0.0, 1.0}; /* Never -0. */
    const sw_quotient fraction = choose(fabs(value));
    return (sw_quotient){copysign(fraction.numerator, value), fraction.denominator};
}
