/* The indicator of a projection: it prepares the body, and asks its oracle about a batch of points
 * at a time. The body is closed, so each point is first drawn towards the centre by a little more
 * than the oracle's own error. */
#include "function/projected_indicator.h"

#include "prepare/chart.h"
#include "prepare/oracles.h"

#include <cblas.h>
#include <math.h>

static const double INWARDS = 1e-8;

/* That moves the walls, by at most this many standard deviations of the points that are tested. */
static const double MOST_SHIFT = 1e-3;

/* How far a point may lie off a flat body's hull, as a share of its terms. */
static const double ROUNDOFF = 1e-11;

typedef struct indicator {
    sw_body *body;
    sw_chart chart;
    sw_oracle *oracle; /* NULL for a body of one point or none. */
    double *z, *rest, *work;
} indicator;

static sw_mask test_batch(const indicator *self, int n, int count, const double *x)
{
    const int d = self->body->info.affine_dimension;
    sw_mask inside = 0;
    for (int lane = 0; d >= 0 && lane < count; lane++, x += n)
        if (sw_chart_locate(&self->chart, x, false, ROUNDOFF, self->z + lane, SW_LANES, self->rest,
                            self->work))
            inside |= sw_lane_bit(lane);
    if (!self->oracle)
        return inside;
    cblas_dscal((int)sw_at(d, 0), 1.0 - INWARDS, self->z, 1);
    sw_oracle_place(self->oracle, self->z);
    return sw_oracle_factor(self->oracle, inside, 0, NULL);
}

/* NOLINTBEGIN(readability-non-const-parameter): the type is sw_batch_fn. */
static bool call(void *data, int n, size_t count, const double *x, double *values,
                 double *gradients)
/* NOLINTEND(readability-non-const-parameter) */
{
    (void)gradients;
    const indicator *const self = data;
    for (size_t first = 0; first < count; first += SW_LANES) {
        const int batch = count - first < SW_LANES ? (int)(count - first) : SW_LANES;
        const sw_mask inside = test_batch(self, n, batch, x + first * (size_t)n);
        for (int lane = 0; lane < batch; lane++)
            values[first + (size_t)lane] = sw_has_lane(inside, lane);
    }
    return !self->oracle || sw_oracle_status(self->oracle) == SW_OK;
}

static void release(void *data)
{
    const indicator *const self = data;
    sw_body_destroy(self->body);
}

static sw_status equip(sw_context *context, sw_pool *pool, indicator *self)
{
    const int d = self->body->info.affine_dimension;
    if (d < 0)
        return SW_OK;
    self->z = SW_NEW(pool, double, sw_at(d + 1, 0));
    self->rest = SW_NEW(pool, double, self->body->info.dimension);
    self->work = SW_NEW(pool, double, d);
    if (d == 0)
        return SW_OK;
    sw_oracle_plan plan = {.degree = 1};
    SW_TRY(sw_body_plan_oracle(context, self->body, &plan, NULL));
    plan.width = SW_LANES;
    return sw_body_create_oracle(context, pool, self->body, &plan, &self->oracle);
}

/* The copy shares the body and the chart. */
static sw_status separate(sw_context *context, sw_pool *pool, sw_function *copy)
{
    copy->data = sw_pool_copy(pool, copy->data, 1, sizeof(indicator));
    SW_TRY(sw_pool_status(context, pool));
    return equip(context, pool, copy->data);
}

sw_status sw_projected_indicator(sw_context *context, sw_function *function, const void *lmi)
{
    sw_pool *const pool = &function->pool;
    indicator *const self = SW_NEW(pool, indicator, 1);
    SW_TRY(sw_world_status(context, pool));
    SW_TRY(sw_body_create(context, lmi, NULL, &self->body));
    function->dimension = self->body->info.dimension;
    function->identity = self->body->fingerprint;
    function->centre = self->body->info.center;
    function->call_batch = call;
    function->data = self;
    function->release = release;
    function->separate = separate;
    if (self->body->info.status != SW_BODY_EMPTY)
        SW_TRY(sw_chart_create(context, pool, self->body, &self->chart));
    return equip(context, pool, self);
}

/* A variable that is fixed is judged by the widest. */
sw_status sw_indicator_check_scale(sw_context *context, const sw_function *function,
                                   const sw_affine_map *to_user, double spread)
{
    double widest = 0.0;
    for (size_t i = 0; i < to_user->linear.rows; i++)
        widest = fmax(widest, sw_row_matrix_length(&to_user->linear, i));
    for (size_t i = 0; i < to_user->linear.rows; i++) {
        const double own = sw_row_matrix_length(&to_user->linear, i);
        const double width = spread * (own > ROUNDOFF * widest ? own : widest);
        const double shift = INWARDS * fabs(to_user->origin[i] - function->centre[i]);
        if (shift > MOST_SHIFT * width)
            return SW_FAIL(
                context, SW_ERR_NUMERIC,
                "%.200s is a projection so large that its walls are known only to %.2g "
                "in x%zu, where the points vary by about %.2g; cut it down to the region "
                "of the points",
                function->name, shift, i + 1, width);
    }
    return SW_OK;
}
