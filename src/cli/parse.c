#include "cli/parse.h"

#include "cli/arena.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char DECIMAL_DIGITS[] = "0123456789";

static bool made_of(const char *text, const char *characters)
{
    return text[0] != '\0' && text[strspn(text, characters)] == '\0';
}

bool sw_cli_read_real(const char *text, double *out)
{
    if (!made_of(text, "0123456789+-.eE"))
        return false;
    char *end;
    errno = 0;
    *out = strtod(text, &end);
    return *end == '\0' && isfinite(*out) && !(errno == ERANGE && *out == 0.0);
}

bool sw_cli_read_whole(const char *text, uint64_t *out)
{
    if (made_of(text, DECIMAL_DIGITS)) {
        errno = 0;
        *out = strtoull(text, NULL, 10);
        return errno == 0;
    }
    /* "1.000" is refused: to many it means a thousand. */
    double real;
    if (!strpbrk(text, "eE") || !sw_cli_read_real(text, &real) || real < 0.0 || real > 0x1p53 ||
        real != floor(real))
        return false;
    *out = (uint64_t)real;
    return true;
}

/* Reads digits and the character `after` them, and moves on. */
static bool read_field(const char **text, char after, double *out)
{
    const size_t length = strspn(*text, DECIMAL_DIGITS);
    if (length == 0 || length > 9 || (*text)[length] != after)
        return false;
    *out = (double)strtol(*text, NULL, 10);
    *text += length + 1;
    return true;
}

bool sw_cli_read_duration(const char *text, double *out)
{
    if (!strchr(text, ':'))
        return sw_cli_read_real(text, out);
    double days = 0.0;
    double hours;
    double minutes;
    double seconds;
    (void)read_field(&text, '-', &days);
    if (!read_field(&text, ':', &hours) || !read_field(&text, ':', &minutes) ||
        !read_field(&text, '\0', &seconds) || minutes >= 60.0 || seconds >= 60.0)
        return false;
    *out = ((days * 24.0 + hours) * 60.0 + minutes) * 60.0 + seconds;
    return true;
}

bool sw_cli_read_switch(const char *text, bool *out)
{
    static const char *const names[] = {"on", "off", "true", "false", "yes", "no", "1", "0"};
    for (size_t i = 0; i < SW_CLI_LENGTH(names); i++)
        if (strcasecmp(text, names[i]) == 0) {
            *out = i % 2 == 0;
            return true;
        }
    return false;
}
