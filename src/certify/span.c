/* An affine function a . (x, 1) is restricted to x = origin + M w in rational arithmetic. Where the
 * data were rounded, a function that should vanish leaves residuals. If a is the sum of multiples
 * lambda_i of the span's equations e_i, then changing each rounded number by a share t changes the
 * residual in column j by up to
 *
 *     t (|a| . |M_j| + the sum of |lambda_i| |e_i| . |M_j| over the rounded e_i).
 *
 * That is what a residual is measured against. */
#include "certify/span.h"

#include "certify/echelon.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { SCALING_SWEEPS = 8 };

/* With a smaller pivot, after scaling, the multiples have no correct digit and are not used. */
static const double LEAST_PIVOT = 1e-14;

enum { NUMBER, LEFT, WEIGHT, RATIONALS };
enum { COMMON, FACTOR, INTEGERS };

sw_status sw_evaluator_create(sw_context *context, sw_pool *pool, const sw_pencil *lmi,
                              sw_evaluator *out)
{
    const size_t width = (size_t)lmi->variables + 1;
    *out = (sw_evaluator){.lmi = lmi,
                          .coefficient = sw_rationals_new(pool, width),
                          .size = SW_NEW(pool, double, width),
                          .numerator = sw_integers_new(pool, width),
                          .terms = SW_NEW(pool, double, width),
                          .buffer = SW_NEW(pool, double, width),
                          .multiples = SW_NEW(pool, double, width),
                          .rationals = sw_rationals_new(pool, RATIONALS),
                          .integers = sw_integers_new(pool, INTEGERS)};
    SW_TRY(sw_group_status(context, pool));
    out->denominator = out->integers[COMMON];
    return SW_OK;
}

static void clear(sw_evaluator *evaluator)
{
    for (int j = 0; j <= evaluator->lmi->variables; j++) {
        if (mpq_sgn(evaluator->coefficient[j]) != 0)
            mpq_set_ui(evaluator->coefficient[j], 0, 1);
        evaluator->size[j] = 0.0;
    }
    evaluator->rounded = evaluator->blurred = false;
}

/* Adds the entry times rationals[WEIGHT], which is near `weight`, or as it is for NULL. */
static void add_entry(sw_evaluator *evaluator, sw_affine entry, const double *weight)
{
    mpq_ptr number = evaluator->rationals[NUMBER];
    for (int k = 0; k <= entry.terms.count; k++) {
        const bool constant = k == entry.terms.count;
        const double value = constant ? entry.constant : entry.terms.value[k];
        if (value == 0.0)
            continue;
        const int j = constant ? evaluator->lmi->variables : sw_terms_variable(entry.terms, k);
        evaluator->rounded |= !sw_rational_read(value, number);
        evaluator->size[j] += fabs(weight ? *weight * value : value);
        if (weight) {
            mpq_mul(number, number, evaluator->rationals[WEIGHT]);
            mpq_add(number, number, evaluator->coefficient[j]);
        }
        mpq_swap(evaluator->coefficient[j], number);
    }
    evaluator->blurred |= evaluator->rounded;
}

void sw_evaluator_load(sw_evaluator *evaluator, sw_affine entry)
{
    clear(evaluator);
    add_entry(evaluator, entry, NULL);
}

void sw_evaluator_load_form(sw_evaluator *evaluator, const sw_form *form)
{
    const sw_sparse_vector *const left = &form->left;
    const sw_sparse_vector *const right = &form->right;
    const sw_block *const block = &evaluator->lmi->blocks[left->block];
    const bool plain = left->count == 0 && right->count == 0;
    mpq_t *const rationals = evaluator->rationals;
    clear(evaluator);
    for (int a = -1; a < left->count; a++) {
        const double own = a < 0 ? 1.0 : left->weight[a];
        evaluator->blurred |= !sw_rational_read(own, rationals[LEFT]);
        for (int b = -1; b < right->count; b++) {
            double weight = b < 0 ? 1.0 : right->weight[b];
            evaluator->blurred |= !sw_rational_read(weight, rationals[WEIGHT]);
            mpq_mul(rationals[WEIGHT], rationals[WEIGHT], rationals[LEFT]);
            weight *= own;
            add_entry(evaluator,
                      sw_block_lookup(block, a < 0 ? left->lead : left->row[a],
                                      b < 0 ? right->lead : right->row[b], evaluator->buffer),
                      plain ? NULL : &weight);
        }
    }
}

