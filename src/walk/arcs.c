/* The oracle holds the pencil along each lane's arc as a polynomial in the time. A move shifts that
 * polynomial and the arc alike, which is cheaper than placing the batch again. */
#include "walk/arcs.h"

#include "oracle/curve.h"

#include <math.h>

/* Placing again after so many moves keeps their roundoff small. */
enum { MOVES_BETWEEN_PLACINGS = 32 };

/* After a reflection F is factored this many mean free times ahead, as in flight.c. In a corner
 * that fails, and the shift is divided, at most so many times before it would be lost in roundoff.
 */
static const double FIRST_SHIFT = 0.002;
static const double SHIFT_DIVISOR = 16.0;
enum { MAX_FAILURES = 6 };

/* The time of a wall is then good to 1e-8 of the arc's. */
static const double SEARCH_TOLERANCE = 1e-4;

struct sw_arc_flyer {
    const sw_walk_setting *setting;
    int degree;
    bool steady;
    double *normal;

    sw_batch *batch;
    sw_arcs *arcs;
    const sw_advance_request *request;
    sw_walk_counts *counts;
    int moves_left; /* Until the batch is placed in the oracle again. */
};

size_t sw_arcs_bytes(int dimension, int degree)
{
    return sizeof(sw_arcs) + sizeof(double) * sw_at(degree * dimension, 0);
}

sw_arc_flyer *sw_arc_flyer_new(sw_pool *pool, const sw_walk_setting *setting, int degree,
                               bool steady)
{
    const sw_arc_flyer flyer = {.setting = setting,
                                .degree = degree,
                                .steady = steady,
                                .normal = SW_NEW(pool, double, sw_at(setting->dimension, 0))};
    return sw_pool_copy(pool, &flyer, 1, sizeof flyer);
}

/* c_k, where c0 is the point. */
static double *term(const sw_arc_flyer *flyer, int k)
{
    return k == 0 ? flyer->batch->y : sw_arcs_term(flyer->arcs, flyer->setting->dimension, k);
}

void sw_arcs_enter(sw_arc_flyer *flyer, sw_batch *batch, sw_arcs *arcs,
                   const sw_advance_request *request, sw_walk_counts *counts)
{
    flyer->batch = batch;
    flyer->arcs = arcs;
    flyer->request = request;
    flyer->counts = counts;
    flyer->moves_left = 0;
    if (flyer->steady)
        sw_oracle_aim(flyer->setting->oracle, flyer->degree, term(flyer, flyer->degree));
}

void sw_arcs_launch(sw_arc_flyer *flyer, int lane, double time)
{
    sw_arcs *const arcs = flyer->arcs;
    arcs->left[lane] = time;
    arcs->shift[lane] = fmin(arcs->shift[lane], 0.5 * time);
}

void sw_arcs_jump(sw_arc_flyer *flyer, int lane, const double *points)
{
    sw_arcs *const arcs = flyer->arcs;
    sw_copy_lane(flyer->setting->dimension, lane, points, flyer->batch->y);
    arcs->left[lane] = 0.0;
    arcs->shift[lane] = 0.0;
    arcs->failures[lane] = 0;
    flyer->moves_left = 0;
}

void sw_arcs_displace(sw_arc_flyer *flyer)
{
    flyer->moves_left = 0;
}

void sw_arcs_aim(const sw_arc_flyer *flyer)
{
    const int changing = flyer->steady ? flyer->degree - 1 : flyer->degree;
    for (int k = 1; k <= changing; k++)
        sw_oracle_aim(flyer->setting->oracle, k, term(flyer, k));
}

static sw_mask factor_at(sw_arc_flyer *flyer, sw_mask lanes, const double *time)
{
    if (flyer->moves_left == 0) {
        sw_oracle_place(flyer->setting->oracle, flyer->batch->y);
        flyer->moves_left = MOVES_BETWEEN_PLACINGS;
    }
    return sw_oracle_factor(flyer->setting->oracle, lanes, flyer->degree, time);
}

sw_mask sw_arcs_confirm(sw_arc_flyer *flyer, sw_mask lanes, sw_mask *lost)
{
    sw_arcs_aim(flyer);
    return sw_arcs_factor(flyer, lanes, lost);
}

sw_mask sw_arcs_factor(sw_arc_flyer *flyer, sw_mask lanes, sw_mask *lost)
{
    sw_arcs *const arcs = flyer->arcs;
    const sw_mask inside = factor_at(flyer, lanes, arcs->shift);
    *lost = 0;
    SW_EACH_LANE_IN (lane, inside)
        arcs->failures[lane] = 0;
    SW_EACH_LANE_IN (lane, lanes & ~inside) {
        arcs->shift[lane] /= SHIFT_DIVISOR;
        if (arcs->shift[lane] == 0.0 || ++arcs->failures[lane] == MAX_FAILURES) {
            *lost |= sw_lane_bit(lane);
            flyer->counts->fallbacks++;
        }
    }
    return inside;
}

