/* Minimises f(z) = objective . z - log det F(z), which is self-concordant. The decrement d is the
 * length of Newton's step in the metric of the Hessian. While d is large, a search along the step
 * halves or doubles its length and then refines it. Once d is small, the full step stays inside and
 * leaves a decrement of at most (d / (1 - d))^2. */
#include "barrier/path.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    MOST_STEPS = 300,   /* Only bounds the loop: a centring that needs more has failed. */
    MOST_HALVINGS = 80, /* A step of 1 / (1 + d) lowers f, so this serves for d up to 1e24. */
    MOST_DOUBLINGS = 6, /* f may fall for ever along a ray. */
    REFINEMENTS = 2     /* They find the best length to a factor of 1.2. */
};

/* Full steps are taken below this decrement. The bound above makes d fall from 0.38 down. */
static const double QUADRATIC = 0.35;

/* Small decrements fall ever faster, so one that keeps this share is held up by roundoff. */
static const double STAGNANT = 0.9;

/* So far along a step, in its own lengths, the slack at the start is lost in roundoff. */
static const double FOR_EVER = 1e80;

sw_status sw_path_create(sw_context *context, sw_pool *pool, const sw_pencil *pencil, int lines,
                         sw_path *out)
{
    const int n = pencil->variables;
    *out = (sw_path){.context = context,
                     .objective = SW_NEW(pool, double, n),
                     .step = SW_NEW(pool, double, n),
                     .watched = -1,
                     .from = SW_NEW(pool, double, n),
                     .trial = SW_NEW(pool, double, n)};
    return sw_barrier_create(context, pool, pencil, lines, &out->barrier);
}

void sw_path_aim(sw_path *path)
{
    path->decrement = sw_barrier_newton(&path->barrier, path->objective, path->step);
}

static bool expand(sw_path *path, bool careful)
{
    if (!sw_barrier_expand(&path->barrier, careful))
        return false;
    sw_path_aim(path);
    return isfinite(path->decrement);
}

bool sw_path_start(sw_path *path, const double *z)
{
    return sw_barrier_move(&path->barrier, z) && expand(path, false);
}

static void mark_start(sw_path *path)
{
    cblas_dcopy(path->barrier.pencil->variables, path->barrier.point, 1, path->from, 1);
}

/* Moves there. The objective counts from the start, and outside the body the value is infinite. */
static double value_at(sw_path *path, double length)
{
    const int n = path->barrier.pencil->variables;
    for (int j = 0; j < n; j++)
        path->trial[j] = path->from[j] + length * path->step[j];
    if (!sw_barrier_move(&path->barrier, path->trial))
        return (double)INFINITY;
    return path->barrier.value + length * cblas_ddot(n, path->objective, 1, path->step, 1);
}

typedef struct best {
    double length, value;
} best;

static bool improves(sw_path *path, double length, best *found)
{
    const double value = value_at(path, length);
    if (!(value < found->value))
        return false;
    *found = (best){length, value};
    return true;
}

/* The function is convex along the line. Returns 0 if no length lowers it. */
static double search(sw_path *path, double guess, double start_value)
{
    best found = {0.0, start_value};
    int halvings = 0;
    while (!improves(path, ldexp(guess, -halvings), &found))
        if (++halvings == MOST_HALVINGS)
            return 0.0;
    for (int k = 0; halvings == 0 && k < MOST_DOUBLINGS; k++)
        if (!improves(path, 2.0 * found.length, &found))
            break;
    double factor = 2.0;
    for (int k = 0; k < REFINEMENTS; k++) {
        factor = sqrt(factor);
        if (!improves(path, found.length * factor, &found))
            improves(path, found.length / factor, &found);
    }
    return found.length;
}

bool sw_path_step(sw_path *path, double guess)
{
    if (sw_gives_up(path->context))
        return false;
    const double start_value = path->barrier.value;
    const bool careful = path->barrier.r_factor.careful;
    mark_start(path);
    if (path->decrement < QUADRATIC && isfinite(value_at(path, 1.0)))
        return expand(path, careful);
    const double length = search(path, guess, start_value);
    return length > 0.0 && isfinite(value_at(path, length)) && expand(path, careful);
}

bool sw_path_step_is_ray(sw_path *path)
{
    mark_start(path);
    const bool ray = isfinite(value_at(path, FOR_EVER));
    return sw_barrier_move(&path->barrier, path->from) && ray;
}

bool sw_path_centre(sw_path *path, double guess, double tolerance)
{
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        const double before = path->decrement;
        if (before < tolerance || (path->watched >= 0 && path->barrier.point[path->watched] < 0.0))
            return true;
        if (!sw_path_step(path, steps == 0 ? guess : 1.0))
            return false;
        if (before < QUADRATIC && path->decrement < QUADRATIC &&
            path->decrement > STAGNANT * before)
            return true;
    }
    return false;
}
