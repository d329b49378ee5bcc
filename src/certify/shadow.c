/* The dimension is the rank of the visible variables' rows in the hull and the lines together. The
 * rank modulo a prime is a lower bound, and usually meets the trivial upper one. If it does not,
 * rational elimination decides. */
#include "certify/shadow.h"

#include "certify/echelon.h"

/* The most cells that the rational elimination may update: some seconds' work. */
static const double MOST_UPDATES = 3e6;

typedef void cell_fn(void *data, int column, const mpz_t numerator, const mpz_t denominator);

/* Visits a variable's row, less its constant, and returns whether it had any cell. */
static bool visit_row(const sw_checker *checker, int variable, cell_fn *visit, void *data)
{
    const sw_span *const spans[] = {&checker->hull, &checker->lines};
    bool any = false;
    for (int s = 0; s < 2; s++) {
        if (spans[s]->parameters == 0)
            continue;
        const sw_span_row *const row = &spans[s]->rows[variable];
        for (int k = 0; k < row->count; k++)
            if (row->column[k] < spans[s]->parameters && mpz_sgn(row->numerator[k]) != 0) {
                visit(data, row->column[k] + s * checker->hull.parameters, row->numerator[k],
                      row->numerator[row->count]);
                any = true;
            }
    }
    return any;
}

static void set_modular(void *data, int column, const mpz_t numerator, const mpz_t denominator)
{
    sw_echelon_set(data, column, numerator, denominator);
}

static void set_rational(void *data, int column, const mpz_t numerator, const mpz_t denominator)
{
    mpq_t *const row = data;
    mpq_set_num(row[column], numerator);
    mpq_set_den(row[column], denominator);
    mpq_canonicalize(row[column]);
}

/* Whether the rank is at most `most`. */
static sw_status bound_rank(sw_context *context, sw_pool *scratch, const sw_checker *checker,
                            int visible, size_t width, int most, bool *holds)
{
    mpq_t *const rows = sw_rationals_new(scratch, (size_t)(most + 1) * width + 2);
    size_t *const pivot = SW_NEW(scratch, size_t, most + 1);
    SW_TRY(sw_pool_status(context, scratch));
    mpq_ptr multiple = rows[(size_t)(most + 1) * width];
    mpq_ptr product = rows[(size_t)(most + 1) * width + 1];
    int rank = 0;
    for (int i = 0; i < visible && rank <= most; i++) {
        mpq_t *const row = rows + (size_t)rank * width; /* It is all zeros. */
        visit_row(checker, i, set_rational, row);
        for (int k = 0; k < rank; k++) {
            mpq_t *const above = rows + (size_t)k * width;
            mpq_div(multiple, row[pivot[k]], above[pivot[k]]);
            for (size_t j = pivot[k]; j < width && mpq_sgn(multiple) != 0; j++) {
                mpq_mul(product, multiple, above[j]);
                mpq_sub(row[j], row[j], product);
            }
        }
        for (pivot[rank] = 0; pivot[rank] < width && mpq_sgn(row[pivot[rank]]) == 0;)
            pivot[rank]++;
        rank += pivot[rank] < width;
    }
    *holds = rank <= most;
    return SW_OK;
}

static sw_status find_rank(sw_context *context, sw_pool *scratch, const sw_checker *checker,
                           int visible, int *dimension, bool *exact)
{
    const int width = checker->hull.parameters + checker->lines.parameters;
    sw_echelon echelon = sw_echelon_new(scratch, visible, width);
    SW_TRY(sw_pool_status(context, scratch));
    int varying = 0;
    for (int i = 0; i < visible; i++) {
        varying += visit_row(checker, i, set_modular, &echelon);
        sw_echelon_add(&echelon);
    }
    *dimension = echelon.rank;
    *exact = echelon.rank == varying || echelon.rank == width;
    if (*exact || (double)varying * width * echelon.rank > MOST_UPDATES)
        return SW_OK;
    return bound_rank(context, scratch, checker, visible, (size_t)width, echelon.rank, exact);
}

sw_status sw_check_shadow(sw_context *context, const sw_checker *checker, int visible,
                          int *dimension, bool *exact)
{
    *dimension = visible;
    *exact = true;
    if (checker->hull.parameters + checker->lines.parameters == checker->lmi.variables)
        return SW_OK;
    sw_pool scratch = {0};
    const sw_status status = find_rank(context, &scratch, checker, visible, dimension, exact);
    sw_pool_release(&scratch);
    return status;
}
