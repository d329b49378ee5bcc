/* The `lanczos`, `lapack` and `scalapack` kernels: one lane at a time, on sw_matrix. Only the two
 * products with the Ai serve all lanes at once, so that a batch reads the pencil once. */
#include "oracle/engine.h"

#include "oracle/blas/wall.h"

#include <cblas.h>
#include <float.h>
#include <string.h>

typedef struct blas {
    int variables, width, block_count;
    const sw_pencil *pencil;
    const sw_affine_map *to_pencil;
    sw_blas_block *blocks;
    sw_wall_finder finder;
    sw_walls walls[SW_LANES];
    double *values;       /* Scratch: those of any block, for each lane. */
    double *outer, *part; /* Scratch: a batch's vectors in the pencil's variables. */
} blas;

static sw_status create(sw_context *context, sw_pool *pool, const sw_pencil *pencil,
                        const int *blocks, int count, const sw_oracle_plan *plan, void **out)
{
    blas made = {.variables = pencil->variables,
                 .width = plan->width,
                 .block_count = count,
                 .pencil = pencil,
                 .blocks = SW_NEW(pool, sw_blas_block, count),
                 .outer = SW_NEW(pool, double, sw_at(pencil->variables, 0)),
                 .part = SW_NEW(pool, double, sw_at(pencil->variables, 0))};
    int largest_order = 1;
    size_t most_values = 0;
    for (int b = 0; b < count; b++) {
        const sw_blas_block block = sw_blas_block_new(pool, pencil, blocks[b], plan);
        largest_order = block.source->order > largest_order ? block.source->order : largest_order;
        most_values = block.count > most_values ? block.count : most_values;
        if (made.blocks)
            made.blocks[b] = block;
    }
    made.finder =
        sw_wall_finder_new(context, pool, largest_order, plan->kernel == SW_KERNEL_LAPACK);
    made.values = SW_NEW(pool, double, (most_values * (size_t)plan->width));
    for (int lane = 0; lane < plan->width; lane++)
        made.walls[lane] = (sw_walls){.block = count > 0 ? blocks[0] : 0,
                                      .u = SW_NEW(pool, double, largest_order)};
    *out = sw_pool_copy(pool, &made, 1, sizeof made);
    return sw_pool_status(context, pool);
}

static void set_map(void *engine, const sw_affine_map *to_pencil)
{
    blas *const self = engine;
    self->to_pencil = to_pencil;
}

static void load(void *engine, int term, const double *y)
{
    const blas *const self = engine;
    if (self->to_pencil && term == 0)
        sw_affine_map_apply(self->to_pencil, self->width, SW_LANES, y, self->outer);
    else if (self->to_pencil)
        sw_row_matrix_apply(&self->to_pencil->linear, self->width, SW_LANES, y, self->outer);
    for (int b = 0; b < self->block_count; b++) {
        const sw_blas_block *const block = &self->blocks[b];
        sw_row_matrix_apply_apart(&block->source->linear, self->width, SW_LANES,
                                  self->to_pencil ? self->outer : y, sw_blas_term(block, term, 0));
        for (int lane = 0; term == 0 && lane < self->width; lane++)
            cblas_daxpy((int)block->count, 1.0, block->source->constant, 1,
                        sw_blas_term(block, 0, lane), 1);
    }
}

static void load_variable(void *engine, int variable, double scale)
{
    const blas *const self = engine;
    for (int b = 0; b < self->block_count; b++) {
        const sw_blas_block *const block = &self->blocks[b];
        double *const first = sw_blas_term(block, 1, 0);
        sw_row_matrix_column(&block->source->linear, variable, scale, first);
        for (int lane = 1; lane < self->width; lane++)
            memcpy(sw_blas_term(block, 1, lane), first, block->count * sizeof *first);
    }
}

/* values += t T1 + ... + t^degree T_degree */
static void add_powers(const sw_blas_block *block, int lane, int degree, double t, double *values)
{
    double power = 1.0;
    for (int k = 1; k <= degree; k++) {
        power *= t;
        cblas_daxpy((int)block->count, power, sw_blas_term(block, k, lane), 1, values, 1);
    }
}

static void move(void *engine, int degree, const double *t)
{
    const blas *const self = engine;
    for (int b = 0; b < self->block_count; b++)
        for (int lane = 0; lane < self->width; lane++)
            add_powers(&self->blocks[b], lane, degree, t[lane],
                       sw_blas_term(&self->blocks[b], 0, lane));
}

static bool factor_lane(const blas *self, int lane, int degree, double s)
{
    for (int b = 0; b < self->block_count; b++) {
        sw_blas_block *const block = &self->blocks[b];
        const double *values = sw_blas_term(block, 0, lane);
        if (s != 0.0) {
            values = memcpy(self->values, values, block->count * sizeof *values);
            add_powers(block, lane, degree, s, self->values);
        }
        if (!sw_blas_factor(block, lane, values))
            return false;
    }
    return true;
}

static sw_mask factor(void *engine, sw_mask lanes, int degree, const double *s)
{
    sw_mask inside = 0;
    SW_EACH_LANE_IN (lane, lanes)
        if (factor_lane(engine, lane, degree, degree > 0 ? s[lane] : 0.0))
            inside |= sw_lane_bit(lane);
    return inside;
}

static const double *direction(const blas *self, const sw_blas_block *block, int lane, int degree,
                               const double *weights)
{
    if (!weights)
        return sw_blas_term(block, 1, lane);
    memset(self->values, 0, block->count * sizeof *self->values);
    for (int k = 1; k <= degree; k++)
        cblas_daxpy((int)block->count, weights[sw_at(k - 1, lane)], sw_blas_term(block, k, lane), 1,
                    self->values, 1);
    return self->values;
}

