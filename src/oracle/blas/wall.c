/* L L' + t D is congruent to I + t M, for M = inv(L) D inv(L'). So M's least eigenvalue is the
 * first to bring it to zero. If y is its eigenvector, u = inv(L') y spans the kernel there. */
#include "oracle/blas/wall.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* How far roundoff moves an eigenvalue, as a share of M's norm. */
static const double NOISE = 16.0 * DBL_EPSILON;

sw_wall_finder sw_wall_finder_new(sw_context *context, sw_pool *pool, int largest_order, bool dense)
{
    return (sw_wall_finder){.context = context,
                            .lanczos = dense ? NULL : sw_lanczos_new(pool, largest_order),
                            .vector = SW_NEW(pool, double, largest_order),
                            .spare = SW_NEW(pool, double, largest_order)};
}

typedef struct problem {
    sw_blas_block *block;
    const sw_matrix *factor;
    const double *direction;
    double *spare;
} problem;

static void apply_whitened(const void *data, const double *x, double *y)
{
    const problem *const at = data;
    memcpy(at->spare, x, (size_t)at->factor->order * sizeof *x);
    sw_matrix_solve(at->factor, true, at->spare);
    if (at->block->sparse)
        sw_blas_multiply(at->block, at->direction, at->spare, y);
    else
        sw_matrix_multiply(&at->block->direction, at->spare, y);
    sw_matrix_solve(at->factor, false, y);
}

static bool solve_by_lanczos(sw_wall_finder *finder, const problem *at, bool both_ends,
                             sw_spectrum *out)
{
    if (!at->block->sparse)
        sw_blas_set_direction(at->block, 1.0, at->direction);
    const sw_operator whitened = {at->factor->order, apply_whitened, at};
    if (!sw_lanczos_run(finder->lanczos, &whitened, both_ends, out)) {
        finder->fallbacks++;
        return false;
    }
    sw_lanczos_vector(finder->lanczos, finder->vector);
    return true;
}

static sw_matrix *whiten(const problem *at, double sign)
{
    sw_blas_set_direction(at->block, sign, at->direction);
    sw_matrix_whiten(&at->block->direction, at->factor);
    return &at->block->direction;
}

static sw_status solve_densely(sw_wall_finder *finder, const problem *at, bool both_ends,
                               sw_spectrum *out)
{
    sw_matrix *const whitened = whiten(at, 1.0);
    out->norm = sw_matrix_norm(whitened);
    SW_TRY(sw_matrix_least_eigenpair(finder->context, whitened, &out->least, finder->vector));
    double opposite = 0.0;
    if (both_ends)
        SW_TRY(sw_matrix_least_eigenpair(finder->context, whiten(at, -1.0), &opposite, NULL));
    out->greatest = -opposite;
    return SW_OK;
}

/* A semidefinite D of low rank has eigenvalues of 0, and their roundoff is no wall. */
static double without_noise(double eigenvalue, const sw_spectrum *spectrum)
{
    return fabs(eigenvalue) <= NOISE * spectrum->norm ? 0.0 : eigenvalue;
}

bool sw_wall_find(sw_wall_finder *finder, sw_blas_block *block, int lane, const double *direction,
                  sw_walls *walls)
{
    const problem at = {block, &block->factors[lane], direction, finder->spare};
    sw_spectrum spectrum = {0};
    if (!(finder->lanczos && solve_by_lanczos(finder, &at, walls->both_ways, &spectrum)) &&
        solve_densely(finder, &at, walls->both_ways, &spectrum) != SW_OK)
        return false;

    const double theta = without_noise(-spectrum.least, &spectrum);
    if (theta > walls->theta && theta > 0.0) {
        memcpy(walls->u, finder->vector, (size_t)at.factor->order * sizeof *walls->u);
        sw_matrix_solve(at.factor, true, walls->u);
        walls->block = block->index;
    }
    walls->theta = fmax(walls->theta, theta);
    walls->back = fmax(walls->back, without_noise(spectrum.greatest, &spectrum));
    return true;
}
