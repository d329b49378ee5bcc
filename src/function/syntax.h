/* What is wrong with an expression, in words. muparser accepts some text that people mean
 * otherwise, and its own messages are not safe to ask for: 2.3.3 copies them, with the rest of the
 * expression inside, into a buffer of 2,048 bytes. */
#ifndef SW_FUNCTION_SYNTAX_H
#define SW_FUNCTION_SYNTAX_H

#include "core/context.h"

/* Each of these sets the message and returns SW_ERR_USAGE, or finds no fault. */

/* Before muparser sees the text: its comparisons, and the names of the functions that it calls. */
sw_status sw_syntax_check(sw_context *context, const char *text);

/* A name that is none of the n variables. */
sw_status sw_syntax_unknown_name(sw_context *context, const char *text, const char *name, int n);

/* From muparser's error code and position, which is negative where there is none. */
sw_status sw_syntax_parser_error(sw_context *context, const char *text, int code, int position);

sw_status sw_syntax_error(sw_context *context, const char *text, const char *cause);

#endif
