#include "core/spaces.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { NON_BREAKING = 0xA0 };

static bool is_space(uint32_t code)
{
    return code == ' ' || (code >= '\t' && code <= '\r') || code == NON_BREAKING ||
           (code >= 0x2000 && code <= 0x200B) /* From the en quad to the zero-width space. */
           || code == 0x202F                  /* The narrow non-breaking space. */
           || code == 0x205F                  /* The mathematical space. */
           || code == 0x3000                  /* The ideographic space. */
           || code == 0xFEFF;                 /* A byte-order mark, where files were joined. */
}

size_t sw_character_bytes(const char *text)
{
    const unsigned char *const bytes = (const unsigned char *)text;
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4)
        return 1;
    const size_t length = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    for (size_t i = 1; i < length; i++)
        if ((bytes[i] & 0xC0U) != 0x80)
            return 1;
    return length;
}

size_t sw_space_bytes(const char *text)
{
    const unsigned char *const bytes = (const unsigned char *)text;
    const size_t length = sw_character_bytes(text);
    uint32_t code = length == 1 ? bytes[0] : bytes[0] & 0x7FU >> length;
    for (size_t i = 1; i < length; i++)
        code = code << 6U | (bytes[i] & 0x3FU);
    return length <= SW_LONGEST_SPACE && is_space(code) ? length : 0;
}

void sw_make_spaces_plain(char *text)
{
    for (; *text != '\0'; text += sw_character_bytes(text))
        if ((unsigned char)*text >= NON_BREAKING)
            memset(text, ' ', sw_space_bytes(text));
}
