/* Where the function leaves its gradient unset, that is found by central differences along the axes
 * e of y, which lie in the affine hull. With a reach r such that every +r e and -r e is inside, the
 * probes about a point y are
 *
 *     (1 - s) y + s r e   and   (1 - s) y - s r e,
 *
 * for a small share s. By convexity they are inside too, however near y is to a wall. */
#include "walk/potential.h"

#include "core/hash.h"
#include "function/gradient.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

/* About the cube root of the precision, which balances a central difference's two errors. A density
 * that is narrow beside the size of x needs more, for a step of so many roundoffs of x. */
static const double LEAST_SHARE = 1e-5;
static const double MOST_SHARE = 0.05;
static const double LEAST_ROUNDOFFS = 1000.0;

/* Of a partial derivative. Its square is still far from overflow. */
static const double STEEPEST = 1e100;

/* Roundoff can leave an x just outside though its y passed as inside. A point where the function is
 * undefined is taken for such a one, if it is defined this share of the way to y = 0. That is ten
 * roundoffs of the narrowest density that draws no warning, or of floats on one of width 1e-4. */
static const double DOUBLE_RIM = 1e-3;
static const double SINGLE_RIM = 0.03;

enum { MAX_HALVINGS = 200 };

struct sw_potential {
    const sw_walk_setting *setting;
    const sw_function *function;
    int n;
    sw_status status;

    size_t count;   /* The points of the last call, one after another, */
    double *points; /* and the function's values and gradients there. */
    double values[SW_LANES];
    double *partials;
    double *y, *z, *x; /* Vectors of the batch. */

    /* For differences. It is made when first needed, and depends on the rounding map alone. */
    struct {
        enum { UNMADE, UNCHECKED, CURRENT } state;
        uint64_t map; /* Its hash. */
        double share, reach;
        int count;     /* Of the axes that move a variable which the function reads. */
        int *axes;     /* Those, */
        double *steps; /* and for each the step in x, which is `share` times `reach` long in y. */
    } stencil;
    sw_differencer *differencer;
    double *centres, *slopes;
};

sw_potential *sw_potential_new(sw_pool *pool, const sw_walk_setting *setting)
{
    const int n = (int)setting->density->to_user->linear.rows;
    const int d = setting->dimension;
    const sw_potential made = {.setting = setting,
                               .function = setting->density->potential,
                               .n = n,
                               .points = SW_NEW(pool, double, sw_at(n, 0)),
                               .partials = SW_NEW(pool, double, sw_at(n, 0)),
                               .y = SW_NEW(pool, double, sw_at(d, 0)),
                               .z = SW_NEW(pool, double, sw_at(d, 0)),
                               .x = SW_NEW(pool, double, sw_at(n, 0)),
                               .stencil = {.axes = SW_NEW(pool, int, d),
                                           .steps = SW_NEW(pool, double, ((size_t)d * (size_t)n))},
                               .differencer = sw_differencer_new(pool, n, sw_at(d, 0)),
                               .centres = SW_NEW(pool, double, sw_at(n, 0)),
                               .slopes = SW_NEW(pool, double, sw_at(d, 0))};
    return sw_pool_copy(pool, &made, 1, sizeof made);
}

void sw_potential_enter(sw_potential *potential)
{
    if (potential->stencil.state == CURRENT)
        potential->stencil.state = UNCHECKED;
}

static size_t vector_bytes(int dimension)
{
    return sw_at(dimension, 0) * sizeof(double);
}

/* The x of `lanes`, one after another. Returns how many. */
static size_t list_points(const sw_potential *self, sw_mask lanes, const double *y, double *points)
{
    sw_affine_map_apply(self->setting->to_pencil, SW_LANES, SW_LANES, y, self->z);
    sw_affine_map_apply(self->setting->density->to_user, SW_LANES, SW_LANES, self->z, self->x);
    size_t count = 0;
    SW_EACH_LANE_IN (lane, lanes)
        cblas_dcopy(self->n, self->x + lane, SW_LANES, points + count++ * (size_t)self->n, 1);
    return count;
}

