/* cmocka tests that every rank of a launch runs together. */
#ifndef SW_TESTS_RANKS_H
#define SW_TESTS_RANKS_H

#include "comm/comm.h"
#include "support/check.h"

/* A test whose *state is a fresh context over all ranks. */
#define ranks_test(test) cmocka_unit_test_setup_teardown(test, open_ranks_context, close_context)
int open_ranks_context(void **state);

/* The body of main(). Starts and ends MPI, and only rank 0 reports. A failed check aborts the
 * launch, since the other ranks would wait for this one. */
#define run_on_ranks(tests) run_tests_on_ranks(tests, sizeof(tests) / sizeof *(tests))
int run_tests_on_ranks(const struct CMUnitTest *tests, size_t count);

/* Collective. These bytes are the same on all of `comm`. */
void assert_same_on_ranks(const sw_comm *comm, const void *data, size_t bytes);

/* Collective. Calls `check` on each way to split the ranks into groups of two or more, with every
 * dense block spread in tiles of `tile`. Skips the test if there is none, or no ScaLAPACK. */
void on_every_grid(sw_context *context, int tile, void (*check)(sw_context *context));

#endif
