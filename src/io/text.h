/* The one decoder behind every text reader. It drops a byte-order mark, turns UTF-16 into UTF-8,
 * and ends every line with "\n". Other bytes pass, so a comment may be in any 8-bit code page. */
#ifndef SW_IO_TEXT_H
#define SW_IO_TEXT_H

#include "io/input.h"

typedef enum sw_encoding { SW_BYTES, SW_UTF16_LITTLE, SW_UTF16_BIG } sw_encoding;

/* Plain data: a copy goes on from the same place. */
typedef struct sw_text {
    const sw_input *input;
    sw_encoding encoding;
    uint64_t offset;
    bool after_return; /* The last character was a carriage return. */
    const char *fault; /* Why the text ends before the file does, or NULL. */
} sw_text;

enum { SW_TEXT_LEAST_ROOM = 8 };

/* Refuses the common binary files by name. */
sw_status sw_text_start(const sw_input *input, sw_text *text);

/* Decodes up to `room` bytes, none of them NUL. *length is 0 only at the end of the text. */
sw_status sw_text_read(sw_text *text, char *out, size_t room, size_t *length);

/* All of the text, which the caller passes to free(). */
sw_status sw_text_read_whole(const sw_input *input, char **out);

/* Writes the one to four bytes of a character in UTF-8, and returns how many they are. */
size_t sw_utf8_write(uint32_t code, char *out);

#endif
