/* Whether the volume's 95% interval holds exact volumes as often as it says, and without bias.
 *
 *     volume_coverage [FIRST [LAST]]     runs those rows of the table, from 0; all by default */
#include "support/check.h"
#include "support/coverage_table.h"

enum { CONTRACTIONS = -1, BIRKHOFF = -2, BALL_BY_SIMPLEX = -3, LINKED = -4, SEEDS = 200 };

#define AUTO SW_ESTIMATOR_AUTO
#define PRESSURE SW_ESTIMATOR_PRESSURE
#define RATIOS SW_ESTIMATOR_RATIOS

typedef struct row {
    const char *name;
    sw_estimator estimator;
    int family;
    int size; /* Of contractions, the rows; they have three more columns. */
    bool skewed;
    int runs;
    int chains;
    double error;
} row;

static const row ROWS[] = {
    {"elliptope 10", RATIOS, SW_FAMILY_ELLIPTOPE, 10, false, SEEDS, 0, 0.1},
    {"8 x 8 real states", RATIOS, SW_FAMILY_STATES, 8, false, SEEDS, 0, 0.1},
    {"5 x 8 contractions", RATIOS, CONTRACTIONS, 5, false, SEEDS, 0, 0.1},
    {"25-simplex", RATIOS, SW_FAMILY_SIMPLEX, 25, false, SEEDS, 0, 0.1},
    {"elliptope 10, skewed", RATIOS, SW_FAMILY_ELLIPTOPE, 10, true, SEEDS, 0, 0.1},
    {"8 x 8 real states, skewed", RATIOS, SW_FAMILY_STATES, 8, true, SEEDS, 0, 0.1},
    {"5 x 8 contractions, skewed", RATIOS, CONTRACTIONS, 5, true, SEEDS, 0, 0.1},
    {"25-simplex, skewed", RATIOS, SW_FAMILY_SIMPLEX, 25, true, SEEDS, 0, 0.1},
    {"elliptope 15", RATIOS, SW_FAMILY_ELLIPTOPE, 15, false, 20, 0, 0.1},
    {"elliptope 10, 2048 chains", RATIOS, SW_FAMILY_ELLIPTOPE, 10, false, 10, 2048, 0.1},
    {"25-simplex, error 0.01", RATIOS, SW_FAMILY_SIMPLEX, 25, false, 10, 0, 0.01},
    {"6 x 6 complex states", RATIOS, SW_FAMILY_COMPLEX_STATES, 6, false, SEEDS, 0, 0.1},
    {"triangle", RATIOS, SW_FAMILY_SIMPLEX, 2, false, SEEDS, 0, 0.1},
    {"square, skewed, error 0.01", RATIOS, SW_FAMILY_CUBE, 2, true, SEEDS, 0, 0.01},
    {"elliptope 3, error 0.01", RATIOS, SW_FAMILY_ELLIPTOPE, 3, false, SEEDS, 0, 0.01},

    {"elliptope 11", AUTO, SW_FAMILY_ELLIPTOPE, 11, false, SEEDS, 0, 0.1},
    {"9 x 9 real states", AUTO, SW_FAMILY_STATES, 9, false, SEEDS, 0, 0.1},
    {"8 x 11 contractions", AUTO, CONTRACTIONS, 8, false, SEEDS, 0, 0.1},
    {"35-simplex", AUTO, SW_FAMILY_SIMPLEX, 35, false, SEEDS, 0, 0.1},
    {"Birkhoff 10", AUTO, BIRKHOFF, 10, false, SEEDS, 0, 0.1},
    {"elliptope 11, skewed", AUTO, SW_FAMILY_ELLIPTOPE, 11, true, SEEDS, 0, 0.1},
    {"9 x 9 real states, skewed", AUTO, SW_FAMILY_STATES, 9, true, SEEDS, 0, 0.1},
    {"8 x 11 contractions, skewed", AUTO, CONTRACTIONS, 8, true, SEEDS, 0, 0.1},
    {"35-simplex, skewed", AUTO, SW_FAMILY_SIMPLEX, 35, true, SEEDS, 0, 0.1},
    {"Birkhoff 10, skewed", AUTO, BIRKHOFF, 10, true, SEEDS, 0, 0.1},

    {"elliptope 20", AUTO, SW_FAMILY_ELLIPTOPE, 20, false, 20, 0, 0.1},
    {"100-cube", AUTO, SW_FAMILY_CUBE, 100, false, 50, 0, 0.1},
    {"10-ball x 40-simplex", AUTO, BALL_BY_SIMPLEX, 40, false, 100, 0, 0.1},
    {"35-simplex, 8 chains", AUTO, SW_FAMILY_SIMPLEX, 35, false, SEEDS, 8, 0.1},
    {"elliptope 11, 2048 chains", AUTO, SW_FAMILY_ELLIPTOPE, 11, false, 40, 2048, 0.1},
    {"35-simplex, 2048 chains", AUTO, SW_FAMILY_SIMPLEX, 35, false, 40, 2048, 0.1},
    {"elliptope 10, error 0.005", AUTO, SW_FAMILY_ELLIPTOPE, 10, false, 10, 0, 0.005},
    {"25-simplex, error 0.005", AUTO, SW_FAMILY_SIMPLEX, 25, false, 10, 0, 0.005},
    {"triangle", PRESSURE, SW_FAMILY_SIMPLEX, 2, false, SEEDS, 0, 0.1},
    {"square, skewed, error 0.01", PRESSURE, SW_FAMILY_CUBE, 2, true, SEEDS, 0, 0.01},
    {"elliptope 3, error 0.01", PRESSURE, SW_FAMILY_ELLIPTOPE, 3, false, SEEDS, 0, 0.01},
    {"4-cube, error 0.01", PRESSURE, SW_FAMILY_CUBE, 4, false, 100, 0, 0.01},
    {"5-simplex, error 0.01", PRESSURE, SW_FAMILY_SIMPLEX, 5, false, 100, 0, 0.01},
    {"elliptope 26, neighbours at 0.3", AUTO, LINKED, 26, false, 20, 0, 0.1},
};

static exact_body body_of(sw_context *context, const row *each)
{
    switch (each->family) {
    case CONTRACTIONS:
        return exact_contractions(context, each->size, each->size + 3);
    case BIRKHOFF:
        return exact_birkhoff_10(context);
    case BALL_BY_SIMPLEX:
        return exact_ball_by_simplex(context, each->size / 4, each->size);
    case LINKED:
        return exact_linked(context, each->size, 0.3);
    default:
        return exact_family(context, (sw_family)each->family, each->size);
    }
}

static coverage_row run_row(sw_context *context, int index)
{
    const row *const each = &ROWS[index];
    const exact_body body = body_of(context, each);
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = 1000 * (uint64_t)index + 1;
    run.chains = each->chains;
    sw_volume_options options;
    sw_volume_options_init(&options, sizeof options);
    options.error = each->error;
    options.estimator = each->estimator;
    return (coverage_row){each->name, each->error,
                          exact_coverage(context, each->skewed ? exact_skewed(context, body) : body,
                                         &run, &options, each->runs)};
}

int main(int count, char **arguments)
{
    return coverage_table(count, arguments, sizeof ROWS / sizeof *ROWS, run_row);
}
