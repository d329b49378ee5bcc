/* A point is placed by its gauge: its distance from the body's centre, as a share of the boundary's
 * in the same direction. A line from the boundary starts just inside it. */
#include "task/oracle/on_body.h"

#include "prepare/chart.h"
#include "prepare/oracles.h"

#include <cblas.h>
#include <math.h>

/* A projection's exits are good to this, so no finer tolerance can be met. */
static const double LEAST_TOLERANCE = 2e-8;

/* A line from the boundary that leaves within this many times its start's depth leaves at once. */
static const double AT_ONCE = 100.0;

/* A boundary that is thicker than this, beside the point's coordinates or 1, draws a warning. */
static const double THICK = 1e-5;

typedef struct query {
    sw_context *context;
    sw_pool pool;
    const sw_body *body;
    const sw_oracle_options *options;
    double tolerance;
    sw_chart chart;
    sw_oracle *oracle;
    double *point, *direction, *centre; /* Vectors of a batch. */
    double *rest, *work;
} query;

static sw_status solve_line(const query *q, const double *point, const double *direction,
                            double *ahead, double *behind)
{
    double theta[SW_LANES] = {0};
    double back[SW_LANES] = {0};
    sw_oracle_place(q->oracle, point);
    sw_oracle_aim(q->oracle, 1, direction);
    const bool solved = sw_oracle_factor(q->oracle, 1, 0, NULL) &&
                        sw_oracle_solve(q->oracle, 1, 1, NULL, theta, behind ? back : NULL);
    SW_TRY(sw_oracle_status(q->oracle));
    if (!solved)
        return SW_FAIL(q->context, SW_ERR_NUMERIC, "the ends of the line could not be found");
    *ahead = theta[0] > 0.0 ? 1.0 / theta[0] : HUGE_VAL;
    if (behind)
        *behind = back[0] > 0.0 ? 1.0 / back[0] : HUGE_VAL;
    return SW_OK;
}

static void warn_if_thick(const query *q)
{
    const double *const x = q->options->point;
    double thickness = 0.0;
    double size = 1.0;
    for (int i = 0; i < q->body->info.dimension; i++) {
        thickness = hypot(thickness, LEAST_TOLERANCE * (x[i] - q->body->info.center[i]));
        size = fmax(size, fabs(x[i]));
    }
    if (thickness > THICK * size)
        sw_warn(q->context,
                "the projection is so large that its boundary here is known only to %.2g",
                thickness);
}

/* Draws a point on the boundary inwards, and sets *depth to how far. */
static sw_status locate(const query *q, sw_location *location, double *depth)
{
    const int d = q->body->info.affine_dimension;
    *location = SW_LOCATION_OUTSIDE;
    if (!sw_chart_locate(&q->chart, q->options->point, false, q->options->tolerance, q->point,
                         SW_LANES, q->rest, q->work))
        return SW_OK;
    double reach = HUGE_VAL;
    if (d > 0)
        SW_TRY(solve_line(q, q->centre, q->point, &reach, NULL));
    if (reach < 1.0 - q->tolerance)
        return SW_OK;
    const bool on_wall = reach <= 1.0 + q->tolerance;
    *location =
        on_wall || d < q->body->info.dimension ? SW_LOCATION_BOUNDARY : SW_LOCATION_INTERIOR;
    if (on_wall) {
        warn_if_thick(q);
        *depth = LEAST_TOLERANCE * cblas_dnrm2(d, q->point, SW_LANES);
        cblas_dscal(d, fmin(reach, 1.0) * (1.0 - LEAST_TOLERANCE), q->point, SW_LANES);
    }
    return SW_OK;
}

static sw_status follow(const query *q, double depth, sw_oracle_result *result, double *normal)
{
    const int n = q->body->info.dimension;
    const int d = q->body->info.affine_dimension;
    if (!sw_chart_locate(&q->chart, q->options->curve, true, q->options->tolerance, q->direction,
                         SW_LANES, q->rest, q->work)) {
        result->t_minus = result->t_plus = 0.0;
        for (int i = 0; i < n; i++)
            normal[i] = -q->rest[i];
        return SW_OK;
    }
    double ahead = HUGE_VAL;
    double behind = HUGE_VAL;
    const double speed = cblas_dnrm2(d, q->direction, SW_LANES);
    if (speed > 0.0)
        SW_TRY(solve_line(q, q->point, q->direction, &ahead, &behind));
    result->t_plus = ahead * speed < AT_ONCE * depth ? 0.0 : ahead;
    result->t_minus = behind * speed < AT_ONCE * depth ? 0.0 : -behind;
    if (isfinite(ahead)) {
        sw_oracle_normal(q->oracle, 1, q->point);
        sw_chart_gradient(&q->chart, q->point, SW_LANES, normal, q->work);
    }
    return SW_OK;
}

static sw_status answer(query *q, sw_oracle_result *result, double *normal)
{
    sw_oracle_plan plan = {
        .kernel = q->options->kernel, .simd = q->options->simd, .degree = 1, .centred = true};
    sw_oracle_traits traits;
    SW_TRY(sw_body_plan_oracle(q->context, q->body, &plan, &traits));
    plan.width = 1;
    result->kernel = traits.kernel;
    result->min_eigenvalue = NAN;
    result->location = SW_LOCATION_OUTSIDE;
    if (q->body->info.status == SW_BODY_EMPTY)
        return SW_OK;

    const int d = q->body->info.affine_dimension;
    q->point = SW_NEW(&q->pool, double, sw_at(d, 0));
    q->direction = SW_NEW(&q->pool, double, sw_at(d, 0));
    q->centre = SW_NEW(&q->pool, double, sw_at(d, 0));
    q->rest = SW_NEW(&q->pool, double, q->body->info.dimension);
    q->work = SW_NEW(&q->pool, double, d);
    SW_TRY(sw_chart_create(q->context, &q->pool, q->body, &q->chart));
    if (d > 0)
        SW_TRY(sw_body_create_oracle(q->context, &q->pool, q->body, &plan, &q->oracle));
    double depth = 0.0;
    SW_TRY(locate(q, &result->location, &depth));
    if (q->options->degree == 0 || result->location == SW_LOCATION_OUTSIDE)
        return SW_OK;
    return follow(q, depth, result, normal);
}

sw_status sw_query_on_body(sw_context *context, const sw_body *body,
                           const sw_oracle_options *options, sw_oracle_result *result,
                           double *normal)
{
    query q = {.context = context,
               .body = body,
               .options = options,
               .tolerance = fmax(options->tolerance, LEAST_TOLERANCE)};
    const sw_status status = answer(&q, result, normal);
    sw_pool_release(&q.pool);
    return status;
}
