/* The memory model behind the automatic group size, and groups in a lone process. */
#include "io/fit.h"
#include "support/dense_lmi.h"

#include <string.h>

enum { RANKS = 8 };

static const sw_footprint LARGE = {
    .variables = 1000, .largest_order = 10000, .square_cells = 1e8, .bytes = 4e11};

static const bool FIRST_NODE[RANKS] = {true, true};
static const bool LAST_NODE[RANKS] = {[RANKS - 2] = true, true};

static void larger_groups_need_less(void **state)
{
    (void)state;
    for (int size = 2; size <= RANKS; size *= 2) {
        const sw_memory before = sw_memory_needed(&LARGE, RANKS, FIRST_NODE, size / 2);
        const sw_memory after = sw_memory_needed(&LARGE, RANKS, FIRST_NODE, size);
        assert_between(after.process / before.process, 0.25, 0.6);
        assert_between(after.shared / before.shared, 0.25, 1.0);
    }
}

/* Its two ranks hold the whole body between them until the groups are larger than the node. */
static void a_node_outside_the_leading_group_holds_its_parts_once(void **state)
{
    (void)state;
    assert_between(sw_memory_needed(&LARGE, RANKS, LAST_NODE, 1).shared / LARGE.bytes, 1.0, 1.1);
    assert_between(sw_memory_needed(&LARGE, RANKS, LAST_NODE, 2).shared / LARGE.bytes, 1.0, 1.1);
    assert_between(sw_memory_needed(&LARGE, RANKS, LAST_NODE, 4).shared / LARGE.bytes, 0.5, 0.55);
}

static void a_lone_process_is_a_group_of_one(void **state)
{
    assert_ok(*state, sw_context_fit_groups(*state, "nowhere", SW_FORMAT_AUTO));
    assert_status(*state, sw_context_set_groups(*state, SW_KERNEL_SCALAPACK, 0),
                  SW_SCALAPACK ? SW_OK : SW_ERR_USAGE);
    assert_status(*state, sw_context_set_groups(*state, SW_KERNEL_SCALAPACK, 2), SW_ERR_USAGE);
    assert_message(*state, SW_SCALAPACK ? "does not divide" : "SCALAPACK=no");
    assert_int_equal(sw_context_group_size(*state), 1);
}

static void dependencies_are_named_without_starting_mpi(void **state)
{
    (void)state;
    char text[200];
    assert_true(sw_dependency_describe(SW_DEPENDENCY_MPI, text, sizeof text));
    assert_non_null(strstr(text, "MPI"));
    assert_true(sw_dependency_describe(SW_DEPENDENCY_BLAS, text, sizeof "OpenBLAS"));
    assert_string_equal(text, "OpenBLAS");
    assert_int_equal(sw_dependency_describe(SW_DEPENDENCY_SCALAPACK, text, sizeof text),
                     SW_SCALAPACK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(larger_groups_need_less),
        cmocka_unit_test(a_node_outside_the_leading_group_holds_its_parts_once),
        context_test(a_lone_process_is_a_group_of_one),
        cmocka_unit_test(dependencies_are_named_without_starting_mpi),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
