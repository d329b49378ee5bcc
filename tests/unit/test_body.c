/* What a prepared body promises the kernels and the tasks. */
#include "barrier/barrier.h"
#include "prepare/body.h"
#include "support/awkward.h"
#include "support/dense_lmi.h"

#include <math.h>

static sw_body *prepared(sw_context *context, const model *lmi, bool rounding)
{
    sw_body_options options;
    sw_body_options_init(&options, sizeof options);
    options.rounding = rounding;
    sw_body *body = NULL;
    assert_ok(context, model_prepare(context, lmi, &options, &body));
    return body;
}

static sw_body *body_of(sw_context *context, sw_lmi *lmi)
{
    sw_body *body = NULL;
    assert_ok(context, sw_body_create(context, lmi, NULL, &body));
    sw_lmi_destroy(lmi);
    return body;
}

static sw_body *family_body(sw_context *context, sw_family family, int dimension, int size)
{
    sw_lmi *lmi = NULL;
    assert_ok(context, sw_lmi_generate(context, family, dimension, size, 1, NULL, &lmi));
    return body_of(context, lmi);
}

static void assert_block_layout(const sw_block *block)
{
    int ones = 0;
    for (size_t e = 0; e < block->entries; e++) {
        ones += block->row[e] == block->column[e] && block->constant[e] == 1.0;
        assert_true(block->row[e] >= block->column[e]);
        if (e > 0 && e != block->linear.rows)
            assert_true(block->row[e] * block->order + block->column[e] >
                        block->row[e - 1] * block->order + block->column[e - 1]);
    }
    assert_int_equal(ones, block->order);
    if (block->kind == SW_BLOCK_DIAGONAL)
        assert_int_equal(block->linear.rows, block->order);
}

/* At z = 0, each axis of y has length 1 in the barrier's metric. */
static void assert_round(sw_context *context, const sw_body *body)
{
    const int d = body->pencil.variables;
    sw_pool pool = {0};
    sw_barrier barrier;
    assert_ok(context, sw_barrier_create(context, &pool, &body->pencil, body->lines, &barrier));
    assert_true(sw_barrier_move(&barrier, barrier.point) && sw_barrier_expand(&barrier, false));
    double axis[MODEL_VARIABLES];
    if (body->info.status != SW_BODY_UNBOUNDED)
        assert_between(sw_barrier_newton(&barrier, NULL, axis), 0.0, 1e-4);
    for (int k = 0; k < d; k++) {
        sw_row_matrix_column(&body->to_pencil.linear, k, 1.0, axis);
        double length = 0.0;
        for (int i = 0; i < d; i++) {
            double row = 0.0;
            for (int j = i; j < d; j++)
                row += barrier.r_factor.upper[j * d + i] * axis[j];
            length = hypot(length, row);
        }
        assert_close(length, 1.0, 0.1);
    }
    sw_pool_release(&pool);
}

static void every_kind_of_body_is_laid_out_and_round(void **state)
{
    for (int kind = 0; kind < AWKWARD_KINDS; kind++) {
        sw_random random = sw_random_start(2, (uint32_t)kind, 0);
        awkward truth;
        awkward_make(kind, &random, &truth);
        model_mix_variables(&truth.lmi, &random, 100.0);
        sw_body *const body = prepared(*state, &truth.lmi, true);
        assert_int_equal(body->info.center == NULL, truth.status == SW_BODY_EMPTY);
        assert_int_equal(body->info.ray != NULL, truth.status == SW_BODY_UNBOUNDED);
        for (int b = 0; b < body->pencil.block_count; b++)
            assert_block_layout(&body->pencil.blocks[b]);
        if (truth.status != SW_BODY_EMPTY)
            assert_round(*state, body);
        sw_body_destroy(body);
    }
}

