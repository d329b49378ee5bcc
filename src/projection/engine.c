/* Turns the oracle's calls into the queries of solver.h.
 *
 * A line z + t v becomes C = S0 + A z and D = A v, each scaled. It may never leave, so it is
 * followed as C + b (D - k C), a multiple of the point at t = b / (1 - k b): the wall at infinity,
 * row 0, is then at b = 1 / k. A point is inside if the line to it from the centre gets that far.
 *
 * A query costs some ten Newton steps, so each lane remembers the stretch of its line that is known
 * to be inside. A walk asks about a point just beyond a wall's bounce and then for the next wall,
 * or for a chord and then about a point on it; either pair takes one query. sw_oracle_place()
 * forgets all of that. */
#include "projection/engine.h"

#include "core/memory.h"
#include "oracle/engine.h"
#include "projection/solver.h"

#include <math.h>
#include <string.h>

enum { AHEAD, BEHIND, SENSES, MAX_QUERIES = SENSES * SW_LANES };

/* The relative error of a chord. A volume's is at most the dimension times that. */
static const double FINE = 1e-8;
static const double COARSE = 1e-6;

/* Membership stops at the first proof, so only points this near the boundary pay for it. */
static const double MEMBERSHIP = 1e-9;

/* A query's point is scaled down until no entry differs from the centre's by more than this. */
static const double LARGEST_CHANGE = 2.0;

/* A line that is still inside at this t, in the scaled units, never leaves. */
static const double NEVER = 1e10;

/* A walk moves by the reciprocal of the reciprocal of a known end, which may round to beyond it. */
static const double ROUNDING = 1e-13;

typedef struct stretch {
    bool known;
    double end[SENSES]; /* As distances from T0, each in its own sense. */
    bool exits[SENSES]; /* Whether the line leaves there. */
} stretch;

/* What a query is for. Its t stands for `unit` times as long a time. */
typedef struct purpose {
    int lane, sense;
    double unit, horizon;
} purpose;

typedef struct engine {
    sw_context *context;
    const sw_lift *lift;
    int width;
    bool coarse, centred;
    const sw_lift_solver_type *type;
    void *solver;
    void *reference;  /* NULL if that is the solver. */
    double at_centre; /* <Z0, S0> */
    uint64_t fallbacks;
    bool failed;

    const sw_affine_map *to_pencil;
    double *point, *direction,
        *base;              /* Of T0, of T1 and of the factor: vectors of a batch, in z. */
    double *from;           /* One more, for where the queries start. */
    double shift[SW_LANES]; /* base = point + shift direction, */
    sw_mask on_line;        /* in these lanes. */
    stretch inside[SW_LANES];

    /* By entry, one lane after another: A times `from` and `direction`, and each lane's Z. */
    double *at_from, *along, *duals;
    int count;
    sw_lift_query queries[MAX_QUERIES];
    purpose purposes[MAX_QUERIES];
    double *matrices; /* C and D for each query. */
} engine;

sw_kernel sw_lift_kernel(const sw_oracle_plan *plan)
{
    return plan->kernel == SW_KERNEL_AUTO || plan->kernel == SW_KERNEL_LANES ? SW_KERNEL_LANES
                                                                             : SW_KERNEL_LAPACK;
}

double sw_lift_cost(const sw_lift *lift, const sw_oracle_plan *plan)
{
    const double steps = 10.0;
    if (sw_lift_kernel(plan) == SW_KERNEL_LANES)
        return steps * plan->width * (sw_lift_step_work(lift) + 1000.0) / 8e9;
    const double size = lift->size + 1.0;
    const double dense = size * (double)lift->entries * (size + 4.0 * sw_lift_largest_order(lift));
    return steps * plan->width * (dense / 5e9 + 1e-6 * (size + 20.0) * (lift->block_count + 1));
}

static double *of_lane(const engine *self, double *vectors, int lane)
{
    return vectors + (size_t)lane * self->lift->entries;
}

