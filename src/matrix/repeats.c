/* For a fixed vector g, the key |g . a| / |a| of a row a is the same for all its multiples. Sorting
 * by it brings them together, and each candidate is then compared entry by entry. */
#include "matrix/repeats.h"

#include "core/random.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

/* Keys are of order 1. Those of multiples agree far better than this, and others seldom do. A
 * repeat that is missed costs only time, so a row is compared with a bounded number of others. */
static const double SAME_KEY = 1e-9;
enum { MOST_TRIES = 4 };

typedef struct keyed {
    double key;
    int32_t row;
} keyed;

static int by_key(const void *left, const void *right)
{
    const keyed *const a = left;
    const keyed *const b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->row - b->row;
}

static int by_row(const void *left, const void *right)
{
    return ((const keyed *)left)->row - ((const keyed *)right)->row;
}

static int by_original(const void *left, const void *right)
{
    const sw_repeat *const a = left;
    const sw_repeat *const b = right;
    return a->original != b->original ? a->original - b->original : a->row - b->row;
}

static const double *row_of(const sw_row_matrix *matrix, int32_t row)
{
    return matrix->value + (size_t)row * (size_t)matrix->columns;
}

/* The factor that takes row `from` to row `to`, or 0 if there is none. */
static double factor_between(const sw_row_matrix *matrix, int32_t from, int32_t to,
                             double tolerance)
{
    const double *const a = row_of(matrix, from);
    const double *const b = row_of(matrix, to);
    const size_t largest = cblas_idamax(matrix->columns, b, 1);
    const double factor = b[largest] / a[largest];
    bool same = isnormal((float)factor);
    for (int k = 0; same && k < matrix->columns; k++)
        same = fabs(b[k] - factor * a[k]) <= tolerance * fabs(b[largest]);
    return same ? factor : 0.0;
}

/* Within a run of like keys the rows rise, so that a repeat's original comes before it, and the
 * originals lie together in memory where the matrix allows. */
static void match_run(const sw_row_matrix *matrix, keyed *run, size_t length, double tolerance,
                      sw_repeats *found)
{
    int32_t tried[MOST_TRIES];
    int count = 0;
    qsort(run, length, sizeof *run, by_row);
    for (size_t i = 0; i < length; i++) {
        sw_repeat repeat = {.row = run[i].row};
        for (int k = 0; k < count && repeat.factor == 0.0; k++) {
            repeat.original = tried[k];
            repeat.factor = factor_between(matrix, tried[k], repeat.row, tolerance);
        }
        if (repeat.factor != 0.0)
            found->list[found->count++] = repeat;
        else if (count < MOST_TRIES)
            tried[count++] = repeat.row;
    }
}

/* Lists the repeats, each with the row of its original. */
static void match_rows(sw_pool *pool, const sw_row_matrix *matrix, double tolerance,
                       sw_repeats *found)
{
    const int n = matrix->columns;
    double *const probe = SW_NEW(pool, double, n);
    keyed *const keys = SW_NEW(pool, keyed, matrix->rows);
    found->list = SW_NEW(pool, sw_repeat, matrix->rows);
    if (!probe || !keys || !found->list)
        return;
    sw_random random = sw_random_start(0, 0, 0);
    sw_random_normals(&random, n, probe, 1);
    for (int32_t row = 0; (size_t)row < matrix->rows; row++) {
        const double *const a = row_of(matrix, row);
        const double key = fabs(cblas_ddot(n, a, 1, probe, 1)) / sqrt(cblas_ddot(n, a, 1, a, 1));
        keys[row] = (keyed){isfinite(key) ? key : -1.0, row};
    }
    qsort(keys, matrix->rows, sizeof *keys, by_key);
    for (size_t first = 0, end = 0; first < matrix->rows; first = end) {
        while (++end < matrix->rows && keys[end].key - keys[end - 1].key <= SAME_KEY)
            continue;
        if (end - first > 1)
            match_run(matrix, keys + first, end - first, tolerance, found);
    }
}

sw_repeats sw_find_repeats(sw_pool *pool, const sw_row_matrix *matrix, double tolerance)
{
    sw_repeats found = {.originals = SW_NEW(pool, int32_t, matrix->rows)};
    if (!matrix->start && matrix->columns > 0)
        match_rows(pool, matrix, tolerance, &found);
    int32_t *const place = SW_NEW(pool, int32_t, (found.count > 0 ? matrix->rows : 0));
    if (!found.originals || !place)
        return (sw_repeats){0};
    for (size_t i = 0; i < found.count; i++)
        place[found.list[i].row] = -1;
    for (int32_t row = 0; (size_t)row < matrix->rows; row++) {
        if (found.count > 0 && place[row] < 0)
            continue;
        if (found.count > 0)
            place[row] = (int32_t)found.original_count;
        found.originals[found.original_count++] = row;
    }
    for (size_t i = 0; i < found.count; i++)
        found.list[i].original = place[found.list[i].original];
    if (found.count > 0)
        qsort(found.list, found.count, sizeof *found.list, by_original);
    return found;
}
