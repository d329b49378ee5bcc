/* The dialects of SDPA, and its faults. */
#include "support/dense_lmi.h"
#include "support/scratch.h"

#include <string.h>

#define HEADER "2\n2\n2 -1\n1 -2\n"
#define ENTRIES "0 1 1 1 -3\n0 1 2 2 -1\n0 2 1 1 0.5\n1 1 1 1 1\n1 2 1 1 4\n2 1 1 2 0.25\n"

static void the_constant_matrix_changes_sign(void **state)
{
    sw_lmi *const lmi = lmi_from_text(*state, HEADER ENTRIES);
    assert_close(lmi_value(lmi, 0, 0, 0, 0), 3.0, 0.0);
    assert_close(lmi_value(lmi, 0, 1, 0, 0), -0.5, 0.0);
    assert_close(lmi_value(lmi, 1, 1, 0, 0), 4.0, 0.0);
    assert_close(lmi_value(lmi, 2, 0, 1, 0), 0.25, 0.0);
    assert_int_equal(sw_lmi_block_kind(lmi, 0), SW_BLOCK_REAL);
    assert_int_equal(sw_lmi_block_kind(lmi, 1), SW_BLOCK_DIAGONAL);
    assert_close(sw_lmi_objective(lmi)->coefficients[1], -2.0, 0.0);
    sw_lmi_destroy(lmi);
}

