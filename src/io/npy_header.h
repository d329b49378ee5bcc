/* The header of a NumPy .npy file, of version 1, 2 or 3. */
#ifndef SW_IO_NPY_HEADER_H
#define SW_IO_NPY_HEADER_H

#include "io/input.h"

#define SW_NPY_MAGIC "\x93NUMPY"

typedef struct sw_npy_header {
    char kind; /* NumPy's letter: b, i, u, f or c. */
    int bytes; /* Of an element; a complex one has two parts. */
    bool big_endian, fortran_order;
    int axes;
    long long shape[3]; /* The first three axes. */
    uint64_t data;      /* Where the elements begin. */
} sw_npy_header;

/* Whether the content begins as such a file does. */
sw_status sw_npy_recognise(const sw_input *input, bool *found);

/* Refuses types other than plain numbers of at most 64 bits a part. */
sw_status sw_npy_read_header(const sw_input *input, sw_npy_header *header);

/* Writes one of version 1, for two or three axes of a type such as "f8". Returns its length, which
 * is always the same. */
int sw_npy_write_header(FILE *stream, const char *type, int axes, const long long *shape);

#endif
