/* Affine functions with rational coefficients, and sums of their multiples.
 *
 * The arithmetic is exact, but the data may have been rounded. So each coefficient carries its
 * noise: its derivatives along a few fixed, pseudo-random relative changes of the numbers of every
 * entry that is not short. Unlike a running error bound, that does not grow unless the error does.
 *
 * A short constant may have been rounded too, by luck to a short number: 0.6, -0.6 and 5.6e-17 may
 * be meant to add up to zero. So it has a little noise, which counts once it meets a rounded
 * number.
 *
 * Memory comes from GMP's allocator, which does not return on failure. */
#ifndef SW_PREPARE_EXACT_H
#define SW_PREPARE_EXACT_H

#include "certify/witness.h"

/* With four, the noise is a thousandth of its usual size once in 1e12 times. */
enum { SW_NOISE_DIRECTIONS = 4 };

/* A coefficient below this share of its noise is zero for all that the data can tell. That leaves
 * room for data that were written with 15 digits. */
#define SW_DATA_PRECISION 4e-13

typedef struct sw_estimate {
    double value;
    double noise[SW_NOISE_DIRECTIONS];
    /* The least noise to assume. Derivatives can cancel to nothing in floating point, where the
     * value keeps a product of the data's errors. */
    double floor;
    bool rounded; /* Some number that is not short has gone into it. */
} sw_estimate;

/* The largest of its derivatives, or the floor; 0 unless it is rounded. */
double sw_noise_of(const sw_estimate *estimate);

/* The same for when it meets a rounded number. */
double sw_latent_noise_of(const sw_estimate *estimate);

/* Start from {0}, which must be set before it is read. A cell may be 0 and still have noise. */
typedef struct sw_exact {
    sw_rational_row row;
    sw_estimate *estimate; /* By cell. */
    bool noisy;
    bool shortened; /* It, or something that went into it, has been rounded. */
    size_t bytes;   /* Of its arrays; 0 until it is set. */
} sw_exact;

void sw_exact_clear(sw_exact *function);
void sw_exact_copy(sw_exact *to, const sw_exact *from);

/* The cell of a column, or -1. */
int sw_exact_find(const sw_exact *function, int column);

/* A sum in the making, over columns 0 to `constant`. */
typedef struct sw_exact_sum {
    int constant;
    mpz_t *numerator; /* By column, as are the next two. */
    sw_estimate *estimate;
    bool *used;
    int32_t *columns; /* Those in use. */
    int count;
    bool noisy, shortened;
    double work; /* On all its sums so far, in products of limbs. */
    mpz_t *integers;
    mpq_t *rationals;
} sw_exact_sum;

/* It starts at zero. */
sw_status sw_exact_sum_create(sw_context *context, sw_pool *pool, int constant, sw_exact_sum *out);

/* A rational multiplier, whose denominator is positive. */
typedef struct sw_factor {
    mpz_srcptr numerator, denominator;
    sw_estimate estimate;
    bool shortened;
} sw_factor;

static inline sw_factor sw_exact_cell(const sw_exact *function, int cell)
{
    return (sw_factor){function->row.numerator[cell], function->row.denominator,
                       function->estimate[cell], function->shortened};
}

/* Adds a multiple of a function, less its column `skipped`, which may be -1. NULL stands for 1. */
void sw_exact_add(sw_exact_sum *sum, const sw_factor *factor, const sw_exact *function,
                  int skipped);

/* Adds a multiple of the function that is 1 in one column. */
void sw_exact_add_column(sw_exact_sum *sum, const sw_factor *factor, int column);

/* Adds an entry of the LMI, as a function of x. Its place picks the changes behind its noise. */
void sw_exact_add_entry(sw_exact_sum *sum, const sw_form *place, sw_affine entry);

/* The same for any form. `buffer` is for sw_block_lookup(), and the call is collective as that is.
 */
void sw_exact_add_form(sw_exact_sum *sum, const sw_pencil *lmi, const sw_form *form,
                       double *buffer);

/* Moves the sum to *out, and starts again at zero. A function whose numbers have grown too long is
 * rounded, far beyond double precision, and gets that as noise. */
void sw_exact_take(sw_exact_sum *sum, sw_exact *out);

#endif
