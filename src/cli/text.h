/* Lists of words, and text for people to read. */
#ifndef SW_CLI_TEXT_H
#define SW_CLI_TEXT_H

#include "cli/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct sw_cli_words {
    size_t count;
    const char **items;
} sw_cli_words;

void sw_cli_words_add(sw_cli_arena *arena, sw_cli_words *words, const char *word);

/* A copy of the characters before `to`, without white space of any kind at either end. */
const char *sw_cli_trimmed(sw_cli_arena *arena, const char *from, const char *to);

/* A copy with A to Z in lower case. */
const char *sw_cli_lower(sw_cli_arena *arena, const char *text);

/* The first lone separator, or the end of the text. A doubled separator is text. */
const char *sw_cli_next_separator(const char *text, char separator);

/* The parts between lone separators, trimmed. */
sw_cli_words sw_cli_split(sw_cli_arena *arena, const char *text, char separator);

/* The place of `word`, or `count` if it is not there. */
size_t sw_cli_find(sw_cli_words words, const char *word);

/* "a, b or c" */
const char *sw_cli_list(sw_cli_arena *arena, sw_cli_words words);

/* A copy in which control characters are spaces, and bytes that are not UTF-8 are "?". */
char *sw_cli_printable(sw_cli_arena *arena, const char *text);

bool sw_cli_ends_with(const char *text, const char *ending); /* In either case. */

/* "1 chain", "1,024 chains" */
const char *sw_cli_counted(sw_cli_arena *arena, uint64_t count, const char *noun);

/* "0.25 s", "3 min 20 s" */
const char *sw_cli_duration(sw_cli_arena *arena, double seconds);

/* exp(logarithm) to some digits, even where a double cannot hold it. */
const char *sw_cli_exponential(sw_cli_arena *arena, double logarithm, int digits);

#endif
