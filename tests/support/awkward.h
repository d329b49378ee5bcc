/* Seeded random bodies whose nature is known by construction, in disguises that hide it. */
#ifndef SW_TESTS_AWKWARD_H
#define SW_TESTS_AWKWARD_H

#include "support/model.h"

typedef struct awkward {
    model lmi;
    sw_body_status status;
    int affine_dimension, lines;
    bool degenerate; /* Rounding errors may change its nature, so a refusal will do. */
} awkward;

extern const int AWKWARD_KINDS;
extern const int AWKWARD_DISGUISES;
const char *awkward_kind_name(int kind);
const char *awkward_disguise_name(int disguise);

void awkward_make(int kind, sw_random *random, awkward *out);

/* Disguise 0 changes nothing. */
void awkward_disguise(int disguise, sw_random *random, awkward *body);

/* Makes, disguises and prepares one body. Returns what went wrong, or NULL, and adds 1 to any
 * *certified if the verdict is. Collective. */
const char *awkward_trial(sw_context *context, int kind, int disguise, uint64_t seed,
                          long *certified);

#endif
