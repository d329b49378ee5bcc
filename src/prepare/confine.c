/* Let F(x, y) = A(x) + B(y). If W = B(y) is semidefinite and not zero, the hidden variables can run
 * off along y, and then they satisfy whatever part of the LMI lies in the range of W. With N a
 * basis of its kernel, the projection has the same closure as that of
 *
 *     N' F(x, y) N >= 0,   on the affine hull of F's own body.
 *
 * The cone B(y) >= 0 is itself an LMI, and its verdict gives the kernel of its widest W. The
 * smaller LMI may have such directions of its own, so the step repeats. At the end, the directions
 * with B(y) = 0 go by setting some hidden variables to zero. This is facial reduction of the dual,
 * and it leaves each query on the projection with a dual that is strictly feasible. */
#include "prepare/confine.h"

#include "lmi/builder.h"
#include "prepare/verdict.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

void sw_trust_add(sw_trust *trust, const char *doubt, double residual)
{
    if (trust->doubt[0] == '\0')
        (void)snprintf(trust->doubt, sizeof trust->doubt, "%s", doubt);
    trust->residual = fmax(trust->residual, residual);
}

static void trust_verdict(sw_trust *trust, const sw_verdict *verdict)
{
    sw_trust_add(trust, verdict->reduced.doubt, verdict->reduced.checker->evaluator.residual);
}

/* An LMI in some of the variables of another, with Hermitian blocks in their real form. */
typedef struct excerpt {
    const sw_pencil *source;
    const int *matrix; /* The new number of each of A0, A1, ...; -1 leaves it out. */
    sw_builder *builder;
    int block;
} excerpt;

static void emit_term(void *data, int matrix, int row, int column, double value)
{
    const excerpt *const self = data;
    if (self->matrix[matrix] >= 0)
        sw_builder_add(self->builder,
                       &(sw_entry){self->matrix[matrix], self->block, row, column, value, 0.0});
}

static sw_status emit_excerpt(void *data, sw_builder *builder)
{
    excerpt *const self = data;
    self->builder = builder;
    for (self->block = 0; self->block < self->source->block_count; self->block++)
        sw_block_visit(&self->source->blocks[self->block], emit_term, self);
    return SW_OK;
}

static sw_block_kind real_kind(const sw_block *block)
{
    return block->kind == SW_BLOCK_DIAGONAL ? SW_BLOCK_DIAGONAL : SW_BLOCK_REAL;
}

/* `kept` says for each of A0, A1, ... whether it stays. */
static sw_status make_excerpt(sw_context *context, sw_pool *scratch, const sw_pencil *pencil,
                              const bool *kept, sw_lmi **out)
{
    int *const matrix = SW_NEW(scratch, int, pencil->variables + 1);
    sw_block_kind *const kinds = SW_NEW(scratch, sw_block_kind, pencil->block_count);
    int *const sizes = SW_NEW(scratch, int, pencil->block_count);
    SW_TRY(sw_pool_status(context, scratch));
    int variables = 0;
    for (int j = 0; j <= pencil->variables; j++)
        matrix[j] = !kept[j] ? -1 : j == 0 ? 0 : ++variables;
    for (int b = 0; b < pencil->block_count; b++) {
        kinds[b] = real_kind(&pencil->blocks[b]);
        sizes[b] = pencil->blocks[b].order;
    }
    excerpt self = {.source = pencil, .matrix = matrix};
    const sw_source source = {.variables = variables,
                              .block_count = pencil->block_count,
                              .kinds = kinds,
                              .sizes = sizes,
                              .emit = emit_excerpt,
                              .data = &self};
    return sw_lmi_build(context, &source, out);
}

/* The LMI N' F N, and one more block for the equations of the hull that it would lose. */
typedef struct relaxation {
    const sw_pencil *source;
    sw_trust *trust;
    sw_sparse_vector *kernel; /* N, block after block. */
    int block_count;
    sw_block_kind *kinds;
    int *sizes;
    size_t equation_count;
    sw_form *equations;

    sw_exact_sum sum;
    sw_exact form;
    mpq_t *rationals;
    double *buffer;
} relaxation;

/* A coefficient of the form in hand, which is zero if it is lost in the noise of rounded data. */
static double coefficient(relaxation *self, int cell)
{
    const sw_rational_row *const row = &self->form.row;
    const double value = (double)sw_rational_value(row->numerator[cell], row->denominator);
    const double noise = self->form.noisy ? sw_noise_of(&self->form.estimate[cell]) : 0.0;
    if (noise > 0.0 && fabs(value) <= SW_DATA_PRECISION * noise) {
        const double share = fabs(value) / noise;
        sw_trust_add(self->trust,
                     share > SW_TOLERANCE ? "the hidden variables run off only to within rounding"
                                          : "",
                     share);
        return 0.0;
    }
    mpq_set_num(self->rationals[0], row->numerator[cell]);
    mpq_set_den(self->rationals[0], row->denominator);
    mpq_canonicalize(self->rationals[0]);
    (void)sw_rational_read(value, self->rationals[1]);
    if (!mpq_equal(self->rationals[0], self->rationals[1]))
        sw_trust_add(self->trust, "", DBL_EPSILON);
    return value;
}

