#include "prepare/rounded_pencil.h"

#include "prepare/whiten.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum { FOLD_ROWS = 256 };

/* The kernels run in single precision up to this conditioning. */
static const double SINGLE_LIMIT = 1000.0;

/* A congruence fills in the Ai, so it waits until the block alone would come near that limit. */
static const double WHITENING_LIMIT = 800.0;

/* Folding may cost this much more, as it also takes the map's conditioning away. */
static const double FOLD_ALLOWANCE = 1.25;

/* A segment takes two products with a triangular map, and two with a block that is not diagonal,
 * but only one with linear rows. From about this many variables on, that outweighs the
 * conditioning. A map that stays apart can then also be made sparse (ensemble/sparse_map.h). */
enum { MANY_VARIABLES = 200 };

bool sw_rounding_needs_whitening(const sw_slack *slack, double *work)
{
    const sw_block *const block = slack->block;
    return block->kind != SW_BLOCK_DIAGONAL && sw_block_is_small(block) && !block->linear.start &&
           sw_slack_inverse_norm(slack, work) > WHITENING_LIMIT;
}

static bool is_diagonal(const sw_row_matrix *coefficients)
{
    for (size_t i = 0; i < coefficients->rows; i++) {
        const sw_terms terms = sw_row_matrix_terms(coefficients, i);
        for (int k = 0; k < terms.count; k++)
            if (terms.value[k] != 0.0 && sw_terms_variable(terms, k) != (int)i)
                return false;
    }
    return true;
}

static bool folding_pays(const sw_pencil *source, const sw_row_matrix *to_pencil)
{
    double folded = 0.0;
    double apart = sw_row_matrix_cost(to_pencil);
    for (int b = 0; b < source->block_count; b++) {
        const sw_row_matrix *const coefficients = &source->blocks[b].linear;
        double costs[2] = {(double)coefficients->rows * coefficients->columns,
                           sw_row_matrix_cost(coefficients)};
        sw_grid_sum(source->blocks[b].grid, costs, 2);
        const bool twice =
            source->blocks[b].kind != SW_BLOCK_DIAGONAL && source->variables >= MANY_VARIABLES;
        folded += costs[0] * (twice ? 2.0 : 1.0);
        apart += costs[1] * (twice ? 2.0 : 1.0);
    }
    return !is_diagonal(to_pencil) && folded <= FOLD_ALLOWANCE * apart;
}

typedef struct rounder {
    sw_context *context;
    sw_pool scratch;
    const sw_rounding *plan;
    int variables;
    double *fold;   /* The map's linear part, dense; NULL if it stays apart. */
    double *buffer; /* FOLD_ROWS rows of a row matrix */
    double *ones;   /* By variable. */
    const sw_block *block;
    double *unit; /* By row of `block`. */
} rounder;

static void describe_centred(void *data, size_t candidate, sw_entry_spec *entry)
{
    const rounder *const work = data;
    const sw_block *const block = work->block;
    entry->row = block->row[candidate];
    entry->column = block->column[candidate];
    const double unit = work->unit[entry->row] * work->unit[entry->column];
    const sw_terms terms = sw_block_terms(block, candidate);
    for (int k = 0; k < terms.count; k++) {
        const int j = sw_terms_variable(terms, k);
        entry->linear[j] = terms.value[k] * work->plan->scale[j] * unit;
    }
    entry->constant = entry->row == entry->column
                          ? 1.0
                          : unit * sw_block_entry_at(block, candidate, work->plan->centre);
}

static void fold_coefficients(const rounder *work, sw_row_matrix *coefficients)
{
    const int n = work->variables;
    for (size_t first = 0; first < coefficients->rows; first += FOLD_ROWS) {
        const size_t count =
            coefficients->rows - first < FOLD_ROWS ? coefficients->rows - first : FOLD_ROWS;
        double *const rows = coefficients->value + first * (size_t)n;
        memcpy(work->buffer, rows, count * (size_t)n * sizeof *rows);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)count, n, n, 1.0, work->buffer,
                    n, work->fold, n, 0.0, rows, n);
    }
}

static sw_status centre_block(rounder *work, sw_pool *pool, bool dense, sw_block *out)
{
    const sw_block_spec spec = {.shape = *work->block,
                                .variables = work->variables,
                                .candidates = work->block->entries,
                                .describe = describe_centred,
                                .data = work,
                                .dense = dense || work->fold};
    SW_TRY(sw_block_build(work->context, pool, &spec, out));
    if (work->fold)
        fold_coefficients(work, &out->linear);
    return SW_OK;
}

