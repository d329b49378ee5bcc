/* Densities on bodies whose moments are known exactly, and the walks that must reproduce them. */
#ifndef SW_TESTS_LAWS_H
#define SW_TESTS_LAWS_H

#include <spectrawalk.h>

enum { LAW_MOMENTS = 2, LAW_VARIABLES = 12, LAW_ROWS = 4 };

typedef struct law {
    const char *name;
    const char *file; /* The text of the body's file; or if NULL, a family and its size. */
    sw_family family;
    int size;
    const char *added; /* The text of a file to intersect it with. */
    unsigned factors;
    double temperature, sigma, power;
    double objective[LAW_VARIABLES], mean[LAW_VARIABLES];
    sw_determinant_of determinant_of;
    const char *potential;
    size_t likelihood_rows;
    double likelihood[LAW_ROWS][2 + LAW_VARIABLES]; /* count, b, a1, a2, ... */
    bool boundary;
    struct {
        const char *text;
        double exact;
    } moments[LAW_MOMENTS];
} law;

/* Parts of a law's initialiser. */
#define POLYTOPE(size, rows) "begin\n" size " real\n" rows "end\n"
#define ELLIPTOPE(k) .family = SW_FAMILY_ELLIPTOPE, .size = (k)
#define CUBE(n) .family = SW_FAMILY_CUBE, .size = (n)
#define BALL(n) .family = SW_FAMILY_BALL, .size = (n)
#define SIMPLEX(n) .family = SW_FAMILY_SIMPLEX, .size = (n)
#define COMPLEX_STATES(k) .family = SW_FAMILY_COMPLEX_STATES, .size = (k)
#define KIND(name) SW_FACTOR(SW_DENSITY_##name)
#define BOLTZMANN(t, ...) .factors = KIND(BOLTZMANN), .temperature = (t), .objective = {__VA_ARGS__}
#define GAUSSIAN(s, ...) .factors = KIND(GAUSSIAN), .sigma = (s), .mean = {__VA_ARGS__}
#define DETERMINANT(k) .factors = KIND(DETERMINANT), .power = (k)
#define POTENTIAL(text) .factors = KIND(POTENTIAL), .potential = (text)
#define WISHART(k, ...)                                                                            \
    .factors = KIND(DETERMINANT) | KIND(BOLTZMANN), .power = (k), .temperature = 2,                \
    .objective = {__VA_ARGS__}
#define LIKELIHOOD(rows, ...) .likelihood_rows = (rows), .likelihood = {__VA_ARGS__}

/* x >= 0 with x1 + x2 + x3 = 1. */
#define TRIANGLE "linearity 1 1\n" POLYTOPE("4 4", "1 -1 -1 -1\n0 1 0 0\n0 0 1 0\n0 0 0 1\n")
/* x1 >= 0, and x2 is free. */
#define HALF_PLANE POLYTOPE("1 3", "0 1 0\n")
/* The semidefinite matrices [x1 x2; x2 x3]. */
#define CONE "3\n1\n2\n0 0 0\n1 1 1 1 1\n2 1 1 2 1\n3 1 2 2 1\n"
/* 0 <= x1 <= 0.9, among three variables. */
#define FIRST_BOUNDED POLYTOPE("2 4", "0 1 0 0\n0.9 -1 0 0\n")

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

/* A law's body, and its density as options that borrow from both. */
typedef struct law_problem {
    sw_lmi *lmi;
    sw_body *body;
    sw_function *potential;
    sw_likelihood *likelihood;
    sw_sampler_options sampler;
} law_problem;

/* Close it even after a failure. */
sw_status law_open(sw_context *context, const law *wanted, const law_walk *walk, law_problem *out);
void law_close(law_problem *problem);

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
