/* What the four tasks share: chains, walks, checkpoints, and the report of a run.
 *
 * The same body, options, seed and chain count give the same bits on any number of threads, or of
 * ranks of one CPU type, stopped and resumed or not, provided that BLAS runs on one thread. */
#ifndef SPECTRAWALK_RUN_H
#define SPECTRAWALK_RUN_H

#include <spectrawalk/groups.h>

typedef enum sw_walk {
    SW_WALK_AUTO = 0, /* Billiard for the uniform density, HMC for any other. */
    SW_WALK_BILLIARD = 1,
    SW_WALK_HNR = 2,  /* Hit-and-run. */
    SW_WALK_CDHR = 3, /* Hit-and-run along coordinate directions. */
    SW_WALK_HMC = 4,  /* Hamiltonian Monte Carlo with reflections. */
    SW_WALK_BALL = 5
} sw_walk;

/* The instruction set of the `lanes` kernel. */
typedef enum sw_simd {
    SW_SIMD_AUTO = 0, /* The widest that every rank's CPU has. */
    SW_SIMD_BASELINE = 1,
    SW_SIMD_AVX2 = 2,
    SW_SIMD_AVX512 = 3
} sw_simd;

/* The widest that this CPU has. */
SW_API sw_simd sw_simd_best(void);

/* The arithmetic of the `lanes` kernel. Points and sums are always doubles. */
typedef enum sw_precision {
    SW_PRECISION_AUTO = 0, /* Single where its roundoff is far below the error asked for. */
    SW_PRECISION_DOUBLE = 1,
    SW_PRECISION_SINGLE = 2
} sw_precision;

typedef struct sw_run_options {
    size_t size;
    uint64_t seed;
    bool draw_seed; /* false. If true, `seed` is drawn, or taken from the checkpoint resumed. */
    int chains; /* Over all ranks. 0: growing with the ranks, or as in the checkpoint resumed. */
    sw_kernel kernel;
    sw_simd simd;
    sw_precision precision;
    double time_limit;       /* Seconds from the call; 0 for none. */
    const char *checkpoint;  /* A path, or NULL. Also written on a stop, and at the end. */
    double checkpoint_every; /* 300 seconds. */
    bool resume;             /* Go on from `checkpoint` if it exists. */
} sw_run_options;

SW_API void sw_run_options_init(sw_run_options *options, size_t size);

typedef struct sw_run_report {
    uint64_t seed;
    int chains;
    int ranks;
    int idle_ranks;   /* Those left without a chain: chains are dealt out in batches of up to 16. */
    sw_kernel kernel; /* Of the largest block. Like the next three, never AUTO. */
    sw_simd simd;
    sw_precision precision;
    sw_walk walk;
    double seconds; /* Those of earlier runs that this one resumed included. */
    bool converged;
    uint64_t points;   /* Completed steps. */
    uint64_t segments; /* Boundary queries. */
    uint64_t reflections;
    uint64_t rejected_steps;
    uint64_t oracle_fallbacks; /* Queries that the kernel could not answer. */
    int threads;               /* Those that the context allowed, */
    int idle_threads; /* and how many of them were never started, for want of a batch of chains. */
} sw_run_report;

#endif
