/* Whether the fraction's 95% interval holds known shares as often as it says, and without bias. Of
 * the shares of states, 8/33 is proved, and the others are conjectures.
 *
 *     fraction_coverage [FIRST [LAST]]     runs those rows of the table, from 0; all by default */
#include "support/coverage_table.h"
#include "support/exact_fractions.h"

enum { SEEDS = 200, ROWS = 14 };

static coverage_row cover(sw_context *context, int index, const char *name, exact_pair pair,
                          sw_fraction_method method, double error)
{
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.seed = 1000 * (uint64_t)index + 1;
    sw_fraction_options options;
    sw_fraction_options_init(&options, sizeof options);
    options.error = error;
    options.method = method;
    return (coverage_row){name, error, exact_pair_coverage(context, pair, &run, &options, SEEDS)};
}

static coverage_row run_row(sw_context *c, int i)
{
    const sw_fraction_method any = SW_FRACTION_AUTO;
    switch (i) {
    case 0:
        return cover(c, i, "two qubits", exact_ppt(c, 2, 2, true, 8.0 / 33), any, 0.1);
    case 1:
        return cover(c, i, "two qubits by pressure, error 0.03", exact_ppt(c, 2, 2, true, 8.0 / 33),
                     SW_FRACTION_PRESSURE, 0.03);
    case 2:
        return cover(c, i, "real 2 x 3 states", exact_ppt(c, 2, 3, false, 860.0 / 6561), any, 0.1);
    case 3:
        return cover(c, i, "complex 2 x 3 states", exact_ppt(c, 2, 3, true, 0.027), any, 0.1);
    case 4:
        return cover(c, i, "complex 2 x 4 states", exact_ppt(c, 2, 4, true, 16.0 / 12375), any,
                     0.1);
    case 5:
        return cover(c, i, "20-simplex, x1 >= 0.05", exact_half_space(c, 20, 0.05), any, 0.1);
    case 6:
        return cover(c, i, "20-simplex, x1 >= 0.3", exact_half_space(c, 20, 0.3), any, 0.1);
    case 7:
        return cover(c, i, "10-simplex, x1 >= 0.9995", exact_half_space(c, 10, 0.9995), any, 0.1);
    case 8:
        return cover(c, i, "30-cube, a box at its corner", exact_slabs(c, 30, 30, 0.5, 0.9), any,
                     0.1);
    case 9:
        return cover(c, i, "5-simplex, x1 >= 0.00002", exact_half_space(c, 5, 2e-5), any, 0.1);
    case 10:
        return cover(c, i, "5-simplex, x1 >= 0.0002, error 0.0003", exact_half_space(c, 5, 2e-4),
                     any, 3e-4);
    case 11:
        return cover(c, i, "30-cube, 4 sides halved, 26 trimmed by 0.005",
                     exact_trimmed(c, 30, 4, 0.005), any, 0.1);
    case 12:
        return cover(c, i, "30-cube, 27 sides halved, 3 trimmed by 0.01",
                     exact_trimmed(c, 30, 27, 0.01), any, 0.1);
    default:
        return cover(c, i, "10-cube, trimmed by 0.002, by pressure",
                     exact_slabs(c, 10, 10, 0.0, 0.998), SW_FRACTION_PRESSURE, 0.1);
    }
}

int main(int count, char **arguments)
{
    return coverage_table(count, arguments, ROWS, run_row);
}