static sw_status measure_block(const rounder *work, sw_pool *scratch, const sw_block *block,
                               double *conditioning)
{
    sw_slack slack = sw_slack_new(scratch, block);
    double *const space = SW_NEW(scratch, double, block->order);
    SW_TRY(sw_group_status(work->context, scratch));
    memcpy(slack.values, block->constant, block->entries * sizeof *slack.values);
    double barrier = 0.0;
    if (sw_slack_factor(&slack, &barrier)) {
        sw_slack_invert(&slack, space);
        const double own = sw_slack_conditioning(&slack, work->ones, space);
        *conditioning = fmax(*conditioning, own);
        if (isfinite(own))
            return SW_OK;
    }
    return SW_FAIL(work->context, SW_ERR_NUMERIC,
                   "rounding errors put the body's centre outside it");
}

static sw_status make_block(rounder *work, sw_pool *pool, bool whitened, sw_block *out,
                            double *conditioning)
{
    sw_pool scratch = {0};
    sw_block plain;
    sw_status status = centre_block(work, whitened ? &scratch : pool, whitened, &plain);
    if (status == SW_OK && whitened)
        status = sw_block_whiten(work->context, pool, &plain, out);
    else if (status == SW_OK)
        *out = plain;
    if (status == SW_OK)
        status = measure_block(work, &scratch, out, conditioning);
    sw_pool_release(&scratch);
    return status;
}

void sw_rounding_add_single(sw_pool *pool, sw_row_matrix *coefficients)
{
    const size_t stored = sw_row_matrix_stored(coefficients);
    coefficients->single = SW_NEW(pool, float, stored);
    for (size_t i = 0; coefficients->single && i < stored; i++)
        coefficients->single[i] = (float)coefficients->value[i];
}

static sw_status fold_map(rounder *work, sw_prepared *body)
{
    const size_t n = (size_t)work->variables;
    work->fold = SW_NEW(&work->scratch, double, (n * n));
    work->buffer = SW_NEW(&work->scratch, double, (n * FOLD_ROWS));
    SW_TRY(sw_group_status(work->context, &work->scratch));
    sw_row_matrix_to_dense(&body->to_pencil.linear, work->fold);
    body->proof.fold = body->to_pencil.linear;
    const sw_status status = sw_affine_map_compose(work->context, work->plan->pool, &body->to_user,
                                                   &body->to_pencil, &body->to_user);
    SW_TRY(sw_group_agree(work->context, status));
    body->to_pencil = sw_affine_map_diagonal(work->plan->pool, work->variables, NULL);
    return sw_group_status(work->context, work->plan->pool);
}

static sw_status round_pencil(rounder *work, sw_prepared *body)
{
    const sw_pencil *const source = &work->plan->reduced->pencil;
    sw_pool *const pool = work->plan->pencil_pool;
    const int count = source->block_count;
    const size_t order = sw_pencil_order(source);
    body->pencil = (sw_pencil){work->variables, count, SW_NEW(pool, sw_block, count)};
    work->unit = SW_NEW(&work->scratch, double, order);
    work->ones = SW_NEW(&work->scratch, double, work->variables);
    SW_TRY(sw_group_status(work->context, pool));
    SW_TRY(sw_group_status(work->context, &work->scratch));
    for (int j = 0; j < work->variables; j++)
        work->ones[j] = 1.0;
    sw_pencil_diagonal(source, work->plan->centre, work->unit);
    for (size_t i = 0; i < order; i++)
        work->unit[i] = 1.0 / sqrt(work->unit[i]);
    if (folding_pays(source, &body->to_pencil.linear))
        SW_TRY(fold_map(work, body));

    body->conditioning = 1.0;
    for (int b = 0; b < count; work->unit += source->blocks[b++].order) {
        work->block = &source->blocks[b];
        SW_TRY(make_block(work, pool, work->plan->whitened[b], &body->pencil.blocks[b],
                          &body->conditioning));
    }
    for (int b = 0; b < count && body->conditioning <= SINGLE_LIMIT; b++)
        if (sw_block_is_small(&body->pencil.blocks[b]))
            sw_rounding_add_single(pool, &body->pencil.blocks[b].linear);
    return sw_group_status(work->context, pool);
}

sw_status sw_rounding_pencil(sw_context *context, const sw_rounding *plan, sw_prepared *body)
{
    rounder work = {.context = context, .plan = plan, .variables = body->to_pencil.linear.columns};
    const sw_status status = round_pencil(&work, body);
    sw_pool_release(&work.scratch);
    return status;
}
