/* Dense matrices, whole and on every grid that the ranks allow, against their definitions. */
#include "matrix/matrix.h"

#include "comm/grid.h"
#include "core/random.h"
#include "matrix/backend.h"
#include "support/ranks.h"

#include <math.h>
#include <string.h>

enum { TILE = 4, MOST = 37 };

/* Some leave ranks without an entry, some end in part of a tile. */
static const int ORDERS[] = {1, 2, TILE, TILE + 1, 4 * TILE, MOST};

typedef struct dense {
    int order;
    double at[MOST][MOST];
} dense;

static dense random_symmetric(int order, uint32_t seed, double shift)
{
    sw_random random = sw_random_start(seed, 0, (uint32_t)order);
    dense a = {.order = order};
    for (int i = 0; i < order; i++)
        for (int j = 0; j <= i; j++)
            a.at[i][j] = a.at[j][i] = 2.0 * sw_random_uniform(&random) - 1.0 + (i == j) * shift;
    return a;
}

static dense random_definite(int order)
{
    return random_symmetric(order, 1, order + 1.0);
}

static void random_vector(int order, double *x)
{
    sw_random random = sw_random_start(7, 0, 0);
    sw_random_normals(&random, order, x, 1);
}

static void multiply(const dense *a, const double *x, double *y)
{
    for (int i = 0; i < a->order; i++) {
        y[i] = 0.0;
        for (int j = 0; j < a->order; j++)
            y[i] += a->at[i][j] * x[j];
    }
}

/* The upper triangle is poisoned, since nothing may read it. */
static sw_matrix load(sw_context *context, sw_pool *pool, const dense *a)
{
    const sw_grid *const grid = sw_grid_for_block(context, SW_BLOCK_REAL, a->order);
    sw_matrix matrix = sw_matrix_new(pool, a->order, grid);
    assert_ok(context, sw_pool_status(context, pool));
    for (int i = 0; i < a->order; i++)
        for (int j = 0; j < a->order; j++)
            if (sw_grid_owns(grid, i, j))
                matrix.value[sw_matrix_offset(&matrix, i, j)] = j <= i ? a->at[i][j] : 1e100;
    return matrix;
}

static void assert_vector(sw_context *context, int order, const double *x, const double *expected)
{
    assert_same_on_ranks(sw_comm_group(context), x, (size_t)order * sizeof *x);
    for (int i = 0; i < order; i++)
        assert_close(x[i], expected[i], 1e-11);
}

static void check_layout(sw_context *context, sw_pool *pool, int order)
{
    const dense a = random_symmetric(order, 2, 0.0);
    sw_matrix matrix = load(context, pool, &a);
    double cells = matrix.rows * matrix.columns;
    sw_grid_sum(matrix.grid, &cells, 1);
    assert_close(cells, order * order, 0.0);

    double x[MOST], y[MOST], expected[MOST] = {0};
    random_vector(order, x);
    sw_matrix copy = sw_matrix_new(pool, order, matrix.grid);
    sw_matrix_copy(&copy, &matrix);
    sw_matrix_zero(&matrix);
    sw_matrix_multiply(&matrix, x, y);
    assert_vector(context, order, y, expected);
    sw_matrix_multiply(&copy, x, y);
    multiply(&a, x, expected);
    assert_vector(context, order, y, expected);
}

static void check_solve_and_invert(sw_context *context, sw_pool *pool, int order)
{
    const dense a = random_definite(order);
    sw_matrix factor = load(context, pool, &a);
    assert_true(sw_matrix_factor(&factor));
    double x[MOST], b[MOST], solved[MOST];
    random_vector(order, x);
    multiply(&a, x, b);
    memcpy(solved, b, (size_t)order * sizeof *b);
    sw_matrix_solve(&factor, false, solved);
    sw_matrix_solve(&factor, true, solved);
    assert_vector(context, order, solved, x);
    sw_matrix_invert(&factor);
    sw_matrix_multiply(&factor, b, solved);
    assert_vector(context, order, solved, x);
}

/* Sixty-five go in two lots on a grid, the second of one vector. */
static void check_solve_many(sw_context *context, sw_pool *pool, int order)
{
    enum { COUNT = 65 };
    const dense a = random_definite(order);
    sw_matrix factor = load(context, pool, &a);
    assert_true(sw_matrix_factor(&factor));
    for (int transposed = 0; transposed < 2; transposed++) {
        double given[MOST * COUNT], solved[MOST * COUNT];
        random_vector(order * COUNT, given);
        random_vector(order * COUNT, solved);
        sw_matrix_solve_many(&factor, transposed, COUNT, solved);
        for (int k = 0; k < COUNT; k += 32) {
            double one[MOST], expected[MOST];
            for (int i = 0; i < order; i++) {
                one[i] = solved[i * COUNT + k];
                expected[i] = given[i * COUNT + k];
            }
            sw_matrix_solve(&factor, transposed, expected);
            assert_vector(context, order, one, expected);
        }
    }
}

/* The matrix min(i, j) + 1 has a factor of ones, so twice it has the determinant 2^order. */
static void check_log_det(sw_context *context, sw_pool *pool, int order)
{
    dense a = {.order = order};
    for (int i = 0; i < order; i++)
        for (int j = 0; j <= i; j++)
            a.at[i][j] = 2.0 * (j + 1);
    sw_matrix factor = load(context, pool, &a);
    assert_true(sw_matrix_factor(&factor));
    const double log_det = sw_matrix_log_det(&factor);
    assert_vector(context, 1, &log_det, &(double){order * log(2.0)});
}

