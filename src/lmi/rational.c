/* A number is read as a decimal of up to 15 digits or as a small fraction if one rounds to it, and
 * otherwise as its binary self. Every coefficient passes through here, so the tests are few. */
#include "lmi/rational.h"

#include <float.h>
#include <math.h>

/* Decimals of 15 digits have different doubles. Output with that many has been rounded, and one
 * such number in a hundred ends in two zeros, so at most 13 are short. */
static const double DECIMAL_LIMIT = 1e15;
static const double SHORT_DECIMAL_LIMIT = 1e13;

/* Programs also print 12 and 13 digits. People type so many only for a round number with a small
 * offset, such as 1.000000000001, whose run of zeros or nines spans at least this factor. */
static const double PRINTED_LIMIT = 1e11;
static const double ROUND_RUN = 1e6;

/* Of a fraction's two parts. One double in 100,000 is such a fraction by accident. The second keeps
 * out what cancellation leaves, which is a small multiple of a tiny power of two. */
static const double PRODUCT_LIMIT = 1e11;
static const double DENOMINATOR_LIMIT = 0x1p24;

/* All that are doubles. */
static const double TENS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                              1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                              1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* A denominator of 0 means that there is none. */
typedef struct reading {
    double numerator, denominator;
    bool is_short;
} reading;

/* Whether a whole number looks like the leading digits of a computed one, in that base. */
static bool seems_rounded(int64_t digits, int base)
{
    if ((double)digits < PRINTED_LIMIT)
        return false;
    double run = 1.0;
    for (int64_t last = -1; digits > 0 && run < ROUND_RUN; digits /= base) {
        const int64_t digit = digits % base;
        run = digit == last && (digit == 0 || digit == base - 1) ? run * base : base;
        last = digit;
    }
    return run < ROUND_RUN;
}

/* These two take a positive number that is not whole, and so is below 2^52. */

static reading as_decimal(double size)
{
    size_t places = 0;
    while (places + 1 < sizeof TENS / sizeof *TENS && TENS[places + 1] * size < DECIMAL_LIMIT)
        places++;
    int64_t digits = llrint(size * TENS[places]);
    if ((double)digits / TENS[places] != size)
        return (reading){0};
    for (; places > 0 && digits % 10 == 0; places--)
        digits /= 10;
    return (reading){(double)digits, TENS[places],
                     (double)digits < SHORT_DECIMAL_LIMIT && !seems_rounded(digits, 10)};
}

/* By its continued fraction, whose parts grow at least as Fibonacci's numbers do. */
static reading as_fraction(double size)
{
    reading before = {0.0, 1.0, true};
    reading last = {1.0, 0.0, true};
    for (double rest = size; rest < PRODUCT_LIMIT;) {
        const double term = (double)(int64_t)rest;
        const reading next = {term * last.numerator + before.numerator,
                              term * last.denominator + before.denominator, true};
        if (next.numerator * next.denominator > PRODUCT_LIMIT ||
            next.denominator > DENOMINATOR_LIMIT)
            break;
        if (next.numerator / next.denominator == size)
            return next;
        before = last;
        last = next;
        rest = 1.0 / (rest - term);
    }
    return (reading){0};
}

static reading read_size(double size)
{
    if (size >= 0x1p52 || (double)(int64_t)size == size)
        return (reading){size, 1.0, size <= 0x1p53};
    reading decimal = as_decimal(size);
    if (decimal.is_short && decimal.numerator * decimal.denominator <= PRODUCT_LIMIT)
        return decimal;
    reading fraction = as_fraction(size);
    if (fraction.denominator == 0.0)
        return decimal;
    if (!decimal.is_short || fmod(decimal.denominator, fraction.denominator) == 0.0)
        return fraction;
    /* It could mean either. The one with fewer digits is less likely to be an accident. */
    decimal.is_short = fraction.is_short = false;
    return decimal.numerator < fraction.numerator * fraction.denominator ? decimal : fraction;
}

bool sw_rational_read(double value, mpq_t out)
{
    const reading read = read_size(fabs(value));
    if (read.denominator == 0.0) {
        mpq_set_d(out, value);
        return false;
    }
    mpz_set_d(mpq_numref(out), copysign(read.numerator, value));
    mpz_set_d(mpq_denref(out), read.denominator);
    if (read.denominator > 1.0)
        mpq_canonicalize(out);
    return read.is_short;
}

double sw_rational_last_place(double value)
{
    const double size = fabs(value);
    if (size >= 0x1p52 || (double)(int64_t)size == size)
        return 0.0;
    const reading decimal = as_decimal(size);
    if (decimal.denominator > 0.0)
        return seems_rounded((int64_t)decimal.numerator, 10) ? 1.0 / decimal.numerator : 0.0;
    int exponent = 0;
    int64_t bits = (int64_t)ldexp(frexp(size, &exponent), DBL_MANT_DIG);
    while (bits % 2 == 0)
        bits /= 2;
    return (double)bits < SHORT_DECIMAL_LIMIT && seems_rounded(bits, 2) ? 1.0 / (double)bits : 0.0;
}

bool sw_affine_is_short(sw_affine entry)
{
    for (int k = 0; k < entry.terms.count; k++)
        if (entry.terms.value[k] != 0.0 && !read_size(fabs(entry.terms.value[k])).is_short)
            return false;
    return read_size(fabs(entry.constant)).is_short;
}

/* The size of an integer is about this times 2^(GMP_NUMB_BITS (*limbs)). */
static long double leading_limbs(const mpz_t integer, long *limbs)
{
    const long double base = 2.0L * (long double)((mp_limb_t)1 << (GMP_NUMB_BITS - 1));
    long double leading = 0.0L;
    *limbs = (long)mpz_size(integer);
    for (int bits = 0; *limbs > 0 && bits < LDBL_MANT_DIG + GMP_NUMB_BITS; bits += GMP_NUMB_BITS)
        leading = leading * base + (long double)mpz_getlimbn(integer, --*limbs);
    return leading;
}

long double sw_rational_value(const mpz_t numerator, const mpz_t denominator)
{
    long above = 0;
    long below = 0;
    const long double ratio =
        mpz_sgn(numerator) * leading_limbs(numerator, &above) / leading_limbs(denominator, &below);
    return above == below ? ratio : ldexpl(ratio, (int)(GMP_NUMB_BITS * (above - below)));
}

typedef struct integers {
    size_t count;
    mpz_t value[];
} integers;

typedef struct rationals {
    size_t count;
    mpq_t value[];
} rationals;

static void clear_integers(void *data)
{
    integers *const array = data;
    for (size_t i = 0; i < array->count; i++)
        mpz_clear(array->value[i]);
}

static void clear_rationals(void *data)
{
    rationals *const array = data;
    for (size_t i = 0; i < array->count; i++)
        mpq_clear(array->value[i]);
}

mpz_t *sw_integers_new(sw_pool *pool, size_t count)
{
    integers *const array = sw_pool_array(pool, count + 1, sizeof(mpz_t));
    if (!array)
        return NULL;
    for (; array->count < count; array->count++)
        mpz_init(array->value[array->count]);
    sw_pool_defer(pool, clear_integers, array);
    return array->value;
}

mpq_t *sw_rationals_new(sw_pool *pool, size_t count)
{
    rationals *const array = sw_pool_array(pool, count + 1, sizeof(mpq_t));
    if (!array)
        return NULL;
    for (; array->count < count; array->count++)
        mpq_init(array->value[array->count]);
    sw_pool_defer(pool, clear_rationals, array);
    return array->value;
}
