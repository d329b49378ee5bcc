/* What is written reads back, and what cannot is refused. */
#include "io/read.h"
#include "support/dense_lmi.h"
#include "support/round_trip.h"
#include "support/scratch.h"

#include <locale.h>
#include <string.h>

static void assert_survives(sw_context *context, const sw_lmi *lmi, sw_format format)
{
    sw_lmi *again;
    assert_ok(context, round_trip(context, lmi, format, SW_FORMAT_AUTO, &again));
    assert_same_lmi(again, lmi);
    sw_lmi_destroy(again);
}

static void every_family_survives_every_format_that_holds_it(void **state)
{
    for (sw_family family = SW_FAMILY_RANDOM; family <= SW_FAMILY_BALL; family++) {
        sw_lmi *lmi;
        assert_ok(*state, sw_lmi_generate(*state, family, 7, 6, 1, NULL, &lmi));
        const sw_block_kind kind = sw_lmi_block_kind(lmi, 0);
        assert_survives(*state, lmi, SW_FORMAT_SDPA_COMPLEX);
        assert_ok(*state, sw_lmi_set_objective(*state, lmi, NULL));
        assert_survives(*state, lmi, kind == SW_BLOCK_DIAGONAL ? SW_FORMAT_INE : SW_FORMAT_NPY);
        assert_ok(*state, sw_lmi_box(*state, lmi, 0.1));
        assert_survives(*state, lmi, SW_FORMAT_AUTO);
        if (kind != SW_BLOCK_HERMITIAN)
            assert_survives(*state, lmi, SW_FORMAT_SDPA_DENSE);
        sw_lmi_destroy(lmi);
    }
    assert_int_equal(sw_context_warning_count(*state), 0);
}

/* Enough entries that the builder reads the file twice, and the writer takes several slabs. */
static void a_large_lmi_survives_and_its_size_is_foreseen(void **state)
{
    enum { N = 60, M = 190 };
    sw_lmi *lmi;
    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_RANDOM, N, M, 1, NULL, &lmi));
    assert_survives(*state, lmi, SW_FORMAT_SDPA);
    assert_ok(*state, sw_lmi_set_objective(*state, lmi, NULL));
    assert_survives(*state, lmi, SW_FORMAT_NPY);

    const scratch file = scratch_file("", 0);
    sw_footprint footprint;
    assert_ok(*state, sw_lmi_write_stream(*state, lmi, file.stream, SW_FORMAT_NPY));
    assert_ok(*state, sw_lmi_probe(*state, file.path, SW_FORMAT_AUTO, &footprint));
    assert_int_equal(footprint.variables, N);
    assert_int_equal(footprint.largest_order, M);
    assert_close(footprint.bytes, 2.0 * N * M * (M + 2) + 8.0 * M * (M + 1), 1e3);
    (void)fclose(file.stream);
    sw_lmi_destroy(lmi);
}

static void blocks_join_in_formats_that_have_one(void **state)
{
    sw_lmi *const lmi =
        lmi_from_text(*state, "1\n3\n1 -3 2\n0\n0 1 1 1 -1\n1 2 3 3 2\n0 2 1 1 4\n1 3 2 2 3\n");
    for (sw_format format = SW_FORMAT_INE; format <= SW_FORMAT_NPY; format++) {
        sw_lmi *again;
        assert_ok(*state, round_trip(*state, lmi, format, SW_FORMAT_AUTO, &again));
        assert_int_equal(sw_lmi_block_size(again, 0), 6);
        assert_int_equal(again->pencil.blocks[0].entries, 4);
        assert_close(lmi_value(again, 0, 0, 0, 0), 1.0, 0.0);
        assert_close(lmi_value(again, 0, 0, 1, 1), -4.0, 0.0);
        assert_close(lmi_value(again, 1, 0, 3, 3), 2.0, 0.0);
        assert_close(lmi_value(again, 1, 0, 5, 5), 3.0, 0.0);
        sw_lmi_destroy(again);
    }
    sw_lmi_destroy(lmi);
}