static double find_reach(const sw_potential *self)
{
    sw_oracle *const oracle = self->setting->reference;
    double reach = 1.0;
    int halvings = 0;
    memset(self->y, 0, vector_bytes(self->setting->dimension));
    for (int end = 0; end < 2 * self->setting->dimension && halvings < MAX_HALVINGS;) {
        self->y[sw_at(end / 2, 0)] = end % 2 ? reach : -reach;
        sw_oracle_place(oracle, self->y);
        self->y[sw_at(end / 2, 0)] = 0.0;
        if (sw_oracle_factor(oracle, sw_first_lanes(1), 0, NULL)) {
            end++;
        } else {
            reach *= 0.5;
            halvings++;
        }
    }
    return reach;
}

static bool is_read(const sw_potential *self, int variable)
{
    return !self->function->reads || self->function->reads[variable];
}

/* Lists those of the axes from `first` on that fit a batch, with their directions in x. */
static void list_axes(sw_potential *self, int first)
{
    const sw_walk_setting *const setting = self->setting;
    const int count = setting->dimension - first < SW_LANES ? setting->dimension - first : SW_LANES;
    memset(self->y, 0, vector_bytes(setting->dimension));
    for (int lane = 0; lane < count; lane++)
        self->y[sw_at(first + lane, lane)] = 1.0;
    sw_row_matrix_apply(&setting->to_pencil->linear, SW_LANES, SW_LANES, self->y, self->z);
    sw_row_matrix_apply(&setting->density->to_user->linear, SW_LANES, SW_LANES, self->z, self->x);
    for (int lane = 0; lane < count; lane++) {
        bool matters = false;
        for (int i = 0; i < self->n; i++)
            matters = matters || (self->x[sw_at(i, lane)] != 0.0 && is_read(self, i));
        if (!matters)
            continue;
        cblas_dcopy(self->n, self->x + lane, SW_LANES,
                    self->stencil.steps + (size_t)self->stencil.count * (size_t)self->n, 1);
        self->stencil.axes[self->stencil.count++] = first + lane;
    }
}

/* The share at which each variable that moves is stepped well beyond its roundoff. */
static double find_share(const sw_potential *self)
{
    memset(self->y, 0, vector_bytes(self->setting->dimension));
    (void)list_points(self, sw_first_lanes(1), self->y, self->centres);
    double share = LEAST_SHARE;
    for (int i = 0; i < self->n && self->stencil.count > 0; i++) {
        const double moves = self->stencil.reach *
                             cblas_dnrm2(self->stencil.count, self->stencil.steps + i, self->n);
        if (moves > 0.0 && is_read(self, i))
            share = fmax(share, LEAST_ROUNDOFFS * DBL_EPSILON * fabs(self->centres[i]) / moves);
    }
    return fmin(share, MOST_SHARE);
}

static void update_stencil(sw_potential *self)
{
    const sw_affine_map *const map = self->setting->to_pencil;
    const uint64_t hash =
        sw_hash(sw_hash(0, map->origin, map->linear.rows * sizeof(double)), map->linear.value,
                sw_row_matrix_stored(&map->linear) * sizeof(double));
    const bool fits = self->stencil.state != UNMADE && hash == self->stencil.map;
    self->stencil.state = CURRENT;
    self->stencil.map = hash;
    if (fits)
        return;
    self->stencil.reach = find_reach(self);
    self->stencil.count = 0;
    for (int first = 0; first < self->setting->dimension; first += SW_LANES)
        list_axes(self, first);
    self->stencil.share = find_share(self);
    for (size_t at = 0; at < (size_t)self->stencil.count * (size_t)self->n; at++)
        self->stencil.steps[at] *= self->stencil.share * self->stencil.reach;
}

