/* A part of the LMI on a span, V' F(x(w)) V, in floating point and split into its blocks. */
#ifndef SW_CERTIFY_PIECES_H
#define SW_CERTIFY_PIECES_H

#include "certify/span.h"

/* A summand of entry (row, column) of a piece's lower triangle. */
typedef struct sw_summand {
    int32_t row, column;
    sw_affine value; /* In w. */
    double shift;    /* What a witness adds to the slack. */
} sw_summand;

typedef struct sw_piece {
    int order;
    int rows;            /* Fewer than the order if a spread block is padded with ones. */
    const sw_grid *grid; /* If not NULL, this rank has only the summands that it owns. */
    double weight; /* A half in a Hermitian block, whose real form has each eigenvalue twice. */
    size_t count;
    sw_summand *summands;
} sw_piece;

typedef struct sw_pieces {
    int parameters;
    size_t count;
    sw_piece *piece;
    double accuracy; /* The relative error of every coefficient. */
} sw_pieces;

/* The pieces of a witness, whose point is not used. `with_tau` adds the row tau >= 0. They may
 * borrow from the LMI. Collective over the group. */
sw_status sw_pieces_create(sw_context *context, sw_pool *pool, sw_evaluator *evaluator,
                           const sw_span *span, const sw_dual_witness *witness, bool with_tau,
                           sw_pieces *out);

/* Gets each of a block's forms u' F v, for u and v among the part's rows and vectors, that this
 * rank holds. `entry` is the form if it is a plain entry, and otherwise NULL. */
typedef void sw_form_fn(void *data, const sw_form *form, const sw_affine *entry);

/* `rows` is the part's, from the block's first. */
void sw_part_visit(const sw_pencil *lmi, int block, const bool *rows, const sw_part *part,
                   sw_form_fn *visit, void *data);

/* Refutes a part whose vectors repeat a lead, or lie in a block that is diagonal or spread. Sets
 * leads[index] for each. */
sw_status sw_part_mark_leads(sw_context *context, const sw_pencil *lmi, const size_t *offset,
                             const sw_part *part, bool *leads);

#endif
