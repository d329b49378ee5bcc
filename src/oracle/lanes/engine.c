/* The lanes engine: takes a batch through the rounding map, and finds the nearest wall over the
 * blocks. */
#include "oracle/engine.h"

#include "oracle/lanes/block.h"
#include "oracle/lanes/rows.h"

#include <string.h>

typedef struct engine {
    int variables;
    int packs;
    int block_count;
    const int *numbers; /* Of the blocks, in the pencil. */
    block *blocks;
    lanczos solver;

    const sw_affine_map *to_pencil;
    bool mixes;           /* Whether the rounding map's linear part is more than `scales`. */
    bool upper;           /* Whether it is a dense triangle, as a Hessian's factor makes it. */
    real *scales;         /* Its diagonal, or ones. */
    sw_row_matrix linear; /* With values in this precision. */
    float *map_values;    /* Their storage, for floats. */
    int32_t *in_order;    /* 0, 1, 2, ... */

    vec *z; /* The pencil's variables, one pack after another. */
    vec *y; /* The rounding map's, likewise. */
    vec *mixed;
    size_t u_length;
    vec *u; /* Of the nearest wall, one pack after another. */
    vec *candidate;
    int wall_block[SW_LANES];
} engine;

static sw_status create(sw_context *context, sw_pool *pool, const sw_pencil *pencil,
                        const int *blocks, int count, const sw_oracle_plan *plan, void **out)
{
    engine *const self = SW_NEW(pool, engine, 1);
    block *const parts = SW_NEW(pool, block, count);
    SW_TRY(sw_pool_status(context, pool));
    const size_t n = (size_t)pencil->variables;
    const int packs = (plan->width + WIDTH - 1) / WIDTH;
    int order = 2;
    size_t size = 0;
    for (int b = 0; b < count; b++) {
        block_init(&parts[b], pool, &pencil->blocks[blocks[b]], packs, plan->degree);
        if (!parts[b].diagonal && parts[b].order > order)
            order = parts[b].order;
        size = parts[b].size > size ? parts[b].size : size;
    }
    *self = (engine){.variables = pencil->variables,
                     .packs = packs,
                     .block_count = count,
                     .numbers = blocks,
                     .blocks = parts,
                     .solver = lanczos_new(pool, order),
                     .scales = SW_NEW(pool, real, n),
                     .map_values = SW_NEW(pool, float, BY_PRECISION(n * n, 0)),
                     .in_order = SW_NEW(pool, int32_t, n),
                     .z = SW_NEW(pool, vec, n * (size_t)packs),
                     .y = SW_NEW(pool, vec, n * (size_t)packs),
                     .mixed = SW_NEW(pool, vec, size),
                     .u_length = (size_t)order,
                     .u = SW_NEW(pool, vec, order * packs),
                     .candidate = SW_NEW(pool, vec, order)};
    SW_TRY(sw_pool_status(context, pool));
    for (int i = 0; i < pencil->variables; i++) {
        self->in_order[i] = i;
        self->scales[i] = 1;
    }
    *out = self;
    return SW_OK;
}

static void set_map(void *opaque, const sw_affine_map *to_pencil)
{
    engine *const self = opaque;
    self->to_pencil = to_pencil;
    self->mixes = to_pencil && !sw_affine_map_is_diagonal(to_pencil);
    for (int i = 0; i < self->variables; i++)
        self->scales[i] = to_pencil && !self->mixes ? (real)to_pencil->linear.value[i] : 1;
    if (!to_pencil || !self->mixes)
        return;
    self->upper = sw_row_matrix_is_upper(&to_pencil->linear);
    self->linear = to_pencil->linear;
    self->linear.single = self->map_values;
    const size_t count =
        sizeof(real) == sizeof(float) ? sw_row_matrix_stored(&to_pencil->linear) : 0;
    for (size_t i = 0; i < count; i++)
        self->map_values[i] = (float)to_pencil->linear.value[i];
}

static vec *z_of(const engine *self, int pack)
{
    return self->z + (size_t)pack * (size_t)self->variables;
}

static vec *u_of(const engine *self, int pack)
{
    return self->u + (size_t)pack * self->u_length;
}

static rows map_rows(const engine *self)
{
    return (rows){&self->linear, self->in_order, (size_t)self->variables, self->upper};
}

