/* Functions from text, through muparser. */
#include "function/function.h"
#include "lmi/lmi.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

typedef struct expression {
    muParserHandle_t parser;
    int dimension;
    double *x; /* Where the parser reads the variables. */
    bool *reads;
    char unknown[64]; /* The first name that is no variable, or empty. */
} expression;

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is sw_function_fn. */
static double call(void *data, int n, const double *x, double *gradient)
{
    (void)gradient;
    const expression *const parsed = data;
    memcpy(parsed->x, x, (size_t)n * sizeof *x);
    const double value = mupEval(parsed->parser);
    return mupError(parsed->parser) ? (double)NAN : value;
}

static void release(void *data)
{
    const expression *const parsed = data;
    mupRelease(parsed->parser);
}

/* The parser asks for each name that it does not know. */
static double *find_variable(const char *name, void *data)
{
    expression *const parsed = data;
    if (name[0] == 'x' && name[1] >= '1' && name[1] <= '9') {
        char *end;
        const long number = strtol(name + 1, &end, 10);
        if (*end == '\0' && number <= parsed->dimension) {
            parsed->reads[number - 1] = true;
            return &parsed->x[number - 1];
        }
    }
    if (parsed->unknown[0] == '\0')
        (void)snprintf(parsed->unknown, sizeof parsed->unknown, "%s", name);
    return parsed->x;
}

/* muparser would read "x1 = 0" as an assignment, with the value 0. */
static bool assigns(const char *text)
{
    for (const char *at = strchr(text, '='); at; at = strchr(at + 1, '='))
        if (at[1] != '=' && (at == text || !strchr("<>!=", at[-1])))
            return true;
    return false;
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
static bool chains_comparisons(const char *text)
{
    for (const char *at = strpbrk(text, COMPARING); at; at = strpbrk(at + 1, COMPARING))
        if (is_chained(at))
            return true;
    return false;
}

static sw_status bad_expression(sw_context *context, const char *text, const char *cause)
{
    return SW_FAIL(context, SW_ERR_USAGE, "in the expression \"%.200s\": %s", text, cause);
}

static sw_status compile(sw_context *context, expression *parsed, const char *text)
{
    if (assigns(text))
        return bad_expression(context, text, "a lone = compares nothing; write ==");
    if (chains_comparisons(text))
        return bad_expression(context, text,
                              "comparisons do not chain; write a < x && x < b, or use parentheses");
    mupDefineConst(parsed->parser, "pi", M_PI);
    mupDefineConst(parsed->parser, "_pi", M_PI); /* The built-in one may have only 13 digits. */
    mupSetVarFactory(parsed->parser, find_variable, parsed);
    mupSetExpr(parsed->parser, text);
    int results = 0;
    bool failed = mupError(parsed->parser);
    if (!failed) {
        (void)mupEvalMulti(parsed->parser, &results);
        failed = mupError(parsed->parser);
    }
    if (parsed->unknown[0] != '\0') {
        sw_set_message(context, "%s is neither a known function nor one of x1 to x%d",
                       parsed->unknown, parsed->dimension);
        return bad_expression(context, text, context->message);
    }
    if (failed)
        return bad_expression(context, text, mupGetErrorMsg(parsed->parser));
    if (results != 1)
        return bad_expression(context, text, "a comma stands outside a function's arguments");
    return SW_OK;
}

static sw_status parse(sw_context *context, sw_function *function, const void *source)
{
    const int n = *(const int *)source;
    SW_TRY(sw_lmi_check_variables(context, n));
    expression *const parsed = SW_NEW(&function->pool, expression, 1);
    const expression blank = {.dimension = n,
                              .x = SW_NEW(&function->pool, double, n),
                              .reads = SW_NEW(&function->pool, bool, n)};
    SW_TRY(sw_pool_status(context, &function->pool));
    *parsed = blank;
    parsed->parser = mupCreate(muBASETYPE_FLOAT);
    function->dimension = n;
    function->reads = parsed->reads;
    function->call = call;
    function->data = parsed;
    function->release = release;
    return compile(context, parsed, function->name);
}

sw_status sw_function_from_expression(sw_context *context, int n, const char *text,
                                      sw_function **out)
{
    return sw_function_make(context, text, parse, &n, out);
}
