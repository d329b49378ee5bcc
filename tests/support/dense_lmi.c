#include "support/dense_lmi.h"

#include "lmi/lmi.h"
#include "support/scratch.h"

#include <string.h>

static void pick(void *data, int matrix, int row, int column, double value)
{
    sw_entry *const wanted = data;
    if (matrix == wanted->matrix && row == wanted->row && column == wanted->column)
        wanted->real += value;
}

double lmi_value(const sw_lmi *lmi, int matrix, int block, int row, int column)
{
    sw_entry wanted = {.matrix = matrix,
                       .row = row > column ? row : column,
                       .column = row > column ? column : row};
    sw_block_visit(&lmi->pencil.blocks[block], pick, &wanted);
    return wanted.real;
}

static void assert_same_array(const void *actual, const void *expected, size_t bytes)
{
    assert_int_equal(actual == NULL, expected == NULL);
    if (actual && expected)
        assert_memory_equal(actual, expected, bytes);
}

static void assert_same_block(const sw_block *a, const sw_block *b)
{
    assert_int_equal(a->kind, b->kind);
    assert_int_equal(a->order, b->order);
    assert_int_equal(a->entries, b->entries);
    assert_int_equal(a->linear.rows, b->linear.rows);
    assert_same_array(a->row, b->row, a->entries * sizeof *a->row);
    assert_same_array(a->column, b->column, a->entries * sizeof *a->column);
    assert_same_array(a->constant, b->constant, a->entries * sizeof *a->constant);
    assert_same_array(a->linear.start, b->linear.start, (a->linear.rows + 1) * sizeof(size_t));
    const size_t stored = sw_row_matrix_stored(&a->linear);
    assert_same_array(a->linear.index, b->linear.index, stored * sizeof(int32_t));
    assert_same_array(a->linear.value, b->linear.value, stored * sizeof(double));
}

void assert_same_lmi(const sw_lmi *actual, const sw_lmi *expected)
{
    assert_int_equal(actual->pencil.variables, expected->pencil.variables);
    assert_int_equal(actual->pencil.block_count, expected->pencil.block_count);
    for (int b = 0; b < actual->pencil.block_count; b++)
        assert_same_block(&actual->pencil.blocks[b], &expected->pencil.blocks[b]);
    assert_same_array(actual->objective.coefficients, expected->objective.coefficients,
                      (size_t)actual->pencil.variables * sizeof(double));
    assert_close(actual->objective.constant, expected->objective.constant, 0.0);
    assert_int_equal(actual->objective.maximize, expected->objective.maximize);
}

void assert_message(const sw_context *context, const char *text)
{
    if (!strstr(sw_context_message(context), text))
        fail_msg("\"%s\" lacks \"%s\"", sw_context_message(context), text);
}

sw_lmi *lmi_from_text(sw_context *context, const char *text)
{
    sw_lmi *lmi;
    assert_ok(context, read_bytes(context, text, strlen(text), SW_FORMAT_AUTO, &lmi));
    return lmi;
}

void assert_same_texts(sw_context *context, const char *text, const char *expected)
{
    sw_lmi *const a = lmi_from_text(context, text);
    sw_lmi *const b = lmi_from_text(context, expected);
    assert_same_lmi(a, b);
    sw_lmi_destroy(a);
    sw_lmi_destroy(b);
}

void assert_refused(sw_context *context, const void *data, size_t bytes, const char *cause)
{
    sw_lmi *lmi;
    if (read_bytes(context, data, bytes, SW_FORMAT_AUTO, &lmi) != SW_ERR_INPUT)
        fail_msg("no refusal for \"%s\"", cause);
    assert_null(lmi);
    assert_message(context, cause);
}

void assert_warned(sw_context *context, const char *text)
{
    assert_int_equal(sw_context_warning_count(context), 1);
    if (!strstr(sw_context_warning(context, 0), text))
        fail_msg("\"%s\" lacks \"%s\"", sw_context_warning(context, 0), text);
    sw_context_clear_warnings(context);
}
