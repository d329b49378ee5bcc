/* What a kernel implements. An oracle shares a pencil's blocks out between the lanes engine, which
 * also takes every diagonal block, and the BLAS engine, which is `lanczos`, `lapack` and
 * `scalapack`. Each call is oracle.h's for the engine's own blocks, except as noted. */
#ifndef SW_ORACLE_ENGINE_H
#define SW_ORACLE_ENGINE_H

#include "matrix/affine_map.h"
#include "oracle/lanes.h"
#include "oracle/offsets.h"
#include "oracle/plan.h"

typedef struct sw_engine_type {
    /* For the blocks pencil->blocks[blocks[i]], i < count. `blocks` lives as long as the engine. */
    sw_status (*create)(sw_context *context, sw_pool *pool, const sw_pencil *pencil,
                        const int *blocks, int count, const sw_oracle_plan *plan, void **out);
    void (*set_map)(void *engine, const sw_affine_map *to_pencil);
    /* Term 0 places, and a higher one aims. */
    void (*load)(void *engine, int term, const double *y);
    /* T1 = scale * A_variable, in the pencil's own variables. */
    void (*load_variable)(void *engine, int variable, double scale);
    void (*move)(void *engine, int degree, const double *t);
    sw_mask (*factor)(void *engine, sw_mask lanes, int degree, const double *s);
    /* For any engine but an oracle's first, `theta` and `back` come holding those of the engines
     * before it. It may give 0 for a wall that is further. */
    sw_mask (*solve)(void *engine, sw_mask lanes, int degree, const double *weights, double *theta,
                     double *back);
    void (*forms)(void *engine, sw_mask lanes, int degree, double *forms);
    int (*wall)(void *engine, int lane, double *u);
    /* These three write every lane, with 0 outside `lanes`, or if `add` is set, add to it. */
    void (*normal)(void *engine, sw_mask lanes, bool add, double *normal);
    void (*log_det)(void *engine, sw_mask lanes, bool add, double *log_det);
    void (*det_gradient)(void *engine, sw_mask lanes, bool add, double *gradient);
    /* Only the lanes engine has these three. The first follows a load of term 0. */
    void (*subtract_offsets)(void *engine, const sw_offsets *offsets);
    void (*scale_offsets)(void *engine, sw_mask lanes, const sw_offsets *offsets);
    void (*weighted_log_det)(void *engine, sw_mask lanes, const sw_offsets *offsets,
                             double *log_det);
    uint64_t (*take_fallbacks)(void *engine); /* These two may be NULL. */
    sw_status (*status)(const void *engine);
} sw_engine_type;

/* Uses the dense eigensolver if plan->kernel is SW_KERNEL_LAPACK, and Lanczos otherwise. */
extern const sw_engine_type sw_blas_engine;

#endif
