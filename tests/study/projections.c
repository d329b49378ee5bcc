/* Whether the 95% intervals of projections' volumes hold as often as they say, and without bias.
 *
 *     projections [FIRST [LAST]]     runs those rows of the table, from 0; all by default */
#include "support/check.h"
#include "support/lifts.h"

#include <math.h>
#include <stdlib.h>

enum { SEEDS = 200, FINE_SEEDS = 10 };

typedef struct row {
    lift_name name;
    bool skewed;
    int runs;
    double error;
} row;

static const row ROWS[] = {
    {LIFT_CHSH, false, SEEDS, 0.1},          {LIFT_QUARTIC, false, SEEDS, 0.1},
    {LIFT_NUCLEAR, false, SEEDS, 0.1},       {LIFT_CROSS, false, SEEDS, 0.1},
    {LIFT_CHSH, true, SEEDS, 0.1},           {LIFT_QUARTIC, true, SEEDS, 0.1},
    {LIFT_NUCLEAR, true, SEEDS, 0.1},        {LIFT_CROSS, true, SEEDS, 0.1},
    {LIFT_CHSH, false, FINE_SEEDS, 0.005},   {LIFT_QUARTIC, true, FINE_SEEDS, 0.005},
    {LIFT_NUCLEAR, true, FINE_SEEDS, 0.005}, {LIFT_CROSS, false, FINE_SEEDS, 0.005},
    {LIFT_BLOCH, false, FINE_SEEDS, 0.005},
};
enum { ROW_COUNT = sizeof ROWS / sizeof *ROWS };

static coverage run_row(sw_context *context, const row *each)
{
    exact_body body = lift_exact(context, each->name);
    if (each->skewed)
        body = lift_skewed(context, body);
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = 1000 * (uint64_t)(each - ROWS) + 1;
    sw_volume_options options;
    sw_volume_options_init(&options, sizeof options);
    options.error = each->error;
    return exact_coverage(context, body, &run, &options, each->runs);
}

int main(int count, char **arguments)
{
    const long first = count > 1 ? strtol(arguments[1], NULL, 10) : 0;
    const long last = count > 1 ? strtol(arguments[count - 1], NULL, 10) : ROW_COUNT - 1;
    sw_context *context;
    if (first < 0 || last >= ROW_COUNT || sw_context_create(&context) != SW_OK)
        return 2;
    bool passed = true;
    printf("| body | error | runs | held | mean error in the log | error / se, rms | segments | "
           "fallbacks |\n");
    for (const row *each = ROWS + first; each <= ROWS + last; each++) {
        const coverage found = run_row(context, each);
        const bool good = fabs(found.bias) < 0.05 * each->error + 3.5 * found.bias_se &&
                          (found.runs < SEEDS || found.held >= 0.9 * found.runs);
        printf("| %s%s | %g | %d | %.1f%% | %+.4f +- %.4f | %.2f | %.0f | %.1f |%s\n",
               lift_title(each->name), each->skewed ? ", skewed" : "", each->error, found.runs,
               100.0 * found.held / found.runs, found.bias, found.bias_se, found.spread,
               found.segments, found.fallbacks, good ? "" : " FAILED");
        (void)fflush(stdout);
        passed = passed && good;
    }
    sw_context_destroy(context);
    return !passed;
}
