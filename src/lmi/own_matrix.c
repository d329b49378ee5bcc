/* A Hermitian block X + iY is held as the lower triangle of [X -Y; Y X]. Its first columns have the
 * lower triangle of X and all of Y, and the others say nothing new. */
#include "lmi/own_matrix.h"

#include "lmi/entries.h"

#include <string.h>

sw_status sw_lmi_share_blocks(sw_context *context, const sw_lmi *lmi, int count, sw_pencil *pencil,
                              sw_shared_pencil **shared)
{
    sw_pool pool = {0};
    const sw_pencil copy = {lmi->pencil.variables, count, SW_NEW(&pool, sw_block, count)};
    for (int b = 0; copy.blocks && b < count; b++)
        copy.blocks[b] = sw_block_copy(&pool, &lmi->pencil.blocks[b]);
    sw_status status = sw_world_status(context, &pool);
    if (status == SW_OK)
        status = sw_shared_pencil_create(context, &pool, &copy, pencil, shared);
    sw_pool_release(&pool);
    return status;
}

sw_status sw_own_matrix_create(sw_context *context, const sw_lmi *lmi, sw_own_matrix *out)
{
    *out = (sw_own_matrix){.size = sw_lmi_own_matrix_size(lmi)};
    SW_TRY(
        sw_lmi_share_blocks(context, lmi, sw_lmi_own_block_count(lmi), &out->pencil, &out->shared));
    for (int b = 0; b < out->pencil.block_count; b++) {
        const sw_block *const block = &out->pencil.blocks[b];
        out->hermitian = out->hermitian || block->kind == SW_BLOCK_HERMITIAN;
        out->most_entries = block->entries > out->most_entries ? block->entries : out->most_entries;
    }
    return SW_OK;
}

void sw_own_matrix_destroy(sw_own_matrix *matrix)
{
    sw_shared_pencil_destroy(matrix->shared);
    matrix->shared = NULL;
}

static int size_of(const sw_block *block)
{
    return block->kind == SW_BLOCK_HERMITIAN ? block->order / 2 : block->order;
}

size_t sw_own_matrix_doubles(const sw_own_matrix *matrix)
{
    return (size_t)matrix->size * (size_t)matrix->size * (matrix->hermitian ? 2 : 1);
}

/* `corner` is where the block's first entry goes. */
static void fill_block(const sw_own_matrix *matrix, const sw_block *block, const double *values,
                       double *corner)
{
    const size_t parts = matrix->hermitian ? 2 : 1;
    const size_t stride = parts * (size_t)matrix->size;
    const size_t size = (size_t)size_of(block);
    for (size_t e = 0; e < block->entries; e++) {
        const size_t row = (size_t)block->row[e];
        const size_t column = (size_t)block->column[e];
        if (row < size) {
            corner[row * stride + column * parts] = values[e];
            corner[column * stride + row * parts] = values[e];
        } else if (column < row - size) {
            corner[(row - size) * stride + column * parts + 1] = values[e];
            corner[column * stride + (row - size) * parts + 1] = 0.0 - values[e];
        }
    }
    for (size_t row = 0; block->grid && row < size; row++)
        sw_grid_sum(block->grid, corner + row * stride, size * parts);
}

void sw_own_matrix_fill(const sw_own_matrix *matrix, const double *x, double *values, double *out)
{
    const size_t diagonal_step = ((size_t)matrix->size + 1) * (matrix->hermitian ? 2 : 1);
    memset(out, 0, sw_own_matrix_doubles(matrix) * sizeof *out);
    size_t first = 0;
    for (int b = 0; b < matrix->pencil.block_count; b++) {
        const sw_block *const block = &matrix->pencil.blocks[b];
        sw_block_values(block, x, values);
        fill_block(matrix, block, values, out + first * diagonal_step);
        first += (size_t)size_of(block);
    }
}

sw_own_part sw_own_matrix_find(const sw_own_matrix *matrix, int row, int column, bool imaginary)
{
    const sw_block *block = matrix->pencil.blocks;
    int lower = row > column ? row : column;
    int upper = row > column ? column : row;
    for (; lower >= size_of(block); block++) {
        lower -= size_of(block);
        upper -= size_of(block);
    }
    const int listed_row = lower + (imaginary ? size_of(block) : 0);
    for (size_t e = 0; e < block->entries; e++)
        if (block->row[e] == listed_row && block->column[e] == upper)
            return (sw_own_part){block, e, imaginary && row < column ? -1.0 : 1.0};
    return (sw_own_part){block, 0, 0.0};
}

double sw_own_part_value(const sw_own_part *part, const double *x)
{
    double value =
        part->sign == 0.0 ? 0.0 : part->sign * sw_block_entry_at(part->block, part->entry, x);
    sw_grid_sum(part->block->grid, &value, 1);
    return value;
}
