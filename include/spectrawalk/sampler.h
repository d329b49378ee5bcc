/* What sw_sample(), sw_expect() and sw_integrate() share: the density, and the walk that samples
 * it. */
#ifndef SPECTRAWALK_SAMPLER_H
#define SPECTRAWALK_SAMPLER_H

#include <spectrawalk/function.h>
#include <spectrawalk/likelihood.h>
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

/* A kind as a member of a set of them, for `factors`. */
#define SW_FACTOR(kind) (1U << (unsigned)(kind))

/* The matrix F whose determinant is meant. The bounds of a correlation table are never in it. */
typedef enum sw_determinant_of {
    SW_DETERMINANT_OF_DEFAULT = 0, /* All, with a warning if anything was added to the LMI. */
    SW_DETERMINANT_OF_ALL = 1,     /* With the blocks from sw_lmi_intersect() and sw_lmi_box(). */
    SW_DETERMINANT_OF_FILE = 2     /* Without those, which then only bound the body. */
} sw_determinant_of;

/* How SW_WALK_HMC follows its trajectories. Where the options name no walk, integrator, step length
 * or limit on reflections, the library takes the fastest of its exact methods instead. */
typedef enum sw_integrator {
    SW_INTEGRATOR_AUTO = 0,       /* Exact parabolas for the Boltzmann density, else leapfrog. */
    SW_INTEGRATOR_LEAPFROG = 1,   /* With a Metropolis test, which makes it exact. */
    SW_INTEGRATOR_COLLOCATION = 2 /* Polynomial arcs, exact only to their tolerance. */
} sw_integrator;

/* The density is the product of `density`, `factors` and `likelihood`. The parameters of the kinds
 * that are not in it are ignored. Vectors have the body's n values. */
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

    unsigned factors; /* 0. Further kinds, as in SW_FACTOR(SW_DENSITY_BOLTZMANN) | ... */
    sw_determinant_of determinant_of;
    const sw_likelihood *likelihood; /* NULL: none. */
} sw_sampler_options;

SW_API void sw_sampler_options_init(sw_sampler_options *options, size_t size);

#endif
