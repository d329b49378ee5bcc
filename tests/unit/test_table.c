/* Correlation tables: where the table lies, what its cells mean, and what is refused. */
#include "lmi/families.h"
#include "lmi/own_matrix.h"
#include "support/check.h"
#include "support/scratch.h"

#include <string.h>

static sw_status read_text(sw_context *context, const char *text, sw_format format, sw_lmi **out)
{
    return read_bytes(context, text, strlen(text), format, out);
}

static void assert_matrix(sw_context *context, const sw_lmi *lmi, const double *x,
                          const double expected[9])
{
    sw_own_matrix own;
    double values[6];
    double found[9];
    assert_int_equal(sw_lmi_own_matrix_size(lmi), 3);
    assert_ok(context, sw_own_matrix_create(context, lmi, &own));
    sw_own_matrix_fill(&own, x, values, found);
    assert_memory_equal(found, expected, sizeof found);
    sw_own_matrix_destroy(&own);
}

/* Each has r21 = 0.5, with the other two free. The second text is the name of the last row. */
static void every_layout_gives_the_same_matrix(void **state)
{
    static const char *const files[][2] = {
        {"1,0.5,\n0.5,1,\n,,1\n", NULL},
        {"1\n.5,1\nNA,NA,1", NULL},
        {"1,0.5,NA\nNA,1,NA\nNA,NA,1\n", NULL},
        {",,\n0.5,,\n,,\n", NULL},
        {"1.0e+00 5.0e-01 nan\n5.0e-01 0.9999999999999998 nan\nnan nan 1.0e+00\n", NULL},
        {",0,1,2\n0,1.0,0.5,\n1,0.5,1.0,\n2,,,1.0\n", NULL},
        {"0,1,2\n1.0,0.5,\n0.5,1.0,\n,,1.0\n", NULL},
        {"0,1.0,,\n1,0.5,1.0,\n2,,,1.0\n", NULL},
        {"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,0.5,NA\n\"2\",0.5,1,NA\n\"3\",NA,NA,1\n", NULL},
        {"a,b,c\n1,,\n0.5,1,\n,,1\n", "c"},
        {"a,1,0.5,\nb,0.5,1,\nNa,,,1\n", "Na"},
        {",a,b,c\n0,1,,\n1,0.5,1,\n2,,,1\n", "c"},
        {"name,2019,2020,2021\n2019,1,,\n2020,0.5,1,\n2021,,,1\n", "2021"},
        {"\"a\" \"b\" \"c.d\"\n\"a\" 1 0.5 NA\n\"b\" 0.5 1 NA\n\"c d\" NA NA 1\n", "c d"},
        {";a;b;Gr\xf6\xdf"
         "e\r\na;1,000;;\r\nb;0,500;1,000;\r\nGr\xf6\xdf"
         "e;;;1,000\r\n",
         "Gr\xc3\xb6\xc3\x9f"
         "e"},
        {",a,b,\"c, \"\"d\"\"\"\na,-,50%\nb,,-\n\"c, \"\"d\"\"\"\n", "c, \"d\""},
        {"a,b,c\n,,\n0.5,,\n,,\n", "c"},
        {"Table 2\nX0,X1,X2\n,0.5,\n,,\n,,\n", NULL},
        {"0,1,2\n,,\n0.5,,\n,,\n", NULL},
        {"2019,2020,2021\n,,\n0.5,,\n,,\n", "2021"},
        {"2019,2020,total\n1,,\n0.5,1,\n,,1\n", "total"},
        {"Na,K,Cl\n1,,\n0.5,1,\n,,1\n", "Cl"},
        {"name,a,b,c\na,,,\nb,0.5,,\nc,,,\n,,,\n", "c"},
        {"a,,0.5,\nb,0.5,,-1:\nc,,-1:,\n", "c"},
        {"a,b,c\n1,.5,.\n.5,1,.\n.,.,1\n", "c"},
        {"Variable,1,2,3\n1. Age,-,,\n2. IQ,.5,-,\n3. Pay,,,-\n", "3. Pay"},
        {"tenor,0.25,0.5,2\n0.25,1,,\n0.5,0.5,1,\n2,,,1\n", "2"},
        {"7,0.9999999999999998,,\n8,0.5,0.9999999999999998,\n9,,,1\n", "9"},
        {",a,b,# of c\na,1,,\nb,0.5,1,\n# of c,,,1\n", "# of c"},
        {",Table 2,,,,\n,,,,,\n,,a,b,c,\n,a,1,,,\n,b,0.5,1,,\n,c,,,1,\n,,,,,\n,N = 200,,,,\n", "c"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        sw_lmi *lmi;
        if (read_text(*state, files[i][0], SW_FORMAT_TABLE, &lmi) != SW_OK)
            fail_msg("%s\ngave: %s", files[i][0], sw_context_message(*state));
        assert_int_equal(sw_lmi_dimension(lmi), 2);
        assert_matrix(*state, lmi, (const double[]){0.1, 0.2},
                      (const double[]){1, 0.5, 0.1, 0.5, 1, 0.2, 0.1, 0.2, 1});
        if (files[i][1])
            assert_string_equal(sw_lmi_table(lmi)->names[2], files[i][1]);
        else
            assert_null(sw_lmi_table(lmi)->names);
        assert_int_equal(sw_context_warning_count(*state), 0);
        sw_lmi_destroy(lmi);
    }
}

static void bounds_are_a_block_apart(void **state)
{
    sw_lmi *lmi;
    sw_lmi *other;
    const char *const text = "1,-0.2:0.4,-1:1\n,1,0:\n,,1\n";
    assert_ok(*state, read_text(*state, text, SW_FORMAT_AUTO, &lmi));
    assert_ok(*state, read_text(*state, text, SW_FORMAT_AUTO, &other));
    assert_int_equal(sw_lmi_block_size(lmi, 1), 3);
    assert_ok(*state, sw_lmi_intersect(*state, lmi, other));
    assert_ok(*state, sw_lmi_box(*state, lmi, 1.0));
    static const sw_block_role roles[] = {SW_ROLE_OWN, SW_ROLE_BOUNDS, SW_ROLE_ADDED,
                                          SW_ROLE_BOUNDS, SW_ROLE_ADDED};
    for (int b = 0; b < 5; b++)
        assert_int_equal(sw_lmi_block_role(lmi, b), roles[b]);
    assert_matrix(*state, lmi, (const double[]){0.1, 0.2, 0.3},
                  (const double[]){1, 0.1, 0.2, 0.1, 1, 0.3, 0.2, 0.3, 1});

    assert_status(*state, sw_lmi_set_block_roles(*state, other, roles + 1), SW_ERR_USAGE);
    assert_ok(*state, sw_lmi_project(*state, other, 1, (const int[]){2}));
    assert_int_equal(sw_lmi_table(other)->row[0], 2);
    assert_int_equal(sw_lmi_table(other)->column[0], 1);
    sw_lmi_destroy(other);
    sw_lmi_destroy(lmi);
}

static void assert_refused(sw_context *context, const char *text, sw_status status,
                           const char *message)
{
    sw_lmi *lmi;
    if (read_text(context, text, SW_FORMAT_TABLE, &lmi) != status ||
        !strstr(sw_context_message(context), message))
        fail_msg("%s\ngave: %s", text, lmi ? "an LMI" : sw_context_message(context));
}

static void faults_are_named(void **state)
{
    static const char *const cases[][2] = {
        {",a,b\n\na,1,\nb,high,1\n", "row 4, column 2: expected a number, an empty cell"},
        {",a,b\na,1,\nb,0.4**,1\n", "(the cell of \"b\" and \"a\")"},
        {"1,,\n0.5:0.1,1,\n,,1\n", "row 2, column 1: the bounds"},
        {"1,,\n00:00.6,1,\n,,1\n", "looks like a time"},
        {"1,,\n23:00,1,\n,,1\n", "looks like a time"},
        {"1,0.5,\n0.4,1,\n,,1\n",
         "row 2, column 1: \"0.4\" differs from its mirror image in row 1"},
        {"1,0.5,0.2\n0.5,1,\n,,1\n", "row 3, column 1: an empty cell differs"},
        {"4,1,\n1,9,\n,,2\n", "row 1, column 1: expected 1 on the diagonal"},
        {"1,,,0.3\n0.5,1,\n,,1\n", "row 1, column 4: a correlation table is square"},
        {"1,0.5\n0.5,1\n0.2,0.3\n", "row 3, column 3"},
        {"a,b,c\n1,0.5,\n0.5,1,\n", "row 3, column 1"},
        {",a,b,c\na,1,,\nc,0.5,1,\nb,,,1\n", "row 3, column 1: the row \"c\" stands where"},
        {",0.5,,\n0.5,,,\n,,,\n", "needs its diagonal of ones"},
        {"a,b,c,d\n0.2,,,\n0.6,,,\n,0.3,0.1,\n", "row 2, column 1: \"0.2\" could be an entry"},
        {"0.2,1,,\n0.6,,1,\n,0.3,0.1,1\n", "row 1, column 1: \"0.2\" could be an entry"},
        {"a b c\na   \nb 0.5  \nc  0.2 \n", "row 2, column 2: this row ends before the diagonal"},
        {"a,,0.2,,\nb,0.2,,0.3,\nc,,0.3,,\nd,,,,\n", "row 4, column 1: this could be a remark"},
        {",0.25,0.5\n0.25,,\n0.5,,\n", "needs its diagonal of ones"},
        {"1,0.5\n0.5,1\n", "every entry is fixed"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(*state, cases[i][0], SW_ERR_INPUT, cases[i][1]);
    assert_refused(*state, "1,,\n,1,1.2\n,,1\n", SW_ERR_EMPTY, "row 2, column 3: no correlation");
    assert_refused(*state, "1,,\n.9,1,\n.9,-.9,1\n", SW_ERR_EMPTY, "negative eigenvalue");
}

/* A bad cell must never turn its row or column into names, and so leave a smaller table. */
static void a_bad_cell_is_found_wherever_it_is(void **state)
{
    static const char *const cells[3][3] = {{"1", "0.5", "0"}, {"0.5", "1", ""}, {"0", "", "1"}};
    for (int named = 0; named <= 1; named++)
        for (int bad = 0; bad < 9; bad++) {
            char text[128] = "";
            char *end = stpcpy(text, named ? ",a,b,c\n" : "");
            for (int k = 0; k < 9; k++) {
                if (named && k % 3 == 0)
                    end = stpcpy(end, (const char *[]){"a,", "b,", "c,"}[k / 3]);
                end = stpcpy(stpcpy(end, k == bad ? "oops" : cells[k / 3][k % 3]),
                             k % 3 == 2 ? "\n" : ",");
            }
            char place[32];
            (void)snprintf(place, sizeof place, "row %d, column %d:", bad / 3 + 1 + named,
                           bad % 3 + 1 + named);
            assert_refused(*state, text, SW_ERR_INPUT, place);
        }
}

static void a_table_is_known_without_ones(void **state)
{
    static const char *const files[] = {"nan 0.5 nan\n0.5 nan nan\nnan nan nan\n",
                                        ",,\n0.5,,\n,,\n",
                                        "\"V1\" \"V2\" \"V3\"\nNA NA NA\n0.5 NA NA\nNA NA NA\n"};
    sw_lmi *lmi;
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        assert_ok(*state, read_text(*state, files[i], SW_FORMAT_AUTO, &lmi));
        assert_int_equal(sw_lmi_dimension(lmi), 2);
        sw_lmi_destroy(lmi);
    }
    assert_status(*state, read_text(*state, ",a,b\na,1,\nb,,1,7\n", SW_FORMAT_AUTO, &lmi),
                  SW_ERR_INPUT);
    assert_non_null(strstr(sw_context_message(*state), "if it is a correlation table"));
}

/* What the first table says lasts through an intersection with bodies that say less. */
static void two_tables_must_mean_the_same(void **state)
{
    static const char *const first = "a,b,c\n1\n0.5,1\n,,1\n";
    static const char *const cases[][2] = {
        {"a,b,c\n1\n0.5000000000001,1\n0.8:,,1\n", NULL},
        {"1\n0.5,1\n0.8:,,1\n", NULL},
        {"b,a,c\n1\n0.5,1\n,0.8:,1\n", "x1 is F(c, a) in the first table, but F(c, b)"},
        {"1\n,1\n0.5,,1\n", "x1 is F(3, 1) in the first table, but F(2, 1)"},
        {"a,b,c\n1\n-0.5,1\n,,1\n", "different values in row 2"},
        {"1\n0.5,1\n,,1\n0,0,0,1\n", "has 3 rows"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sw_lmi *parts[4];
        assert_ok(*state, sw_lmi_cube(*state, 2, 1.0, &parts[0]));
        assert_ok(*state, read_text(*state, "1\n0.5,1\n,,1\n", SW_FORMAT_TABLE, &parts[1]));
        assert_ok(*state, read_text(*state, first, SW_FORMAT_TABLE, &parts[2]));
        assert_ok(*state, read_text(*state, cases[i][0], SW_FORMAT_TABLE, &parts[3]));
        assert_ok(*state, sw_lmi_intersect(*state, parts[0], parts[1]));
        assert_ok(*state, sw_lmi_intersect(*state, parts[0], parts[2]));
        assert_int_equal(sw_lmi_intersect(*state, parts[0], parts[3]),
                         cases[i][1] ? SW_ERR_USAGE : SW_OK);
        assert_true(!cases[i][1] || strstr(sw_context_message(*state), cases[i][1]));
        for (int k = 0; k < 4; k++)
            sw_lmi_destroy(parts[k]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(every_layout_gives_the_same_matrix),
                                       context_test(bounds_are_a_block_apart),
                                       context_test(a_table_is_known_without_ones),
                                       context_test(two_tables_must_mean_the_same),
                                       context_test(faults_are_named),
                                       context_test(a_bad_cell_is_found_wherever_it_is)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
