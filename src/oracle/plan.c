/* Every choice here follows from the orders m of the blocks, the n variables and the instruction
 * set. None reads a clock or counts the ranks, since the choices decide a result's bits. */
#include "oracle/plan.h"

#include "oracle/lanes.h"

#include <math.h>

/* The largest orders at which `lanes` beats `lanczos`, by `make bench`. Beyond the first a batch's
 * triangles no longer fit the caches; and with two doubles to a vector, BLAS catches up sooner. */
enum { LARGE_ORDER = 400, BASELINE_ORDER = 120 };

/* The most that the matrices of a batch may take: a rank seldom has more than a few times this. */
static const double BATCH_BYTES = 256e6;

/* On a large block a chain's own work is about m^2 (m / 6 + SOLVE_WORK), for its factor and its
 * solves. A batch widens until that adds up to SHARED_WORK n m^2, beside which the pass over the Ai
 * is cheap. */
static const double SOLVE_WORK = 150.0;
static const double SHARED_WORK = 64.0;

static int lanes_limit(const sw_oracle_plan *plan)
{
    return plan->simd == SW_SIMD_BASELINE && !plan->single ? BASELINE_ORDER : LARGE_ORDER;
}

sw_kernel sw_block_kernel(const sw_block *block, const sw_oracle_plan *plan)
{
    if (block->grid)
        return SW_KERNEL_SCALAPACK;
    if (block->kind == SW_BLOCK_DIAGONAL)
        return SW_KERNEL_LANES;
    if (plan->kernel == SW_KERNEL_AUTO)
        return block->order <= lanes_limit(plan) ? SW_KERNEL_LANES : SW_KERNEL_LANCZOS;
    return plan->kernel == SW_KERNEL_SCALAPACK ? SW_KERNEL_LANCZOS : plan->kernel;
}

sw_kernel sw_oracle_main_kernel(const sw_pencil *pencil, const sw_oracle_plan *plan)
{
    const sw_block *largest = NULL;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        if (block->kind != SW_BLOCK_DIAGONAL && (!largest || block->order > largest->order))
            largest = block;
    }
    if (largest)
        return sw_block_kernel(largest, plan);
    return plan->kernel == SW_KERNEL_AUTO ? SW_KERNEL_LANES : plan->kernel;
}

static bool has_floats(const sw_pencil *pencil, const sw_oracle_plan *plan)
{
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        if (sw_block_kernel(block, plan) != SW_KERNEL_LANES ||
            (!block->linear.single && sw_row_matrix_stored(&block->linear) > 0))
            return false;
    }
    return plan->kernel == SW_KERNEL_AUTO || plan->kernel == SW_KERNEL_LANES;
}

/* Chains in a batch share each pass over the Ai, but each has its own matrices and its own warm-up.
 * So on large blocks a batch is only as wide as memory allows and as that pass is worth sharing. */
static int batch_width(const sw_pencil *pencil, const sw_oracle_plan *plan)
{
    double bytes = 0.0;
    double worthwhile = SW_LANES;
    for (int b = 0; b < pencil->block_count; b++) {
        const double order = pencil->blocks[b].order;
        if (sw_block_kernel(&pencil->blocks[b], plan) == SW_KERNEL_LANES)
            continue;
        bytes += 3.0 * order * order * sizeof(double);
        if (order > LARGE_ORDER)
            worthwhile =
                fmin(worthwhile, SHARED_WORK * pencil->variables / (order / 6.0 + SOLVE_WORK));
    }
    int width = SW_LANES;
    while (width > 1 && (width * bytes > BATCH_BYTES || width > worthwhile))
        width /= 2;
    return width;
}

sw_status sw_oracle_settle(sw_context *context, const sw_pencil *pencil, sw_oracle_plan *plan)
{
    if ((unsigned)plan->kernel > SW_KERNEL_SCALAPACK || (unsigned)plan->simd > SW_SIMD_AVX512)
        return SW_FAIL(context, SW_ERR_USAGE, "no such `kernel` or `simd`");
    if (plan->degree < 1 || plan->degree > SW_MAX_DEGREE)
        return SW_FAIL(context, SW_ERR_USAGE, "a curve's degree must be from 1 to %d",
                       SW_MAX_DEGREE);
    if (plan->simd > sw_simd_best())
        return SW_FAIL(context, SW_ERR_USAGE, "`simd`: this CPU does not have %s",
                       plan->simd == SW_SIMD_AVX512 ? "AVX-512" : "AVX2");
    if (plan->simd == SW_SIMD_AUTO)
        plan->simd = sw_simd_best();
    plan->single = plan->single && has_floats(pencil, plan);
    plan->width = batch_width(pencil, plan);
    return SW_OK;
}

/* The cost model. It counts multiply-adds, at rates that are right within a factor of three or so,
 * which is enough to size a round. */
static const double LANE_RATE = 3e9;     /* Multiply-adds a second, for each number in a vector. */
static const double BLAS_RATE = 1e10;    /* The same for one chain on BLAS. */
static const double PASS_SECONDS = 2e-6; /* The walk's own work in a pass, */
static const double COORDINATE_SECONDS = 1e-8; /* and for each variable. */
static const double LANES_CALL_WORK = 500.0;   /* What entering a block costs on each kernel. */
static const double BLAS_CALL_SECONDS = 5e-6;
static const double SPREAD_CALL_SECONDS = 1e-3;

static const double ROW_WORK = 10.0;        /* The passes over a block's vectors. */
static const double LANCZOS_STEPS = 25.0;   /* Of a typical solve, at 2 m^2 each. */
static const double EIGENSOLVER_WORK = 3.0; /* Times m^3. */

static int doubles_in_a_vector(sw_simd simd)
{
    return simd == SW_SIMD_AVX512 ? 8 : simd == SW_SIMD_AVX2 ? 4 : 2;
}

/* Two passes over the Ai; then a dense eigensolver, or a Cholesky factorisation and Lanczos. A
 * spread block counts as dense, since the ranks of a group hold different parts of it and must get
 * one answer. */
static double block_work(const sw_block *block, sw_kernel kernel, double n)
{
    const double m = block->order;
    const double stored =
        block->grid ? n * m * m / 2 : (double)sw_row_matrix_stored(&block->linear);
    const double work = 2.0 * stored + ROW_WORK * m;
    if (block->kind == SW_BLOCK_DIAGONAL)
        return work;
    return work + (kernel == SW_KERNEL_LAPACK ? EIGENSOLVER_WORK * m * m * m
                                              : m * m * (m / 6.0 + 2.0 * LANCZOS_STEPS));
}

static double lanes_rate(const sw_oracle_plan *plan)
{
    return LANE_RATE * doubles_in_a_vector(plan->simd) * (plan->single ? 2 : 1);
}

/* The direction goes through the map, and the normal comes back through it. */
double sw_oracle_cell_cost(const sw_oracle_plan *plan)
{
    return 2.0 * SW_LANES / lanes_rate(plan);
}

double sw_oracle_cost(const sw_pencil *pencil, const sw_oracle_plan *plan)
{
    const double n = pencil->variables;
    double seconds = PASS_SECONDS + COORDINATE_SECONDS * n;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        const sw_kernel kernel = sw_block_kernel(block, plan);
        const double work = block_work(block, kernel, n);
        if (kernel == SW_KERNEL_LANES)
            seconds += SW_LANES * (work + LANES_CALL_WORK) / lanes_rate(plan);
        else
            seconds += plan->width *
                       (work / BLAS_RATE + (block->grid ? SPREAD_CALL_SECONDS : BLAS_CALL_SECONDS));
    }
    return seconds;
}
