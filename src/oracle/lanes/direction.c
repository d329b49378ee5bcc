/* Random directions, many coordinates at a time. On small blocks, drawing them one by one would
 * cost as much as all the rest of a walk. */
#include "oracle/lanes/vector.h"

#if SW_REAL_BITS == 32

#include "core/philox.h"

enum { BLOCKS = 16, WORDS = 4 * BLOCKS };

typedef uint32_t words __attribute__((vector_size(SW_VECTOR_BYTES), may_alias));

/* Of a positive number. With x = 2^e m and m near 1, log m = 2 atanh((m - 1) / (m + 1)). */
static inline vec logarithm(vec x)
{
    const flags exponent = ((flags)x - (flags)splat((real)M_SQRT1_2)) >> 23;
    const vec m = (vec)((words)x - ((words)exponent << 23));
    const vec s = (m - 1) / (m + 1);
    const vec z = s * s;
    const vec series = 2 + z * (2.0F / 3 + z * (2.0F / 5 + z * (2.0F / 7 + z * (2.0F / 9))));
    return __builtin_convertvector(exponent, vec) * (real)M_LN2 + s * series;
}

/* Two normals from two words, by Box and Muller. The angle is drawn within an eighth of a turn of
 * an axis, where short series are exact to a float, and two bits choose the axis. */
static inline void normal_pair(words first, words second, vec *x, vec *y)
{
    const vec uniform = (__builtin_convertvector((flags)(first >> 1), vec) + 0.5F) * 0x1p-31F;
    const vec radius = square_root(magnitude(2 * logarithm(uniform)));
    const vec a =
        (__builtin_convertvector((flags)second >> 2, vec) + 0.5F) * (real)(M_PI_4 * 0x1p-29);
    const vec z = a * a;
    const vec sine =
        a * (1 + z * (-1.0F / 6 + z * (1.0F / 120 + z * (-1.0F / 5040 + z * (1.0F / 362880)))));
    const vec cosine = 1 + z * (-0.5F + z * (1.0F / 24 + z * (-1.0F / 720 + z * (1.0F / 40320))));
    const vec along = (vec)((words)cosine ^ second << 31);
    const flags turn = (second & 2) != 0;
    *x = radius * choose(turn, sine, along);
    *y = radius * choose(turn, along, sine);
}

static void draw_normals(sw_random *random, vec normals[WORDS / WIDTH])
{
    _Alignas(words) uint32_t bits[4][BLOCKS];
    const uint64_t seed = random->seed;
    const uint64_t first = random->counter++ * BLOCKS;
    const uint64_t stream = random->stream;
    for (uint32_t i = 0; i < BLOCKS; i++) { /* The compiler puts a block in each lane. */
        uint32_t block[4] = {(uint32_t)first + i, (uint32_t)(first >> 32U), (uint32_t)stream,
                             (uint32_t)(stream >> 32U)};
        sw_philox_32((uint32_t)seed, (uint32_t)(seed >> 32U), block);
        UNROLL
        for (int k = 0; k < 4; k++)
            bits[k][i] = block[k];
    }
    const words *const drawn = (const words *)bits;
    enum { PAIRS = WORDS / WIDTH / 2 };
    UNROLL
    for (int i = 0; i < PAIRS; i++)
        normal_pair(drawn[i], drawn[i + PAIRS], &normals[i], &normals[i + PAIRS]);
}

sw_direction_fn OF_SET(direction);

void OF_SET(direction)(sw_random *random, int dimension, double *v)
{
    double squares[4] = {0};
    for (int first = 0; first < dimension; first += WORDS) {
        vec normals[WORDS / WIDTH];
        draw_normals(random, normals);
        const real *const values = (const real *)normals;
        const int count = dimension - first < WORDS ? dimension - first : WORDS;
        for (int i = 0; i < count; i += 4) {
            UNROLL
            for (int k = 0; k < 4; k++)
                if (i + k < count) {
                    const double value = (double)values[i + k];
                    v[sw_at(first + i + k, 0)] = value;
                    squares[k] += value * value;
                }
        }
    }
    double square = (squares[0] + squares[1]) + (squares[2] + squares[3]);
    if (square == 0.0) /* A radius can round to 0. */
        square = v[0] = 1.0;
    const double scale = 1.0 / sqrt(square);
    for (int i = 0; i < dimension; i++)
        v[sw_at(i, 0)] *= scale;
}

#endif