static void add_differences(sw_potential *self, sw_mask lanes, const double *y, double *gradient)
{
    if (self->stencil.state != CURRENT)
        update_stencil(self);
    for (size_t at = 0; at < sw_at(self->setting->dimension, 0); at++)
        self->y[at] = (1.0 - self->stencil.share) * y[at];
    const size_t count = list_points(self, lanes, self->y, self->centres);
    self->status = sw_function_differences(
        self->setting->context, self->function, self->differencer, count, self->centres,
        (size_t)self->stencil.count, self->stencil.steps, self->slopes);
    const double *difference = self->slopes;
    SW_EACH_LANE_IN (lane, self->status == SW_OK ? lanes : 0)
        for (int k = 0; k < self->stencil.count; k++) {
            const double slope = *difference++ / (self->stencil.share * self->stencil.reach);
            gradient[sw_at(self->stencil.axes[k], lane)] += fabs(slope) < STEEPEST ? slope : 0.0;
        }
}

/* Adds the gradients that the function gave in full, and returns the lanes where it did not. */
static sw_mask add_given_gradients(const sw_potential *self, sw_mask lanes, double *gradient)
{
    const sw_walk_setting *const setting = self->setting;
    sw_mask lacking = 0;
    memset(self->x, 0, vector_bytes(self->n));
    size_t k = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        const double *const partials = self->partials + k * (size_t)self->n;
        if (!isfinite(self->values[k++]))
            continue;
        for (int i = 0; i < self->n; i++)
            lacking |= isnan(partials[i]) && is_read(self, i) ? sw_lane_bit(lane) : 0;
        for (int i = 0; i < self->n && !sw_has_lane(lacking, lane); i++)
            self->x[sw_at(i, lane)] = fabs(partials[i]) < STEEPEST ? partials[i] : 0.0;
    }
    if (lacking == lanes)
        return lacking;
    memset(self->z, 0, vector_bytes(setting->dimension));
    sw_row_matrix_add_transposed(&setting->density->to_user->linear, SW_LANES, SW_LANES, self->x,
                                 self->z);
    sw_row_matrix_add_transposed(&setting->to_pencil->linear, SW_LANES, SW_LANES, self->z,
                                 gradient);
    return lacking;
}

static bool is_defined(double value)
{
    return value > -HUGE_VAL;
}

/* Gives an infinite value to the points that are outside by roundoff. */
static void excuse_rim(sw_potential *self, sw_mask lanes, const double *y)
{
    size_t k = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        double *const value = &self->values[k++];
        if (is_defined(*value) || self->status != SW_OK)
            continue;
        const double kept = 1.0 - (self->setting->single ? SINGLE_RIM : DOUBLE_RIM);
        for (size_t at = 0; at < sw_at(self->setting->dimension, 0); at++)
            self->y[at] = kept * y[at];
        double within = NAN;
        (void)list_points(self, sw_lane_bit(lane), self->y, self->centres);
        self->status = sw_function_values(self->setting->context, self->function, self->n, 1,
                                          self->centres, &within, NULL);
        *value = is_defined(within) ? HUGE_VAL : *value;
    }
}

void sw_potential_add(sw_potential *potential, sw_mask lanes, const double *y, double *value,
                      double *gradient)
{
    sw_potential *const self = potential;
    self->count = list_points(self, lanes, y, self->points);
    for (size_t at = 0; gradient && at < self->count * (size_t)self->n; at++)
        self->partials[at] = NAN;
    if (self->status == SW_OK)
        self->status =
            sw_function_values(self->setting->context, self->function, self->n, self->count,
                               self->points, self->values, gradient ? self->partials : NULL);
    excuse_rim(self, lanes, y);
    const sw_mask lacking =
        gradient && self->status == SW_OK ? add_given_gradients(self, lanes, gradient) : 0;
    if (lacking)
        add_differences(self, lacking, y, gradient);
    size_t k = 0;
    SW_EACH_LANE_IN (lane, lanes)
        value[lane] += self->status == SW_OK ? self->values[k++] : (double)NAN;
}

sw_status sw_potential_status(const sw_potential *potential)
{
    return potential->status;
}

sw_status sw_potential_check(const sw_potential *potential)
{
    SW_TRY(potential->status);
    for (size_t k = 0; k < potential->count; k++)
        if (!is_defined(potential->values[k]))
            return sw_function_fail(potential->setting->context, potential->function, potential->n,
                                    potential->points + k * (size_t)potential->n,
                                    potential->values[k]);
    return SW_OK;
}
