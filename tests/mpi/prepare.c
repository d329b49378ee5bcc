/* Preparing bodies whose blocks are spread over a grid, and handing them to every rank. */
#include "prepare/body.h"
#include "support/awkward.h"
#include "support/ranks.h"

#include <math.h>

enum { TILE = 2, PLAIN = 0, STRETCHED = 5 };

static sw_body *random_body(sw_context *context, int dimension, int size)
{
    sw_lmi *lmi = NULL;
    sw_body *body = NULL;
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_RANDOM, dimension, size, 5, NULL, &lmi));
    assert_ok(context, sw_body_create(context, lmi, NULL, &body));
    sw_lmi_destroy(lmi);
    return body;
}

static void assert_same_map(const sw_comm *comm, const sw_affine_map *to_pencil)
{
    assert_same_on_ranks(comm, to_pencil->origin, to_pencil->linear.rows * sizeof(double));
    assert_same_on_ranks(comm, to_pencil->linear.value,
                         sw_row_matrix_stored(&to_pencil->linear) * sizeof(double));
    assert_same_on_ranks(comm, &to_pencil->log_det, sizeof to_pencil->log_det);
}

static void compare_with_one_process(sw_context *context, double tolerance)
{
    sw_context *alone = NULL;
    assert_int_equal(sw_context_create(&alone), SW_OK);
    sw_body *const expected = random_body(alone, 6, 14);
    sw_body *const body = random_body(context, 6, 14);
    assert_same_map(context->world, &body->to_pencil);
    assert_same_map(context->world, &body->to_user);
    assert_int_equal(body->fingerprint, expected->fingerprint);
    assert_close(body->to_user.log_det, expected->to_user.log_det, tolerance);
    assert_close(body->conditioning, expected->conditioning, tolerance);
    for (int j = 0; j < 6; j++)
        assert_close(body->info.center[j], expected->info.center[j], tolerance);
    sw_body_destroy(body);
    sw_body_destroy(expected);
    sw_context_destroy(alone);
}

static void every_rank_gets_one_process_s_bits(void **state)
{
    compare_with_one_process(*state, 0.0);
}

static void compare_closely(sw_context *context)
{
    compare_with_one_process(context, 1e-9);
}

static void a_grid_finds_the_same_body(void **state)
{
    on_every_grid(*state, TILE, compare_closely);
}

static void try_every_kind(sw_context *context)
{
    long certified = 0;
    for (int kind = 0; kind < AWKWARD_KINDS; kind++) {
        const char *const fault =
            awkward_trial(context, kind, kind % 2 ? PLAIN : STRETCHED, 1, &certified);
        if (fault)
            fail_msg("%s: %s", awkward_kind_name(kind), fault);
    }
    assert_int_equal(certified, AWKWARD_KINDS);
}

static void every_rank_learns_an_awkward_body_s_nature(void **state)
{
    try_every_kind(*state);
}

static void a_grid_finds_an_awkward_body_s_nature(void **state)
{
    on_every_grid(*state, TILE, try_every_kind);
}

int main(void)
{
    const struct CMUnitTest tests[] = {ranks_test(every_rank_gets_one_process_s_bits),
                                       ranks_test(a_grid_finds_the_same_body),
                                       ranks_test(every_rank_learns_an_awkward_body_s_nature),
                                       ranks_test(a_grid_finds_an_awkward_body_s_nature)};
    return run_on_ranks(tests);
}
