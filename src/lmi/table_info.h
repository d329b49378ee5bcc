/* The names and cells that an LMI keeps from a correlation table. A size of 0 stands for no table.
 * New arrays go into `pool`. */
#ifndef SW_LMI_TABLE_INFO_H
#define SW_LMI_TABLE_INFO_H

#include <spectrawalk/lmi.h>

#include "core/pool.h"

/* Whether it describes a matrix of this size, with a cell below the diagonal for each variable. */
bool sw_table_info_fits(const sw_table_info *table, int size, int variables);

sw_status sw_table_info_copy(sw_context *context, sw_pool *pool, const sw_table_info *table,
                             int variables, sw_table_info *out);

/* The same table with only these variables. Check the pool afterwards. */
sw_table_info sw_table_info_select(sw_pool *pool, const sw_table_info *table, int count,
                                   const int *variables);

/* Collective. Gives every rank the table of rank 0. */
sw_status sw_table_info_share(sw_context *context, sw_pool *pool, int variables,
                              sw_table_info *table);

#endif
