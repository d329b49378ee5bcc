/* Writing a polytope for cdd and lrs. */
#include "io/writer.h"

#include <math.h>
#include <string.h>

/* Larger whole numbers would be printed with an exponent. */
static bool is_whole(double value)
{
    return value == floor(value) && fabs(value) < 1e15;
}

static void note_fraction(void *data, int matrix, int row, int column, double value)
{
    (void)matrix, (void)row, (void)column;
    *(bool *)data &= is_whole(value);
}

/* lrs reads only exact types, so a file says "integer" whenever it can. */
static const char *number_type(const sw_lmi *lmi)
{
    const sw_objective *const objective = &lmi->objective;
    bool whole = is_whole(objective->constant);
    for (int i = 0; objective->coefficients && i < lmi->pencil.variables; i++)
        whole = whole && is_whole(objective->coefficients[i]);
    for (int b = 0; whole && b < lmi->pencil.block_count; b++)
        sw_block_visit(&lmi->pencil.blocks[b], note_fraction, &whole);
    return whole ? "integer" : "real";
}

static void write_block(const sw_writing *writing, int b, double *values)
{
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
        sw_write_row(writing->stream, values, n + 1, 1.0);
    }
}

sw_status sw_ine_write(sw_writing *writing)
{
    const sw_lmi *const lmi = writing->lmi;
    const size_t n = (size_t)sw_lmi_dimension(lmi);
    double *values;
    SW_TRY(sw_writing_room(writing, n + 1, &values));
    (void)fprintf(writing->stream, "polytope\nH-representation\nbegin\n%d %zu %s\n",
                  sw_lmi_matrix_size(lmi), n + 1, number_type(lmi));
    for (int b = 0; b < sw_lmi_block_count(lmi); b++)
        write_block(writing, b, values);
    (void)fputs("end\n", writing->stream);
    if (lmi->objective.coefficients) {
        values[0] = lmi->objective.constant;
        memcpy(values + 1, lmi->objective.coefficients, n * sizeof *values);
        (void)fputs(lmi->objective.maximize ? "maximize " : "minimize ", writing->stream);
        sw_write_row(writing->stream, values, n + 1, 1.0);
    }
    return SW_OK;
}
