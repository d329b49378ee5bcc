/* A sum keeps integers over one denominator, so that adding a multiple costs one product a cell and
 * no greatest common divisor. Those are taken once, when the sum is done. */
#include "prepare/exact.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Rounded data have denominators of 53 bits, and each elimination adds as many, to no purpose. So a
 * function is rounded to KEPT_BITS a cell once it has more than MOST_BITS. */
enum { MOST_BITS = 384, KEPT_BITS = 192 };

/* Short data stay exact until this many products of limbs have been spent, which take about a
 * second. Sparse models stay far below that, and so do 60 dense equations in 120 variables. */
static const double EXACT_WORK = 3e8;

/* What rounding leaves of a zero is below this share of its noise. */
static const double RESIDUE = 1e-42;

/* A floor is this share of any noise that went into a cell, and of a value that was rounded. That
 * is far above the roundoff of either, and far below the data's own noise. */
static const double FLOOR_SHARE = 1e-8;

/* Sorting a column costs as much as looking at so many. */
enum { SCAN_RATIO = 64 };

/* The noise of a short constant, as a share of it. With SW_DATA_PRECISION that is 100 roundings. */
static const double LATENT_SHARE = 1.0 / 32.0;

/* A number whose last place is a larger share of it than this has more noise, in proportion. */
static const double USUAL_LAST_PLACE = 1e-13;

enum { DENOMINATOR, MULTIPLIER, SCRATCH, ONE, INTEGERS };
enum { NUMBER, LEFT, WEIGHT, RATIONALS };

/* Unlike fmax(), this is inlined. */
static double larger(double a, double b)
{
    return a > b ? a : b;
}

double sw_latent_noise_of(const sw_estimate *estimate)
{
    double largest = estimate->floor;
    for (int k = 0; k < SW_NOISE_DIRECTIONS; k++)
        largest = larger(largest, fabs(estimate->noise[k]));
    return largest;
}

double sw_noise_of(const sw_estimate *estimate)
{
    return estimate->rounded ? sw_latent_noise_of(estimate) : 0.0;
}

void sw_exact_clear(sw_exact *function)
{
    if (function->bytes == 0)
        return;
    for (int c = 0; c < function->row.count; c++)
        mpz_clear(function->row.numerator[c]);
    mpz_clear(function->row.denominator);
    void (*release)(void *, size_t) = NULL;
    mp_get_memory_functions(NULL, NULL, &release);
    release(function->estimate, function->bytes);
    *function = (sw_exact){0};
}

/* With `count` cells of 0, over a denominator of 0. */
static void resize(sw_exact *function, int count)
{
    sw_exact_clear(function);
    void *(*allocate)(size_t) = NULL;
    mp_get_memory_functions(&allocate, NULL, NULL);
    function->bytes = (size_t)count * (sizeof(sw_estimate) + sizeof(mpz_t) + sizeof(int32_t)) + 1;
    function->estimate = allocate(function->bytes);
    function->row.numerator = (mpz_t *)(function->estimate + count);
    function->row.column = (int32_t *)(function->row.numerator + count);
    function->row.count = count;
    for (int c = 0; c < count; c++)
        mpz_init(function->row.numerator[c]);
    mpz_init(function->row.denominator);
}

void sw_exact_copy(sw_exact *to, const sw_exact *from)
{
    resize(to, from->row.count);
    for (int c = 0; c < from->row.count; c++) {
        to->row.column[c] = from->row.column[c];
        to->estimate[c] = from->estimate[c];
        mpz_set(to->row.numerator[c], from->row.numerator[c]);
    }
    mpz_set(to->row.denominator, from->row.denominator);
    to->noisy = from->noisy;
    to->shortened = from->shortened;
}

static int compare_columns(const void *left, const void *right)
{
    return *(const int32_t *)left - *(const int32_t *)right;
}

int sw_exact_find(const sw_exact *function, int column)
{
    const int32_t key = column;
    const int32_t *const found = bsearch(&key, function->row.column, (size_t)function->row.count,
                                         sizeof key, compare_columns);
    return found ? (int)(found - function->row.column) : -1;
}

