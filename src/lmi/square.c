#include "lmi/square.h"

#include <math.h>

enum { LOOK_AHEAD = 16 /* rows, on the way down a column */ };

/* Equal numbers that were printed with six digits may differ by this share of themselves. */
static const double PRINTING_ERROR = 2e-5;

/* How many roundoff errors of its largest terms a computed entry may carry. */
static const double ROUNDINGS = 256.0;

static sw_entry entry_at(const sw_square *square, int row, int column)
{
    const size_t at = (size_t)row * (size_t)square->size + (size_t)column;
    return (sw_entry){
        square->matrix, square->block,    row,
        column,         square->real[at], square->imaginary ? square->imaginary[at] : 0.0};
}

static double magnitude(const sw_entry *entry)
{
    return fmax(fabs(entry->real), fabs(entry->imaginary));
}

/* The largest magnitude in a row. `known` caches these, and starts as negative. */
static double row_scale(const sw_square *square, int row, double *known)
{
    if (known[row] < 0.0)
        for (int column = 0; column < square->size; column++) {
            const sw_entry entry = entry_at(square, row, column);
            known[row] = fmax(known[row], magnitude(&entry));
        }
    return known[row];
}

/* An entry that cancels to nearly zero keeps the roundoff errors of its row and column, so those
 * set the scale. The whole matrix does not: its rows may be in different units. */
static bool nearly_conjugate(const sw_square *square, const sw_entry *lower, const sw_entry *upper,
                             double *scales)
{
    const double gap =
        fmax(fabs(lower->real - upper->real), fabs(lower->imaginary + upper->imaginary));
    return gap <= PRINTING_ERROR * magnitude(lower) ||
           gap <= ROUNDINGS * square->precision * sqrt(row_scale(square, lower->row, scales)) *
                      sqrt(row_scale(square, upper->row, scales));
}

static bool is_finite(const sw_entry *entry)
{
    return isfinite(entry->real) && isfinite(entry->imaginary);
}

static sw_status refuse(sw_context *context, const sw_square *square, const sw_entry *lower,
                        const sw_entry *upper, int origin)
{
    const int i = lower->row + origin;
    const int j = lower->column + origin;
    if (!is_finite(lower) || !is_finite(upper))
        return SW_FAIL(context, SW_ERR_USAGE, "entry (%d,%d) of matrix %d is not finite",
                       is_finite(upper) ? i : j, is_finite(upper) ? j : i, square->matrix);
    if (!square->imaginary)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "matrix %d is not symmetric: entry (%d,%d) is %.9g and (%d,%d) is %.9g",
                       square->matrix, j, i, upper->real, i, j, lower->real);
    return SW_FAIL(context, SW_ERR_USAGE,
                   "matrix %d is not Hermitian: entry (%d,%d) is %.9g%+.9gj and (%d,%d) is "
                   "%.9g%+.9gj",
                   square->matrix, j, i, upper->real, upper->imaginary, i, j, lower->real,
                   lower->imaginary);
}

static sw_status add_column(sw_context *context, sw_builder *builder, const sw_square *square,
                            int column, double *scales, int origin, int *bad_row)
{
    for (int row = column; row < square->size; row++) {
        if (row + LOOK_AHEAD < square->size)
            __builtin_prefetch(
                &square->real[(ptrdiff_t)(row + LOOK_AHEAD) * square->size + column]);
        sw_entry lower = entry_at(square, row, column);
        const sw_entry upper = entry_at(square, column, row);
        const bool exact = lower.real == upper.real && lower.imaginary == -upper.imaginary;
        if (!is_finite(&lower) || !is_finite(&upper) ||
            (!exact && !nearly_conjugate(square, &lower, &upper, scales))) {
            if (bad_row)
                *bad_row = row;
            return refuse(context, square, &lower, &upper, origin);
        }
        if (!exact) {
            lower.real = 0.5 * lower.real + 0.5 * upper.real;
            lower.imaginary = 0.5 * lower.imaginary - 0.5 * upper.imaginary;
        }
        if (square->negated) {
            lower.real = -lower.real;
            lower.imaginary = -lower.imaginary;
        }
        if (lower.real != 0.0 || lower.imaginary != 0.0)
            sw_builder_add(builder, &lower);
    }
    return SW_OK;
}

sw_status sw_square_add(sw_context *context, sw_builder *builder, const sw_square *square,
                        int origin, int *bad_row)
{
    sw_pool pool = {0};
    double *const scales = SW_NEW(&pool, double, square->size);
    sw_status status = sw_pool_status(context, &pool);
    for (int row = 0; scales && row < square->size; row++)
        scales[row] = -1.0;
    for (int column = 0; status == SW_OK && column < square->size; column++)
        status = add_column(context, builder, square, column, scales, origin, bad_row);
    sw_pool_release(&pool);
    return status;
}