static void assert_row_written(sw_context *context, const char *row, const char *expected)
{
    char text[512];
    (void)snprintf(text, sizeof text, "begin 1 3 real %s end", row);
    sw_lmi *const lmi = lmi_from_text(context, text);
    const scratch file = scratch_file("", 0);
    assert_ok(context, sw_lmi_write_stream(context, lmi, file.stream, SW_FORMAT_INE));
    rewind(file.stream);
    text[fread(text, 1, sizeof text - 1, file.stream)] = '\0';
    assert_string_equal(text + strlen("polytope\nH-representation\nbegin\n1 3 "), expected);
    (void)fclose(file.stream);
    assert_survives(context, lmi, SW_FORMAT_INE);
    sw_lmi_destroy(lmi);
}

static void polytopes_are_written_in_numbers_that_lrs_reads(void **state)
{
    assert_row_written(*state, "1e17 -0 -3", "integer\n100000000000000000 0 -3\nend\n");
    assert_row_written(*state, "0.5 -2/6 1.234", "rational\n1/2 -1/3 617/500\nend\n");
    assert_row_written(*state, "1 2 3 end maximize 0.1 1 0 *",
                       "rational\n1 2 3\nend\nmaximize 1/10 1 0\n");
    assert_int_equal(sw_context_warning_count(*state), 0);
    assert_row_written(*state, "1 1e-20 0", "rational\n1 1/100000000000000000000 0\nend\n");
    assert_non_null(strstr(sw_context_warning(*state, 0), "beyond 64 bits"));
    sw_context_clear_warnings(*state);
    assert_row_written(*state, "0.5 1e-300 0", "real\n0.5 1e-300 0\nend\n");
    assert_non_null(strstr(sw_context_warning(*state, 0), "lrs does not read"));
}

static void a_loss_is_refused(void **state)
{
    static const struct {
        const char *text;
        sw_format refused, held;
        const char *cause;
    } cases[] = {
        {"1\n1\n2\n0\n1 1 1 2 1j\n", SW_FORMAT_SDPA, SW_FORMAT_NPY, "complex entries"},
        {"1\n1\n2\n0\n1 1 1 2 1j\n", SW_FORMAT_SDPA_DENSE, SW_FORMAT_SDPA_COMPLEX, "complex"},
        {"1\n1\n2\n0\n1 1 1 2 1\n", SW_FORMAT_INE, SW_FORMAT_NPY, "block 1 is not diagonal"},
        {"1\n1\n2\n1\n1 1 1 2 1\n", SW_FORMAT_NPY, SW_FORMAT_SDPA_DENSE, "the objective"},
        {"begin 1 2 real 1 1 end maximize 0 1", SW_FORMAT_SDPA, SW_FORMAT_INE, "maximized"},
        {"begin 1 2 real 1 1 end minimize 2 1", SW_FORMAT_SDPA, SW_FORMAT_INE, "the constant"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sw_lmi *const lmi = lmi_from_text(*state, cases[i].text);
        sw_lmi *again;
        assert_status(*state, round_trip(*state, lmi, cases[i].refused, SW_FORMAT_AUTO, &again),
                      SW_ERR_USAGE);
        assert_message(*state, cases[i].cause);
        assert_survives(*state, lmi, cases[i].held);
        sw_lmi_destroy(lmi);
    }
}

static void failed_writes_are_reported(void **state)
{
    sw_lmi *lmi;
    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_CUBE, 3, 0, 0, NULL, &lmi));
    for (sw_format format = SW_FORMAT_AUTO; format <= SW_FORMAT_NPY; format++) {
        assert_status(*state, sw_lmi_write(*state, lmi, "/dev/full", format), SW_ERR_SYSTEM);
        assert_message(*state, "cannot write /dev/full: No space");
    }
    assert_status(*state, sw_lmi_write(*state, lmi, "/no/cube.xyz", SW_FORMAT_AUTO), SW_ERR_USAGE);
    assert_message(*state, "the extension names no format");
    sw_lmi_destroy(lmi);
}

/* tests/cli/test_files.sh runs this again in a locale with a decimal comma. */
int main(void)
{
    (void)setlocale(LC_NUMERIC, "");
    printf("# the decimal point is \"%s\"\n", localeconv()->decimal_point);
    const struct CMUnitTest tests[] = {
        context_test(every_family_survives_every_format_that_holds_it),
        context_test(a_large_lmi_survives_and_its_size_is_foreseen),
        context_test(blocks_join_in_formats_that_have_one),
        context_test(polytopes_are_written_in_numbers_that_lrs_reads),
        context_test(a_loss_is_refused),
        context_test(failed_writes_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
