#include "lmi/lookup.h"

#include <string.h>

/* Among entries that rise by columns and then rows. Returns `end` if it is not there. */
static size_t bisect(const sw_block *block, size_t first, size_t end, int row, int column)
{
    for (size_t last = end; first < last;) {
        const size_t middle = first + (last - first) / 2;
        if (block->column[middle] == column && block->row[middle] == row)
            return middle;
        if (block->column[middle] == column ? block->row[middle] < row
                                            : block->column[middle] < column)
            first = middle + 1;
        else
            last = middle;
    }
    return end;
}

sw_affine sw_block_lookup(const sw_block *block, int row, int column, double *buffer)
{
    const int low = row > column ? row : column;
    const int left = row > column ? column : row;
    size_t entry = bisect(block, 0, block->linear.rows, low, left);
    if (entry == block->linear.rows)
        entry = bisect(block, block->linear.rows, block->entries, low, left);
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
