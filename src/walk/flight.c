#include "walk/flight.h"

#include <math.h>

enum { PLACE_EVERY = 64, SHIFT_TRIES = 3, SHIFT_CUT = 16, PULL_GROWTH = 8 };

/* After a reflection, F is factored this many mean free times ahead. Further, and the chord too
 * often ends first; nearer, and the wall just left swamps the eigenproblem. */
static const double SHIFT = 0.004;

struct sw_flyer {
    const sw_walk_setting *setting;
    const sw_algebra *algebra;
    double *normal;
    double *probe; /* For the reference, which works in lane 0. */

    sw_batch *batch;
    sw_flight *flight;
    const sw_advance_request *request;
    sw_walk_counts *counts;
    double *v;
    double *last_v;
    int moves; /* Since the batch was placed; PLACE_EVERY or more when it must be placed again. */
};

size_t sw_flight_bytes(int dimension)
{
    return sizeof(sw_flight) + 2 * sw_at(dimension, 0) * sizeof(double);
}

sw_flyer *sw_flyer_new(sw_pool *pool, const sw_walk_setting *setting)
{
    sw_flyer *const flyer = SW_NEW(pool, sw_flyer, 1);
    if (flyer)
        *flyer = (sw_flyer){.setting = setting,
                            .algebra = sw_oracle_algebra(setting->oracle),
                            .normal = SW_NEW(pool, double, sw_at(setting->dimension, 0)),
                            .probe = SW_NEW(pool, double, sw_at(setting->dimension, 0))};
    return flyer;
}

void sw_flight_enter(sw_flyer *flyer, sw_batch *batch, sw_flight *flight,
                     const sw_advance_request *request, sw_walk_counts *counts)
{
    flyer->batch = batch;
    flyer->flight = flight;
    flyer->request = request;
    flyer->counts = counts;
    flyer->v = flight->vectors;
    flyer->last_v = flight->vectors + sw_at(flyer->setting->dimension, 0);
    flyer->moves = PLACE_EVERY;
}

void sw_flight_launch(sw_flyer *flyer, int lane, double time)
{
    flyer->flight->left[lane] = time;
}

void sw_flight_jump(sw_flyer *flyer, int lane)
{
    sw_flight *const flight = flyer->flight;
    flight->landed |= sw_lane_bit(lane);
    flight->shift[lane] = flight->behind[lane] = flight->chord[lane] = 0.0;
    flight->failures[lane] = 0;
    flyer->moves = PLACE_EVERY;
}

/* By the reference kernel: the time from y + offset v to the wall, whose normal goes into the lane
 * of flyer->normal. NAN if that point is not inside. */
static double reference_wall(sw_flyer *flyer, int lane, double offset, const double *v)
{
    const sw_walk_setting *const setting = flyer->setting;
    flyer->counts->fallbacks++;
    const double theta =
        sw_walk_solve_again(setting, lane, flyer->batch->y, offset, v, flyer->probe, NULL);
    if (!(theta > 0.0))
        return isnan(theta) ? theta : HUGE_VAL;
    sw_oracle_normal(setting->reference, 1, flyer->probe);
    for (int i = 0; i < setting->dimension; i++)
        flyer->normal[sw_at(i, lane)] = flyer->probe[sw_at(i, 0)];
    return 1.0 / theta;
}

/* Runs the last segment again from its confirmed point. If that finds an earlier wall, takes the
 * overshoot back and reflects there. If the point was inside only by the kernel's rounding, takes
 * the whole segment back, and returns false as it does when the segment was right. */
static bool redo_segment(sw_flyer *flyer, int lane)
{
    const int n = flyer->setting->dimension;
    sw_flight *const flight = flyer->flight;
    const double behind = flight->behind[lane];
    flight->behind[lane] = 0.0;
    const double wall = reference_wall(flyer, lane, -behind, flyer->last_v);
    const double overshoot = isnan(wall) ? behind : behind - wall;
    if (!(overshoot > 0.0))
        return false;

    double back[SW_LANES] = {0};
    back[lane] = -overshoot;
    flyer->algebra->add(n, back, flyer->last_v, flyer->batch->y);
    if (flyer->request->chords) {
        sw_chords chords = {0};
        sw_chords_place(flyer->setting, flyer->batch->y, flyer->last_v, &chords);
        chords.to[lane] = overshoot;
        chords.weight[lane] = -1.0;
        flyer->request->chords(flyer->request->data, flyer->batch, &chords);
    }
    sw_copy_lane(n, lane, flyer->last_v, flyer->v);
    flyer->counts->travel -= overshoot;
    flight->landed &= ~(uint64_t)sw_lane_bit(lane);
    flight->left[lane] = flight->owed[lane] + overshoot;
    flight->chord[lane] -= overshoot;
    if (isnan(wall))
        return false;
    flyer->algebra->reflect(n, sw_lane_bit(lane), flyer->normal, flyer->v);
    flight->shift[lane] = SHIFT * flyer->setting->tuning.free_time;
    flight->failures[lane] = 0;
    return true;
}

