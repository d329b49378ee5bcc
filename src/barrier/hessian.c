/* With S = L L', H is the Gram matrix of the Bj = inv(L) Aj inv(L'). For a probe g, the vectors
 * Bj g are the columns of an m x n matrix W, and H is the sum of W'W over the unit vectors. So the
 * rows of W can be made a few probes at a time. On a large block a few probes of random signs stand
 * in for all the unit vectors, as they give H in the mean (Hutchinson's estimator).
 *
 * A very sparse block is instead summed over pairs of its entries, with Z = inv(S). */
#include "barrier/hessian.h"

#include "core/random.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    LARGEST_EXACT_ORDER = 400, /* The exact sum takes m probes of about m n (m + n) operations. */
    LEAST_PROBES = 8,          /* The estimate's error falls as the root of their number. */
    LARGEST_BATCH = 48         /* Each probe of a batch takes m n doubles of scratch. */
};

/* An estimate is worth its error only if it takes this many times fewer probes than the sum. */
static const double LEAST_SAVING = 4.0;

/* The sum over pairs of entries cancels too much where scaling leaves inv(S) larger than this. */
static const double PAIRWISE_LIMIT = 1e3;

/* A term of that sum takes as long as so many operations of the probes. */
static const double PAIRWISE_COST = 20.0;

sw_incidence sw_incidence_new(sw_pool *pool, const sw_block *block)
{
    if (block->kind == SW_BLOCK_DIAGONAL || block->linear.start)
        return (sw_incidence){0};
    const sw_incidence made = {.start = SW_NEW(pool, size_t, block->order + 2),
                               .entry = SW_NEW(pool, size_t, 2 * block->linear.rows)};
    if (!made.start || !made.entry)
        return made;
    for (size_t e = 0; e < block->linear.rows; e++) {
        made.start[block->row[e] + 2]++;
        made.start[block->column[e] + 2] += block->row[e] != block->column[e];
    }
    for (int i = 0; i < block->order; i++)
        made.start[i + 2] += made.start[i + 1];
    for (size_t e = 0; e < block->linear.rows; e++) {
        made.entry[made.start[block->row[e] + 1]++] = e;
        if (block->row[e] != block->column[e])
            made.entry[made.start[block->column[e] + 1]++] = e;
    }
    return made;
}

/* Matrices that share p rows need p probes to be told apart, and n of them may share as few as the
 * root of 2n. The last term is for arrow matrices, whose n approaches the order. */
static int probe_count(const sw_block *block)
{
    const double n = block->linear.columns;
    const double few = LEAST_PROBES + 2.0 * sqrt(2.0 * n) + n * n / block->order;
    return block->order > LARGEST_EXACT_ORDER && LEAST_SAVING * few < block->order ? (int)few
                                                                                   : block->order;
}

bool sw_hessian_is_estimated(const sw_block *block)
{
    return block->kind != SW_BLOCK_DIAGONAL && probe_count(block) < block->order;
}

/* A batch costs one pass over the Ai. */
static int batch_size(const sw_block *block)
{
    const int probes = probe_count(block);
    return probes < LARGEST_BATCH ? probes : LARGEST_BATCH;
}

size_t sw_hessian_work(const sw_block *block)
{
    if (block->kind == SW_BLOCK_DIAGONAL)
        return 0;
    const size_t n = (size_t)block->linear.columns;
    const size_t batch = (size_t)batch_size(block);
    return (size_t)block->order * (batch * (n + 2) + n);
}

static double symmetric_at(const sw_matrix *matrix, int i, int j)
{
    return i > j ? matrix->value[(size_t)j * (size_t)matrix->rows + (size_t)i]
                 : matrix->value[(size_t)i * (size_t)matrix->rows + (size_t)j];
}

/* For very sparse Ai: the entries (a, b) and (c, d) meet in Z_ac Z_bd + Z_ad Z_bc. */
static void add_pairwise(const sw_slack *slack, sw_r_factor *r_factor, double *sum)
{
    const sw_block *const block = slack->block;
    const sw_matrix *const z = &slack->inverse;
    const size_t n = (size_t)r_factor->order;
    for (size_t e = 0; e < block->linear.rows; e++) {
        const int a = block->row[e];
        const int b = block->column[e];
        memset(sum, 0, n * sizeof *sum);
        for (size_t f = 0; f < block->linear.rows; f++) {
            const int c = block->row[f];
            const int d = block->column[f];
            const double meeting = symmetric_at(z, a, c) * symmetric_at(z, b, d) +
                                   symmetric_at(z, a, d) * symmetric_at(z, b, c);
            sw_terms_add(sw_block_terms(block, f), c == d ? 0.5 * meeting : meeting, sum);
        }
        const double weight = sw_block_det_power(block) * (a == b ? 1.0 : 2.0);
        const sw_terms terms = sw_block_terms(block, e);
        for (int k = 0; k < terms.count; k++)
            cblas_daxpy(terms.index[k] + 1, weight * terms.value[k], sum, 1,
                        r_factor->upper + (size_t)terms.index[k] * n, 1);
    }
}

static bool pairwise_is_better(const sw_slack *slack, int probes, const sw_r_factor *r_factor)
{
    const sw_block *const block = slack->block;
    if (r_factor->careful || block->grid || !block->linear.start ||
        slack->inverse_peak > PAIRWISE_LIMIT)
        return false;
    const double m = block->order;
    const double n = r_factor->order;
    const double stored = (double)sw_row_matrix_stored(&block->linear);
    return PAIRWISE_COST * (double)block->linear.rows * stored < probes * m * n * (m + n);
}