/* Writes every arc again from its point at `time`, by Horner's scheme for the Taylor shift. */
static void move(sw_arc_flyer *flyer, const double *time)
{
    const sw_walk_setting *const setting = flyer->setting;
    const sw_algebra *const algebra = sw_oracle_algebra(setting->oracle);
    for (int lowest = 0; lowest < flyer->degree; lowest++)
        for (int k = flyer->degree - 1; k >= lowest; k--)
            algebra->add(setting->dimension, time, term(flyer, k + 1), term(flyer, k));
    if (--flyer->moves_left > 0)
        sw_oracle_move(setting->oracle, flyer->degree, time);
    else
        flyer->moves_left = 0;
}

/* A line whose ends are in a convex body is in it. */
sw_mask sw_arcs_leap(sw_arc_flyer *flyer, sw_mask lanes)
{
    sw_arcs *const arcs = flyer->arcs;
    const sw_mask arrived = factor_at(flyer, lanes, arcs->left);
    double time[SW_LANES] = {0};
    uint64_t moved = 0;
    SW_EACH_LANE_IN (lane, arrived) {
        time[lane] = arcs->left[lane];
        moved += time[lane] > 0.0;
        flyer->counts->travel += time[lane];
        arcs->left[lane] = arcs->shift[lane] = 0.0;
        arcs->failures[lane] = 0;
    }
    flyer->counts->segments += moved;
    if (moved > 0)
        move(flyer, time);
    return arrived;
}

/* As sw_curve_search() for lines, with no more of the oracle than one solve. */
static sw_curve_outcome search_lines(sw_oracle *oracle, sw_mask lanes, const double *from,
                                     double *to)
{
    double theta[SW_LANES] = {0};
    const sw_mask solved = sw_oracle_solve(oracle, lanes, 1, NULL, theta, NULL);
    sw_curve_outcome outcome = {.failed = lanes & ~solved};
    SW_EACH_LANE_IN (lane, solved)
        if (theta[lane] * (to[lane] - from[lane]) > 1.0) {
            to[lane] = fmin(to[lane], from[lane] + 1.0 / theta[lane]);
            outcome.hit |= sw_lane_bit(lane);
        }
    return outcome;
}

static sw_status reflect(sw_arc_flyer *flyer, sw_mask lanes)
{
    const sw_walk_setting *const setting = flyer->setting;
    const sw_advance_request *const request = flyer->request;
    sw_arcs *const arcs = flyer->arcs;
    if (request->wall)
        SW_TRY(request->wall(request->data, flyer->batch, lanes, flyer->normal, term(flyer, 1)));
    sw_oracle_algebra(setting->oracle)
        ->reflect(setting->dimension, lanes, flyer->normal, term(flyer, 1));
    SW_EACH_LANE_IN (lane, lanes) {
        arcs->shift[lane] = fmin(FIRST_SHIFT * setting->tuning.free_time, 0.5 * arcs->left[lane]);
        arcs->reflections[lane]++;
        flyer->counts->reflections++;
    }
    return SW_OK;
}

sw_status sw_arcs_fly(sw_arc_flyer *flyer, sw_mask inside, sw_arc_events *events)
{
    sw_oracle *const oracle = flyer->setting->oracle;
    sw_arcs *const arcs = flyer->arcs;
    *events = (sw_arc_events){0};
    if (inside == 0)
        return SW_OK;

    double time[SW_LANES] = {0};
    SW_EACH_LANE_IN (lane, inside)
        time[lane] = arcs->left[lane];
    const sw_curve_outcome outcome =
        flyer->degree == 1
            ? search_lines(oracle, inside, arcs->shift, time)
            : sw_curve_search(oracle, inside, flyer->degree, SEARCH_TOLERANCE, arcs->shift, time);
    events->lost = outcome.failed;
    events->reflected = outcome.hit;

    SW_EACH_LANE_IN (lane, inside) {
        flyer->counts->segments++;
        if (sw_has_lane(outcome.failed, lane)) {
            flyer->counts->fallbacks++;
            time[lane] = 0.0;
            continue;
        }
        flyer->counts->travel += time[lane];
        arcs->left[lane] -= time[lane];
        arcs->shift[lane] = 0.0;
        if (arcs->left[lane] <= 0.0 && !sw_has_lane(outcome.hit, lane))
            events->ended |= sw_lane_bit(lane);
    }
    if (outcome.hit != 0)
        sw_oracle_normal(oracle, outcome.hit, flyer->normal);
    move(flyer, time);
    return outcome.hit == 0 ? SW_OK : reflect(flyer, outcome.hit);
}
