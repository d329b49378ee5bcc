/* One block of the pencil along a curve in each lane: its terms, its factor and its wall. */
#ifndef SW_ORACLE_LANES_BLOCK_H
#define SW_ORACLE_LANES_BLOCK_H

#include "lmi/entries.h"
#include "matrix/repeats.h"
#include "oracle/lanes/lanczos.h"
#include "oracle/offsets.h"

#define block_init VARIANT(block_init)
#define block_load VARIANT(block_load)
#define block_load_variable VARIANT(block_load_variable)
#define block_subtract_offset VARIANT(block_subtract_offset)
#define block_scale_offset VARIANT(block_scale_offset)
#define block_move VARIANT(block_move)
#define block_factor VARIANT(block_factor)
#define block_solve VARIANT(block_solve)
#define block_form VARIANT(block_form)
#define block_add_normal VARIANT(block_add_normal)
#define block_log_det VARIANT(block_log_det)
#define block_add_det_gradient VARIANT(block_add_det_gradient)

typedef struct block {
    const sw_block *source;
    bool diagonal;
    int order;
    int packs;
    size_t size;        /* The vectors of a matrix: a packed triangle, or a diagonal. */
    int32_t *slot;      /* Where each entry of `source` lies in a matrix. */
    sw_repeats repeats; /* Among the rows of source->linear. */
    int *first;         /* For triangle_multiply(); in a diagonal block, each row's entry. */
    vec *terms;         /* T0, T1, ..., each with a matrix for every pack. */
    vec *factors;       /* For every pack; in a diagonal block, the reciprocals. */
    int expected_steps;
    bool filled; /* An offset has put numbers into T0 where `source` lists no entry. */
} block;

/* A pack's nearest wall. In a diagonal block, u[0] is the row's number and u[1] its only entry. */
typedef struct wall {
    vec theta;
    vec back;
    vec *u;
} wall;

/* Check the pool afterwards. */
void block_init(block *self, sw_pool *pool, const sw_block *source, int packs, int degree);

/* `z` and `gradient` have the pencil's variables for one pack after another. */
void block_load(block *self, int term, const vec *z);
void block_load_variable(block *self, int variable, real scale);
void block_move(block *self, int pack, int degree, vec t);
flags block_factor(block *self, int pack, int degree, vec s);

/* T0 -= the offset in every pack; and the offset times the factor in some lanes of one. `values`
 * are those of all blocks, and `work` holds the block's order. */
void block_subtract_offset(block *self, const sw_block_offset *offset, const double *values,
                           vec *work);
void block_scale_offset(const block *self, int pack, flags lanes, const sw_block_offset *offset,
                        double *values, vec *work);

/* The block's wall for the direction T1, or sum weights[k - 1] Tk, which it forms in `mixed`. On
 * entry `found` has the values to beat. Flags the lanes that converged. */
flags block_solve(block *self, int pack, flags wanted, bool both_ends, int degree,
                  const vec *weights, vec *mixed, const lanczos *solver, wall *found);

/* These two are for `lanes` whose wall is in this block. `u` has `stride` vectors a pack. */
vec block_form(const block *self, int pack, flags lanes, int term, const vec *u);
void block_add_normal(const block *self, sw_mask lanes, const vec *u, size_t stride, vec *gradient);

double block_log_det(const block *self, int lane);
void block_add_det_gradient(block *self, int pack, vec *work, vec *gradient);

#endif
