/* Reading a NumPy array of shape (n + 1, m, m), a slab of matrices at a time.
 *
 * In C order a slab is one matrix. In Fortran order every matrix is spread over the whole file, so
 * that is read through once for each of a few slabs. */
#include "core/memory.h"
#include "io/npy_header.h"
#include "io/reader.h"
#include "lmi/square.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    PIECE_BYTES = 1 << 16, /* Of one read. */
    FORTRAN_SLABS = 16,    /* Few enough passes to be quick, and slabs small against the LMI. */
    SMALL_SLAB = 1 << 20   /* The elements that a slab may hold in any case. */
};

typedef struct npy {
    const sw_input *input;
    sw_npy_header header;
    size_t matrices, cells; /* n + 1 and m^2 */
    size_t slab;            /* In matrices. */
    unsigned char *piece;
    double *real, *imaginary;
} npy;

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static unsigned part_bytes(const sw_npy_header *header)
{
    return (unsigned)header->bytes / (header->kind == 'c' ? 2 : 1);
}

static double half_to_double(uint64_t bits)
{
    const int exponent = (int)(bits >> 10U & 31U);
    const double fraction = (double)(bits & 1023U);
    if (exponent == 31)
        return (double)NAN;
    const double value = exponent ? ldexp(1024.0 + fraction, exponent - 25) : ldexp(fraction, -24);
    return bits >> 15U ? -value : value;
}

static double decode(const sw_npy_header *header, const unsigned char *bytes, unsigned width)
{
    double value;
    const bool floating = header->kind == 'f' || header->kind == 'c';
    if (floating && width == sizeof value &&
        header->big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)) {
        memcpy(&value, bytes, sizeof value);
        return value;
    }
    const bool negative = header->kind == 'i' && bytes[header->big_endian ? 0 : width - 1] >= 0x80;
    uint64_t bits = negative ? UINT64_MAX : 0;
    for (unsigned i = 0; i < width; i++)
        bits = bits << 8U | bytes[header->big_endian ? i : width - 1 - i];
    if (!floating)
        return negative ? -(double)(~bits + 1) : (double)bits;
    if (width == sizeof(float)) {
        const uint32_t word = (uint32_t)bits;
        float single;
        memcpy(&single, &word, sizeof single);
        return (double)single;
    }
    memcpy(&value, &bits, sizeof value);
    return width == sizeof value ? value : half_to_double(bits);
}

static void keep(const npy *file, size_t from, size_t to)
{
    const unsigned width = part_bytes(&file->header);
    const unsigned char *const element = file->piece + from * (size_t)file->header.bytes;
    file->real[to] = decode(&file->header, element, width);
    if (file->imaginary)
        file->imaginary[to] = decode(&file->header, element + width, width);
}

/* Reads the elements from `first` on into the piece, and gives their number. */
static sw_status read_piece(const npy *file, size_t first, size_t end, size_t *count)
{
    const size_t bytes = (size_t)file->header.bytes;
    *count = least(end - first, PIECE_BYTES / bytes);
    return sw_input_read(file->input, file->header.data + first * bytes, file->piece,
                         *count * bytes);
}

static sw_status load_c_order(const npy *file, size_t matrix)
{
    const size_t first = matrix * file->cells;
    for (size_t done = 0, count; done < file->cells; done += count) {
        SW_TRY(read_piece(file, first + done, first + file->cells, &count));
        for (size_t i = 0; i < count; i++)
            keep(file, i, done + i);
    }
    return SW_OK;
}

static sw_status load_fortran_order(const npy *file, size_t first_matrix)
{
    const size_t m = (size_t)file->header.shape[1];
    const size_t total = file->matrices * file->cells;
    for (size_t done = 0, count; done < total; done += count) {
        SW_TRY(read_piece(file, done, total, &count));
        for (size_t cell = done / file->matrices; cell * file->matrices < done + count; cell++) {
            const size_t run = cell * file->matrices + first_matrix;
            const size_t length = least(file->slab, file->matrices - first_matrix);
            for (size_t at = run > done ? run : done; at < least(run + length, done + count); at++)
                keep(file, at - done, (at - run) * file->cells + cell % m * m + cell / m);
        }
    }
    return SW_OK;
}

