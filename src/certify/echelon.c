#include "certify/echelon.h"

#include <string.h>

/* Below 2^31, so that products fit a word, and not near a round number that data might hold. */
static const uint64_t PRIME = 1918573411;

static uint64_t inverse_of(uint64_t value)
{
    uint64_t result = 1;
    for (uint64_t power = PRIME - 2; value != 1 && power > 0; power /= 2) {
        result = power % 2 ? result * value % PRIME : result;
        value = value * value % PRIME;
    }
    return result;
}

static uint32_t *row_of(const sw_echelon *echelon, int i)
{
    return echelon->rows + (size_t)i * (size_t)echelon->width;
}

sw_echelon sw_echelon_new(sw_pool *pool, int most, int width)
{
    return (sw_echelon){.width = width,
                        .rows = SW_NEW(pool, uint32_t, ((size_t)(most + 1) * (size_t)width)),
                        .pivot = SW_NEW(pool, int, most)};
}

void sw_echelon_set(sw_echelon *echelon, int column, const mpz_t numerator, const mpz_t denominator)
{
    const uint64_t below = mpz_fdiv_ui(denominator, PRIME);
    echelon->spoiled |= below == 0;
    row_of(echelon, echelon->rank)[column] =
        (uint32_t)(mpz_fdiv_ui(numerator, PRIME) * inverse_of(below) % PRIME);
}

void sw_echelon_add(sw_echelon *echelon)
{
    const int width = echelon->width;
    uint32_t *const row = row_of(echelon, echelon->rank);
    if (echelon->spoiled)
        memset(row, 0, (size_t)width * sizeof *row);
    echelon->spoiled = false;
    for (int i = 0; i < echelon->rank; i++) {
        if (row[echelon->pivot[i]] == 0)
            continue;
        const uint32_t *const above = row_of(echelon, i);
        const uint64_t factor = PRIME - row[echelon->pivot[i]];
        for (int j = echelon->pivot[i]; j < width; j++)
            if (above[j] != 0)
                row[j] = (uint32_t)((row[j] + factor * above[j]) % PRIME);
    }
    int pivot = 0;
    while (pivot < width && row[pivot] == 0)
        pivot++;
    if (pivot == width)
        return;
    const uint64_t factor = inverse_of(row[pivot]);
    for (int j = pivot; j < width; j++)
        row[j] = (uint32_t)(factor * row[j] % PRIME);
    echelon->pivot[echelon->rank++] = pivot;
}
