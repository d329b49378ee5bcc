/* Shares a pencil's blocks out between the engines, and joins their answers. */
#include "oracle/oracle.h"

#include "oracle/simd.h"

#include <math.h>
#include <string.h>

enum { MAX_ENGINES = 3 };

typedef struct part {
    const sw_engine_type *type;
    void *engine;
    sw_mask walls; /* The lanes whose nearest wall is in this part. */
} part;

struct sw_oracle {
    int variables;
    sw_oracle_plan plan;
    const sw_algebra *algebra;
    const sw_offsets *offsets;
    const sw_affine_map *to_pencil;
    bool keeps_axes; /* Whether the rounding map takes each axis to itself. */
    double *axis;    /* A batch's vector of zeros. */
    int part_count;
    part parts[MAX_ENGINES];
};

#define EACH_PART(oracle)                                                                          \
    for (part *each = (oracle)->parts; each < (oracle)->parts + (oracle)->part_count; each++)

static sw_status add_part(sw_context *context, sw_pool *pool, sw_oracle *oracle,
                          const sw_pencil *pencil, const sw_oracle_plan *plan, bool lanes)
{
    int *const blocks = SW_NEW(pool, int, pencil->block_count);
    SW_TRY(sw_pool_status(context, pool));
    int count = 0;
    for (int b = 0; b < pencil->block_count; b++)
        if ((sw_block_kernel(&pencil->blocks[b], plan) == SW_KERNEL_LANES) == lanes)
            blocks[count++] = b;
    if (count == 0 && !(lanes && pencil->block_count == 0))
        return SW_OK;

    const sw_simd_build *const build = sw_simd_build_of(plan->simd);
    part *const added = &oracle->parts[oracle->part_count++];
    added->type = plan->single ? build->single : build->twice;
    if (!lanes)
        added->type = &sw_blas_engine;
    return added->type->create(context, pool, pencil, blocks, count, plan, &added->engine);
}

sw_status sw_oracle_create(sw_context *context, sw_pool *pool, const sw_pencil *pencil,
                           const sw_oracle_plan *plan, sw_oracle **out)
{
    *out = NULL;
    sw_oracle *const oracle = SW_NEW(pool, sw_oracle, 1);
    double *const axis = SW_NEW(pool, double, sw_at(pencil->variables, 0));
    SW_TRY(sw_pool_status(context, pool));
    oracle->variables = pencil->variables;
    oracle->algebra = sw_simd_build_of(plan->simd)->algebra;
    oracle->plan = *plan;
    oracle->axis = axis;
    SW_TRY(add_part(context, pool, oracle, pencil, plan, true));
    SW_TRY(add_part(context, pool, oracle, pencil, plan, false));
    sw_oracle_set_map(oracle, NULL);
    *out = oracle;
    return SW_OK;
}

void sw_oracle_add_engine(sw_oracle *oracle, const sw_engine_type *type, void *engine)
{
    oracle->parts[oracle->part_count++] = (part){.type = type, .engine = engine};
    type->set_map(engine, oracle->to_pencil);
}

void sw_oracle_set_map(sw_oracle *oracle, const sw_affine_map *to_pencil)
{
    oracle->to_pencil = to_pencil;
    oracle->keeps_axes = !to_pencil || sw_affine_map_is_diagonal(to_pencil);
    EACH_PART (oracle)
        each->type->set_map(each->engine, to_pencil);
}

const sw_algebra *sw_oracle_algebra(const sw_oracle *oracle)
{
    return oracle->algebra;
}

sw_oracle_plan sw_oracle_get_plan(const sw_oracle *oracle)
{
    return oracle->plan;
}

void sw_oracle_place(sw_oracle *oracle, const double *y)
{
    sw_oracle_aim(oracle, 0, y);
    EACH_PART (oracle)
        if (oracle->offsets && each->type->subtract_offsets)
            each->type->subtract_offsets(each->engine, oracle->offsets);
}

void sw_oracle_aim(sw_oracle *oracle, int term, const double *v)
{
    EACH_PART (oracle)
        each->type->load(each->engine, term, v);
}

void sw_oracle_aim_axis(sw_oracle *oracle, int axis)
{
    if (oracle->keeps_axes) {
        const double scale = oracle->to_pencil ? oracle->to_pencil->linear.value[axis] : 1.0;
        EACH_PART (oracle)
            each->type->load_variable(each->engine, axis, scale);
        return;
    }
    SW_EACH_LANE (lane)
        oracle->axis[sw_at(axis, lane)] = 1.0;
    sw_oracle_aim(oracle, 1, oracle->axis);
    SW_EACH_LANE (lane)
        oracle->axis[sw_at(axis, lane)] = 0.0;
}