/* For a point within rounding of a corner: draws it towards the origin, by a share that starts at
 * the size of that rounding and grows with each failure. */
static sw_status pull_inward(sw_flyer *flyer, int lane)
{
    sw_flight *const flight = flyer->flight;
    if (flight->failures[lane] <= SHIFT_TRIES) {
        flight->failures[lane] = SHIFT_TRIES + 1;
        flyer->counts->fallbacks++;
    }
    const double share = (flyer->setting->single ? 1e-6 : 1e-12) *
                         pow(PULL_GROWTH, (double)(flight->failures[lane] - SHIFT_TRIES - 1));
    if (!(share < 1.0))
        return SW_FAIL(flyer->setting->context, SW_ERR_NUMERIC,
                       "chain %d left the body and could not be brought back",
                       flyer->batch->first + lane);
    for (int i = 0; i < flyer->setting->dimension; i++)
        flyer->batch->y[sw_at(i, lane)] *= 1.0 - share;
    flight->shift[lane] = 0.0;
    return SW_OK;
}

static sw_status recover(sw_flyer *flyer, int lane)
{
    sw_flight *const flight = flyer->flight;
    if (++flight->failures[lane] < SHIFT_TRIES && flight->shift[lane] > 0.0) {
        flight->shift[lane] /= SHIFT_CUT;
        return SW_OK;
    }
    flyer->moves = PLACE_EVERY;
    if (flight->behind[lane] > 0.0 && redo_segment(flyer, lane))
        return SW_OK;
    return pull_inward(flyer, lane);
}

sw_mask sw_flight_aim_again(sw_flyer *flyer, sw_mask inside)
{
    sw_oracle_aim(flyer->setting->oracle, 1, flyer->v);
    return sw_oracle_factor(flyer->setting->oracle, inside, 1, flyer->flight->shift);
}

sw_status sw_flight_confirm(sw_flyer *flyer, sw_mask lanes, sw_mask *inside)
{
    if (flyer->moves >= PLACE_EVERY) {
        sw_oracle_place(flyer->setting->oracle, flyer->batch->y);
        flyer->moves = 0;
    }
    *inside = sw_flight_aim_again(flyer, lanes);
    SW_EACH_LANE_IN (lane, lanes & ~*inside)
        SW_TRY(recover(flyer, lane));
    return SW_OK;
}

/* What ends each lane's segment. */
typedef struct segment {
    sw_chords chords; /* `to` is the segment's time. */
    sw_mask walls;
    sw_mask spheres;
    sw_mask ends;
} segment;

static void cut_segment(const sw_flyer *flyer, int lane, double wall, segment *next)
{
    const double radius = flyer->setting->radius;
    const double yv = next->chords.yv[lane];
    const double room = yv * yv + (radius * radius - next->chords.yy[lane]);
    const double sphere = sqrt(room > 0.0 ? room : 0.0) - yv;
    const double left = flyer->flight->left[lane];
    const double hit = sphere < wall ? sphere : wall;
    const bool ends = left <= hit;
    const sw_mask bit = sw_lane_bit(lane);
    next->ends |= ends ? bit : 0;
    next->spheres |= !ends && sphere < wall ? bit : 0;
    next->walls |= !ends && !(sphere < wall) ? bit : 0;
    next->chords.to[lane] = ends ? left : hit;
    next->chords.weight[lane] = 1.0;
}

/* Fills in the segment, and flyer->normal for the lanes that meet a wall. */
static sw_status find_segment(sw_flyer *flyer, sw_mask inside, segment *next)
{
    const sw_walk_setting *const setting = flyer->setting;
    const double *const shift = flyer->flight->shift;
    if (isfinite(setting->radius) || flyer->request->chords)
        sw_chords_place(setting, flyer->batch->y, flyer->v, &next->chords);
    double theta[SW_LANES] = {0};
    const sw_mask solved = sw_oracle_solve(setting->oracle, inside, 1, NULL, theta, NULL);
    SW_EACH_LANE_IN (lane, solved)
        cut_segment(flyer, lane, theta[lane] > 0.0 ? shift[lane] + 1.0 / theta[lane] : HUGE_VAL,
                    next);
    if (next->walls)
        sw_oracle_normal(setting->oracle, next->walls, flyer->normal);
    SW_EACH_LANE_IN (lane, inside & ~solved) {
        const double wall = shift[lane] + reference_wall(flyer, lane, shift[lane], flyer->v);
        if (isnan(wall))
            return SW_FAIL(setting->context, SW_ERR_NUMERIC,
                           "no eigensolver could find where chain %d meets the boundary",
                           flyer->batch->first + lane);
        cut_segment(flyer, lane, wall, next);
    }
    return SW_OK;
}

