/* Storing terms in one block whose cells have been counted. A part of the builder. */
#ifndef SW_LMI_FILLER_H
#define SW_LMI_FILLER_H

#include "lmi/cells.h"
#include "lmi/pencil.h"

/* A_matrix[row, column] of a block's real form, with row >= column. */
typedef struct sw_term {
    int matrix, block, row, column;
    bool mirrored; /* The source named it in the upper triangle. */
    double value;
} sw_term;

typedef struct sw_filler {
    sw_block *block;
    int offset;     /* The rows of the blocks before it. */
    sw_cell *cells; /* The block's own. */
    size_t terms;   /* The coefficients of variables that were counted. */
    /* Two bits for each constant, then for each coefficient of a dense block: from which triangles
     * it has been given. NULL where the source cannot repeat itself. */
    uint8_t *given;
} sw_filler;

/* Takes the block's cells from the front of `count` sorted ones, and sets the block's counts.
 * Returns the bytes that its arrays will need. */
double sw_filler_plan(sw_filler *filler, sw_cell *cells, size_t count);

/* The block's arrays go in `pool`. Repeats are looked for unless `scratch` is NULL. Check both
 * pools afterwards. */
void sw_filler_allocate(sw_filler *filler, sw_pool *pool, sw_pool *scratch);

/* False if the term clashes with an earlier one. A variable's term needs cell->terms > 0. */
bool sw_filler_store(sw_filler *filler, sw_cell *cell, const sw_term *term);

/* Orders a sparse block's coefficients, and drops their zeros and mirror images. SW_ERR_INPUT, with
 * no message, if two terms clash: then *clash has their matrix, row and column. */
sw_status sw_filler_finish(sw_context *context, sw_filler *filler, sw_term *clash);

/* Whether the block is stored as it would be had no zero or mirror image been counted. */
bool sw_filler_is_tidy(const sw_filler *filler);

#endif
