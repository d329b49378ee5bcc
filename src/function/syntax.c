#include "function/syntax.h"

#include "core/spaces.h"

#include <stdio.h>
#include <string.h>

/* In bytes. A message shows the start of the expression, and this much on each side of a fault. */
enum { SHOWN_START = 200, SHOWN_AROUND = 20, SHOWN_NAME = 63 };

/* Only these may be called, whatever else a release of muparser offers. Each depends on its
 * arguments alone, so that the seed fixes every result; rnd() of 2.3.5 does not. */
static const char *const FUNCTIONS[] = {"abs",   "acos", "acosh", "asin", "asinh", "atan", "atan2",
                                        "atanh", "avg",  "cos",   "cosh", "exp",   "ln",   "log",
                                        "log10", "log2", "max",   "min",  "rint",  "sign", "sin",
                                        "sinh",  "sqrt", "sum",   "tan",  "tanh"};

/* By muparser's error codes, which only its C++ header names. */
static const char *const CAUSES[] = {
    [0] = "unexpected operator",
    [1] = "unexpected text",
    [2] = "unexpected end of expression",
    [3] = "unexpected comma",
    [4] = "a comma stands outside a function's arguments",
    [5] = "unexpected number",
    [6] = "unexpected name",
    [7] = "unexpected parenthesis",
    [8] = "unexpected quotation mark",
    [10] = "unexpected quotation mark",
    [11] = "a parenthesis is not closed",
    [12] = "unexpected function",
    [13] = "unexpected quotation mark",
    [14] = "a function has too many arguments",
    [15] = "a function has too few arguments",
    [16] = "unexpected quotation mark",
    [17] = "unexpected quotation mark",
    [25] = "it is empty",
    [32] = "unexpected ? or :",
    [33] = "a ? has no : after it",
    [34] = "a : has no ? before it",
    [36] = "a name is too long",
    [37] = "it must have fewer than 20,000 characters; a plug-in has no such limit",
    [38] = "unexpected control character",
};

/* The start of the character that holds the byte at `offset`, or the end of the text. */
static const char *character_at(const char *text, size_t offset)
{
    const char *at = text;
    while (*at != '\0' && (size_t)(at - text) + sw_character_bytes(at) <= offset)
        at += sw_character_bytes(at);
    return at;
}

sw_status sw_syntax_error(sw_context *context, const char *text, const char *cause)
{
    const char *const end = character_at(text, SHOWN_START);
    return SW_FAIL(context, SW_ERR_USAGE, "in the expression \"%.*s%s\": %s", (int)(end - text),
                   text, *end == '\0' ? "" : "...", cause);
}

sw_status sw_syntax_error_at(sw_context *context, const char *text, size_t offset,
                             const char *cause)
{
    const char *const from = character_at(text, offset > SHOWN_AROUND ? offset - SHOWN_AROUND : 0);
    const char *const to = character_at(text, offset + SHOWN_AROUND);
    if (from == text && *to == '\0')
        sw_set_message(context, "%s, near character %zu", cause, offset + 1);
    else
        sw_set_message(context, "%s, near character %zu, in \"%.*s\"", cause, offset + 1,
                       (int)(to - from), from);
    return sw_syntax_error(context, text, context->message);
}

sw_status sw_syntax_parser_error(sw_context *context, const char *text, int code, int position)
{
    const bool known = code >= 0 && (size_t)code < sizeof CAUSES / sizeof *CAUSES && CAUSES[code];
    const char *const cause = known ? CAUSES[code] : "it is not well formed";
    if (position < 0 || (size_t)position > strlen(text) || text[0] == '\0')
        return sw_syntax_error(context, text, cause);
    return sw_syntax_error_at(context, text, (size_t)position, cause);
}

static bool is_function(const char *name, size_t length)
{
    for (size_t i = 0; i < sizeof FUNCTIONS / sizeof *FUNCTIONS; i++)
        if (strlen(FUNCTIONS[i]) == length && memcmp(FUNCTIONS[i], name, length) == 0)
            return true;
    return false;
}

sw_status sw_syntax_unknown_name(sw_context *context, const char *text, const char *name, int n)
{
    if (is_function(name, strlen(name)))
        sw_set_message(context, "%s needs a parenthesis straight after it", name);
    else
        sw_set_message(context, "%s is neither a known function nor one of x1 to x%d", name, n);
    return sw_syntax_error(context, text, context->message);
}

/* A call is a name with a parenthesis straight after it. */
static sw_status check_calls(sw_context *context, const char *text, const char *plain)
{
    for (const char *open = strchr(plain, '('); open; open = strchr(open + 1, '(')) {
        const char *name = open;
        while (name > plain && strchr(SW_NAME_CHARACTERS, name[-1]))
            name--;
        const size_t length = (size_t)(open - name);
        if (length == 0 || is_function(name, length))
            continue;
        const bool is_factor = strchr("0123456789", name[name[0] == 'x']) != NULL;
        sw_set_message(context, "%.*s is not a known function%s",
                       length < SHOWN_NAME ? (int)length : SHOWN_NAME, name,
                       is_factor ? " (a product needs a *)" : "");
        return sw_syntax_error_at(context, text, (size_t)(name - plain), context->message);
    }
    return SW_OK;
}

/* muparser would read "x1 = 0" as an assignment, with the value 0. */
static const char *find_assignment(const char *text)
{
    for (const char *at = strchr(text, '='); at; at = strchr(at + 1, '='))
        if (at[1] != '=' && (at == text || !strchr("<>!=", at[-1])))
            return at;
    return NULL;
}

static const char COMPARING[] = "<>=!";

/* Whether the comparison at `at` is followed by one that would take its result as an operand. */
static bool is_chained(const char *at)
{
    int depth = 0;
    for (at += strspn(at, COMPARING); *at != '\0' && depth >= 0; at++) {
        depth += (*at == '(') - (*at == ')');
        if (depth == 0 && strchr("&|?:,", *at))
            return false;
        if (depth == 0 && strchr(COMPARING, *at))
            return true;
    }
    return false;
}

/* muparser would read "0.2 < x1 < 0.5" as (0.2 < x1) < 0.5, and gives == no lower rank than <. */
static const char *find_chain(const char *text)
{
    for (const char *at = strpbrk(text, COMPARING); at; at = strpbrk(at + 1, COMPARING))
        if (is_chained(at))
            return at;
    return NULL;
}

sw_status sw_syntax_check_length(sw_context *context, const char *text)
{
    enum { TOO_LONG = 37, LIMIT = 20000 }; /* muparser's code and limit. */
    return strlen(text) < LIMIT ? SW_OK : sw_syntax_error(context, text, CAUSES[TOO_LONG]);
}

sw_status sw_syntax_check(sw_context *context, const char *text, const char *plain)
{
    const char *const assignment = find_assignment(plain);
    if (assignment)
        return sw_syntax_error_at(context, text, (size_t)(assignment - plain),
                                  "a lone = compares nothing (write ==)");
    const char *const chain = find_chain(plain);
    if (chain)
        return sw_syntax_error_at(
            context, text, (size_t)(chain - plain),
            "comparisons do not chain (write a < x && x < b, or use parentheses)");
    return check_calls(context, text, plain);
}
