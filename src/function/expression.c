/* Functions from text, through muparser. */
#include "core/hash.h"
#include "core/spaces.h"
#include "function/function.h"
#include "function/matrix_terms.h"
#include "function/syntax.h"

#include <math.h>
#include <muParserDLL.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct expression {
    const char *plain;            /* The text as muparser gets it. Threads share this */
    const sw_matrix_terms *terms; /* and this, which is NULL unless it has functions of F(x). */
    sw_matrix_values *values;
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
    if (parsed->values)
        sw_matrix_values_update(parsed->values, x);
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
    double *const term = parsed->values ? sw_matrix_values_find(parsed->values, name) : NULL;
    if (term)
        return term;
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

static sw_status compile(sw_context *context, expression *parsed, const char *text)
{
    SW_TRY(sw_syntax_check(context, text, parsed->plain));
    mupDefineConst(parsed->parser, "pi", M_PI);
    mupDefineConst(parsed->parser, "_pi", M_PI); /* The built-in one may have only 13 digits. */
    mupSetVarFactory(parsed->parser, find_variable, parsed);
    mupSetExpr(parsed->parser, parsed->plain);
    int results = 0;
    bool failed = mupError(parsed->parser);
    if (!failed) {
        (void)mupEvalMulti(parsed->parser, &results);
        failed = mupError(parsed->parser);
    }
    if (parsed->unknown[0] != '\0')
        return sw_syntax_unknown_name(context, text, parsed->unknown, parsed->dimension);
    if (failed)
        return sw_syntax_parser_error(context, text, mupGetErrorCode(parsed->parser),
                                      mupGetErrorPos(parsed->parser));
    if (results != 1)
        return sw_syntax_error(context, text, "a comma stands outside a function's arguments");
    return SW_OK;
}

/* Gives `function` a parser of its own for its text. muparser's parsers share static objects while
 * they are being made, though not while they evaluate. */
static sw_status add_parser(sw_context *context, sw_pool *pool, sw_function *function)
{
    static pthread_mutex_t making = PTHREAD_MUTEX_INITIALIZER;
    const int n = function->dimension;
    expression *const parsed = SW_NEW(pool, expression, 1);
    const expression *const model = function->data;
    const expression blank = {.plain = model->plain,
                              .terms = model->terms,
                              .dimension = n,
                              .x = SW_NEW(pool, double, n),
                              .reads = SW_NEW(pool, bool, n)};
    SW_TRY(sw_pool_status(context, pool));
    *parsed = blank;
    if (parsed->terms)
        SW_TRY(sw_matrix_values_create(context, pool, parsed->terms, &parsed->values));
    function->reads = parsed->terms ? NULL : parsed->reads;
    function->data = parsed;
    (void)pthread_mutex_lock(&making);
    parsed->parser = mupCreate(muBASETYPE_FLOAT);
    const sw_status status = compile(context, parsed, function->name);
    (void)pthread_mutex_unlock(&making);
    sw_pool_defer(pool, release, parsed);
    return status;
}

typedef struct request {
    int dimension;
    const sw_lmi *lmi; /* Or NULL. */
} request;

static sw_status parse(sw_context *context, sw_function *function, const void *source)
{
    const request *const asked = source;
    sw_pool *const pool = &function->pool;
    const char *const text = function->name;
    function->dimension = asked->dimension;
    function->call = call;
    function->separate = add_parser;
    SW_TRY(sw_lmi_check_variables(context, function->dimension));
    char *const plain = sw_pool_copy(pool, text, strlen(text) + 1, 1);
    expression *const model = SW_NEW(pool, expression, 1);
    SW_TRY(sw_world_status(context, pool));
    sw_make_spaces_plain(plain);
    sw_matrix_terms *terms;
    SW_TRY(sw_matrix_terms_create(context, pool, asked->lmi, text, plain, &terms));
    if (terms) { /* The same body may come from LMIs that have different matrices. */
        const uint64_t matrix[2] = {sw_lmi_fingerprint(context, asked->lmi),
                                    (uint64_t)sw_lmi_own_block_count(asked->lmi)};
        function->identity = sw_hash(function->identity, matrix, sizeof matrix);
        function->takes_logdet = sw_matrix_terms_have(terms, SW_LOGDET);
    }
    *model = (expression){.plain = plain, .terms = terms};
    function->data = model;
    return add_parser(context, pool, function);
}

sw_status sw_function_from_expression(sw_context *context, int n, const char *text,
                                      sw_function **out)
{
    return sw_function_make(context, text, parse, &(request){n, NULL}, out);
}

sw_status sw_function_from_matrix_expression(sw_context *context, const sw_lmi *lmi,
                                             const char *text, sw_function **out)
{
    return sw_function_make(context, text, parse, &(request){sw_lmi_dimension(lmi), lmi}, out);
}