/* Adds `sign` times a form at the place of `at`. */
static void emit_form(relaxation *self, sw_builder *builder, const sw_form *form, double sign,
                      sw_entry at)
{
    sw_exact_add_form(&self->sum, self->source, form, self->buffer);
    sw_exact_take(&self->sum, &self->form);
    for (int cell = 0; cell < self->form.row.count; cell++) {
        const int column = self->form.row.column[cell];
        at.matrix = column == self->source->variables ? 0 : column + 1;
        at.real = sign * coefficient(self, cell);
        sw_builder_add(builder, &at);
    }
}

static sw_status emit_relaxation(void *data, sw_builder *builder)
{
    relaxation *const self = data;
    const sw_sparse_vector *vectors = self->kernel;
    const int last = self->block_count - 1;
    for (int b = 0; b < last; vectors += self->sizes[b++])
        for (int i = 0; i < self->sizes[b]; i++)
            for (int j = self->kinds[b] == SW_BLOCK_DIAGONAL ? i : 0; j <= i; j++)
                emit_form(self, builder, &(sw_form){vectors[i], vectors[j]}, 1.0,
                          (sw_entry){.block = b, .row = i, .column = j});
    for (int row = 0; row < 2 * (int)self->equation_count; row++)
        emit_form(self, builder, &self->equations[row / 2], row % 2 ? -1.0 : 1.0,
                  (sw_entry){.block = last, .row = row, .column = row});
    return SW_OK;
}

/* The cone's pencil has the rows on which W is definite. Each other row is in the kernel, or leads
 * a vector that is. Marks the matrix blocks that lose a row. */
static sw_status gather_kernel(sw_context *context, sw_pool *scratch, const sw_reduced *cone,
                               relaxation *self, bool *shrinks)
{
    const sw_selection *const kernel = &cone->kernel;
    const size_t order = sw_pencil_order(self->source);
    sw_sparse_vector *const by_index = SW_NEW(scratch, sw_sparse_vector, order);
    bool *const grows = SW_NEW(scratch, bool, order);
    SW_TRY(sw_pool_status(context, scratch));
    for (size_t i = 0; i < order; i++)
        by_index[i] = sw_selection_row(kernel, i);
    for (const sw_sparse_vector *v = kernel->vectors; v < kernel->vectors + kernel->count; v++)
        by_index[kernel->offset[v->block] + (size_t)v->lead] = *v;
    for (size_t i = 0; i < sw_pencil_order(&cone->pencil); i++)
        grows[cone->trace.source[i]] = true;

    size_t count = 0;
    self->kernel = by_index;
    for (int b = 0; b < self->source->block_count; b++) {
        const sw_block *const block = &self->source->blocks[b];
        const size_t before = count;
        for (size_t i = kernel->offset[b]; i < kernel->offset[b + 1]; i++)
            if (!grows[i])
                by_index[count++] = by_index[i];
        shrinks[b] = block->kind != SW_BLOCK_DIAGONAL && (int)(count - before) < block->order;
        self->kinds[self->block_count] = real_kind(block);
        self->sizes[self->block_count] = (int)(count - before);
        self->block_count += count > before;
    }
    return SW_OK;
}

static void release_verdict(void *verdict)
{
    sw_verdict_destroy(verdict);
}

/* The verdict lasts as long as the pool. */
static sw_status examine(sw_context *context, sw_pool *scratch, const sw_pencil *pencil,
                         sw_trust *trust, sw_verdict **out)
{
    SW_TRY(sw_verdict_create(context, pencil, out));
    sw_pool_defer(scratch, release_verdict, *out);
    SW_TRY(sw_pool_status(context, scratch));
    trust_verdict(trust, *out);
    /* A face that is known only in floating point has no rows or equations of the LMI's. A guess at
     * them would be off by the root of the rounding, and each further step takes another root. */
    if ((*out)->empty || !(*out)->reduced.trace.source)
        return SW_FAIL(
            context, SW_ERR_NUMERIC,
            "the hidden variables are unbounded in directions that double precision cannot "
            "make out: add bounds on them that leave the projection as it is");
    return SW_OK;
}

/* Linear rows that pin the body stay in the kernel, but a matrix block may pin it through the rows
 * that go. */
static sw_status gather_equations(sw_context *context, sw_pool *scratch, const bool *shrinks,
                                  relaxation *self)
{
    bool needed = false;
    for (int b = 0; b < self->source->block_count; b++)
        needed = needed || shrinks[b];
    if (!needed)
        return SW_OK;
    sw_verdict *whole;
    SW_TRY(examine(context, scratch, self->source, self->trust, &whole));
    const sw_hull *const hull = whole->reduced.exact;
    self->equations = SW_NEW(scratch, sw_form, hull->equation_count);
    SW_TRY(sw_pool_status(context, scratch));
    for (size_t i = 0; i < hull->equation_count; i++)
        if (shrinks[hull->equations[i].left.block])
            self->equations[self->equation_count++] = hull->equations[i];
    return SW_OK;
}

