/* The lanes solver: one vector of lanes works through a list of queries. Queries take different
 * numbers of steps, so a lane that has finished takes up the next one at once. */
#include "projection/lanes/newton.h"

/* Far more than any query needs that will be solved at all. */
enum { MAX_STEPS = 40 };

typedef struct solver {
    newton newton;
    sw_lift_query *held[WIDTH]; /* NULL in an idle lane. */
    int exits[WIDTH];           /* The iterates so far that were good enough. */
    sw_lift_query *next, *end;
} solver;

static void *create(sw_pool *pool, const sw_lift *lift)
{
    solver *const self = SW_NEW(pool, solver, 1);
    if (self)
        newton_init(&self->newton, pool, lift);
    return self;
}

/* A question of membership is often settled by h = 0, for the price of one factoring. */
static void try_without_steps(solver *self, int count, sw_lift_query *queries)
{
    const sw_lift *const lift = self->newton.lift;
    vec *const trial = self->newton.aim;
    for (int first = 0; first < count; first += WIDTH) {
        sw_mask asked = 0;
        for (int lane = 0; lane < WIDTH && first + lane < count; lane++) {
            const sw_lift_query *const query = &queries[first + lane];
            if (query->enough != query->hopeless)
                continue;
            asked |= sw_lane_bit(lane);
            for (size_t e = 0; e < lift->entries; e++)
                trial[e][lane] = query->point[e] + query->enough * query->direction[e];
        }
        if (asked)
            SW_EACH_LANE_IN (lane, asked & bits_of(cone_factor(lift, trial, self->newton.missing)))
                queries[first + lane].outcome = SW_LIFT_BEYOND;
    }
}

/* An idle lane still computes, so it gets a sound query, `filler`, and stays at its start. */
static void refill(solver *self, int lane, const sw_lift_query *filler)
{
    while (self->next < self->end && self->next->outcome != SW_LIFT_UNSOLVED)
        self->next++;
    self->held[lane] = self->next < self->end ? self->next++ : NULL;
    self->exits[lane] = 0;
    newton_pose(&self->newton, lane, self->held[lane] ? self->held[lane] : filler);
}

/* Records what a lane's iterate shows, and returns whether its query is finished. */
static bool settle(solver *self, int lane, const sw_lift_iterate *at, sw_mask *centring)
{
    sw_lift_query *const query = self->held[lane];
    const sw_lift_outcome outcome = sw_lift_judge(at, query);
    if (outcome == SW_LIFT_UNSOLVED)
        return query->steps >= MAX_STEPS;
    if (outcome != SW_LIFT_EXIT) {
        query->outcome = outcome;
        return true;
    }
    const newton *const from = &self->newton;
    const vec *const z = from->matrix[from->primal == SIDE_Y ? SIDE_X : SIDE_Y];
    if (sw_lift_keep_exit(from->lift, (const double *)z + lane, WIDTH, self->exits[lane]++,
                          query)) {
        query->outcome = outcome;
        return true;
    }
    *centring |= sw_lane_bit(lane);
    return false;
}

static void solve(void *opaque, int count, sw_lift_query *queries)
{
    solver *const self = opaque;
    for (int i = 0; i < count; i++) {
        queries[i].outcome = SW_LIFT_UNSOLVED;
        queries[i].steps = 0;
    }
    try_without_steps(self, count, queries);
    self->next = queries;
    self->end = queries + count;

    sw_mask finished = count > 0 ? sw_first_lanes(WIDTH) : 0;
    sw_mask moving = 0;
    sw_mask centring = 0;
    sw_lift_iterate at[WIDTH];
    for (;;) { /* Each turn is a step of some query, and those are limited. */
        SW_EACH_LANE_IN (lane, finished) {
            refill(self, lane, queries);
            moving = self->held[lane] ? moving | sw_lane_bit(lane) : moving & ~sw_lane_bit(lane);
        }
        if (!moving)
            return;
        if (finished)
            newton_measure(&self->newton, at);
        vec allowance = splat(0);
        SW_EACH_LANE_IN (lane, moving)
            allowance[lane] = sw_lift_allowance(&at[lane], self->held[lane]);
        const sw_mask definite = bits_of(
            newton_step(&self->newton, flags_of(moving, 0), flags_of(centring, 0), allowance));
        newton_measure(&self->newton, at);
        finished = centring = 0;
        SW_EACH_LANE_IN (lane, moving) {
            self->held[lane]->steps++;
            if (!sw_has_lane(definite, lane) || settle(self, lane, &at[lane], &centring))
                finished |= sw_lane_bit(lane);
        }
    }
}

const sw_lift_solver_type VARIANT(lift_solver) = {create, solve};