static void every_dialect_gives_one_lmi(void **state)
{
    static const char *const texts[] = {
        "\"a title\"\n* more\n2 = mDIM\n2=nBLOCK\n(2, -1) = BlocStructure\n{+1.0,-2.0}\n" ENTRIES,
        "2 variables\n\n2\n2\n-1\n* the objective\n1.0D+00\n  -2e0 = c\n" ENTRIES "\n\n",
        HEADER
        "2,1,2,1,.25\n1\t2\t1\t1\t4 * remark\n1 1 1 1 1* too\n0 2 1 1 0.5\n0 1 2 2 -1\n0 1 1 1 -3",
        HEADER ENTRIES "2 1 2 1 0.25\n1 1 1 2 0.0\n0 1 2 1 -0\n2 2 1 1 0\n",
        HEADER "0.0e+00 1.0e+00 1.0e+00 1.0e+00 -3\n0 1 2 2 -1+0j\n0 2 1 1 0.5\n1 1 1 1 1\n1 2 1 1 "
               "4\n2 1 1 2 (0.25-0j)\n",
        HEADER "-3 -0\n-0 -1\n0.5\n1 0\n0 0\n4\n0 0.25\n0.25 0\n0\n",
        HEADER "{\n{ {-3, 0},\n {0, -1} }\n{0.5}\n}\n{{{1,0},{0,0}}{4}}\n{{{0,0.25},{0.25,0}}{0}}",
        HEADER "-3 0 0 -1 0.5\n1 0 0 0 4\n0 0.25 0.25 0 0\n",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_same_texts(*state, texts[i], HEADER ENTRIES);
    assert_int_equal(sw_context_warning_count(*state), 0);
}

static void a_mirrored_complex_entry_is_the_conjugate(void **state)
{
    sw_lmi *const lmi =
        lmi_from_text(*state, "1\n2\n2 2\n0\n1 1 1 2 1\n1 2 1 2 0.5-0.25j\n0 2 2 1 -2j\n");
    assert_int_equal(sw_lmi_block_kind(lmi, 0), SW_BLOCK_REAL);
    assert_int_equal(sw_lmi_block_kind(lmi, 1), SW_BLOCK_HERMITIAN);
    assert_int_equal(sw_lmi_matrix_size(lmi), 4);
    assert_null(sw_lmi_objective(lmi)->coefficients);
    assert_close(lmi_value(lmi, 1, 1, 3, 2), 0.5, 0.0);
    assert_close(lmi_value(lmi, 1, 1, 2, 1), -0.25, 0.0);
    assert_close(lmi_value(lmi, 1, 1, 3, 0), 0.25, 0.0);
    assert_close(lmi_value(lmi, 0, 1, 3, 0), 2.0, 0.0);
    sw_lmi_destroy(lmi);
    assert_same_texts(*state, "1\n1\n2\n0\n1 1 1 2 1+2j\n1 1 2 1 1-2j\n",
                      "1\n1\n2\n0\n1 1 2 1 1-2j\n");
}

static void faults_name_their_line_and_cause(void **state)
{
    static const char *const cases[][2] = {
        {"", "the file is empty"},
        {"hello\n", "line 1: expected the number of variables"},
        {"0\n1\n1\n", "line 1: an LMI needs at least one variable"},
        {"1000000000\n1\n2\n", "line 1: 1000000000 variables are beyond the limit"},
        {"2\n1000000000\n2\n", "line 2: 1000000000 blocks are beyond the limit"},
        {"2\n1\n1000000\n", "line 3: a block of size 1000000 is beyond the limit"},
        {"2\n2\n-90000000 -90000000\n", "line 3: the blocks are beyond the limit"},
        {"1\n1\n100000\n1\n1 0.5 2\n", "line 5: the file ends after 3 of the 20000000000 numbers"},
        {"2\n1\n2 -1\n1 1\n", "line 3: one number too many, '-1'"},
        {"2\n1\n2.5\n", "line 3: expected the size of a block, but found '2.5'"},
        {"2\n1\n2\n1\n0 1 1 1 1\n", "line 5: one number too many"},
        {"2\n1\n2\n0,5 1,5\n0 1 1 1 1\n", "decimal comma"},
        {HEADER "0 1 1 1 -3\n1 1 1 1 0.2", "line 6: the file is cut short"},
        {HEADER, "line 4: expected the entries"},
        {HEADER ENTRIES "2 1 1 1 0,5\n", "line 11: '5' follows"},
        {HEADER ENTRIES "2 1 1 1", "line 11: expected the entry's value"},
        {HEADER ENTRIES "2 1 1 1 NaN\n",
         "line 11: expected the entry's value, a finite number, but found 'NaN'"},
        {HEADER ENTRIES "2 1 1 1 -inf\n", "line 11: expected the entry's value"},
        {HEADER ENTRIES "2 1 1 1 1e999\n", "beyond the range of a double"},
        {HEADER ENTRIES "2 1 1 1 1.5.2\n", "found '1.5.2'"},
        {HEADER ENTRIES "2 1 1 1 2*3\n", "found '2*3'"},
        {HEADER ENTRIES "2 1 1 1 2*^-3\n", "found '2*^-3'"},
        {HEADER ENTRIES "2 1 1 1 1*I\n", "found '1*I'"},
        {HEADER ENTRIES "2 1 1 1 1-2\n", "found '1-2'"},
        {HEADER ENTRIES "2 1 1 1 \xe2\x88\x92"
                        "1\n",
         "found '\\xe2\\x88\\x921'"},
        {HEADER ENTRIES "3 1 1 1 1\n", "line 11: an entry's matrix number is 3"},
        {HEADER ENTRIES "2 3 1 1 1\n", "line 11: the entry's block number is 3"},
        {HEADER ENTRIES "2 1 0 1 1\n", "line 11: the entry's row index is 0"},
        {HEADER ENTRIES "2 1 1 1 1+1j\n", "line 11: a diagonal entry of a Hermitian matrix"},
        {"1\n1\n-2\n1\n1 1 1 2 1\n", "line 5: entry (1,2) is off the diagonal"},
        {HEADER ENTRIES "1 1 1 1 1\n", "line 11: entry (1,1) of block 1 of F1 may be given only"},
        {HEADER ENTRIES "1 1 1 1 1\n", "repeats line 8"},
        {HEADER ENTRIES "2 1 2 1 0\n", "conflicts with its mirror image on line 10"},
        {"1\n1\n2\n1\n1 0\n0 1\n1 2\n3 1\n", "line 8: block 1 of matrix 1 is not symmetric"},
        {"1\n1\n2\n1\n1 0\n0 1\n1 2\n", "line 7: the file ends after 6 of the 8 numbers"},
        {"1\n1\n-2\n1\n1,5 1\n1 2\n", "line 6: '2' follows the 4 numbers of the dense matrices (a"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(*state, cases[i][0], strlen(cases[i][0]), cases[i][1]);
}

static void what_changes_the_problem_is_warned_of(void **state)
{
    assert_same_texts(*state, HEADER ENTRIES "*INTEGER\n*1\n", HEADER ENTRIES);
    assert_warned(*state, "*INTEGER section is ignored: the continuous relaxation");
    assert_same_texts(*state, HEADER ENTRIES "*RANK1\n*1\n", HEADER ENTRIES);
    assert_warned(*state, "*RANK1");
    sw_lmi_destroy(lmi_from_text(*state, HEADER "1 1 1 1 1\n"));
    assert_warned(*state, "is the file cut short?");
}

static void rows_of_five_are_never_misread_silently(void **state)
{
    static const char both[] = "1\n1\n-5\n1\n0 1 1 1 -1\n1 1 2 2 3\n";
    assert_refused(*state, both, strlen(both), "line 5: the numbers from here on fit both");
    sw_lmi *lmi;
    assert_ok(*state, read_bytes(*state, both, strlen(both), SW_FORMAT_SDPA, &lmi));
    assert_close(lmi_value(lmi, 1, 0, 1, 1), 3.0, 0.0);
    sw_lmi_destroy(lmi);
    assert_ok(*state, read_bytes(*state, both, strlen(both), SW_FORMAT_SDPA_DENSE, &lmi));
    assert_close(lmi_value(lmi, 1, 0, 1, 1), 1.0, 0.0);
    sw_lmi_destroy(lmi);

    assert_same_texts(*state, "1\n1\n-5\n1\n0 1 1 1 -1\n1 1 9 2 3\n",
                      "1\n1\n-5\n1\n0 1\n1 1 -1\n1 1\n9 2 3\n");
    assert_warned(*state, "was read as dense SDPA");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(the_constant_matrix_changes_sign),
        context_test(every_dialect_gives_one_lmi),
        context_test(a_mirrored_complex_entry_is_the_conjugate),
        context_test(faults_name_their_line_and_cause),
        context_test(what_changes_the_problem_is_warned_of),
        context_test(rows_of_five_are_never_misread_silently),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
