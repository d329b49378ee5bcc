/* The annealing's chains: they walk in a Boltzmann density, keep the best point that any of them
 * has visited, and are rounded again wherever they have got to. Every call is collective unless it
 * says otherwise. */
#ifndef SW_TASK_OPTIMIZE_CHAINS_H
#define SW_TASK_OPTIMIZE_CHAINS_H

#include "ensemble/ensemble.h"
#include "task/optimize/dual_bound.h"
#include "walk/density.h"

typedef struct sw_annealed_chains {
    sw_dual_bound *dual; /* For its cost, its trace and its barrier. */
    sw_ensemble *ensemble;
    sw_density density;
    double *energy; /* The density's objective. */

    double *best;          /* In z. */
    double *mean;          /* In z, after sw_annealed_chains_regroup(). */
    sw_walk_counts counts; /* Since the last tuning. */
    double margin;         /* The share of F at the origin that roundoff errors could take. */

    /* The best point of one round on this rank. */
    struct {
        double value; /* slope . y */
        double chain;
        double *y;
    } leader;
    double *slope; /* Of the cost, in y. */
    double *work;
    sw_sum *sums;
} sw_annealed_chains;

/* Lives in the run's pool and borrows `dual`; it must not be moved. */
sw_status sw_annealed_chains_create(sw_run *run, sw_dual_bound *dual, sw_walk walk,
                                    sw_annealed_chains *out);
void sw_annealed_chains_destroy(sw_annealed_chains *chains);

/* Not collective. Sets the density exp(-cost / temperature - trace / cap). */
void sw_annealed_chains_set_density(sw_annealed_chains *chains, double temperature, double cap);

/* Not collective. How far the energy falls within a unit of the origin. That ball is inside the
 * body, so in equilibrium this is at most about the dimension. */
double sw_annealed_chains_force(const sw_annealed_chains *chains);

/* Not collective. Fits the walk to the density and the metric. HMC's steps are made `stretch` times
 * as long as they would be. */
void sw_annealed_chains_tune(sw_annealed_chains *chains, double stretch);

/* One round towards `steps` steps of each chain since the last regrouping. */
sw_status sw_annealed_chains_advance(sw_annealed_chains *chains, uint64_t steps, bool *arrived);

/* Finds the chains' mean, and makes the barrier's Hessian there their metric. *sound is false, and
 * the metric is kept, if the mean's slack is lost in roundoff errors. */
sw_status sw_annealed_chains_regroup(sw_annealed_chains *chains, bool *sound);

/* Leaves out the density. */
sw_status sw_annealed_chains_archive(sw_annealed_chains *chains, sw_archive *archive);

#endif
