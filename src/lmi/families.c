/* The standard families of LMIs, in n variables and of order m, and the closed forms of their
 * volumes. The random family is the S-n-m of Chalkis, Emiris, Fisikopoulos, Repouskos and
 * Tsigaridas. */
#include "lmi/families.h"

#include "core/memory.h"
#include "core/random.h"
#include "lmi/builder.h"
#include "lmi/quantum.h"

#include <cblas.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

typedef struct member {
    sw_context *context;
    sw_family family;
    int dimension, size; /* As the caller gave them. */
    uint64_t seed;
    double radius; /* Of a cube. */
    sw_block_kind kind;
    int n, m;
} member;

/* The random streams of S-n-m, apart from any that a chain uses. */
enum { PHASE_FACTOR = 0x7fff0001, PHASE_MATRICES, PHASE_OBJECTIVE };

static void put(sw_builder *builder, int matrix, int row, int column, double value)
{
    sw_builder_add(builder, &(sw_entry){matrix, 0, row, column, value, 0.0});
}

static void put_identity(sw_builder *builder, int size)
{
    for (int i = 0; i < size; i++)
        put(builder, 0, i, i, 1.0);
}

/* A variable for each place above the diagonal, by rows, from `matrix` on. Returns the next. */
static int put_off_diagonal(sw_builder *builder, int size, int matrix, double real,
                            double imaginary)
{
    for (int row = 0; row < size; row++)
        for (int column = row + 1; column < size; column++)
            sw_builder_add(builder, &(sw_entry){matrix++, 0, row, column, real, imaginary});
    return matrix;
}

/* The diagonal x1, ..., x_{size-1}, 1 - their sum. */
static void put_unit_trace(sw_builder *builder, int size)
{
    const int last = size - 1;
    put(builder, 0, last, last, 1.0);
    for (int i = 0; i < last; i++) {
        put(builder, i + 1, i, i, 1.0);
        put(builder, i + 1, last, last, -1.0);
    }
}

/* A0 = Z Z' + I, a panel of columns at a time. Z is uniform on 2^16 levels in (0, 1), which makes
 * every sum exact, so a seed gives one body whatever the BLAS and the CPU. */
static sw_status put_random_constant(const member *body, sw_builder *builder)
{
    enum { PANEL = 64 };
    const int m = body->m;
    const size_t order = (size_t)m;
    sw_pool pool = {0};
    double *const z = SW_NEW(&pool, double, (order * order));
    double *const panel = SW_NEW(&pool, double, (order * PANEL));
    const sw_status status = sw_pool_status(body->context, &pool);
    sw_random random = sw_random_start(body->seed, PHASE_FACTOR, 0);
    for (size_t i = 0; status == SW_OK && i < order * order; i++)
        z[i] = ((double)(sw_random_bits(&random) >> 48U) + 0.5) * 0x1p-16;
    for (int first = 0; status == SW_OK && first < m; first += PANEL) {
        const int length = m - first;
        const int width = length < PANEL ? length : PANEL;
        const double *const rest = z + (size_t)first * order;
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, width, length, m, 1.0, rest, m, rest,
                    m, 0.0, panel, m);
        for (int j = 0; j < width; j++)
            for (int i = j; i < length; i++)
                put(builder, 0, first + i, first + j,
                    panel[(size_t)j * order + (size_t)i] + (i == j ? 1.0 : 0.0));
    }
    sw_pool_release(&pool);
    return status;
}

/* Ai = diag(Q + Q', -Q - Q') with Q uniform in [-1, 1]. The two halves draw from equal streams. */
static sw_status put_random(const member *body, sw_builder *builder)
{
    SW_TRY(put_random_constant(body, builder));
    const int half = body->m / 2;
    for (int matrix = 1; matrix <= body->n; matrix++)
        for (int corner = 0; corner < body->m; corner += half) {
            sw_random random = sw_random_start(body->seed, PHASE_MATRICES, (uint32_t)matrix);
            for (int j = 0; j < half; j++)
                for (int i = j; i < half; i++) {
                    const double q = 2.0 * sw_random_uniform(&random) - 1.0;
                    const double sum = q + (i == j ? q : 2.0 * sw_random_uniform(&random) - 1.0);
                    put(builder, matrix, corner + i, corner + j, corner ? -sum : sum);
                }
        }
    return SW_OK;
}

