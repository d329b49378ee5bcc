#include "lmi/cells.h"

#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

/* Powers of two, for the table's mask. A slot holds a cell's number in 32 bits. */
enum { FIRST_CAPACITY = 256, MOST_CELLS = 1 << 30 };

/* The slot that holds `key`, or the empty one where it belongs. At least half are empty. */
static uint32_t *slot_of(const sw_cells *cells, uint64_t key)
{
    const size_t mask = 2 * cells->capacity - 1;
    const uint64_t golden = 0x9e3779b97f4a7c15U;
    uint64_t hash = key * golden;
    hash = (hash ^ hash >> 32U) * golden;
    size_t at = (size_t)(hash >> 32U) & mask;
    while (cells->slots[at] && cells->cell[cells->slots[at] - 1].key != key)
        at = (at + 1) & mask;
    return &cells->slots[at];
}

static void rehash(sw_cells *cells)
{
    memset(cells->slots, 0, 2 * cells->capacity * sizeof *cells->slots);
    for (size_t i = 0; i < cells->count; i++)
        *slot_of(cells, cells->cell[i].key) = (uint32_t)i + 1;
}

static int compare_keys(const void *left, const void *right)
{
    const uint64_t a = ((const sw_cell *)left)->key;
    const uint64_t b = ((const sw_cell *)right)->key;
    return (a > b) - (a < b);
}

static sw_cell *search(const sw_cells *cells, uint64_t key)
{
    if (cells->slots) {
        const uint32_t slot = *slot_of(cells, key);
        return slot ? &cells->cell[slot - 1] : NULL;
    }
    if (key > cells->cell[cells->count - 1].key)
        return NULL;
    return bsearch(&(sw_cell){.key = key}, cells->cell, cells->count, sizeof(sw_cell),
                   compare_keys);
}

sw_cell *sw_cells_find(sw_cells *cells, uint64_t key)
{
    if (cells->count == 0)
        return NULL;
    if (cells->last + 1 < cells->count && cells->cell[cells->last + 1].key == key)
        return &cells->cell[++cells->last];
    sw_cell *const last = &cells->cell[cells->last];
    sw_cell *const found = last->key == key ? last : search(cells, key);
    if (found)
        cells->last = (size_t)(found - cells->cell);
    return found;
}

static sw_status make_table(sw_context *context, sw_cells *cells)
{
    const size_t bytes = 2 * cells->capacity * sizeof *cells->slots;
    free(cells->slots);
    cells->slots = NULL;
    SW_TRY(sw_memory_require(context, (double)bytes, "the LMI"));
    cells->slots = malloc(bytes);
    if (!cells->slots)
        return SW_FAIL(context, SW_ERR_MEMORY, "out of memory");
    rehash(cells);
    return SW_OK;
}

static sw_status grow(sw_context *context, sw_cells *cells)
{
    if (cells->capacity == MOST_CELLS)
        return SW_FAIL(context, SW_ERR_MEMORY, "one rank can hold at most %d entries of a matrix",
                       MOST_CELLS);
    const size_t more = cells->capacity ? cells->capacity : FIRST_CAPACITY;
    SW_TRY(sw_memory_require(context, (double)(more * sizeof(sw_cell)), "the LMI"));
    sw_cell *const cell = realloc(cells->cell, (cells->capacity + more) * sizeof *cell);
    if (!cell)
        return SW_FAIL(context, SW_ERR_MEMORY, "out of memory");
    cells->cell = cell;
    cells->capacity += more;
    return cells->slots ? make_table(context, cells) : SW_OK;
}

sw_status sw_cells_insert(sw_context *context, sw_cells *cells, uint64_t key, sw_cell **out)
{
    const bool highest = cells->count == 0 || key > cells->cell[cells->count - 1].key;
    if (cells->count == cells->capacity)
        SW_TRY(grow(context, cells));
    if (!cells->slots && !highest)
        SW_TRY(make_table(context, cells));
    cells->last = cells->count++;
    *out = &cells->cell[cells->last];
    **out = (sw_cell){.key = key};
    if (cells->slots)
        *slot_of(cells, key) = (uint32_t)cells->count;
    return SW_OK;
}

void sw_cells_sort(sw_cells *cells)
{
    for (size_t i = 1; cells->slots && i < cells->count; i++)
        if (cells->cell[i].key < cells->cell[i - 1].key) {
            qsort(cells->cell, cells->count, sizeof *cells->cell, compare_keys);
            rehash(cells);
            return;
        }
}

void sw_cells_release(sw_cells *cells)
{
    free(cells->cell);
    free(cells->slots);
    *cells = (sw_cells){0};
}
