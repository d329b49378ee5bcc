#include "io/writer.h"

#include "core/memory.h"
#include "io/number.h"

#include <errno.h>
#include <string.h>

sw_status sw_writing_status(const sw_writing *writing)
{
    if (!ferror(writing->stream))
        return SW_OK;
    return SW_FAIL(writing->context, SW_ERR_SYSTEM, "cannot write %s: %s", writing->name,
                   strerror(errno ? errno : EIO));
}

sw_status sw_writing_room(sw_writing *writing, size_t count, double **out)
{
    SW_TRY(sw_memory_require(writing->context, (double)count * sizeof **out, "writing the LMI"));
    *out = SW_NEW(&writing->pool, double, count);
    return sw_pool_status(writing->context, &writing->pool);
}

void sw_write_row(FILE *stream, const double *values, size_t count, double sign)
{
    for (size_t i = 0; i < count; i++) {
        char text[SW_NUMBER_BYTES];
        const double value = values ? sign * values[i] : 0.0;
        (void)fputs(value == 0.0 ? "0" : sw_number_format(value, text), stream);
        (void)fputc(i + 1 < count ? ' ' : '\n', stream);
    }
}

int sw_first_block_with(const sw_lmi *lmi, bool imaginary)
{
    for (int b = 0; b < lmi->pencil.block_count; b++) {
        const sw_block *const block = &lmi->pencil.blocks[b];
        const int size = sw_lmi_block_size(lmi, b);
        for (size_t e = 0; e < block->entries; e++)
            if (imaginary ? block->row[e] >= size && block->column[e] < size
                          : block->row[e] != block->column[e])
                return b;
    }
    return -1;
}

bool sw_lmi_is_complex(const sw_lmi *lmi)
{
    return sw_first_block_with(lmi, true) >= 0;
}
