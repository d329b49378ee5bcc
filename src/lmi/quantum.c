#include "lmi/quantum.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

/* The entry ((a, b), (c, d)) moves to ((a, d), (c, b)). Where a = c that is its mirror image's
 * place.
 */
void sw_put_partial_transpose(sw_builder *builder, int size, int second, bool hermitian)
{
    int matrix = size;
    for (int imaginary = 0; imaginary <= hermitian; imaginary++)
        for (int row = 0; row < size; row++)
            for (int column = row + 1; column < size; column++) {
                const int swap = column % second - row % second;
                sw_builder_add(builder, &(sw_entry){matrix++, 0, row + swap, column - swap,
                                                    !imaginary, imaginary});
            }
}

/* Puts a variable at a place, and takes it from the fixed entry that shares its sum in the trace.
 * Returns the next variable, which is the same if the place is itself fixed. */
static int put_free(sw_builder *builder, int output, sw_entry entry)
{
    const int level = entry.row % output;
    const bool traced = entry.column % output == level;
    const int to_last = output - 1 - level;
    if (traced && to_last == 0)
        return entry.matrix;
    sw_builder_add(builder, &entry);
    if (traced)
        sw_builder_add(builder, &(sw_entry){entry.matrix, 0, entry.row + to_last,
                                            entry.column + to_last, -entry.real, -entry.imaginary});
    return entry.matrix + 1;
}

void sw_put_channels(sw_builder *builder, int input, int output)
{
    const int size = input * output;
    for (int row = output - 1; row < size; row += output)
        sw_builder_add(builder, &(sw_entry){0, 0, row, row, 1.0, 0.0});
    int matrix = 1;
    for (int row = 0; row < size; row++)
        matrix = put_free(builder, output, (sw_entry){matrix, 0, row, row, 1.0, 0.0});
    for (int imaginary = 0; imaginary <= 1; imaginary++)
        for (int row = 0; row < size; row++)
            for (int column = row + 1; column < size; column++)
                matrix = put_free(builder, output,
                                  (sw_entry){matrix, 0, row, column, !imaginary, imaginary});
}

/* The integral of det(M)^(a - size) exp(-trace M) over the positive Hermitian matrices of a size.
 */
static double log_matrix_gamma(int size, double a)
{
    double sum = 0.5 * size * (size - 1.0) * log(M_PI);
    for (int j = 0; j < size; j++)
        sum += gsl_sf_lngamma(a - j);
    return sum;
}

/* Integrate exp(-trace J) over all positive J, slice by slice of the partial trace M. A congruence
 * takes the channels to that slice, and multiplies their volume by det(M)^(input (output^2 - 1)).
 */
double sw_channels_log_volume(int input, int output)
{
    const int size = input * output;
    return log_matrix_gamma(size, size) - log_matrix_gamma(input, (double)size * output);
}
