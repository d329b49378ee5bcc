/* Gauss-Jordan elimination in rational arithmetic. An equation is written in the parameters, solved
 * for one of them, and that one is replaced in every variable. So an equation that has been used is
 * zero ever after, and one of short numbers is dependent only if it is exactly so.
 *
 * Where the data were rounded, a coefficient counts only if it stands out from its noise. Equations
 * that have cancelled most wait longest, as under complete pivoting, so that the hull rests on
 * those that fix it best. Within a pass small constants go first. The equation that is left over is
 * then one whose constant can absorb the others' errors. */
#include "prepare/hull.h"

#include "lmi/block_spec.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each pass takes the equations whose pivot is at least this share of their noise. The first takes
 * only those that have none. */
static const double PASSES[] = {HUGE_VAL, 0.05, 1e-3, 1e-6, 1e-9, 0.0};

/* One coefficient of a function that does vary is taken for zero only this far within its noise. A
 * chart would magnify what is left into a sliver, so there the whole of the noise counts. */
static const double WELL_WITHIN = 1.0 / 64.0;

/* An entry of rounded numbers is restricted in floating point, which is far quicker, unless a
 * coefficient comes out this much smaller than its terms. */
static const long double MOST_CANCELLATION = 1e4L;

static int variables_of(const sw_hull *hull)
{
    return hull->lmi->variables;
}

static void renumber(sw_hull *hull)
{
    hull->parameters = 0;
    for (int j = 0; j < variables_of(hull); j++)
        hull->number[j] = hull->free[j] ? hull->parameters++ : -1;
    hull->number[variables_of(hull)] = hull->parameters;
}

void sw_hull_destroy(sw_hull *hull)
{
    if (!hull)
        return;
    for (int k = 0; hull->variable && k <= variables_of(hull); k++)
        sw_exact_clear(&hull->variable[k]);
    sw_exact_clear(&hull->in_x);
    sw_exact_clear(&hull->in_w);
    sw_exact_clear(&hull->solved);
    sw_pool_release(&hull->pool);
}

/* Its variables are not set. */
static sw_status allocate(sw_context *context, const sw_pencil *lmi, sw_hull **out)
{
    *out = NULL;
    const size_t width = (size_t)lmi->variables + 1;
    sw_hull made = {.lmi = lmi, .weakest = HUGE_VAL};
    sw_pool *const pool = &made.pool;
    sw_hull *const hull = SW_NEW(pool, sw_hull, 1);
    made.number = SW_NEW(pool, int, width);
    made.free = SW_NEW(pool, bool, width);
    made.variable = SW_NEW(pool, sw_exact, width);
    made.equations = SW_NEW(pool, sw_form, width);
    made.view = SW_NEW(pool, sw_rational_row, width);
    made.buffer = SW_NEW(pool, double, width);
    made.unit = SW_NEW(pool, double, width);
    made.quick = SW_NEW(pool, long double, 2 * width);
    const sw_status status = sw_exact_sum_create(context, pool, lmi->variables, &made.sum);
    if (status != SW_OK) {
        sw_pool_release(pool);
        return status;
    }
    *hull = made;
    *out = hull;
    return SW_OK;
}

sw_status sw_hull_create(sw_context *context, const sw_pencil *lmi, sw_hull **out)
{
    SW_TRY(allocate(context, lmi, out));
    sw_hull *const hull = *out;
    for (int k = 0; k <= lmi->variables; k++) {
        hull->free[k] = true;
        sw_exact_add_column(&hull->sum, NULL, k);
        sw_exact_take(&hull->sum, &hull->variable[k]);
    }
    renumber(hull);
    return SW_OK;
}

sw_status sw_hull_copy(sw_context *context, const sw_hull *hull, bool directions, sw_hull **out)
{
    const int n = variables_of(hull);
    *out = NULL;
    SW_TRY(sw_group_require(context, hull->bytes / sizeof(double)));
    SW_TRY(allocate(context, hull->lmi, out));
    sw_hull *const copy = *out;
    memcpy(copy->free, hull->free, (size_t)n * sizeof *hull->free);
    memcpy(copy->equations, hull->equations, hull->equation_count * sizeof *hull->equations);
    copy->equation_count = hull->equation_count;
    copy->charted = hull->charted;
    for (int k = 0; k <= n; k++) {
        if (directions) {
            sw_exact_add(&copy->sum, NULL, &hull->variable[k], n);
            sw_exact_take(&copy->sum, &copy->variable[k]);
        } else {
            sw_exact_copy(&copy->variable[k], &hull->variable[k]);
        }
    }
    renumber(copy);
    return SW_OK;
}

void sw_hull_take_section(sw_hull *hull, const bool *marked)
{
    for (int k = 0; k < variables_of(hull); k++)
        if (marked[k]) {
            sw_exact_take(&hull->sum, &hull->variable[k]);
            hull->free[k] = false;
        }
    renumber(hull);
}