static double sign_of(int sense)
{
    return sense == AHEAD ? 1.0 : -1.0;
}

static bool holds(const stretch *part, double t)
{
    const double slack = ROUNDING * fabs(t);
    return part->known && t - slack <= part->end[AHEAD] && -t - slack <= part->end[BEHIND];
}

static void set_map(void *opaque, const sw_affine_map *to_pencil)
{
    engine *const self = opaque;
    self->to_pencil = to_pencil;
}

static void turn(engine *self)
{
    SW_EACH_LANE (lane) {
        self->inside[lane] = (stretch){.known = holds(&self->inside[lane], 0.0)};
        if (self->shift[lane] != 0.0)
            self->on_line &= ~sw_lane_bit(lane);
    }
}

static void load_term(void *opaque, int term, const double *y)
{
    engine *const self = opaque;
    double *const z = term == 0 ? self->point : self->direction;
    if (!self->to_pencil)
        memcpy(z, y, sw_at(self->lift->variables, 0) * sizeof *z);
    else if (term == 0)
        sw_affine_map_apply(self->to_pencil, self->width, SW_LANES, y, z);
    else
        sw_row_matrix_apply(&self->to_pencil->linear, self->width, SW_LANES, y, z);
    if (term > 0) {
        turn(self);
        return;
    }
    memset(self->inside, 0, sizeof self->inside);
    self->on_line = 0;
}

static void load_variable(void *opaque, int variable, double scale)
{
    engine *const self = opaque;
    memset(self->direction, 0, sw_at(self->lift->variables, 0) * sizeof *self->direction);
    SW_EACH_LANE (lane)
        self->direction[sw_at(variable, lane)] = scale;
    turn(self);
}

/* to = point + t direction, in every lane. */
static void advance(const engine *self, const double *t, double *to)
{
    for (int i = 0; i < self->lift->variables; i++)
        SW_EACH_LANE (lane)
            to[sw_at(i, lane)] =
                self->point[sw_at(i, lane)] + t[lane] * self->direction[sw_at(i, lane)];
}

static void move(void *opaque, int degree, const double *t)
{
    (void)degree;
    engine *const self = opaque;
    advance(self, t, self->point);
    SW_EACH_LANE (lane) {
        stretch *const part = &self->inside[lane];
        const bool stays = holds(part, t[lane]);
        self->shift[lane] -= t[lane];
        for (int sense = 0; sense < SENSES; sense++) {
            part->end[sense] -= sign_of(sense) * t[lane];
            if (stays)
                part->end[sense] = fmax(part->end[sense], 0.0);
        }
    }
}

static void evaluate(const engine *self, const double *z, double *entries)
{
    sw_row_matrix_apply_apart(&self->lift->visible, self->width, SW_LANES, z, entries);
}

/* k. An exit is seldom further than the order, in the scaled units. */
static double bend(const engine *self)
{
    return 1.0 / self->lift->order;
}

static double to_parameter(const engine *self, double t)
{
    return t / (1.0 + bend(self) * t);
}

/* What S0 + offset is divided by. The solvers start from S0, and stall if that is far smaller than
 * the point in any entry, as it can be in an unbounded body or one whose centre is lopsided. */
static double size_of(const engine *self, const double *offset)
{
    const sw_lift *const lift = self->lift;
    double largest = 0.0;
    for (size_t e = 0; e < lift->entries; e++)
        largest = fabs(offset[e]) > largest ? fabs(offset[e]) : largest;
    const double mean = 1.0 + sw_lift_inner(lift, lift->dual_centre, offset) / self->at_centre;
    return fmax(mean, largest / LARGEST_CHANGE);
}

/* Adds the query for the line S0 + offset + t sign slope, where `offset` may be NULL. It may stop
 * at the time `horizon`, and if the point at the time `wanted`, unless NAN, is outside. */