static void without_rounding_the_map_is_a_similarity(void **state)
{
    for (int kind = 0; kind < AWKWARD_KINDS; kind++) {
        sw_random random = sw_random_start(3, (uint32_t)kind, 0);
        awkward truth;
        awkward_make(kind, &random, &truth);
        model_mix_variables(&truth.lmi, &random, 100.0);
        sw_body *const body = prepared(*state, &truth.lmi, false);
        const int d = body->info.affine_dimension;
        const double scale = exp((body->to_pencil.log_det + body->to_user.log_det) / fmax(d, 1.0));
        double axes[MODEL_VARIABLES][MODEL_VARIABLES];
        for (int k = 0; k < d; k++) {
            double z[MODEL_VARIABLES];
            sw_row_matrix_column(&body->to_pencil.linear, k, 1.0 / scale, z);
            sw_row_matrix_apply(&body->to_user.linear, 1, 1, z, axes[k]);
            for (int l = 0; l <= k; l++) {
                double product = 0.0;
                for (int i = 0; i < truth.lmi.n; i++)
                    product += axes[k][i] * axes[l][i];
                assert_close(product, k == l, 1e-9);
            }
            if (truth.status == SW_BODY_BOUNDED)
                assert_close(axes[k][k], 1.0, 1e-12);
        }
        sw_body_destroy(body);
    }
}

/* One Hermitian matrix hides a Hermitian block on rows 0 and 4, a real one on rows 1 and 5, two
 * inequalities, a true constant and a zero row. */
static void hidden_blocks_are_found(void **state)
{
    const sw_entry entries[] = {{0, 0, 0, 0, 1, 0}, {0, 0, 4, 4, 1, 0}, {1, 0, 4, 0, 1, 0},
                                {2, 0, 4, 0, 0, 1}, {0, 0, 1, 1, 1, 0}, {0, 0, 5, 5, 1, 0},
                                {2, 0, 5, 1, 2, 0}, {0, 0, 2, 2, 1, 0}, {1, 0, 2, 2, 3, 0},
                                {0, 0, 7, 7, 1, 0}, {2, 0, 7, 7, 1, 0}, {0, 0, 6, 6, 5, 0}};
    sw_lmi *lmi = NULL;
    assert_ok(*state,
              sw_lmi_from_entries(*state, 2, 1, (sw_block_kind[]){SW_BLOCK_HERMITIAN}, (int[]){8},
                                  sizeof entries / sizeof *entries, entries, &lmi));
    sw_body *const body = body_of(*state, lmi);
    const sw_block_kind kinds[] = {SW_BLOCK_HERMITIAN, SW_BLOCK_REAL, SW_BLOCK_DIAGONAL};
    const int orders[] = {4, 2, 2};
    assert_int_equal(body->pencil.block_count, 3);
    for (int b = 0; b < 3; b++) {
        assert_int_equal(body->pencil.blocks[b].kind, kinds[b]);
        assert_int_equal(body->pencil.blocks[b].order, orders[b]);
    }
    sw_body_destroy(body);
}

/* The qutrit states orthogonal to (1, i, 0) are those of a qubit. */
static void a_hermitian_block_loses_rank(void **state)
{
    const sw_entry entries[] = {{0, 0, 2, 2, 1, 0},  {1, 0, 0, 0, 1, 0},  {1, 0, 2, 2, -1, 0},
                                {2, 0, 1, 1, 1, 0},  {2, 0, 2, 2, -1, 0}, {3, 0, 1, 0, 1, 0},
                                {4, 0, 1, 0, 0, 1},  {5, 0, 2, 0, 1, 0},  {6, 0, 2, 0, 0, 1},
                                {7, 0, 2, 1, 1, 0},  {8, 0, 2, 1, 0, 1},  {1, 0, 3, 3, -1, 0},
                                {2, 0, 3, 3, -1, 0}, {4, 0, 3, 3, -2, 0}};
    sw_lmi *lmi = NULL;
    assert_ok(*state,
              sw_lmi_from_entries(*state, 8, 1, (sw_block_kind[]){SW_BLOCK_HERMITIAN}, (int[]){4},
                                  sizeof entries / sizeof *entries, entries, &lmi));
    sw_body *const body = body_of(*state, lmi);
    assert_int_equal(body->info.affine_dimension, 3);
    assert_int_equal(body->pencil.block_count, 1);
    assert_int_equal(body->pencil.blocks[0].order, 4);
    assert_close(body->info.center[3], -0.25, 1e-5);
    sw_body_destroy(body);
}

