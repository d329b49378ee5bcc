/* A lane flies along y + t v. The oracle factors F at t = shift and gives theta, so the wall is at
 * t = shift + 1 / theta; a sphere |y| = radius is met where a quadratic has its root. At a wall
 * with the unit normal u, a mirror turns v into v - 2 (v . u) u. */
#include "walk/flight.h"

#include "walk/piston.h"

#include <math.h>
#include <string.h>

/* The oracle moves F along with the point, and is given the point anew before that has added up
 * more than a few roundings. */
enum { PLACE_EVERY = 64 };

/* A factoring that fails has most often passed a corner, so it is tried again this much nearer, a
 * few times, before the slow reference is asked. */
enum { SHIFT_TRIES = 3, SHIFT_CUT = 16 };

/* On a block of order 400, floats put a wall 0.001 mean free paths from its place. A shallow chord
 * may then not be back inside at the first shift, so they try this many times further as well. */
enum { SHIFT_RISE = 8 };

/* A point on a corner is drawn in by a few roundings of the kernel's numbers, and by this many
 * times more at each further failure, which reaches the centre in a bounded number of passes. */
static const double SINGLE_PULL = 1e-6;
static const double DOUBLE_PULL = 1e-12;
enum { PULL_GROWTH = 8, FIRST_PULL = SHIFT_TRIES + 2 };

/* Below this squared sine, what is left of v along the wall is roundoff and has no direction. */
static const double HEAD_ON = 1e-12;

/* After a reflection, F is factored this many mean free times ahead. Further, and the chord too
 * often ends first; nearer, and the wall just left swamps the eigenproblem. */
static const double SHIFT = 0.004;

struct sw_flyer {
    const sw_walk_setting *setting;
    const sw_algebra *algebra;
    sw_walls walls;
    double *normal;

    sw_batch *batch;
    sw_piston *piston; /* Or NULL. */
    double radius[SW_LANES];
    bool has_spheres;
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
                            .walls = sw_walls_new(pool, setting),
                            .normal = SW_NEW(pool, double, sw_at(setting->dimension, 0))};
    return flyer;
}

