/* Collectives and groups, on two or more ranks. */
#include "core/pool.h"
#include "core/random.h"
#include "support/ranks.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void all_learn_of_the_lowest_failure(void **state)
{
    sw_context *const context = *state;
    const int rank = sw_context_rank(context);
    assert_ok(context, sw_world_agree(context, SW_OK));
    const sw_status own =
        rank == 0 ? SW_OK
                  : SW_FAIL(context, rank == 1 ? SW_ERR_INPUT : SW_ERR_MEMORY, "rank %d", rank);
    assert_status(context, sw_world_agree(context, own), SW_ERR_INPUT);
    assert_string_equal(sw_context_message(context), "rank 1");
}

static void bytes_arrive(void **state)
{
    sw_context *const context = *state;
    const int rank = sw_context_rank(context);
    const int last = sw_context_ranks(context) - 1;
    int value = rank;
    sw_comm_broadcast(context->world, last, &value, sizeof value);
    assert_int_equal(value, last);
    sw_comm_broadcast(context->world, 0, NULL, 0);

    if (rank == 0)
        sw_comm_send(context->world, last, &(int){42}, sizeof value);
    if (rank == last) {
        sw_comm_receive(context->world, 0, &value, sizeof value);
        assert_int_equal(value, 42);
    }
}

/* More sums than go in one message, of terms so unlike that doubles would add up differently. */
static void sums_have_the_bits_of_one_rank(void **state)
{
    enum { SUMS = 9000, TERMS = 11 };
    sw_context *const context = *state;
    sw_pool pool = {0};
    sw_sum *const alone = SW_NEW(&pool, sw_sum, SUMS);
    sw_sum *const together = SW_NEW(&pool, sw_sum, SUMS);
    assert_ok(context, sw_pool_status(context, &pool));
    sw_random random = sw_random_start(1, 0, 0);
    for (int i = 0; i < SUMS * TERMS; i++) {
        const int exponent = (int)(sw_random_bits(&random) % 200) - 100;
        const double term =
            i == 0 ? (double)NAN : ldexp(sw_random_uniform(&random) - 0.5, exponent);
        sw_sum_add(&alone[i / TERMS], term);
        if (i % sw_context_ranks(context) == sw_context_rank(context))
            sw_sum_add(&together[i / TERMS], term);
    }
    sw_comm_sum(context->world, together, SUMS);
    assert_true(isnan(sw_sum_value(&together[0])));
    for (int i = 1; i < SUMS; i++)
        assert_close(sw_sum_value(&together[i]), sw_sum_value(&alone[i]), 0.0);
    sw_pool_release(&pool);
}

static void counts_maxima_and_doubles_reduce(void **state)
{
    sw_context *const context = *state;
    const int rank = sw_context_rank(context);
    const int ranks = sw_context_ranks(context);
    const uint64_t large = (UINT64_C(1) << 55U) + 1;
    uint64_t count = large;
    sw_comm_sum_counts(context->world, &count, 1);
    assert_int_equal(count, large * (uint64_t)ranks);

    double extremes[2] = {rank, -rank};
    sw_comm_max(context->world, extremes, 2);
    assert_close(extremes[0], ranks - 1, 0.0);
    assert_close(extremes[1], 0.0, 0.0);

    double sum = 0.1 * rank;
    sw_comm_sum_doubles(context->world, &sum, 1);
    assert_close(sum, 0.05 * ranks * (ranks - 1), 1e-13);
    assert_same_on_ranks(context->world, &sum, sizeof sum);
}

static void groups_are_neighbours(void **state)
{
    sw_context *const context = *state;
    const int rank = sw_context_rank(context);
    const int ranks = sw_context_ranks(context);
    if (!SW_SCALAPACK)
        skip();
    for (int size = ranks; size >= 1; size--) {
        if (ranks % size != 0)
            continue;
        assert_ok(context, sw_context_set_groups(context, SW_KERNEL_SCALAPACK, size));
        assert_int_equal(sw_context_group_size(context), size);
        assert_int_equal(sw_comm_rank(sw_comm_group(context)), rank % size);
        assert_int_equal(sw_comm_size(sw_comm_peers(context)), ranks / size);
        assert_int_equal(sw_comm_rank(sw_comm_peers(context)), rank / size);
    }
    assert_ok(context, sw_context_set_groups(context, SW_KERNEL_SCALAPACK, 0));
    assert_int_equal(sw_context_group_size(context), ranks);
    assert_ok(context, sw_context_set_groups(context, SW_KERNEL_AUTO, 0));
    assert_int_equal(sw_context_group_size(context), 1);
}

static void assert_refused(sw_context *context, sw_kernel kernel, int size, const char *words)
{
    assert_status(context, sw_context_set_groups(context, kernel, size), SW_ERR_USAGE);
    assert_non_null(strstr(sw_context_message(context), words));
    assert_int_equal(sw_context_group_size(context), 1);
}

static void impossible_groups_are_refused(void **state)
{
    sw_context *const context = *state;
    const int ranks = sw_context_ranks(context);
    assert_refused(context, SW_KERNEL_AUTO, -1, "positive");
    assert_refused(context, SW_KERNEL_LANES, ranks, "needs `kernel` scalapack");
    assert_refused(context, SW_KERNEL_SCALAPACK, ranks + 1,
                   SW_SCALAPACK ? "does not divide" : "SCALAPACK=no");
}

/* Null with any other BLAS. The first gives 0 for an OpenBLAS without threads. */
int openblas_get_parallel(void) __attribute__((weak));
void openblas_set_num_threads(int threads) __attribute__((weak));

static void unlike_members_are_refused(void **state)
{
    sw_context *const context = *state;
    if (!SW_SCALAPACK || !openblas_get_parallel || openblas_get_parallel() == 0)
        skip();
    openblas_set_num_threads(sw_context_rank(context) == 1 ? 2 : 1);
    assert_refused(context, SW_KERNEL_SCALAPACK, 0, "compute alike");
    openblas_set_num_threads(1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ranks_test(all_learn_of_the_lowest_failure), ranks_test(bytes_arrive),
        ranks_test(sums_have_the_bits_of_one_rank),  ranks_test(counts_maxima_and_doubles_reduce),
        ranks_test(groups_are_neighbours),           ranks_test(impossible_groups_are_refused),
        ranks_test(unlike_members_are_refused),
    };
    return run_on_ranks(tests);
}
