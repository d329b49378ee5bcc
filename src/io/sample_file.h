/* A file of samples, which appears whole or not at all. Not collective.
 *
 * For a run that may be resumed, the rows gather in PATH.partial. A checkpoint holds a mark of how
 * far that file had got, and a resumed run writes on from the mark. */
#ifndef SW_IO_SAMPLE_FILE_H
#define SW_IO_SAMPLE_FILE_H

#include "core/context.h"
#include "core/stored.h"

#include <stdio.h>

typedef struct sw_sample_file sw_sample_file;

/* Plain data. */
typedef struct sw_sample_mark {
    uint64_t bytes; /* Of rows. */
    uint64_t tail;  /* A hash of the last of them. */
} sw_sample_mark;
SW_ASSERT_STORED(sw_sample_mark, 16);

/* Whether a path's extension asks for NumPy's format, whose rows are doubles, rather than CSV.
 * SW_ERR_USAGE if it is neither, unless the path is a device or a pipe, which gets CSV. */
sw_status sw_sample_format(sw_context *context, const char *path, bool *binary);

typedef struct sw_sample_plan {
    const char *path; /* Borrowed. If NULL, the rows go to `stream`. */
    FILE *stream;
    bool binary;
    bool resumable;
    int columns;     /* The doubles of a row. */
    int matrix_size; /* If not 0, a row is a square matrix, which is complex if it has twice as
                        many. */
    uint64_t rows;   /* Expected, or 0. A pipe's header cannot be put right later. */
} sw_sample_plan;

sw_status sw_sample_file_open(sw_context *context, const sw_sample_plan *plan,
                              sw_sample_file **out);

sw_status sw_sample_file_write(sw_sample_file *file, const void *rows, size_t bytes);

/* Syncs a resumable file, and says how far it has got. */
sw_status sw_sample_file_mark(sw_sample_file *file, sw_sample_mark *mark);

/* Goes on from a mark, with the rows of the partial file, or else those of a finished one at the
 * path. SW_ERR_INPUT if neither has them. Call it before any write. */
sw_status sw_sample_file_resume(sw_sample_file *file, const sw_sample_mark *mark);

/* Puts the file in place. */
sw_status sw_sample_file_commit(sw_sample_file *file, uint64_t rows);

/* Accepts NULL. Leaves a partial file only if a checkpoint may refer to it. */
void sw_sample_file_close(sw_sample_file *file);

#endif
