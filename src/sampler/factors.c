/* The user's x is origin + T z. So an objective c becomes T' c, and a likelihood's row b + a . x
 * becomes (b + a . origin) + (T' a) . z. The constants that this splits off go into the scale. */
#include "sampler/factors.h"

#include "function/function.h"
#include "lmi/entries.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* The range of a temperature or a sigma, whose square must not overflow. */
static const double SMALLEST_SCALE = 1e-150;
static const double LARGEST_SCALE = 1e150;

/* Beyond this power the roundoff of log det F would decide the density. */
static const double MAX_POWER = 1e15;

/* On a flat body a row may be constant, and its terms then cancel down to this share of themselves.
 */
static const double CANCELLED = 1e-12;

sw_status sw_check_range(sw_context *context, const char *name, double value, double low,
                         double high)
{
    if (!(value >= low && value <= high))
        return SW_FAIL(context, SW_ERR_USAGE, "the %s must be from %g to %g, not %g", name, low,
                       high, value);
    return SW_OK;
}

sw_status sw_check_vector(sw_context *context, const char *name, const double *vector, int n)
{
    for (int i = 0; vector && i < n; i++)
        if (!isfinite(vector[i]))
            return SW_FAIL(context, SW_ERR_USAGE, "value %d of the %s is not finite", i + 1, name);
    return SW_OK;
}

sw_status sw_factors_named(sw_context *context, const sw_sampler_options *options, unsigned *kinds)
{
    if ((unsigned)options->density > SW_DENSITY_POTENTIAL)
        return SW_FAIL(context, SW_ERR_USAGE, "there is no density %d", (int)options->density);
    if (options->factors >= 2 * SW_FACTOR(SW_DENSITY_POTENTIAL))
        return SW_FAIL(context, SW_ERR_USAGE, "`factors` has a bit that stands for no density");
    if ((unsigned)options->determinant_of > SW_DETERMINANT_OF_FILE)
        return SW_FAIL(context, SW_ERR_USAGE, "`determinant_of` has no choice %d",
                       (int)options->determinant_of);
    *kinds = (options->factors | SW_FACTOR(options->density)) & ~SW_FACTOR(SW_DENSITY_UNIFORM);
    return SW_OK;
}

const double *sw_factors_objective(const sw_body *body, const sw_sampler_options *options)
{
    return options->objective ? options->objective : body->objective.coefficients;
}

bool sw_factors_negate_objective(const sw_body *body, const sw_sampler_options *options)
{
    return !options->objective && body->objective.maximize;
}

typedef struct maker {
    sw_context *context;
    sw_pool *pool;
    const sw_body *body;
    const sw_sampler_options *options;
    sw_density density;
    double log_scale;
} maker;

static sw_status add_boltzmann(maker *self)
{
    const sw_body *const body = self->body;
    const double temperature = self->options->temperature;
    const double *const in_x = sw_factors_objective(body, self->options);
    if (!in_x && body->objective_is_hidden)
        return SW_FAIL(self->context, SW_ERR_USAGE,
                       "the file's objective reads hidden variables, so the Boltzmann density on "
                       "the projection needs `objective`");
    if (!in_x)
        return SW_FAIL(self->context, SW_ERR_USAGE,
                       "the Boltzmann density needs an objective, and the body's file has none");
    SW_TRY(
        sw_check_range(self->context, "temperature", temperature, SMALLEST_SCALE, LARGEST_SCALE));
    SW_TRY(sw_check_vector(self->context, "objective", in_x, body->info.dimension));
    double *const in_z = SW_NEW(self->pool, double, body->info.affine_dimension);
    SW_TRY(sw_pool_status(self->context, self->pool));
    const double sign = sw_factors_negate_objective(body, self->options) ? -1.0 : 1.0;
    sw_row_matrix_add_transposed(&body->to_user.linear, 1, 1, in_x, in_z);
    cblas_dscal(body->info.affine_dimension, sign, in_z, 1);
    self->density.objective = in_z;
    self->density.temperature = temperature;
    self->log_scale -=
        sign * cblas_ddot(body->info.dimension, in_x, 1, body->to_user.origin, 1) / temperature;
    return SW_OK;
}

