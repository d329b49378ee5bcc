/* mpirun -n G group_segment N M...: the time of a billiard segment on the random body S-N-M, with
 * `lanczos` on one rank and then with `scalapack` on all G. Both follow the same path. */
#include <spectrawalk.h>
#include <spectrawalk/mpi.h>

#include "core/random.h"
#include "lmi/lmi.h"
#include "oracle/engine.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

static const sw_engine_type *const KERNEL = &sw_blas_engine;

typedef struct ball {
    int n;
    double *velocity, *normal;
    double offset[SW_LANES]; /* Of the factor along the chord. */
} ball;

static sw_status segment(sw_context *context, void *engine, ball *at)
{
    double theta[SW_LANES];
    KERNEL->load(engine, 1, at->velocity);
    for (int tries = 0; !KERNEL->factor(engine, 1, 1, at->offset); tries++) {
        if (tries == 4)
            return SW_FAIL(context, SW_ERR_NUMERIC, "the path left the body");
        at->offset[0] /= 16.0;
    }
    if (!KERNEL->solve(engine, 1, 1, NULL, theta, NULL) || theta[0] <= 0.0)
        return SW_FAIL(context, SW_ERR_NUMERIC, "the path met no wall");
    const double length[SW_LANES] = {at->offset[0] + 1.0 / theta[0]};
    KERNEL->normal(engine, 1, false, at->normal);
    KERNEL->move(engine, 1, length);
    const double share = cblas_ddot(at->n, at->velocity, SW_LANES, at->normal, SW_LANES) /
                         cblas_ddot(at->n, at->normal, SW_LANES, at->normal, SW_LANES);
    cblas_daxpy(at->n, -2.0 * share, at->normal, SW_LANES, at->velocity, SW_LANES);
    at->offset[0] = 0.002 * length[0];
    return SW_OK;
}

static sw_status time_path(sw_context *context, sw_pool *pool, const sw_pencil *pencil,
                           double *seconds)
{
    const int n = pencil->variables;
    const int segments = 8 + (int)(4e9 / pow(pencil->blocks[0].order + 100.0, 3.0));
    ball at = {.n = n,
               .velocity = SW_NEW(pool, double, sw_at(n, 0)),
               .normal = SW_NEW(pool, double, sw_at(n, 0))};
    const sw_oracle_plan plan = {.kernel = SW_KERNEL_LANCZOS, .degree = 1, .width = 1};
    void *engine;
    SW_TRY(KERNEL->create(context, pool, pencil, &(int){0}, 1, &plan, &engine));
    KERNEL->load(engine, 0, at.velocity);
    sw_random random = sw_random_start(1, 0, 0);
    sw_random_normals(&random, n, at.velocity, SW_LANES);
    SW_TRY(segment(context, engine, &at)); /* It maps the pages, and starts from the centre. */
    const double start = MPI_Wtime();
    for (int i = 0; i < segments; i++)
        SW_TRY(segment(context, engine, &at));
    *seconds = (MPI_Wtime() - start) / segments;
    return SW_OK;
}

static double time_body(sw_context *context, int n, int m)
{
    sw_lmi *lmi = NULL;
    sw_pool pool = {0};
    double seconds = NAN;
    if (sw_lmi_generate(context, SW_FAMILY_RANDOM, n, m, 1, NULL, &lmi) != SW_OK ||
        time_path(context, &pool, &lmi->pencil, &seconds) != SW_OK) {
        (void)fprintf(stderr, "%s\n", sw_context_message(context));
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    sw_pool_release(&pool);
    sw_lmi_destroy(lmi);
    return seconds;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    sw_context *alone = NULL;
    sw_context *group = NULL;
    if (argc < 3 || sw_context_create(&alone) != SW_OK ||
        sw_context_create_mpi(MPI_COMM_WORLD, &group) != SW_OK ||
        sw_context_set_groups(group, SW_KERNEL_SCALAPACK, 0) != SW_OK) {
        (void)fprintf(stderr, "usage, in a build with ScaLAPACK: group_segment N M...\n");
        MPI_Abort(MPI_COMM_WORLD, 2);
    }
    const int n = (int)strtol(argv[1], NULL, 10);
    const bool reports = sw_context_rank(group) == 0;
    if (reports)
        (void)printf("%6s %12s %14s %8s\n", "m", "lanczos ms", "scalapack ms", "ratio");
    for (int i = 2; i < argc; i++) {
        const int m = (int)strtol(argv[i], NULL, 10);
        const double one = reports ? time_body(alone, n, m) : 0.0;
        const double all = time_body(group, n, m);
        if (reports)
            (void)printf("%6d %12.2f %14.2f %8.2f\n", m, 1e3 * one, 1e3 * all, one / all);
    }
    sw_context_destroy(alone);
    sw_context_destroy(group);
    MPI_Finalize();
    return 0;
}
