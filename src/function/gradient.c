/* A partial that the function leaves unset is a central difference, between two probes that lie a
 * step to either side of the point. The probes of many partials are queued, and go to the function
 * in one call. */
#include "function/gradient.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* About the cube root of the precision, which balances a central difference's two errors. */
static const double RELATIVE_STEP = 1e-5;

/* Of a partial derivative times its variable's scale. Its square is still far from overflow. */
static const double STEEPEST = 1e100;

/* The most doubles in the queue's probes, so that they stay in the cache. */
enum { PROBE_DOUBLES = 1 << 16 };

typedef struct partial {
    size_t point, variable;
} partial;

struct sw_differencer {
    size_t n;
    size_t room, queued; /* In partials. */
    partial *partials;
    double *probes; /* Two points for each, */
    double *values; /* and the function there. */
};

sw_differencer *sw_differencer_new(sw_pool *pool, int n, size_t most_points)
{
    const size_t length = (size_t)n;
    const size_t fitting = 1 + PROBE_DOUBLES / (2 * length + 1);
    const size_t room = most_points * length < fitting ? most_points * length : fitting;
    const sw_differencer made = {.n = length,
                                 .room = room,
                                 .partials = SW_NEW(pool, partial, room),
                                 .probes = SW_NEW(pool, double, 2 * room * length),
                                 .values = SW_NEW(pool, double, 2 * room)};
    return sw_pool_copy(pool, &made, 1, sizeof made);
}

static void queue_partial(sw_differencer *self, const double *x, const double *scale, partial of)
{
    const size_t n = self->n;
    const size_t i = of.variable;
    const double *const point = x + of.point * n;
    const double step = fmax(RELATIVE_STEP * scale[i], 4.0 * DBL_EPSILON * fabs(point[i]));
    for (size_t side = 0; side < 2; side++) {
        double *const probe = self->probes + (2 * self->queued + side) * n;
        memcpy(probe, point, n * sizeof *probe);
        probe[i] += side == 0 ? -step : step;
    }
    self->partials[self->queued++] = of;
}

/* Beside a wall beyond which the function is not defined, a difference is one-sided. */
static sw_status difference_queue(sw_context *context, const sw_function *function,
                                  sw_differencer *self, const double *x, const double *values,
                                  double *gradients)
{
    const size_t n = self->n;
    const size_t queued = self->queued;
    self->queued = 0;
    SW_TRY(sw_function_values(context, function, (int)n, 2 * queued, self->probes, self->values,
                              NULL));
    for (size_t q = 0; q < queued; q++) {
        const partial of = self->partials[q];
        const size_t place = of.point * n + of.variable;
        double at[2];
        double heights[2];
        for (size_t side = 0; side < 2; side++) {
            const size_t probe = 2 * q + side;
            const bool defined = isfinite(self->values[probe]);
            at[side] = defined ? self->probes[probe * n + of.variable] : x[place];
            heights[side] = defined ? self->values[probe] : values[of.point];
        }
        gradients[place] = (heights[1] - heights[0]) / (at[1] - at[0]);
    }
    return SW_OK;
}

sw_status sw_function_gradients(sw_context *context, const sw_function *function,
                                sw_differencer *differencer, size_t count, const double *x,
                                const double *scale, double *values, double *gradients)
{
    const size_t n = differencer->n;
    for (size_t place = 0; place < count * n; place++)
        gradients[place] = NAN;
    SW_TRY(sw_function_values(context, function, (int)n, count, x, values, gradients));
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < n && isfinite(values[k]); i++) {
            if (isnan(gradients[k * n + i]) && (!function->reads || function->reads[i]))
                queue_partial(differencer, x, scale, (partial){k, i});
            if (differencer->queued == differencer->room)
                SW_TRY(difference_queue(context, function, differencer, x, values, gradients));
        }
    SW_TRY(difference_queue(context, function, differencer, x, values, gradients));
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < n; i++)
            if (!(fabs(gradients[k * n + i] * scale[i]) < STEEPEST))
                gradients[k * n + i] = 0.0;
    return SW_OK;
}
