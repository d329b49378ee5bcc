#include "support/coverage_table.h"

#include <math.h>
#include <stdlib.h>

/* How many standard errors from the ideal a count or a mean may be by chance. */
static const double CHANCE = 3.5;

/* What a run that stops by its own variance may cost: a bias of this share of the error asked for,
 * and this much coverage. */
static const double BIAS_ALLOWED = 0.05;
static const double COVERAGE_ALLOWED = 0.015;

static bool covers(int held, int runs)
{
    return fabs(held - 0.95 * runs) <=
           COVERAGE_ALLOWED * runs + CHANCE * sqrt(0.95 * 0.05 * runs) + 1.0;
}

int coverage_table(int count, char **arguments, int rows, coverage_row (*run)(sw_context *, int))
{
    const long first = count > 1 ? strtol(arguments[1], NULL, 10) : 0;
    const long last = count > 1 ? strtol(arguments[count - 1], NULL, 10) : rows - 1;
    sw_context *context;
    if (first < 0 || last < first || last >= rows || sw_context_create(&context) != SW_OK)
        return 2;
    int held = 0;
    int runs = 0;
    bool passed = true;
    puts("| case | runs | by pressure | held | mean error in the log | error / se, rms | segments "
         "|");
    for (long i = first; i <= last; i++) {
        const coverage_row row = run(context, (int)i);
        const coverage found = row.found;
        const double bias_se = fmax(found.bias_se, found.mean_se / sqrt(found.runs));
        const bool good = fabs(found.bias) < BIAS_ALLOWED * row.error + CHANCE * bias_se &&
                          covers(found.held, found.runs);
        printf("| %s | %d | %d | %.1f%% | %+.4f +- %.4f | %.2f | %.0f |%s\n", row.name, found.runs,
               found.by_pressure, 100.0 * found.held / found.runs, found.bias, bias_se,
               found.spread, found.segments, good ? "" : " FAILED");
        (void)fflush(stdout);
        held += found.held;
        runs += found.runs;
        passed = passed && good;
    }
    printf("Together, %.1f%% of %d held.\n", 100.0 * held / runs, runs);
    sw_context_destroy(context);
    return !(passed && covers(held, runs));
}
