/* A point y is in the second body at scale s if y / s is in the body itself. So its oracle is given
 * the line y / s + t v / s, which meets the wall at the same time t and with the same normal. */
#include "walk/piston.h"

#include <math.h>

sw_walls sw_walls_new(sw_pool *pool, const sw_walk_setting *setting)
{
    const size_t length = sw_at(setting->dimension, 0);
    return (sw_walls){.setting = setting,
                      .work = SW_NEW(pool, double, length),
                      .probe = SW_NEW(pool, double, length)};
}

void sw_walls_enter(sw_walls *walls, const sw_piston *piston)
{
    walls->scale = piston && walls->setting->second ? piston->scale : NULL;
    walls->on_piston = 0;
}

static const double *unscaled(sw_walls *walls, const double *vector)
{
    double inverse[SW_LANES];
    SW_EACH_LANE (lane)
        inverse[lane] = 1.0 / walls->scale[lane];
    sw_oracle_algebra(walls->setting->oracle)
        ->scale(walls->setting->dimension, inverse, vector, walls->work);
    return walls->work;
}

void sw_walls_place(sw_walls *walls, const double *y)
{
    sw_oracle_place(walls->setting->oracle, y);
    if (walls->scale)
        sw_oracle_place(walls->setting->second, unscaled(walls, y));
}

void sw_walls_move(sw_walls *walls, const double *t)
{
    sw_oracle_move(walls->setting->oracle, 1, t);
    if (walls->scale)
        sw_oracle_move(walls->setting->second, 1, t);
}

sw_mask sw_walls_factor(sw_walls *walls, sw_mask lanes, const double *v, const double *shift)
{
    sw_oracle_aim(walls->setting->oracle, 1, v);
    const sw_mask inside = sw_oracle_factor(walls->setting->oracle, lanes, 1, shift);
    if (!walls->scale)
        return inside;
    sw_oracle_aim(walls->setting->second, 1, unscaled(walls, v));
    return sw_oracle_factor(walls->setting->second, inside, 1, shift);
}

sw_mask sw_walls_solve(sw_walls *walls, sw_mask lanes, double *theta)
{
    sw_mask solved = sw_oracle_solve(walls->setting->oracle, lanes, 1, NULL, theta, NULL);
    if (!walls->scale)
        return solved;
    double second[SW_LANES] = {0};
    solved &= sw_oracle_solve(walls->setting->second, lanes, 1, NULL, second, NULL);
    walls->on_piston = 0;
    SW_EACH_LANE_IN (lane, solved)
        if (second[lane] > theta[lane]) {
            theta[lane] = second[lane];
            walls->on_piston |= sw_lane_bit(lane);
        }
    return solved;
}

void sw_walls_normal(sw_walls *walls, sw_mask lanes, double *normal)
{
    const sw_walk_setting *const setting = walls->setting;
    const sw_mask second = lanes & walls->on_piston;
    sw_oracle_normal(setting->oracle, lanes & ~second, normal);
    if (!second)
        return;
    sw_oracle_normal(setting->second, second, walls->work);
    sw_oracle_algebra(setting->oracle)->copy(setting->dimension, second, walls->work, normal);
}

double sw_walls_solve_again(sw_walls *walls, int lane, const double *y, double offset,
                            const double *v, double *normal)
{
    const sw_walk_setting *const setting = walls->setting;
    sw_oracle *nearest = setting->reference;
    double theta = sw_walk_solve_again(setting, lane, y, offset, v, walls->probe, NULL);
    walls->on_piston &= ~sw_lane_bit(lane);
    if (walls->scale && !isnan(theta)) {
        const sw_walk_setting other = {.dimension = setting->dimension,
                                       .reference = setting->second_reference};
        const double scale = walls->scale[lane];
        const double second = sw_walk_solve_again(&other, lane, unscaled(walls, y), offset / scale,
                                                  v, walls->probe, NULL) /
                              scale;
        if (!(second <= theta)) {
            theta = second;
            nearest = other.reference;
            walls->on_piston |= sw_lane_bit(lane);
        }
    }
    if (!(theta > 0.0))
        return isnan(theta) ? theta : HUGE_VAL;
    sw_oracle_normal(nearest, 1, walls->probe);
    for (int i = 0; i < setting->dimension; i++)
        normal[sw_at(i, lane)] = walls->probe[sw_at(i, 0)];
    return 1.0 / theta;
}
