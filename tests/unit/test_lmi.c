/* Building LMIs from arrays, entries and families. */
#include "core/random.h"
#include "lmi/lmi.h"
#include "support/dense_lmi.h"

#include <math.h>
#include <string.h>

enum { N = 9, M = 4, CELLS = (N + 1) * M * M };

/* Fills Hermitian matrices of a density, and lists them shuffled, in either triangle or both, with
 * some of the zeros. */
static size_t draw(sw_random *random, double density, double *real, double *imaginary,
                   sw_entry *entries)
{
    size_t count = 0;
    for (int cell = 0; cell < CELLS; cell++) {
        const int a = cell / (M * M), i = cell / M % M, j = cell % M;
        if (j > i)
            continue;
        const double x = sw_random_uniform(random) < density ? sw_random_uniform(random) : 0.0;
        const double y = i != j && sw_random_uniform(random) < density ? x - 0.5 : 0.0;
        const int mirror = (a * M + j) * M + i;
        real[cell] = real[mirror] = x;
        imaginary[mirror] = -y;
        imaginary[cell] = y;
        const uint64_t how = sw_random_bits(random) % (x == 0.0 && y == 0.0 ? 12 : 3);
        if (how == 0 || how == 2)
            entries[count++] = (sw_entry){a, 0, i, j, x, y};
        if (how == 1 || (how == 2 && i != j))
            entries[count++] = (sw_entry){a, 0, j, i, x, -y};
    }
    for (size_t i = count; i > 1; i--) {
        const size_t j = sw_random_bits(random) % i;
        const sw_entry swapped = entries[j];
        entries[j] = entries[i - 1];
        entries[i - 1] = swapped;
    }
    return count;
}

static void storage_depends_on_the_values_alone(void **state)
{
    const sw_block_kind kind = SW_BLOCK_HERMITIAN;
    const int size = M;
    int sparse = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        sw_random random = sw_random_start(seed, 0, 0);
        double real[CELLS], imaginary[CELLS];
        sw_entry entries[CELLS];
        const size_t count = draw(&random, (double)seed / 300.0, real, imaginary, entries);
        sw_lmi *dense, *listed;
        assert_ok(*state, sw_lmi_from_arrays(*state, N, M, real, imaginary, &dense));
        assert_ok(*state, sw_lmi_from_entries(*state, N, 1, &kind, &size, count, entries, &listed));
        assert_same_lmi(listed, dense);
        for (int cell = 0; cell < CELLS; cell++) {
            const int a = cell / (M * M), i = cell / M % M, j = cell % M;
            assert_close(lmi_value(dense, a, 0, i, j), real[cell], 0.0);
            assert_close(lmi_value(dense, a, 0, M + i, M + j), real[cell], 0.0);
            assert_close(lmi_value(dense, a, 0, M + i, j), imaginary[cell], 0.0);
        }
        sparse += dense->pencil.blocks[0].linear.start != NULL;
        sw_lmi_destroy(dense);
        sw_lmi_destroy(listed);
    }
    assert_in_range(sparse, 20, 180);
}

