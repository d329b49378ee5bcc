/* What the text of a cell of a CSV file says. */
#ifndef SW_IO_CSV_VALUE_H
#define SW_IO_CSV_VALUE_H

#include <stdbool.h>
#include <stddef.h>

/* It matters only for a number such as 1,234 or 1.234, whose mark could also group thousands. */
typedef enum sw_decimal_mark {
    SW_MARK_UNKNOWN = 0, /* Such a number is ambiguous. */
    SW_MARK_POINT = 1,
    SW_MARK_COMMA = 2,
    SW_MARK_EITHER = 3 /* Both are decimal marks, and nothing groups thousands. */
} sw_decimal_mark;

typedef enum sw_value_kind {
    SW_VALUE_NUMBER,
    SW_VALUE_AMBIGUOUS, /* A number, which the decimal mark does not settle. */
    SW_VALUE_MISSING,   /* Empty, NA, NaN or the like. */
    SW_VALUE_TEXT
} sw_value_kind;

/* Of `length` bytes of UTF-8. A number is finite, and may be a fraction or a percentage. *value is
 * set only for one that is not ambiguous. */
sw_value_kind sw_value_parse(const char *text, size_t length, sw_decimal_mark mark, double *value);

/* The same for a whole cell, where the value is not wanted. It is never ambiguous. */
sw_value_kind sw_value_kind_of(const char *cell);

/* Whether the text is a number, a missing value, or two of those around a colon. */
bool sw_value_is_data(const char *text, size_t length);

/* Whether the text is what a failed computation leaves for a number, such as inf or #DIV/0!. */
bool sw_value_is_error(const char *text, size_t length);

/* The one decimal mark under which the cell is a number, or else SW_MARK_UNKNOWN. */
sw_decimal_mark sw_value_mark(const char *cell);

#endif
