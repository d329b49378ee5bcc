/* What is wrong with an expression, in words. muparser accepts some text that people mean
 * otherwise, and its own messages are not safe to ask for: 2.3.3 copies them, with the rest of the
 * expression inside, into a buffer of 2,048 bytes. */
#ifndef SW_FUNCTION_SYNTAX_H
#define SW_FUNCTION_SYNTAX_H

#include "core/context.h"

#define SW_NAME_CHARACTERS "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* Each of these sets the message and returns SW_ERR_USAGE, or finds no fault. */

sw_status sw_syntax_check_length(sw_context *context, const char *text);

/* Before muparser sees it: the comparisons of `plain`, and the names of the functions that it
 * calls. That is the user's `text` as rewritten for muparser, with everything in the same place. */
sw_status sw_syntax_check(sw_context *context, const char *text, const char *plain);

/* A name that is none of the n variables. */
sw_status sw_syntax_unknown_name(sw_context *context, const char *text, const char *name, int n);

/* From muparser's error code and position, which is negative where there is none. */
sw_status sw_syntax_parser_error(sw_context *context, const char *text, int code, int position);

sw_status sw_syntax_error(sw_context *context, const char *text, const char *cause);
sw_status sw_syntax_error_at(sw_context *context, const char *text, size_t offset,
                             const char *cause);

#endif
