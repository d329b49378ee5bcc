/* Trading a little roundness for speed. Where the Ai are sparse, as in a correlation table, a dense
 * rounding map can cost many times the rest of a segment. */
#ifndef SW_ENSEMBLE_SPARSE_MAP_H
#define SW_ENSEMBLE_SPARSE_MAP_H

#include "ensemble/ensemble.h"

/* Collective. Gives the ensemble a sparse rounding map in the place of its own, if a model of the
 * costs says that the chains would then mix sooner. Every chain stays where it is. */
sw_status sw_sparsify_map(sw_ensemble *ensemble);

#endif