/* From in_x to in_w. */
static void substitute(sw_hull *hull)
{
    for (int c = 0; c < hull->in_x.row.count; c++) {
        const sw_factor factor = sw_exact_cell(&hull->in_x, c);
        sw_exact_add(&hull->sum, &factor, &hull->variable[hull->in_x.row.column[c]], -1);
    }
    sw_exact_take(&hull->sum, &hull->in_w);
}

static void read_form(sw_hull *hull, const sw_form *form)
{
    sw_exact_add_form(&hull->sum, hull->lmi, form, hull->buffer);
    sw_exact_take(&hull->sum, &hull->in_x);
}

static bool stands_out(const sw_estimate *estimate, double share)
{
    return fabs(estimate->value) > share * SW_DATA_PRECISION * sw_noise_of(estimate);
}

/* The cell of the largest coefficient that counts, among the columns with a unit, or -1. Its share
 * of the largest noise goes to *quality. */
static int choose_pivot(const sw_hull *hull, const sw_exact *function, double *quality)
{
    int pivot = -1;
    double peak = 0.0;
    double noise = 0.0;
    for (int c = 0; c < function->row.count; c++) {
        const sw_estimate *const estimate = &function->estimate[c];
        const double unit = hull->unit[function->row.column[c]];
        noise = fmax(noise, sw_noise_of(estimate) * unit);
        if (unit > 0.0 && stands_out(estimate, 1.0) &&
            (pivot < 0 || fabs(estimate->value) * unit > peak)) {
            pivot = c;
            peak = fabs(estimate->value) * unit;
        }
    }
    *quality = noise > 0.0 && isfinite(noise) ? peak / noise : HUGE_VAL;
    return pivot;
}

static void spread_units(sw_hull *hull, const double *unit)
{
    for (int j = 0; j < variables_of(hull); j++)
        hull->unit[j] = !hull->free[j] ? 0.0 : unit ? unit[hull->number[j]] : 1.0;
}

/* GMP cannot report that memory has run out, so each doubling of the hull is asked for ahead. */
static sw_status reserve(sw_context *context, sw_hull *hull)
{
    hull->bytes = 0.0;
    for (int k = 0; k < variables_of(hull); k++) {
        const sw_exact *const variable = &hull->variable[k];
        const size_t limbs = mpz_size(variable->row.denominator) + 4;
        hull->bytes +=
            (double)(variable->bytes + (size_t)variable->row.count * limbs * sizeof(mp_limb_t));
    }
    if (hull->bytes <= hull->allowed)
        return SW_OK;
    hull->allowed = 2.0 * hull->bytes;
    /* The checker's copies take as much again. */
    return sw_group_require(context, 2.0 * hull->allowed / sizeof(double));
}

/* Solves in_w = 0 for the pivot's parameter, and replaces that in every variable. With `chart` it
 * solves in_w = u instead, and u takes over the column. */
static sw_status eliminate(sw_context *context, sw_hull *hull, int pivot, bool chart)
{
    sw_exact *const equation = &hull->in_w;
    const int column = equation->row.column[pivot];
    for (int c = 0; chart && c < equation->row.count; c++)
        equation->estimate[c] = (sw_estimate){.value = equation->estimate[c].value};
    equation->noisy &= !chart;

    const sw_estimate *const own = &equation->estimate[pivot];
    mpz_t above, below;
    mpz_init(above);
    mpz_init(below);
    mpz_mul_si(above, equation->row.denominator, -mpz_sgn(equation->row.numerator[pivot]));
    mpz_abs(below, equation->row.numerator[pivot]);
    sw_factor factor = {above, below, {.value = -1.0 / own->value}, false};
    for (int k = 0; k < SW_NOISE_DIRECTIONS; k++)
        factor.estimate.noise[k] = own->noise[k] / own->value / own->value;
    factor.estimate.floor = own->floor / own->value / own->value;
    factor.estimate.rounded = own->rounded;
    sw_exact_add(&hull->sum, &factor, equation, column);
    mpz_neg(above, above);
    if (chart)
        sw_exact_add_column(&hull->sum, &factor, column);
    sw_exact_take(&hull->sum, &hull->solved);
    mpz_clear(above);
    mpz_clear(below);

    for (int k = 0; k < variables_of(hull); k++) {
        sw_exact *const variable = &hull->variable[k];
        const int cell = sw_exact_find(variable, column);
        if (cell < 0)
            continue;
        factor = sw_exact_cell(variable, cell);
        sw_exact_add(&hull->sum, NULL, variable, column);
        sw_exact_add(&hull->sum, &factor, &hull->solved, -1);
        sw_exact_take(&hull->sum, variable);
    }
    hull->unit[column] = 0.0;
    hull->free[column] = chart;
    hull->charted |= chart;
    hull->parameters -= !chart;
    return reserve(context, hull);
}