static sw_status emit(void *data, sw_builder *builder)
{
    const member *const body = data;
    const int m = body->m;
    switch (body->family) {
    case SW_FAMILY_RANDOM:
        return put_random(body, builder);
    case SW_FAMILY_ELLIPTOPE:
        put_identity(builder, m);
        put_off_diagonal(builder, m, 1, 1.0, 0.0);
        break;
    case SW_FAMILY_STATES:
        put_unit_trace(builder, m);
        put_off_diagonal(builder, m, m, 1.0, 0.0);
        break;
    case SW_FAMILY_COMPLEX_STATES:
        put_unit_trace(builder, m);
        put_off_diagonal(builder, m, put_off_diagonal(builder, m, m, 1.0, 0.0), 0.0, 1.0);
        break;
    case SW_FAMILY_CUBE:
        for (int row = 0; row < m; row++) {
            put(builder, 0, row, row, body->radius);
            put(builder, row / 2 + 1, row, row, row % 2 ? -1.0 : 1.0);
        }
        break;
    case SW_FAMILY_SIMPLEX:
        put_unit_trace(builder, m);
        break;
    case SW_FAMILY_BALL: /* [1 x'; x I] */
        put_identity(builder, m);
        for (int i = 1; i < m; i++)
            put(builder, i, i, 0, 1.0);
        break;
    case SW_FAMILY_PARTIAL_TRANSPOSE:
    case SW_FAMILY_COMPLEX_PARTIAL_TRANSPOSE:
        put_unit_trace(builder, m);
        sw_put_partial_transpose(builder, m, body->size, body->kind == SW_BLOCK_HERMITIAN);
        break;
    case SW_FAMILY_CHANNELS:
        sw_put_channels(builder, body->dimension, body->size);
        break;
    }
    return SW_OK;
}

/* As find_shape(), for a system of two parts. */
static sw_status find_joint_shape(sw_context *context, member *body, long long *n, long long *m)
{
    const long long first = body->dimension;
    const long long second = body->size;
    const bool channels = body->family == SW_FAMILY_CHANNELS;
    *m = first * second;
    if (first < 1 || second < 1 || (channels ? second : *m) < 2)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "both parts must be at least 1, and %s at least 2, not %lld and %lld",
                       channels ? "the output" : "one of them", first, second);
    body->kind = body->family == SW_FAMILY_PARTIAL_TRANSPOSE ? SW_BLOCK_REAL : SW_BLOCK_HERMITIAN;
    SW_TRY(sw_lmi_check_block(context, body->kind, *m, &(long long){0}));
    *n = body->kind == SW_BLOCK_REAL ? *m * (*m + 1) / 2 - 1
                                     : *m * *m - (channels ? first * first : 1);
    return SW_OK;
}

/* Sets the kind, n and m. */
static sw_status find_shape(sw_context *context, member *body)
{
    const long long k = body->size;
    long long n = body->dimension;
    long long m = k;
    body->kind = SW_BLOCK_REAL;
    switch (body->family) {
    case SW_FAMILY_RANDOM:
        if (k < 2 || k % 2 != 0)
            return SW_FAIL(context, SW_ERR_USAGE,
                           "the `size` of a random body must be even and at least 2, not %lld", k);
        break;
    case SW_FAMILY_ELLIPTOPE:
        n = k * (k - 1) / 2;
        break;
    case SW_FAMILY_STATES:
        n = k * (k + 1) / 2 - 1;
        break;
    case SW_FAMILY_COMPLEX_STATES:
        n = k * k - 1;
        body->kind = SW_BLOCK_HERMITIAN;
        break;
    case SW_FAMILY_CUBE:
    case SW_FAMILY_SIMPLEX:
        m = body->family == SW_FAMILY_CUBE ? 2 * n : n + 1;
        body->kind = SW_BLOCK_DIAGONAL;
        break;
    case SW_FAMILY_BALL:
        m = n + 1;
        break;
    case SW_FAMILY_PARTIAL_TRANSPOSE:
    case SW_FAMILY_COMPLEX_PARTIAL_TRANSPOSE:
    case SW_FAMILY_CHANNELS:
        SW_TRY(find_joint_shape(context, body, &n, &m));
        break;
    default:
        return SW_FAIL(context, SW_ERR_USAGE, "%d is not a family", (int)body->family);
    }
    const bool by_size = body->family == SW_FAMILY_ELLIPTOPE || body->family == SW_FAMILY_STATES ||
                         body->family == SW_FAMILY_COMPLEX_STATES;
    if (by_size && k < 2)
        return SW_FAIL(context, SW_ERR_USAGE, "`size` must be at least 2, not %lld", k);
    long long rows = 0;
    SW_TRY(sw_lmi_check_variables(context, n));
    SW_TRY(sw_lmi_check_block(context, body->kind, m, &rows));
    body->n = (int)n;
    body->m = (int)m;
    return SW_OK;
}

