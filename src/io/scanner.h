/* Words and numbers from a text of any length, through a small window. */
#ifndef SW_IO_SCANNER_H
#define SW_IO_SCANNER_H

#include "io/text.h"

enum {
    SW_SCAN_WINDOW = 1 << 15,
    SW_SCAN_LONGEST = 1 << 12, /* Of a word. */
    SW_SCAN_QUOTE = 64
};

typedef struct sw_scanner {
    const sw_input *input;
    sw_text start, text;
    const char *at, *end; /* What is left of the window. *end is NUL. */
    uint64_t decoded;     /* The bytes of text up to `end`. */
    bool drained;         /* `end` is the end of the text. */
    size_t line;
    sw_status status; /* Not SW_OK once the text has ended early. */
    bool blank[256];
    char quote[SW_SCAN_QUOTE];
    char window[SW_SCAN_WINDOW + 1];
} sw_scanner;

typedef struct sw_scan_mark {
    uint64_t offset;
    size_t line;
} sw_scan_mark;

/* White space of any kind separates words, and so does each character of `separators`. The scanner
 * is at the start of the text. */
sw_status sw_scan_start(sw_scanner *scanner, const sw_input *input, const char *separators);

sw_scan_mark sw_scan_tell(const sw_scanner *scanner);
void sw_scan_seek(sw_scanner *scanner, sw_scan_mark mark);

/* The slow part of sw_scan_peek(). */
char sw_scan_refill(sw_scanner *scanner);

/* Moves to the next word of this line, and returns its first character: '\n' if there is none, and
 * '\0' at the end of the text. The calls below look at the word that this one found. */
static inline char sw_scan_peek(sw_scanner *scanner)
{
    const char *at = scanner->at;
    while (scanner->blank[(unsigned char)*at])
        at++;
    scanner->at = at;
    if (scanner->end - at <= SW_SCAN_LONGEST)
        return sw_scan_refill(scanner);
    return *at;
}

/* Moves to the start of the next line. */
void sw_scan_skip_line(sw_scanner *scanner);

/* Moves to the end of this word, however long it is. */
void sw_scan_skip_word(sw_scanner *scanner);

/* Whether a word may end just before `c`, which points into the window. */
static inline bool sw_scan_ends_word(const sw_scanner *scanner, const char *c)
{
    return (scanner->blank[(unsigned char)*c] || *c == '\n' || *c == '\0') &&
           c - scanner->at <= SW_SCAN_LONGEST;
}

/* Whether the word is `keyword`, in either case. If so, moves past it. */
bool sw_scan_keyword(sw_scanner *scanner, const char *keyword);

bool sw_scan_at_number(const sw_scanner *scanner);

/* The start of the word in printable ASCII, or "the end of the line", for a message. */
const char *sw_scan_quote(sw_scanner *scanner);

/* Sets the message for a word that should have been `wanted`, such as "a number". */
void sw_scan_expected(sw_scanner *scanner, const char *wanted);

/* Puts the path and line before the message. If the text ended early, gives that cause instead. */
void sw_scan_locate(const sw_scanner *scanner);

#define SW_SCAN_FAIL(scanner, ...)                                                                 \
    (sw_set_message((scanner)->input->context, __VA_ARGS__), sw_scan_locate(scanner), SW_ERR_INPUT)
#define SW_SCAN_EXPECTED(scanner, wanted) (sw_scan_expected(scanner, wanted), SW_ERR_INPUT)

/* At the end of the text: whether that was the end of the file. */
sw_status sw_scan_finish(const sw_scanner *scanner);

#endif
