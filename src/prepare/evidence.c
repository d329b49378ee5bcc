/* A computed ray is only near a true one. The rows that hardly grow along it give equations, whose
 * exact solution it is moved onto. That may level further rows, so it is repeated. */
#include "prepare/evidence.h"

#include <math.h>
#include <string.h>

enum { MOST_REPAIRS = 8 };

/* A slack is zero if it is below about a thirtieth of this share of its terms. The first is for
 * constant blocks, and agrees with tidy.c. The others are tried in turn on a ray. */
static const double SINGULAR = 1e-9;
static const double LEVEL[] = {1e-9, 1e-4, 1e-13};

/* After a repair the level rows cancel to within this share of their terms. */
static const double REPAIRED = 1e-13;

void sw_evidence_mark_rows(const sw_reduced *body, bool *rows)
{
    const size_t order = sw_pencil_order(&body->pencil);
    for (size_t i = 0; i < order; i++) {
        const size_t source = body->trace.source[i];
        rows[source] = rows[sw_selection_twin(&body->kernel, source)] = body->trace.present[source];
    }
}

/* Adds the kernels of a pencil's blocks at tau A0 + A(w). */
static sw_status add_kernels(sw_context *context, sw_pool *scratch, const sw_traced_pencil *traced,
                             const double *w, double tau, double share, sw_basis_style style,
                             sw_selection *selection)
{
    const size_t *source = traced->source;
    for (int b = 0; b < traced->pencil.block_count; source += traced->pencil.blocks[b++].order) {
        const sw_block *const block = &traced->pencil.blocks[b];
        double *const values = SW_NEW(scratch, double, block->entries);
        double *const shift = SW_NEW(scratch, double, block->order);
        SW_TRY(sw_group_status(context, scratch));
        for (size_t e = 0; e < block->entries; e++) {
            const sw_terms terms = sw_block_terms(block, e);
            values[e] = tau * block->constant[e];
            double size = fabs(values[e]);
            for (int k = 0; k < terms.count; k++) {
                values[e] += terms.value[k] * w[sw_terms_variable(terms, k)];
                size += fabs(terms.value[k] * w[sw_terms_variable(terms, k)]);
            }
            if (block->row[e] == block->column[e])
                shift[block->row[e]] = share * size;
        }
        const sw_fading fading = {block, source, values, values, values, shift};
        SW_TRY(sw_selection_add_kernel(context, selection, &fading, style));
    }
    return SW_OK;
}

/* A selection that begins as the body's kernel. */
static sw_status copy_kernel(sw_context *context, sw_pool *scratch, const sw_reduced *body,
                             sw_selection *out)
{
    SW_TRY(sw_selection_create(context, scratch, scratch, body->kernel.lmi, out));
    sw_selection_join(out, &body->kernel, NULL);
    return SW_OK;
}

static sw_status check_inside(sw_context *context, sw_pool *scratch, sw_reduced *body,
                              const double *w, sw_basis_style style, bool *bounded)
{
    const int d = body->pencil.variables;
    const size_t order = sw_pencil_order(body->kernel.lmi);
    long double *const point = SW_NEW(scratch, long double, d + 1);
    bool *const rows = SW_NEW(scratch, bool, order);
    sw_selection kernel;
    SW_TRY(copy_kernel(context, scratch, body, &kernel));
    SW_TRY(add_kernels(context, scratch, &body->trace.constants, w, 1.0, SINGULAR, style, &kernel));
    for (int j = 0; j <= d; j++)
        point[j] = j < d ? (long double)w[j] : 1.0L;
    for (size_t i = 0; i < order; i++)
        rows[i] = body->trace.present[i] && !sw_selection_has(&kernel, i);
    const sw_dual_witness witness = {{rows, kernel.count, kernel.vectors}, point, NULL};
    return sw_check_inside(context, body->checker, &witness, d + body->lines.columns, bounded);
}

sw_status sw_evidence_inside(sw_context *context, sw_reduced *body, const double *point,
                             bool *bounded)
{
    const int last =
        body->trace.constants.pencil.block_count > 0 ? SW_BASIS_COMPUTED : SW_BASIS_ROWS;
    sw_status status = SW_REFUTED;
    for (int style = SW_BASIS_ROWS; style <= last && status == SW_REFUTED; style++) {
        sw_pool scratch = {0};
        status = check_inside(context, &scratch, body, point, (sw_basis_style)style, bounded);
        sw_pool_release(&scratch);
    }
    return status;
}

