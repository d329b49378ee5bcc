/* What the writer of a format is given, and the writers. None is collective. They run in the C
 * locale, on an LMI that their format can hold. */
#ifndef SW_IO_WRITER_H
#define SW_IO_WRITER_H

#include "lmi/lmi.h"

typedef struct sw_writing {
    sw_context *context;
    const sw_lmi *lmi;
    FILE *stream;
    const char *name; /* Of the stream, for messages. */
    sw_pool pool;     /* For the writer's own arrays. */
} sw_writing;

/* SW_ERR_SYSTEM if a write has failed. Writers ask now and then, to stop early. */
sw_status sw_writing_status(const sw_writing *writing);

/* Zeroed room for `count` doubles, in the pool. */
sw_status sw_writing_room(sw_writing *writing, size_t count, double **out);

/* The values on one line, each multiplied by `sign`. NULL stands for zeros. */
void sw_write_row(FILE *stream, const double *values, size_t count, double sign);

/* The first block with an entry off its diagonal, or with an imaginary one; or -1. */
int sw_first_block_with(const sw_lmi *lmi, bool imaginary);

bool sw_lmi_is_complex(const sw_lmi *lmi);

sw_status sw_sdpa_write_sparse(sw_writing *writing);
sw_status sw_sdpa_write_dense(sw_writing *writing);
sw_status sw_ine_write(sw_writing *writing);
sw_status sw_npy_write(sw_writing *writing);

#endif
