/* The rank of rational rows modulo a prime. Their true rank is at least that. */
#ifndef SW_CERTIFY_ECHELON_H
#define SW_CERTIFY_ECHELON_H

#include "lmi/rational.h"

typedef struct sw_echelon {
    int width, rank;
    uint32_t *rows; /* `rank` of them, each with a 1 at its pivot, and then the one in hand. */
    int *pivot;
    bool spoiled; /* The prime divides a denominator of the row in hand. */
} sw_echelon;

/* For a rank of at most `most`. Check the pool afterwards. */
sw_echelon sw_echelon_new(sw_pool *pool, int most, int width);

/* Sets a cell of the row in hand, whose others are zero. */
void sw_echelon_set(sw_echelon *echelon, int column, const mpz_t numerator,
                    const mpz_t denominator);

/* Keeps that row if it raises the rank, and starts another. */
void sw_echelon_add(sw_echelon *echelon);

#endif
