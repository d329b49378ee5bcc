#include "run/archive.h"

#include <spectrawalk/files.h>

#include "comm/comm.h"
#include "core/hash.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { NAME_BYTES = 24 };

typedef struct preamble {
    char magic[16];
    uint64_t version;
} preamble;
SW_ASSERT_STORED(preamble, 24);

typedef struct record {
    char name[NAME_BYTES];
    uint64_t bytes;
} record;
SW_ASSERT_STORED(record, 32);

/* The name fills its field, with no zero to end it. */
static const preamble PREAMBLE = {
    {'s', 'p', 'e', 'c', 't', 'r', 'a', 'w', 'a', 'l', 'k', ' ', 'c', 'k', 'p', 't'},
    SW_ARCHIVE_VERSION};

static const char LATER[] = "a later version of spectrawalk wrote it";

struct sw_archive {
    sw_context *context;
    const char *path;
    bool reading;
    int version;
    sw_status status;
    sw_output *output; /* The rest is on rank 0 only. */
    FILE *stream;
    uint64_t checksum;
    off_t end; /* Of the records of a file that is read. */
};

int sw_first_batch(int batches, int rank, int ranks)
{
    return (int)(((int64_t)batches * rank + ranks - 1) / ranks);
}

static bool is_root(const sw_context *context)
{
    return sw_comm_rank(context->world) == 0;
}

static void agree(sw_archive *archive)
{
    archive->status = sw_world_agree(archive->context, archive->status);
}

static sw_status refuse(const sw_archive *archive, const char *why)
{
    return SW_FAIL(archive->context, SW_ERR_INPUT, "checkpoint %s: %s; it was left as it is",
                   archive->path, why);
}

/* On rank 0. A write that fails leaves its mark on the stream, and the commit reports it. */
static void transfer(sw_archive *archive, void *data, size_t bytes)
{
    if (archive->status != SW_OK || bytes == 0)
        return;
    if (!archive->reading) {
        archive->checksum = sw_hash(archive->checksum, data, bytes);
        (void)fwrite(data, 1, bytes, archive->stream);
    } else if (fread(data, 1, bytes, archive->stream) != bytes) {
        archive->status = refuse(archive, "it ends too early");
    }
}

static sw_status verify(sw_archive *archive)
{
    struct stat file;
    preamble found;
    if (fstat(fileno(archive->stream), &file) != 0 || !S_ISREG(file.st_mode) ||
        fread(&found, sizeof found, 1, archive->stream) != 1 ||
        memcmp(found.magic, PREAMBLE.magic, sizeof found.magic) != 0)
        return refuse(archive, "it is damaged, or not a spectrawalk checkpoint");

    uint64_t checksum = sw_hash(0, &found, sizeof found);
    uint64_t stored = 0;
    char piece[1 << 14];
    off_t left = file.st_size - (off_t)(sizeof found + sizeof stored);
    for (size_t got = 1; left > 0 && got > 0; left -= (off_t)got) {
        got = fread(piece, 1, (size_t)left < sizeof piece ? (size_t)left : sizeof piece,
                    archive->stream);
        checksum = sw_hash(checksum, piece, got);
    }
    if (left != 0 || fread(&stored, sizeof stored, 1, archive->stream) != 1 || stored != checksum ||
        fseek(archive->stream, sizeof found, SEEK_SET) != 0)
        return refuse(archive, "it is damaged (its checksum does not match)");
    if (found.version < 1 || found.version > SW_ARCHIVE_VERSION)
        return refuse(archive, LATER);
    archive->version = (int)found.version;
    archive->end = file.st_size - (off_t)sizeof stored;
    return SW_OK;
}

static sw_status open_file(sw_archive *archive, bool *exists)
{
    if (!archive->reading) {
        SW_TRY(sw_output_open(archive->context, archive->path, &archive->output));
        archive->stream = sw_output_stream(archive->output);
        preamble first = PREAMBLE;
        transfer(archive, &first, sizeof first);
        return SW_OK;
    }
    archive->stream = fopen(archive->path, "rbe");
    if (archive->stream)
        return verify(archive);
    *exists = errno != ENOENT;
    return *exists ? refuse(archive, strerror(errno)) : SW_OK;
}

static sw_status begin(sw_context *context, const char *path, bool reading, sw_archive **out)
{
    *out = NULL;
    sw_archive *const archive = malloc(sizeof *archive);
    sw_status status = archive ? SW_OK : SW_FAIL(context, SW_ERR_MEMORY, "out of memory");
    bool exists = true;
    if (archive) {
        *archive = (sw_archive){
            .context = context, .path = path, .reading = reading, .version = SW_ARCHIVE_VERSION};
        status = is_root(context) ? open_file(archive, &exists) : SW_OK;
    }
    status = sw_world_agree(context, status);
    sw_comm_broadcast(context->world, 0, &exists, sizeof exists);
    if (status == SW_OK && exists && archive) {
        sw_comm_broadcast(context->world, 0, &archive->version, sizeof archive->version);
        *out = archive;
        return SW_OK;
    }
    if (archive && reading && archive->stream)
        (void)fclose(archive->stream);
    sw_output_abandon(archive ? archive->output : NULL);
    free(archive);
    return status;
}

sw_status sw_archive_create(sw_context *context, const char *path, sw_archive **out)
{
    return begin(context, path, false, out);
}