void sw_flight_enter(sw_flyer *flyer, sw_batch *batch, sw_flight *flight,
                     const sw_advance_request *request, sw_walk_counts *counts)
{
    flyer->batch = batch;
    flyer->piston = request->pistons ? &request->pistons[batch->index] : NULL;
    sw_walls_enter(&flyer->walls, flyer->piston);
    const bool own_radii = flyer->piston && !flyer->setting->second;
    SW_EACH_LANE (lane)
        flyer->radius[lane] = own_radii ? flyer->piston->scale[lane] : flyer->setting->radius;
    flyer->has_spheres = own_radii || isfinite(flyer->setting->radius);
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

static double usual_shift(const sw_flyer *flyer)
{
    return SHIFT * flyer->setting->tuning.free_time;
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
    if (n == 1 || !(sine_square > HEAD_ON))
        return cosine;
    const double place = pow(sine_square, 0.5 * (n - 1)) + golden;
    const double new_square = pow(place < 1.0 ? place : place - 1.0, 2.0 / (n - 1));
    *stretch = sqrt(new_square / sine_square);
    return copysign(sqrt(1.0 - new_square), cosine);
}

/* In `lanes`, the velocity along the normal falls by `impulse` times flyer->normal. */
static void push_piston(sw_flyer *flyer, sw_mask lanes, const double *impulse)
{
    sw_piston *const piston = flyer->piston;
    double lever[SW_LANES];
    if (flyer->walls.scale) {
        const int n = flyer->setting->dimension;
        memcpy(lever, flyer->algebra->dots(n, flyer->normal, flyer->batch->y).ab, sizeof lever);
    } else { /* A sphere's normal is y. */
        SW_EACH_LANE (lane)
            lever[lane] = piston->scale[lane] * piston->scale[lane];
    }
    SW_EACH_LANE_IN (lane, lanes) {
        piston->last[lane] = impulse[lane] * lever[lane];
        piston->virial[lane] += piston->last[lane];
    }
}

/* Keeps the velocity of the lanes that have flown, and turns it in those that are reflected. `of`
 * has the products of the normal and the velocity. Scattering also sets the speed to 1 again. It
 * would multiply any error in the speed by the square of the stretch, and in a plane a few
 * reflections can make a rounding error as large as the speed.
 */
static void turn(sw_flyer *flyer, const sw_dots *of, sw_mask flown, sw_mask reflected,
                 sw_mask on_piston)
{
    const int n = flyer->setting->dimension;
    const bool scatters = flyer->setting->scatters;
    double of_v[SW_LANES];
    double of_normal[SW_LANES] = {0};
    double impulse[SW_LANES] = {0};
    SW_EACH_LANE (lane) {
        of_v[lane] = 1.0;
        if (!sw_has_lane(reflected, lane) || !(of->aa[lane] > 0.0))
            continue;
        const double per_length = 1.0 / sqrt(of->aa[lane]);
        const double per_speed = scatters ? 1.0 / sqrt(of->bb[lane]) : 1.0;
        const double before = of->ab[lane] * per_length * per_speed;
        double stretch = 1.0;
        const double after = scatters ? scatter(n, before, &stretch) : before;
        of_v[lane] = stretch * per_speed;
        of_normal[lane] = -(after + stretch * before) * per_length;
        impulse[lane] = (after + before) * per_length;
    }
    if (flyer->piston && on_piston)
        push_piston(flyer, on_piston, impulse);
    flyer->algebra->turn(n, flown, of_normal, flyer->normal, of_v, flyer->v, flyer->last_v);
}

/* By the reference kernel: the time from y + offset v to the wall, whose normal goes into the lane
 * of flyer->normal. NAN if that point is not inside. */
static double reference_wall(sw_flyer *flyer, int lane, double offset, const double *v)
{
    flyer->counts->fallbacks++;
    return sw_walls_solve_again(&flyer->walls, lane, flyer->batch->y, offset, v, flyer->normal);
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
    if (flyer->piston) {
        flyer->piston->time[lane] -= overshoot;
        flyer->piston->virial[lane] -= flyer->piston->last[lane];
        flyer->piston->last[lane] = 0.0;
    }
    if (isnan(wall))
        return false;
    const sw_mask bit = sw_lane_bit(lane);
    const sw_dots of = flyer->algebra->dots(n, flyer->normal, flyer->v);
    turn(flyer, &of, 0, bit, bit & flyer->walls.on_piston);
    flight->shift[lane] = usual_shift(flyer);
    flight->failures[lane] = 0;
    return true;
}

/* For a point within rounding of a corner: draws it towards the origin, by a share that starts at
 * the size of that rounding and grows with each failure. */
static sw_status pull_inward(sw_flyer *flyer, int lane)
{
    sw_flight *const flight = flyer->flight;
    if (flight->failures[lane] < FIRST_PULL) {
        flight->failures[lane] = FIRST_PULL;
        flyer->counts->fallbacks++;
    }
    const double share = (flyer->setting->single ? SINGLE_PULL : DOUBLE_PULL) *
                         pow(PULL_GROWTH, (double)(flight->failures[lane] - FIRST_PULL));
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
    if (flight->failures[lane] == SHIFT_TRIES && flight->shift[lane] > 0.0 &&
        flyer->setting->single) {
        flight->shift[lane] = SHIFT_RISE * usual_shift(flyer);
        return SW_OK;
    }
    flyer->moves = PLACE_EVERY;
    if (flight->behind[lane] > 0.0 && redo_segment(flyer, lane))
        return SW_OK;
    return pull_inward(flyer, lane);
}

sw_mask sw_flight_aim_again(sw_flyer *flyer, sw_mask inside)
{
    return sw_walls_factor(&flyer->walls, inside, flyer->v, flyer->flight->shift);
}

sw_status sw_flight_confirm(sw_flyer *flyer, sw_mask lanes, sw_mask *inside)
{
    if (flyer->moves >= PLACE_EVERY) {
        sw_walls_place(&flyer->walls, flyer->batch->y);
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
    const double radius = flyer->radius[lane];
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
    if (flyer->has_spheres || flyer->request->chords)
        sw_chords_place(setting, flyer->batch->y, flyer->v, &next->chords);
    double theta[SW_LANES] = {0};
    const sw_mask solved = sw_walls_solve(&flyer->walls, inside, theta);
    SW_EACH_LANE_IN (lane, solved)
        cut_segment(flyer, lane, theta[lane] > 0.0 ? shift[lane] + 1.0 / theta[lane] : HUGE_VAL,
                    next);
    if (next->walls)
        sw_walls_normal(&flyer->walls, next->walls, flyer->normal);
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

sw_status sw_flight_fly(sw_flyer *flyer, sw_mask inside, sw_mask *ended)
{
    const int n = flyer->setting->dimension;
    const sw_advance_request *const request = flyer->request;
    sw_flight *const flight = flyer->flight;
    sw_walk_counts *const counts = flyer->counts;
    segment next = {0};
    SW_TRY(find_segment(flyer, inside, &next));
    const double *const time = next.chords.to;
    const sw_mask reflected = next.walls | next.spheres;

    if (request->chords)
        request->chords(request->data, flyer->batch, &next.chords);
    const sw_dots of =
        flyer->algebra->arrive(n, time, flyer->v, flyer->batch->y, next.spheres, flyer->normal);
    if (++flyer->moves < PLACE_EVERY)
        sw_walls_move(&flyer->walls, time);
    SW_EACH_LANE_IN (lane, inside) {
        counts->travel += time[lane];
        flight->owed[lane] = flight->left[lane] -= time[lane];
        flight->chord[lane] = time[lane];
        flight->behind[lane] = time[lane] - flight->shift[lane];
        flight->shift[lane] = sw_has_lane(next.walls, lane) ? usual_shift(flyer) : 0.0;
        flight->failures[lane] = 0;
        flight->reflections[lane] += sw_has_lane(reflected, lane);
    }
    counts->segments += (uint64_t)__builtin_popcount(inside);
    counts->reflections += (uint64_t)__builtin_popcount(reflected);
    flight->landed = (flight->landed & ~(uint64_t)inside) | next.ends;
    *ended = next.ends;

    if (request->wall && next.walls)
        SW_TRY(request->wall(request->data, flyer->batch, next.walls, flyer->normal, flyer->v));
    if (flyer->piston)
        SW_EACH_LANE_IN (lane, inside) {
            flyer->piston->time[lane] += time[lane];
            flyer->piston->last[lane] = 0.0;
        }
    turn(flyer, &of, inside, reflected, next.spheres | (next.walls & flyer->walls.on_piston));
    return SW_OK;
}

void sw_flight_abort(int dimension, sw_batch *batch, const sw_flight *flight)
{
    const double *const last_v = flight->vectors + sw_at(dimension, 0);
    for (int i = 0; i < dimension; i++)
        for (int lane = 0; lane < batch->count; lane++)
            batch->y[sw_at(i, lane)] -= 0.5 * flight->chord[lane] * last_v[sw_at(i, lane)];
}
