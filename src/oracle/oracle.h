/* The boundary oracle: membership, intersection and reflection for a batch of chains.
 *
 * For each lane it holds the matrix polynomial P(t) = T0 + t T1 + ... + t^degree T_degree that the
 * pencil becomes along a curve y(t). To find where a line leaves the body:
 *
 *     sw_oracle_place(oracle, y);                     T0 = F(y)
 *     sw_oracle_aim(oracle, 1, v);                    T1 = sum v_i A_i
 *     inside = sw_oracle_factor(oracle, lanes, 1, s); P(s) = L L'
 *     sw_oracle_solve(oracle, inside, ...theta...);   the wall is at s + 1 / theta
 *     sw_oracle_normal(oracle, inside, normal);
 *
 * Points, directions and gradients are in y, which the rounding map takes to the pencil's
 * variables. Only the dense eigensolver allocates after creation. With spread blocks, every call is
 * collective over the group. A lane's last bits may depend on the other lanes of its batch, but on
 * nothing from before the last sw_oracle_place(). */
#ifndef SW_ORACLE_ORACLE_H
#define SW_ORACLE_ORACLE_H

#include "matrix/affine_map.h"
#include "oracle/lanes.h"
#include "oracle/offsets.h"
#include "oracle/plan.h"

typedef struct sw_oracle sw_oracle;

/* From a settled plan, whose width may have been lowered. Borrows the context and the pencil, and
 * lives in `pool`. It starts with no rounding map. */
sw_status sw_oracle_create(sw_context *context, sw_pool *pool, const sw_pencil *pencil,
                           const sw_oracle_plan *plan, sw_oracle **out);

/* Adds an engine that has been made elsewhere, as a projection's is. There is room for one. */
struct sw_engine_type;
void sw_oracle_add_engine(sw_oracle *oracle, const struct sw_engine_type *type, void *engine);

/* Borrows a square rounding map, or NULL for none. Call it again whenever that changes. */
void sw_oracle_set_map(sw_oracle *oracle, const sw_affine_map *to_pencil);

const sw_algebra *sw_oracle_algebra(const sw_oracle *oracle);
sw_oracle_plan sw_oracle_get_plan(const sw_oracle *oracle);

/* These four work on every lane. */
void sw_oracle_place(sw_oracle *oracle, const double *y);
void sw_oracle_aim(sw_oracle *oracle, int term, const double *v);
/* T1 for the unit vector of an axis: O(m^2), if the rounding map is diagonal. */
void sw_oracle_aim_axis(sw_oracle *oracle, int axis);
/* T0 = P(t). Roundoff errors add up, so place again every few dozen moves. */
void sw_oracle_move(sw_oracle *oracle, int degree, const double *t);

/* Factors P(s) = L L', and returns those of `lanes` where it is positive definite. With degree 0
 * that is the membership test for T0, and `s` may be NULL. The other lanes lose their factor. */
sw_mask sw_oracle_factor(sw_oracle *oracle, sw_mask lanes, int degree, const double *s);

/* For the direction D = weight_1 T1 + ... + weight_degree T_degree, with weight_k of a lane at
 * weights[sw_at(k - 1, lane)], or D = T1 if `weights` is NULL: theta is the largest eigenvalue of
 * -inv(L) D inv(L'). So L L' + t D leaves the cone at t = 1 / theta, and never if theta <= 0.
 * `back`, unless NULL, gets the same for -D. Where theta > 0 the lane keeps the wall's vector u,
 * which has u' L L' u = 1 and spans the kernel there.
 *
 * `lanes` must have been factored. Other lanes keep their u, theta and back. Returns the lanes
 * where the eigensolver converged. */
sw_mask sw_oracle_solve(sw_oracle *oracle, sw_mask lanes, int degree, const double *weights,
                        double *theta, double *back);

/* forms[sw_at(k, lane)] = u' Tk u, for k = 0 to degree. Other lanes are left alone. */
void sw_oracle_forms(sw_oracle *oracle, sw_mask lanes, int degree, double *forms);

/* The inward normal u' A_i u, not of unit length. Other lanes get 0. */
void sw_oracle_normal(sw_oracle *oracle, sw_mask lanes, double *normal);

/* The block of the pencil that a lane's u lies in. `u` gets that block's `order` values. */
int sw_oracle_wall(sw_oracle *oracle, int lane, double *u);

/* log det P(s), by sw_block_det_power(), and its gradient, from the factor. The gradient spends the
 * factor: factor again before solving. Other lanes get 0. */
void sw_oracle_log_det(sw_oracle *oracle, sw_mask lanes, double *log_det);
void sw_oracle_det_gradient(sw_oracle *oracle, sw_mask lanes, double *gradient);

/* From the next sw_oracle_place() on, T0 is F(y) less these offsets, which are borrowed; NULL for
 * none. Only blocks that the `lanes` kernel serves may have one. */
void sw_oracle_set_offsets(sw_oracle *oracle, const sw_offsets *offsets);

/* These two use the offsets that are set, and the factor of `lanes`. The first multiplies each Y by
 * L, and each row's number by its slack. The second is the log of the product of the blocks'
 * determinants, each to the power that its offset names. */
void sw_oracle_scale_offsets(sw_oracle *oracle, sw_mask lanes);
void sw_oracle_weighted_log_det(sw_oracle *oracle, sw_mask lanes, double *log_det);

/* How often a kernel has handed a problem to its dense eigensolver since the last call. */
uint64_t sw_oracle_take_fallbacks(sw_oracle *oracle);

/* SW_ERR_NUMERIC if a query on a projection has ever gone unanswered, even by the reference. The
 * lane was then left out of the mask returned, so ask this before making a number of such masks. */
sw_status sw_oracle_status(sw_oracle *oracle);

#endif
