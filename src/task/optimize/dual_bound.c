/* The centre for a weight w and a limit K minimises
 *
 *     cost(z) / w - log(K - trace(z)) - log det F(z),
 *
 * which exists even if the body is unbounded. It also is the centre under the soft cap trace(z) / R
 * that the chains use, with R = K - trace. The limit is raised while it binds, and then the weight
 * is lowered.
 *
 * The proof does not involve the limit. At a point z take the dual matrix Z = w inv(F(z)), which a
 * Cholesky factor shows to be positive definite. It misses its equations tr(Z Ai) = ci by a
 * residual, whose norm in Z's own metric is w times the Newton decrement d of cost / w - log det F.
 * So the least-squares repair of Z changes its eigenvalues by a share of at most d. If d < 1, the
 * repaired matrix is positive definite and meets the equations, and by weak duality
 *
 *     optimum >= cost(z) - w (m + d sqrt(m)).
 *
 * What roundoff can do to F, the residual and the cost is added to d and taken off the bound.
 *
 * All this is on the body's pencil, and steers the search. A bound is reported only as far as the
 * checker confirms it on the LMI as given. */
#include "task/optimize/dual_bound.h"

#include <cblas.h>
#include <float.h>
#include <math.h>

/* Of Newton's method. */
enum {
    STEPS_A_ROUND = 4,      /* Few, so that a run can stop promptly. */
    FEW_STEPS = 8,          /* A centre that took fewer lets the stride grow. */
    MAX_STEPS_A_CENTRE = 32 /* After these the method has jammed, and the stride is halved. */
};

/* From one centre to the next, to the power of the stride. */
static const double WEIGHT_DIVISOR = 10.0;
static const double LIMIT_FACTOR = 8.0;

/* The stride grows back more slowly than it is halved, and below the least the path ends. */
static const double STRIDE_GROWTH = 1.5;
static const double LEAST_STRIDE = 1.0 / 64.0;

/* So high that the limit's row adds nothing to the barrier's derivatives. */
static const double NO_LIMIT = 1e100;

/* Newton decrements: of a centre; of one that roundoff errors blur; the most that a proof takes. */
static const double CENTRED = 1e-3;
static const double NEARLY_CENTRED = 0.25;
static const double PROVABLE = 0.9;

/* Roundoff errors are taken to be this many times their typical size. */
static const double SAFETY = 4.0;

/* With no proof, the path goes on to this share of the scale, in case the cost falls slowly. */
static const double UNPROVED_DEPTH = 1e-7;

/* Of the trace, over its value at z = 0. Past the first, a path that breaks down may have run off
 * along a ray. Past the second, F(0) is lost in the roundoff of F. */
static const double FAR_TRACE = 1e7;
static const double FARTHEST_TRACE = 1e15;

/* A conditioning past which a wall that stops such a path is an artefact of roundoff. */
static const double LOST_SLACK = 1e10;

/* A path has run off only if the cost has fallen this many times further than it had before. */
static const double RUNAWAY_FALL = 1e3;

/* The cap is tested only once the path's gap is below this share of the cost's fall. Until then,
 * rays that rise slowly still look level. */
static const double SMALL_GAP = 0.01;

/* The cap binds if the rest of the trace exceeds this share of it, and what its derivative may be
 * wrong by: so many decrements, and more where the Hessian is only estimated. */
static const double BINDING_SHARE = 0.25;
static const double DOUBT_A_DECREMENT = 4.0;
static const double DOUBT_OF_AN_ESTIMATE = 0.5;

static int dimension(const sw_dual_bound *dual)
{
    return dual->path.barrier.pencil->variables;
}

static double dot(const sw_dual_bound *dual, const double *a, const double *b)
{
    return cblas_ddot(dimension(dual), a, 1, b, 1);
}

/* The norm of a gradient in the metric of the barrier's Hessian. */
static double dual_norm(const sw_dual_bound *dual, const double *gradient)
{
    const int n = dimension(dual);
    cblas_dcopy(n, gradient, 1, dual->work, 1);
    cblas_dtrmv(CblasColMajor, CblasUpper, CblasTrans, CblasNonUnit, n,
                dual->path.barrier.inverse_r, n, dual->work, 1);
    return cblas_dnrm2(n, dual->work, 1);
}

