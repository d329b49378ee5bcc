#include "walk/density.h"

#include <string.h>

void sw_density_slope(const sw_density *density, const sw_affine_map *to_pencil, double *slope)
{
    memset(slope, 0, (size_t)to_pencil->linear.columns * sizeof *slope);
    sw_row_matrix_add_transposed(&to_pencil->linear, 1, 1, density->objective, slope);
    for (int i = 0; i < to_pencil->linear.columns; i++)
        slope[i] /= density->temperature;
}
