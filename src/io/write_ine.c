/* Writing a polytope for cdd and lrs. lrs reads only whole numbers and fractions. */
#include "core/simple_fraction.h"
#include "io/writer.h"

#include <math.h>
#include <string.h>

/* Each holds whatever the ones before it do. */
typedef enum number_type { INTEGER, RATIONAL, REAL } number_type;

typedef struct ine_writer {
    const sw_writing *writing;
    number_type type;
    double largest; /* Of the numerators and denominators so far. */
} ine_writer;

static void widen_type(void *data, int matrix, int row, int column, double value)
{
    (void)matrix, (void)row, (void)column;
    number_type *const type = data;
    if (value == floor(value) || *type == REAL)
        return;
    *type =
        fabs(value) < 0x1p-971 && isinf(sw_simple_fraction(value).denominator) ? REAL : RATIONAL;
}

static number_type narrowest_type(const sw_lmi *lmi)
{
    const sw_objective *const objective = &lmi->objective;
    number_type type = INTEGER;
    widen_type(&type, 0, 0, 0, objective->constant);
    for (int i = 0; objective->coefficients && i < lmi->pencil.variables; i++)
        widen_type(&type, 0, 0, 0, objective->coefficients[i]);
    for (int b = 0; b < lmi->pencil.block_count; b++)
        sw_block_visit(&lmi->pencil.blocks[b], widen_type, &type);
    return type;
}

static void write_row(ine_writer *self, const double *values, size_t count)
{
    FILE *const stream = self->writing->stream;
    if (self->type == REAL) {
        sw_write_row(stream, values, count, 1.0);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const sw_quotient fraction = sw_simple_fraction(values[i]);
        if (values[i] == 0.0)
            (void)fputc('0', stream);
        else if (fraction.denominator == 1.0)
            (void)fprintf(stream, "%.0f", fraction.numerator);
        else
            (void)fprintf(stream, "%.0f/%.0f", fraction.numerator, fraction.denominator);
        (void)fputc(i + 1 < count ? ' ' : '\n', stream);
        self->largest = fmax(self->largest, fmax(fabs(fraction.numerator), fraction.denominator));
    }
}

static void warn_of_other_readers(const ine_writer *self)
{
    const sw_writing *const writing = self->writing;
    if (self->type == REAL)
        sw_warn(writing->context,
                "%s has a number too small for a fraction, so it is of type 'real', which lrs does "
                "not read",
                writing->name);
    else if (self->largest >= 0x1p63)
        sw_warn(writing->context,
                "%s has whole numbers beyond 64 bits, which cdd reads rightly only in its builds "
                "with GMP",
                writing->name);
}

static void write_block(ine_writer *self, int b, double *values)
{
    const sw_writing *const writing = self->writing;
    const sw_block *const block = &writing->lmi->pencil.blocks[b];
    const sw_row_matrix *const coefficients = &block->linear;
    const size_t n = (size_t)writing->lmi->pencil.variables;
    /* The entries that variables touch and those that they do not are each in order. */
    size_t touched = 0;
    size_t untouched = coefficients->rows;
    for (int row = 0; row < sw_lmi_block_size(writing->lmi, b) && !ferror(writing->stream); row++) {
        memset(values, 0, (n + 1) * sizeof *values);
        if (touched < coefficients->rows && block->row[touched] == row) {
            const sw_row_matrix one = {
                .rows = 1,
                .columns = coefficients->columns,
                .value = coefficients->value + (coefficients->start ? 0 : touched * n),
                .start = coefficients->start ? coefficients->start + touched : NULL,
                .index = coefficients->index};
            sw_row_matrix_to_dense(&one, values + 1);
            values[0] = block->constant[touched++];
        } else if (untouched < block->entries && block->row[untouched] == row) {
            values[0] = block->constant[untouched++];
        }
        write_row(self, values, n + 1);
    }
}

sw_status sw_ine_write(sw_writing *writing)
{
    static const char *const TYPES[] = {"integer", "rational", "real"};
    const sw_lmi *const lmi = writing->lmi;
    ine_writer self = {.writing = writing, .type = narrowest_type(lmi)};
    const size_t n = (size_t)lmi->pencil.variables;
    double *values;
    SW_TRY(sw_writing_room(writing, n + 1, &values));
    (void)fprintf(writing->stream, "polytope\nH-representation\nbegin\n%d %zu %s\n",
                  sw_lmi_matrix_size(lmi), n + 1, TYPES[self.type]);
    for (int b = 0; b < sw_lmi_block_count(lmi); b++)
        write_block(&self, b, values);
    (void)fputs("end\n", writing->stream);
    if (lmi->objective.coefficients) {
        values[0] = lmi->objective.constant;
        memcpy(values + 1, lmi->objective.coefficients, n * sizeof *values);
        (void)fputs(lmi->objective.maximize ? "maximize " : "minimize ", writing->stream);
        write_row(&self, values, n + 1);
    }
    warn_of_other_readers(&self);
    return SW_OK;
}
