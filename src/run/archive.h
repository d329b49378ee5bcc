/* A checkpoint file, as a run of named records. One function lists a task's state, and serves both
 * to write it and to read it back. Every call is collective; rank 0 alone touches the file. The
 * first failure sticks, and later calls do nothing. docs/checkpoints.md has the format.
 *
 * What is listed here is a released format: use arrays, or structs of 8-byte fields only, each with
 * its size asserted by SW_ASSERT_STORED. State that a release adds goes into optional records. */
#ifndef SW_RUN_ARCHIVE_H
#define SW_RUN_ARCHIVE_H

#include "core/context.h"
#include "core/stored.h"

typedef struct sw_archive sw_archive;

/* The format that is written. Every earlier one is read. */
enum { SW_ARCHIVE_VERSION = 2 };

/* For writing, under a temporary name until it is closed. */
sw_status sw_archive_create(sw_context *context, const char *path, sw_archive **out);

/* For reading, once its checksum holds. *out is NULL, with SW_OK, if there is no such file. */
sw_status sw_archive_open(sw_context *context, const char *path, sw_archive **out);

/* Returns the first failure, which is `status` if the archive had none, and frees the archive. A
 * file being written replaces the earlier one only if that is SW_OK. */
sw_status sw_archive_close(sw_archive *archive, sw_status status);

bool sw_archive_reading(const sw_archive *archive);
int sw_archive_version(const sw_archive *archive);

/* For an optional record, or a run of them that begins with `name`: whether to list it now. That is
 * `present` when writing, and when reading whether it is the file's next record. */
bool sw_archive_has(sw_archive *archive, const char *name, bool present);

/* After the last record. Refuses a file that holds more, whose run could not go on rightly. */
void sw_archive_end(sw_archive *archive);

/* The first failure so far. Look before using a value that was read as a size or an index. */
sw_status sw_archive_status(const sw_archive *archive);

/* Data that is equal on all ranks. */
void sw_archive_shared(sw_archive *archive, const char *name, void *data, size_t bytes);

/* `bytes` for each of `batches` batches, of which `data` holds this rank's, one after another. */
void sw_archive_batches(sw_archive *archive, const char *name, int batches, void *data,
                        size_t bytes);

/* Of `batches` batches, member `rank` of `ranks` owns those from this one to the next member's. */
int sw_first_batch(int batches, int rank, int ranks);

#endif
