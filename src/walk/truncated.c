/* The density exp(-slope t - curvature t^2 / 2) either falls from one end of its interval, and is
 * then drawn from that end, or has its peak inside, and is then a standard normal moved and scaled.
 */
#include "walk/truncated.h"

#include <math.h>

enum { MAX_TRIES = 1000 }; /* Each proposal is accepted with a probability above 0.3. */

/* On an interval about 0 longer than sqrt(2 pi), a normal proposal is accepted more often than a
 * uniform one. */
static const double WIDE = 2.5;

/* Below this product of rate and length an exponential law is level, and could underflow. */
static const double LEVEL = 1e-100;

/* From exp(-rate t) on 0 <= t <= length, for a rate of at least 0. */
static double exponential(sw_random *random, double rate, double length)
{
    const double u = sw_random_uniform(random);
    if (rate == 0.0 || rate * length < LEVEL)
        return u * length;
    return -log1p(u * expm1(-rate * length)) / rate;
}

/* The same with the factor exp(-curvature t^2 / 2), by rejection from an exponential law whose
 * log touches the density's at t = touch. That point is Robert's optimum (1995) for an endless
 * interval. Nothing here cancels, however far into the normal's tail the interval lies. */
static double falling(sw_random *random, double slope, double curvature, double length)
{
    if (curvature == 0.0)
        return exponential(random, slope, length);
    const double touch = fmin(0.5 * length, 2.0 / (slope + hypot(slope, 2.0 * sqrt(curvature))));
    for (int tries = 0; tries < MAX_TRIES; tries++) {
        const double t = exponential(random, slope + curvature * touch, length);
        if (sw_random_uniform(random) <= exp(-0.5 * curvature * (t - touch) * (t - touch)))
            return t;
    }
    return NAN;
}

/* A standard normal on an interval about 0, by rejection from itself or from a uniform law. */
static double peaked(sw_random *random, double from, double to)
{
    for (int tries = 0; tries < MAX_TRIES; tries++) {
        double t;
        if (to - from > WIDE) {
            sw_random_normals(random, 1, &t, 1);
            if (from <= t && t <= to)
                return t;
        } else {
            t = from + (to - from) * sw_random_uniform(random);
            if (sw_random_uniform(random) <= exp(-0.5 * t * t))
                return t;
        }
    }
    return NAN;
}

double sw_truncated_draw(sw_random *random, double slope, double curvature, double from, double to)
{
    const double slope_from = curvature > 0.0 ? slope + curvature * from : slope;
    const double slope_to = curvature > 0.0 ? slope + curvature * to : slope;
    if (slope_from >= 0.0)
        return from + falling(random, slope_from, curvature, to - from);
    if (slope_to <= 0.0)
        return to - falling(random, -slope_to, curvature, to - from);
    const double root = sqrt(curvature);
    return (peaked(random, slope_from / root, slope_to / root) - slope / root) / root;
}
