/* Restricting a body to a face that no diagonal entry shows. Collective over the group. */
#ifndef SW_PREPARE_RANK_H
#define SW_PREPARE_RANK_H

#include "prepare/search.h"

/* For a search in which no diagonal entry vanishes, but a block loses rank. */
sw_status sw_rank_reduce(sw_search *search);

#endif
