/* What the parts of the reader of cdd and lrs polytopes share. */
#ifndef SW_IO_INE_H
#define SW_IO_INE_H

#include "io/reader.h"

typedef struct sw_ine {
    sw_reading *reading;
    sw_scanner *scanner;
    sw_context *context;
    int variables; /* 0 until 'begin' and the sizes have been read. */
    long long rows;
    sw_scan_mark first_row;
    long long *equalities; /* Row numbers from 1, rising once they have been checked. */
    size_t equality_count;
    size_t linearity_line;
    bool nonnegative;
    bool vertices; /* The rows are points and rays: a V-representation. */
    sw_objective objective;
} sw_ine;

/* ine_words.c */

/* Whether a word that begins with `c` is the end of its line, or a comment. */
static inline bool sw_ine_ends_line(char c)
{
    return c == '\n' || c == '\0' || c == '*' || c == '#';
}

/* Moves past line ends and comments. False at the end of the text. */
bool sw_ine_next_word(sw_scanner *scanner);

/* A decimal number, or p/q. `what` is for a message. */
sw_status sw_ine_read_value(sw_scanner *scanner, const char *what, double *value);
sw_status sw_ine_read_count(sw_scanner *scanner, const char *what, long long *count);

/* The sizes are "rows columns type", and lrs writes ***** where it does not know the rows. Moves to
 * their first number, and returns whether there were such stars. */
bool sw_ine_find_sizes(sw_scanner *scanner);

/* Whether the word is a type of number. If so, moves past it. */
bool sw_ine_number_type(sw_scanner *scanner);

/* Whether the sizes come next. Does not move. */
bool sw_ine_at_sizes(sw_scanner *scanner);

/* Whether the word is 'begin' and the sizes follow it. Does not move. */
bool sw_ine_at_begin(sw_scanner *scanner);

/* ext.c */

/* Makes the LMI of a V-representation that has been surveyed. */
sw_status sw_ext_take(const sw_ine *file);

/* ine_options.c */

/* Reads the title and options, up to and including 'begin'. */
sw_status sw_ine_read_head(sw_ine *file);

/* Reads the options after 'end'. */
sw_status sw_ine_read_tail(sw_ine *file);

#endif
