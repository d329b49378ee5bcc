/* Each version of the format has a reader, which fills in today's sw_identity. The newest is also
 * the writer. */
#include "run/identity.h"

SW_ASSERT_STORED(struct sw_identity_record, 96);

/* Each task had one method then, which is its method 0. */
static void list_version_1(sw_identity *identity, sw_archive *archive)
{
    sw_archive_shared(archive, "identity", &identity->run, sizeof identity->run);
    identity->method = 0;
}

static void list_version_2(sw_identity *identity, sw_archive *archive)
{
    sw_archive_shared(archive, "identity", &identity->run, sizeof identity->run);
    if (sw_archive_has(archive, "method", identity->method != 0))
        sw_archive_shared(archive, "method", &identity->method, sizeof identity->method);
    else
        identity->method = 0;
}

sw_status sw_identity_archive(sw_identity *identity, sw_archive *archive)
{
    static void (*const readers[])(sw_identity *, sw_archive *) = {list_version_1, list_version_2};
    _Static_assert(sizeof readers / sizeof *readers == SW_ARCHIVE_VERSION, "a reader is missing");
    readers[sw_archive_version(archive) - 1](identity, archive);
    return sw_archive_status(archive);
}
