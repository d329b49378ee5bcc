#include "walk/density.h"

#include <string.h>

bool sw_density_has_other_terms(const sw_density *density)
{
    return density->objective || density->mean || density->potential || density->likelihood ||
           density->blend > 0.0;
}

void sw_density_slope(const sw_density *density, const sw_affine_map *to_pencil, double *slope)
{
    memset(slope, 0, (size_t)to_pencil->linear.columns * sizeof *slope);
    sw_row_matrix_add_transposed(&to_pencil->linear, 1, 1, density->objective, slope);
    for (int i = 0; i < to_pencil->linear.columns; i++)
        slope[i] /= density->temperature;
}
