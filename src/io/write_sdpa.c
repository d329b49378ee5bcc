/* Writing SDPA files, whose F0 is -A0. */
#include "io/number.h"
#include "io/writer.h"
#include "lmi/matrices.h"

#include <string.h>

static void write_header(const sw_writing *writing)
{
    const sw_lmi *const lmi = writing->lmi;
    const int blocks = sw_lmi_block_count(lmi);
    (void)fprintf(writing->stream, "%d\n%d\n", lmi->pencil.variables, blocks);
    for (int b = 0; b < blocks; b++)
        (void)fprintf(writing->stream, "%s%d%c",
                      sw_lmi_block_kind(lmi, b) == SW_BLOCK_DIAGONAL ? "-" : "",
                      sw_lmi_block_size(lmi, b), b + 1 < blocks ? ' ' : '\n');
    sw_write_row(writing->stream, lmi->objective.coefficients, (size_t)lmi->pencil.variables, 1.0);
}

static sw_status write_entries(void *data, int matrix, const sw_entry *entries, size_t count)
{
    const sw_writing *const writing = data;
    const double sign = matrix ? 1.0 : -1.0;
    /* A reader takes a file whose last matrix has no entry to be cut short. */
    if (count == 0 && matrix == writing->lmi->pencil.variables)
        (void)fprintf(writing->stream, "%d 1 1 1 0\n", matrix);
    for (const sw_entry *entry = entries; entry < entries + count; entry++) {
        char text[SW_NUMBER_BYTES];
        const double imaginary = sign * entry->imaginary;
        (void)fprintf(writing->stream, "%d %d %d %d %s", matrix, entry->block + 1, entry->row + 1,
                      entry->column + 1, sw_number_format(sign * entry->real, text));
        if (imaginary != 0.0)
            (void)fprintf(writing->stream, "%s%sj", imaginary > 0.0 ? "+" : "",
                          sw_number_format(imaginary, text));
        (void)fputc('\n', writing->stream);
    }
    return sw_writing_status(writing);
}

sw_status sw_sdpa_write_sparse(sw_writing *writing)
{
    write_header(writing);
    return sw_lmi_each_matrix(writing->context, writing->lmi, write_entries, writing);
}

typedef struct dense {
    const sw_writing *writing;
    double *values; /* One block of one matrix. */
} dense;

/* A diagonal block is written as one row. */
static size_t rows_of(const sw_lmi *lmi, int block)
{
    return sw_lmi_block_kind(lmi, block) == SW_BLOCK_DIAGONAL
               ? 1
               : (size_t)sw_lmi_block_size(lmi, block);
}

static sw_status write_blocks(void *data, int matrix, const sw_entry *entries, size_t count)
{
    const dense *const job = data;
    const sw_lmi *const lmi = job->writing->lmi;
    FILE *const stream = job->writing->stream;
    const sw_entry *entry = entries;
    for (int b = 0; b < sw_lmi_block_count(lmi); b++) {
        const size_t size = (size_t)sw_lmi_block_size(lmi, b);
        const size_t rows = rows_of(lmi, b);
        const size_t stride = rows > 1 ? size : 0;
        memset(job->values, 0, rows * size * sizeof *job->values);
        for (; entry < entries + count && entry->block == b; entry++) {
            job->values[(size_t)entry->row * stride + (size_t)entry->column] = entry->real;
            job->values[(size_t)entry->column * stride + (size_t)entry->row] = entry->real;
        }
        for (size_t row = 0; row < rows; row++)
            sw_write_row(stream, job->values + row * size, size, matrix ? 1.0 : -1.0);
    }
    return sw_writing_status(job->writing);
}

sw_status sw_sdpa_write_dense(sw_writing *writing)
{
    const sw_lmi *const lmi = writing->lmi;
    size_t room = 0;
    for (int b = 0; b < sw_lmi_block_count(lmi); b++) {
        const size_t values = rows_of(lmi, b) * (size_t)sw_lmi_block_size(lmi, b);
        room = values > room ? values : room;
    }
    dense job = {.writing = writing};
    SW_TRY(sw_writing_room(writing, room, &job.values));
    write_header(writing);
    return sw_lmi_each_matrix(writing->context, lmi, write_blocks, &job);
}