static void ask(engine *self, purpose what, const double *offset, const double *slope,
                double wanted)
{
    const sw_lift *const lift = self->lift;
    double *const c = of_lane(self, self->matrices, 2 * self->count);
    double *const d = c + lift->entries;
    const double size = offset ? size_of(self, offset) : 1.0;
    const double speed = sqrt(sw_lift_inner(lift, slope, slope));
    const double per_size = 1.0 / size;
    const double per_speed = speed > 0.0 ? sign_of(what.sense) / speed : 0.0;
    const double k = bend(self);
    for (size_t e = 0; e < lift->entries; e++) {
        c[e] = offset ? (lift->centre[e] + offset[e]) * per_size : lift->centre[e];
        d[e] = slope[e] * per_speed - k * c[e];
    }
    what.unit = size / speed;
    const double far = isinf(what.horizon) ? NEVER : fmin(what.horizon / what.unit, NEVER);
    const bool membership = wanted == what.horizon;
    const bool needs_normal = !membership && what.sense == AHEAD;
    self->purposes[self->count] = what;
    self->queries[self->count++] = (sw_lift_query){
        .point = offset ? c : lift->centre,
        .direction = d,
        .enough = to_parameter(self, far),
        .hopeless = isnan(wanted) ? -HUGE_VAL : to_parameter(self, fmin(wanted / what.unit, NEVER)),
        .tolerance = membership     ? MEMBERSHIP
                     : self->coarse ? COARSE
                                    : FINE,
        .centred = self->centred,
        .dual = needs_normal ? of_lane(self, self->duals, what.lane) : NULL};
    if (speed ==
        0.0) /* Nothing changes along the line, so it is enough that the centre is inside. */
        self->queries[self->count - 1] = (sw_lift_query){.point = lift->centre, .direction = d};
}

/* What the lanes fail at, the reference redoes. What that fails at too ends the run. */
static void answer(engine *self)
{
    self->type->solve(self->solver, self->count, self->queries);
    for (sw_lift_query *query = self->queries; query < self->queries + self->count; query++) {
        if (query->outcome == SW_LIFT_UNSOLVED && self->reference) {
            self->fallbacks++;
            sw_lift_reference.solve(self->reference, 1, query);
        }
        if (query->outcome == SW_LIFT_EXIT && query->reach >= query->enough)
            query->outcome = SW_LIFT_BEYOND;
        self->failed = self->failed || query->outcome == SW_LIFT_UNSOLVED;
    }
}

/* How long a solved query's line is known to stay inside. */
static double time_inside(const engine *self, int i)
{
    const double b = self->queries[i].reach;
    if (self->queries[i].outcome == SW_LIFT_BEYOND)
        return self->purposes[i].horizon;
    return self->purposes[i].unit * fmax(b / (1.0 - bend(self) * b), 0.0);
}

static bool has_reach(const sw_lift_query *query)
{
    return query->outcome == SW_LIFT_EXIT || query->outcome == SW_LIFT_BEYOND;
}

/* Notes the answer to a query that began at the distance `start`, in its own sense. */
static void extend(engine *self, int i, double start)
{
    const purpose *const what = &self->purposes[i];
    stretch *const part = &self->inside[what->lane];
    part->end[what->sense] = start + time_inside(self, i);
    part->exits[what->sense] = self->queries[i].outcome == SW_LIFT_EXIT || isinf(what->horizon);
}

/* For lanes whose base lies ahead of their known stretch: finds the exit, which is asked for next.
 */
static void follow_lines(engine *self, sw_mask lanes)
{
    double start[SW_LANES] = {0};
    SW_EACH_LANE_IN (lane, lanes)
        start[lane] = self->inside[lane].end[AHEAD];
    advance(self, start, self->from);
    evaluate(self, self->from, self->at_from);
    evaluate(self, self->direction, self->along);
    self->count = 0;
    SW_EACH_LANE_IN (lane, lanes)
        ask(self, (purpose){.lane = lane, .sense = AHEAD, .horizon = HUGE_VAL},
            of_lane(self, self->at_from, lane), of_lane(self, self->along, lane),
            self->shift[lane] - start[lane]);
    answer(self);
    for (int i = 0; i < self->count; i++)
        if (has_reach(&self->queries[i]))
            extend(self, i, start[self->purposes[i].lane]);
}