static void check_refusals(sw_context *context, sw_pool *pool, int order)
{
    const double pivots[] = {-1.0, 0.0, NAN, INFINITY};
    for (size_t k = 0; k < sizeof pivots / sizeof *pivots; k++) {
        dense a = random_definite(order);
        a.at[order - 1][order - 1] = pivots[k];
        sw_matrix matrix = load(context, pool, &a);
        assert_false(sw_matrix_factor(&matrix));
        if (isfinite(pivots[k]))
            continue;
        double value;
        matrix = load(context, pool, &a);
        assert_status(context, sw_matrix_least_eigenpair(context, &matrix, &value, NULL),
                      SW_ERR_NUMERIC);
    }
}

static void check_whiten(sw_context *context, sw_pool *pool, int order)
{
    const dense a = random_definite(order);
    const dense b = random_symmetric(order, 3, 0.0);
    sw_matrix factor = load(context, pool, &a);
    sw_matrix whitened = load(context, pool, &b);
    assert_true(sw_matrix_factor(&factor));
    sw_matrix_whiten(&whitened, &factor);
    double x[MOST], y[MOST], expected[MOST];
    random_vector(order, x);
    sw_matrix_multiply(&whitened, x, y);
    sw_matrix_solve(&factor, true, x);
    multiply(&b, x, expected);
    sw_matrix_solve(&factor, false, expected);
    assert_vector(context, order, y, expected);
}

/* An eigenvalue is the least if the matrix, shifted by a little less, is definite. */
static void assert_least_pair(sw_context *context, sw_pool *pool, dense a)
{
    const int order = a.order;
    double value, alone, vector[MOST], image[MOST];
    sw_matrix matrix = load(context, pool, &a);
    assert_ok(context, sw_matrix_least_eigenpair(context, &matrix, &value, vector));
    matrix = load(context, pool, &a);
    assert_ok(context, sw_matrix_least_eigenpair(context, &matrix, &alone, NULL));
    assert_vector(context, 1, &value, &alone);

    double squares = 0.0;
    for (int i = 0; i < order; i++) {
        squares += vector[i] * vector[i];
        a.at[i][i] -= value;
    }
    assert_close(squares, 1.0, 1e-12);
    multiply(&a, vector, image);
    assert_vector(context, order, image, (const double[MOST]){0});
    for (int i = 0; i < order; i++)
        a.at[i][i] += 1e-9;
    matrix = load(context, pool, &a);
    assert_true(sw_matrix_factor(&matrix));
}

static void check_eigenpairs(sw_context *context, sw_pool *pool, int order)
{
    const dense a = random_symmetric(order, 4, 0.0);
    assert_least_pair(context, pool, a);
    assert_least_pair(context, pool, (dense){.order = order});

    dense paired = {.order = order};
    for (int i = 0; i < order; i++)
        for (int j = i % 2; j < order; j += 2)
            paired.at[i][j] = a.at[i / 2][j / 2];
    assert_least_pair(context, pool, paired);

    /* All eigenvalues but one are equal: the least, then the greatest. */
    for (int sign = -1; sign <= 1; sign += 2) {
        dense repeated = {.order = order};
        for (int i = 0; i < order; i++)
            for (int j = 0; j < order; j++)
                repeated.at[i][j] = sign * ((i == j) - a.at[0][i] * a.at[0][j]);
        assert_least_pair(context, pool, repeated);
    }
}

static void check_all(sw_context *context)
{
    for (size_t k = 0; k < sizeof ORDERS / sizeof *ORDERS; k++) {
        sw_pool pool = {0};
        check_layout(context, &pool, ORDERS[k]);
        check_solve_and_invert(context, &pool, ORDERS[k]);
        check_solve_many(context, &pool, ORDERS[k]);
        check_log_det(context, &pool, ORDERS[k]);
        check_refusals(context, &pool, ORDERS[k]);
        check_whiten(context, &pool, ORDERS[k]);
        check_eigenpairs(context, &pool, ORDERS[k]);
        sw_pool_release(&pool);
    }
}

static void whole_matrices(void **state)
{
    check_all(*state);
}

static void spread_matrices(void **state)
{
    on_every_grid(*state, TILE, check_all);
}

/* Around and beyond the order whose square overflows 32 bits, it is still a panel or so. */
static void check_workspace(sw_context *context)
{
#if SW_SCALAPACK
    static const int orders[] = {46000, 46300, 46341, 65000};
    for (size_t k = 0; k < sizeof orders / sizeof *orders; k++) {
        const sw_grid *const grid = context->grid;
        sw_matrix matrix = {.order = orders[k],
                            .grid = grid,
                            .rows = sw_axis_local(grid->down, orders[k]),
                            .columns = sw_axis_local(grid->across, orders[k])};
        const int reals = sw_spread_eigen_workspace(&matrix);
        assert_true(reals >= SW_TILE * matrix.rows && reals <= 2 * SW_TILE * matrix.order);
    }
#else
    (void)context;
#endif
}

static void workspace_of_huge_matrices(void **state)
{
    on_every_grid(*state, SW_TILE, check_workspace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {ranks_test(whole_matrices), ranks_test(spread_matrices),
                                       ranks_test(workspace_of_huge_matrices)};
    return run_on_ranks(tests);
}
