/* Writing a NumPy array of float64 or complex128, with the blocks along its diagonal. */
#include "io/npy_header.h"
#include "io/writer.h"
#include "lmi/matrices.h"

#include <string.h>

typedef struct array {
    const sw_writing *writing;
    size_t m, parts;
    double *values; /* One matrix. */
} array;

static sw_status write_matrix(void *data, int matrix, const sw_entry *entries, size_t count)
{
    (void)matrix;
    const array *const job = data;
    const size_t values = job->m * job->m * job->parts;
    memset(job->values, 0, values * sizeof *job->values);
    int block = 0;
    size_t offset = 0;
    for (const sw_entry *entry = entries; entry < entries + count; entry++) {
        for (; block < entry->block; block++)
            offset += (size_t)sw_lmi_block_size(job->writing->lmi, block);
        const size_t i = offset + (size_t)entry->row;
        const size_t j = offset + (size_t)entry->column;
        double *const upper = job->values + (i * job->m + j) * job->parts;
        double *const lower = job->values + (j * job->m + i) * job->parts;
        upper[0] = lower[0] = entry->real;
        if (entry->imaginary != 0.0) {
            upper[1] = entry->imaginary;
            lower[1] = -entry->imaginary;
        }
    }
    (void)fwrite(job->values, sizeof *job->values, values, job->writing->stream);
    return sw_writing_status(job->writing);
}

sw_status sw_npy_write(sw_writing *writing)
{
    array job = {.writing = writing,
                 .m = (size_t)sw_lmi_matrix_size(writing->lmi),
                 .parts = sw_lmi_is_complex(writing->lmi) ? 2 : 1};
    SW_TRY(sw_writing_room(writing, job.m * job.m * job.parts, &job.values));
    const long long shape[3] = {writing->lmi->pencil.variables + 1, (long long)job.m,
                                (long long)job.m};
    (void)sw_npy_write_header(writing->stream, job.parts == 2 ? "c16" : "f8", 3, shape);
    return sw_lmi_each_matrix(writing->context, writing->lmi, write_matrix, &job);
}
