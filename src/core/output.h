/* Further uses of the files of <spectrawalk/files.h>, which are not public. */
#ifndef SW_CORE_OUTPUT_H
#define SW_CORE_OUTPUT_H

#include <spectrawalk/files.h>

/* Removes the temporary files that killed writers of `path` have left. Only for a path that no
 * other process is writing. */
void sw_output_tidy(const char *path);

/* Removes the temporary files of all other writers of this path, live or killed, so that none of
 * them can commit. Whoever reads the old file after this and then commits has lost no one's change,
 * provided that every writer does the same. */
sw_status sw_output_displace_others(sw_context *context, const sw_output *output);

/* As sw_output_commit(), but to have been displaced by another writer is no failure. */
sw_status sw_output_commit_unless_displaced(sw_context *context, sw_output *output,
                                            bool *displaced);

#endif
