/* The rows of a dense row matrix that are multiples of other rows. A product need read only the
 * others. Half of the rows repeat in the real form of a Hermitian block, in a polytope with
 * two-sided bounds, and in the paper's bodies; and nearly all do in a Hankel matrix. */
#ifndef SW_MATRIX_REPEATS_H
#define SW_MATRIX_REPEATS_H

#include "matrix/row_matrix.h"

typedef struct sw_repeat {
    int32_t row;
    int32_t original; /* A place in `originals`. */
    double factor;
} sw_repeat;

typedef struct sw_repeats {
    size_t original_count;
    int32_t *originals; /* The rows that repeat no other, rising. */
    size_t count;
    sw_repeat *list; /* The other rows, by rising `original`. */
} sw_repeats;

/* A repeat may differ from the multiple by `tolerance` times its largest entry. A sparse matrix has
 * none. Check the pool afterwards. */
sw_repeats sw_find_repeats(sw_pool *pool, const sw_row_matrix *matrix, double tolerance);

#endif
