/* CSV as spreadsheets, R, pandas and NumPy save it. */
#include "io/csv_numbers.h"
#include "support/check.h"
#include "support/scratch.h"

#include <string.h>

enum { COLUMNS = 3, ROWS = 3 };

/* With `expected`, the text must give those numbers; without, a message that holds `fault`. */
static void check_file(sw_context *context, const char *text, const double *expected,
                       const char *fault)
{
    const scratch file = scratch_file(text, strlen(text));
    sw_pool pool = {0};
    sw_input input;
    sw_csv csv;
    sw_csv_numbers numbers = {0};
    assert_ok(context, sw_input_open(context, file.path, &input));
    sw_status status = sw_csv_read(&input, &pool, &csv);
    if (status == SW_OK)
        status = sw_csv_read_numbers(
            &csv, &pool, &(sw_csv_columns){COLUMNS, "count", "count, b and a1"}, &numbers);
    bool right = expected ? status == SW_OK && numbers.rows == ROWS
                          : status == SW_ERR_INPUT && strstr(sw_context_message(context), fault);
    for (int i = 0; right && expected && i < ROWS * COLUMNS; i++)
        right = numbers.values[i] == expected[i];
    if (!right)
        fail_msg("%s\ngave: %s", text, status == SW_OK ? "numbers" : sw_context_message(context));
    sw_pool_release(&pool);
    sw_input_close(&input);
    (void)fclose(file.stream);
}

static void every_dialect_gives_the_same_numbers(void **state)
{
    static const double expected[] = {1200, 0.5, -0.25, 7, 0.5, 0.125, 0, 1, 0};
    static const char *const files[] = {
        "1200,0.5,-0.25\n7,0.5,0.125\n0,1,0",
        /* NOLINTNEXTLINE(bugprone-suspicious-missing-comma): a hex escape must end its literal. */
        "\xef\xbb\xbf"
        "count,b,a1\r\n1200,.5,-.25\r\n7,5E-01,1.25e-1\r\n0,1,0\r\n,,\r\n",
        ",count,b,a1\n0,1200,0.5,-0.25\n4,7,0.5,0.125\n9,0,1.0,0.0\n",
        ",0,1,2\n0,1200.0,0.5,-0.25\n1,7.0,0.5,0.125\n2,0.0,1.0,0.0\n",
        ",count,b,0\n0,1200.0,0.5,-0.25\n1,7.0,0.5,0.125\n2,0.0,1.0,0.0\n",
        "count,0,1\n1200,0.5,-0.25\n7,0.5,0.125\n0,1,0\n",
        "n,offset,0\n1200,0.5,-0.25\n7,0.5,0.125\n0,1,0\n",
        "\"count\" \"b\" \"\"\n\"1\" 1200 0.5 -0.25\n\"3\" 7 0.5 0.125\n\"4\" 0 1 0\n",
        "\"count\",\"b\",\"\"\n1200,0.5,-0.25\n7,0.5,0.125\n0,1,0\n",
        "0,1,2\n1200.0,0.5,-0.25\n7.0,0.5,0.125\n0.0,1.0,0.0\n",
        "0,1200,0.5,-0.25\n1,7,0.5,0.125\n2,0,1,0\n",
        "id,count,b,a1\n17,1200,0.5,-0.25\n3,7,0.5,0.125\n8,0,1,0\n",
        "setting,count,b,a1\n\"X, up\",1200,0.5,-0.25\nY,7,0.5,0.125\nZ,0,1,0\n",
        "\"\",\"count\",\"b\",\"a1\"\n\"1\",1200,0.5,-0.25\n\"2\",7,0.5,0.125\n\"3\",0,1,0\n",
        "\"\";\"V1\";\"V2\";\"V3\"\n\"1\";1200;0,5;-0,25\n\"2\";7;0,5;0,125\n\"3\";0;1;0\n",
        "\"count\" \"b\" \"a1\"\n\"1\" 1200 0.5 -0.25\n\"2\" 7 0.5 0.125\n\"3\" 0 1 0\n",
        "# count b a1, run 5\n1.2e+03 5.0e-01 -2.5e-01\n 7   0.5\t0.125 \n\n0 1 0\n",
        "sep=;\n1.200;0,5;-0,25\n7;0,5;0,125\n0;1;0\n",
        "\"1,200\",50%,\xe2\x88\x92"
        "0.25\n7,1/2,12.5 %\n0,1,0\n",
        "1200,\"0,5\",\"-0,25\"\n7,\"0,5\",\"0,125\"\n0,1,0\n",
        "1\xa0"
        "200\t0,5\t-0,25\n7\t0,5\t0,125\n0\t1\t0\n",
        ",Counts of run 5,,,\n,Year,2024,,\n,,,,\n,count,b,a1,\n,1200, 0.5 ,-0.25,\n,,,,\n"
        ",7,\" 0.5\",0.125,\n,0,1,0,\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        check_file(*state, files[i], expected, NULL);
}

static void a_fault_is_named_by_its_row_and_column(void **state)
{
    static const char *const cases[][2] = {
        {"count,b,a1\n\n1,2,3\n4,x,6\n", "row 4, column 2: expected a number, found \"x\""},
        {"1O,2,3\n4,5,6\n", "row 1, column 1"},
        {"1,,3\n", "row 1, column 2: expected a number, found an empty cell"},
        {"1,2,NA\n", "row 1, column 3"},
        {"1,2,1e999\n", "row 1, column 3"},
        {"1,2,1/0\n", "row 1, column 3"},
        {"count,b,a1,a2\n1,1,0,0\n2,1,0,0\n3,1,0,0\n", "row 2, column 4"},
        {"1,2,3\n4,5\n", "row 2, column 3: a row needs 3 numbers, and this one has 2"},
        {"9,2,3,4\n5,6,7,8\n", "row 1, column 4: a row needs 3 numbers, and this one has 4"},
        {"count,b,a1\n7,0,5,0,25\n", "row 2, column 4"},
        {"count,b,a1\n7,0,5,1\n", "row 2, column 4"},
        {"\"1,200\",1,0\n", "row 1, column 1: \"1,200\" could be"},
        {"1.200;1;0\n", "row 1, column 1: \"1.200\" could be"},
        {"1.200\t1\t0\n", "row 1, column 1: \"1.200\" could be"},
        {"\"\",\"V1\",\"V2\"\n\"1\",7,1\n\"2\",3,0.5\n", "has 2 after its label"},
        {",n,x\n4,7,1\n9,3,0.5\n", "row 2, column 4"},
        {"Unnamed: 0,n,x\n0,7,1\n", "row 2, column 4"},
        {"\"V1\" \"V2\"\n\"1\" 7 1\n\"2\" 3 0.5\n", "row 2, column 4"},
        {"V1 V2\n1 7 1\n3 3 0.5\n", "row 1, column 3: the header is one name short"},
        {"nan,nan,nan\n7,0,1\n", "row 1, column 1"},
        {"inf,inf,inf\n7,0,1\n", "row 1, column 1"},
        {"7,0,1\n#DIV/0!,#DIV/0!,#DIV/0!\n", "row 2, column 1"},
        {"1O,0,1\n7,0,1\n", "row 1, column 1"},
        {"1,\"2,3\n4,5,6\n", "row 1, column 2"},
        {"count,b,a1\n", "no row of numbers"},
        {"", "no row of numbers"},
        {"PK\x03\x04", "save it as CSV"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        check_file(*state, cases[i][0], NULL, cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(every_dialect_gives_the_same_numbers),
                                       context_test(a_fault_is_named_by_its_row_and_column)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
