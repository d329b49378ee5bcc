/* Each rank gets what the member of the leading group in the same place holds, so spread and whole
 * blocks travel alike. The blocks' descriptions go first; their arrays follow into one region. */
#include "lmi/shared_pencil.h"

#include "comm/region.h"

#include <string.h>

struct sw_shared_pencil {
    sw_pool pool; /* Owns this struct. */
    sw_region *region;
};

#if SW_MPI
enum { ALIGNMENT = 64 };

/* A block as its owner sees it. Elsewhere its pointers tell only which arrays exist. */
typedef struct description {
    sw_block block;
    size_t stored;
} description;

/* A pass over the arrays: it measures them, and with a region it moves them there too. */
typedef struct packer {
    sw_region *region;
    size_t bytes;
} packer;

static void *pack(packer *to, const void *array, size_t count, size_t size)
{
    if (!array)
        return NULL;
    const size_t offset = to->bytes;
    to->bytes += (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!to->region)
        return NULL;
    sw_region_fill(to->region, offset, array, count * size);
    return (char *)sw_region_base(to->region) + offset;
}

static sw_block pack_block(packer *to, const description *from, const sw_grid *grid)
{
    sw_block block = from->block;
    sw_row_matrix *const linear = &block.linear;
    block.grid = block.grid ? grid : NULL;
    block.row = pack(to, block.row, block.entries, sizeof *block.row);
    block.column = pack(to, block.column, block.entries, sizeof *block.column);
    block.constant = pack(to, block.constant, block.entries, sizeof *block.constant);
    linear->value = pack(to, linear->value, from->stored, sizeof *linear->value);
    linear->start = pack(to, linear->start, linear->rows + 1, sizeof *linear->start);
    linear->index = pack(to, linear->index, from->stored, sizeof *linear->index);
    linear->single = pack(to, linear->single, from->stored, sizeof *linear->single);
    return block;
}

static sw_status distribute(sw_context *context, sw_shared_pencil *share, sw_pencil *pencil)
{
    const sw_comm *const peers = sw_comm_peers(context);
    const sw_block *const originals = pencil->blocks; /* NULL outside the leading group. */
    sw_comm_broadcast(peers, 0, pencil, sizeof *pencil);
    const int count = pencil->block_count;
    pencil->blocks = SW_NEW(&share->pool, sw_block, count);
    description *const descriptions = SW_NEW(&share->pool, description, count);
    SW_TRY(sw_world_status(context, &share->pool));

    for (int b = 0; originals && b < count; b++)
        descriptions[b] = (description){originals[b], sw_row_matrix_stored(&originals[b].linear)};
    sw_comm_broadcast(peers, 0, descriptions, (size_t)count * sizeof *descriptions);

    packer measure = {0};
    for (int b = 0; b < count; b++)
        (void)pack_block(&measure, &descriptions[b], context->grid);
    SW_TRY(sw_region_create(context, measure.bytes, &share->region));
    packer move = {.region = share->region};
    for (int b = 0; b < count; b++)
        pencil->blocks[b] = pack_block(&move, &descriptions[b], context->grid);
    sw_region_seal(share->region);
    return SW_OK;
}
#endif

sw_status sw_shared_pencil_create(sw_context *context, sw_pool *pool, const sw_pencil *source,
                                  sw_pencil *copy, sw_shared_pencil **out)
{
    *out = NULL;
    const sw_comm *const peers = sw_comm_peers(context);
    const bool alone = sw_comm_size(peers) == 1;
    sw_pencil pencil = sw_comm_rank(peers) == 0 ? *source : (sw_pencil){0};
    sw_shared_pencil made = {0};
    if (alone) {
        made.pool = *pool;
        *pool = (sw_pool){0};
    }
    sw_shared_pencil *const share = SW_NEW(&made.pool, sw_shared_pencil, 1);
    sw_status status = sw_world_status(context, &made.pool);
#if SW_MPI
    if (status == SW_OK && !alone)
        status = distribute(context, &made, &pencil);
#endif
    sw_pool_release(pool);
    if (status != SW_OK) {
        sw_shared_pencil_destroy(&made);
        return status;
    }
    *share = made;
    *copy = pencil;
    *out = share;
    return SW_OK;
}

void sw_shared_pencil_destroy(sw_shared_pencil *share)
{
    if (!share)
        return;
#if SW_MPI
    sw_region_destroy(share->region);
#endif
    sw_pool_release(&share->pool);
}