static sw_mask solve(void *engine, sw_mask lanes, int degree, const double *weights, double *theta,
                     double *back)
{
    blas *const self = engine;
    sw_mask solved = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        sw_walls *const walls = &self->walls[lane];
        walls->both_ways = back != NULL;
        walls->theta = walls->back = -DBL_MAX;
        bool converged = true;
        for (int b = 0; converged && b < self->block_count; b++) {
            sw_blas_block *const block = &self->blocks[b];
            converged = sw_wall_find(&self->finder, block, lane,
                                     direction(self, block, lane, degree, weights), walls);
        }
        theta[lane] = walls->theta;
        if (back)
            back[lane] = walls->back;
        solved |= converged ? sw_lane_bit(lane) : 0;
    }
    return solved;
}

/* Those of `lanes` whose u lies in a block. */
static sw_mask lanes_at(const blas *self, const sw_blas_block *block, sw_mask lanes)
{
    SW_EACH_LANE_IN (lane, lanes)
        if (self->walls[lane].block != block->index)
            lanes &= ~sw_lane_bit(lane);
    return lanes;
}

static void forms(void *engine, sw_mask lanes, int degree, double *out)
{
    const blas *const self = engine;
    for (int b = 0; b < self->block_count; b++) {
        const sw_blas_block *const block = &self->blocks[b];
        const sw_mask here = lanes_at(self, block, lanes);
        SW_EACH_LANE_IN (lane, here) {
            double sums[SW_MAX_DEGREE + 1] = {sw_blas_constant_form(block, self->walls[lane].u)};
            sw_blas_form_weights(block, self->walls[lane].u, self->values);
            for (int k = 0; k <= degree; k++)
                sums[k] +=
                    cblas_ddot((int)block->count, self->values, 1, sw_blas_term(block, k, lane), 1);
            sw_grid_sum(block->source->grid, sums, (size_t)degree + 1);
            for (int k = 0; k <= degree; k++)
                out[sw_at(k, lane)] = sums[k];
        }
    }
}

static int wall(void *engine, int lane, double *u)
{
    const blas *const self = engine;
    const sw_walls *const walls = &self->walls[lane];
    memcpy(u, walls->u, (size_t)self->pencil->blocks[walls->block].order * sizeof *u);
    return walls->block;
}

/* outer_i += weights . A_i, for the weights that `values` holds for each of `lanes`. */
static void add_gradient(const blas *self, const sw_blas_block *block, sw_mask lanes)
{
    const size_t length = sw_at(self->variables, 0);
    const sw_mask idle = sw_first_lanes(self->width) & ~lanes;
    SW_EACH_LANE_IN (lane, idle)
        memset(self->values + (size_t)lane * block->count, 0, block->count * sizeof *self->values);
    const sw_grid *const grid = block->source->grid;
    double *const sum = grid ? memset(self->part, 0, length * sizeof *sum) : self->outer;
    sw_row_matrix_add_transposed_apart(&block->source->linear, self->width, SW_LANES, self->values,
                                       sum);
    if (grid) {
        sw_grid_sum(grid, sum, length);
        cblas_daxpy((int)length, 1.0, sum, 1, self->outer, 1);
    }
}

/* The gradient of u' F u or of log det F, in y. */
static void gradient(const blas *self, sw_mask lanes, bool of_det, bool add, double *out)
{
    const size_t length = sw_at(self->variables, 0);
    memset(self->outer, 0, length * sizeof *self->outer);
    for (int b = 0; b < self->block_count; b++) {
        sw_blas_block *const block = &self->blocks[b];
        const sw_mask here = of_det ? lanes : lanes_at(self, block, lanes);
        SW_EACH_LANE_IN (lane, here) {
            double *const weights = self->values + (size_t)lane * block->count;
            if (of_det)
                sw_blas_trace_weights(block, lane, weights);
            else
                sw_blas_form_weights(block, self->walls[lane].u, weights);
        }
        if (here)
            add_gradient(self, block, here);
    }
    if (!add)
        memset(out, 0, length * sizeof *out);
    if (self->to_pencil)
        sw_row_matrix_add_transposed(&self->to_pencil->linear, self->width, SW_LANES, self->outer,
                                     out);
    else
        cblas_daxpy((int)length, 1.0, self->outer, 1, out, 1);
}

static void normal(void *engine, sw_mask lanes, bool add, double *out)
{
    gradient(engine, lanes, false, add, out);
}

static void det_gradient(void *engine, sw_mask lanes, bool add, double *out)
{
    gradient(engine, lanes, true, add, out);
}

static void log_det(void *engine, sw_mask lanes, bool add, double *out)
{
    const blas *const self = engine;
    if (!add)
        memset(out, 0, SW_LANES * sizeof *out);
    SW_EACH_LANE_IN (lane, lanes)
        for (int b = 0; b < self->block_count; b++)
            out[lane] += sw_block_det_power(self->blocks[b].source) *
                         sw_matrix_log_det(&self->blocks[b].factors[lane]);
}

static uint64_t take_fallbacks(void *engine)
{
    blas *const self = engine;
    const uint64_t count = self->finder.fallbacks;
    self->finder.fallbacks = 0;
    return count;
}

const sw_engine_type sw_blas_engine = {.create = create,
                                       .set_map = set_map,
                                       .load = load,
                                       .load_variable = load_variable,
                                       .move = move,
                                       .factor = factor,
                                       .solve = solve,
                                       .forms = forms,
                                       .wall = wall,
                                       .normal = normal,
                                       .log_det = log_det,
                                       .det_gradient = det_gradient,
                                       .take_fallbacks = take_fallbacks};
