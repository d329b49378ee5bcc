/* The Schur complement M_jk = <E_j, H(E_k)> of a Newton step, with a query in each lane. */
#ifndef SW_PROJECTION_LANES_SCHUR_H
#define SW_PROJECTION_LANES_SCHUR_H

#include "projection/lanes/cone.h"

#define schur_new VARIANT(schur_new)
#define schur_form VARIANT(schur_form)

typedef struct schur schur;

/* Check the pool afterwards. */
schur *schur_new(sw_pool *pool, const sw_lift *lift);

/* The lower triangle of M, packed, for the cone's iterate. */
void schur_form(schur *self, const cone *at, vec *m);

#endif
