/* Checking a likelihood's rows, and storing those that have a count. */
#include "lmi/likelihood.h"

#include "comm/comm.h"
#include "core/hash.h"
#include "lmi/lmi.h"

#include <math.h>
#include <string.h>

static sw_status check_row(sw_context *context, const sw_given_rows *given, size_t i)
{
    const double count = given->counts[i * given->stride];
    if (!(count >= 0.0 && count <= SW_MAX_ROW_COUNT))
        return SW_FAIL(context, SW_ERR_USAGE,
                       "the count of row %zu of a likelihood must be from 0 to %g, not %g", i + 1,
                       SW_MAX_ROW_COUNT, count);
    bool finite = isfinite(given->constants[i * given->stride]);
    for (size_t j = 0; j < (size_t)given->n; j++)
        finite = finite && isfinite(given->coefficients[i * given->coefficient_stride + j]);
    return finite ? SW_OK
                  : SW_FAIL(context, SW_ERR_USAGE,
                            "row %zu of a likelihood has a number that is not finite", i + 1);
}

static sw_status store(sw_context *context, const sw_given_rows *given, sw_pool *scratch,
                       sw_likelihood *made)
{
    const size_t n = (size_t)given->n;
    size_t kept = 0;
    for (size_t i = 0; i < given->rows; i++) {
        SW_TRY(check_row(context, given, i));
        kept += given->counts[i * given->stride] > 0.0;
    }
    sw_counted_rows *const rows = &made->rows;
    double *const dense = sw_pool_array(scratch, kept, n * sizeof *dense);
    rows->count = SW_NEW(&made->pool, double, kept);
    rows->constant = SW_NEW(&made->pool, double, kept);
    SW_TRY(sw_pool_status(context, scratch));
    SW_TRY(sw_pool_status(context, &made->pool));
    for (size_t i = 0, place = 0; i < given->rows; i++)
        if (given->counts[i * given->stride] > 0.0) {
            rows->count[place] = given->counts[i * given->stride];
            rows->constant[place] = given->constants[i * given->stride];
            memcpy(dense + place++ * n, given->coefficients + i * given->coefficient_stride,
                   n * sizeof *dense);
        }
    rows->linear = sw_row_matrix_from_dense(&made->pool, kept, given->n, dense);
    made->identity = sw_hash(0, rows->count, kept * sizeof *rows->count);
    made->identity = sw_hash(made->identity, rows->constant, kept * sizeof *rows->constant);
    made->identity = sw_hash(made->identity, dense, kept * n * sizeof *dense);
    return sw_pool_status(context, &made->pool);
}

sw_status sw_likelihood_make(sw_context *context, const sw_given_rows *given, sw_likelihood **out)
{
    sw_pool scratch = {0};
    sw_likelihood made = {0};
    sw_likelihood *const likelihood = SW_NEW(&made.pool, sw_likelihood, 1);
    const sw_status status = sw_world_agree(context, store(context, given, &scratch, &made));
    sw_pool_release(&scratch);
    *out = status == SW_OK ? likelihood : NULL;
    if (*out)
        **out = made;
    else
        sw_pool_release(&made.pool);
    return status;
}

sw_status sw_likelihood_from_arrays(sw_context *context, int n, size_t rows, const double *counts,
                                    const double *constants, const double *coefficients,
                                    sw_likelihood **out)
{
    *out = NULL;
    SW_TRY(sw_lmi_check_variables(context, n));
    if (rows == 0 || rows > SW_MAX_ROWS || !counts || !constants || !coefficients)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "a likelihood needs from 1 to %d rows, with their counts, constants and "
                       "coefficients",
                       SW_MAX_ROWS);
    const sw_given_rows given = {n, rows, counts, constants, coefficients, 1, (size_t)n};
    return sw_likelihood_make(context, &given, out);
}

void sw_likelihood_destroy(sw_likelihood *likelihood)
{
    if (likelihood)
        sw_pool_release(&likelihood->pool);
}
