/* Finding the rows that are multiples of others. test_kernels.c checks the products that use them.
 */
#include "matrix/repeats.h"
#include "support/check.h"

enum { ROWS = 8, COLUMNS = 3 };

static void multiples_are_found_and_near_misses_are_not(void **state)
{
    (void)state;
    double values[ROWS][COLUMNS] = {{1, 2, 3},         {0, 5, 1},    {-2, -4, -6}, {0, 0, 0},
                                    {1, 2, 3 + 1e-12}, {0, 2.5, .5}, {0, 0, 0},    {3, 6, 9}};
    const sw_row_matrix matrix = {.rows = ROWS, .columns = COLUMNS, .value = values[0]};
    sw_pool pool = {0};
    const sw_repeats exact = sw_find_repeats(&pool, &matrix, 0.0);
    const int32_t originals[] = {0, 1, 3, 4, 6};
    const sw_repeat repeats[] = {{2, 0, -2.0}, {7, 0, 3.0}, {5, 1, 0.5}};
    assert_int_equal(exact.original_count, 5);
    assert_int_equal(exact.count, 3);
    assert_memory_equal(exact.originals, originals, sizeof originals);
    assert_memory_equal(exact.list, repeats, sizeof repeats);
    assert_int_equal(sw_find_repeats(&pool, &matrix, 1e-10).count, 4);
    sw_pool_release(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(multiples_are_found_and_near_misses_are_not)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