static void repeats_are_refused_with_both_places(void **state)
{
    static const struct {
        sw_entry entries[3];
        const char *message;
    } cases[] = {
        {{{1, 0, 0, 1, 2, 0}, {0, 0, 0, 0, 1, 0}, {1, 0, 0, 1, 2, 0}}, "entries 0 and 2"},
        {{{0, 0, 0, 0, 1, 0}, {1, 0, 0, 1, 2, 0}, {1, 0, 1, 0, 3, 0}}, "entries 1 and 2"},
        {{{1, 0, 0, 1, 0, 0}, {1, 0, 1, 0, 3, 0}, {0, 0, 0, 0, 1, 0}}, "entries 0 and 1"},
        {{{1, 0, 0, 1, 2, 0}, {1, 0, 1, 0, 2, 0}, {1, 0, 1, 0, 2, 0}}, "entries 1 and 2"},
        {{{1, 0, 0, 1, 2, 1}, {1, 0, 1, 0, 2, 1}, {0, 0, 0, 0, 1, 0}}, "entries 0 and 1"},
        {{{1, 0, 0, 1, 2, 0}, {1, 0, 1, 0, 2, 1}, {0, 0, 0, 0, 1, 0}}, "entries 0 and 1"},
        {{{0, 0, 1, 1, 1, 0}, {1, 0, 1, 0, 2, 0}, {0, 0, 1, 1, 1, 0}}, "entries 0 and 2"},
        {{{0, 0, 0, 0, 1, 0}, {1, 0, 2, 0, 1, 0}}, "entry 1: its row or column"},
        {{{0, 0, 0, 0, 1, 1}}, "entry 0: only an entry off the diagonal"},
        {{{0, 1, 0, 0, 1, 0}}, "entry 0: its block"},
        {{{-1, 0, 0, 0, 1, 0}}, "entry 0: its matrix"},
    };
    const sw_block_kind kind = SW_BLOCK_HERMITIAN;
    const int size = 2;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        for (int n = 1; n <= 100; n += 99) { /* A dense row matrix, then a sparse one. */
            sw_lmi *lmi;
            assert_status(
                *state, sw_lmi_from_entries(*state, n, 1, &kind, &size, 3, cases[i].entries, &lmi),
                SW_ERR_USAGE);
            assert_null(lmi);
            assert_message(*state, cases[i].message);
        }
}

static void arrays_must_be_symmetric_to_within_rounding(void **state)
{
    double a[] = {1, 0, 0, 1, 1e17, 1e-3, -1e-3, 1e17};
    sw_lmi *lmi;
    assert_ok(*state, sw_lmi_from_arrays(*state, 1, 2, a, NULL, &lmi));
    assert_close(lmi_value(lmi, 1, 0, 0, 1), 0.0, 0.0);
    sw_lmi_destroy(lmi);
    a[4] = a[7] = 1.0;
    assert_status(*state, sw_lmi_from_arrays(*state, 1, 2, a, NULL, &lmi), SW_ERR_USAGE);
    assert_message(*state, "matrix 1 is not symmetric: entry (0,1) is 0.001");
    a[0] = HUGE_VAL;
    assert_status(*state, sw_lmi_from_arrays(*state, 1, 2, a, NULL, &lmi), SW_ERR_USAGE);
    assert_message(*state, "entry (0,0) of matrix 0 is not finite");
}

static void families_have_their_known_volumes(void **state)
{
    const struct {
        sw_family family;
        int argument, n, m;
        double volume;
    } cases[] = {
        {SW_FAMILY_ELLIPTOPE, 3, 3, 3, M_PI * M_PI / 2},
        {SW_FAMILY_ELLIPTOPE, 4, 6, 4, 32 * M_PI * M_PI / 27},
        {SW_FAMILY_STATES, 2, 2, 2, M_PI / 4},
        {SW_FAMILY_STATES, 3, 5, 3, M_PI * M_PI / 240},
        {SW_FAMILY_COMPLEX_STATES, 2, 3, 2, M_PI / 6},
        {SW_FAMILY_COMPLEX_STATES, 4, 15, 4, 12 * pow(M_PI, 6) / 1307674368000.0},
        {SW_FAMILY_CUBE, 5, 5, 10, 32},
        {SW_FAMILY_SIMPLEX, 4, 4, 5, 1.0 / 24},
        {SW_FAMILY_BALL, 1, 1, 2, 2},
        {SW_FAMILY_BALL, 3, 3, 4, 4 * M_PI / 3},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sw_lmi *lmi;
        double exact;
        const int k = cases[i].argument;
        assert_ok(*state, sw_lmi_generate(*state, cases[i].family, k, k, 0, &exact, &lmi));
        assert_int_equal(sw_lmi_dimension(lmi), cases[i].n);
        assert_int_equal(sw_lmi_matrix_size(lmi), cases[i].m);
        assert_close(exact, log(cases[i].volume), 1e-12);
        sw_lmi_destroy(lmi);
    }
}

