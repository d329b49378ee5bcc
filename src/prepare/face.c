/* Between the two ends of the search's window, the part of S that is zero on the whole cone shrinks
 * as t does. That part, with the point of the path, is a witness: the inverse of S is the dual
 * matrix of one step of facial reduction, or of emptiness if tau vanishes too.
 *
 * If the checker refutes every such witness, a careful attempt changes its parameters. Any other
 * takes the face on trust, by the sizes of the slacks alone. */
#include "prepare/face.h"

#include "prepare/rank.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* Over the window, a slack that vanishes as the root of t keeps less than this share of itself. */
static const double FADING = 0.4;

/* A slack is lost in rounding when it comes this close to the body's resolution. */
static const double NEAR_RESOLUTION = 1e-3;

/* With less, earlier restrictions have left too few digits to tell a face from a thin body. */
static const double LEAST_RESOLUTION = 1e4;

/* An error e in a vector v leaves only e^2 in v'Fv, but e in Fv. So where v'Fv is zero to rounding,
 * an equation of Fv = 0 that is less than this share of its noise may be all error. */
static const double CLEAR = 1e-6;

/* The diagonal of S over the window, by index of the cone, whose last is tau's. */
typedef struct window {
    size_t tau;
    double growth; /* Of the whole of S. */
    double *early, *late;
    double *cancellation; /* The size of the late entry's terms, over itself. */
    bool *vanishing, *rounded;
    bool any_vanishing, any_rounded; /* Apart from tau. */
} window;

static void measure_cancellation(const sw_search *search, double *size, window *seen)
{
    double *magnitude = seen->cancellation;
    for (int j = 0; j < search->cone.variables; j++)
        size[j] = fabs(search->late[j]) + search->path.barrier.width[j];
    for (int b = 0; b < search->cone.block_count; magnitude += search->cone.blocks[b++].order) {
        const sw_block *const block = &search->cone.blocks[b];
        for (size_t e = 0; e < block->entries; e++)
            if (block->row[e] == block->column[e])
                magnitude[block->row[e]] = sw_entry_magnitude(block, e, size, 1.0);
        sw_grid_sum(block->grid, magnitude, (size_t)block->order);
    }
    for (size_t i = 0; i < seen->tau; i++)
        seen->cancellation[i] =
            fmax(seen->cancellation[i], sw_search_inherited_noise(search, i) / search->body->loss) /
            seen->late[i];
}

static sw_status look(sw_search *search, sw_pool *pool, window *seen)
{
    const int n = search->cone.variables;
    const size_t tau = sw_pencil_order(&search->body->pencil);
    *seen = (window){.tau = tau,
                     .growth = cblas_ddot(n, search->trace, 1, search->late, 1) /
                               cblas_ddot(n, search->trace, 1, search->early, 1),
                     .early = SW_NEW(pool, double, tau + 1),
                     .late = SW_NEW(pool, double, tau + 1),
                     .cancellation = SW_NEW(pool, double, tau + 1),
                     .vanishing = SW_NEW(pool, bool, tau + 1),
                     .rounded = SW_NEW(pool, bool, tau + 1)};
    double *const size = SW_NEW(pool, double, n);
    SW_TRY(sw_group_status(search->context, pool));
    sw_pencil_diagonal(&search->cone, search->early, seen->early);
    sw_pencil_diagonal(&search->cone, search->late, seen->late);
    measure_cancellation(search, size, seen);
    for (size_t i = 0; i <= tau; i++) {
        seen->vanishing[i] = seen->late[i] < SW_VANISHING * seen->growth * seen->early[i];
        seen->rounded[i] =
            i < tau && seen->vanishing[i] &&
            seen->cancellation[i] > NEAR_RESOLUTION * sw_reduced_resolution(search->body);
        seen->any_vanishing |= i < tau && seen->vanishing[i];
        seen->any_rounded |= seen->rounded[i];
    }
    return SW_OK;
}

/* The rows of the pencil that are `marked`, or all for NULL. */
static sw_status select_rows(sw_search *search, const bool *marked, sw_selection *out)
{
    sw_reduced *const body = search->body;
    SW_TRY(
        sw_selection_create(search->context, &search->pool, &body->lasting, body->kernel.lmi, out));
    const size_t order = sw_pencil_order(&body->pencil);
    for (size_t i = 0; i < order; i++)
        if ((!marked || marked[i]) && body->trace.present[body->trace.source[i]])
            sw_selection_add_row(out, body->trace.source[i]);
    return SW_OK;
}