/* In a round body a mirror sends each chord as deep as the last. But the paths that meet a wall at
 * an angle a to its normal have sin(a)^(n - 1) uniform on (0, 1), so moving that number round the
 * interval keeps the uniform density too, and moving it by the golden ratio spreads the depths more
 * evenly than chance would. Returns the new cosine, and sets the factor for the
 * part of the velocity along the wall. */
static double scatter(int n, double cosine, double *stretch)
{
    const double golden = 0.5 * (3.0 - sqrt(5.0));
    const double sine_square = 1.0 - cosine * cosine;
    if (n == 1 || !(sine_square > 1e-12))
        return cosine;
    const double place = pow(sine_square, 0.5 * (n - 1)) + golden;
    const double new_square = pow(place < 1.0 ? place : place - 1.0, 2.0 / (n - 1));
    *stretch = sqrt(new_square / sine_square);
    return copysign(sqrt(1.0 - new_square), cosine);
}

/* Keeps the velocity of the lanes that have flown, and turns it in those that are reflected.
 * Scattering also sets the speed to 1 again. It would multiply any error in the speed by the square
 * of the stretch, and in a plane a few reflections can make a rounding error as large as the speed.
 */
static void turn(sw_flyer *flyer, sw_mask flown, sw_mask reflected)
{
    const int n = flyer->setting->dimension;
    const bool scatters = flyer->setting->scatters;
    const sw_dots of = flyer->algebra->dots(n, flyer->normal, flyer->v);
    double of_v[SW_LANES];
    double of_normal[SW_LANES] = {0};
    SW_EACH_LANE (lane) {
        of_v[lane] = 1.0;
        if (!sw_has_lane(reflected, lane) || !(of.aa[lane] > 0.0))
            continue;
        const double per_length = 1.0 / sqrt(of.aa[lane]);
        const double per_speed = scatters ? 1.0 / sqrt(of.bb[lane]) : 1.0;
        const double before = of.ab[lane] * per_length * per_speed;
        double stretch = 1.0;
        const double after = scatters ? scatter(n, before, &stretch) : before;
        of_v[lane] = stretch * per_speed;
        of_normal[lane] = -(after + stretch * before) * per_length;
    }
    flyer->algebra->turn(n, flown, of_normal, flyer->normal, of_v, flyer->v, flyer->last_v);
}

sw_status sw_flight_fly(sw_flyer *flyer, sw_mask inside, sw_mask *ended)
{
    const sw_walk_setting *const setting = flyer->setting;
    const int n = setting->dimension;
    const sw_advance_request *const request = flyer->request;
    sw_flight *const flight = flyer->flight;
    sw_walk_counts *const counts = flyer->counts;
    segment next = {0};
    SW_TRY(find_segment(flyer, inside, &next));
    const double *const time = next.chords.to;
    const sw_mask reflected = next.walls | next.spheres;

    if (request->chords)
        request->chords(request->data, flyer->batch, &next.chords);
    flyer->algebra->add(n, time, flyer->v, flyer->batch->y);
    if (++flyer->moves < PLACE_EVERY)
        sw_oracle_move(setting->oracle, 1, time);
    SW_EACH_LANE_IN (lane, inside) {
        counts->travel += time[lane];
        flight->owed[lane] = flight->left[lane] -= time[lane];
        flight->chord[lane] = time[lane];
        flight->behind[lane] = time[lane] - flight->shift[lane];
        flight->shift[lane] =
            sw_has_lane(next.walls, lane) ? SHIFT * setting->tuning.free_time : 0.0;
        flight->failures[lane] = 0;
        flight->reflections[lane] += sw_has_lane(reflected, lane);
    }
    counts->segments += (uint64_t)__builtin_popcount(inside);
    counts->reflections += (uint64_t)__builtin_popcount(reflected);
    flight->landed = (flight->landed & ~(uint64_t)inside) | next.ends;
    *ended = next.ends;

    if (request->wall && next.walls)
        SW_TRY(request->wall(request->data, flyer->batch, next.walls, flyer->normal, flyer->v));
    if (next.spheres)
        flyer->algebra->copy(n, next.spheres, flyer->batch->y, flyer->normal);
    turn(flyer, inside, reflected);
    return SW_OK;
}

void sw_flight_abort(int dimension, sw_batch *batch, const sw_flight *flight)
{
    const double *const last_v = flight->vectors + sw_at(dimension, 0);
    for (int i = 0; i < dimension; i++)
        for (int lane = 0; lane < batch->count; lane++)
            batch->y[sw_at(i, lane)] -= 0.5 * flight->chord[lane] * last_v[sw_at(i, lane)];
}