/* Sets *settled unless the form has to wait for a later pass. */
static sw_status impose_one(sw_context *context, sw_hull *hull, const sw_form *form,
                            double least_quality, bool *settled, bool *contradicted)
{
    if (sw_gives_up(context))
        return SW_STOPPED;
    read_form(hull, form);
    if (hull->in_x.noisy && isinf(least_quality))
        return SW_OK;
    substitute(hull);
    double quality = 0.0;
    const int pivot = choose_pivot(hull, &hull->in_w, &quality);
    *settled = pivot < 0 || !(quality < least_quality);
    if (pivot < 0) {
        const int constant = sw_exact_find(&hull->in_w, variables_of(hull));
        *contradicted = constant >= 0 && stands_out(&hull->in_w.estimate[constant], 1.0);
        if (*contradicted)
            hull->weakest = fmin(hull->weakest, fabs(hull->in_w.estimate[constant].value) /
                                                    sw_noise_of(&hull->in_w.estimate[constant]));
    }
    if (pivot < 0 || !*settled)
        return SW_OK;
    hull->weakest = fmin(hull->weakest, quality);
    hull->equations[hull->equation_count++] = *form;
    return eliminate(context, hull, pivot, false);
}

/* A form's place in the queue. */
typedef struct turn {
    size_t index;
    double offset; /* Its constant, over its largest coefficient. */
    bool settled;
} turn;

static double offset_of(const sw_exact *function, int constant)
{
    double size[2] = {DBL_MIN, 0.0};
    for (int c = 0; c < function->row.count; c++) {
        double *const largest = &size[function->row.column[c] == constant];
        *largest = fmax(*largest, fabs(function->estimate[c].value));
    }
    return fmin(size[1] / size[0], DBL_MAX);
}