/* The body's blocks, and one more row that has no terms yet. */
static void add_limit_row(sw_pool *pool, const sw_pencil *body, sw_pencil *limited)
{
    const int count = body->block_count;
    int32_t *const place = SW_NEW(pool, int32_t, 1);
    const sw_block row = {.kind = SW_BLOCK_DIAGONAL,
                          .order = 1,
                          .entries = 1,
                          .row = place,
                          .column = place,
                          .constant = sw_pool_copy(pool, &NO_LIMIT, 1, sizeof NO_LIMIT),
                          .linear = {.rows = 1,
                                     .columns = body->variables,
                                     .value = SW_NEW(pool, double, body->variables)}};
    *limited = (sw_pencil){body->variables, count + 1, SW_NEW(pool, sw_block, count + 1)};
    for (int b = 0; limited->blocks && b <= count; b++)
        limited->blocks[b] = b < count ? body->blocks[b] : row;
}

static sw_block *limit_row(const sw_dual_bound *dual)
{
    return &dual->limited.blocks[dual->limited.block_count - 1];
}

static void set_limit(sw_dual_bound *dual, double limit)
{
    *limit_row(dual)->constant = limit - dual->order;
}

sw_status sw_dual_bound_create(sw_context *context, sw_pool *pool, const sw_cost *cost,
                               sw_dual_bound *out)
{
    const sw_pencil *const pencil = &cost->body->pencil;
    const int n = pencil->variables;
    *out = (sw_dual_bound){.cost = cost,
                           .trace = SW_NEW(pool, double, n),
                           .work = SW_NEW(pool, double, n),
                           .found = {.bound = -HUGE_VAL, .estimate = -HUGE_VAL, .value = HUGE_VAL},
                           .claim = -HUGE_VAL,
                           .checked.bound = -HUGE_VAL,
                           .z = SW_NEW(pool, double, n),
                           .centre = SW_NEW(pool, double, n)};
    add_limit_row(pool, pencil, &out->limited);
    SW_TRY(sw_group_status(context, pool));
    SW_TRY(sw_path_create(context, pool, &out->limited, cost->body->lines, &out->path));
    if (!sw_path_start(&out->path, out->z))
        return SW_FAIL(context, SW_ERR_NUMERIC, "the barrier is singular at the body's centre");
    for (int b = 0; b < pencil->block_count; b++)
        out->order += sw_block_det_power(&pencil->blocks[b]) * pencil->blocks[b].order;
    cblas_dcopy(n, out->path.barrier.gradient, 1, limit_row(out)->linear.value, 1);
    cblas_daxpy(n, -1.0, out->path.barrier.gradient, 1, out->trace, 1);
    out->scale = dual_norm(out, cost->slope);

    /* With this limit z = 0 is the centre for an infinite weight, and near that for this one. */
    out->found.cap = 1.0;
    out->aim.last = out->aim.next = (sw_centre){2.0 * out->scale, out->order + out->found.cap};
    out->aim.stride = 1.0;
    return SW_OK;
}

double sw_dual_bound_trace(const sw_dual_bound *dual, const double *z)
{
    return dual->order + dot(dual, dual->trace, z);
}

bool sw_dual_bound_behind(const sw_dual_bound *dual, double gap)
{
    const sw_findings *const found = &dual->found;
    if (isinf(found->bound))
        gap = fmin(gap, UNPROVED_DEPTH * dual->scale);
    return !found->ended && found->value - found->estimate > gap;
}

double sw_dual_bound_slack_error(const sw_dual_bound *dual)
{
    return SAFETY * DBL_EPSILON * sw_barrier_conditioning(&dual->path.barrier) *
           dual->cost->body->distortion;
}

/* The d of the proof, with all that this relative error in F and roundoff can add to it. */
static double worst_decrement(sw_dual_bound *dual, double slack_error)
{
    const double cost_size = dot(dual, dual->cost->slope_size, dual->path.barrier.width);
    sw_path_aim(&dual->path);
    return dual->path.decrement + sqrt(dual->order) * slack_error +
           SAFETY * DBL_EPSILON * cost_size / dual->aim.next.weight;
}