static sw_status add_kernels(sw_search *search, const window *seen, sw_basis_style style,
                             sw_selection *selection)
{
    const int n = search->cone.variables;
    double *const points = SW_NEW(&search->pool, double, 2 * n);
    SW_TRY(sw_group_status(search->context, &search->pool));
    cblas_daxpy(n, seen->growth, search->early, 1, points, 1);
    cblas_dcopy(n - 1, search->late, 1, points + n, 1);
    const size_t *source = search->body->trace.source;
    for (int b = 0; b < search->body->pencil.block_count;
         source += search->cone.blocks[b++].order) {
        const sw_block *const block = &search->cone.blocks[b];
        if (block->kind == SW_BLOCK_DIAGONAL || block->grid)
            continue;
        double *const values = SW_NEW(&search->pool, double, (3 * block->entries));
        SW_TRY(sw_group_status(search->context, &search->pool));
        const sw_fading fading = {
            block, source, values, values + block->entries, values + 2 * block->entries, NULL};
        sw_block_values(block, points, values);
        sw_block_values(block, search->late, values + block->entries);
        sw_block_values(block, points + n, values + 2 * block->entries);
        SW_TRY(sw_selection_add_kernel(search->context, selection, &fading, style));
    }
    return SW_OK;
}

/* The selection, at a point of the cone. */
static sw_status make_witness(sw_search *search, const sw_selection *selection, const double *at,
                              sw_dual_witness *out)
{
    const sw_reduced *const body = search->body;
    const int n = search->cone.variables;
    const size_t rows = sw_pencil_order(selection->lmi);
    const size_t order = sw_pencil_order(&body->pencil);
    long double *const point = SW_NEW(&search->pool, long double, n);
    double *const shift = SW_NEW(&search->pool, double, rows + 1);
    SW_TRY(sw_group_status(search->context, &search->pool));
    for (int j = 0; j < n; j++)
        point[j] = (long double)at[j];
    for (size_t i = 0; i < order; i++) {
        const size_t source = body->trace.source[i];
        shift[source] = shift[sw_selection_twin(selection, source)] =
            at[n - 1] / (search->units.row[i] * search->units.row[i]);
    }
    shift[rows] = at[n - 1];
    *out = (sw_dual_witness){sw_selection_part(selection), point, shift};
    return SW_OK;
}

static sw_status check_clarity(sw_search *search, const sw_selection *selection)
{
    sw_form_list forms;
    sw_hull *trial = NULL;
    SW_TRY(sw_selection_forms(search->context, &search->pool, selection, SW_FORMS_ACROSS, &forms));
    SW_TRY(sw_hull_copy(search->context, search->body->exact, false, &trial));
    sw_status status = sw_hull_impose(search->context, trial, &forms, search->units.variable, 0);
    if (status == SW_OK && trial->weakest < CLEAR)
        status = SW_FAIL(search->context, SW_REFUTED,
                         "the kernel of a singular block is known only roughly");
    sw_hull_destroy(trial);
    return status;
}

/* SW_OK if the checker accepts the face, and SW_ERR_EMPTY if it accepts that instead. */
static sw_status check_selection(sw_search *search, const sw_selection *selection,
                                 bool tau_vanishes, sw_hull *trial)
{
    sw_context *const context = search->context;
    sw_dual_witness witness;
    sw_form_list forms;
    if (selection->count > 0 && !tau_vanishes)
        SW_TRY(check_clarity(search, selection));
    SW_TRY(make_witness(search, selection, search->late, &witness));
    SW_TRY(sw_selection_forms(context, &search->pool, selection, SW_FORMS_WITHIN, &forms));
    SW_TRY(sw_hull_impose(context, trial, &forms, search->units.variable, 0));
    const sw_subspace face = sw_hull_witness(trial);
    sw_status status = SW_FAIL(context, SW_REFUTED, "a slack that was taken for zero is not");
    if (!memchr(forms.contradicted, true, forms.count))
        status = sw_check_face(context, search->body->checker, &witness, &face);
    if (status != SW_REFUTED || !tau_vanishes)
        return status;
    SW_TRY(sw_check_empty(context, search->body->checker, &witness, &face));
    return SW_ERR_EMPTY;
}

/* Restricts the body and sets *done if the checker accepts the marked rows, and the kernels in that
 * style. Otherwise the message says why not. */
static sw_status try_face(sw_search *search, const window *seen, const bool *marked,
                          sw_basis_style style, bool *done)
{
    sw_reduced *const body = search->body;
    sw_selection selection;
    SW_TRY(select_rows(search, marked, &selection));
    if (style != SW_BASIS_ROWS)
        SW_TRY(add_kernels(search, seen, style, &selection));
    if (style == SW_BASIS_ROWS ? !memchr(marked, true, seen->tau) : selection.count == 0)
        return SW_OK;
    sw_hull *trial = NULL;
    SW_TRY(sw_hull_copy(search->context, body->exact, false, &trial));
    const sw_status status = check_selection(search, &selection, seen->vanishing[seen->tau], trial);
    sw_hull_destroy(trial);
    if (status != SW_OK)
        return status == SW_REFUTED ? SW_OK : status;
    *done = true;
    return sw_reduced_annul(search->context, body, &selection, search->units.variable, true);
}

