/* cdd and lrs polytopes. */
#include "io/scanner.h"
#include "support/dense_lmi.h"

#include <string.h>

#define ROWS "0 1 0\n0 0 1\n0.5 -1 -2\n"
#define TRIANGLE "begin\n3 3 real\n" ROWS "end\n"

static void rows_and_objective_keep_their_signs(void **state)
{
    assert_same_texts(
        *state, TRIANGLE "minimize 0 1 2\n",
        "2\n1\n-3\n1 2\n0 1 3 3 -0.5\n1 1 1 1 1\n2 1 2 2 1\n1 1 3 3 -1\n2 1 3 3 -2\n");
    sw_lmi *const lmi = lmi_from_text(*state, TRIANGLE "maximize\n 7 1/4\n-1\nverbose\n");
    const sw_objective *const objective = sw_lmi_objective(lmi);
    assert_true(objective->maximize);
    assert_close(objective->constant, 7.0, 0.0);
    assert_close(objective->coefficients[0], 0.25, 0.0);
    assert_int_equal(sw_lmi_matrix_size(lmi), 3);
    sw_lmi_destroy(lmi);
}

static void every_spelling_gives_one_polytope(void **state)
{
    static const char *const texts[] = {
        "3\n93.7.6\nlinearity is not used\nNonnegative orthant, cut\nH-representation\n" TRIANGLE,
        "* remark\nbegin\n***** 3 rational\n0 1\n0\n* remark\n0 0 1\n1/2 -2/2 -2\nend",
        "BEGIN 3 3 Real 0 1 0 0 0 1 5e-1 -1 -2 END\ninput_incidence\n",
        "linearity 0\n" TRIANGLE,
        "linear 3\nequal 2 sides\n" TRIANGLE,
        "triangle H-representation " TRIANGLE,
        "3gon begin ***** 3 real\n" ROWS "end\n",
        "we begin without linearity\nand maximize 2 Hull sides\n" TRIANGLE,
        "the convex hull of a V-representation\nH-representation\n" TRIANGLE,
        "* linearity 1 1\ntitle *nonnegative V-representation\n" TRIANGLE "* linearity 1 1\n",
        "begin\u00a03\u00a03 real\n0\u20091 0\u202f\n0\2400 1\n0.5 -1 -2\n\u00a0end\n",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_same_texts(*state, texts[i], TRIANGLE);
    assert_int_equal(sw_context_warning_count(*state), 0);
    assert_same_texts(*state, "begin\n2 3 real\n" ROWS "end\n", TRIANGLE);
    assert_warned(*state, "line 2 states 2 rows, but 3 follow");
    assert_same_texts(*state, TRIANGLE "project 1 2\n", TRIANGLE);
    assert_warned(*state, "the projection is ignored");
    assert_same_texts(*state, TRIANGLE "1 1 1\n", TRIANGLE);
    assert_warned(*state, "numbers after 'end'");
}

static void options_add_rows(void **state)
{
    static const char equalities[] = "begin\n5 3 real\n" ROWS "0 -1 0\n-0.5 1 2\nend\n";
    assert_same_texts(*state, "linearity 2 3 1\n" TRIANGLE, equalities);
    assert_same_texts(*state, "linearity 2 1 3\n" TRIANGLE "linearity 2 1 3\n", equalities);
    assert_same_texts(*state, TRIANGLE "linearity 3 1 3 3\n", equalities);
    assert_same_texts(*state, "nonnegative\nbegin\n1 3 real\n1 -1 -1\nend\n",
                      "begin\n3 3 real\n1 -1 -1\n0 1 0\n0 0 1\nend\n");
}

/* The bodies are those that lrs 7.1 finds, and cdd 0.94m for the commas and 'equality'. */
static void keywords_count_anywhere_on_a_line(void **state)
{
    static const char *const with_equalities[] = {
        "H-representation linearity 2 1 3\n" TRIANGLE,
        "a title linearity 2 1 3 and more " TRIANGLE,
        "a title linearity\n2\n1 3\n" TRIANGLE,
        "linearity\u00a02 1 3\n" TRIANGLE,
        "linearity 2, 1,3\n" TRIANGLE,
        "H-representation equality 2 1 3\n" TRIANGLE,
        TRIANGLE "maxdepth 9 linearity 2 1 3\n",
    };
    for (size_t i = 0; i < sizeof with_equalities / sizeof *with_equalities; i++)
        assert_same_texts(*state, with_equalities[i], "linearity 2 1 3\n" TRIANGLE);
    assert_same_texts(*state, "H-representation nonnegative " TRIANGLE, "nonnegative\n" TRIANGLE);
    assert_same_texts(*state, TRIANGLE "lponly maximize 0 1 2\n", TRIANGLE "maximize 0 1 2\n");
    assert_int_equal(sw_context_warning_count(*state), 0);
}

static void a_doubtful_keyword_draws_a_warning(void **state)
{
    static const char *const cases[][3] = {
        {TRIANGLE "nonnegative\n", TRIANGLE, "line 7: 'nonnegative' is ignored after 'end'"},
        {"nonnegative orthant\n" TRIANGLE, "nonnegative\n" TRIANGLE, "line 1: the word"},
        {"x is nonnegative\n" TRIANGLE, "nonnegative\n" TRIANGLE, "line 1: the word"},
        {"# linearity 1 3\n" TRIANGLE, TRIANGLE, "line 1: the option after # is ignored"},
        {TRIANGLE "# maximize 0 1 1\n", TRIANGLE, "line 7: the option after # is ignored"},
        {"nonnegative linearity 1 1 begin 1 2 real 1 -1 end", "begin 3 2 real 1 -1 -1 1 0 1 end",
         "line 1: these rows are kept as equalities"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_same_texts(*state, cases[i][0], cases[i][1]);
        assert_warned(*state, cases[i][2]);
    }
}

/* The scanner's window ends at each byte of the options in turn. */
static void a_long_title_hides_nothing(void **state)
{
    static const char rest[] = " hull linearity\u202f1\u00a03 H-representation " TRIANGLE;
    static char text[SW_SCAN_WINDOW + sizeof rest];
    for (size_t back = 0; back < sizeof rest; back++)
        for (size_t end = SW_SCAN_WINDOW - SW_SCAN_LONGEST; end <= SW_SCAN_WINDOW;
             end += SW_SCAN_LONGEST) {
            memset(text, 't', end - back);
            memcpy(text + end - back, rest, sizeof rest);
            assert_same_texts(*state, text, "linearity 1 3\n" TRIANGLE);
        }
}

static void the_words_of_an_sdpa_file_do_not_make_it_a_polytope(void **state)
{
    assert_same_texts(*state,
                      "\" begin with an H-representation\n1 real\n2 integer\n1 1 real\n0\n"
                      "1 1 1 1 1\n1 2 1 1 1\n",
                      "1\n2\n1 1\n0\n1 1 1 1 1\n1 2 1 1 1\n");
}

static void faults_name_their_line_and_cause(void **state)
{
    static const char *const cases[][2] = {
        {TRIANGLE "hull\n", "line 7: if the rows are points"},
        {"cube\nbegin\nH-representation\n3 3 real\n" ROWS "end\n", "line 2: 'begin' is misplaced"},
        {"begin\n\nlinearity 1 1\n3 3 real\n" ROWS "end\n", "line 1: 'begin' is misplaced"},
        {"3 3 real\nbegin\n" ROWS "end\n", "line 2: 'begin' is misplaced"},
        {"3 3 real\n" ROWS "begin\nend\n", "line 5: 'begin' is misplaced"},
        {"cube\n3 3 real begin\n" ROWS "end\nbegin\n", "line 7: 'begin' is misplaced"},
        {"H-representation\n3 3 real begin\n" ROWS "end\n", "line 2: 'begin' must be a word"},
        {"cube\nbegin:\n3 3 real\n" ROWS "end\n", "line 2: 'begin' must be a word"},
        {"cube\n3 3 real\n" ROWS "end\n", "line 2: expected 'begin' before"},
        {"begin\n" ROWS "end\n", "must follow the 'begin' on line 1"},
        {"begin\n3 3 real\nbegin\n" ROWS "end\n", "line 3: expected a finite number or 'end'"},
        {"cube equality 1 3\n" TRIANGLE, "line 1: this looks like a list of equalities"},
        {"cube Linearity 1 3\n" TRIANGLE, "line 1: this looks like a list of equalities"},
        {"begin\n1 2 real\n1\u00a0000 1\nend\n", "line 3: this row does not have"},
        {"H-representation\n", "expected 'begin'"},
        {"begin\n3 3 real\n" ROWS, "line 5: expected a finite number or 'end', but found the end"},
        {"begin\n3 3\n" ROWS "end\n", "line 3: expected 'integer'"},
        {"begin\n3 1000000001 real\n", "line 2: 1000000000 variables are beyond the limit"},
        {"begin\n1000000000 3 real\n", "line 2: the blocks are beyond the limit"},
        {"begin\n0 3 real\nend\n", "at least one row"},
        {"begin\n2 3 real\n0 1\n0 0 1\nend\n", "line 3: this row does not have the 3 numbers"},
        {"begin\n3 2 real\n0 1 0\n0 0 1\n0 1 0\n0 0 1\nend\n", "line 3: this row does not have"},
        {"begin\n1 2 real\n0,5 1\nend\n", "found '0,5': write a decimal point"},
        {"begin\n1 2 real\n1/0 1\nend\n",
         "line 3: expected a finite number or 'end', but found '1/0'"},
        {TRIANGLE "linearity 1 4\n", "line 7: equality 4 is out of the range"},
        {TRIANGLE "linearity 1 1 2\n", "line 7: one number too many"},
        {TRIANGLE "linearity 2 1\n", "line 7: expected the row of an equality"},
        {"linearity 1 1\n" TRIANGLE "linearity 1 2\n", "line 8: a second list"},
        {"linearity: 1 3\n" TRIANGLE, "line 1: this looks like a list of equalities"},
        {TRIANGLE "linearty 2 1 3\n", "line 7: this looks like a list of equalities"},
        {TRIANGLE "maximize 1 1\n", "line 7: expected a coefficient"},
        {TRIANGLE TRIANGLE, "line 7: a second 'begin'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(*state, cases[i][0], strlen(cases[i][0]), cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(rows_and_objective_keep_their_signs),
        context_test(every_spelling_gives_one_polytope),
        context_test(options_add_rows),
        context_test(keywords_count_anywhere_on_a_line),
        context_test(a_doubtful_keyword_draws_a_warning),
        context_test(a_long_title_hides_nothing),
        context_test(the_words_of_an_sdpa_file_do_not_make_it_a_polytope),
        context_test(faults_name_their_line_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
