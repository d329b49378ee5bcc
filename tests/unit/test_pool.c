#include "core/pool.h"
#include "support/check.h"

#include <string.h>

static void arrays_are_zeroed_and_aligned(void **state)
{
    sw_pool pool = {0};
    for (size_t count = 0; count < 200; count++) {
        unsigned char *const array = SW_NEW(&pool, unsigned char, count);
        assert_non_null(array);
        assert_int_equal((uintptr_t)array % 64, 0);
        for (size_t i = 0; i < count; i++)
            assert_int_equal(array[i], 0);
        memset(array, 0xFF, count);
    }
    assert_ok(*state, sw_pool_status(*state, &pool));
    sw_pool_release(&pool);
}

static void a_copy_of_null_is_null_and_no_failure(void **state)
{
    sw_pool pool = {0};
    const int source[] = {1, 2, 3};
    assert_memory_equal(sw_pool_copy(&pool, source, 3, sizeof *source), source, sizeof source);
    assert_null(sw_pool_copy(&pool, NULL, 3, sizeof *source));
    assert_ok(*state, sw_pool_status(*state, &pool));
    sw_pool_release(&pool);
}

static void an_overflowing_request_is_remembered(void **state)
{
    sw_pool pool = {0};
    assert_null(SW_NEW(&pool, double, (SIZE_MAX / sizeof(double) + 2)));
    assert_non_null(SW_NEW(&pool, double, 1));
    assert_status(*state, sw_pool_status(*state, &pool), SW_ERR_MEMORY);
    assert_non_null(strstr(sw_context_message(*state), "out of memory"));
    sw_pool_release(&pool);
    assert_ok(*state, sw_pool_status(*state, &pool));
}

/* The sanitizers see it if this goes wrong. */
static void a_pool_may_lie_in_its_own_array(void **state)
{
    sw_pool first = {0};
    sw_pool *const pool = SW_NEW(&first, sw_pool, 1);
    assert_ok(*state, sw_pool_status(*state, &first));
    *pool = first;
    assert_non_null(SW_NEW(pool, double, 10));
    sw_pool_release(pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(arrays_are_zeroed_and_aligned),
        context_test(a_copy_of_null_is_null_and_no_failure),
        context_test(an_overflowing_request_is_remembered),
        context_test(a_pool_may_lie_in_its_own_array),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
