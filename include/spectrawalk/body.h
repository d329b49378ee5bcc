/* A body: an LMI that has been examined, centred and rounded, ready for any task. */
#ifndef SPECTRAWALK_BODY_H
#define SPECTRAWALK_BODY_H

#include <spectrawalk/lmi.h>

/* Never changes once made, so threads may share it. Its LMI may be changed or destroyed. */
typedef struct sw_body sw_body;

typedef struct sw_body_options {
    size_t size;
    bool rounding;    /* true. Without it the walks move in the LMI's own metric. */
    char reserved[7]; /* Padding, which earlier releases left undefined. */
    /* true. sw_optimize() checks its bounds on the LMI as given, whose memory the body then holds
     * on to. Without this that memory goes with the LMI, and no bound is proved. */
    bool prove_bounds;
} sw_body_options;

SW_API void sw_body_options_init(sw_body_options *options, size_t size);

/* Collective. Succeeds for an empty, unbounded or flat body too: its info says which, and a task
 * that cannot work on it fails with the matching status. */
SW_API sw_status sw_body_create(sw_context *context, const sw_lmi *lmi,
                                const sw_body_options *options, sw_body **out);

/* Collective. */
SW_API void sw_body_destroy(sw_body *body);

/* The first of these that holds. */
typedef enum sw_body_status {
    SW_BODY_EMPTY = 0,
    SW_BODY_UNBOUNDED = 1,
    SW_BODY_FLAT = 2,
    SW_BODY_BOUNDED = 3
} sw_body_status;

typedef struct sw_body_info {
    sw_body_status status;
    int dimension;        /* n */
    int matrix_size;      /* m */
    int affine_dimension; /* Of the affine hull; -1 if empty. */
    const double *center; /* A point of the relative interior; NULL if empty. */
    const double *ray;    /* A unit direction that never leaves; NULL unless unbounded. */
    /* The status and the affine dimension have witnesses that were checked on the LMI as given. If
     * not, they are the search's best guess, and sw_body_create() has warned. */
    bool certified;
    /* 0 if every equation of those witnesses holds exactly. Otherwise the data were rounded, and
     * this is the largest residual as a share of its terms, at most 1.8e-15. NAN if not certified.
     */
    double residual;
    int hidden; /* The variables that a projection hides; 0 for any other body. */
} sw_body_info;

/* Borrowed from the body. */
SW_API const sw_body_info *sw_body_get_info(const sw_body *body);

#endif
