/* Files as the library itself reads and writes them, for programs built on it. Not collective. */
#ifndef SPECTRAWALK_FILES_H
#define SPECTRAWALK_FILES_H

#include <spectrawalk/context.h>

#include <stdio.h>

/* A file that appears whole or not at all. It is written under a temporary name, and an earlier
 * file at `path` is untouched until the commit. A device or pipe is written directly. */
typedef struct sw_output sw_output;

SW_API sw_status sw_output_open(sw_context *context, const char *path, sw_output **out);
SW_API FILE *sw_output_stream(const sw_output *output);

/* Syncs and renames the file, and reports any write that failed. Frees `output` in every case. */
SW_API sw_status sw_output_commit(sw_context *context, sw_output *output);

/* Removes the temporary file and frees `output`. */
SW_API void sw_output_abandon(sw_output *output);

/* Fails as sw_output_open() would, and leaves nothing behind. */
SW_API sw_status sw_output_check(sw_context *context, const char *path);

/* A whole text file as UTF-8 with "\n" line ends, whether it was saved with a byte-order mark, as
 * UTF-16, or with CRLF or CR. The caller passes *out to free(). */
SW_API sw_status sw_text_load(sw_context *context, const char *path, char **out);

#endif