sw_status sw_exact_sum_create(sw_context *context, sw_pool *pool, int constant, sw_exact_sum *out)
{
    const size_t width = (size_t)constant + 1;
    *out = (sw_exact_sum){.constant = constant,
                          .numerator = sw_integers_new(pool, width),
                          .estimate = SW_NEW(pool, sw_estimate, width),
                          .used = SW_NEW(pool, bool, width),
                          .columns = SW_NEW(pool, int32_t, width),
                          .integers = sw_integers_new(pool, INTEGERS),
                          .rationals = sw_rationals_new(pool, RATIONALS)};
    SW_TRY(sw_group_status(context, pool));
    mpz_set_ui(out->integers[DENOMINATOR], 1);
    mpz_set_ui(out->integers[ONE], 1);
    return SW_OK;
}

/* Sets MULTIPLIER to factor / denominator, over the sum's denominator, which grows as need be. */
static void find_multiplier(sw_exact_sum *sum, const sw_factor *factor, const mpz_t denominator)
{
    mpz_ptr common = sum->integers[DENOMINATOR];
    mpz_ptr multiplier = sum->integers[MULTIPLIER];
    mpz_ptr growth = sum->integers[SCRATCH];
    mpz_mul(multiplier, factor->denominator, denominator);
    if (!mpz_divisible_p(common, multiplier)) {
        mpz_gcd(growth, common, multiplier);
        mpz_divexact(growth, multiplier, growth);
        mpz_mul(common, common, growth);
        for (int c = 0; c < sum->count; c++)
            mpz_mul(sum->numerator[sum->columns[c]], sum->numerator[sum->columns[c]], growth);
    }
    mpz_divexact(multiplier, common, multiplier);
    mpz_mul(multiplier, multiplier, factor->numerator);
}

static void use(sw_exact_sum *sum, int column)
{
    if (!sum->used[column])
        sum->columns[sum->count++] = column;
    sum->used[column] = true;
}

/* Adds the noise of a product. */
static void add_noise(sw_estimate *to, const sw_estimate *a, const sw_estimate *b)
{
    double least = larger(fabs(a->value) * b->floor, a->floor * fabs(b->value));
    for (int k = 0; k < SW_NOISE_DIRECTIONS; k++) {
        const double first = a->value * b->noise[k];
        const double second = a->noise[k] * b->value;
        to->noise[k] += first + second;
        least = larger(least, FLOOR_SHARE * (fabs(first) + fabs(second)));
    }
    to->floor = larger(to->floor, least);
    to->rounded |= a->rounded || b->rounded;
}

static sw_factor unit_factor(const sw_exact_sum *sum)
{
    return (sw_factor){sum->integers[ONE], sum->integers[ONE], {.value = 1.0}, false};
}

void sw_exact_add(sw_exact_sum *sum, const sw_factor *factor, const sw_exact *function, int skipped)
{
    const sw_factor by = factor ? *factor : unit_factor(sum);
    const bool noisy = function->noisy || sw_noise_of(&by.estimate) > 0.0;
    sum->noisy |= noisy;
    sum->shortened |= function->shortened || by.shortened;
    find_multiplier(sum, &by, function->row.denominator);
    for (int c = 0; c < function->row.count; c++) {
        const int column = function->row.column[c];
        if (column == skipped)
            continue;
        use(sum, column);
        mpz_addmul(sum->numerator[column], sum->integers[MULTIPLIER], function->row.numerator[c]);
        if (noisy || column == sum->constant)
            add_noise(&sum->estimate[column], &by.estimate, &function->estimate[c]);
    }
}

void sw_exact_add_column(sw_exact_sum *sum, const sw_factor *factor, int column)
{
    const sw_factor one = unit_factor(sum);
    const sw_factor *const by = factor ? factor : &one;
    find_multiplier(sum, by, one.denominator);
    use(sum, column);
    mpz_add(sum->numerator[column], sum->numerator[column], sum->integers[MULTIPLIER]);
    add_noise(&sum->estimate[column], &by->estimate, &one.estimate);
    sum->noisy |= sw_noise_of(&by->estimate) > 0.0;
}

/* The finaliser of SplitMix64. */
static uint64_t mix(uint64_t hash, int word)
{
    uint64_t z = (hash ^ (uint32_t)word) + 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30U) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27U) * 0x94d049bb133111ebU;
    return z ^ z >> 31U;
}