sw_status sw_face_try_early(sw_search *search, bool *done)
{
    if (!sw_reduced_is_checked(search->body))
        return SW_OK;
    window seen;
    SW_TRY(look(search, &search->pool, &seen));
    const bool same =
        search->vanished && memcmp(search->vanished, seen.vanishing, seen.tau + 1) == 0;
    search->repeats = same ? search->repeats + 1 : 0;
    search->vanished = seen.vanishing;
    return search->repeats == 1 ? try_face(search, &seen, seen.vanishing, SW_BASIS_ROWS, done)
                                : SW_OK;
}

static sw_status rechart(sw_search *search, const window *seen, bool *done)
{
    bool *const suspects = SW_NEW(&search->pool, bool, seen->tau);
    SW_TRY(sw_group_status(search->context, &search->pool));
    for (size_t i = 0; i < seen->tau; i++)
        suspects[i] = seen->cancellation[i] > SW_SUSPECT_CANCELLATION;
    return sw_reduced_rechart(search->context, search->body, suspects, done);
}

sw_status sw_face_rechart(sw_search *search, bool *done)
{
    window seen;
    if (search->body->complete)
        return SW_OK;
    SW_TRY(look(search, &search->pool, &seen));
    return rechart(search, &seen, done);
}

sw_status sw_face_confirm_empty(sw_search *search)
{
    sw_context *const context = search->context;
    sw_reduced *const body = search->body;
    if (!sw_reduced_is_checked(body))
        return SW_ERR_EMPTY;
    sw_selection all;
    sw_dual_witness witness;
    SW_TRY(select_rows(search, NULL, &all));
    SW_TRY(make_witness(search, &all, search->path.barrier.point, &witness));
    const sw_status status = sw_check_empty(context, body->checker, &witness, NULL);
    bool recharted = false;
    if (status == SW_REFUTED)
        SW_TRY(sw_face_rechart(search, &recharted));
    if (recharted)
        return SW_OK;
    SW_TRY(sw_reduced_heed(context, body, status));
    return SW_ERR_EMPTY;
}

/* Tries each kind of witness, and then new parameters. */
static sw_status reduce_with_proof(sw_search *search, const window *seen, bool *done)
{
    sw_set_message(search->context, "no dual matrix shows which slacks must be zero");
    SW_TRY(try_face(search, seen, seen->vanishing, SW_BASIS_FRACTIONS, done));
    if (!*done)
        SW_TRY(try_face(search, seen, seen->vanishing, SW_BASIS_COMPUTED, done));
    if (!*done)
        SW_TRY(try_face(search, seen, seen->vanishing, SW_BASIS_ROWS, done));
    if (!*done && memcmp(seen->rounded, seen->vanishing, seen->tau) != 0)
        SW_TRY(try_face(search, seen, seen->rounded, SW_BASIS_ROWS, done));
    if (!*done)
        SW_TRY(rechart(search, seen, done));
    return *done ? SW_OK : sw_reduced_heed(search->context, search->body, SW_REFUTED);
}

/* Near the minimum no slack is far below its largest value on the cone, so one that is lost in
 * rounding is zero for all that the input can tell. One that only shrinks might still level off at
 * a tiny size, so it is taken on trust only when there is none of the first kind. */
sw_status sw_face_reduce(sw_search *search)
{
    sw_reduced *const body = search->body;
    if (body->complete)
        return sw_face_unclear(search->context);
    window seen;
    SW_TRY(look(search, &search->pool, &seen));
    bool done = false;
    if (sw_reduced_is_checked(body))
        SW_TRY(reduce_with_proof(search, &seen, &done));
    if (done)
        return SW_OK;

    if (sw_reduced_resolution(body) < LEAST_RESOLUTION)
        return sw_face_unclear(search->context);
    SW_TRY(sw_search_check_constants(search));
    if (!seen.any_rounded && seen.late[seen.tau] < FADING * seen.growth * seen.early[seen.tau])
        return SW_ERR_EMPTY;
    if (!seen.any_vanishing)
        return sw_rank_reduce(search);
    sw_selection trusted;
    SW_TRY(select_rows(search, seen.any_rounded ? seen.rounded : seen.vanishing, &trusted));
    return sw_reduced_annul(search->context, body, &trusted, search->units.variable, false);
}