/* Refuses a random body that cannot fit before its entries are counted, and gives it an objective
 * that is uniform on the sphere. */
static sw_status start_random(sw_context *context, const member *body, sw_pool *pool,
                              sw_objective *objective)
{
    const double share = body->n / (4.0 * sw_comm_size(sw_comm_group(context)));
    SW_TRY(
        sw_memory_require(context, (share + 1.0) * body->m * body->m * sizeof(double), "the LMI"));
    double *const c = SW_NEW(pool, double, body->n);
    if (!c)
        return sw_pool_status(context, pool);
    sw_random random = sw_random_start(body->seed, PHASE_OBJECTIVE, 0);
    sw_random_normals(&random, body->n, c, 1);
    double square = 0.0;
    for (int i = 0; i < body->n; i++)
        square += c[i] * c[i];
    for (int i = 0; i < body->n; i++)
        c[i] /= sqrt(square);
    objective->coefficients = c;
    return SW_OK;
}

static sw_status make(sw_context *context, void *data, sw_lmi **out)
{
    member *const body = data;
    SW_TRY(find_shape(context, body));
    sw_source source = {.variables = body->n,
                        .block_count = 1,
                        .kinds = &body->kind,
                        .sizes = &body->m,
                        .emit = emit,
                        .data = body};
    sw_pool pool = {0};
    sw_status status = SW_OK;
    if (body->family == SW_FAMILY_RANDOM)
        status = start_random(context, body, &pool, &source.objective);
    if (status == SW_OK)
        status = sw_lmi_build(context, &source, out);
    sw_pool_release(&pool);
    return status;
}

/* Lewandowski, Kurowicka and Joe (2009): the product of (2^j B((j+1)/2, (j+1)/2))^j for j < k. */
static double elliptope_log_volume(int k)
{
    double sum = 0.0;
    for (int j = 1; j < k; j++)
        sum += j * (j * M_LN2 + gsl_sf_lnbeta(0.5 * (j + 1), 0.5 * (j + 1)));
    return sum;
}

/* The integral of exp(-trace) over the positive cone is a multivariate gamma function. Taken slice
 * by slice it is n! times the volume of the slice of trace 1. `beta` is 1 if real, 2 if complex. */
static double states_log_volume(int k, int n, double beta)
{
    double sum = 0.25 * beta * k * (k - 1) * log(M_PI) - gsl_sf_lngamma(n + 1.0);
    for (int j = 0; j < k; j++)
        sum += gsl_sf_lngamma(1.0 + 0.5 * beta * j);
    return sum;
}

static double log_volume(sw_family family, int dimension, int n, int m)
{
    switch (family) {
    case SW_FAMILY_ELLIPTOPE:
        return elliptope_log_volume(m);
    case SW_FAMILY_STATES:
    case SW_FAMILY_PARTIAL_TRANSPOSE:
        return states_log_volume(m, n, 1.0);
    case SW_FAMILY_COMPLEX_STATES:
    case SW_FAMILY_COMPLEX_PARTIAL_TRANSPOSE:
        return states_log_volume(m, n, 2.0);
    case SW_FAMILY_CHANNELS:
        return sw_channels_log_volume(dimension, m / dimension);
    case SW_FAMILY_CUBE:
        return n * M_LN2;
    case SW_FAMILY_SIMPLEX:
        return 0.0 - gsl_sf_lnfact((unsigned)n);
    case SW_FAMILY_BALL:
        return 0.5 * n * log(M_PI) - gsl_sf_lngamma(0.5 * n + 1.0);
    default:
        return (double)NAN;
    }
}

sw_status sw_lmi_generate(sw_context *context, sw_family family, int dimension, int size,
                          uint64_t seed, double *exact_log_volume, sw_lmi **out)
{
    member body = {.context = context,
                   .family = family,
                   .dimension = dimension,
                   .size = size,
                   .seed = seed,
                   .radius = 1.0};
    SW_TRY(sw_lmi_make(context, make, &body, out));
    if (exact_log_volume)
        *exact_log_volume =
            log_volume(family, dimension, sw_lmi_dimension(*out), sw_lmi_matrix_size(*out));
    return SW_OK;
}

sw_status sw_lmi_cube(sw_context *context, int dimension, double radius, sw_lmi **out)
{
    member body = {
        .context = context, .family = SW_FAMILY_CUBE, .dimension = dimension, .radius = radius};
    return sw_lmi_make(context, make, &body, out);
}
