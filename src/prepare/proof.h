/* What a prepared body keeps so that bounds on an objective can be checked on the LMI as given.
 * Only the leading group has it. */
#ifndef SW_PREPARE_PROOF_H
#define SW_PREPARE_PROOF_H

#include "certify/checker.h"

typedef struct sw_proof {
    sw_checker *checker; /* It has accepted the hull, and a point inside. */
    bool *rows;          /* By index of the LMI: those that are in the body's pencil. */

    /* The hull's parameter j is centre[j] + scale[j] (fold z)[j]. */
    double *centre, *scale;
    sw_row_matrix fold; /* The identity if it has no rows. */
} sw_proof;

/* Sets `point` to the parameters of z, and then 1. */
void sw_proof_point(const sw_proof *proof, const double *z, long double *point);

#endif
