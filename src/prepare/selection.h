/* A set of rows of the LMI and of vectors, as the search gathers it for a witness. In a Hermitian
 * block each comes with its twin in the real form. A call that takes a context is collective over
 * the group. */
#ifndef SW_PREPARE_SELECTION_H
#define SW_PREPARE_SELECTION_H

#include "prepare/hull.h"
#include "prepare/tidy.h"

typedef struct sw_selection {
    const sw_pencil *lmi;
    const size_t *offset; /* Of its blocks. */
    bool *rows, *leads;   /* By index. */
    size_t count;
    sw_sparse_vector *vectors;
    sw_pool *lasting; /* Owns the vectors' arrays, which a hull may come to borrow. */
} sw_selection;

/* An empty one. */
sw_status sw_selection_create(sw_context *context, sw_pool *pool, sw_pool *lasting,
                              const sw_pencil *lmi, sw_selection *out);

static inline bool sw_selection_has(const sw_selection *selection, size_t index)
{
    return selection->rows[index] || selection->leads[index];
}

static inline sw_part sw_selection_part(const sw_selection *selection)
{
    return (sw_part){selection->rows, selection->count, selection->vectors};
}

/* The unit vector of an index. */
sw_sparse_vector sw_selection_row(const sw_selection *selection, size_t index);

/* The index of a row's twin, or its own. */
size_t sw_selection_twin(const sw_selection *selection, size_t index);

void sw_selection_add_row(sw_selection *selection, size_t index);

/* Adds all of `other`, but for the rows that are `excepted`, by index, which may be NULL. */
void sw_selection_join(sw_selection *selection, const sw_selection *other, const bool *excepted);

/* A block of a tidy pencil as it tends to a singular limit. Each array is by entry. */
typedef struct sw_fading {
    const sw_block *block;
    const size_t *source; /* By row: the LMI's index. */
    const double *early, *late, *limit;
    const double *early_shift; /* By row: what `early` lacks on its diagonal. May be NULL. */
} sw_fading;

/* A slack that vanishes keeps less than this share of itself from early to late. */
#define SW_VANISHING 0.03

typedef enum sw_basis_style {
    SW_BASIS_ROWS,      /* Only the rows whose diagonal entry vanishes. */
    SW_BASIS_FRACTIONS, /* Vectors too, with simple fractions where those fit. */
    SW_BASIS_COMPUTED   /* Vectors as they come out. */
} sw_basis_style;

/* Adds a basis of the limit's kernel. A spread block gives only rows. */
sw_status sw_selection_add_kernel(sw_context *context, sw_selection *selection,
                                  const sw_fading *fading, sw_basis_style style);

typedef enum sw_forms {
    SW_FORMS_WITHIN, /* u'Fv, for u and v of the selection. */
    SW_FORMS_ACROSS  /* Every entry of Fv. */
} sw_forms;

/* Leaves out most of those that are zero throughout. */
sw_status sw_selection_forms(sw_context *context, sw_pool *pool, const sw_selection *selection,
                             sw_forms which, sw_form_list *out);

#endif
