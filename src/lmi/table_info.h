/* The names and cells that an LMI keeps from a correlation table. */
#ifndef SW_LMI_TABLE_INFO_H
#define SW_LMI_TABLE_INFO_H

#include "lmi/lmi.h"

/* The same table with only these variables. Check the pool afterwards. */
sw_table_info sw_table_info_select(sw_pool *pool, const sw_table_info *table, int count,
                                   const int *variables);

/* Collective. Gives every rank's LMI what that of rank 0 has. */
sw_status sw_table_info_share(sw_context *context, sw_lmi *lmi);

#endif
