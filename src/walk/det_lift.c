/* For a real m x m block F = L L', the m x j matrices Y with F - Y Y' >= 0 are the L W with
 * |W| <= 1, and their volume is a constant times det F ^ (j / 2). So under the uniform law on the
 * pairs (x, Y), x has that density. A Gibbs sampler takes turns: it draws Y given x exactly, and
 * then walks x within F(x) - Y Y' >= 0, a body of the same size and cost as F(x) >= 0.
 *
 * A Hermitian block takes a complex Y, and gives det F ^ j. The whole number j that comes nearest
 * leaves a remainder of the power, at most 1/4 or 1/2, for a Metropolis test. A linear row with the
 * slack s leaves none: it takes an offset t with the density t ^ (power - 1) on 0 < t < s.
 *
 * A uniform W is the first m rows of j random orthonormal columns that have m + j + 1 real rows, or
 * m + j complex ones. */
#include "walk/det_lift.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* The real columns of Y at the highest power, real or Hermitian. */
enum { MAX_COLUMNS = 2 * SW_SOFT_POWER };

/* Each offset hides a part of the body from one step, and where many rows bear on each variable the
 * steps become short. The determinant's gradient is then tame, since the chains keep off the walls.
 * This is the power times the rows for each variable at which the gradient takes over. It is a
 * judgement, and was not tuned. */
static const double CROWDED = 4.0;

struct sw_det_lift {
    const sw_walk_setting *setting;
    sw_block_offset *blocks;
    sw_offsets offsets;
    size_t length; /* Of a lane's offsets. */
    double power;
    double *frame; /* The orthonormal columns. */
};

static int counted_rows(const sw_density *density, int block)
{
    return sw_block_rows_up_to(&density->pencil->blocks[block], density->last_source);
}

static size_t room_for(const sw_density *density, int block)
{
    const bool diagonal = density->pencil->blocks[block].kind == SW_BLOCK_DIAGONAL;
    return (size_t)counted_rows(density, block) * (diagonal ? 1 : MAX_COLUMNS);
}

bool sw_det_lift_is_possible(const sw_density *density, const sw_oracle_plan *plan)
{
    for (int b = 0; b < density->pencil->block_count; b++)
        if (counted_rows(density, b) > 0 &&
            sw_block_kernel(&density->pencil->blocks[b], plan) != SW_KERNEL_LANES)
            return false;
    return true;
}

bool sw_det_lift_pays(const sw_density *density)
{
    double rows = 0.0;
    for (int b = 0; b < density->pencil->block_count; b++)
        rows += counted_rows(density, b) * sw_block_det_power(&density->pencil->blocks[b]);
    const double power = fmin(density->power, (double)SW_SOFT_POWER);
    return power * rows <= CROWDED * density->pencil->variables;
}

size_t sw_det_lift_bytes(const sw_density *density)
{
    size_t length = 0;
    for (int b = 0; b < density->pencil->block_count; b++)
        length += room_for(density, b);
    return length * SW_LANES * sizeof(double);
}

sw_det_lift *sw_det_lift_new(sw_pool *pool, const sw_walk_setting *setting)
{
    const sw_density *const density = setting->density;
    sw_det_lift made = {.setting = setting,
                        .blocks = SW_NEW(pool, sw_block_offset, density->pencil->block_count)};
    int order = 0;
    for (int b = 0; made.blocks && b < density->pencil->block_count; b++) {
        made.blocks[b] = (sw_block_offset){.rows = counted_rows(density, b), .first = made.length};
        made.length += room_for(density, b);
        if (density->pencil->blocks[b].kind != SW_BLOCK_DIAGONAL && made.blocks[b].rows > order)
            order = made.blocks[b].rows;
    }
    made.offsets.blocks = made.blocks;
    made.frame = SW_NEW(pool, double, (order + MAX_COLUMNS + 1) * MAX_COLUMNS);
    return sw_pool_copy(pool, &made, 1, sizeof made);
}

