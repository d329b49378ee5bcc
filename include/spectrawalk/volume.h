/* The volume of a body, with a confidence interval. */
#ifndef SPECTRAWALK_VOLUME_H
#define SPECTRAWALK_VOLUME_H

#include <spectrawalk/body.h>
#include <spectrawalk/run.h>

/* How the volume between the outermost and the innermost ball is measured (docs/volume.md). */
typedef enum sw_estimator {
    /* The faster for the body. It is the ratios for a hit-and-run, for a range of ratios that is
     * not the default, and for a checkpoint of release 0.1. */
    SW_ESTIMATOR_AUTO = 0,
    SW_ESTIMATOR_PRESSURE = 1, /* Integrates the billiard's pressure on the balls. */
    SW_ESTIMATOR_RATIOS = 2    /* The paper's: counts each ball's share of the one before. */
} sw_estimator;

typedef struct sw_volume_options {
    size_t size;
    double error;      /* 0.1: the relative half-width of the interval. */
    double confidence; /* 0.95 */
    sw_walk walk;      /* Billiard, or either hit-and-run. */
    double ratio_low;  /* 0.1 and 0.2: where the schedule aims each phase's ratio. */
    double ratio_high;
    bool relative;     /* false. Measure a flat body within its affine hull. */
    uint32_t reserved; /* Padding, which earlier releases left undefined. */
    sw_estimator estimator;
} sw_volume_options;

SW_API void sw_volume_options_init(sw_volume_options *options, size_t size);

/* With balls B_1 > B_2 > ... > B_k about the centre of the rounded body S, and B_0 all of space,
 * phase i < k measures vol(S & B_i+1) / vol(S & B_i), and the last one vol(S & B_k) / vol(B_k). */
typedef struct sw_phase {
    double radius; /* Of the phase's smaller ball, after a rounding that keeps volumes. */
    double ratio;
    double ratio_se;
    uint64_t segments; /* Behind this ratio, warm-up left out. */
} sw_phase;

/* The logarithms are natural. They are NAN if the run stopped before it had an estimate. */
typedef struct sw_volume_result {
    const sw_run_report *run;
    double log_volume;
    double log_volume_se;
    double log_volume_low; /* The interval, at the confidence asked for. */
    double log_volume_high;
    int phase_count;
    const sw_phase *const *phases;
    sw_estimator estimator; /* The one that ran. AUTO if the run ended before it chose. */
} sw_volume_result;

/* Collective. */
SW_API sw_status sw_volume(sw_context *context, const sw_body *body, const sw_run_options *run,
                           const sw_volume_options *options, sw_volume_result **out);
SW_API void sw_volume_result_destroy(sw_volume_result *result);

#endif
