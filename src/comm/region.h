/* Read-only memory with the same bytes on all of sw_comm_peers(). The peers on a node share one
 * copy; where the node cannot offer that, each gets its own, with a warning.
 *
 * Only a build with MPI has these calls: threads share what their caller made before they began. */
#ifndef SW_COMM_REGION_H
#define SW_COMM_REGION_H

#include "comm/comm.h"

typedef struct sw_region sw_region;

/* Collective, as are all these calls but the next. Peers give the same `bytes`. */
sw_status sw_region_create(sw_context *context, size_t bytes, sw_region **out);

/* Aligned to 64 bytes. Only sw_region_fill() may write there. */
void *sw_region_base(const sw_region *region);

/* Copies the first peer's `source` to `offset`. The bytes may be read once the region is sealed. */
void sw_region_fill(sw_region *region, size_t offset, const void *source, size_t bytes);
void sw_region_seal(sw_region *region);

/* Accepts NULL. */
void sw_region_destroy(sw_region *region);

#endif
