/* Messages of more bytes than an int can count. It takes 2.2 GB a rank, so `make check-large` runs
 * it rather than `make test`. */
#include "core/pool.h"
#include "support/ranks.h"

static const size_t WORDS = ((size_t)1 << 28U) + 12345;

static void assert_counts_from(const uint64_t *words, uint64_t first)
{
    size_t wrong = 0;
    for (size_t i = 0; i < WORDS; i++)
        wrong += words[i] != first + i;
    assert_int_equal(wrong, 0);
}

static void they_go_out_and_come_back(void **state)
{
    sw_context *const context = *state;
    const int rank = sw_context_rank(context);
    sw_pool pool = {0};
    uint64_t *const words = SW_NEW(&pool, uint64_t, WORDS);
    assert_ok(context, sw_pool_status(context, &pool));
    for (size_t i = 0; rank == 0 && i < WORDS; i++)
        words[i] = 1 + i;
    sw_comm_broadcast(context->world, 0, words, WORDS * sizeof *words);
    assert_counts_from(words, 1);
    if (rank == 1) {
        for (size_t i = 0; i < WORDS; i++)
            words[i]++;
        sw_comm_send(context->world, 0, words, WORDS * sizeof *words);
    } else if (rank == 0) {
        sw_comm_receive(context->world, 1, words, WORDS * sizeof *words);
        assert_counts_from(words, 2);
    }
    sw_pool_release(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {ranks_test(they_go_out_and_come_back)};
    return run_on_ranks(tests);
}
