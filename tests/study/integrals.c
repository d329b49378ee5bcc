/* How often the interval of sw_integrate() holds a closed form.
 *
 *     integrals [SEEDS [ERROR [CHAINS [NAME]]]]
 *
 * NAME picks the integrals whose name holds that text. The bias is that of the mean over all seeds,
 * in its standard error. The spread is the root mean square of the errors in units of the reported
 * standard error, and should be near 1. */
#include "support/integrals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A count of intervals or a bias this many standard deviations off fails the study. */
static const double LIMIT = 3.5;

static bool is_too_few(int held, int runs)
{
    return held < 0.95 * runs - LIMIT * sqrt(0.95 * 0.05 * runs);
}

int main(int argc, char **argv)
{
    const int seeds = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 200;
    const double error = argc > 2 ? strtod(argv[2], NULL) : 0.1;
    sw_context *context;
    if (sw_context_create(&context) != SW_OK)
        return 1;
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.chains = argc > 3 ? (int)strtol(argv[3], NULL, 10) : 0;
    int held = 0;
    int runs = 0;
    int failures = 0;
    printf("%-22s %9s %6s %6s %6s %9s %8s\n", "integral", "held", "bias", "spread", "phases",
           "segments", "seconds");
    for (const exact_integral *wanted = INTEGRALS; wanted < INTEGRALS + INTEGRAL_COUNT; wanted++) {
        if (argc > 4 && !strstr(wanted->law.name, argv[4]))
            continue;
        integral_record found;
        run.seed = 1 + 1000000 * (uint64_t)(wanted - INTEGRALS);
        const bool ran =
            integral_study(context, wanted, SW_WALK_AUTO, &run, error, seeds, &found) == SW_OK;
        const bool good = ran && !is_too_few(found.held, seeds) && fabs(found.bias) < LIMIT;
        printf("%-22s %4d/%-4d %6.2f %6.2f %6.1f %9.0f %8.3f%s %s\n", wanted->law.name, found.held,
               seeds, found.bias, found.spread, found.phases, found.segments, found.seconds,
               good ? "" : "  FAILED", ran ? "" : sw_context_message(context));
        (void)fflush(stdout);
        held += found.held;
        runs += seeds;
        failures += !good;
    }
    printf("%d of %d intervals held, or %.1f%%\n", held, runs, 100.0 * held / runs);
    sw_context_destroy(context);
    return failures > 0 || runs == 0 || is_too_few(held, runs);
}
