/* When to stop sampling: once the diagnostics show that the chains have mixed and the accuracy has
 * been reached, or that it never will be. */
#ifndef SW_SAMPLER_STOPPING_RULE_H
#define SW_SAMPLER_STOPPING_RULE_H

#include "core/context.h"

/* The schedule of checks. It is plain data, and starts from zeros. */
typedef struct sw_stopping_rule {
    double accuracy;  /* What was asked for. */
    uint64_t next;    /* The number of draws at which to check next. */
    double projected; /* The draws that the last check expected to need. */
    /* The last check that was a clear step forward, since the chains should have mixed. */
    double best_draws, best_shortfall;
} sw_stopping_rule;

typedef enum sw_stopping_decision { SW_GO_ON, SW_REACHED, SW_OUT_OF_REACH } sw_stopping_decision;

/* Prepares for an accuracy, which may differ from that of the run that is resumed. */
void sw_stopping_rule_aim(sw_stopping_rule *rule, double accuracy);

/* After `draws` draws, which seem too few by the factor `shortfall`, or NAN if that is not known.
 * `mixing_time` is the draws in which a chain should forget its past. */
sw_stopping_decision sw_stopping_rule_check(sw_stopping_rule *rule, uint64_t draws,
                                            double shortfall, double mixing_time);

/* By what factor chains with these diagnostics are too short to be trusted. At most 1 if they have
 * mixed, and NAN if a diagnostic is. */
double sw_mixing_shortfall(double min_ess, double max_rhat);

/* Says that they have not. */
void sw_warn_unmixed(sw_context *context, double min_ess, double max_rhat);

#endif
