#include "core/hash.h"

/* That of ECMA-182, with its bits reversed. */
static const uint64_t POLYNOMIAL = 0xC96C5795D7870F42U;

static uint64_t shift_bits(uint64_t crc, int bits)
{
    for (int bit = 0; bit < bits; bit++)
        crc = crc >> 1U ^ (crc & 1U ? POLYNOMIAL : 0U);
    return crc;
}

uint64_t sw_hash(uint64_t hash, const void *data, size_t bytes)
{
    const unsigned char *const input = data;
    uint64_t crc = ~hash;
    if (bytes < 256) { /* Making the table costs as much as this many bytes. */
        for (size_t i = 0; i < bytes; i++)
            crc = shift_bits(crc ^ input[i], 8);
        return ~crc;
    }
    uint64_t table[256];
    for (uint64_t byte = 0; byte < 256; byte++)
        table[byte] = shift_bits(byte, 8);
    for (size_t i = 0; i < bytes; i++)
        crc = crc >> 8U ^ table[(crc ^ input[i]) & 0xFFU];
    return ~crc;
}