static void random_bodies_follow_the_paper(void **state)
{
    enum { HALF = 35 };
    sw_lmi *lmi;
    double exact;
    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_RANDOM, 2, 2 * HALF, 7, &exact, &lmi));
    assert_true(isnan(exact));
    double square = 0.0, diagonal = 0.0, off_diagonal = 0.0;
    for (int i = 0; i < HALF; i++) {
        diagonal += lmi_value(lmi, 0, 0, HALF + i, HALF + i) / HALF;
        off_diagonal += lmi_value(lmi, 0, 0, HALF + i, i) / HALF;
        for (int j = 0; j < i; j++) {
            const double q = lmi_value(lmi, 2, 0, i, j);
            assert_close(lmi_value(lmi, 2, 0, HALF + i, HALF + j), -q, 0.0);
            assert_close(lmi_value(lmi, 2, 0, HALF + i, j), 0.0, 0.0);
            square += q * q / (0.5 * HALF * (HALF - 1));
        }
    }
    assert_close(square, 2.0 / 3, 0.13); /* Four standard errors each. */
    assert_close(diagonal, 1 + 2.0 * HALF / 3, 1.7);
    assert_close(off_diagonal, 2.0 * HALF / 4, 1.3);
    sw_lmi_destroy(lmi);
}

static void impossible_families_are_refused(void **state)
{
    sw_lmi *lmi;
    assert_status(*state, sw_lmi_generate(*state, SW_FAMILY_RANDOM, 3, 5, 0, NULL, &lmi),
                  SW_ERR_USAGE);
    assert_status(*state, sw_lmi_generate(*state, SW_FAMILY_ELLIPTOPE, 0, -3, 0, NULL, &lmi),
                  SW_ERR_USAGE);
    assert_status(*state, sw_lmi_generate(*state, SW_FAMILY_CUBE, INT32_MAX, 0, 0, NULL, &lmi),
                  SW_ERR_USAGE);
    assert_status(*state, sw_lmi_generate(*state, SW_FAMILY_RANDOM, 1000000, 100000, 0, NULL, &lmi),
                  SW_ERR_MEMORY);
}

static void intersecting_appends_blocks(void **state)
{
    sw_lmi *ball, *other;
    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_BALL, 3, 0, 0, NULL, &ball));
    const uint64_t alone = sw_lmi_fingerprint(*state, ball);
    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_COMPLEX_STATES, 0, 2, 0, NULL, &other));
    assert_ok(*state, sw_lmi_intersect(*state, ball, other));
    sw_lmi_destroy(other);
    assert_ok(*state, sw_lmi_box(*state, ball, 2.5));
    assert_int_equal(sw_lmi_block_count(ball), 3);
    assert_int_equal(sw_lmi_matrix_size(ball), 4 + 2 + 6);
    assert_int_equal(sw_lmi_block_kind(ball, 1), SW_BLOCK_HERMITIAN);
    assert_close(lmi_value(ball, 3, 1, 2, 1), 1.0, 0.0);
    assert_close(lmi_value(ball, 0, 2, 5, 5), 2.5, 0.0);
    assert_close(lmi_value(ball, 3, 2, 5, 5), -1.0, 0.0);
    assert_int_not_equal(sw_lmi_fingerprint(*state, ball), alone);

    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_CUBE, 4, 0, 0, NULL, &other));
    assert_status(*state, sw_lmi_intersect(*state, ball, other), SW_ERR_USAGE);
    assert_status(*state, sw_lmi_box(*state, ball, 0.0), SW_ERR_USAGE);
    sw_lmi_destroy(other);
    sw_lmi_destroy(ball);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(storage_depends_on_the_values_alone),
        context_test(repeats_are_refused_with_both_places),
        context_test(arrays_must_be_symmetric_to_within_rounding),
        context_test(families_have_their_known_volumes),
        context_test(random_bodies_follow_the_paper),
        context_test(impossible_families_are_refused),
        context_test(intersecting_appends_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
