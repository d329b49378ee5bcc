/* Handing a pencil to every rank, with two or more ranks on each node. */
#include "lmi/shared_pencil.h"

#include "support/ranks.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VARIABLES = 40, SMALL = 5, LARGE = 200 };

/* Which entries of which block it lists follows from the rank's place in its group alone. */
static sw_block make_block(sw_context *context, sw_pool *pool, sw_block_kind kind, int order)
{
    const size_t most = (size_t)order * (size_t)(order + 1) / 2;
    const bool sparse = kind == SW_BLOCK_DIAGONAL;
    sw_block block = {.kind = kind,
                      .order = order,
                      .grid = sw_grid_for_block(context, kind, order),
                      .row = SW_NEW(pool, int32_t, most),
                      .column = SW_NEW(pool, int32_t, most),
                      .constant = SW_NEW(pool, double, most)};
    double *const dense = SW_NEW(pool, double, (most * VARIABLES));
    assert_ok(context, sw_pool_status(context, pool));
    for (int j = 0; j < order; j++)
        for (int i = j; i < (sparse ? j + 1 : order); i++) {
            if (!sw_grid_owns(block.grid, i, j))
                continue;
            const size_t e = block.entries++;
            block.row[e] = i;
            block.column[e] = j;
            block.constant[e] = i + 0.5 * j;
            for (size_t k = 0; k < (sparse ? 1 : VARIABLES); k++)
                dense[e * VARIABLES + (k + e) % VARIABLES] = 1.0 + i + 0.25 * (double)k;
        }
    block.linear = sw_row_matrix_from_dense(pool, block.entries, VARIABLES, dense);
    const size_t stored = sw_row_matrix_stored(&block.linear);
    block.linear.single = sparse ? NULL : SW_NEW(pool, float, stored);
    assert_ok(context, sw_pool_status(context, pool));
    for (size_t i = 0; block.linear.single && i < stored; i++)
        block.linear.single[i] = (float)block.linear.value[i];
    return block;
}

static sw_pencil make_pencil(sw_context *context, sw_pool *pool, int order)
{
    const sw_block blocks[] = {make_block(context, pool, SW_BLOCK_DIAGONAL, SMALL),
                               make_block(context, pool, SW_BLOCK_REAL, 1),
                               make_block(context, pool, SW_BLOCK_HERMITIAN, order)};
    return (sw_pencil){VARIABLES, 3, sw_pool_copy(pool, blocks, 3, sizeof *blocks)};
}

static void assert_array(const void *actual, const void *expected, size_t bytes)
{
    assert_int_equal(actual == NULL, expected == NULL);
    assert_int_equal((uintptr_t)actual % 64, 0);
    if (actual && expected)
        assert_int_equal(memcmp(actual, expected, bytes), 0);
}

static void assert_block(const sw_block *actual, const sw_block *expected)
{
    assert_int_equal(actual->kind, expected->kind);
    assert_int_equal(actual->order, expected->order);
    assert_ptr_equal(actual->grid, expected->grid);
    assert_int_equal(actual->entries, expected->entries);
    assert_array(actual->row, expected->row, expected->entries * sizeof(int32_t));
    assert_array(actual->column, expected->column, expected->entries * sizeof(int32_t));
    assert_array(actual->constant, expected->constant, expected->entries * sizeof(double));
    const sw_row_matrix *const coefficients = &expected->linear;
    const size_t stored = sw_row_matrix_stored(coefficients);
    assert_int_equal(actual->linear.rows, coefficients->rows);
    assert_int_equal(actual->linear.columns, coefficients->columns);
    assert_array(actual->linear.value, coefficients->value, stored * sizeof(double));
    assert_array(actual->linear.start, coefficients->start,
                 (coefficients->rows + 1) * sizeof(size_t));
    assert_array(actual->linear.index, coefficients->index, stored * sizeof(int32_t));
    assert_array(actual->linear.single, coefficients->single, stored * sizeof(float));
}

static bool is_shared_and_read_only(const void *address)
{
    FILE *const maps = fopen("/proc/self/maps", "r");
    assert_non_null(maps);
    char line[1024];
    bool found = false;
    while (!found && fgets(line, sizeof line, maps)) {
        char *rest;
        const uintmax_t first = strtoumax(line, &rest, 16);
        const uintmax_t end = strtoumax(rest + 1, &rest, 16);
        found = first <= (uintptr_t)address && (uintptr_t)address < end &&
                strncmp(rest, " r--s", 5) == 0;
    }
    (void)fclose(maps);
    return found;
}

/* Whether the copy, which is checked, lies in a shared window. */
static bool share_and_check(sw_context *context, int order)
{
    sw_pool given = {0};
    sw_pool reference = {0};
    const bool leads = sw_comm_rank(sw_comm_peers(context)) == 0;
    sw_pencil pencil = leads ? make_pencil(context, &given, order) : (sw_pencil){0};
    const sw_pencil expected = make_pencil(context, &reference, order);
    sw_shared_pencil *share;
    assert_ok(context, sw_shared_pencil_create(context, &given, &pencil, &pencil, &share));
    assert_null(given.last);
    assert_int_equal(pencil.variables, VARIABLES);
    assert_int_equal(pencil.block_count, expected.block_count);
    for (int b = 0; b < expected.block_count; b++)
        assert_block(&pencil.blocks[b], &expected.blocks[b]);
    const bool shared = is_shared_and_read_only(pencil.blocks[2].linear.value);
    sw_shared_pencil_destroy(share);
    sw_pool_release(&reference);
    return shared;
}

static int peers_on_node(sw_context *context)
{
    const sw_comm *const peers = sw_comm_peers(context);
    bool *const on_node = test_calloc((size_t)sw_comm_size(peers), sizeof *on_node);
    sw_comm_find_neighbours(peers, on_node);
    int count = 0;
    for (int rank = 0; rank < sw_comm_size(peers); rank++)
        count += on_node[rank];
    test_free(on_node);
    return count;
}

static void check_small_and_large(sw_context *context)
{
    assert_false(share_and_check(context, SMALL));
    assert_int_equal(share_and_check(context, LARGE), peers_on_node(context) > 1);
    assert_int_equal(sw_context_warning_count(context), 0);
}

static void a_node_holds_one_copy_of_a_large_pencil(void **state)
{
    check_small_and_large(*state);
}

static void each_member_gets_its_own_part(void **state)
{
    on_every_grid(*state, 8, check_small_and_large);
}

static void without_room_each_rank_gets_a_copy(void **state)
{
    sw_context *const context = *state;
    assert_int_equal(setenv("OMPI_MCA_osc_sm_backing_directory", "/proc", 1), 0);
    assert_false(share_and_check(context, LARGE));
    assert_int_equal(unsetenv("OMPI_MCA_osc_sm_backing_directory"), 0);
    assert_int_equal(sw_context_warning_count(context), 1);
    assert_non_null(strstr(sw_context_warning(context, 0), "shared memory"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ranks_test(a_node_holds_one_copy_of_a_large_pencil),
        ranks_test(each_member_gets_its_own_part),
        ranks_test(without_room_each_rank_gets_a_copy),
    };
    return run_on_ranks(tests);
}
