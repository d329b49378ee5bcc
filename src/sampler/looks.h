/* When to stop drawing: at a count, or when a look at the diagnostics finds nothing wanting. */
#ifndef SW_SAMPLER_LOOKS_H
#define SW_SAMPLER_LOOKS_H

#include "core/context.h"

/* The schedule of looks. It is plain data, and starts from zeros. */
typedef struct sw_looks {
    double accuracy;  /* What was asked for. */
    uint64_t next;    /* The turn of the next look. */
    double projected; /* The turns that the last look expected to need. */
    /* The last look that was a clear step forward, since the chains should have mixed. */
    double best_turns, best_shortfall;
} sw_looks;

typedef enum sw_look_verdict { SW_GO_ON, SW_REACHED, SW_HOPELESS } sw_look_verdict;

/* Prepares for an accuracy, which may differ from that of the run that is resumed. */
void sw_looks_aim(sw_looks *looks, double accuracy);

/* After `turns` turns, which seem too few by the factor `shortfall`, or NAN if that is not known.
 * `memory` is the turns in which a chain should forget its past. */
sw_look_verdict sw_looks_judge(sw_looks *looks, uint64_t turns, double shortfall, double memory);

/* By what factor chains with these diagnostics are too short to be trusted. At most 1 if they have
 * mixed, and NAN if a diagnostic is. */
double sw_mixing_shortfall(double min_ess, double max_rhat);

/* Says that they have not. */
void sw_warn_unmixed(sw_context *context, double min_ess, double max_rhat);

#endif
