/* The prepared body. Three systems of coordinates meet in it:
 *
 *     y  --to_pencil-->  z  --to_user-->  x
 *
 * x is the user's. z spans the affine hull, and the pencil is written in it, with z = 0 well
 * inside. y is where the walks start out: the body is round there. A task may refine its own copy
 * of the map; the pencil never changes. Every rank has all of this. */
#ifndef SW_PREPARE_BODY_H
#define SW_PREPARE_BODY_H

#include <spectrawalk/body.h>

#include "lmi/shared_pencil.h"
#include "lmi/table_key.h"
#include "prepare/determinant.h"
#include "prepare/prepared.h"

struct sw_body {
    sw_pool pool; /* Owns this struct and every array that `shared` does not. */
    sw_shared_pencil *shared;
    sw_body_info info;
    bool rounding;          /* If false, x is y shifted, scaled as a whole and, if flat, rotated. */
    sw_objective objective; /* The file's, in x. */
    uint64_t fingerprint;   /* Of the LMI as given and of `rounding`, whatever the ranks. */
    sw_table_key table;     /* Of the LMI as given. */

    /* The rest is empty for an empty body. */

    /* In info.affine_dimension variables, positive definite at z = 0 with a diagonal of ones. All
     * linear inequalities are in one diagonal block, whose entry e is (e, e), and no other block
     * falls apart into smaller ones. Unless the body is flat, its determinant, by
     * sw_block_det_power(), is a constant times that of the user's F. */
    sw_pencil pencil;
    sw_determinants determinants; /* That constant. A projection has none. */

    /* The last `lines` variables of z are in no block: the body holds those lines. */
    int lines;

    sw_affine_map
        to_pencil; /* Square, with origin 0; a multiple of the identity if it is in the pencil. */
    sw_affine_map to_user;

    /* By about what factor the rounding errors of the pencil's entries grow in a slack, through an
     * ill-conditioned F(0) or map. Where it is small, the blocks' row matrices have their `single`.
     */
    double conditioning;

    /* By about what factor, at least 1, the pencil's entries are further from the user's LMI than
     * one rounding. Preparation takes ill-conditioning away, but not the errors that it caused. */
    double distortion;

    /* Whether bounds on an objective can be checked, and in the leading group what that takes. */
    bool provable;
    sw_proof proof;
    char doubt[SW_DOUBT_BYTES]; /* Why the verdict is not certified; empty if it is. */

    /* Only a projection has a body above it: the ordinary one in x and the hidden variables, whose
     * first `visible` variables are x. The projection's `pencil` is then just the blocks that need
     * no hidden variable. The others are in `lift`, which has no entries if there are none. */
    sw_body *above;
    int visible;
    sw_lift lift;
    bool objective_is_hidden; /* The file's reads hidden variables, so `objective` is none. */
};

/* SW_ERR_EMPTY, SW_ERR_UNBOUNDED or SW_ERR_FLAT, with the message for the user, if the body is so
 * and that is not allowed. Not collective. */
sw_status sw_body_require(sw_context *context, const sw_body *body, bool allow_unbounded,
                          bool allow_flat);

enum { SW_RAY_TEXT_BYTES = 512 };

/* A direction for a message: a short one whole, and a long one by its first nonzero coordinates. */
void sw_ray_text(int n, const double *ray, char *text);

/* sw_body_create(), for a body that a warning should call by another name. */
sw_status sw_body_create_named(sw_context *context, const sw_lmi *lmi,
                               const sw_body_options *options, const char *name, sw_body **out);

#endif