static sw_status add_gaussian(maker *self)
{
    const sw_sampler_options *const options = self->options;
    const int n = self->body->info.dimension;
    self->density.sigma = options->sigma;
    self->density.mean = options->mean ? options->mean : SW_NEW(self->pool, double, n);
    SW_TRY(sw_pool_status(self->context, self->pool));
    SW_TRY(sw_check_range(self->context, "sigma", options->sigma, SMALLEST_SCALE, LARGEST_SCALE));
    return sw_check_vector(self->context, "mean", options->mean, n);
}

uint64_t sw_factors_uncounted_rows(const sw_density *density)
{
    uint64_t rows = 0;
    for (int b = 0; density->pencil && b < density->pencil->block_count; b++) {
        const sw_block *const block = &density->pencil->blocks[b];
        rows += (uint64_t)(block->order - sw_block_rows_up_to(block, density->last_source));
    }
    return rows;
}

static sw_status add_determinant(maker *self)
{
    const sw_body *const body = self->body;
    const sw_sampler_options *const options = self->options;
    if (body->above)
        return SW_FAIL(self->context, SW_ERR_USAGE,
                       "a projection has no matrix F(x), so its density can have no determinant");
    SW_TRY(sw_check_range(self->context, "power", options->power, 0, MAX_POWER));
    self->density.power = options->power;
    self->density.pencil = &body->pencil;
    self->density.last_source =
        options->determinant_of == SW_DETERMINANT_OF_FILE ? SW_ROW_OWN : SW_ROW_ADDED;
    if (options->power == 0.0)
        return SW_OK;
    bool added = false;
    for (int b = 0; b < body->pencil.block_count; b++)
        added = added || body->pencil.blocks[b].added_rows > 0;
    if (added && options->determinant_of == SW_DETERMINANT_OF_DEFAULT)
        sw_warn(self->context,
                "the determinant takes in the constraints that were added to the file's matrix, so "
                "the density falls to 0 at them; set `determinant_of` to file to leave them out, "
                "or to all to keep them without this warning");
    if (body->determinants.singular[self->density.last_source])
        sw_warn(self->context, "det F is 0 all over this body, so the product of the eigenvalues "
                               "that are not always 0 stands for it");
    return SW_OK;
}

static sw_status add_potential(maker *self)
{
    const sw_function *const potential = self->options->potential;
    if (!potential)
        return SW_FAIL(self->context, SW_ERR_USAGE, "the density exp(-U) needs `potential`");
    SW_TRY(sw_function_check(self->context, potential, self->body->info.dimension));
    return sw_function_for_thread(self->context, self->pool, potential, &self->density.potential);
}

/* Writes row i in z, and returns its constant. `size` is scratch for a row. */
static double substitute_row(const sw_body *body, const sw_counted_rows *given, size_t i,
                             double *row, double *size)
{
    const int d = body->info.affine_dimension;
    const sw_terms terms = sw_row_matrix_terms(&given->linear, i);
    long double constant = (long double)given->constant[i];
    double constant_size = fabs(given->constant[i]);
    memset(row, 0, (size_t)d * sizeof *row);
    memset(size, 0, (size_t)d * sizeof *size);
    for (int k = 0; k < terms.count; k++) {
        const size_t variable = (size_t)sw_terms_variable(terms, k);
        const sw_terms image = sw_row_matrix_terms(&body->to_user.linear, variable);
        constant += (long double)terms.value[k] * (long double)body->to_user.origin[variable];
        constant_size += fabs(terms.value[k] * body->to_user.origin[variable]);
        for (int j = 0; terms.value[k] != 0.0 && j < image.count; j++) {
            row[sw_terms_variable(image, j)] += terms.value[k] * image.value[j];
            size[sw_terms_variable(image, j)] += fabs(terms.value[k] * image.value[j]);
        }
    }
    bool varies = false;
    for (int j = 0; j < d; j++)
        varies = varies || fabs(row[j]) > (d < body->info.dimension ? CANCELLED * size[j] : 0.0);
    if (varies)
        return (double)constant;
    memset(row, 0, (size_t)d * sizeof *row);
    return (double)constant > CANCELLED * constant_size ? (double)constant : 0.0;
}