/* The bound from the path's point, or -INFINITY. The pencil is further from the user's LMI than
 * roundoff here can put it, and the first proof must stand up to that. A share of that proof's dual
 * matrix then repairs any later one, at a cost to the bound of tr(Z (the error in F)). */
static double prove(sw_dual_bound *dual)
{
    sw_barrier *const barrier = &dual->path.barrier;
    const double whole_error = sw_dual_bound_slack_error(dual);
    const double error =
        whole_error / (isinf(dual->found.bound) ? 1.0 : dual->cost->body->distortion);
    double decrement = worst_decrement(dual, error);
    if (decrement < PROVABLE && barrier->estimated) {
        barrier->exact = true;
        decrement = sw_barrier_expand(barrier, false) ? worst_decrement(dual, error) : HUGE_VAL;
        barrier->exact = false;
    }
    if (!(decrement < PROVABLE))
        return -HUGE_VAL;
    const double gap = dual->order * (1.0 + whole_error) + decrement * sqrt(dual->order);
    return sw_cost_value(dual->cost, dual->z) - sw_cost_roundoff(dual->cost, dual->z) -
           dual->aim.next.weight * gap;
}

/* Along a ray where the cost is level, an eigenvalue of F grows with the cap however wide that is.
 * So what counts is the rest of the trace: its value less its derivative by log(cap). */
static bool cap_binds(const sw_dual_bound *dual, double trace, double cap, double decrement)
{
    if (trace > 2.0 * dual->order * cap)
        return true;
    const double fall = dual->cost->offset - sw_cost_value(dual->cost, dual->z);
    if (dual->aim.next.weight * dual->order > SMALL_GAP * fmax(dual->scale, fall))
        return false;
    const double reach = dual_norm(dual, dual->trace);
    const double growth = reach * reach / cap;
    const double doubt =
        DOUBT_A_DECREMENT * decrement + (dual->path.barrier.estimated ? DOUBT_OF_AN_ESTIMATE : 0.0);
    return fabs(trace - growth) > BINDING_SHARE * cap + doubt * growth;
}

static void record(sw_dual_bound *dual, double trace, double cap)
{
    sw_findings *const found = &dual->found;
    const double bound = prove(dual);
    dual->claim = bound;
    found->cap = cap;
    found->value = sw_cost_value(dual->cost, dual->z);
    /* Only roundoff errors take a proof away again. */
    found->ended = isinf(bound) && isfinite(found->bound);
    found->bound = fmax(found->bound, bound);
    const double guess = found->value - dual->aim.next.weight * (dual->order + trace / cap);
    found->estimate = isfinite(bound) ? found->bound : fmax(found->bound, guess);
}

/* A cost that falls for ever, along a ray or only along a curve, keeps the limit binding until the
 * numbers give out. */
static bool has_run_off(const sw_dual_bound *dual)
{
    const sw_cost *const cost = dual->cost;
    const double last = isinf(dual->found.value) ? cost->offset : dual->found.value;
    return cost->body->info.status == SW_BODY_UNBOUNDED && isinf(dual->found.bound) &&
           sw_dual_bound_trace(dual, dual->z) > FAR_TRACE * dual->order &&
           last - sw_cost_value(cost, dual->z) >
               RUNAWAY_FALL * fmax(dual->scale, cost->offset - last);
}

/* Sets the next aim. False if the numerics fail. */
static bool leave_centre(sw_dual_bound *dual)
{
    const double decrement = dual->path.decrement;
    const double trace = sw_dual_bound_trace(dual, dual->z);
    const double cap = dual->aim.next.limit - trace;
    set_limit(dual, NO_LIMIT);
    if (trace > FARTHEST_TRACE * dual->order || !sw_path_start(&dual->path, dual->z))
        return false;
    if (has_run_off(dual) && sw_barrier_conditioning(&dual->path.barrier) > LOST_SLACK)
        return false;
    if (dual->aim.steps < FEW_STEPS)
        dual->aim.stride = fmin(1.0, STRIDE_GROWTH * dual->aim.stride);
    dual->aim.steps = 0;
    dual->aim.last = dual->aim.next;
    cblas_dcopy(dimension(dual), dual->z, 1, dual->centre, 1);
    if (cap_binds(dual, trace, cap, decrement)) {
        dual->aim.next.weight *= fmax(1.0, trace / (2.0 * dual->order * cap));
        dual->aim.next.limit *= pow(LIMIT_FACTOR, dual->aim.stride);
    } else {
        record(dual, trace, cap);
        dual->aim.next.weight /= pow(WEIGHT_DIVISOR, dual->aim.stride);
    }
    return true;
}

