/* Reading and generating LMIs on many ranks, and on groups that spread them. */
#include "lmi/lmi.h"
#include "support/dense_lmi.h"
#include "support/ranks.h"
#include "support/scratch.h"

#include <string.h>

enum { N = 5, M = 14, TILE = 3 };

typedef struct census {
    const sw_grid *grid;
    uint64_t terms;
} census;

static void count_term(void *data, int matrix, int row, int column, double value)
{
    (void)matrix, (void)value;
    census *const seen = data;
    assert_true(!seen->grid || sw_grid_owns(seen->grid, row, column));
    seen->terms++;
}

static uint64_t terms_of(const sw_lmi *lmi, int block)
{
    census seen = {.grid = lmi->pencil.blocks[block].grid};
    sw_block_visit(&lmi->pencil.blocks[block], count_term, &seen);
    return seen.terms;
}

/* The leading group holds each entry of the first block once, and each member all of the box. */
static void assert_shared_out(sw_context *context, sw_lmi *lmi, const sw_context *alone,
                              const sw_lmi *whole)
{
    assert_ok(context, sw_lmi_box(context, lmi, 2.0));
    uint64_t terms = terms_of(lmi, 0);
    assert_true(!context->grid || terms < terms_of(whole, 0));
    sw_comm_sum_counts(context->world, &terms, 1);
    assert_int_equal(terms, terms_of(whole, 0));
    const bool leads = sw_comm_rank(sw_comm_peers(context)) == 0;
    assert_int_equal(terms_of(lmi, 1), leads ? terms_of(whole, 1) : 0);
    assert_int_equal(sw_lmi_matrix_size(lmi), sw_lmi_matrix_size(whole));
    assert_int_equal(sw_lmi_fingerprint(context, lmi), sw_lmi_fingerprint(alone, whole));
    if (sw_lmi_objective(whole)->coefficients)
        assert_memory_equal(sw_lmi_objective(lmi)->coefficients,
                            sw_lmi_objective(whole)->coefficients, N * sizeof(double));
    sw_lmi_destroy(lmi);
}

static void check_family(sw_context *context, sw_family family, sw_format format)
{
    sw_context *alone;
    sw_lmi *whole, *lmi;
    assert_int_equal(sw_context_create(&alone), SW_OK);
    assert_ok(alone, sw_lmi_generate(alone, family, N, M, 3, NULL, &whole));
    const scratch file = scratch_file("", 0);
    assert_ok(alone, sw_lmi_write_stream(alone, whole, file.stream, format));
    assert_ok(alone, sw_lmi_box(alone, whole, 2.0));

    assert_ok(context, sw_lmi_generate(context, family, N, M, 3, NULL, &lmi));
    assert_shared_out(context, lmi, alone, whole);
    assert_ok(context, sw_lmi_read(context, file.path, SW_FORMAT_AUTO, &lmi));
    assert_shared_out(context, lmi, alone, whole);
    (void)fclose(file.stream);
    sw_lmi_destroy(whole);
    sw_context_destroy(alone);
}

static void check(sw_context *context)
{
    check_family(context, SW_FAMILY_RANDOM, SW_FORMAT_SDPA);
    check_family(context, SW_FAMILY_RANDOM, SW_FORMAT_SDPA_DENSE);
    check_family(context, SW_FAMILY_COMPLEX_STATES, SW_FORMAT_SDPA_COMPLEX);
    check_family(context, SW_FAMILY_COMPLEX_STATES, SW_FORMAT_NPY);

    /* Only the entry's owner can see the repeat. */
    static const char repeat[] = "1\n1\n9\n1\n1 1 5 6 1\n1 1 6 5 2\n";
    assert_refused(context, repeat, strlen(repeat), "line 6: entry (6,5)");
}

static void one_rank_holds_the_entries(void **state)
{
    check(*state);
}

static void a_group_shares_the_entries_out(void **state)
{
    on_every_grid(*state, TILE, check);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ranks_test(one_rank_holds_the_entries),
        ranks_test(a_group_shares_the_entries_out),
    };
    return run_on_ranks(tests);
}