static void test_bases(engine *self, sw_mask lanes)
{
    evaluate(self, self->base, self->at_from);
    self->count = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        const double *const offset = of_lane(self, self->at_from, lane);
        if (isfinite(sw_lift_inner(self->lift, offset, offset)))
            ask(self, (purpose){.lane = lane, .sense = AHEAD, .horizon = 1.0}, NULL, offset, 1.0);
    }
    answer(self);
    for (int i = 0; i < self->count; i++) {
        const int lane = self->purposes[i].lane;
        if (self->queries[i].outcome == SW_LIFT_BEYOND)
            self->inside[lane] = (stretch){true, .end = {self->shift[lane], -self->shift[lane]}};
    }
}

static sw_mask factor(void *opaque, sw_mask lanes, int degree, const double *s)
{
    engine *const self = opaque;
    sw_mask ahead = 0;
    sw_mask unknown = 0;
    SW_EACH_LANE (lane)
        self->shift[lane] = degree > 0 && sw_has_lane(lanes, lane) ? s[lane] : 0.0;
    if (degree > 0)
        advance(self, self->shift, self->base);
    else
        memcpy(self->base, self->point, sw_at(self->lift->variables, 0) * sizeof *self->base);
    self->on_line = lanes;
    SW_EACH_LANE_IN (lane, lanes) {
        const stretch *const part = &self->inside[lane];
        const int sense = self->shift[lane] > part->end[AHEAD] ? AHEAD : BEHIND;
        if (holds(part, self->shift[lane]) || (part->known && part->exits[sense]))
            continue;
        *(part->known && sense == AHEAD && degree > 0 ? &ahead : &unknown) |= sw_lane_bit(lane);
    }
    if (ahead)
        follow_lines(self, ahead);
    if (unknown)
        test_bases(self, unknown);
    SW_EACH_LANE_IN (lane, lanes)
        if (!holds(&self->inside[lane], self->shift[lane]))
            lanes &= ~sw_lane_bit(lane);
    return lanes;
}

/* A chord of no length, from a point on the wall, still needs a finite theta. */
static double reciprocal(double time)
{
    return 1.0 / fmax(time, 1e-150);
}

static sw_mask solve(void *opaque, sw_mask lanes, int degree, const double *weights, double *theta,
                     double *back)
{
    (void)degree;
    (void)weights;
    engine *const self = opaque;
    double *const thetas[SENSES] = {theta, back};
    self->count = 0;
    for (int sense = 0; sense < SENSES && thetas[sense]; sense++)
        SW_EACH_LANE_IN (lane, lanes) {
            const stretch *const part = &self->inside[lane];
            double *const nearest = &thetas[sense][lane];
            if (sw_has_lane(self->on_line, lane) && part->exits[sense]) {
                *nearest = reciprocal(part->end[sense] - sign_of(sense) * self->shift[lane]);
                continue;
            }
            if (self->count == 0) {
                evaluate(self, self->base, self->at_from);
                evaluate(self, self->direction, self->along);
            }
            const double horizon = *nearest > 0.0 ? 1.0 / *nearest : HUGE_VAL;
            ask(self, (purpose){.lane = lane, .sense = sense, .horizon = horizon},
                of_lane(self, self->at_from, lane), of_lane(self, self->along, lane), NAN);
        }
    answer(self);
    for (int i = 0; i < self->count; i++) {
        const purpose *const what = &self->purposes[i];
        if (!has_reach(&self->queries[i])) {
            lanes &= ~sw_lane_bit(what->lane);
            continue;
        }
        thetas[what->sense][what->lane] =
            self->queries[i].outcome == SW_LIFT_EXIT ? reciprocal(time_inside(self, i)) : 0.0;
        if (sw_has_lane(self->on_line, what->lane))
            extend(self, i, sign_of(what->sense) * self->shift[what->lane]);
    }
    return lanes;
}

