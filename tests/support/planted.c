/* Take a point x, and diagonal S, Z >= 0 with S Z = 0. With A0 = S - sum xi Ai and ci = tr(Z Ai),
 * x is optimal for any Ai. A congruence then hides that S and Z are diagonal. */
#include "support/planted.h"

#include "core/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The rows are a dense block, linear inequalities, and two for an equality. */
enum { DENSE = 6, ROWS = 16, M = ROWS + 2, N = PLANTED_VARIABLES };

typedef double matrix[M][M];

typedef struct draft {
    sw_random random;
    unsigned traits;
    int n;
    int dense; /* The order of the dense block. */
    double x[N], s[M], z[M];
    matrix real[N + 1], imaginary[N + 1];
} draft;

static double between(draft *d, double low, double high)
{
    return low + (high - low) * sw_random_uniform(&d->random);
}

/* Z has a rank of n or so, which makes the optimum a point. The last two rows are always slack. */
static void draw_solution(draft *d)
{
    for (int j = 0; j < d->n; j++)
        d->x[j] = d->traits & PLANTED_ZERO ? 0.0 : between(d, -2.0, 2.0);
    for (int i = 0; i < ROWS; i++) {
        const bool binding = i < d->dense ? i < 3 : i - d->dense < d->n && i < ROWS - 2;
        const bool neither = d->traits & PLANTED_DEGENERATE && (i == 3 || i == ROWS - 3);
        d->z[i] = binding ? pow(10.0, between(d, -1.0, 1.0)) : 0.0;
        d->s[i] = binding || neither ? 0.0 : pow(10.0, between(d, -1.0, 1.0));
    }
}

static void draw_matrix(draft *d, int k)
{
    for (int i = 0; i < ROWS; i++) {
        d->real[k][i][i] = between(d, -1.0, 1.0);
        for (int j = 0; j < i && i < d->dense; j++) {
            d->real[k][i][j] = d->real[k][j][i] = between(d, -1.0, 1.0);
            d->imaginary[k][i][j] = between(d, -1.0, 1.0);
            d->imaginary[k][j][i] = -d->imaginary[k][i][j];
        }
    }
}

/* Variable 1 leads from x into the interior, and variable 2 may be a ray. */
static void draw_matrices(draft *d)
{
    const bool ray = d->traits & (PLANTED_LEVEL | PLANTED_FALLING);
    for (int i = 0; i < ROWS; i++) {
        d->real[1][i][i] = between(d, d->s[i] == 0.0 ? 1.0 : -1.0, 2.0);
        d->real[2][i][i] = d->s[i] > 0.0 ? between(d, 0.1, 1.0) : 0.0;
    }
    for (int k = ray ? 3 : 2; k <= d->n; k++)
        draw_matrix(d, k);
    for (int k = 3; k <= d->n && d->traits & PLANTED_FLAT; k++) {
        d->real[k][ROWS][ROWS] = between(d, -1.0, 1.0);
        d->real[k][ROWS + 1][ROWS + 1] = -d->real[k][ROWS][ROWS];
    }
    if (d->traits & PLANTED_LINE) {
        memcpy(d->real[d->n], d->real[d->n - 1], sizeof(matrix));
        memcpy(d->imaginary[d->n], d->imaginary[d->n - 1], sizeof(matrix));
    }
}

/* Adds `factor` times row and column j to row and column i. */
static void shear(matrix a, int i, int j, double factor)
{
    for (int k = 0; k < M; k++)
        a[i][k] += factor * a[j][k];
    for (int k = 0; k < M; k++)
        a[k][i] += factor * a[k][j];
}

static void disguise(draft *d, planted *problem)
{
    const double range = d->traits & PLANTED_SCALED ? 6.0 : 0.0;
    for (int step = 0; step < 2 * d->dense; step++) {
        const double factor = between(d, -1.0, 1.0);
        for (int k = 0; k <= d->n; k++) {
            shear(d->real[k], step % d->dense, (step + 2 + step / d->dense) % d->dense, factor);
            shear(d->imaginary[k], step % d->dense, (step + 2 + step / d->dense) % d->dense,
                  factor);
        }
    }
    double row[M];
    for (int i = 0; i < M; i++)
        row[i] = pow(10.0, between(d, -range, range));
    const double unit = pow(10.0, between(d, -range, range));
    problem->optimum *= unit;
    for (int k = 0; k <= d->n; k++) {
        const double scale = k == 0 ? 1.0 : pow(10.0, between(d, -range, range));
        for (int i = 0; i < M; i++)
            for (int j = 0; j < M; j++) {
                d->real[k][i][j] *= scale * (row[i] * row[j]);
                d->imaginary[k][i][j] *= scale * (row[i] * row[j]);
            }
        if (k > 0)
            problem->objective[k - 1] *= scale * unit;
    }
}

static void complete(draft *d, planted *problem)
{
    for (int i = 0; i < M; i++) {
        d->real[0][i][i] = d->s[i];
        for (int k = 1; k <= d->n; k++) {
            problem->objective[k - 1] += d->z[i] * d->real[k][i][i];
            for (int j = 0; j < M; j++) {
                d->real[0][i][j] -= d->x[k - 1] * d->real[k][i][j];
                d->imaginary[0][i][j] -= d->x[k - 1] * d->imaginary[k][i][j];
            }
        }
    }
    for (int j = 0; j < d->n; j++)
        problem->optimum += problem->objective[j] * d->x[j];
    if (d->traits & PLANTED_FALLING) {
        problem->objective[1] = -pow(10.0, between(d, -3.0, 0.0));
        problem->optimum = -HUGE_VAL;
    }
}

planted plant(sw_context *context, uint64_t seed, unsigned traits)
{
    draft *d = calloc(1, sizeof *d);
    if (d == NULL)
        abort();
    d->random = sw_random_start(seed, traits, 0);
    d->traits = traits;
    d->n = 5 + (int)(seed % (N - 4));
    d->dense = traits & PLANTED_LINEAR ? 0 : DENSE;
    planted problem = {0};
    draw_solution(d);
    draw_matrices(d);
    complete(d, &problem);
    disguise(d, &problem);
    const double *imaginary = traits & PLANTED_HERMITIAN ? &d->imaginary[0][0][0] : NULL;
    assert_ok(context,
              sw_lmi_from_arrays(context, d->n, M, &d->real[0][0][0], imaginary, &problem.lmi));
    free(d);
    return problem;
}
