/* Restricting the LMI and the objective to the hull takes the place of multipliers for the hull's
 * equations. There dual.h, with the objective over the weight as its c, gives weak duality. */
#include "certify/bound.h"

#include "certify/dual.h"

#include <float.h>
#include <math.h>

/* Below 1, with a margin for what a first-order bound on rounding errors leaves out. */
static const double MOST_DECREMENT = 0.95;

sw_status sw_bound_check_create(sw_context *context, sw_pool *pool, const sw_checker *checker,
                                const bool *rows, sw_affine objective, sw_bound_check *out)
{
    const sw_span *const hull = &checker->hull;
    const int d = hull->parameters;
    *out = (sw_bound_check){.objective = SW_NEW(pool, long double, d + 1),
                            .target = SW_NEW(pool, long double, d + 1),
                            .columns = SW_NEW(pool, bool, d + 1)};
    sw_evaluator evaluator;
    SW_TRY(sw_evaluator_create(context, pool, &checker->lmi, &evaluator));
    sw_evaluator_load(&evaluator, objective);
    if (checker->lines.parameters > 0) {
        sw_evaluator_restrict(&evaluator, &checker->lines);
        if (!sw_evaluator_vanishes(&evaluator, &checker->lines, checker->lines.parameters))
            return SW_FAIL(context, SW_REFUTED, "the objective changes along a line of the body");
    }
    sw_evaluator_restrict(&evaluator, hull);
    out->level = sw_evaluator_vanishes(&evaluator, hull, d);
    for (int j = 0; j <= d; j++) {
        out->objective[j] = sw_evaluator_value(&evaluator, j);
        out->columns[j] = j < d;
    }
    const sw_dual_witness witness = {.part.rows = rows};
    return out->level
               ? SW_OK
               : sw_pieces_create(context, pool, &evaluator, hull, &witness, false, &out->pieces);
}

/* A double below `value` by the rounding errors of terms of this size. */
static double below(long double value, long double size)
{
    return (double)(value - 2.0L * (long double)DBL_EPSILON * (size + fabsl(value)));
}

sw_status sw_check_bound(sw_context *context, const sw_bound_check *check, const long double *point,
                         double weight, double *bound)
{
    int d = 0;
    while (check->columns[d])
        d++;
    long double value = check->objective[d];
    long double size = fabsl(value);
    if (check->level) {
        *bound = below(value, size);
        return SW_OK;
    }
    if (!(weight > 0.0) || point[d] != 1.0L)
        return SW_FAIL(context, SW_REFUTED, "the objective is not constant on the body");
    for (int j = 0; j < d; j++) {
        check->target[j] = check->objective[j] / (long double)weight;
        value += check->objective[j] * point[j];
        size += fabsl(check->objective[j] * point[j]);
    }
    const sw_dual_query query = {&check->pieces, point, check->columns, check->target, true};
    sw_dual_finding found;
    SW_TRY(sw_dual_examine(context, &query, &found));
    if (!(found.decrement < MOST_DECREMENT))
        return SW_FAIL(context, SW_REFUTED, "no dual matrix shows that the bound holds");
    *bound = below(value - (long double)weight * (long double)found.gap, size);
    return SW_OK;
}
