/* What an LMI's variables mean, where a correlation table says so. Bodies are matched by the
 * numbers of their variables, which is right for two tables only if their keys agree. */
#ifndef SW_LMI_TABLE_KEY_H
#define SW_LMI_TABLE_KEY_H

#include <spectrawalk/lmi.h>

#include "core/pool.h"

#include <stdint.h>

typedef struct sw_table_key {
    sw_table_info table;   /* Of size 0 if there is none, and then the key agrees with any. */
    const uint64_t *fixed; /* For each row, a hash of its fixed entries below the diagonal. */
} sw_table_key;

/* Collective. That of the LMI's own table, or of one that it was intersected with. Every array is a
 * new one in `pool`. */
sw_status sw_lmi_table_key(sw_context *context, sw_pool *pool, const sw_lmi *lmi,
                           sw_table_key *out);

/* SW_ERR_USAGE unless the tables have the same cell for each variable, the same fixed entries, and
 * the same names if both have any. The message calls the second one `name`. */
sw_status sw_table_keys_check(sw_context *context, int variables, const sw_table_key *first,
                              const sw_table_key *second, const char *name);

#endif
