/* The spaces that text picks up in word processors and web pages: the non-breaking one, the thin
 * ones and those of no width. They cannot be told from a plain space on the screen. */
#ifndef SW_CORE_SPACES_H
#define SW_CORE_SPACES_H

#include <stddef.h>

enum { SW_LONGEST_SPACE = 3 }; /* In bytes. */

/* The length of the white space character that `text` begins with, or 0. It may be ASCII, UTF-8, or
 * the non-breaking space of Latin-1, so `text` must not point into the middle of a character. */
size_t sw_space_bytes(const char *text);

/* The length of the character that `text` begins with: a UTF-8 sequence, or else one byte. */
size_t sw_character_bytes(const char *text);

/* Overwrites every byte of each space that is not ASCII with a plain space. */
void sw_make_spaces_plain(char *text);

#endif
