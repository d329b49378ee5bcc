#include "cli/text.h"

#include "core/spaces.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

void sw_cli_words_add(sw_cli_arena *arena, sw_cli_words *words, const char *word)
{
    words->items = sw_cli_grow(arena, words->items, words->count, sizeof *words->items);
    words->items[words->count++] = word;
}

const char *sw_cli_trimmed(sw_cli_arena *arena, const char *from, const char *to)
{
    while (from < to && sw_space_bytes(from) > 0)
        from += sw_space_bytes(from);
    size_t length = 0;
    for (const char *at = from; at < to; at += sw_character_bytes(at))
        if (sw_space_bytes(at) == 0)
            length = (size_t)(at - from) + sw_character_bytes(at);
    return memcpy(sw_cli_alloc(arena, length + 1, 1), from, length);
}

const char *sw_cli_lower(sw_cli_arena *arena, const char *text)
{
    char *const copy = sw_cli_format(arena, "%s", text);
    for (char *at = copy; *at != '\0'; at++)
        *at = (char)tolower((unsigned char)*at);
    return copy;
}

const char *sw_cli_next_separator(const char *text, char separator)
{
    while (*text != '\0' && (*text != separator || text[1] == separator))
        text += *text == separator ? 2 : 1;
    return text;
}

sw_cli_words sw_cli_split(sw_cli_arena *arena, const char *text, char separator)
{
    sw_cli_words parts = {0};
    for (const char *from = text;;) {
        const char *const end = sw_cli_next_separator(from, separator);
        sw_cli_words_add(arena, &parts, sw_cli_trimmed(arena, from, end));
        if (*end == '\0')
            return parts;
        from = end + 1;
    }
}

size_t sw_cli_find(sw_cli_words words, const char *word)
{
    size_t place = 0;
    while (place < words.count && strcmp(words.items[place], word) != 0)
        place++;
    return place;
}

const char *sw_cli_list(sw_cli_arena *arena, sw_cli_words words)
{
    const char *list = words.count > 0 ? words.items[0] : "";
    for (size_t i = 1; i < words.count; i++)
        list = sw_cli_format(arena, "%s%s%s", list, i + 1 < words.count ? ", " : " or ",
                             words.items[i]);
    return list;
}

/* The length of the UTF-8 sequence at `bytes`, or 0 if there is none (RFC 3629, section 4). */
static size_t sequence_length(const unsigned char *bytes)
{
    const unsigned lead = bytes[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xC2 || lead > 0xF4 || (lead == 0xE0 && bytes[1] < 0xA0) ||
        (lead == 0xED && bytes[1] > 0x9F) || (lead == 0xF0 && bytes[1] < 0x90) ||
        (lead == 0xF4 && bytes[1] > 0x8F))
        return 0;
    const size_t length = 2U + (lead >= 0xE0) + (lead >= 0xF0);
    for (size_t i = 1; i < length; i++)
        if ((bytes[i] & 0xC0U) != 0x80)
            return 0;
    return length;
}

char *sw_cli_printable(sw_cli_arena *arena, const char *text)
{
    char *const copy = sw_cli_format(arena, "%s", text);
    for (char *at = copy; *at != '\0';) {
        const size_t length = sequence_length((const unsigned char *)at);
        if (length == 0)
            *at = '?';
        else if (iscntrl((unsigned char)*at))
            *at = ' ';
        at += length > 0 ? length : 1;
    }
    return copy;
}

bool sw_cli_ends_with(const char *text, const char *ending)
{
    const size_t length = strlen(text);
    return length >= strlen(ending) && strcasecmp(text + length - strlen(ending), ending) == 0;
}

const char *sw_cli_counted(sw_cli_arena *arena, uint64_t count, const char *noun)
{
    const char *text = *noun ? sw_cli_format(arena, " %s%s", noun, count == 1 ? "" : "s") : "";
    for (; count >= 1000; count /= 1000)
        text = sw_cli_format(arena, ",%03" PRIu64 "%s", count % 1000, text);
    return sw_cli_format(arena, "%" PRIu64 "%s", count, text);
}

const char *sw_cli_duration(sw_cli_arena *arena, double seconds)
{
    if (seconds < 59.5)
        return sw_cli_format(arena, seconds < 9.95 ? "%.2g s" : "%.0f s", seconds);
    const double whole = round(seconds);
    if (whole < 3600.0)
        return sw_cli_format(arena, "%.0f min %.0f s", floor(whole / 60.0), fmod(whole, 60.0));
    const double minutes = round(seconds / 60.0);
    return sw_cli_format(arena, "%.0f h %.0f min", floor(minutes / 60.0), fmod(minutes, 60.0));
}

const char *sw_cli_exponential(sw_cli_arena *arena, double logarithm, int digits)
{
    const double decades = logarithm / log(10.0);
    if (!isfinite(decades) || (decades >= -3.0 && decades < digits - 1))
        return sw_cli_format(arena, "%#.*g", digits, exp(logarithm));
    double exponent = floor(decades);
    double mantissa = pow(10.0, decades - exponent);
    if (mantissa >= 10.0 - 0.5 * pow(10.0, 1 - digits)) { /* It would be printed as 10. */
        mantissa = 1.0;
        exponent += 1.0;
    }
    return sw_cli_format(arena, "%.*fe%+03.0f", digits - 1, mantissa, exponent);
}