static int compare_turns(const void *left, const void *right)
{
    const turn *const a = left;
    const turn *const b = right;
    if (a->offset != b->offset)
        return a->offset < b->offset ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

sw_status sw_hull_impose(sw_context *context, sw_hull *hull, const sw_form_list *forms,
                         const double *unit, int fewest)
{
    sw_pool scratch = {0};
    turn *const queue = SW_NEW(&scratch, turn, forms->count);
    sw_status status = sw_group_status(context, &scratch);
    spread_units(hull, unit);
    for (size_t i = 0; i < forms->count && status == SW_OK; i++) {
        status = impose_one(context, hull, &forms->form[i], PASSES[0], &queue[i].settled,
                            &forms->contradicted[i]);
        queue[i].index = i;
        queue[i].offset = offset_of(&hull->in_x, variables_of(hull));
    }
    if (status == SW_OK && forms->count > 0)
        qsort(queue, forms->count, sizeof *queue, compare_turns);
    for (size_t pass = 1; pass < sizeof PASSES / sizeof *PASSES; pass++)
        for (size_t k = 0; k < forms->count && status == SW_OK; k++)
            if (!queue[k].settled && (fewest == 0 || hull->parameters > fewest))
                status = impose_one(context, hull, &forms->form[queue[k].index], PASSES[pass],
                                    &queue[k].settled, &forms->contradicted[queue[k].index]);
    sw_pool_release(&scratch);
    renumber(hull);
    return status;
}

sw_status sw_hull_rechart(sw_context *context, sw_hull *hull, const sw_form_list *forms,
                          const double *unit)
{
    spread_units(hull, unit);
    for (size_t i = 0; i < forms->count; i++) {
        read_form(hull, &forms->form[i]);
        substitute(hull);
        double quality = 0.0;
        const int pivot = choose_pivot(hull, &hull->in_w, &quality);
        if (pivot >= 0)
            SW_TRY(eliminate(context, hull, pivot, true));
    }
    return SW_OK;
}

sw_status sw_hull_straighten(sw_context *context, sw_hull *hull, double *log_det)
{
    spread_units(hull, NULL);
    *log_det = 0.0;
    for (int step = 0; step < hull->parameters; step++) {
        const sw_exact *best = NULL;
        int best_pivot = 0;
        for (int k = 0; k < variables_of(hull); k++) {
            const sw_exact *const variable = &hull->variable[k];
            double quality = 0.0;
            const int pivot = choose_pivot(hull, variable, &quality);
            if (pivot >= 0 && (!best || fabs(variable->estimate[pivot].value) >
                                            fabs(best->estimate[best_pivot].value))) {
                best = variable;
                best_pivot = pivot;
            }
        }
        if (!best)
            return SW_FAIL(context, SW_ERR_NUMERIC,
                           "the body's affine hull is too ill-conditioned");
        *log_det += log(fabs(best->estimate[best_pivot].value));
        sw_exact_copy(&hull->in_w, best);
        SW_TRY(eliminate(context, hull, best_pivot, true));
    }
    return SW_OK;
}

static bool restrict_quickly(const sw_hull *hull, sw_affine entry, sw_restriction *out)
{
    const int d = hull->parameters;
    long double *const sum = hull->quick;
    long double *const terms = sum + d + 1;
    memset(sum, 0, 2 * (size_t)(d + 1) * sizeof *sum);
    for (int k = 0; k <= entry.terms.count; k++) {
        const bool constant = k == entry.terms.count;
        const double factor = constant ? entry.constant : entry.terms.value[k];
        const sw_exact *const variable =
            &hull->variable[constant ? variables_of(hull) : sw_terms_variable(entry.terms, k)];
        for (int c = 0; factor != 0.0 && c < variable->row.count; c++) {
            const sw_estimate *const estimate = &variable->estimate[c];
            const int j = hull->number[variable->row.column[c]];
            const double term = factor * (fabs(estimate->value) + sw_latent_noise_of(estimate));
            sum[j] += (long double)factor * (long double)estimate->value;
            terms[j] += (long double)term * (long double)term;
        }
    }
    for (int j = 0; j <= d; j++) {
        terms[j] = sqrtl(terms[j]);
        if (!(terms[j] <= MOST_CANCELLATION * fabsl(sum[j])))
            return false;
    }
    for (int j = 0; j < d; j++) {
        out->linear[j] = (double)sum[j];
        if (sum[j] != 0.0L &&
            (out->loss == 0.0 || terms[j] < (long double)out->loss * fabsl(sum[j])))
            out->loss = (double)(terms[j] / fabsl(sum[j]));
    }
    out->constant = (double)sum[d];
    out->constant_noise = (double)terms[d];
    return true;
}

static void round_function(const sw_hull *hull, const sw_exact *function, sw_restriction *out)
{
    const int n = variables_of(hull);
    double loss = HUGE_VAL;
    for (int c = 0; c < function->row.count; c++) {
        const sw_estimate *const estimate = &function->estimate[c];
        if (function->row.column[c] < n && stands_out(estimate, 1.0))
            loss = fmin(loss, sw_noise_of(estimate) / fabs(estimate->value));
    }
    out->loss = isinf(loss) ? 0.0 : fmax(1.0, loss);
    for (int c = 0; c < function->row.count; c++) {
        const sw_estimate *const estimate = &function->estimate[c];
        const int column = function->row.column[c];
        const bool counts = stands_out(estimate, isinf(loss) || hull->charted ? 1.0 : WELL_WITHIN);
        *(column < n ? &out->linear[hull->number[column]] : &out->constant) =
            counts ? estimate->value : 0.0;
        if (column == n && counts)
            out->constant_noise = sw_noise_of(estimate);
    }
}

void sw_hull_restrict(sw_hull *hull, const sw_form *place, sw_affine entry, sw_restriction *out)
{
    if (!sw_affine_is_short(entry) && restrict_quickly(hull, entry, out))
        return;
    sw_exact_add_entry(&hull->sum, place, entry);
    sw_exact_take(&hull->sum, &hull->in_x);
    substitute(hull);
    round_function(hull, &hull->in_w, out);
}

sw_status sw_hull_map(sw_context *context, sw_pool *pool, const sw_hull *hull, sw_affine_map *out)
{
    const size_t n = (size_t)variables_of(hull);
    const size_t d = (size_t)hull->parameters;
    sw_pool scratch = {0};
    double *const dense = SW_NEW(&scratch, double, (n * d));
    *out = (sw_affine_map){.origin = SW_NEW(pool, double, n)};
    const sw_status status = sw_group_status(context, &scratch);
    for (size_t k = 0; status == SW_OK && out->origin && k < n; k++) {
        sw_restriction row = {.linear = dense + k * d};
        round_function(hull, &hull->variable[k], &row);
        out->origin[k] = row.constant;
    }
    if (status == SW_OK)
        out->linear = sw_row_matrix_from_dense(pool, n, (int)d, dense);
    sw_pool_release(&scratch);
    return status == SW_OK ? sw_group_status(context, pool) : status;
}

sw_subspace sw_hull_witness(sw_hull *hull)
{
    bool shortened = false;
    for (int k = 0; k < variables_of(hull); k++) {
        sw_rational_row *const row = &hull->view[k];
        *row = hull->variable[k].row;
        shortened |= hull->variable[k].shortened;
        row->count -= row->count > 0 && mpz_sgn(row->numerator[row->count - 1]) == 0;
    }
    return (sw_subspace){hull->free, hull->view, hull->equation_count, hull->equations, shortened};
}
