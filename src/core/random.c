#include "core/random.h"

#include "core/philox.h"

#include <gsl/gsl_randist.h>

sw_random sw_random_start(uint64_t seed, uint32_t phase, uint32_t chain)
{
    return (sw_random){.seed = seed, .stream = (uint64_t)phase << 32U | chain};
}

uint64_t sw_random_bits(sw_random *random)
{
    if (random->unread == 0) {
        uint64_t block[4] = {random->counter++, 0, 0, 0};
        sw_philox_64(random->seed, random->stream, block);
        for (int i = 0; i < 4; i++)
            random->block[i] = block[i];
        random->unread = 4;
    }
    return random->block[--random->unread % 4];
}

double sw_random_uniform(sw_random *random)
{
    return ((double)(sw_random_bits(random) >> 12U) + 0.5) * 0x1p-52;
}

static unsigned long next_word(void *state)
{
    return sw_random_bits(state) >> 32U;
}

static double next_uniform(void *state)
{
    return sw_random_uniform(state);
}

void sw_random_normals(sw_random *random, int count, double *out, size_t stride)
{
    static const gsl_rng_type philox = {
        .name = "philox", .max = UINT32_MAX, .get = next_word, .get_double = next_uniform};
    const gsl_rng source = {&philox, random};
    for (int i = 0; i < count; i++)
        out[(size_t)i * stride] = gsl_ran_gaussian_ziggurat(&source, 1.0);
}
