/* The comments and numbers of an SDPA file. */
#include "io/number.h"
#include "io/sdpa.h"

#include <math.h>
#include <string.h>

enum { PLAIN_DIGITS = 9 }; /* So many always fit an int. */

bool sw_sdpa_next_line(sw_sdpa *sdpa)
{
    sw_scanner *const scanner = sdpa->scanner;
    for (char c = sw_scan_peek(scanner); sw_sdpa_ends_line(c); c = sw_scan_peek(scanner)) {
        if (c == '\0')
            return false;
        if (c == '*' && strncmp(scanner->at, "*INTEGER", strlen("*INTEGER")) == 0)
            sdpa->section = "INTEGER";
        else if (c == '*' && strncmp(scanner->at, "*RANK1", strlen("*RANK1")) == 0)
            sdpa->section = "RANK1";
        sw_scan_skip_line(scanner);
    }
    return true;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* At a comment's mark that is joined to a number: whether the value may go on, as in "2*3", "2*^-3"
 * and "1*I". */
static bool goes_on(const char *mark)
{
    return is_digit(mark[1]) || (*mark == '*' && !strchr(" \t\n", mark[1]));
}

/* Moves past a number, if a word may end there. */
static bool take(sw_sdpa *sdpa, const char *end)
{
    sw_scanner *const scanner = sdpa->scanner;
    const bool remark = *end == '=' || (sw_sdpa_ends_line(*end) && *end && !goes_on(end));
    if (!sw_scan_ends_word(scanner, end) && !(remark && end - scanner->at < SW_SCAN_LONGEST))
        return false;
    if (*end == ',' && is_digit(end[1]))
        sdpa->tight_comma = true;
    scanner->at = end;
    return true;
}

static bool is_imaginary_unit(char c)
{
    return c == 'j' || c == 'i' || c == 'J';
}

/* The rest of "0.5-0.25j" or "-1j", after its first number. */
static bool take_complex(sw_sdpa *sdpa, const char *end, double *real, double *imaginary)
{
    double part = *real;
    if (is_imaginary_unit(*end))
        *real = 0.0;
    else if (*end == '+' || *end == '-')
        end = sw_number_parse(end + (end[0] == '+' && end[1] == '-'), &part);
    if (!end || !is_imaginary_unit(*end) || isnan(part) || (!imaginary && part != 0.0))
        return false;
    if (imaginary)
        *imaginary = part;
    return take(sdpa, end + 1);
}

bool sw_sdpa_value(sw_sdpa *sdpa, double *real, double *imaginary)
{
    const char *const end = sw_number_parse(sdpa->scanner->at, real);
    if (!end || isnan(*real))
        return false;
    if (imaginary)
        *imaginary = 0.0;
    if (*end == ' ' && end - sdpa->scanner->at <= SW_SCAN_LONGEST) {
        sdpa->scanner->at = end;
        return true;
    }
    return take(sdpa, end) || take_complex(sdpa, end, real, imaginary);
}

/* Plain digits are by far the commonest, but numpy.savetxt writes 1.000000000000000000e+00. */
bool sw_sdpa_integer(sw_sdpa *sdpa, long long *value)
{
    const char *c = sdpa->scanner->at;
    long long whole = 0;
    for (; is_digit(*c) && c - sdpa->scanner->at < PLAIN_DIGITS; c++)
        whole = 10 * whole + (*c - '0');
    if (whole > 0 && (*c == ' ' || *c == '\t')) {
        *value = whole;
        sdpa->scanner->at = c;
        return true;
    }
    double real;
    const char *const end = sw_number_parse(sdpa->scanner->at, &real);
    if (!end || !(fabs(real) < 0x1p62))
        return false;
    *value = (long long)real;
    return (double)*value == real && take(sdpa, end);
}

const char *sw_sdpa_comma_hint(const sw_sdpa *sdpa)
{
    return sdpa->tight_comma
               ? " (a comma separates numbers: if it is a decimal comma, write a point)"
               : "";
}
