/* Encodings, line ends, long files and pipes. */
#include "io/read.h"
#include "io/scanner.h"
#include "support/dense_lmi.h"
#include "support/scratch.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char DISC[] =
    "2\n1\n2\n1 0\n0 1 1 1 -1\n0 1 2 2 -1\n1 1 1 1 1\n1 1 2 2 -1\n2 1 1 2 1\n";

static void put(FILE *stream, sw_encoding encoding, int code)
{
    if (encoding == SW_UTF16_BIG)
        (void)fputc(code / 256, stream);
    (void)fputc(code % 256, stream);
    if (encoding == SW_UTF16_LITTLE)
        (void)fputc(code / 256, stream);
}

static scratch save(const char *text, sw_encoding encoding, bool marked, const char *line_end)
{
    const scratch file = scratch_file("\xef\xbb\xbf", marked && encoding == SW_BYTES ? 3 : 0);
    if (marked && encoding != SW_BYTES)
        put(file.stream, encoding, 0xfeff);
    for (const char *c = text; *c; c++)
        if (*c != '\n')
            put(file.stream, encoding, *c);
        else
            for (const char *end = line_end; *end; end++)
                put(file.stream, encoding, *end);
    (void)fflush(file.stream);
    return file;
}

/* The comment and the blanks are longer than the scanner's window, and the lines of three bytes put
 * a CRLF across the end of a piece. */
static char *padded_disc(void)
{
    char *text;
    size_t length;
    FILE *const stream = open_memstream(&text, &length);
    (void)fprintf(stream, "*%0*d\n", 2 * SW_SCAN_WINDOW, 0);
    for (int i = 0; i < SW_SCAN_WINDOW; i++)
        (void)fputs("*\n", stream);
    (void)fprintf(stream, "%*s%s", 2 * SW_SCAN_WINDOW, "", DISC);
    (void)fclose(stream);
    return text;
}

static void every_encoding_gives_the_clean_text(void **state)
{
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    char *const clean = padded_disc();
    sw_lmi *const expected = lmi_from_text(*state, DISC);
    for (int form = 0; form < 18; form++) {
        const scratch file =
            save(clean, (sw_encoding)(form % 3), form >= 9, line_ends[form / 3 % 3]);
        char *text;
        sw_lmi *lmi;
        assert_ok(*state, sw_text_load(*state, file.path, &text));
        assert_int_equal(strcmp(text, clean), 0);
        assert_ok(*state, sw_lmi_read(*state, file.path, SW_FORMAT_AUTO, &lmi));
        assert_same_lmi(lmi, expected);
        sw_lmi_destroy(lmi);
        free(text);
        (void)fclose(file.stream);
    }
    sw_lmi_destroy(expected);
    free(clean);
}

static void utf16_becomes_utf8(void **state)
{
    const scratch file = scratch_file("\xff\xfe\xe9\0\xac\x20\x35\xd8\x65\xdc", 10);
    char *text;
    assert_ok(*state, sw_text_load(*state, file.path, &text));
    assert_string_equal(text, "\u00e9\u20ac\U0001d465");
    free(text);
    (void)fclose(file.stream);
}

static void damage_is_never_taken_for_the_end(void **state)
{
    char text[sizeof DISC + 8] = "";
    memcpy(text, DISC, sizeof DISC);
    assert_refused(*state, text, sizeof text, "line 10: a zero byte");
    assert_refused(*state, "\x1f\x8b\x08", 3, "gzip");
    assert_refused(*state, "PK\x03\x04", 4, ".npz");

    const scratch file = save(DISC, SW_UTF16_LITTLE, true, "\r\n");
    (void)fputc('1', file.stream);
    (void)fflush(file.stream);
    sw_lmi *lmi;
    char *loaded;
    assert_status(*state, sw_lmi_read(*state, file.path, SW_FORMAT_AUTO, &lmi), SW_ERR_INPUT);
    assert_message(*state, "line 10: the UTF-16 text is damaged");
    assert_status(*state, sw_text_load(*state, file.path, &loaded), SW_ERR_INPUT);
    assert_message(*state, "line 10: the UTF-16 text is damaged");
    (void)fclose(file.stream);
}

static void a_number_longer_than_the_window_is_not_cut(void **state)
{
    static char text[3 * SW_SCAN_WINDOW];
    (void)snprintf(text, sizeof text, "1\n1\n-1\n1\n1%0*d\n", 2 * SW_SCAN_WINDOW, 0);
    text[strlen("1\n1\n-1\n1\n1")] = '.';
    assert_refused(*state, text, strlen(text), "line 5: expected a finite real number");
}

static void a_pipe_is_read_and_other_paths_are_refused(void **state)
{
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], DISC, strlen(DISC)), strlen(DISC));
    (void)close(ends[1]);
    char path[32];
    (void)snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    sw_footprint footprint;
    assert_ok(*state, sw_lmi_probe(*state, path, SW_FORMAT_AUTO, &footprint));
    sw_lmi *lmi;
    assert_ok(*state, sw_lmi_read(*state, path, SW_FORMAT_AUTO, &lmi));
    assert_close(lmi_value(lmi, 2, 0, 0, 1), 1.0, 0.0);
    sw_lmi_destroy(lmi);
    (void)close(ends[0]);

    static const char *const others[][2] = {
        {"/", "folder"}, {"/dev/zero", "device"}, {"/no/such/file", "cannot read /no/such"}};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        assert_status(*state, sw_lmi_read(*state, others[i][0], SW_FORMAT_AUTO, &lmi),
                      SW_ERR_INPUT);
        assert_message(*state, others[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(every_encoding_gives_the_clean_text),
        context_test(utf16_becomes_utf8),
        context_test(damage_is_never_taken_for_the_end),
        context_test(a_number_longer_than_the_window_is_not_cut),
        context_test(a_pipe_is_read_and_other_paths_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