/* The normal is <Z, A_i>, taken back through the rounding map. */
static void normal(void *opaque, sw_mask lanes, bool add, double *out)
{
    engine *const self = opaque;
    const sw_lift *const lift = self->lift;
    const size_t length = sw_at(lift->variables, 0);
    if (!add)
        memset(out, 0, length * sizeof *out);
    if (!lanes)
        return;
    for (int lane = 0; lane < self->width; lane++) {
        const double *const z = of_lane(self, self->duals, lane);
        double *const weighted = of_lane(self, self->along, lane);
        for (size_t e = 0; e < lift->entries; e++)
            weighted[e] = sw_has_lane(lanes, lane) ? lift->copies[e] * z[e] : 0.0;
    }
    double *const in_z = self->to_pencil ? self->from : out;
    if (self->to_pencil)
        memset(in_z, 0, length * sizeof *in_z);
    sw_row_matrix_add_transposed_apart(&lift->visible, self->width, SW_LANES, self->along, in_z);
    if (self->to_pencil)
        sw_row_matrix_add_transposed(&self->to_pencil->linear, self->width, SW_LANES, in_z, out);
}

static uint64_t take_fallbacks(void *opaque)
{
    engine *const self = opaque;
    const uint64_t count = self->fallbacks;
    self->fallbacks = 0;
    return count;
}

static sw_status status(const void *opaque)
{
    const engine *const self = opaque;
    if (!self->failed)
        return SW_OK;
    return SW_FAIL(self->context, SW_ERR_NUMERIC,
                   "a query on the projection could not be solved: its LMI is too ill-conditioned "
                   "in the hidden variables for double precision");
}

static const sw_engine_type TYPE = {.set_map = set_map,
                                    .load = load_term,
                                    .load_variable = load_variable,
                                    .move = move,
                                    .factor = factor,
                                    .solve = solve,
                                    .normal = normal,
                                    .take_fallbacks = take_fallbacks,
                                    .status = status};

sw_status sw_oracle_add_lift(sw_context *context, sw_pool *pool, const sw_lift *lift,
                             const sw_oracle_plan *plan, sw_oracle *oracle)
{
    SW_TRY(sw_memory_require(context, sw_lift_bytes(lift), "the projection's solver"));
    engine *const self = SW_NEW(pool, engine, 1);
    SW_TRY(sw_pool_status(context, pool));
    const bool lanes = sw_lift_kernel(plan) == SW_KERNEL_LANES;
    const sw_lift_solver_type *const type = lanes ? sw_lift_lanes(plan->simd) : &sw_lift_reference;
    const size_t vector = sw_at(lift->variables, 0);
    const size_t entries = lift->entries * (size_t)plan->width;
    *self = (engine){.context = context,
                     .lift = lift,
                     .width = plan->width,
                     .coarse = plan->coarse,
                     .centred = plan->centred,
                     .type = type,
                     .solver = type->create(pool, lift),
                     .reference = lanes ? sw_lift_reference.create(pool, lift) : NULL,
                     .at_centre = sw_lift_inner(lift, lift->dual_centre, lift->centre),
                     .point = SW_NEW(pool, double, vector),
                     .direction = SW_NEW(pool, double, vector),
                     .base = SW_NEW(pool, double, vector),
                     .from = SW_NEW(pool, double, vector),
                     .at_from = SW_NEW(pool, double, entries),
                     .along = SW_NEW(pool, double, entries),
                     .duals = SW_NEW(pool, double, entries),
                     .matrices = SW_NEW(pool, double, (entries * 2 * SENSES))};
    SW_TRY(sw_pool_status(context, pool));
    sw_oracle_add_engine(oracle, &TYPE, self);
    return SW_OK;
}
