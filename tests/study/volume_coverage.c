/* Whether the volume's 95% interval holds exact volumes as often as it says, and without bias.
 *
 *     volume_coverage [FIRST [LAST]]     runs those rows of the table, from 0; all by default */
#include "support/check.h"
#include "support/exact_bodies.h"

#include <math.h>
#include <stdlib.h>

enum { CONTRACTIONS = -1, COVERAGE_ROWS = 8, SEEDS = 200 };

typedef struct row {
    const char *name;
    int family;
    int size;
    bool skewed;
    int runs;
    int chains;
    double error;
} row;

static const row ROWS[] = {
    {"elliptope 10", SW_FAMILY_ELLIPTOPE, 10, false, SEEDS, 0, 0.1},
    {"8 x 8 real states", SW_FAMILY_STATES, 8, false, SEEDS, 0, 0.1},
    {"5 x 8 contractions", CONTRACTIONS, 5, false, SEEDS, 0, 0.1},
    {"25-simplex", SW_FAMILY_SIMPLEX, 25, false, SEEDS, 0, 0.1},
    {"elliptope 10, skewed", SW_FAMILY_ELLIPTOPE, 10, true, SEEDS, 0, 0.1},
    {"8 x 8 real states, skewed", SW_FAMILY_STATES, 8, true, SEEDS, 0, 0.1},
    {"5 x 8 contractions, skewed", CONTRACTIONS, 5, true, SEEDS, 0, 0.1},
    {"25-simplex, skewed", SW_FAMILY_SIMPLEX, 25, true, SEEDS, 0, 0.1},
    {"elliptope 20", SW_FAMILY_ELLIPTOPE, 20, false, 100, 0, 0.1},
    {"elliptope 10, 2048 chains", SW_FAMILY_ELLIPTOPE, 10, false, 10, 2048, 0.1},
    {"25-simplex, 2048 chains", SW_FAMILY_SIMPLEX, 25, false, 10, 2048, 0.1},
    {"elliptope 10, error 0.01", SW_FAMILY_ELLIPTOPE, 10, false, 10, 0, 0.01},
    {"100-cube", SW_FAMILY_CUBE, 100, false, 50, 0, 0.1},
    {"6 x 6 complex states", SW_FAMILY_COMPLEX_STATES, 6, false, SEEDS, 0, 0.1},
    {"triangle", SW_FAMILY_SIMPLEX, 2, false, SEEDS, 0, 0.1},
    {"triangle, error 0.01", SW_FAMILY_SIMPLEX, 2, false, SEEDS, 0, 0.01},
    {"square, skewed, error 0.01", SW_FAMILY_CUBE, 2, true, SEEDS, 0, 0.01},
    {"tetrahedron, error 0.01", SW_FAMILY_SIMPLEX, 3, false, SEEDS, 0, 0.01},
    {"elliptope 3, error 0.01", SW_FAMILY_ELLIPTOPE, 3, false, SEEDS, 0, 0.01},
};
enum { ROW_COUNT = sizeof ROWS / sizeof *ROWS };

static coverage run_row(sw_context *context, const row *each)
{
    exact_body body = each->family == CONTRACTIONS
                          ? exact_contractions(context, each->size, 8)
                          : exact_family(context, (sw_family)each->family, each->size);
    if (each->skewed)
        body = exact_skewed(context, body);
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = 1000 * (uint64_t)(each - ROWS) + 1;
    run.chains = each->chains;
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
    int held = 0;
    int runs = 0;
    bool passed = true;
    printf("| body | runs | held | mean error in the log | error / se, rms | segments | fallbacks "
           "|\n");
    for (long i = first; i <= last; i++) {
        const coverage found = run_row(context, &ROWS[i]);
        const bool good = fabs(found.bias) < 0.05 * ROWS[i].error + 3.5 * found.bias_se &&
                          (found.runs < SEEDS || found.held >= 0.88 * found.runs);
        printf("| %s | %d | %.1f%% | %+.4f +- %.4f | %.2f | %.0f | %.1f |%s\n", ROWS[i].name,
               found.runs, 100.0 * found.held / found.runs, found.bias, found.bias_se, found.spread,
               found.segments, found.fallbacks, good ? "" : " FAILED");
        (void)fflush(stdout);
        held += i < COVERAGE_ROWS ? found.held : 0;
        runs += i < COVERAGE_ROWS ? found.runs : 0;
        passed = passed && good;
    }
    if (runs == COVERAGE_ROWS * SEEDS) {
        printf("The first %d bodies together: %.1f%% held.\n", COVERAGE_ROWS, 100.0 * held / runs);
        passed = passed && held >= 0.92 * runs && held <= 0.98 * runs;
    }
    sw_context_destroy(context);
    return !passed;
}