void sw_evaluator_restrict(sw_evaluator *evaluator, const sw_span *span)
{
    mpz_ptr common = evaluator->denominator;
    mpz_ptr factor = evaluator->integers[FACTOR];
    for (int j = 0; j <= span->parameters; j++) {
        if (mpz_sgn(evaluator->numerator[j]) != 0)
            mpz_set_ui(evaluator->numerator[j], 0);
        evaluator->terms[j] = 0.0;
    }
    mpz_set_ui(common, 1);
    for (int k = 0; k <= span->variables; k++) {
        const sw_span_row *const row = &span->rows[k];
        if (mpq_sgn(evaluator->coefficient[k]) == 0)
            continue;
        mpz_mul(factor, mpq_denref(evaluator->coefficient[k]), row->numerator[row->count]);
        mpz_lcm(common, common, factor);
    }
    for (int k = 0; k <= span->variables; k++) {
        const sw_span_row *const row = &span->rows[k];
        for (int c = 0; evaluator->size[k] != 0.0 && c < row->count; c++)
            evaluator->terms[row->column[c]] += evaluator->size[k] * fabs((double)row->value[c]);
        if (mpq_sgn(evaluator->coefficient[k]) == 0)
            continue;
        mpz_mul(factor, mpq_denref(evaluator->coefficient[k]), row->numerator[row->count]);
        mpz_divexact(factor, common, factor);
        mpz_mul(factor, factor, mpq_numref(evaluator->coefficient[k]));
        for (int c = 0; c < row->count; c++)
            mpz_addmul(evaluator->numerator[row->column[c]], factor, row->numerator[c]);
    }
}

long double sw_evaluator_value(sw_evaluator *evaluator, int column)
{
    if (mpz_sgn(evaluator->numerator[column]) == 0)
        return 0.0L;
    return sw_rational_value(evaluator->numerator[column], evaluator->denominator);
}

/* Adds the terms of the equations that go into the function in hand. */
static void add_inherited_terms(sw_evaluator *evaluator, const sw_span *span, double *terms)
{
    const int n = span->variables;
    const int rank = (int)span->equation_count;
    double *const multiples = evaluator->multiples;
    for (int k = 0; k < n; k++)
        multiples[k] = mpq_get_d(evaluator->coefficient[k]) * span->unit[k];
    LAPACKE_dlaswp_work(LAPACK_COL_MAJOR, 1, multiples, n, 1, rank, span->swaps, 1);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasUnit, rank, span->factors, n,
                multiples, 1);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, rank, span->factors, n,
                multiples, 1);
    for (int i = 0; i < rank; i++)
        multiples[i] = fabs(multiples[i]);
    cblas_dgemv(CblasColMajor, CblasNoTrans, span->parameters + 1, rank, 1.0, span->terms,
                span->parameters + 1, multiples, 1, 1.0, terms, 1);
}

bool sw_evaluator_vanishes(sw_evaluator *evaluator, const sw_span *span, int columns)
{
    int first = 0;
    while (first < columns && mpz_sgn(evaluator->numerator[first]) == 0)
        first++;
    if (first == columns || !(evaluator->blurred || span->blurred))
        return first == columns;

    /* A blurred span need not have been solved for exactly, only far beyond the digits of any data.
     */
    const double own = evaluator->rounded ? 1.0 : SW_TOLERANCE;
    double *const terms = evaluator->buffer;
    for (int j = 0; j <= span->parameters; j++)
        terms[j] = own * evaluator->terms[j];
    if (span->factors)
        add_inherited_terms(evaluator, span, terms);
    double worst = evaluator->residual;
    for (int j = first; j < columns; j++) {
        if (mpz_sgn(evaluator->numerator[j]) == 0)
            continue;
        const double share =
            (double)(fabsl(sw_evaluator_value(evaluator, j)) / (long double)terms[j]);
        if (!(share <= SW_TOLERANCE) || isinf(terms[j]))
            return false;
        worst = fmax(worst, share);
    }
    evaluator->residual = worst;
    return true;
}

/* Makes room for rows whose counts are set. */
static sw_status allocate_rows(sw_context *context, sw_pool *pool, sw_span *span)
{
    size_t cells = 0;
    for (int k = 0; k <= span->variables; k++)
        cells += (size_t)span->rows[k].count;
    int32_t *column = SW_NEW(pool, int32_t, cells);
    long double *value = SW_NEW(pool, long double, cells);
    mpz_t *numerator = sw_integers_new(pool, cells + (size_t)span->variables + 1);
    SW_TRY(sw_group_status(context, pool));
    for (int k = 0; k <= span->variables; k++) {
        const int count = span->rows[k].count;
        span->rows[k] = (sw_span_row){count, column, numerator, value};
        mpz_set_ui(numerator[count], 1);
        column += count;
        value += count;
        numerator += count + 1;
    }
    return SW_OK;
}