static sw_status substitute_rows(maker *self, sw_pool *scratch, const sw_counted_rows *given)
{
    const int d = self->body->info.affine_dimension;
    double *const dense = SW_NEW(scratch, double, (given->linear.rows * (size_t)d));
    double *const size = SW_NEW(scratch, double, d);
    sw_counted_rows rows = {.count = SW_NEW(self->pool, double, given->linear.rows),
                            .constant = SW_NEW(self->pool, double, given->linear.rows)};
    SW_TRY(sw_pool_status(self->context, scratch));
    SW_TRY(sw_pool_status(self->context, self->pool));
    size_t kept = 0;
    for (size_t i = 0; i < given->linear.rows; i++) {
        double *const row = dense + kept * (size_t)d;
        const double constant = substitute_row(self->body, given, i, row, size);
        const double length = cblas_dnrm2(d, row, 1);
        if (!isfinite(constant + length))
            return SW_FAIL(self->context, SW_ERR_NUMERIC, "a row of the likelihood overflows");
        if (length == 0.0 && constant == 0.0)
            return SW_FAIL(self->context, SW_ERR_EMPTY,
                           "the likelihood is 0 all over the body, since a row with the count %g "
                           "is nowhere positive",
                           given->count[i]);
        /* A row that varies by less than its roundoff is a constant factor. */
        const bool varies = constant + length != constant || constant < 0.0;
        self->log_scale += given->count[i] * log(varies ? length : constant);
        if (!varies)
            continue;
        for (int j = 0; j < d; j++)
            row[j] /= length;
        rows.count[kept] = given->count[i];
        rows.constant[kept++] = constant / length;
    }
    rows.linear = sw_row_matrix_from_dense(self->pool, kept, d, dense);
    self->density.likelihood = kept > 0 ? sw_pool_copy(self->pool, &rows, 1, sizeof rows) : NULL;
    return sw_pool_status(self->context, self->pool);
}

static sw_status add_likelihood(maker *self)
{
    const sw_counted_rows *const given = &self->options->likelihood->rows;
    if (given->linear.columns != self->body->info.dimension)
        return SW_FAIL(self->context, SW_ERR_USAGE,
                       "the likelihood has %d variables, but the body has %d",
                       given->linear.columns, self->body->info.dimension);
    sw_pool scratch = {0};
    const sw_status status = substitute_rows(self, &scratch, given);
    sw_pool_release(&scratch);
    return status;
}

sw_status sw_factors_make(sw_context *context, sw_pool *pool, const sw_body *body,
                          const sw_sampler_options *options, unsigned kinds, sw_density *density,
                          double *log_scale)
{
    maker self = {.context = context,
                  .pool = pool,
                  .body = body,
                  .options = options,
                  .density = {.to_user = &body->to_user, .degree = options->degree}};
    if (kinds & SW_FACTOR(SW_DENSITY_BOLTZMANN))
        SW_TRY(add_boltzmann(&self));
    if (kinds & SW_FACTOR(SW_DENSITY_GAUSSIAN))
        SW_TRY(add_gaussian(&self));
    if (kinds & SW_FACTOR(SW_DENSITY_DETERMINANT))
        SW_TRY(add_determinant(&self));
    if (kinds & SW_FACTOR(SW_DENSITY_POTENTIAL))
        SW_TRY(add_potential(&self));
    if (options->likelihood)
        SW_TRY(add_likelihood(&self));
    *density = self.density;
    *log_scale = self.log_scale;
    return SW_OK;
}
