/* Linear matrix inequalities as the user gives them: read, built, generated and written.
 *
 * Every call that makes an LMI is collective. Its entries are kept by rank 0 (by the first group,
 * after sw_context_set_groups()); the other ranks learn its shape and objective. */
#ifndef SPECTRAWALK_LMI_H
#define SPECTRAWALK_LMI_H

#include <spectrawalk/context.h>

#include <stdio.h>

typedef struct sw_lmi sw_lmi;

typedef enum sw_block_kind {
    SW_BLOCK_DIAGONAL = 0, /* Linear inequalities. */
    SW_BLOCK_REAL = 1,
    SW_BLOCK_HERMITIAN = 2
} sw_block_kind;

typedef enum sw_format {
    SW_FORMAT_AUTO = 0,         /* From the content when reading, the extension when writing. */
    SW_FORMAT_SDPA = 1,         /* Sparse SDPA, .dat-s. The file's F0 is -A0. */
    SW_FORMAT_SDPA_DENSE = 2,   /* .dat */
    SW_FORMAT_SDPA_COMPLEX = 3, /* .dat-c */
    SW_FORMAT_INE = 4,          /* A cdd or lrs polytope: .ine, and for reading also .ext */
    SW_FORMAT_NPY = 5,          /* A NumPy array of shape (n + 1, m, m), .npy */
    SW_FORMAT_TABLE = 6         /* A correlation table, .csv. It can only be read. */
} sw_format;

/* `path` may be a pipe. What is odd in a file but can be read becomes a warning. A table gives
 * SW_ERR_EMPTY for an entry beyond -1 or 1, or if it is complete and no correlation matrix. */
SW_API sw_status sw_lmi_read(sw_context *context, const char *path, sw_format format, sw_lmi **out);

/* Collective; rank 0 writes. Refuses a format that cannot hold the LMI or its objective, and an LMI
 * that is spread over a group. On a stream, SW_FORMAT_AUTO is sparse SDPA, complex if need be. */
SW_API sw_status sw_lmi_write(sw_context *context, const sw_lmi *lmi, const char *path,
                              sw_format format);
SW_API sw_status sw_lmi_write_stream(sw_context *context, const sw_lmi *lmi, FILE *stream,
                                     sw_format format);

/* From A0, ..., An, each m x m by rows, one after another. `imaginary` has the same layout, or is
 * NULL for a real LMI. Each must be symmetric, or Hermitian, to within rounding. */
SW_API sw_status sw_lmi_from_arrays(sw_context *context, int n, int m, const double *real,
                                    const double *imaginary, sw_lmi **out);

/* A_matrix[row, column] of one block, which also sets its mirror image. All count from 0. */
typedef struct sw_entry {
    int matrix, block, row, column;
    double real, imaginary;
} sw_entry;

/* From the nonzero entries of a block-diagonal LMI in n variables, in any order. An entry may be
 * listed beside its mirror image if the two agree; any other repeat is an error. */
SW_API sw_status sw_lmi_from_entries(sw_context *context, int n, int block_count,
                                     const sw_block_kind *kinds, const int *sizes,
                                     size_t entry_count, const sw_entry *entries, sw_lmi **out);

typedef enum sw_family {
    SW_FAMILY_RANDOM = 0,         /* The paper's S-n-m: n = dimension, m = size, which is even. */
    SW_FAMILY_ELLIPTOPE = 1,      /* Correlation matrices of a size. */
    SW_FAMILY_STATES = 2,         /* Real density matrices of a size. */
    SW_FAMILY_COMPLEX_STATES = 3, /* Hermitian density matrices of a size. */
    SW_FAMILY_CUBE = 4,           /* [-1, 1]^dimension */
    SW_FAMILY_SIMPLEX = 5,        /* x >= 0 with a sum of at most 1, in a dimension. */
    SW_FAMILY_BALL = 6,           /* The unit ball of a dimension. */
    /* The real or Hermitian states of a system with two parts, whose sizes are `dimension` and
     * `size`, with the second part transposed. The variables are those of the states of their
     * product. */
    SW_FAMILY_PARTIAL_TRANSPOSE = 7,
    SW_FAMILY_COMPLEX_PARTIAL_TRANSPOSE = 8,
    /* The Choi matrices of trace-preserving channels from `dimension` levels to `size` levels. */
    SW_FAMILY_CHANNELS = 9
} sw_family;

/* A family ignores the arguments that it does not name. `exact_log_volume` may be NULL; it gets
 * NAN where no formula is known. Only a random body has an objective. */
