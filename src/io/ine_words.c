/* The numbers of a cdd or lrs file, and the line of its sizes. */
#include "io/ine.h"
#include "io/number.h"

#include <math.h>
#include <string.h>

bool sw_ine_next_word(sw_scanner *scanner)
{
    for (char c = sw_scan_peek(scanner); sw_ine_ends_line(c); c = sw_scan_peek(scanner)) {
        if (c == '\0')
            return false;
        sw_scan_skip_line(scanner);
    }
    return true;
}

sw_status sw_ine_read_value(sw_scanner *scanner, const char *what, double *value)
{
    sw_ine_next_word(scanner);
    const char *end = sw_number_parse(scanner->at, value);
    if (end && *end == '/') {
        const double numerator = *value;
        double denominator = 1.0;
        end = sw_number_parse(end + 1, &denominator);
        *value = denominator != 0.0 ? numerator / denominator : (double)NAN;
        if (*value == 0.0 && numerator != 0.0)
            end = NULL;
    }
    if (!end || !isfinite(*value) || !sw_scan_ends_word(scanner, end))
        return SW_SCAN_EXPECTED(scanner, what);
    scanner->at = end;
    return SW_OK;
}

sw_status sw_ine_read_count(sw_scanner *scanner, const char *what, long long *count)
{
    double value;
    SW_TRY(sw_ine_read_value(scanner, what, &value));
    if (value < 0.0 || value >= 0x1p62 || value != floor(value))
        return SW_SCAN_FAIL(scanner, "%s cannot be %.17g", what, value);
    *count = (long long)value;
    return SW_OK;
}

bool sw_ine_find_sizes(sw_scanner *scanner)
{
    for (char c = sw_scan_peek(scanner); c && sw_ine_ends_line(c); c = sw_scan_peek(scanner)) {
        const size_t stars = strspn(scanner->at, "*");
        scanner->at += stars;
        if (stars > 2 && sw_scan_peek(scanner) && sw_scan_at_number(scanner))
            return true;
        sw_scan_skip_line(scanner);
    }
    return false;
}

bool sw_ine_number_type(sw_scanner *scanner)
{
    return sw_scan_keyword(scanner, "integer") || sw_scan_keyword(scanner, "rational") ||
           sw_scan_keyword(scanner, "real");
}

bool sw_ine_at_sizes(sw_scanner *scanner)
{
    const sw_scan_mark start = sw_scan_tell(scanner);
    int numbers = sw_ine_find_sizes(scanner) ? 1 : 2;
    for (; numbers > 0 && sw_ine_next_word(scanner) && sw_scan_at_number(scanner); numbers--)
        sw_scan_skip_word(scanner);
    const bool found = numbers == 0 && sw_ine_next_word(scanner) && sw_ine_number_type(scanner);
    sw_scan_seek(scanner, start);
    return found;
}

bool sw_ine_at_begin(sw_scanner *scanner)
{
    const sw_scan_mark start = sw_scan_tell(scanner);
    if (!sw_scan_keyword(scanner, "begin"))
        return false;
    const bool found = sw_ine_at_sizes(scanner);
    sw_scan_seek(scanner, start);
    return found;
}
