/* Every walk with every density that it serves, against exact moments, over many seeds.
 *
 *     laws [SEEDS [COUNT [LAW [WALK]]]]
 *
 * LAW and WALK pick those whose name holds that text. For each pair it prints the larger bias of
 * the two moments, in standard errors of the mean over all seeds, and the root mean square of the
 * errors in units of the reported standard error, which should be near 1. */
#include "support/laws.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct tally {
    double runs, covered;
    int failures;
} tally;

static void study(sw_context *context, const law *wanted, const law_walk *walk, uint64_t seeds,
                  uint64_t count, tally *all)
{
    double sum[LAW_MOMENTS] = {0};
    double square = 0.0;
    double ess = 0.0;
    double seconds = 0.0;
    double inside = 1.0;
    uint64_t fallbacks = 0;
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        law_outcome outcome;
        const uint64_t own_seed = seed + 1000000 * (uint64_t)(wanted - LAWS);
        if (law_run(context, wanted, walk, own_seed, count, &outcome) != SW_OK) {
            printf("%-24s %-14s FAILED: %s\n", wanted->name, walk->name,
                   sw_context_message(context));
            all->failures++;
            return;
        }
        for (int i = 0; i < LAW_MOMENTS; i++) {
            sum[i] += outcome.z[i];
            square += outcome.z[i] * outcome.z[i];
            all->covered += fabs(outcome.z[i]) < 1.96;
            all->runs++;
        }
        ess += outcome.ess;
        seconds += outcome.report.seconds;
        inside = fmin(inside, outcome.inside);
        fallbacks += outcome.report.oracle_fallbacks;
    }
    const double root = sqrt((double)seeds);
    const double bias = sum[fabs(sum[1]) > fabs(sum[0])] / root;
    const double spread = sqrt(square / LAW_MOMENTS) / root;
    const bool good = fabs(bias) < 4.0 && spread < 1.05 + 3.0 / root && inside == 1.0;
    all->failures += !good;
    printf("%-24s %-14s %6.2f %6.2f %9.3f %9.0f %9llu%s%s\n", wanted->name, walk->name, bias,
           spread, ess / (double)(seeds * count), ess / seconds, (unsigned long long)fallbacks,
           inside == 1.0 ? "" : "  OUTSIDE", good ? "" : "  FAILED");
    (void)fflush(stdout);
}

int main(int argc, char **argv)
{
    const uint64_t seeds = argc > 1 ? strtoull(argv[1], NULL, 10) : 10;
    const uint64_t count = argc > 2 ? strtoull(argv[2], NULL, 10) : 20000;
    sw_context *context;
    if (sw_context_create(&context) != SW_OK)
        return 1;
    tally all = {0};
    printf("%-24s %-14s %6s %6s %9s %9s %9s\n", "law", "walk", "bias", "spread", "ESS/point",
           "ESS/s", "fallbacks");
    for (const law *wanted = LAWS; wanted < LAWS + LAW_COUNT; wanted++)
        for (const law_walk *walk = LAW_WALKS; walk < LAW_WALKS + LAW_WALK_COUNT; walk++)
            if (law_suits(wanted, walk) && (argc <= 3 || strstr(wanted->name, argv[3])) &&
                (argc <= 4 || strstr(walk->name, argv[4])))
                study(context, wanted, walk, seeds, count, &all);
    printf("%.1f%% of %.0f errors are within 1.96 standard errors; %d pairs failed\n",
           100.0 * all.covered / all.runs, all.runs, all.failures);
    sw_context_destroy(context);
    return all.failures > 0 || all.runs == 0.0;
}
