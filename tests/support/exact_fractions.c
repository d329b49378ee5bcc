#include "support/exact_fractions.h"

#include "core/pool.h"
#include "support/check.h"

#include <math.h>

static const sw_block_kind DIAGONAL = SW_BLOCK_DIAGONAL;

exact_pair exact_ppt(sw_context *context, int p, int q, bool hermitian, double share)
{
    const sw_family states = hermitian ? SW_FAMILY_COMPLEX_STATES : SW_FAMILY_STATES;
    const sw_family transposed =
        hermitian ? SW_FAMILY_COMPLEX_PARTIAL_TRANSPOSE : SW_FAMILY_PARTIAL_TRANSPOSE;
    exact_pair pair = {exact_family(context, states, p * q).lmi, NULL, log(share)};
    assert_ok(context, sw_lmi_generate(context, transposed, p, q, 0, NULL, &pair.inside));
    return pair;
}

exact_pair exact_half_space(sw_context *context, int n, double depth)
{
    exact_pair pair = {exact_family(context, SW_FAMILY_SIMPLEX, n).lmi, NULL, n * log1p(-depth)};
    const sw_entry entries[] = {{0, 0, 0, 0, -depth, 0.0}, {1, 0, 0, 0, 1.0, 0.0}};
    assert_ok(context,
              sw_lmi_from_entries(context, n, 1, &DIAGONAL, &(int){1}, 2, entries, &pair.inside));
    return pair;
}

exact_pair exact_slabs(sw_context *context, int n, int count, double shift, double radius)
{
    const double overlap = fmax(fmin(shift + radius, 1.0) - fmax(shift - radius, -1.0), 0.0);
    exact_pair pair = {exact_family(context, SW_FAMILY_CUBE, n).lmi, NULL,
                       count * log(0.5 * overlap)};
    const int rows = 2 * count;
    sw_pool pool = {0};
    sw_entry *const entries = SW_NEW(&pool, sw_entry, 2 * rows);
    assert_ok(context, sw_pool_status(context, &pool));
    size_t listed = 0;
    for (int row = 0; row < rows; row++) {
        const double sign = row % 2 ? -1.0 : 1.0;
        entries[listed++] = (sw_entry){0, 0, row, row, radius - sign * shift, 0.0};
        entries[listed++] = (sw_entry){row / 2 + 1, 0, row, row, sign, 0.0};
    }
    assert_ok(context,
              sw_lmi_from_entries(context, n, 1, &DIAGONAL, &rows, listed, entries, &pair.inside));
    sw_pool_release(&pool);
    return pair;
}

exact_pair exact_trimmed(sw_context *context, int n, int count, double margin)
{
    exact_pair pair = exact_slabs(context, n, count, 0.0, 0.5);
    const exact_pair trim = exact_slabs(context, n, n, 0.0, 1.0 - margin);
    assert_ok(context, sw_lmi_intersect(context, pair.inside, trim.inside));
    pair.log_fraction += (n - count) * log1p(-margin);
    exact_pair_destroy(trim);
    return pair;
}

void exact_pair_destroy(exact_pair pair)
{
    sw_lmi_destroy(pair.body);
    sw_lmi_destroy(pair.inside);
}

coverage exact_pair_coverage(sw_context *context, exact_pair pair, const sw_run_options *run,
                             const sw_fraction_options *options, int runs)
{
    coverage found = {.runs = runs};
    sw_run_options each = *run;
    for (int k = 0; k < runs; k++, each.seed++) {
        sw_fraction_result *result;
        assert_ok(context,
                  sw_fraction(context, pair.body, pair.inside, NULL, &each, options, &result));
        coverage_add(&found, result->run, result->log_fraction - pair.log_fraction,
                     result->log_fraction_se, result->log_fraction_low - pair.log_fraction,
                     result->log_fraction_high - pair.log_fraction);
        found.by_pressure += result->method == SW_FRACTION_PRESSURE;
        sw_fraction_result_destroy(result);
    }
    coverage_finish(&found);
    exact_pair_destroy(pair);
    return found;
}
