/* Philox, the counter-based generator of Salmon, Moraes, Dror and Shaw, "Parallel random numbers:
 * as easy as 1, 2, 3" (2011), with four words and ten rounds.
 *
 * A round multiplies words 0 and 2 by constants. The low halves of the two products become words 3
 * and 1. The high halves are mixed with the old words 3 and 1 and with the key, and become words 2
 * and 0. The key then takes a step of a Weyl sequence. The constants are the paper's. */
#ifndef SW_CORE_PHILOX_H
#define SW_CORE_PHILOX_H

#include <stdint.h>

enum { SW_PHILOX_ROUNDS = 10 };

/* The steps of the key: the fractional bits of the golden ratio and of the square root of 3. */
#define SW_PHILOX_STEP_0 UINT64_C(0x9E3779B97F4A7C15)
#define SW_PHILOX_STEP_1 UINT64_C(0xBB67AE8584CAA73B)

/* Philox4x64-10. Turns the counter in `words` into random bits. */
static inline void sw_philox_64(uint64_t key_0, uint64_t key_1, uint64_t words[4])
{
    __extension__ typedef unsigned __int128 wide;
#pragma GCC unroll 10
    for (int i = 0; i < SW_PHILOX_ROUNDS; i++) {
        const wide first = (wide)words[0] * UINT64_C(0xD2E7470EE14C6C93);
        const wide second = (wide)words[2] * UINT64_C(0xCA5A826395121157);
        words[0] = (uint64_t)(second >> 64U) ^ words[1] ^ key_0;
        words[1] = (uint64_t)second;
        words[2] = (uint64_t)(first >> 64U) ^ words[3] ^ key_1;
        words[3] = (uint64_t)first;
        key_0 += SW_PHILOX_STEP_0;
        key_1 += SW_PHILOX_STEP_1;
    }
}

/* Philox4x32-10. Its rounds are unrolled so that a loop over counters can be vectorised. */
static inline void sw_philox_32(uint32_t key_0, uint32_t key_1, uint32_t words[4])
{
#pragma GCC unroll 10
    for (int i = 0; i < SW_PHILOX_ROUNDS; i++) {
        const uint64_t first = (uint64_t)words[0] * UINT32_C(0xD2511F53);
        const uint64_t second = (uint64_t)words[2] * UINT32_C(0xCD9E8D57);
        words[0] = (uint32_t)(second >> 32U) ^ words[1] ^ key_0;
        words[1] = (uint32_t)second;
        words[2] = (uint32_t)(first >> 32U) ^ words[3] ^ key_1;
        words[3] = (uint32_t)first;
        key_0 += (uint32_t)(SW_PHILOX_STEP_0 >> 32U);
        key_1 += (uint32_t)(SW_PHILOX_STEP_1 >> 32U);
    }
}

#endif