void sw_oracle_move(sw_oracle *oracle, int degree, const double *t)
{
    EACH_PART (oracle)
        each->type->move(each->engine, degree, t);
}

sw_mask sw_oracle_factor(sw_oracle *oracle, sw_mask lanes, int degree, const double *s)
{
    EACH_PART (oracle)
        lanes = each->type->factor(each->engine, lanes, degree, s);
    return lanes;
}

sw_mask sw_oracle_solve(sw_oracle *oracle, sw_mask lanes, int degree, const double *weights,
                        double *theta, double *back)
{
    part *const first = &oracle->parts[0];
    sw_mask solved = first->type->solve(first->engine, lanes, degree, weights, theta, back);
    first->walls |= lanes;
    for (part *later = first + 1; later < first + oracle->part_count; later++) {
        double other_theta[SW_LANES] = {0};
        double other_back[SW_LANES] = {0};
        SW_EACH_LANE_IN (lane, solved) {
            other_theta[lane] = theta[lane];
            other_back[lane] = back ? back[lane] : 0.0;
        }
        solved &= later->type->solve(later->engine, lanes, degree, weights, other_theta,
                                     back ? other_back : NULL);
        sw_mask nearer = 0;
        SW_EACH_LANE_IN (lane, solved) {
            nearer |= other_theta[lane] > theta[lane] ? sw_lane_bit(lane) : 0;
            theta[lane] = fmax(theta[lane], other_theta[lane]);
            if (back)
                back[lane] = fmax(back[lane], other_back[lane]);
        }
        for (part *earlier = first; earlier < later; earlier++)
            earlier->walls &= ~nearer;
        later->walls = (later->walls & ~lanes) | nearer;
    }
    return solved;
}

void sw_oracle_forms(sw_oracle *oracle, sw_mask lanes, int degree, double *forms)
{
    EACH_PART (oracle)
        each->type->forms(each->engine, lanes & each->walls, degree, forms);
}

void sw_oracle_normal(sw_oracle *oracle, sw_mask lanes, double *normal)
{
    EACH_PART (oracle)
        each->type->normal(each->engine, lanes & each->walls, each > oracle->parts, normal);
}

int sw_oracle_wall(sw_oracle *oracle, int lane, double *u)
{
    const bool first = oracle->part_count == 1 || sw_has_lane(oracle->parts[0].walls, lane);
    const part *const holder = &oracle->parts[first ? 0 : 1];
    return holder->type->wall(holder->engine, lane, u);
}

void sw_oracle_log_det(sw_oracle *oracle, sw_mask lanes, double *log_det)
{
    EACH_PART (oracle)
        each->type->log_det(each->engine, lanes, each > oracle->parts, log_det);
}

void sw_oracle_det_gradient(sw_oracle *oracle, sw_mask lanes, double *gradient)
{
    EACH_PART (oracle)
        each->type->det_gradient(each->engine, lanes, each > oracle->parts, gradient);
}

sw_status sw_oracle_status(sw_oracle *oracle)
{
    EACH_PART (oracle)
        if (each->type->status)
            SW_TRY(each->type->status(each->engine));
    return SW_OK;
}

void sw_oracle_set_offsets(sw_oracle *oracle, const sw_offsets *offsets)
{
    oracle->offsets = offsets;
}

void sw_oracle_scale_offsets(sw_oracle *oracle, sw_mask lanes)
{
    EACH_PART (oracle)
        if (each->type->scale_offsets)
            each->type->scale_offsets(each->engine, lanes, oracle->offsets);
}

void sw_oracle_weighted_log_det(sw_oracle *oracle, sw_mask lanes, double *log_det)
{
    memset(log_det, 0, SW_LANES * sizeof *log_det);
    EACH_PART (oracle)
        if (each->type->weighted_log_det)
            each->type->weighted_log_det(each->engine, lanes, oracle->offsets, log_det);
}

uint64_t sw_oracle_take_fallbacks(sw_oracle *oracle)
{
    uint64_t count = 0;
    EACH_PART (oracle)
        count += each->type->take_fallbacks ? each->type->take_fallbacks(each->engine) : 0;
    return count;
}