typedef struct ray_repair {
    sw_context *context;
    sw_pool scratch;
    sw_reduced *body;
    const double *ray;
    sw_hull *level; /* The directions along which `flat` stays zero. */
    sw_selection flat;
    bool *rows;         /* By index of the LMI: those that grow. */
    long double *point; /* The ray, in the parameters of `level`. */
    double *linear, *buffer;
} ray_repair;

/* Moves the ray onto the equations of `flat`, and adds the rows that then do not grow. */
static sw_status repair(ray_repair *work, bool *changed)
{
    sw_hull *const level = work->level;
    const sw_pencil *const lmi = level->lmi;
    sw_form_list forms;
    SW_TRY(sw_selection_forms(work->context, &work->scratch, &work->flat, SW_FORMS_ACROSS, &forms));
    SW_TRY(sw_hull_impose(work->context, level, &forms, NULL, 0));
    for (int j = 0; j < lmi->variables; j++)
        if (level->free[j])
            work->point[level->number[j]] = (long double)work->ray[work->body->exact->number[j]];
    work->point[level->parameters] = 0.0L;

    *changed = false;
    for (size_t i = 0; i < work->flat.offset[lmi->block_count]; i++) {
        work->rows[i] &= !sw_selection_has(&work->flat, i);
        if (!work->rows[i])
            continue;
        const sw_sparse_vector row = sw_selection_row(&work->flat, i);
        sw_restriction restricted = {.linear = work->linear};
        memset(work->linear, 0, (size_t)level->parameters * sizeof *work->linear);
        sw_hull_restrict(level, &(sw_form){row, row},
                         sw_block_lookup(&lmi->blocks[row.block], row.lead, row.lead, work->buffer),
                         &restricted);
        double margin = 0.0;
        for (int j = 0; j < level->parameters; j++) {
            const double term = work->linear[j] * (double)work->point[j];
            margin += term - REPAIRED * fabs(term);
        }
        if (!(margin > 0.0)) {
            sw_selection_add_row(&work->flat, i);
            *changed = true;
        }
    }
    return SW_OK;
}

static sw_status check_ray(ray_repair *work, double share, sw_basis_style style, bool *level_rows)
{
    sw_context *const context = work->context;
    sw_pool *const scratch = &work->scratch;
    sw_reduced *const body = work->body;
    const sw_pencil *const lmi = body->kernel.lmi;
    work->rows = SW_NEW(scratch, bool, sw_pencil_order(lmi));
    work->point = SW_NEW(scratch, long double, lmi->variables + 1);
    work->linear = SW_NEW(scratch, double, lmi->variables);
    work->buffer = SW_NEW(scratch, double, lmi->variables + 1);
    SW_TRY(sw_selection_create(context, scratch, scratch, lmi, &work->flat));
    SW_TRY(sw_hull_copy(context, body->exact, true, &work->level));
    sw_evidence_mark_rows(body, work->rows);
    const sw_traced_pencil pencil = {body->pencil, body->trace.source};
    SW_TRY(add_kernels(context, scratch, &pencil, work->ray, 0.0, share, style, &work->flat));
    for (size_t i = 0; i < sw_pencil_order(&body->pencil); i++)
        level_rows[i] |= work->flat.rows[body->trace.source[i]];
    bool changed = true;
    for (int round = 0; round < MOST_REPAIRS && changed; round++)
        SW_TRY(repair(work, &changed));

    sw_selection kernel;
    SW_TRY(copy_kernel(context, scratch, body, &kernel));
    sw_selection_join(&kernel, &work->flat, NULL);
    const sw_dual_witness witness = {{work->rows, kernel.count, kernel.vectors}, work->point, NULL};
    const sw_subspace level = sw_hull_witness(work->level);
    return sw_check_ray(context, body->checker, &witness, &level);
}

sw_status sw_evidence_ray(sw_context *context, sw_reduced *body, const double *ray, bool *level)
{
    const bool matrices = body->pencil.blocks[0].kind != SW_BLOCK_DIAGONAL;
    sw_status status = SW_REFUTED;
    for (size_t k = 0; k < sizeof LEVEL / sizeof *LEVEL + matrices && status == SW_REFUTED; k++) {
        const bool extra = k == sizeof LEVEL / sizeof *LEVEL;
        ray_repair work = {.context = context, .body = body, .ray = ray};
        status = check_ray(&work, LEVEL[extra ? 0 : k],
                           extra ? SW_BASIS_COMPUTED : SW_BASIS_FRACTIONS, level);
        sw_hull_destroy(work.level);
        sw_pool_release(&work.scratch);
    }
    return status;
}
