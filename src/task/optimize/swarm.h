/* The annealing's chains: they walk in a Boltzmann density, keep the best point that any of them
 * has visited, and are rounded again wherever they have got to. Every call is collective unless it
 * says otherwise. */
#ifndef SW_TASK_OPTIMIZE_SWARM_H
#define SW_TASK_OPTIMIZE_SWARM_H

#include "ensemble/ensemble.h"
#include "task/optimize/prover.h"
#include "walk/density.h"

typedef struct sw_swarm {
    sw_prover *prover; /* For its goal, its trace and its barrier. */
    sw_ensemble *ensemble;
    sw_density density;
    double *energy; /* The density's objective. */

    double *best;          /* In z. */
    double *mean;          /* In z, after sw_swarm_regroup(). */
    sw_walk_counts counts; /* Since the last tuning. */
    double margin;         /* The share of F at the origin that rounding errors could take. */

    /* The best point of one round on this rank. */
    struct {
        double value; /* slope . y */
        double chain;
        double *y;
    } leader;
    double *slope; /* Of the goal, in y. */
    double *work;
    sw_sum *sums;
} sw_swarm;

/* Lives in the run's pool and borrows `prover`; it must not be moved. */
sw_status sw_swarm_create(sw_run *run, sw_prover *prover, sw_walk walk, sw_swarm *out);
void sw_swarm_destroy(sw_swarm *swarm);

/* Not collective. Sets the density exp(-goal / temperature - trace / cap). */
void sw_swarm_set_density(sw_swarm *swarm, double temperature, double cap);

/* Not collective. How far the energy falls within a unit of the origin. That ball is inside the
 * body, so in equilibrium this is at most about the dimension. */
double sw_swarm_force(const sw_swarm *swarm);

/* Not collective. Fits the walk to the density and the metric. HMC's steps are made `stretch` times
 * as long as they would be. */
void sw_swarm_tune(sw_swarm *swarm, double stretch);

/* One round towards `steps` steps of each chain since the last regrouping. */
sw_status sw_swarm_advance(sw_swarm *swarm, uint64_t steps, bool *arrived);

/* Finds the chains' mean, and makes the barrier's Hessian there their metric. *sound is false, and
 * the metric is kept, if the mean's slack is lost in rounding errors. */
sw_status sw_swarm_regroup(sw_swarm *swarm, bool *sound);

/* Leaves out the density. */
sw_status sw_swarm_archive(sw_swarm *swarm, sw_archive *archive);

#endif