static sw_status emit(void *data, sw_builder *builder)
{
    const npy *const file = data;
    const bool inexact = file->header.kind == 'f' || file->header.kind == 'c';
    const bool narrow = inexact && part_bytes(&file->header) < sizeof(double);
    for (size_t matrix = 0; matrix < file->matrices; matrix++) {
        const size_t at = matrix % file->slab * file->cells;
        if (at == 0)
            SW_TRY(file->header.fortran_order ? load_fortran_order(file, matrix)
                                              : load_c_order(file, matrix));
        const sw_square square = {.matrix = (int)matrix,
                                  .size = (int)file->header.shape[1],
                                  .real = file->real + at,
                                  .imaginary = file->imaginary ? file->imaginary + at : NULL,
                                  .precision = narrow ? (double)FLT_EPSILON : DBL_EPSILON};
        SW_TRY(sw_input_blame(file->input, 0,
                              sw_square_add(file->input->context, builder, &square, 0, NULL)));
    }
    return SW_OK;
}

static sw_status check_shape(const sw_input *input, const sw_npy_header *header)
{
    const long long *const shape = header->shape;
    if (header->axes != 3)
        return SW_BAD_INPUT(input, 0, "an LMI has shape (n + 1, m, m), but this array has %d axes",
                            header->axes);
    if (shape[1] != shape[2])
        return SW_BAD_INPUT(input, 0, "an LMI has shape (n + 1, m, m), not (%lld, %lld, %lld)",
                            shape[0], shape[1], shape[2]);
    long long rows = 0;
    SW_TRY(sw_input_blame(input, 0, sw_lmi_check_variables(input->context, shape[0] - 1)));
    SW_TRY(sw_input_blame(input, 0,
                          sw_lmi_check_block(input->context, SW_BLOCK_REAL, shape[1], &rows)));
    const long long needed = shape[0] * shape[1] * shape[2] * header->bytes;
    const long long held = (long long)(input->size - header->data);
    if (held != needed)
        return SW_BAD_INPUT(input, 0, "the array needs %lld bytes, but the file holds %lld: %s",
                            needed, held,
                            held < needed ? "it is cut short" : "it may hold several");
    return SW_OK;
}

sw_status sw_npy_read(sw_reading *reading)
{
    sw_context *const context = reading->input.context;
    npy file = {.input = &reading->input, .slab = 1};
    SW_TRY(sw_npy_read_header(file.input, &file.header));
    SW_TRY(check_shape(file.input, &file.header));
    const int size = (int)file.header.shape[1];
    file.matrices = (size_t)file.header.shape[0];
    file.cells = (size_t)size * (size_t)size;
    if (file.header.fortran_order)
        file.slab =
            least(file.matrices, 1 + file.matrices / FORTRAN_SLABS + SMALL_SLAB / file.cells);

    const size_t values = file.slab * file.cells;
    const bool is_complex = file.header.kind == 'c';
    SW_TRY(sw_memory_require(context, (double)(values * sizeof(double)) * (1 + is_complex),
                             "a matrix"));
    file.piece = SW_NEW(&reading->pool, unsigned char, PIECE_BYTES);
    file.real = SW_NEW(&reading->pool, double, values);
    file.imaginary = is_complex ? SW_NEW(&reading->pool, double, values) : NULL;
    SW_TRY(sw_pool_status(context, &reading->pool));

    const sw_block_kind kind = SW_BLOCK_REAL;
    const sw_source source = {.variables = (int)file.matrices - 1,
                              .block_count = 1,
                              .kinds = &kind,
                              .sizes = &size,
                              .emit = emit,
                              .data = &file};
    return sw_reading_take(reading, &source);
}
