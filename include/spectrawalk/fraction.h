/* The share of one body that lies inside another, however small, with a confidence interval. */
#ifndef SPECTRAWALK_FRACTION_H
#define SPECTRAWALK_FRACTION_H

#include <spectrawalk/volume.h>

/* All give the same answer. docs/fraction.md describes them. */
typedef enum sw_fraction_method {
    SW_FRACTION_AUTO = 0,     /* The first of the others that suits the two bodies. */
    SW_FRACTION_COUNTING = 1, /* For a share of a sixth or more. */
    SW_FRACTION_PRESSURE = 2, /* Counts in an enlarged intersection, and shrinks that again. */
    SW_FRACTION_VOLUMES = 3   /* Divides two volumes. For an intersection of any shape. */
} sw_fraction_method;

typedef struct sw_fraction_options {
    size_t size;
    double error;      /* 0.1: the relative half-width of the interval. */
    double confidence; /* 0.95 */
    sw_fraction_method method;
} sw_fraction_options;

SW_API void sw_fraction_options_init(sw_fraction_options *options, size_t size);

/* The logarithms are natural, and at most 0. They are NAN if the run stopped before it had an
 * estimate. For an intersection with no volume, `log_fraction` is -INFINITY and the others are NAN.
 */
typedef struct sw_fraction_result {
    const sw_run_report *run;
    double log_fraction;
    double log_fraction_se;
    double log_fraction_low; /* The interval, at the confidence asked for. */
    double log_fraction_high;
    int affine_dimension;      /* Of the body, in whose affine hull both volumes are meant. */
    sw_fraction_method method; /* The one that ran. AUTO if none had to, or none was chosen yet. */

    /* The fraction is the product of the phases' ratios. With K(s) the part of the body that is in
     * the intersection enlarged s times, each is the share of K(radius) in the K of the phase
     * before, or for the first in the body. The last has the radius 1. Two volumes give no phases.
     */
    int phase_count;
    const sw_phase *const *phases;

    double log_body_volume; /* The two volumes, by that method; NAN by the others. */
    double log_intersection_volume;

    /* Whether the dimensions of both the body and the intersection were certified. If not, a
     * fraction of 0 may stand for an intersection that is thinner than roundoff. */
    bool certified;
} sw_fraction_result;

/* Collective. vol(lmi & inside) / vol(lmi), for two LMIs in the same variables. The first must be
 * bounded and not empty, and may be flat; `inside` may be anything. It prepares both the body and
 * the intersection, with `body_options`. */
SW_API sw_status sw_fraction(sw_context *context, const sw_lmi *lmi, const sw_lmi *inside,
                             const sw_body_options *body_options, const sw_run_options *run,
                             const sw_fraction_options *options, sw_fraction_result **out);
SW_API void sw_fraction_result_destroy(sw_fraction_result *result);

#endif