static void set_unit(sw_span_row *row, int column)
{
    row->column[0] = column;
    row->value[0] = 1.0L;
    mpz_set_ui(row->numerator[0], 1);
}

sw_status sw_span_whole(sw_context *context, sw_pool *pool, int variables, sw_span *out)
{
    *out = (sw_span){.variables = variables,
                     .parameters = variables,
                     .whole = true,
                     .free = SW_NEW(pool, bool, variables + 1),
                     .rows = SW_NEW(pool, sw_span_row, variables + 1)};
    SW_TRY(sw_group_status(context, pool));
    for (int k = 0; k <= variables; k++) {
        out->free[k] = true;
        out->rows[k].count = 1;
    }
    SW_TRY(allocate_rows(context, pool, out));
    for (int k = 0; k <= variables; k++)
        set_unit(&out->rows[k], k);
    return SW_OK;
}

static sw_status copy_rows(sw_context *context, sw_pool *pool, const sw_subspace *subspace,
                           bool directions, sw_span *span)
{
    const int n = span->variables;
    int32_t *const place = SW_NEW(pool, int32_t, n + 1);
    SW_TRY(sw_group_status(context, pool));
    for (int k = 0; k < n; k++) {
        const sw_rational_row *const row = &subspace->variables[k];
        place[k] = span->free[k] ? span->parameters++ : -1;
        span->rows[k].count =
            row->count - (directions && row->count > 0 && row->column[row->count - 1] == n);
    }
    place[n] = span->parameters;
    span->rows[n].count = !directions;
    SW_TRY(allocate_rows(context, pool, span));
    if (!directions)
        set_unit(&span->rows[n], span->parameters);
    for (int k = 0; k < n; k++) {
        const sw_rational_row *const from = &subspace->variables[k];
        const sw_span_row *const to = &span->rows[k];
        mpz_set(to->numerator[to->count], from->denominator);
        for (int c = 0; c < to->count; c++) {
            to->column[c] = place[from->column[c]];
            if (to->column[c] < 0 || mpz_sgn(from->denominator) <= 0)
                return SW_FAIL(context, SW_REFUTED, "a subspace is malformed");
            mpz_set(to->numerator[c], from->numerator[c]);
            to->value[c] = sw_rational_value(from->numerator[c], from->denominator);
        }
    }
    return SW_OK;
}

/* Usually each parameter is one of the variables, which needs no elimination. */
static sw_status check_parameters(sw_context *context, sw_pool *scratch, const sw_span *span)
{
    const int d = span->parameters;
    bool *const alone = SW_NEW(scratch, bool, d + 1);
    SW_TRY(sw_group_status(context, scratch));
    for (int k = 0; k < span->variables; k++)
        if (span->rows[k].count == 1 && mpz_sgn(span->rows[k].numerator[0]) != 0)
            alone[span->rows[k].column[0]] = true;
    if (!memchr(alone, false, (size_t)d))
        return SW_OK;

    sw_echelon echelon = sw_echelon_new(scratch, d, d);
    SW_TRY(sw_group_status(context, scratch));
    for (int k = 0; k < span->variables && echelon.rank < d; k++) {
        const sw_span_row *const row = &span->rows[k];
        for (int c = 0; c < row->count; c++)
            if (row->column[c] < d)
                sw_echelon_set(&echelon, row->column[c], row->numerator[c],
                               row->numerator[row->count]);
        sw_echelon_add(&echelon);
    }
    return echelon.rank == d
               ? SW_OK
               : SW_FAIL(context, SW_REFUTED, "the directions of a subspace are not independent");
}

/* Scales the variables and the equations to a largest coefficient of about 1, and factors them. */
static bool factor_equations(sw_span *span, double *factors)
{
    const int n = span->variables;
    const int rank = (int)span->equation_count;
    const int width = span->parameters + 1;
    for (int k = 0; k < n; k++)
        span->unit[k] = 1.0;
    for (int sweep = 0; sweep < SCALING_SWEEPS; sweep++) {
        for (size_t i = 0; i < (size_t)rank; i++) {
            double *const equation = factors + i * (size_t)n;
            const double scale = 1.0 / fabs(equation[cblas_idamax(n, equation, 1)]);
            cblas_dscal(n, scale, equation, 1);
            cblas_dscal(width, scale, span->terms + i * (size_t)width, 1);
        }
        for (int k = 0; k < n; k++) {
            const double peak =
                fabs(factors[cblas_idamax(rank, factors + k, n) * (size_t)n + (size_t)k]);
            const double scale = peak > 0.0 ? 1.0 / sqrt(peak) : 1.0;
            cblas_dscal(rank, scale, factors + k, n);
            span->unit[k] *= scale;
        }
    }
    bool regular = LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, rank, factors, n, span->swaps) == 0;
    for (size_t i = 0; i < (size_t)rank; i++)
        regular = regular && fabs(factors[i * (size_t)(n + 1)]) > LEAST_PIVOT;
    return regular;
}

