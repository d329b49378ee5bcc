/* An affine subspace of x in exact arithmetic, which shrinks as equations are eliminated. A call
 * that takes a context is collective over the group. */
#ifndef SW_PREPARE_HULL_H
#define SW_PREPARE_HULL_H

#include "matrix/affine_map.h"
#include "prepare/exact.h"

/* Each variable as a function of the parameters w that are left. A parameter has the column of the
 * variable that it first was, and parameters are numbered in the order of their columns. */
typedef struct sw_hull {
    sw_pool pool; /* Owns this struct. */
    const sw_pencil *lmi;
    int parameters;
    int *number;        /* By column: its parameter, or -1. The constants' is `parameters`. */
    bool *free;         /* By column. */
    sw_exact *variable; /* And then the constant. */
    size_t equation_count;
    sw_form *equations; /* Those that were used. Their vectors are borrowed. */
    /* The least ratio to its noise of a pivot or a contradiction, since it was made or copied. */
    double weakest;
    bool charted; /* Some parameters are no longer variables. */

    sw_exact_sum sum;
    sw_exact in_x, in_w, solved;
    sw_rational_row *view;
    double *buffer, *unit;
    long double *quick;
    double bytes, allowed; /* The memory that it has asked for, and that it has been granted. */
} sw_hull;

/* The whole space. */
sw_status sw_hull_create(sw_context *context, const sw_pencil *lmi, sw_hull **out);

/* A copy, or with `directions` the parallel subspace through 0, on which forms have no constant. */
sw_status sw_hull_copy(sw_context *context, const sw_hull *hull, bool directions, sw_hull **out);

/* Accepts NULL. */
void sw_hull_destroy(sw_hull *hull);

/* Sets to zero the marked variables of the whole space. */
void sw_hull_take_section(sw_hull *hull, const bool *marked);

typedef struct sw_form_list {
    size_t count;
    sw_form *form;
    bool *contradicted; /* Gets whether each is a constant other than zero. */
} sw_form_list;

/* Restricts the hull to where the forms are zero, as far as they do not contradict the others.
 * `unit`, by parameter, guides the pivots. Rounded data leave at least `fewest` parameters. */
sw_status sw_hull_impose(sw_context *context, sw_hull *hull, const sw_form_list *forms,
                         const double *unit, int fewest);

/* Keeps the subspace, but makes as many of the forms as are independent into its parameters. Their
 * small values then no longer come from cancellation. */
sw_status sw_hull_rechart(sw_context *context, sw_hull *hull, const sw_form_list *forms,
                          const double *unit);

/* Makes variables into the parameters again. *log_det gets by how much that shrinks volumes. */
sw_status sw_hull_straighten(sw_context *context, sw_hull *hull, double *log_det);

/* An entry of the LMI on the hull, in floating point. */
typedef struct sw_restriction {
    double *linear; /* By parameter. The caller gives it, zeroed. */
    double constant;
    double constant_noise;
    double loss; /* The least ratio of a coefficient's noise to itself; 0 if there is none. */
} sw_restriction;

/* Coefficients that the data cannot tell from zero become zero. */
void sw_hull_restrict(sw_hull *hull, const sw_form *place, sw_affine entry, sw_restriction *out);

/* The map from w to x in floating point, likewise. Its log_det is not set. */
sw_status sw_hull_map(sw_context *context, sw_pool *pool, const sw_hull *hull, sw_affine_map *out);

/* For the checker. It lasts until the hull changes. */
sw_subspace sw_hull_witness(sw_hull *hull);

#endif
