/* When an iterate answers a query.
 *
 * For every feasible t, <Z, C> + t <Z, D> = <Z, S> - <Z, B h> is at least -dual_off, because the
 * entries of S, and so the coordinates h, are of order 1. And an S that is off by e is right for a
 * point that lies e further in, which moves the exit by e <Z, S0> / slope. */
#include "projection/solver.h"

#include <math.h>

/* No error below this is asked for: the rounding errors of the steps are not far beneath it. */
static const double FLOOR = 1e-11;

/* What is accepted from a solver that has stalled, as a tolerance and a floor. */
static const double STALLED_TOLERANCE = 1e-7;
static const double STALLED_FLOOR = 1e-8;

/* Centring converges quadratically, so after a step that moves Z by this share, little is left. */
static const double SETTLED = 3e-7;
enum { MOST_CENTRINGS = 10 };

double sw_lift_error(const sw_lift_iterate *at)
{
    const double error = (at->gap + at->primal_off * at->at_centre + at->dual_off) / at->slope;
    return at->slope > 0.0 && error >= 0.0 ? error : HUGE_VAL;
}

/* What a tolerance is a share of. */
static double scale_of(const sw_lift_iterate *at, const sw_lift_query *query)
{
    return fabs(at->t * (1.0 + at->t * query->direction[0] / query->point[0]));
}

double sw_lift_allowance(const sw_lift_iterate *at, const sw_lift_query *query)
{
    return (query->tolerance * scale_of(at, query) + FLOOR) * fabs(at->slope);
}

static sw_lift_outcome judge(const sw_lift_iterate *at, double tolerance, double least,
                             sw_lift_query *query)
{
    if (at->t >= query->enough && at->primal_off <= FLOOR)
        return SW_LIFT_BEYOND;
    if (isfinite(query->hopeless) &&
        at->at_point - query->hopeless * at->slope + at->dual_off < 0.0)
        return SW_LIFT_SHORT;
    if (!(sw_lift_error(at) <= tolerance * scale_of(at, query) + least))
        return SW_LIFT_UNSOLVED;
    query->reach = at->t - at->primal_off * at->at_centre / at->slope;
    return SW_LIFT_EXIT;
}

sw_lift_outcome sw_lift_judge(const sw_lift_iterate *at, sw_lift_query *query)
{
    return judge(at, query->tolerance, FLOOR, query);
}

sw_lift_outcome sw_lift_judge_stalled(const sw_lift_iterate *at, sw_lift_query *query)
{
    return judge(at, fmax(query->tolerance, STALLED_TOLERANCE), STALLED_FLOOR, query);
}

/* Linear rows need no centring: their Z is as good as the gap. */
bool sw_lift_keep_exit(const sw_lift *lift, const double *z, size_t stride, int before,
                       sw_lift_query *query)
{
    if (!query->dual)
        return true;
    double size = 0.0;
    double change = 0.0;
    for (size_t e = 0; e < lift->entries; e++, z += stride) {
        size += *z * *z;
        change += (*z - query->dual[e]) * (*z - query->dual[e]);
        query->dual[e] = *z;
    }
    return !query->centred || lift->block_count == 0 || before == MOST_CENTRINGS ||
           (before > 0 && change <= SETTLED * SETTLED * size);
}

extern const sw_lift_solver_type sw_lanes_lift_solver_baseline_64;
#ifdef __x86_64__
extern const sw_lift_solver_type sw_lanes_lift_solver_avx2_64;
extern const sw_lift_solver_type sw_lanes_lift_solver_avx512_64;
#endif

const sw_lift_solver_type *sw_lift_lanes(sw_simd simd)
{
    static const sw_lift_solver_type *const builds[] = {
        [SW_SIMD_BASELINE] = &sw_lanes_lift_solver_baseline_64,
#ifdef __x86_64__
        [SW_SIMD_AVX2] = &sw_lanes_lift_solver_avx2_64,
        [SW_SIMD_AVX512] = &sw_lanes_lift_solver_avx512_64,
#endif
    };
    return builds[simd];
}
