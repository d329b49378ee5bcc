#include "lmi/lookup.h"

#include <string.h>

/* Among entries from `first` to `end` that rise by `major` and then `minor`; SIZE_MAX if not there.
 */
static size_t bisect(const int32_t *major, const int32_t *minor, size_t first, size_t end, int high,
                     int low)
{
    while (first < end) {
        const size_t middle = first + (end - first) / 2;
        if (major[middle] == high && minor[middle] == low)
            return middle;
        if (major[middle] == high ? minor[middle] < low : major[middle] < high)
            first = middle + 1;
        else
            end = middle;
    }
    return SIZE_MAX;
}

sw_affine sw_block_lookup(const sw_block *block, int row, int column, double *buffer)
{
    const int lower = row > column ? row : column;
    const int left = row > column ? column : row;
    const size_t bounds[] = {0, block->linear.rows, block->entries};
    size_t entry = SIZE_MAX;
    for (int part = 0; part < 2 && entry == SIZE_MAX; part++) {
        entry = bisect(block->column, block->row, bounds[part], bounds[part + 1], left, lower);
        if (entry == SIZE_MAX)
            entry = bisect(block->row, block->column, bounds[part], bounds[part + 1], lower, left);
    }
    const sw_affine own = entry < block->entries ? sw_block_affine(block, entry) : (sw_affine){0};
    if (!block->grid)
        return own;

    const int n = block->linear.columns;
    memset(buffer, 0, (size_t)n * sizeof *buffer);
    sw_terms_add(own.terms, 1.0, buffer);
    buffer[n] = own.constant;
    sw_grid_sum(block->grid, buffer, (size_t)n + 1);
    return (sw_affine){{n, buffer, NULL}, buffer[n]};
}

size_t *sw_pencil_offsets(sw_pool *pool, const sw_pencil *pencil)
{
    size_t *const offset = SW_NEW(pool, size_t, pencil->block_count + 1);
    for (int b = 0; offset && b < pencil->block_count; b++)
        offset[b + 1] = offset[b] + (size_t)pencil->blocks[b].order;
    return offset;
}