/* Arrays are by rows. */
typedef struct batch {
    int first, count, total;
    double *probes;  /* m x count: the vectors u = inv(L') g */
    double *images;  /* count matrices of m x n, whose column j is Aj u */
    double *picked;  /* m x count: some rows of `probes` */
    double *entries; /* m x n: the coefficients of some entries */
} batch;

static void make_probes(const sw_slack *slack, const batch *work)
{
    const bool estimated = work->total < slack->block->order;
    for (int k = 0; k < work->count; k++) {
        sw_random random = sw_random_start(0, 0, (uint32_t)(work->first + k));
        for (int i = 0; i < slack->block->order; i++) {
            double *const cell = work->probes + (size_t)i * (size_t)work->count + k;
            if (estimated)
                *cell = sw_random_bits(&random) & 1 ? 1.0 : -1.0;
            else
                *cell = i == work->first + k;
        }
    }
    sw_matrix_solve_many(&slack->factor, true, work->count, work->probes);
}

static void sparse_images(const sw_block *block, const batch *work)
{
    const size_t n = (size_t)block->linear.columns;
    const size_t count = (size_t)work->count;
    const size_t each = (size_t)block->order * n;
    memset(work->images, 0, count * each * sizeof *work->images);
    for (size_t k = 0; k < count; k++)
        for (size_t e = 0; e < block->linear.rows; e++) {
            const size_t i = (size_t)block->row[e];
            const size_t j = (size_t)block->column[e];
            const sw_terms terms = sw_block_terms(block, e);
            sw_terms_add(terms, work->probes[j * count + k], work->images + k * each + i * n);
            if (i != j)
                sw_terms_add(terms, work->probes[i * count + k], work->images + k * each + j * n);
        }
}

/* Row i of all the images is one product with the entries of row i. */
static void dense_images(const sw_block *block, const sw_incidence *incidence, const batch *work)
{
    const size_t n = (size_t)block->linear.columns;
    const size_t count = (size_t)work->count;
    for (int i = 0; i < block->order; i++) {
        const size_t degree = incidence->start[i + 1] - incidence->start[i];
        for (size_t k = 0; k < degree; k++) {
            const size_t e = incidence->entry[incidence->start[i] + k];
            const size_t other = (size_t)(block->row[e] + block->column[e] - i);
            memcpy(work->entries + k * n, block->linear.value + e * n, n * sizeof(double));
            memcpy(work->picked + k * count, work->probes + other * count, count * sizeof(double));
        }
        cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, work->count, (int)n, (int)degree, 1.0,
                    work->picked, work->count, work->entries, (int)n, 0.0,
                    work->images + (size_t)i * n, block->order * (int)n);
    }
}

/* A unit probe gives a column of the symmetric Bj, so its rows up to the diagonal are enough. */
static void add_images(const sw_slack *slack, const batch *work, sw_r_factor *r_factor)
{
    const sw_block *const block = slack->block;
    const int n = r_factor->order;
    const bool estimated = work->total < block->order;
    const double weight = sw_block_det_power(block) * (estimated ? 1.0 / work->total : 2.0);
    for (int k = 0; k < work->count; k++) {
        double *const image = work->images + (size_t)k * (size_t)block->order * (size_t)n;
        sw_matrix_solve_many(&slack->factor, false, n, image);
        const int last = estimated ? block->order - 1 : work->first + k;
        for (int i = 0; i <= last; i++)
            sw_r_factor_add(r_factor, (sw_terms){n, image + (size_t)i * (size_t)n, NULL},
                            sqrt(i == last && !estimated ? 0.5 * weight : weight));
    }
}

static void add_by_probes(const sw_slack *slack, const sw_incidence *incidence, int probes,
                          sw_r_factor *r_factor, double *space)
{
    const sw_block *const block = slack->block;
    const size_t m = (size_t)block->order;
    const size_t n = (size_t)r_factor->order;
    const int size = batch_size(block);
    batch work = {.total = probes};
    work.probes = space;
    work.picked = work.probes + m * (size_t)size;
    work.images = work.picked + m * (size_t)size;
    work.entries = work.images + m * n * (size_t)size;
    for (; work.first < probes; work.first += size) {
        const int left = probes - work.first;
        work.count = left < size ? left : size;
        make_probes(slack, &work);
        if (block->linear.start)
            sparse_images(block, &work);
        else
            dense_images(block, incidence, &work);
        sw_grid_sum(block->grid, work.images, (size_t)work.count * m * n);
        add_images(slack, &work, r_factor);
    }
}

void sw_hessian_add(const sw_slack *slack, const sw_incidence *incidence, bool exact,
                    sw_r_factor *r_factor, double *work)
{
    const sw_block *const block = slack->block;
    const int probes = exact ? block->order : probe_count(block);
    if (block->kind == SW_BLOCK_DIAGONAL)
        for (size_t e = 0; e < block->linear.rows; e++)
            sw_r_factor_add(r_factor, sw_block_terms(block, e), 1.0 / slack->values[e]);
    else if (pairwise_is_better(slack, probes, r_factor))
        add_pairwise(slack, r_factor, work);
    else
        add_by_probes(slack, incidence, probes, r_factor, work);
}
