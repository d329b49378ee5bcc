#include "projection/lift.h"

#include <math.h>

double sw_lift_inner(const sw_lift *lift, const double *x, const double *y)
{
    double sum = 0.0;
    for (size_t e = 0; e < lift->entries; e++)
        sum += lift->copies[e] * x[e] * y[e];
    return sum;
}

int sw_lift_largest_order(const sw_lift *lift)
{
    int largest = 0;
    for (int b = 0; b < lift->block_count; b++)
        largest = lift->orders[b] > largest ? lift->orders[b] : largest;
    return largest;
}

/* Some 14 products of each block's matrices, its share of the Schur complement by the cheaper of
 * two ways, and the factoring of that. */
double sw_lift_step_work(const sw_lift *lift)
{
    const double k = lift->size;
    const size_t *const start = lift->basis.start;
    double work =
        k * k * (k / 6.0 + 3.0) + 40.0 * (double)lift->entries + 6.0 * (double)start[lift->entries];
    for (int row = 0; row < lift->rows; row++)
        work += 0.5 * pow((double)(start[row + 1] - start[row]), 2.0);
    size_t first = (size_t)lift->rows;
    for (int b = 0; b < lift->block_count; b++) {
        const size_t end = first + sw_packed(lift->orders[b], 0);
        const double cube = pow(lift->orders[b], 3.0);
        const double terms = (double)(start[end] - start[first]);
        work += 14.0 * cube + fmin(3.0 * terms * terms, fmin(k, terms) * (2.0 * cube + terms));
        first = end;
    }
    return work;
}

/* The reference has two dense copies of the basis. The lanes have the Schur complement and some 25
 * matrices, each of up to 8 doubles an entry, and a batch's queries take about as much again. */
double sw_lift_bytes(const sw_lift *lift)
{
    const double k = lift->size;
    return sizeof(double) * ((double)lift->entries * (2.0 * k + 400.0) + 4.0 * k * k);
}
