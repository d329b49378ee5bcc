/* The convex hull that a cdd or lrs V-representation describes, as a projection.
 *
 * Row i of the file is (b_i, v_i): the point v_i / b_i if b_i > 0, and a ray if b_i = 0. With a
 * hidden weight w_i for each row, the hull is the set of x for which
 *
 *     x = sum w_i v_i,    1 = sum w_i b_i,    w_i >= 0.
 *
 * A row that `linearity` lists has a weight of either sign. A file of rays alone is the cone that
 * they span from the origin, and has no second equation. Each equation is two opposite rows. */
#include "io/ine.h"

typedef struct hull {
    const sw_ine *file;
    bool is_cone;
} hull;

/* Adds a term to the equation for a column of the file, where column 0 holds the b_i. */
static void add_to_equation(const hull *self, sw_builder *builder, int column, int matrix,
                            double value)
{
    if (column == 0 && self->is_cone)
        return;
    const int row = 2 * (column - self->is_cone);
    sw_builder_add(builder, &(sw_entry){matrix, 0, row, row, value, 0.0});
    sw_builder_add(builder, &(sw_entry){matrix, 0, row + 1, row + 1, -value, 0.0});
}

static int equation_rows(const hull *self)
{
    return 2 * (self->file->variables + !self->is_cone);
}

static sw_status emit(void *data, sw_builder *builder)
{
    const hull *const self = data;
    const sw_ine *const file = self->file;
    const int n = file->variables;
    for (int column = 0; column <= n; column++)
        add_to_equation(self, builder, column, column, -1.0);

    sw_scan_seek(file->scanner, file->first_row);
    size_t lines = 0;
    int next = equation_rows(self);
    for (int row = 1; row <= file->rows; row++) {
        for (int column = 0; column <= n; column++) {
            double value;
            SW_TRY(sw_ine_read_value(file->scanner, "a number", &value));
            add_to_equation(self, builder, column, n + row, value);
        }
        if (lines < file->equality_count && file->equalities[lines] == row) {
            lines++;
            continue;
        }
        sw_builder_add(builder, &(sw_entry){n + row, 0, next, next, 1.0, 0.0});
        next++;
    }
    return SW_OK;
}

static sw_status survey_weights(hull *self)
{
    const sw_ine *const file = self->file;
    sw_scanner *const scanner = file->scanner;
    sw_scan_seek(scanner, file->first_row);
    self->is_cone = file->rows > 0;
    for (long long row = 0; row < file->rows; row++)
        for (int column = 0; column <= file->variables; column++) {
            double value;
            SW_TRY(sw_ine_read_value(scanner, "a number", &value));
            if (column == 0 && value < 0.0)
                return SW_SCAN_FAIL(scanner,
                                    "a row of a V-representation begins with 1 for a point or 0 "
                                    "for a ray, not with %g",
                                    value);
            self->is_cone = self->is_cone && (column > 0 || value == 0.0);
        }
    return SW_OK;
}

sw_status sw_ext_take(const sw_ine *file)
{
    sw_reading *const reading = file->reading;
    const long long variables = file->variables + file->rows;
    SW_TRY(sw_input_blame(&reading->input, file->first_row.line,
                          sw_lmi_check_variables(file->context, variables)));
    hull self = {.file = file};
    SW_TRY(survey_weights(&self));

    sw_objective objective = file->objective;
    if (objective.coefficients) {
        double *const padded = SW_NEW(&reading->pool, double, variables);
        SW_TRY(sw_pool_status(file->context, &reading->pool));
        for (int i = 0; i < file->variables; i++)
            padded[i] = objective.coefficients[i];
        objective.coefficients = padded;
    }
    const sw_block_kind kind = SW_BLOCK_DIAGONAL;
    const int size = equation_rows(&self) + (int)file->rows - (int)file->equality_count;
    const sw_source source = {.variables = (int)variables,
                              .block_count = 1,
                              .kinds = &kind,
                              .sizes = &size,
                              .objective = objective,
                              .emit = emit,
                              .data = &self};
    SW_TRY(sw_reading_take(reading, &source));
    if (reading->lmi)
        reading->lmi->hidden = (int)file->rows;
    return SW_OK;
}
