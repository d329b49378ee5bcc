/* The two probes of many differences go to the function in one call. */
#include "function/gradient.h"

#include <math.h>

/* The most doubles in one call's probes, so that they stay in the cache. */
enum { PROBE_DOUBLES = 1 << 16 };

struct sw_differencer {
    size_t n;
    size_t room;    /* In differences. */
    double *probes; /* Two points for each, */
    double *values; /* and the function there. */
};

sw_differencer *sw_differencer_new(sw_pool *pool, int n, size_t most)
{
    const size_t length = (size_t)n;
    const size_t fitting = PROBE_DOUBLES / (2 * length + 1);
    const size_t room = 1 + (most < fitting ? most : fitting);
    const sw_differencer made = {.n = length,
                                 .room = room,
                                 .probes = SW_NEW(pool, double, 2 * room * length),
                                 .values = SW_NEW(pool, double, 2 * room)};
    return sw_pool_copy(pool, &made, 1, sizeof made);
}

sw_status sw_function_differences(sw_context *context, const sw_function *function,
                                  const sw_differencer *differencer, size_t count, const double *x,
                                  size_t step_count, const double *steps, double *out)
{
    const size_t n = differencer->n;
    const size_t total = count * step_count;
    for (size_t first = 0; first < total; first += differencer->room) {
        const size_t taken = total - first < differencer->room ? total - first : differencer->room;
        for (size_t q = 0; q < taken; q++) {
            const double *const point = x + (first + q) / step_count * n;
            const double *const step = steps + (first + q) % step_count * n;
            double *const probes = differencer->probes + 2 * q * n;
            for (size_t i = 0; i < n; i++) {
                probes[i] = point[i] - step[i];
                probes[n + i] = point[i] + step[i];
            }
        }
        SW_TRY(sw_function_values(context, function, (int)n, 2 * taken, differencer->probes,
                                  differencer->values, NULL));
        for (size_t q = 0; q < taken; q++) {
            const double rise = differencer->values[2 * q + 1] - differencer->values[2 * q];
            out[first + q] = isfinite(rise) ? 0.5 * rise : 0.0;
        }
    }
    return SW_OK;
}
