/* Seeded bodies with sparse equalities, as real models have them, whose status and dimension are
 * known by construction. */
#ifndef SW_TESTS_CONSTRAINED_H
#define SW_TESTS_CONSTRAINED_H

#include "support/check.h"

extern const int CONSTRAINED_KINDS;
const char *constrained_kind_name(int kind);

typedef struct constrained_outcome {
    const char *fault; /* NULL if the verdict is right. */
    bool certified;
} constrained_outcome;

/* Makes and prepares one body, or its twin that is empty. A flow has at most `most_nodes` nodes,
 * and the other kinds grow with that too. */
constrained_outcome constrained_trial(sw_context *context, int kind, bool empty, uint64_t seed,
                                      int most_nodes);

#endif
