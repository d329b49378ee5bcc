/* The checker of verdicts. It reads the LMI as given, and shares no code with the search for them.
 *
 * It knows a hull that holds the body, at first the whole space, and null vectors v, for which
 * F(x) v = 0 on the whole body. Each check either adds to that or confirms a verdict. One that
 * returns SW_REFUTED has changed nothing, so another witness may be tried.
 *
 * Equations are checked in rational arithmetic, and inequalities in floating point with a bound on
 * its errors. Every call that takes a context is collective over the group. */
#ifndef SW_CERTIFY_CHECKER_H
#define SW_CERTIFY_CHECKER_H

#include "certify/span.h"

/* Others only read it. */
typedef struct sw_checker {
    sw_pool pool, hull_pool; /* The first owns this struct. */
    sw_pencil lmi;
    size_t *offset;
    sw_evaluator evaluator; /* Its `residual` is the largest of all checks so far. */

    /* The directions of the body's lines. The hull is that of the body's section across them. */
    sw_span lines;
    sw_span hull;

    bool *null_rows;                /* By index. */
    sw_sparse_vector *null_vectors; /* By the index of the lead. A count of 0 marks none. */
} sw_checker;

/* Borrows the arrays of an LMI's pencil. */
sw_status sw_checker_create(sw_context *context, const sw_pencil *lmi, sw_checker **out);

/* Accepts NULL. */
void sw_checker_destroy(sw_checker *checker);

/* Comes first, if at all. F is constant along the directions of `lines`, each of whose parameters
 * is one of the variables. The hull becomes `section`, on which those variables are zero. */
sw_status sw_check_lines(sw_context *context, sw_checker *checker, const sw_subspace *lines,
                         const sw_subspace *section);

/* Two diagonal entries are opposite multiples on the hull, or are one entry that is zero there.
 * Their rows become null vectors. */
sw_status sw_check_opposites(sw_context *context, sw_checker *checker, sw_sparse_vector first,
                             sw_sparse_vector second);

/* A step of facial reduction. The witness's part vanishes on `face`, a subspace of the hull with
 * some of its parameters, and is semidefinite nowhere else on the hull. Its rows and vectors become
 * null vectors. */
sw_status sw_check_face(sw_context *context, sw_checker *checker, const sw_dual_witness *witness,
                        const sw_subspace *face);

/* The equations of `hull` each have a null vector, and have no other solution. It becomes the hull.
 */
sw_status sw_check_hull(sw_context *context, sw_checker *checker, const sw_subspace *hull);

/* The body is empty: the form is constant on the hull, and is a negative v'Fv, or is not zero
 * although it has a null vector. */
sw_status sw_check_contradiction(sw_context *context, sw_checker *checker, const sw_form *form);

/* The body is empty: the witness's part is semidefinite nowhere on the hull. It is constant along
 * the directions of `level`, which is as `face` above, or NULL if there are none. */
sw_status sw_check_empty(sw_context *context, sw_checker *checker, const sw_dual_witness *witness,
                         const sw_subspace *level);

/* The body has the `dimension` of the hull and the lines together. At the point, which has tau = 1,
 * F is positive definite on the part's rows. Every other row, or the vector that it leads, is in
 * the kernel of F on the whole hull. A vector may not touch the leads of those before it.
 *
 * Unless `bounded` is NULL, it gets whether the point also proves the section bounded. */
sw_status sw_check_inside(sw_context *context, sw_checker *checker, const sw_dual_witness *witness,
                          int dimension, bool *bounded);

/* A body that is not empty is unbounded. The point, with tau = 0, is in the parameters of `level`,
 * and is inside the directions of that subspace as above. */
sw_status sw_check_ray(sw_context *context, sw_checker *checker, const sw_dual_witness *witness,
                       const sw_subspace *level);

#endif
