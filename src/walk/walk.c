#include "walk/walk.h"

#include <math.h>
#include <string.h>

sw_mask sw_walk_active(const sw_batch *batch, const sw_advance_request *request)
{
    sw_mask active = 0;
    for (int lane = 0; lane < batch->count; lane++)
        active |= batch->chains->steps[lane] < request->steps ? sw_lane_bit(lane) : 0;
    return active;
}

sw_status sw_walk_complete(sw_batch *batch, sw_mask lanes, const sw_advance_request *request,
                           sw_walk_counts *counts)
{
    SW_EACH_LANE_IN (lane, lanes) {
        batch->chains->steps[lane]++;
        counts->points++;
    }
    return lanes && request->point ? request->point(request->data, batch, lanes) : SW_OK;
}

void sw_walk_direction(const sw_walk_setting *setting, sw_batch *batch, int lane, double *v)
{
    sw_oracle_algebra(setting->oracle)
        ->direction(&batch->chains->random[lane], setting->dimension, v + lane);
}

void sw_chords_place(const sw_walk_setting *setting, const double *y, const double *v,
                     sw_chords *chords)
{
    const sw_dots of = sw_oracle_algebra(setting->oracle)->dots(setting->dimension, y, v);
    chords->y = y;
    chords->v = v;
    memcpy(chords->yy, of.aa, sizeof chords->yy);
    memcpy(chords->yv, of.ab, sizeof chords->yv);
}

double sw_walk_solve_again(const sw_walk_setting *setting, int lane, const double *y, double offset,
                           const double *v, double *probe, double *back)
{
    for (int i = 0; i < setting->dimension; i++)
        probe[sw_at(i, 0)] = (y ? y[sw_at(i, lane)] : 0.0) + offset * v[sw_at(i, lane)];
    sw_oracle_place(setting->reference, probe);
    for (int i = 0; i < setting->dimension; i++)
        probe[sw_at(i, 0)] = v[sw_at(i, lane)];
    sw_oracle_aim(setting->reference, 1, probe);
    double theta[SW_LANES] = {0};
    double behind[SW_LANES] = {0};
    if (!sw_oracle_factor(setting->reference, 1, 0, NULL) ||
        !sw_oracle_solve(setting->reference, 1, 1, NULL, theta, back ? behind : NULL))
        return NAN;
    if (back)
        *back = behind[0];
    return theta[0];
}