/* Adds derivatives between -size and size, from 16 bits of the hash each. */
static void shake(sw_estimate *estimate, double size, uint64_t hash)
{
    for (int k = 0; k < SW_NOISE_DIRECTIONS; k++, hash >>= 16U)
        estimate->noise[k] += size * ((double)(hash & UINT16_MAX) / 0x1p15 - 1.0);
}

static double coarseness(double value)
{
    return larger(1.0, sw_rational_last_place(value) / USUAL_LAST_PLACE);
}

/* `weight` is that of rationals[WEIGHT], or NULL for 1. */
static void add_weighted(sw_exact_sum *sum, int block, int row, int column, sw_affine entry,
                         const sw_estimate *weight)
{
    const bool rounded = !sw_affine_is_short(entry);
    const uint64_t place = mix(mix(mix(0, block), row > column ? row : column), row + column);
    mpq_ptr number = sum->rationals[NUMBER];
    for (int k = 0; k <= entry.terms.count; k++) {
        const bool constant = k == entry.terms.count;
        sw_estimate own = {.value = constant ? entry.constant : entry.terms.value[k]};
        if (own.value == 0.0)
            continue;
        const int j = constant ? sum->constant : sw_terms_variable(entry.terms, k);
        (void)sw_rational_read(own.value, number);
        own.rounded = rounded;
        if (rounded || constant)
            shake(&own, own.value * (rounded ? coarseness(own.value) : LATENT_SHARE),
                  mix(place, j));
        sw_factor term = {mpq_numref(number), mpq_denref(number), own, false};
        if (weight) {
            mpq_mul(number, number, sum->rationals[WEIGHT]);
            term.estimate = (sw_estimate){.value = own.value * weight->value};
            add_noise(&term.estimate, &own, weight);
        }
        sw_exact_add_column(sum, &term, j);
    }
}

void sw_exact_add_entry(sw_exact_sum *sum, const sw_form *place, sw_affine entry)
{
    add_weighted(sum, place->left.block, place->left.lead, place->right.lead, entry, NULL);
}

/* Component k of a vector, or for -1 its lead. */
static sw_estimate read_component(const sw_sparse_vector *vector, int k, mpq_t out)
{
    sw_estimate component = {.value = k < 0 ? 1.0 : vector->weight[k]};
    component.rounded = !sw_rational_read(component.value, out);
    if (component.rounded)
        shake(&component, component.value, mix(mix(mix(1, vector->block), vector->lead), k));
    return component;
}

void sw_exact_add_form(sw_exact_sum *sum, const sw_pencil *lmi, const sw_form *form, double *buffer)
{
    const sw_sparse_vector *const left = &form->left;
    const sw_sparse_vector *const right = &form->right;
    for (int a = -1; a < left->count; a++) {
        const sw_estimate own = read_component(left, a, sum->rationals[LEFT]);
        const int row = a < 0 ? left->lead : left->row[a];
        for (int b = -1; b < right->count; b++) {
            const sw_estimate other = read_component(right, b, sum->rationals[WEIGHT]);
            const int column = b < 0 ? right->lead : right->row[b];
            sw_estimate weight = {.value = own.value * other.value};
            add_noise(&weight, &own, &other);
            mpq_mul(sum->rationals[WEIGHT], sum->rationals[WEIGHT], sum->rationals[LEFT]);
            add_weighted(sum, left->block, row, column,
                         sw_block_lookup(&lmi->blocks[left->block], row, column, buffer),
                         a < 0 && b < 0 ? NULL : &weight);
        }
    }
}

/* Floors never cancel, so each small pivot would multiply them. A cell that stands out from its
 * floor is no product of errors, and starts afresh. */
static void renew_floor(sw_estimate *estimate)
{
    const double inherited = estimate->floor;
    if (!(fabs(estimate->value) > SW_DATA_PRECISION * inherited))
        return;
    estimate->floor = 0.0;
    const double own = FLOOR_SHARE * larger(fabs(estimate->value), sw_latent_noise_of(estimate));
    estimate->floor = own < inherited ? own : inherited;
}

/* Finds each cell's value, and forgets the cells that are zero. After rounding, a zero may be wrong
 * by a residue, and its noise must stay to cover that wherever it turns up again. */
