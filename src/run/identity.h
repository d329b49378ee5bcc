/* The head of a checkpoint: whose run it holds, and that run's report so far. */
#ifndef SW_RUN_IDENTITY_H
#define SW_RUN_IDENTITY_H

#include "run/archive.h"

typedef struct sw_identity {
    struct sw_identity_record {
        char task[16];
        uint64_t body;     /* The body's fingerprint. */
        uint64_t settings; /* A hash of the options that must match. */
        uint64_t seed;
        uint64_t chains;
        double seconds;
        uint64_t points, segments, reflections, rejected_steps, oracle_fallbacks;
    } run;
    uint64_t method; /* As in sw_run. */
} sw_identity;

/* Collective. Writes it, or reads it from a checkpoint of any version. */
sw_status sw_identity_archive(sw_identity *identity, sw_archive *archive);

#endif
