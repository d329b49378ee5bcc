#include "support/lifts.h"

#include "core/random.h"
#include "lmi/entries.h"
#include "lmi/lmi.h"
#include "support/check.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BLOCKS = 32, MOST_ENTRIES = 512 };

/* Reads one term into *entry, and returns what follows it. */
static const char *read_term(const char *text, sw_entry *entry)
{
    double value = *text == '-' ? -1.0 : 1.0;
    text += *text == '-' || *text == '+';
    if (isdigit((unsigned char)*text)) {
        char digits[32] = "";
        const size_t length = strspn(text, "0123456789.");
        memcpy(digits, text, length);
        value *= strtod(digits, NULL);
        text += length;
    }
    const bool imaginary = *text == 'i';
    text += imaginary;
    entry->matrix = islower((unsigned char)*text) ? *text - 'a' + (*text < 'i') : 0;
    entry->real = imaginary ? 0.0 : value;
    entry->imaginary = imaginary ? value : 0.0;
    return text + (entry->matrix > 0);
}

static sw_lmi *projected(sw_context *context, sw_lmi *lmi, int visible)
{
    int *const first = calloc((size_t)visible, sizeof *first);
    assert_non_null(first);
    for (int i = 0; i < visible; i++)
        first[i] = i;
    assert_ok(context, sw_lmi_project(context, lmi, visible, first));
    free(first);
    return lmi;
}

sw_lmi *lift_parse(sw_context *context, int visible, const char *text)
{
    sw_entry entries[MOST_ENTRIES];
    sw_block_kind kinds[MOST_BLOCKS] = {0};
    int sizes[MOST_BLOCKS];
    size_t count = 0;
    int n = visible;
    sw_entry at = {0};
    while (*text) {
        if (*text == '|')
            at = (sw_entry){.block = at.block + 1};
        else if (*text == ';')
            at = (sw_entry){.block = at.block, .row = at.row + 1};
        else if (*text == ',')
            at.column++;
        if (strchr(" ,;|", *text)) {
            text++;
            continue;
        }
        assert_true(count < MOST_ENTRIES && at.block < MOST_BLOCKS);
        text = read_term(text, &at);
        entries[count++] = at;
        n = at.matrix > n ? at.matrix : n;
        sizes[at.block] = at.row + 1;
        if (kinds[at.block] != SW_BLOCK_HERMITIAN)
            kinds[at.block] = at.imaginary != 0.0 ? SW_BLOCK_HERMITIAN : SW_BLOCK_REAL;
    }
    sw_lmi *lmi;
    assert_ok(context,
              sw_lmi_from_entries(context, n, at.block + 1, kinds, sizes, count, entries, &lmi));
    return projected(context, lmi, visible);
}

/* The Bloch vector is (a, b, c), and the state is 1 + the sum of each variable times a product of
 * two Pauli matrices. */
#define TWO_QUBITS                                                                                 \
    "1+c+f+p; d+ie+n+io, 1+c-f-p; a+ib+j+im, g+l-ih+ik, 1-c+f-p;"                                  \
    "g-l+ih+ik, a+ib-j-im, d+ie-n-io, 1-c-f+p"

static const struct {
    const char *title;
    int visible;
    const char *text;
} LIFTS[LIFT_NAMES] = {
    {"CHSH correlators", 4, "1; e, 1; a, c, 1; b, d, f, 1"},
    {"quartic ball", 2, "1; a, c | 1; b, d | 1+c; d, 1-c"},
    {"nuclear-norm ball", 4, "e; f, g; a, c, h; b, d, j, k | 2-e-g-h-k"},
    {"cross-polytope 6", 6,
     "g-a | g+a | h-b | h+b | j-c | j+c | k-d | k+d | l-e | l+e | m-f | m+f | 1-g-h-j-k-l-m"},
    {"Bloch vector", 3, TWO_QUBITS}};

exact_body lift_exact(sw_context *context, lift_name name)
{
    const double volumes[LIFT_NAMES] = {1.5 * M_PI * M_PI, 4.0 * pow(tgamma(1.25), 2) / tgamma(1.5),
                                        0.25 * M_PI * M_PI, 64.0 / 720.0, 4.0 * M_PI / 3.0};
    return (exact_body){lift_parse(context, LIFTS[name].visible, LIFTS[name].text),
                        log(volumes[name])};
}

const char *lift_title(lift_name name)
{
    return LIFTS[name].title;
}

/* old = shift + change new, with the shift in column 0. The change is L U for triangles whose
 * diagonals give its determinant, and in it x does not depend on the hidden variables. */
