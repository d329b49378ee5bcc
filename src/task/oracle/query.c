/* One query on an LMI as given. The leading group, which holds its entries, answers.
 *
 * Along the curve the LMI is P(t) = T0 + t T1 + ..., scaled as in section.h. The exits are found by
 * the walks' own search (oracle/curve.h), or where that settles nothing, by the companion matrix.
 * If u spans the kernel of P at an exit, the inward normal there is u' Ai u. */
#include <spectrawalk/oracle.h>

#include "lmi/entries.h"
#include "lmi/lmi.h"
#include "oracle/companion.h"
#include "oracle/curve.h"
#include "task/oracle/on_body.h"
#include "task/oracle/section.h"
#include "task/result.h"

#include <cblas.h>
#include <math.h>

/* The companion matrix is of order m times the degree, and takes the cube of that to solve. */
enum { MAX_CURVE_DEGREE = 1000 };

/* Each search that meets no wall looks this many times further. Some 25 of them reach the furthest
 * time, and the rest are for those that fall short. */
static const double HORIZON_GROWTH = 256.0;
enum { MAX_SEARCHES = 200 };

/* A curve never leaves if it is inside until 10^60, or until t^degree nears overflow at 10^240. */
static const double TIME_DIGITS = 60.0;
static const double POWER_DIGITS = 240.0;

/* Of the normal. The time is good to the square of this, and so to roundoff. */
static const double SEARCH_TOLERANCE = 1e-10;

/* A curve within this many relaxations of a wall has not got clear of it. */
static const double CLEARANCE = 4.0;

static const sw_oracle_options DEFAULTS = {.size = sizeof DEFAULTS, .tolerance = 1e-11};