void sw_det_lift_enter(sw_det_lift *lift, double *offsets)
{
    const sw_pencil *const pencil = lift->setting->density->pencil;
    lift->power = sw_density_power(lift->setting->density);
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block_kind kind = pencil->blocks[b].kind;
        sw_block_offset *const block = &lift->blocks[b];
        if (kind == SW_BLOCK_DIAGONAL || block->rows == 0)
            continue;
        block->columns =
            (int)(kind == SW_BLOCK_REAL ? round(2.0 * lift->power) : 2.0 * round(lift->power));
        block->power = lift->power - 0.5 * block->columns;
    }
    lift->offsets.values = offsets;
    sw_oracle_set_offsets(lift->setting->oracle, &lift->offsets);
}

void sw_det_lift_leave(const sw_det_lift *lift)
{
    sw_oracle_set_offsets(lift->setting->oracle, NULL);
}

sw_mask sw_det_lift_weigh(const sw_det_lift *lift, const double *y, sw_mask lanes, double *energy)
{
    sw_oracle *const oracle = lift->setting->oracle;
    sw_oracle_set_offsets(oracle, NULL);
    sw_oracle_place(oracle, y);
    sw_oracle_set_offsets(oracle, &lift->offsets);
    const sw_mask inside = sw_oracle_factor(oracle, lanes, 0, NULL);
    double log_det[SW_LANES];
    sw_oracle_weighted_log_det(oracle, inside, log_det);
    SW_EACH_LANE_IN (lane, lanes)
        energy[lane] = sw_has_lane(inside, lane) ? -log_det[lane] : HUGE_VAL;
    return inside;
}

/* By Gram and Schmidt. A complex column is its real parts and then its imaginary ones, and is
 * followed by i times itself. */
static void draw_frame(sw_random *random, bool hermitian, int length, int columns, double *frame)
{
    for (int c = 0; c < columns; c += hermitian ? 2 : 1) {
        double *const column = frame + (size_t)c * (size_t)length;
        sw_random_normals(random, length, column, 1);
        for (const double *earlier = frame; earlier < column; earlier += length)
            cblas_daxpy(length, -cblas_ddot(length, earlier, 1, column, 1), earlier, 1, column, 1);
        cblas_dscal(length, 1.0 / sqrt(cblas_ddot(length, column, 1, column, 1)), column, 1);
        for (int i = 0; hermitian && i < length / 2; i++) {
            column[length + i] = -column[length / 2 + i];
            column[length + length / 2 + i] = column[i];
        }
    }
}

static void draw_contraction(const sw_det_lift *lift, sw_random *random, int b, double *values)
{
    const bool hermitian = lift->setting->density->pencil->blocks[b].kind == SW_BLOCK_HERMITIAN;
    const int rows = lift->blocks[b].rows;
    const int columns = lift->blocks[b].columns;
    const int parts = hermitian ? 2 : 1;
    const int length = rows + columns + (hermitian ? 0 : 1);
    draw_frame(random, hermitian, length, columns, lift->frame);
    for (int piece = 0; piece < columns * parts; piece++)
        cblas_dcopy(rows / parts, lift->frame + (size_t)piece * (size_t)(length / parts), 1,
                    values + sw_at(piece * (rows / parts), 0), SW_LANES);
}

void sw_det_lift_draw(const sw_det_lift *lift, sw_batch *batch, sw_mask lanes)
{
    const sw_pencil *const pencil = lift->setting->density->pencil;
    SW_EACH_LANE_IN (lane, lanes) {
        sw_random *const random = &batch->chains->random[lane];
        for (int b = 0; b < pencil->block_count; b++) {
            double *const values = lift->offsets.values + lift->blocks[b].first * SW_LANES + lane;
            if (pencil->blocks[b].kind != SW_BLOCK_DIAGONAL)
                draw_contraction(lift, random, b, values);
            else
                for (int i = 0; i < lift->blocks[b].rows; i++)
                    values[sw_at(i, 0)] = pow(sw_random_uniform(random), 1.0 / lift->power);
        }
    }
    sw_oracle_scale_offsets(lift->setting->oracle, lanes);
}

void sw_det_lift_clear(const sw_det_lift *lift, sw_mask lanes)
{
    SW_EACH_LANE_IN (lane, lanes)
        for (size_t i = 0; i < lift->length; i++)
            lift->offsets.values[i * SW_LANES + (size_t)lane] = 0.0;
}
