/* Densities on bodies whose moments are known exactly, and the walks that must reproduce them. */
#ifndef SW_TESTS_LAWS_H
#define SW_TESTS_LAWS_H

#include <spectrawalk.h>

enum { LAW_MOMENTS = 2 };

typedef struct law {
    const char *name;
    const char *file; /* The text of the body's file; or if NULL, a family and its size. */
    sw_family family;
    int size;
    sw_density_kind density;
    double parameter; /* The temperature, sigma or power. */
    double vector[4]; /* The objective or the mean. */
    const char *potential;
    bool boundary;
    struct {
        const char *text;
        double exact;
    } moments[LAW_MOMENTS];
} law;

typedef struct law_walk {
    const char *name;
    sw_walk walk;
    sw_integrator integrator;
    int degree;
} law_walk;

extern const law LAWS[];
extern const size_t LAW_COUNT;
extern const law_walk LAW_WALKS[];
extern const size_t LAW_WALK_COUNT;

/* Whether the walk serves the law, and is not another name for an earlier one there. */
bool law_suits(const law *wanted, const law_walk *walk);

typedef struct law_outcome {
    double z[LAW_MOMENTS]; /* The errors, in standard errors. */
    double inside;         /* The share of the points that satisfy the LMI. */
    double ess;            /* The least of the moments'. */
    sw_run_report report;
} law_outcome;

/* Estimates the moments from `count` points. */
sw_status law_run(sw_context *context, const law *wanted, const law_walk *walk, uint64_t seed,
                  uint64_t count, law_outcome *outcome);

#endif