void sw_oracle_options_init(sw_oracle_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

typedef struct query {
    sw_context *context;
    sw_pool pool;
    const sw_pencil *lmi;
    const sw_oracle_options *options;
    sw_oracle_result *result;
    sw_section section;
    sw_oracle *oracle; /* On the section. NULL if the companion matrix answers. */
    double relaxation; /* What lets a curve start from the boundary. */
    double *curve;     /* As from sw_section_curve(). */
    double *work;      /* A vector of a batch, in the section's variables. */
    double *products;  /* By entry, for the largest block. */
    sw_crossing crossing;
} query;

static void load_curve(const query *q)
{
    const int n = q->section.pencil.variables;
    for (int k = 0; k <= q->section.degree; k++) {
        cblas_dcopy(n, q->curve + (size_t)k * (size_t)n, 1, q->work, SW_LANES);
        if (k == 0)
            sw_oracle_place(q->oracle, q->work);
        else
            sw_oracle_aim(q->oracle, k, q->work);
    }
}

/* Searches over ever longer stretches. False if that settles nothing, as for a curve that keeps
 * close to a curved wall for ever. */
static bool search(query *q)
{
    const int degree = q->section.degree;
    const double never = pow(10.0, fmin(TIME_DIGITS, POWER_DIGITS / degree));
    const sw_mask lane = sw_lane_bit(0);
    double from[SW_LANES] = {0};
    double to[SW_LANES] = {1.0};
    load_curve(q);
    q->crossing.time = INFINITY;
    for (int searches = 0; searches < MAX_SEARCHES; searches++) {
        if (sw_oracle_factor(q->oracle, lane, degree, from) == 0)
            return false;
        const sw_curve_outcome outcome =
            sw_curve_search(q->oracle, lane, degree, SEARCH_TOLERANCE, from, to);
        if (outcome.failed != 0)
            return false;
        if (outcome.hit != 0 && from[0] > 0.0) {
            q->crossing.time = to[0];
            q->crossing.block = sw_oracle_wall(q->oracle, 0, q->crossing.u);
            return true;
        }
        /* The start may be on a wall, so a first hit is found again from a better factor,
         * between half its time and twice that time. */
        from[0] = outcome.hit != 0 ? 0.5 * to[0] : to[0];
        to[0] = from[0] * (outcome.hit != 0 ? 4.0 : HORIZON_GROWTH);
        if (from[0] > never)
            return true;
    }
    return false;
}

/* sums[j] = u' Aj u, in a block of the LMI or of the section. Returns u' A0 u. */
static double forms(const query *q, const sw_block *block, double *sums)
{
    const double *const u = q->crossing.u;
    double constant = 0.0;
    for (size_t e = 0; e < block->entries; e++) {
        q->products[e] = sw_entry_copies(block, e) * u[block->row[e]] * u[block->column[e]];
        constant += q->products[e] * block->constant[e];
    }
    for (int j = 0; j < block->linear.columns; j++)
        sums[j] = 0.0;
    sw_row_matrix_add_transposed(&block->linear, 1, 1, q->products, sums);
    sw_grid_sum(block->grid, sums, (size_t)block->linear.columns);
    sw_grid_sum(block->grid, &constant, 1);
    return constant;
}

/* t c1 + ... + t^degree c_degree, and its derivative, where c_k is at c[(k - 1) * stride]. */
static double displacement(int degree, const double *c, size_t stride, double t, double *slope)
{
    double value = 0.0;
    *slope = 0.0;
    for (int k = degree; k >= 1; k--) {
        value += c[(size_t)(k - 1) * stride];
        *slope = *slope * t + value;
        value *= t;
    }
    return value;
}

/* The time at the true wall, from the time t at the relaxed one. */
static double unrelax(const query *q, double t)
{
    const int degree = q->section.degree;
    const double start = forms(q, &q->section.pencil.blocks[q->crossing.block], q->work);
    const double near = CLEARANCE * q->relaxation * q->work[degree];
    double slope = 0.0;
    if (start <= near && start + displacement(degree, q->work, 1, 0.5 * t, &slope) <= near)
        return 0.0; /* The curve starts on this wall, and never gets clear of it. */
    const double value = start + displacement(degree, q->work, 1, t, &slope);
    return fabs(value) < 0.5 * fabs(slope * t) ? t - value / slope : t;
}

static sw_status find_exit(query *q, int sense, double *time)
{
    sw_section_curve(&q->section, sense, q->relaxation, q->curve);
    if (!q->oracle || !search(q)) {
        SW_TRY(sw_companion_crossing(q->context, &q->section.pencil, q->section.degree, q->curve,
                                     &q->crossing));
        q->result->kernel = SW_KERNEL_LAPACK;
    }
    double t = sense * q->crossing.time;
    if (q->relaxation > 0.0 && isfinite(t))
        t = unrelax(q, t);
    *time = t * q->section.time_unit;
    return SW_OK;
}

/* The normal of the crossing, of any length. */
static void find_normal(query *q, double *normal)
{
    const sw_block *const block = &q->lmi->blocks[q->crossing.block];
    for (int i = 0; i < block->order; i++)
        q->crossing.u[i] *= q->section.scale[q->crossing.block][i];
    forms(q, block, normal);
}

/* `vectors` holds the hit, the normal and the reflected velocity, and comes with the normal. */
static void reflect(const sw_oracle_options *options, int n, double t, double *vectors)
{
    double *const hit = vectors;
    double *const normal = hit + n;
    double *const velocity = normal + n;
    for (int i = 0; i < n; i++)
        hit[i] = options->point[i] +
                 displacement(options->degree, options->curve + i, (size_t)n, t, &velocity[i]);
    const double length = cblas_dnrm2(n, normal, 1);
    for (int i = 0; i < n; i++)
        normal[i] /= length;
    cblas_daxpy(n, -2.0 * cblas_ddot(n, normal, 1, velocity, 1), normal, 1, velocity, 1);
}

static sw_status choose_method(query *q, bool needed)
{
    const int degree = q->section.degree;
    sw_oracle_plan plan = {.kernel = q->options->kernel, .simd = q->options->simd, .degree = 1};
    const bool companion = degree > (plan.kernel == SW_KERNEL_LAPACK ? 1 : SW_MAX_DEGREE);
    if (!companion && degree > 0)
        plan.degree = degree;
    SW_TRY(sw_oracle_settle(q->context, &q->section.pencil, &plan));
    plan.width = 1;
    q->result->kernel = sw_oracle_main_kernel(&q->section.pencil, &plan);
    if (companion || !needed)
        return SW_OK;
    const sw_status status =
        sw_oracle_create(q->context, &q->pool, &q->section.pencil, &plan, &q->oracle);
    return sw_group_agree(q->context, status);
}

static sw_status allocate_scratch(query *q)
{
    const sw_pencil *const section = &q->section.pencil;
    size_t entries = 0;
    for (int b = 0; b < section->block_count; b++)
        entries = section->blocks[b].entries > entries ? section->blocks[b].entries : entries;
    q->products = SW_NEW(&q->pool, double, entries);
    q->curve = SW_NEW(&q->pool, double, (q->section.degree + 1) * section->variables);
    q->work = SW_NEW(&q->pool, double, sw_at(section->variables, 0));
    q->crossing.u = SW_NEW(&q->pool, double, q->section.largest_order);
    return sw_group_status(q->context, &q->pool);
}

static sw_status answer_query(query *q, double *normal)
{
    sw_oracle_result *const result = q->result;
    SW_TRY(sw_section_create(q->context, &q->pool, q->lmi, q->options, &q->section));
    SW_TRY(sw_section_locate(q->context, &q->section, q->options->tolerance, result));
    const bool has_curve = q->options->degree > 0 && result->location != SW_LOCATION_OUTSIDE;
    SW_TRY(choose_method(q, has_curve));
    if (!has_curve)
        return SW_OK;

    SW_TRY(allocate_scratch(q));
    q->relaxation = result->location == SW_LOCATION_BOUNDARY ? 2.0 * q->options->tolerance : 0.0;
    SW_TRY(find_exit(q, -1, &result->t_minus));
    SW_TRY(find_exit(q, 1, &result->t_plus));
    if (isfinite(result->t_plus))
        find_normal(q, normal);
    return SW_OK;
}

static bool all_finite(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static sw_status check_options(sw_context *context, const sw_oracle_options *options, size_t n)
{
    if (options->degree < 0 || options->degree > MAX_CURVE_DEGREE)
        return SW_FAIL(context, SW_ERR_USAGE, "the curve's degree must be from 0 to %d, not %d",
                       MAX_CURVE_DEGREE, options->degree);
    if (options->degree > 0 && !options->curve)
        return SW_FAIL(context, SW_ERR_USAGE, "a curve of degree %d needs its coefficients",
                       options->degree);
    if (!all_finite(options->point, n) || !all_finite(options->curve, (size_t)options->degree * n))
        return SW_FAIL(context, SW_ERR_USAGE, "`point` and `curve` must be finite");
    if (!(options->tolerance >= 1e-15 && options->tolerance <= 0.01))
        return SW_FAIL(context, SW_ERR_USAGE, "`tolerance` must be from 1e-15 to 0.01, not %g",
                       options->tolerance);
    return SW_OK;
}

/* What a query is about: an LMI as given, or else a prepared body. */
typedef struct subject {
    int dimension;
    const sw_pencil *lmi;
    const sw_body *body;
} subject;

/* `vectors` has room for the hit, the normal and the reflected velocity. */
static sw_status fill_result(sw_context *context, subject about, const sw_oracle_options *options,
                             double *vectors, sw_oracle_result *result)
{
    const size_t n = (size_t)about.dimension;
    SW_TRY(check_options(context, options, n));
    if (about.body && options->degree > 1)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "the boundary of a projection or a prepared body can be found along a line, "
                       "but not along a `curve` of degree %d",
                       options->degree);
    sw_status status = SW_OK;
    if (sw_comm_rank(sw_comm_peers(context)) == 0) {
        query q = {.context = context, .lmi = about.lmi, .options = options, .result = result};
        status = about.body ? sw_query_on_body(context, about.body, options, result, vectors + n)
                            : answer_query(&q, vectors + n);
        sw_pool_release(&q.pool);
    }
    SW_TRY(sw_world_agree(context, status));
    sw_comm_broadcast(context->world, 0, result, sizeof *result);
    sw_comm_broadcast(context->world, 0, vectors, 3 * n * sizeof *vectors);
    if (!isfinite(result->t_plus))
        return SW_OK;
    reflect(options, about.dimension, result->t_plus, vectors);
    if (!all_finite(vectors, 3 * n))
        return SW_FAIL(context, SW_ERR_NUMERIC, "the wall at t = %.17g has no finite normal",
                       result->t_plus);
    result->hit = vectors;
    result->normal = vectors + n;
    result->reflected = vectors + 2 * n;
    return SW_OK;
}

static sw_status ask(sw_context *context, subject about, const sw_oracle_options *options,
                     sw_oracle_result **out)
{
    *out = NULL;
    sw_oracle_options settled;
    SW_TRY(sw_options_read(context, options, &DEFAULTS, &settled));

    const int n = about.dimension;
    sw_pool pool = {0};
    sw_oracle_result result = {.t_minus = NAN, .t_plus = NAN};
    double *const vectors = SW_NEW(&pool, double, 3 * n);
    if (!settled.point)
        settled.point = SW_NEW(&pool, double, n);
    sw_status status = sw_world_status(context, &pool);
    if (status == SW_OK)
        status = fill_result(context, about, &settled, vectors, &result);
    *out = sw_result_seal(context, &pool, &result, sizeof result, &status);
    return status;
}

sw_status sw_oracle_query_body(sw_context *context, const sw_body *body,
                               const sw_oracle_options *options, sw_oracle_result **out)
{
    return ask(context, (subject){sw_body_get_info(body)->dimension, .body = body}, options, out);
}

sw_status sw_oracle_query(sw_context *context, const sw_lmi *lmi, const sw_oracle_options *options,
                          sw_oracle_result **out)
{
    if (lmi->hidden == 0)
        return ask(context, (subject){lmi->pencil.variables, .lmi = &lmi->pencil}, options, out);
    *out = NULL;
    sw_body *body;
    SW_TRY(sw_body_create(context, lmi, NULL, &body));
    const sw_status status = sw_oracle_query_body(context, body, options, out);
    sw_body_destroy(body);
    return status;
}

void sw_oracle_result_destroy(sw_oracle_result *result)
{
    sw_result_destroy(result);
}