static void sparse_bodies_stay_sparse(void **state)
{
    sw_body *body = family_body(*state, SW_FAMILY_ELLIPTOPE, 0, 10);
    assert_int_equal(sw_row_matrix_stored(&body->pencil.blocks[0].linear), 45);
    assert_int_equal(sw_row_matrix_stored(&body->to_pencil.linear), 45);
    sw_body_destroy(body);

    body = family_body(*state, SW_FAMILY_STATES, 0, 8);
    assert_int_equal(sw_row_matrix_stored(&body->pencil.blocks[0].linear), 28 + 2 * 7);
    assert_int_equal(sw_row_matrix_stored(&body->to_pencil.linear), 28 + 7 * 8 / 2);
    sw_body_destroy(body);
}

static void a_dense_body_takes_its_map_in_but_keeps_its_zeros(void **state)
{
    sw_body *const body = family_body(*state, SW_FAMILY_RANDOM, 20, 20);
    assert_int_equal(body->pencil.blocks[0].linear.rows, 2 * 55);
    assert_int_equal(sw_row_matrix_stored(&body->to_pencil.linear), 20);
    assert_close(body->to_pencil.log_det, 0.0, 0.0);
    assert_non_null(body->pencil.blocks[0].linear.single);
    sw_body_destroy(body);
}

static void an_ill_conditioned_dense_body_becomes_fit_for_single_precision(void **state)
{
    sw_random random = sw_random_start(4, 0, 0);
    awkward truth;
    awkward_make(0, &random, &truth);
    model_mix_rows(&truth.lmi, &random, 1e8);
    model_mix_variables(&truth.lmi, &random, 1e3);
    sw_body *const body = prepared(*state, &truth.lmi, true);
    const sw_row_matrix *const coefficients = &body->pencil.blocks[0].linear;
    assert_between(body->conditioning, 1.0, 10.0);
    assert_between(body->distortion, 1e6, 1e12);
    assert_close((double)coefficients->single[3], coefficients->value[3], 1e-7);
    sw_body_destroy(body);
}

static void a_task_is_told_what_it_cannot_work_on(void **state)
{
    model lmi = {.n = 2};
    model_add_range(&lmi, 1, 3.0, 3.0);
    model_add_range(&lmi, 2, -(double)INFINITY, 1.0);
    sw_body *body = prepared(*state, &lmi, true);
    assert_status(*state, sw_body_require(*state, body, false, false), SW_ERR_UNBOUNDED);
    assert_message(*state, "ray in the direction (0, -1)");
    assert_status(*state, sw_body_require(*state, body, true, false), SW_ERR_FLAT);
    assert_message(*state, "dimension 1 in a space of dimension 2");
    assert_ok(*state, sw_body_require(*state, body, true, true));
    sw_body_destroy(body);

    model_add_range(&lmi, 1, 4.0, 5.0);
    body = prepared(*state, &lmi, true);
    assert_status(*state, sw_body_require(*state, body, true, true), SW_ERR_EMPTY);
    sw_body_destroy(body);
}

/* Each variable is forced to zero only by the next, and the rows are mixed. Rounding errors of
 * 1e-16 make such a body about 1e-2 thick. */
static void an_unclear_rank_is_refused(void **state)
{
    model lmi = {.n = 4};
    model_grow(&lmi, 5);
    model_set(&lmi, 0, 0, 0, 1.0);
    for (int j = 1; j <= 4; j++) {
        model_set(&lmi, j, j, 0, 1.0);
        model_set(&lmi, j, j - 1, j - 1, j > 1);
    }
    sw_body *body = prepared(*state, &lmi, true);
    assert_int_equal(body->info.affine_dimension, 0);
    sw_body_destroy(body);

    sw_random random = sw_random_start(5, 0, 0);
    model_mix_rows(&lmi, &random, 1.0);
    assert_status(*state, model_prepare(*state, &lmi, NULL, &body), SW_ERR_FLAT);
    assert_message(*state, "unclear");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(every_kind_of_body_is_laid_out_and_round),
        context_test(without_rounding_the_map_is_a_similarity),
        context_test(hidden_blocks_are_found),
        context_test(a_hermitian_block_loses_rank),
        context_test(sparse_bodies_stay_sparse),
        context_test(a_dense_body_takes_its_map_in_but_keeps_its_zeros),
        context_test(an_ill_conditioned_dense_body_becomes_fit_for_single_precision),
        context_test(a_task_is_told_what_it_cannot_work_on),
        context_test(an_unclear_rank_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