sw_status sw_archive_open(sw_context *context, const char *path, sw_archive **out)
{
    return begin(context, path, true, out);
}

sw_status sw_archive_close(sw_archive *archive, sw_status status)
{
    if (archive->status == SW_OK)
        archive->status = status;
    agree(archive);
    if (archive->output && archive->status == SW_OK) {
        (void)fwrite(&archive->checksum, sizeof archive->checksum, 1, archive->stream);
        archive->status = sw_output_commit(archive->context, archive->output);
    } else if (archive->output) {
        sw_output_abandon(archive->output);
    } else if (archive->stream) {
        (void)fclose(archive->stream);
    }
    agree(archive);
    status = archive->status;
    free(archive);
    return status;
}

bool sw_archive_reading(const sw_archive *archive)
{
    return archive->reading;
}

int sw_archive_version(const sw_archive *archive)
{
    return archive->version;
}

sw_status sw_archive_status(const sw_archive *archive)
{
    return archive->status;
}

/* On rank 0. */
static void begin_record(sw_archive *archive, const char *name, size_t bytes)
{
    record expected = {.bytes = bytes};
    memcpy(expected.name, name, strnlen(name, NAME_BYTES));
    record found = expected;
    transfer(archive, &found, sizeof found);
    if (archive->status == SW_OK && memcmp(&found, &expected, sizeof found) != 0)
        archive->status = refuse(archive, "its state does not fit this run's kernel and options");
}

/* On rank 0. Leaves the stream where it was. */
static bool comes_next(sw_archive *archive, const char *name)
{
    const off_t here = ftello(archive->stream);
    record found = {0};
    if (here >= archive->end)
        return false;
    transfer(archive, &found, sizeof found);
    if (archive->status == SW_OK && fseeko(archive->stream, here, SEEK_SET) != 0)
        archive->status = refuse(archive, strerror(errno));
    return strncmp(found.name, name, NAME_BYTES) == 0;
}

bool sw_archive_has(sw_archive *archive, const char *name, bool present)
{
    if (archive->status != SW_OK || !archive->reading)
        return present && archive->status == SW_OK;
    bool found = is_root(archive->context) && comes_next(archive, name);
    agree(archive);
    sw_comm_broadcast(archive->context->world, 0, &found, sizeof found);
    return found && archive->status == SW_OK;
}

void sw_archive_end(sw_archive *archive)
{
    if (archive->status != SW_OK || !archive->reading)
        return;
    if (is_root(archive->context) && ftello(archive->stream) < archive->end)
        archive->status = refuse(archive, LATER);
    agree(archive);
}

void sw_archive_shared(sw_archive *archive, const char *name, void *data, size_t bytes)
{
    if (archive->status != SW_OK)
        return;
    if (is_root(archive->context)) {
        begin_record(archive, name, bytes);
        transfer(archive, data, bytes);
    }
    if (!archive->reading)
        return;
    agree(archive);
    if (archive->status == SW_OK)
        sw_comm_broadcast(archive->context->world, 0, data, bytes);
}

/* Rank 0 passes the other groups' batches through a buffer, one at a time. */
static void relay(sw_archive *archive, const sw_comm *peers, int batches, void *buffer,
                  size_t bytes)
{
    const int ranks = sw_comm_size(peers);
    for (int rank = 1; rank < ranks; rank++) {
        const int end = sw_first_batch(batches, rank + 1, ranks);
        for (int batch = sw_first_batch(batches, rank, ranks); batch < end; batch++) {
            if (!archive->reading)
                sw_comm_receive(peers, rank, buffer, bytes);
            transfer(archive, buffer, bytes);
            if (archive->reading)
                sw_comm_send(peers, rank, buffer, bytes);
        }
    }
}

void sw_archive_batches(sw_archive *archive, const char *name, int batches, void *data,
                        size_t bytes)
{
    if (archive->status != SW_OK)
        return;
    sw_context *const context = archive->context;
    const sw_comm *const peers = sw_comm_peers(context);
    const sw_comm *const group = sw_comm_group(context);
    const int rank = sw_comm_rank(peers);
    const int ranks = sw_comm_size(peers);
    const size_t own =
        (size_t)(sw_first_batch(batches, rank + 1, ranks) - sw_first_batch(batches, rank, ranks));
    void *const buffer = is_root(context) ? calloc(bytes + 1, 1) : NULL;
    if (is_root(context) && !buffer)
        archive->status = SW_FAIL(context, SW_ERR_MEMORY, "out of memory");
    agree(archive);

    if (archive->status == SW_OK && is_root(context)) {
        begin_record(archive, name, (size_t)batches * bytes);
        transfer(archive, data, own * bytes);
        relay(archive, peers, batches, buffer, bytes);
    } else if (archive->status == SW_OK && sw_comm_rank(group) == 0) {
        for (size_t batch = 0; batch < own; batch++) {
            if (archive->reading)
                sw_comm_receive(peers, 0, (char *)data + batch * bytes, bytes);
            else
                sw_comm_send(peers, 0, (char *)data + batch * bytes, bytes);
        }
    }
    free(buffer);
    agree(archive);
    if (archive->reading && archive->status == SW_OK)
        sw_comm_broadcast(group, 0, data, own * bytes);
}
