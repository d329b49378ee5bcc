/* The matrices of a dense SDPA file. Braces and line ends carry no meaning, so the count of the
 * numbers and the symmetry of the blocks are what guard against a misreading. */
#include "core/memory.h"
#include "io/sdpa.h"
#include "lmi/square.h"

#include <float.h>

typedef struct dense {
    sw_sdpa *sdpa;
    size_t taken;   /* Numbers so far. */
    double *square; /* One block of one matrix. */
    size_t *lines;  /* Where each of its rows begins. */
} dense;

double sw_sdpa_dense_count(const sw_source *source)
{
    double count = 0.0;
    for (int b = 0; b < source->block_count; b++)
        count +=
            source->sizes[b] * (source->kinds[b] == SW_BLOCK_DIAGONAL ? 1.0 : source->sizes[b]);
    return count * (source->variables + 1);
}

static sw_status read_value(dense *file, double *value)
{
    sw_sdpa *const sdpa = file->sdpa;
    if (!sw_sdpa_next(sdpa))
        return SW_SCAN_FAIL(sdpa->scanner,
                            "the file ends after %zu of the %.0f numbers that its dense matrices "
                            "need",
                            file->taken, sw_sdpa_dense_count(&sdpa->source));
    if (!sw_sdpa_value(sdpa, value, NULL))
        return SW_SCAN_EXPECTED(sdpa->scanner, "a finite real number");
    file->taken++;
    return SW_OK;
}

static sw_status read_diagonal(dense *file, sw_builder *builder, int matrix, int block)
{
    for (int i = 0; i < file->sdpa->source.sizes[block]; i++) {
        double value;
        SW_TRY(read_value(file, &value));
        sw_builder_add(builder, &(sw_entry){matrix, block, i, i, matrix ? value : -value, 0.0});
    }
    return SW_OK;
}

static sw_status read_square(dense *file, sw_builder *builder, int matrix, int block)
{
    sw_sdpa *const sdpa = file->sdpa;
    const int size = sdpa->source.sizes[block];
    double *value = file->square;
    for (int row = 0; row < size; row++)
        for (int column = 0; column < size; column++) {
            SW_TRY(read_value(file, value++));
            if (column == 0)
                file->lines[row] = sdpa->scanner->line;
        }
    const sw_square square = {.matrix = matrix,
                              .block = block,
                              .size = size,
                              .real = file->square,
                              .precision = DBL_EPSILON,
                              .negated = matrix == 0}; /* A0 = -F0 */
    const sw_input *const input = &sdpa->reading->input;
    int row = 0;
    const sw_status status = sw_square_add(input->context, builder, &square, 1, &row);
    if (status == SW_ERR_USAGE)
        sw_set_message(input->context, "block %d of %s%s", block + 1, input->context->message,
                       sw_sdpa_comma_hint(sdpa));
    return sw_input_blame(input, file->lines[row], status);
}

static sw_status emit(void *data, sw_builder *builder)
{
    dense *const file = data;
    sw_sdpa *const sdpa = file->sdpa;
    const sw_source *const source = &sdpa->source;
    sw_scan_seek(sdpa->scanner, sdpa->body);
    file->taken = 0;
    for (int matrix = 0; matrix <= source->variables; matrix++)
        for (int b = 0; b < source->block_count; b++)
            SW_TRY(source->kinds[b] == SW_BLOCK_DIAGONAL ? read_diagonal(file, builder, matrix, b)
                                                         : read_square(file, builder, matrix, b));
    if (sw_sdpa_next(sdpa))
        return SW_SCAN_FAIL(sdpa->scanner, "%s follows the %zu numbers of the dense matrices%s",
                            sw_scan_quote(sdpa->scanner), file->taken, sw_sdpa_comma_hint(sdpa));
    return sw_scan_finish(sdpa->scanner);
}

/* For a file too short to hold its matrices: finds where it fails, without room for a block. */
static sw_status read_to_failure(dense *file)
{
    sw_scan_seek(file->sdpa->scanner, file->sdpa->body);
    sw_status status = SW_OK;
    for (double value; status == SW_OK;)
        status = read_value(file, &value);
    return status;
}

sw_status sw_sdpa_read_dense(sw_sdpa *sdpa)
{
    sw_reading *const reading = sdpa->reading;
    sw_source source = sdpa->source;
    dense file = {.sdpa = sdpa};
    if (2.0 * sw_sdpa_dense_count(&source) > (double)reading->input.size)
        return read_to_failure(&file);

    size_t largest = 0;
    for (int b = 0; b < source.block_count; b++)
        if (source.kinds[b] != SW_BLOCK_DIAGONAL && (size_t)source.sizes[b] > largest)
            largest = (size_t)source.sizes[b];
    sw_context *const context = reading->input.context;
    SW_TRY(sw_memory_require(context, (double)(largest * largest * sizeof(double)), "a block"));
    file.square = SW_NEW(&reading->pool, double, (largest * largest));
    file.lines = SW_NEW(&reading->pool, size_t, largest);
    SW_TRY(sw_pool_status(context, &reading->pool));
    source.emit = emit;
    source.data = &file;
    return sw_reading_take(reading, &source);
}