/* Newton's method jams against a curved wall if it has too many weights to gain. So it goes back to
 * the last centre, and aims half as far. False if that has been tried too often. */
static bool back_off(sw_dual_bound *dual)
{
    dual->aim.stride /= 2.0;
    if (dual->aim.stride < LEAST_STRIDE)
        return false;
    dual->aim.next.weight *= sqrt(dual->aim.last.weight / dual->aim.next.weight);
    dual->aim.next.limit *= sqrt(dual->aim.last.limit / dual->aim.next.limit);
    dual->aim.steps = 0;
    cblas_dcopy(dimension(dual), dual->centre, 1, dual->z, 1);
    return true;
}

/* False if the numerics fail. */
static bool follow(sw_dual_bound *dual)
{
    sw_path *const path = &dual->path;
    for (int j = 0; j < dimension(dual); j++)
        path->objective[j] = dual->cost->slope[j] / dual->aim.next.weight;
    if (!sw_path_start(path, dual->z))
        return false;
    for (int k = 0; k < STEPS_A_ROUND; k++) {
        const double before = path->decrement;
        if (++dual->aim.steps > MAX_STEPS_A_CENTRE)
            return back_off(dual);
        if (!sw_path_step(path, 1.0))
            return false;
        cblas_dcopy(dimension(dual), path->barrier.point, 1, dual->z, 1);
        /* Near a centre each step halves the decrement, until roundoff errors are all of it. */
        if (path->decrement < CENTRED ||
            (fmax(before, path->decrement) < NEARLY_CENTRED && path->decrement > 0.5 * before))
            return leave_centre(dual);
    }
    return true;
}

/* On other CPUs the groups may have reached different centres, and the leading one's counts. */
static sw_status check_claim(sw_context *context, sw_dual_bound *dual)
{
    sw_comm_broadcast(context->world, 0, &dual->claim, sizeof dual->claim);
    if (isinf(dual->claim))
        return SW_OK;
    double bound = -HUGE_VAL;
    SW_TRY(sw_certify_bound(context, &dual->certifier, dual->centre, dual->aim.last.weight,
                            dual->claim, &bound));
    dual->claim = -HUGE_VAL;
    dual->checked.accepted = isfinite(bound) != 0;
    dual->checked.bound = fmax(dual->checked.bound, bound);
    return SW_OK;
}

sw_status sw_dual_bound_advance(sw_context *context, sw_dual_bound *dual)
{
    set_limit(dual, dual->aim.next.limit);
    const bool sound = follow(dual);
    set_limit(dual, NO_LIMIT);
    SW_TRY(check_claim(context, dual));
    if (!sound && has_run_off(dual))
        return sw_cost_unbounded(context, dual->cost, dual->z, false);
    dual->found.ended |= !sound;
    if (sw_cost_value(dual->cost, dual->z) < dual->found.estimate) /* A guess refuted. */
        dual->found.estimate = dual->found.bound;
    return SW_OK;
}

sw_status sw_dual_bound_archive(sw_context *context, sw_dual_bound *dual, sw_archive *archive)
{
    sw_archive_shared(archive, "findings", &dual->found, sizeof dual->found);
    sw_archive_shared(archive, "path aim", &dual->aim, sizeof dual->aim);
    SW_TRY(sw_cost_archive_point(context, dual->cost, archive, dual->centre));
    SW_TRY(sw_cost_archive_point(context, dual->cost, archive, dual->z));
    if (sw_archive_has(archive, "checked bound", true)) {
        sw_archive_shared(archive, "checked bound", &dual->checked, sizeof dual->checked);
        return SW_OK;
    }
    /* Release 0.1.0 checked nothing, so its bound is only a claim. */
    SW_TRY(sw_archive_status(archive));
    dual->claim = dual->found.bound;
    return check_claim(context, dual);
}