static void load_term(void *opaque, int term, const double *y)
{
    engine *const self = opaque;
    const int n = self->variables;
    const real *const scales = self->scales;
    vec *const scaled = self->mixes ? self->y : self->z;
    for (int pack = 0; pack < self->packs; pack++)
        for (int i = 0; i < n; i++)
            scaled[pack * n + i] = scales[i] * load(y + sw_at(i, 0) + first_lane(pack));
    if (self->mixes)
        rows_apply(map_rows(self), self->packs, scaled, self->in_order, self->z, (size_t)n);
    for (int pack = 0; term == 0 && self->to_pencil && pack < self->packs; pack++)
        for (int i = 0; i < n; i++)
            z_of(self, pack)[i] += (real)self->to_pencil->origin[i];
    for (int b = 0; b < self->block_count; b++)
        block_load(&self->blocks[b], term, self->z);
}

static void load_variable(void *opaque, int variable, double scale)
{
    engine *const self = opaque;
    for (int b = 0; b < self->block_count; b++)
        block_load_variable(&self->blocks[b], variable, (real)scale);
}

static void move(void *opaque, int degree, const double *t)
{
    engine *const self = opaque;
    for (int b = 0; b < self->block_count; b++)
        for (int pack = 0; pack < self->packs; pack++)
            block_move(&self->blocks[b], pack, degree, load(t + first_lane(pack)));
}

static sw_mask factor(void *opaque, sw_mask lanes, int degree, const double *s)
{
    engine *const self = opaque;
    sw_mask inside = 0;
    for (int pack = 0; pack < self->packs; pack++) {
        const vec shift = degree > 0 ? load(s + first_lane(pack)) : splat(0);
        flags positive = flags_of(lanes, pack);
        for (int b = 0; b < self->block_count && bits_of(positive); b++)
            positive &= block_factor(&self->blocks[b], pack, degree, shift);
        inside |= mask_of(positive, pack);
    }
    return inside;
}

static void keep_wall(engine *self, int pack, int b, flags nearer)
{
    vec *const u = u_of(self, pack);
    const int length = self->blocks[b].diagonal ? 2 : self->blocks[b].order;
    for (int i = 0; i < length; i++)
        u[i] = choose(nearer, self->candidate[i], u[i]);
    SW_EACH_LANE_IN (lane, mask_of(nearer, pack))
        self->wall_block[lane] = b;
}

static sw_mask solve(void *opaque, sw_mask lanes, int degree, const double *weights, double *theta,
                     double *back)
{
    engine *const self = opaque;
    sw_mask solved = 0;
    for (int pack = 0; pack < self->packs; pack++) {
        const flags wanted = flags_of(lanes, pack);
        if (!bits_of(wanted))
            continue;
        vec mix[SW_MAX_DEGREE];
        for (int k = 0; weights && k < degree; k++)
            mix[k] = load(weights + sw_at(k, 0) + first_lane(pack));
        flags converged = wanted;
        wall nearest = {splat(-INFINITY), splat(-INFINITY), self->candidate};
        for (int b = 0; b < self->block_count; b++) {
            wall found = nearest;
            converged &= block_solve(&self->blocks[b], pack, wanted, back != NULL, degree,
                                     weights ? mix : NULL, self->mixed, &self->solver, &found);
            keep_wall(self, pack, b, wanted & (found.theta > nearest.theta));
            nearest.theta = greater(found.theta, nearest.theta);
            nearest.back = greater(found.back, nearest.back);
        }
        store_where(wanted, theta + first_lane(pack), nearest.theta);
        if (back)
            store_where(wanted, back + first_lane(pack), nearest.back);
        solved |= mask_of(converged, pack);
    }
    return solved;
}

/* Takes out of *lanes those whose wall is in the same block, *b, as the first one's. */
static sw_mask next_block(const engine *self, sw_mask *lanes, int *b)
{
    sw_mask same = 0;
    *b = self->wall_block[sw_next_lane(*lanes, 0) % SW_LANES];
    SW_EACH_LANE_IN (lane, *lanes)
        same |= self->wall_block[lane] == *b ? sw_lane_bit(lane) : 0;
    *lanes &= ~same;
    return same;
}

static void forms(void *opaque, sw_mask lanes, int degree, double *out)
{
    const engine *const self = opaque;
    while (lanes) {
        int b;
        const sw_mask same = next_block(self, &lanes, &b);
        for (int pack = 0; pack < self->packs; pack++) {
            const flags here = flags_of(same, pack);
            for (int k = 0; k <= degree && bits_of(here); k++)
                store_where(here, out + sw_at(k, 0) + first_lane(pack),
                            block_form(&self->blocks[b], pack, here, k, u_of(self, pack)));
        }
    }
}