static void evaluate(sw_exact_sum *sum)
{
    int kept = 0;
    for (int c = 0; c < sum->count; c++) {
        const int column = sum->columns[c];
        sw_estimate *const estimate = &sum->estimate[column];
        const long double value =
            sw_rational_value(sum->numerator[column], sum->integers[DENOMINATOR]);
        const double noise = sw_latent_noise_of(estimate);
        const bool zero = fabsl(value) <= (sum->shortened ? (long double)(RESIDUE * noise) : 0.0L);
        estimate->value = zero ? 0.0 : (double)value;
        renew_floor(estimate);
        if (zero)
            mpz_set_ui(sum->numerator[column], 0);
        sum->used[column] = !zero || (noise > 0.0 && (column == sum->constant || sum->shortened));
        if (sum->used[column])
            sum->columns[kept++] = column;
        else
            *estimate = (sw_estimate){0};
    }
    sum->count = kept;
}

static void cancel_divisor(sw_exact_sum *sum)
{
    mpz_ptr divisor = sum->integers[SCRATCH];
    mpz_set(divisor, sum->integers[DENOMINATOR]);
    for (int c = 0; c < sum->count && mpz_cmp_ui(divisor, 1) != 0; c++)
        if (!mpz_divisible_p(sum->numerator[sum->columns[c]], divisor))
            mpz_gcd(divisor, divisor, sum->numerator[sum->columns[c]]);
    if (mpz_cmp_ui(divisor, 1) == 0)
        return;
    for (int c = 0; c < sum->count; c++)
        mpz_divexact(sum->numerator[sum->columns[c]], sum->numerator[sum->columns[c]], divisor);
    mpz_divexact(sum->integers[DENOMINATOR], sum->integers[DENOMINATOR], divisor);
}

/* To a denominator that is a power of two, if even the smallest cell is too long. */
static void shorten(sw_exact_sum *sum)
{
    mpz_ptr denominator = sum->integers[DENOMINATOR];
    const double limbs = (double)mpz_size(denominator);
    sum->work += sum->count * limbs * limbs;
    if (!sum->noisy && sum->work < EXACT_WORK)
        return;
    const size_t below = mpz_sizeinbase(denominator, 2);
    size_t least = below;
    for (int c = 0; c < sum->count && least > MOST_BITS; c++) {
        mpz_srcptr numerator = sum->numerator[sum->columns[c]];
        if (mpz_sgn(numerator) != 0 && mpz_sizeinbase(numerator, 2) < least)
            least = mpz_sizeinbase(numerator, 2);
    }
    if (least <= MOST_BITS)
        return;
    const mp_bitcnt_t places = below - least + KEPT_BITS;
    for (int c = 0; c < sum->count; c++) {
        const int column = sum->columns[c];
        mpz_mul_2exp(sum->numerator[column], sum->numerator[column], places);
        mpz_tdiv_q(sum->numerator[column], sum->numerator[column], denominator);
        sw_estimate *const estimate = &sum->estimate[column];
        estimate->floor = larger(estimate->floor, FLOOR_SHARE * fabs(estimate->value));
        estimate->rounded = true;
    }
    mpz_set_ui(denominator, 0);
    mpz_setbit(denominator, places);
    sum->noisy = sum->shortened = true;
}

static void sort_columns(sw_exact_sum *sum)
{
    if (sum->count * SCAN_RATIO < sum->constant) {
        qsort(sum->columns, (size_t)sum->count, sizeof *sum->columns, compare_columns);
        return;
    }
    for (int column = 0, c = 0; c < sum->count; column++)
        if (sum->used[column])
            sum->columns[c++] = column;
}

void sw_exact_take(sw_exact_sum *sum, sw_exact *out)
{
    evaluate(sum);
    cancel_divisor(sum);
    shorten(sum);
    sort_columns(sum);
    resize(out, sum->count);
    for (int c = 0; c < sum->count; c++) {
        const int column = sum->columns[c];
        out->row.column[c] = column;
        out->estimate[c] = sum->estimate[column];
        mpz_set(out->row.numerator[c], sum->numerator[column]);
        mpz_set_ui(sum->numerator[column], 0);
        sum->estimate[column] = (sw_estimate){0};
        sum->used[column] = false;
    }
    mpz_set(out->row.denominator, sum->integers[DENOMINATOR]);
    mpz_set_ui(sum->integers[DENOMINATOR], 1);
    out->noisy = sum->noisy;
    out->shortened = sum->shortened;
    sum->noisy = sum->shortened = false;
    sum->count = 0;
}
