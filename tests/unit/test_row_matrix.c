/* Row matrices, and the maps that are made of them. */
#include "core/random.h"
#include "matrix/affine_map.h"
#include "support/check.h"

#include <math.h>

enum { ROWS = 9, COLUMNS = 7, STRIDE = 4 };

static void check_products(const sw_row_matrix *matrix, const double *dense, int count)
{
    sw_random random = sw_random_start(2, 0, 0);
    double x[COLUMNS * STRIDE], y[ROWS * STRIDE], back[COLUMNS * STRIDE];
    sw_random_normals(&random, COLUMNS * STRIDE, x, 1);
    for (int i = 0; i < ROWS * STRIDE; i++)
        y[i] = back[i % (COLUMNS * STRIDE)] = 5.0;
    sw_row_matrix_apply(matrix, count, STRIDE, x, y);
    sw_row_matrix_add_transposed(matrix, count, STRIDE, y, back);
    for (int k = 0; k < STRIDE; k++) {
        double returned[COLUMNS] = {0};
        for (int i = 0; i < ROWS; i++) {
            double image = 0.0;
            for (int j = 0; j < COLUMNS; j++) {
                image += dense[i * COLUMNS + j] * x[j * STRIDE + k];
                returned[j] += dense[i * COLUMNS + j] * y[i * STRIDE + k];
            }
            assert_close(y[i * STRIDE + k], k < count ? image : 5.0, 1e-10);
        }
        for (int j = 0; j < COLUMNS; j++)
            assert_close(back[j * STRIDE + k], k < count ? 5.0 + returned[j] : 5.0, 1e-10);
    }
}

static void both_forms_hold_and_apply_the_matrix(void **state)
{
    const double densities[] = {0.0, 0.15, 0.7, 1.0};
    sw_random random = sw_random_start(1, 0, 0);
    for (size_t d = 0; d < sizeof densities / sizeof *densities; d++) {
        double dense[ROWS * COLUMNS], again[ROWS * COLUMNS];
        for (int i = 0; i < ROWS * COLUMNS; i++)
            dense[i] = sw_random_uniform(&random) < densities[d] ? i - 20.5 : 0.0;
        sw_pool pool = {0};
        const sw_row_matrix matrix = sw_row_matrix_from_dense(&pool, ROWS, COLUMNS, dense);
        assert_ok(*state, sw_pool_status(*state, &pool));
        assert_int_equal(matrix.start != NULL, densities[d] < 0.25);
        sw_row_matrix_to_dense(&matrix, again);
        assert_memory_equal(again, dense, sizeof dense);
        check_products(&matrix, dense, 1);
        check_products(&matrix, dense, STRIDE - 1);
        sw_pool_release(&pool);
    }
}

static void a_table_without_columns_gives_zeros(void **state)
{
    (void)state;
    const sw_row_matrix matrix = {.rows = 2};
    double y[2] = {1.0, 1.0};
    sw_row_matrix_apply(&matrix, 1, 1, NULL, y);
    sw_row_matrix_add_transposed(&matrix, 1, 1, y, NULL);
    assert_close(fabs(y[0]) + fabs(y[1]), 0.0, 0.0);
}

static void a_map_is_inverted_whatever_the_units(void **state)
{
    double linear[] = {1e12, 2e12, 3e-12, -1e-12, 0.0, 0.0};
    double origin[] = {1e12, 1e-12, 7.0};
    const sw_affine_map map = {.origin = origin,
                               .linear = {.rows = 3, .columns = 2, .value = linear}};
    double outer[3], inner[2];
    sw_affine_map_apply(&map, 1, 1, (const double[]){0.5, -2.0}, outer);
    assert_close(outer[0], -2.5e12, 1e-3);
    assert_close(outer[1], 4.5e-12, 1e-26);
    assert_close(outer[2], 7.0, 0.0);
    assert_ok(*state, sw_affine_map_invert(*state, &map, outer, inner));
    assert_close(inner[0], 0.5, 1e-14);
    assert_close(inner[1], -2.0, 1e-14);
}

static void a_composed_map_does_both_steps(void **state)
{
    const sw_affine_map outer = {(double[]){1.0, 2.0, 3.0},
                                 {.rows = 3, .columns = 2, .value = (double[]){1, 2, 3, 4, 5, 7}},
                                 0.5};
    const sw_affine_map inner = {
        (double[]){-1.0, 4.0}, {.rows = 2, .columns = 2, .value = (double[]){2, 1, 0, 3}}, 0.25};
    sw_pool pool = {0};
    sw_affine_map both;
    assert_ok(*state, sw_affine_map_compose(*state, &pool, &outer, &inner, &both));
    const double point[] = {0.5, -2.0};
    double middle[2], expected[3], actual[3];
    sw_affine_map_apply(&inner, 1, 1, point, middle);
    sw_affine_map_apply(&outer, 1, 1, middle, expected);
    sw_affine_map_apply(&both, 1, 1, point, actual);
    for (int i = 0; i < 3; i++)
        assert_close(actual[i], expected[i], 1e-14);
    assert_close(both.log_det, 0.75, 0.0);
    sw_pool_release(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(both_forms_hold_and_apply_the_matrix),
        context_test(a_table_without_columns_gives_zeros),
        context_test(a_map_is_inverted_whatever_the_units),
        context_test(a_composed_map_does_both_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