static int wall_vector(void *opaque, int lane, double *out)
{
    const engine *const self = opaque;
    const block *const part = &self->blocks[self->wall_block[lane]];
    const vec *const u = u_of(self, lane / WIDTH);
    const int element = lane % WIDTH;
    for (int i = 0; i < part->order; i++)
        if (part->diagonal)
            out[i] = i == (int)u[0][element] ? (double)u[1][element] : 0.0;
        else
            out[i] = (double)u[i][element];
    return self->numbers[self->wall_block[lane]];
}

static void clear_gradient(engine *self)
{
    memset(self->z, 0, (size_t)self->packs * (size_t)self->variables * sizeof *self->z);
}

/* Takes a gradient in `z` back through the rounding map. */
static void store_gradient(engine *self, sw_mask lanes, bool add, double *out)
{
    const int n = self->variables;
    if (!add && self->packs < PACKS)
        memset(out, 0, sw_at(n, 0) * sizeof *out);
    if (self->mixes) {
        memset(self->y, 0, (size_t)self->packs * (size_t)n * sizeof *self->y);
        rows_add_transposed(map_rows(self), self->packs, self->z, (size_t)n, self->y);
    }
    const real *const scales = self->scales;
    for (int pack = 0; pack < self->packs; pack++) {
        const flags here = flags_of(lanes, pack);
        const vec *const gradient = (self->mixes ? self->y : self->z) + (size_t)pack * (size_t)n;
        for (int i = 0; i < n; i++) {
            double *const to = out + sw_at(i, 0) + first_lane(pack);
            const vec value = only(here, scales[i] * gradient[i]);
            store(to, add ? load(to) + value : value);
        }
    }
}

static void normal(void *opaque, sw_mask lanes, bool add, double *out)
{
    engine *const self = opaque;
    clear_gradient(self);
    for (sw_mask left = lanes; left;) {
        int b;
        const sw_mask same = next_block(self, &left, &b);
        block_add_normal(&self->blocks[b], same, self->u, self->u_length, self->z);
    }
    store_gradient(self, lanes, add, out);
}

static void log_det(void *opaque, sw_mask lanes, bool add, double *out)
{
    const engine *const self = opaque;
    if (!add)
        memset(out, 0, SW_LANES * sizeof *out);
    SW_EACH_LANE_IN (lane, lanes)
        for (int b = 0; b < self->block_count; b++)
            out[lane] += block_log_det(&self->blocks[b], lane);
}

static void det_gradient(void *opaque, sw_mask lanes, bool add, double *out)
{
    engine *const self = opaque;
    clear_gradient(self);
    for (int pack = 0; pack < self->packs; pack++)
        for (int b = 0; b < self->block_count && bits_of(flags_of(lanes, pack)); b++)
            block_add_det_gradient(&self->blocks[b], pack, self->candidate, z_of(self, pack));
    store_gradient(self, lanes, add, out);
}

static void subtract_offsets(void *opaque, const sw_offsets *offsets)
{
    engine *const self = opaque;
    for (int b = 0; b < self->block_count; b++)
        block_subtract_offset(&self->blocks[b], &offsets->blocks[self->numbers[b]], offsets->values,
                              self->candidate);
}

static void scale_offsets(void *opaque, sw_mask lanes, const sw_offsets *offsets)
{
    const engine *const self = opaque;
    for (int pack = 0; pack < self->packs; pack++)
        for (int b = 0; b < self->block_count && bits_of(flags_of(lanes, pack)); b++)
            block_scale_offset(&self->blocks[b], pack, flags_of(lanes, pack),
                               &offsets->blocks[self->numbers[b]], offsets->values,
                               self->candidate);
}

static void weighted_log_det(void *opaque, sw_mask lanes, const sw_offsets *offsets, double *out)
{
    const engine *const self = opaque;
    memset(out, 0, SW_LANES * sizeof *out);
    for (int b = 0; b < self->block_count; b++) {
        const double power = offsets->blocks[self->numbers[b]].power;
        SW_EACH_LANE_IN (lane, power != 0.0 ? lanes : 0)
            out[lane] += power * block_log_det(&self->blocks[b], lane);
    }
}

const sw_engine_type VARIANT(engine) = {.create = create,
                                        .set_map = set_map,
                                        .load = load_term,
                                        .load_variable = load_variable,
                                        .move = move,
                                        .factor = factor,
                                        .solve = solve,
                                        .forms = forms,
                                        .wall = wall_vector,
                                        .normal = normal,
                                        .log_det = log_det,
                                        .det_gradient = det_gradient,
                                        .subtract_offsets = subtract_offsets,
                                        .scale_offsets = scale_offsets,
                                        .weighted_log_det = weighted_log_det};