static sw_status prepare_multiples(sw_context *context, sw_pool *pool, sw_evaluator *evaluator,
                                   sw_span *span)
{
    const size_t n = (size_t)span->variables;
    const size_t width = (size_t)span->parameters + 1;
    double *const factors = SW_NEW(pool, double, (span->equation_count * n));
    span->terms = SW_NEW(pool, double, (span->equation_count * width));
    span->unit = SW_NEW(pool, double, n);
    span->swaps = SW_NEW(pool, int, span->equation_count);
    SW_TRY(sw_group_status(context, pool));
    for (size_t i = 0; i < span->equation_count; i++) {
        sw_evaluator_load_form(evaluator, &span->equations[i]);
        for (size_t k = 0; k <= n; k++) {
            const sw_span_row *const row = &span->rows[k];
            if (k < n && mpq_sgn(evaluator->coefficient[k]) != 0)
                factors[i * n + k] = mpq_get_d(evaluator->coefficient[k]);
            for (int c = 0; evaluator->rounded && evaluator->size[k] != 0.0 && c < row->count; c++)
                span->terms[i * width + (size_t)row->column[c]] +=
                    evaluator->size[k] * fabs((double)row->value[c]);
        }
    }
    span->factors = factor_equations(span, factors) ? factors : NULL;
    return SW_OK;
}

sw_sparse_vector sw_sparse_vector_copy(sw_pool *pool, const sw_sparse_vector *vector)
{
    sw_sparse_vector copy = *vector;
    copy.row = sw_pool_copy(pool, vector->row, (size_t)vector->count, sizeof *vector->row);
    copy.weight = sw_pool_copy(pool, vector->weight, (size_t)vector->count, sizeof *vector->weight);
    return copy;
}

bool sw_span_within(sw_evaluator *evaluator, const sw_span *inner, const sw_span *outer)
{
    for (size_t i = 0; i < outer->equation_count; i++) {
        sw_evaluator_load_form(evaluator, &outer->equations[i]);
        sw_evaluator_restrict(evaluator, inner);
        if (!sw_evaluator_vanishes(evaluator, inner, inner->parameters + 1))
            return false;
    }
    return true;
}

sw_status sw_span_create(sw_context *context, sw_pool *pool, sw_evaluator *evaluator,
                         const sw_subspace *subspace, bool directions, sw_span *out)
{
    const int n = evaluator->lmi->variables;
    if (subspace->equation_count > (size_t)n)
        return SW_FAIL(context, SW_REFUTED, "a subspace is malformed");
    *out = (sw_span){.variables = n,
                     .free = sw_pool_copy(pool, subspace->free, (size_t)n, sizeof(bool)),
                     .rows = SW_NEW(pool, sw_span_row, n + 1),
                     .blurred = subspace->shortened,
                     .equation_count = subspace->equation_count,
                     .equations = SW_NEW(pool, sw_form, subspace->equation_count)};
    SW_TRY(copy_rows(context, pool, subspace, directions, out));
    bool rounded = false;
    for (size_t i = 0; i < out->equation_count; i++) {
        const sw_form *const equation = &subspace->equations[i];
        out->equations[i] = (sw_form){sw_sparse_vector_copy(pool, &equation->left),
                                      sw_sparse_vector_copy(pool, &equation->right)};
        sw_evaluator_load_form(evaluator, equation);
        rounded |= evaluator->rounded;
        out->blurred |= evaluator->blurred;
    }
    SW_TRY(sw_group_status(context, pool));
    if (!sw_span_within(evaluator, out, out))
        return SW_FAIL(context, SW_REFUTED, "a subspace does not meet its own equations");

    sw_pool scratch = {0};
    const sw_status status = check_parameters(context, &scratch, out);
    sw_pool_release(&scratch);
    return status == SW_OK && rounded ? prepare_multiples(context, pool, evaluator, out) : status;
}