SW_API sw_status sw_lmi_generate(sw_context *context, sw_family family, int dimension, int size,
                                 uint64_t seed, double *exact_log_volume, sw_lmi **out);

/* Replaces the LMI's set by its projection onto `count` of its variables, which count from 0: the
 * x for which some y has F(x, y) >= 0. Those variables, in this order, are from then on the x of
 * every option and result. The others become hidden: they follow x in the order that they had,
 * ahead of any that were hidden before. An LMI that is read from an .ext file is a projection too.
 *
 * Writing a projection writes F(x, y), with a warning, since no format can say what is hidden. */
SW_API sw_status sw_lmi_project(sw_context *context, sw_lmi *lmi, int count, const int *variables);

/* Add the blocks of `other`, which has the same dimension, or the rows |x_i| <= radius. Each LMI
 * keeps its hidden variables to itself, and those of `other` come last. */
SW_API sw_status sw_lmi_intersect(sw_context *context, sw_lmi *lmi, const sw_lmi *other);
SW_API sw_status sw_lmi_box(sw_context *context, sw_lmi *lmi, double radius);

SW_API void sw_lmi_destroy(sw_lmi *lmi);

SW_API int sw_lmi_dimension(const sw_lmi *lmi);    /* n, which leaves out hidden variables */
SW_API int sw_lmi_hidden_count(const sw_lmi *lmi); /* 0 unless it is a projection */
SW_API int sw_lmi_matrix_size(const sw_lmi *lmi);  /* m, summed over the blocks */
SW_API int sw_lmi_block_count(const sw_lmi *lmi);
SW_API int sw_lmi_block_size(const sw_lmi *lmi, int block);
SW_API sw_block_kind sw_lmi_block_kind(const sw_lmi *lmi, int block);

/* Every block constrains the body. Its role says what else it is part of. */
typedef enum sw_block_role {
    SW_ROLE_OWN = 0,   /* Of the LMI's own matrix F(x), as read or built. These come first. */
    SW_ROLE_ADDED = 1, /* From sw_lmi_intersect() or sw_lmi_box(). */
    SW_ROLE_BOUNDS = 2 /* The bounds of a correlation table, which no determinant includes. */
} sw_block_role;

SW_API sw_block_role sw_lmi_block_role(const sw_lmi *lmi, int block);

/* The blocks of the LMI's own matrix, and the sum of their sizes. */
SW_API int sw_lmi_own_block_count(const sw_lmi *lmi);
SW_API int sw_lmi_own_matrix_size(const sw_lmi *lmi);

/* What an LMI that was read from a correlation table knows of it. */
typedef struct sw_table_info {
    int size;
    const char *const *names; /* Of its rows, in UTF-8. NULL if it has none. */
    const int *row, *column;  /* The cell of each variable, from 0, with row > column. */
} sw_table_info;

/* Borrowed from the LMI. NULL if it is not from a table. */
SW_API const sw_table_info *sw_lmi_table(const sw_lmi *lmi);

/* For rebuilding an LMI from its entries: first a role for each block, and then any table. Both
 * copy their argument. Call them alike on every rank. */
SW_API sw_status sw_lmi_set_block_roles(sw_context *context, sw_lmi *lmi,
                                        const sw_block_role *roles);
SW_API sw_status sw_lmi_set_table(sw_context *context, sw_lmi *lmi, const sw_table_info *table);

/* Reads an LMI back, as sw_lmi_from_entries() takes it: the nonzero entries with row <= column, in
 * the order of matrix, block, row and column. Sets *count to how many there are, and writes the
 * first `capacity` of them, so a call with a capacity of 0 finds the room that is needed. Not
 * collective. SW_ERR_USAGE on any rank but 0, and for an LMI that is spread over a group. */
SW_API sw_status sw_lmi_entries(sw_context *context, const sw_lmi *lmi, size_t capacity,
                                sw_entry *entries, size_t *count);

/* The file's objective c.x + constant. `coefficients` is NULL if it has none. */
typedef struct sw_objective {
    const double *coefficients;
    double constant;
    bool maximize;
} sw_objective;

/* Borrowed from the LMI. The coefficients of any hidden variables follow the n of x. */
SW_API const sw_objective *sw_lmi_objective(const sw_lmi *lmi);

/* Copies `objective`, of n coefficients, into the LMI; NULL removes the one it has. Call it alike
 * on every rank. */
SW_API sw_status sw_lmi_set_objective(sw_context *context, sw_lmi *lmi,
                                      const sw_objective *objective);

#endif