static sw_status relax(sw_context *context, sw_pool *scratch, const sw_pencil *pencil,
                       const sw_reduced *cone, sw_trust *trust, sw_lmi **out)
{
    relaxation self = {.source = pencil,
                       .trust = trust,
                       .kinds = SW_NEW(scratch, sw_block_kind, pencil->block_count + 1),
                       .sizes = SW_NEW(scratch, int, pencil->block_count + 1),
                       .rationals = sw_rationals_new(scratch, 2),
                       .buffer = SW_NEW(scratch, double, pencil->variables + 1)};
    bool *const shrinks = SW_NEW(scratch, bool, pencil->block_count);
    SW_TRY(sw_pool_status(context, scratch));
    SW_TRY(sw_exact_sum_create(context, scratch, pencil->variables, &self.sum));
    SW_TRY(gather_kernel(context, scratch, cone, &self, shrinks));
    SW_TRY(gather_equations(context, scratch, shrinks, &self));
    /* One more row, of zeros, keeps the block and the LMI from being without any. */
    self.kinds[self.block_count] = SW_BLOCK_DIAGONAL;
    self.sizes[self.block_count++] = 2 * (int)self.equation_count + 1;
    const sw_source source = {.variables = pencil->variables,
                              .block_count = self.block_count,
                              .kinds = self.kinds,
                              .sizes = self.sizes,
                              .emit = emit_relaxation,
                              .data = &self};
    const sw_status status = sw_lmi_build(context, &source, out);
    sw_exact_clear(&self.form);
    return status;
}

/* Each line has a variable of its own, which is 1 on it and 0 on the others. */
static void mark_line_variables(const sw_row_matrix *lines, bool *kept)
{
    for (int line = 0; line < lines->columns; line++)
        for (size_t j = 0; j < lines->rows; j++) {
            const sw_terms terms = sw_row_matrix_terms(lines, j);
            bool own = true;
            for (int k = 0; k < terms.count && own; k++)
                own = terms.value[k] == (k == line ? 1.0 : 0.0);
            if (own) {
                kept[j] = false;
                break;
            }
        }
}

static void release_lmi(void *lmi)
{
    sw_lmi_destroy(lmi);
}

/* *out gets the next LMI, if there is one, and *last whether that is final. */
static sw_status take_step(sw_context *context, sw_pool *scratch, const sw_lmi *lmi,
                           sw_trust *trust, bool *last, sw_lmi **out)
{
    const sw_pencil *const pencil = &lmi->pencil;
    const int n = sw_lmi_dimension(lmi);
    bool *const kept = SW_NEW(scratch, bool, pencil->variables + 1);
    SW_TRY(sw_pool_status(context, scratch));
    for (int j = 0; j <= pencil->variables; j++)
        kept[j] = j > n;
    sw_lmi *cone;
    SW_TRY(make_excerpt(context, scratch, pencil, kept, &cone));
    sw_pool_defer(scratch, release_lmi, cone);
    SW_TRY(sw_pool_status(context, scratch));
    sw_verdict *verdict;
    SW_TRY(examine(context, scratch, &cone->pencil, trust, &verdict));

    *last = verdict->reduced.pencil.block_count == 0;
    if (!*last)
        return relax(context, scratch, pencil, &verdict->reduced, trust, out);
    if (verdict->reduced.lines.columns == 0)
        return SW_OK;
    for (int j = 0; j <= n; j++)
        kept[j] = true;
    mark_line_variables(&verdict->reduced.lines, kept + n + 1);
    return make_excerpt(context, scratch, pencil, kept, out);
}

/* Each step but the last adds at least one hidden direction to those with B(y) = 0. */
sw_status sw_lmi_confine(sw_context *context, const sw_lmi *lmi, sw_trust *trust, sw_lmi **out)
{
    *out = NULL;
    bool last = false;
    sw_status status = SW_OK;
    for (int step = 0; status == SW_OK && !last && step <= lmi->hidden; step++) {
        sw_pool scratch = {0};
        sw_lmi *next = NULL;
        status = take_step(context, &scratch, *out ? *out : lmi, trust, &last, &next);
        sw_pool_release(&scratch);
        if (!next)
            continue;
        next->hidden = next->pencil.variables - sw_lmi_dimension(lmi);
        sw_lmi_destroy(*out);
        *out = next;
    }
    if (status == SW_OK && !last)
        status = SW_FAIL(context, SW_ERR_NUMERIC,
                         "the hidden variables stay unbounded: the LMI is too ill-conditioned for "
                         "double precision");
    if (status != SW_OK) {
        sw_lmi_destroy(*out);
        *out = NULL;
    }
    return status;
}
