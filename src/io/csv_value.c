/* A number is rewritten in the plain form that sw_number_parse() takes, once for each decimal mark.
 * Under either, the other mark may only group the digits before it by threes. So 0,5 and 1,234.5
 * each have one reading, whatever the rest of the file says, and 1,234 has two. */
#include "io/csv_value.h"

#include "core/spaces.h"
#include "io/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A double printed in full without an exponent has up to 309 digits before its point. */
enum { LONGEST = 400, GROUP = 3 };

static const char DIGITS[] = "0123456789";

/* The minus sign and the en dash, which typeset tables have for a hyphen. */
static bool is_dash(const char *text, const char *end)
{
    return end - text >= 3 &&
           (memcmp(text, "\xe2\x88\x92", 3) == 0 || memcmp(text, "\xe2\x80\x93", 3) == 0);
}

/* Copies the text with plain hyphens and spaces, and with no space at either end. */
static bool make_plain(const char *text, size_t length, char out[LONGEST])
{
    if (length >= LONGEST)
        return false;
    size_t used = 0;
    for (const char *const end = text + length; text < end;) {
        const size_t bytes = sw_character_bytes(text);
        if (is_dash(text, end))
            out[used++] = '-';
        else if (sw_space_bytes(text) == 0)
            out[used++] = *text; /* No number has a character of several bytes. */
        else if (used > 0)
            out[used++] = ' ';
        text += bytes;
    }
    while (used > 0 && out[used - 1] == ' ')
        used--;
    out[used] = '\0';
    return true;
}

static bool is_missing(const char *plain)
{
    static const char *const words[] = {"", "NA", "NaN", "N/A", "#N/A", "<NA>", "."};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcasecmp(plain, words[i]) == 0)
            return true;
    return false;
}

/* Copies the sign and the digits before the decimal mark to *out, which it moves on. Returns where
 * they end. An apostrophe groups thousands in Switzerland, and a space in France. */
static const char *copy_whole_part(const char *text, char decimal, char **out)
{
    if (*text == '-' || *text == '+')
        *(*out)++ = *text++;
    size_t count = strspn(text, DIGITS);
    const char grouping = text[count];
    const bool grouped = count > 0 && count <= GROUP && *text != '0' && grouping != '\0' &&
                         grouping != decimal && strchr(".,' ", grouping);
    for (;; text++, count = GROUP) {
        memcpy(*out, text, count);
        *out += count;
        text += count;
        if (!grouped || *text != grouping || strspn(text + 1, DIGITS) != GROUP)
            return text;
    }
}

/* NAN unless the text is a number under this decimal mark. */
static double read_with(const char *plain, char decimal)
{
    char number[LONGEST + sizeof "e-2"];
    char *end = number;
    const char *rest = copy_whole_part(plain, decimal, &end);
    if (*rest == decimal) {
        *end++ = '.';
        rest++;
    }
    if (strpbrk(rest, ".,"))
        return (double)NAN;
    end = stpcpy(end, rest);
    if (end > number && end[-1] == '%') { /* An exponent rounds once, and a division twice. */
        end -= end - number > 1 && end[-2] == ' ' ? 2 : 1;
        memcpy(end, "e-2", sizeof "e-2");
    }
    double value = (double)NAN;
    double divisor = 1.0;
    const char *after = sw_number_parse(number, &value);
    if (after && *after == '/' && strspn(after + 1, DIGITS) > 0)
        after = sw_number_parse(after + 1, &divisor);
    return after && *after == '\0' && isfinite(value / divisor) ? value / divisor : (double)NAN;
}

sw_value_kind sw_value_parse(const char *text, size_t length, sw_decimal_mark mark, double *value)
{
    char plain[LONGEST];
    if (!make_plain(text, length, plain))
        return SW_VALUE_TEXT;
    const double by_point = read_with(plain, '.');
    const double by_comma = strpbrk(plain, ".,") ? read_with(plain, ',') : by_point;
    if (isnan(by_point) && isnan(by_comma))
        return is_missing(plain) ? SW_VALUE_MISSING : SW_VALUE_TEXT;
    if (isnan(by_point) || isnan(by_comma) || by_point == by_comma)
        mark = isnan(by_point) ? SW_MARK_COMMA : SW_MARK_POINT;
    else if (mark == SW_MARK_EITHER)
        mark = strchr(plain, ',') ? SW_MARK_COMMA : SW_MARK_POINT;
    if (mark == SW_MARK_UNKNOWN)
        return SW_VALUE_AMBIGUOUS;
    *value = mark == SW_MARK_POINT ? by_point : by_comma;
    return SW_VALUE_NUMBER;
}

sw_value_kind sw_value_kind_of(const char *cell)
{
    double value;
    return sw_value_parse(cell, strlen(cell), SW_MARK_EITHER, &value);
}

bool sw_value_is_data(const char *text, size_t length)
{
    double value;
    const char *const colon = memchr(text, ':', length);
    const size_t first = colon ? (size_t)(colon - text) : length;
    return sw_value_parse(text, first, SW_MARK_EITHER, &value) != SW_VALUE_TEXT &&
           (!colon ||
            sw_value_parse(colon + 1, length - first - 1, SW_MARK_EITHER, &value) != SW_VALUE_TEXT);
}

bool sw_value_is_error(const char *text, size_t length)
{
    static const char *const words[] = {"inf",     "-inf",  "-nan",  "None",   "NULL",  "#DIV/0!",
                                        "#VALUE!", "#REF!", "#NUM!", "#NULL!", "#NAME?"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strlen(words[i]) == length && strncasecmp(text, words[i], length) == 0)
            return true;
    return false;
}

sw_decimal_mark sw_value_mark(const char *cell)
{
    char plain[LONGEST];
    if (!strpbrk(cell, ".,") || !make_plain(cell, strlen(cell), plain))
        return SW_MARK_UNKNOWN;
    const bool point = !isnan(read_with(plain, '.'));
    const bool comma = !isnan(read_with(plain, ','));
    return point == comma ? SW_MARK_UNKNOWN : point ? SW_MARK_POINT : SW_MARK_COMMA;
}