static double *make_change(int n, int all, double *log_det)
{
    const size_t width = (size_t)all + 1;
    double *const change = calloc(2 * (size_t)all * width, sizeof *change);
    assert_non_null(change);
    double *const upper = change + (size_t)all * width;
    sw_random random = sw_random_start(7, 0, 0);
    *log_det = 0.0;
    for (int i = 0; i < all; i++) {
        const double stretch = i < n ? pow(1000.0, i / (n - 1.0)) : 1.0;
        *log_det += log(stretch);
        double *const own = upper + (size_t)i * width + 1;
        for (int j = i; j < (i < n ? n : all); j++)
            own[j] = stretch * (j == i ? 1.0 : sw_random_uniform(&random) - 0.5);
        double *const row = change + (size_t)i * width;
        row[0] = 10.0 * sw_random_uniform(&random);
        for (int k = 0; k <= i; k++) {
            const double lower = k == i ? 1.0 : sw_random_uniform(&random) - 0.5;
            for (size_t j = 1; j < width; j++)
                row[j] += lower * upper[(size_t)k * width + j];
        }
    }
    return change;
}

exact_body lift_skewed(sw_context *context, exact_body original)
{
    const sw_pencil *const pencil = &original.lmi->pencil;
    const int n = sw_lmi_dimension(original.lmi);
    const size_t m = (size_t)sw_lmi_matrix_size(original.lmi);
    const size_t width = (size_t)pencil->variables + 1;
    double log_det;
    double *const change = make_change(n, pencil->variables, &log_det);
    double *const real = calloc(2 * width * m * m, sizeof *real);
    assert_non_null(real);
    double *const imaginary = real + width * m * m;
    size_t first = 0;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        const int size = sw_lmi_block_size(original.lmi, b);
        for (size_t e = 0; e < block->entries; e++) {
            if (block->column[e] >= size || block->row[e] % size < block->column[e])
                continue;
            const size_t i = first + (size_t)(block->row[e] % size);
            const size_t j = first + (size_t)block->column[e];
            const bool is_real = block->row[e] < size;
            const sw_terms terms = sw_block_terms(block, e);
            for (size_t k = 0; k < width; k++) {
                double value = k == 0 ? block->constant[e] : 0.0;
                for (int t = 0; t < terms.count; t++)
                    value +=
                        terms.value[t] * change[(size_t)sw_terms_variable(terms, t) * width + k];
                (is_real ? real : imaginary)[(k * m + j) * m + i] = is_real ? value : -value;
                (is_real ? real : imaginary)[(k * m + i) * m + j] = value;
            }
        }
        first += (size_t)size;
    }
    sw_lmi *lmi;
    assert_ok(context,
              sw_lmi_from_arrays(context, pencil->variables, (int)m, real, imaginary, &lmi));
    sw_lmi_destroy(original.lmi);
    free(real);
    free(change);
    return (exact_body){projected(context, lmi, n), original.log_volume - log_det};
}

static double square_length(int dimension, const double *v)
{
    double squares = 0.0;
    for (int i = 0; i < dimension; i++)
        squares += v[i] * v[i];
    return squares;
}

/* x = sum w_k v_k as pairs of rows, and then the rows of the weights. */
sw_lmi *lift_random_polytope(sw_context *context, bool zonotope, int dimension, int count,
                             uint64_t seed)
{
    sw_entry *const entries =
        calloc((size_t)(2 * dimension + 6) * (size_t)(count + 1), sizeof *entries);
    double *const v = calloc((size_t)dimension, sizeof *v);
    if (!entries || !v)
        abort();
    sw_entry *to = entries;
    sw_random random = sw_random_start(seed, 0, 0);
    const int sum = 2 * dimension; /* The rows for the weights' sum. */
    const int equations = zonotope ? sum : sum + 2;
    int rows = equations;
    for (int row = 0; row < rows; row++)
        *to++ = (sw_entry){row < sum ? row / 2 + 1 : 0, 0, row, row, row % 2 ? 1.0 : -1.0, 0.0};
    for (int k = dimension + 1; k <= dimension + count; k++) {
        sw_random_normals(&random, dimension, v, 1);
        const double length = sqrt(square_length(dimension, v));
        for (int row = 0; row < equations; row++) {
            const double value = row < sum ? v[row / 2] / length : 1.0;
            *to++ = (sw_entry){k, 0, row, row, row % 2 ? -value : value, 0.0};
        }
        for (int side = 0; side < (zonotope ? 2 : 1); side++, rows++) {
            *to++ = (sw_entry){k, 0, rows, rows, side ? -1.0 : 1.0, 0.0};
            *to++ = (sw_entry){0, 0, rows, rows, zonotope ? 1.0 : 0.0, 0.0};
        }
    }
    const sw_block_kind kind = SW_BLOCK_DIAGONAL;
    sw_lmi *lmi;
    assert_ok(context, sw_lmi_from_entries(context, dimension + count, 1, &kind, &rows,
                                           (size_t)(to - entries), entries, &lmi));
    free(entries);
    free(v);
    return projected(context, lmi, dimension);
}
