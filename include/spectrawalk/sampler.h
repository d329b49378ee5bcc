/* What sw_sample() and sw_expect() share: the density, and the walk that samples it. */
#ifndef SPECTRAWALK_SAMPLER_H
#define SPECTRAWALK_SAMPLER_H

#include <spectrawalk/function.h>
#include <spectrawalk/run.h>

/* On a flat body, a density is one within the affine hull. On an unbounded body, one whose
 * integral is infinite fails with SW_ERR_UNBOUNDED. */
typedef enum sw_density_kind {
    SW_DENSITY_UNIFORM = 0,
    SW_DENSITY_BOLTZMANN = 1,   /* exp(-objective . x / temperature) */
    SW_DENSITY_GAUSSIAN = 2,    /* exp(-|x - mean|^2 / (2 sigma^2)) */
    SW_DENSITY_DETERMINANT = 3, /* det F(x) ^ power */
    SW_DENSITY_POTENTIAL = 4    /* exp(-potential(x)) */
} sw_density_kind;

/* How SW_WALK_HMC follows its trajectories. */
typedef enum sw_integrator {
    SW_INTEGRATOR_AUTO = 0,       /* Exact parabolas for the Boltzmann density, else leapfrog. */
    SW_INTEGRATOR_LEAPFROG = 1,   /* With a Metropolis test, which makes it exact. */
    SW_INTEGRATOR_COLLOCATION = 2 /* Polynomial arcs, exact only to their tolerance. */
} sw_integrator;

/* A density ignores the parameters of the others. Vectors have the body's n values. */
typedef struct sw_sampler_options {
    size_t size;
    sw_density_kind density;
    double temperature;           /* 1 */
    const double *objective;      /* NULL: the file's, negated if the file maximises it. */
    const double *mean;           /* NULL: the origin. */
    double sigma;                 /* 1 */
    double power;                 /* 1. At least 0. */
    const sw_function *potential; /* Convex, and finite inside the body. */
    bool boundary;                /* false. Points on the boundary, uniform by surface area. */

    sw_walk walk;
    sw_integrator integrator;
    int degree;               /* 4: of the collocation's arcs, from 2 to 8. */
    uint64_t walk_length;     /* 1: the steps from one point to the next. */
    double step_length;       /* The paper's tau, or the ball walk's radius. 0: tuned. */
    uint64_t max_reflections; /* The paper's rho. 0: tuned. */

    const double *start; /* Strictly inside. NULL: near the centre, or the density's mode. */
    /* The steps that each chain drops, in which the walk is tuned. -1: as many as it takes for the
     * chains to settle. With 0 nothing is tuned. */
    int64_t burn_in;

    bool whole_draws; /* false. Round a count of points up, so that every chain gives as many. */
} sw_sampler_options;

SW_API void sw_sampler_options_init(sw_sampler_options *options, size_t size);

#endif
