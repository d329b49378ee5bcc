/* A chain diffuses, so the segments that it needs grow with the body's largest variance in y: the
 * stretch. Sparse maps with ever more entries (matrix/sparse_factor.h) are compared by their
 * stretch times the cost of a segment. The map only steers the chains, so none of them biases
 * anything. */
#include "ensemble/sparse_map.h"

#include "matrix/sparse_factor.h"
#include "walk/density.h"

#include <math.h>

/* The models are rough, so they must promise this much. */
static const double LEAST_GAIN = 1.25;

/* The warm-up would correct a larger stretch (rounding.c), and so make the map dense again. */
static const double MOST_STRETCH = 2.5;

/* Costs are in cells of a dense map. */
typedef struct search {
    double rest; /* Of a segment, without the map. */
    double best; /* Times the stretch. */
    bool found;
    double log_det;
} search;

static double map_cost(const sw_row_matrix *linear)
{
    return sw_row_matrix_cost(linear) * (sw_row_matrix_is_upper(linear) ? 0.5 : 1.0);
}

/* Nothing tells what a potential costs, and it may well be more than the map. */
static double rest_cost(const sw_ensemble *ensemble)
{
    const sw_density *const density = sw_ensemble_setting(ensemble)->density;
    const double query = sw_ensemble_get_shape(ensemble).query_cells;
    if (density && density->potential)
        return HUGE_VAL;
    return density && density->likelihood ? query + sw_row_matrix_cost(&density->likelihood->linear)
                                          : query;
}

/* Each try has more entries than the last, so their cost ends the loop. */
static sw_status find_map(sw_context *context, const sw_row_matrix *own, search *state,
                          double *dense)
{
    sw_pool pool = {0};
    sw_sparse_factor *factor = NULL;
    const sw_status status = sw_sparse_factor_create(context, &pool, own, &factor);
    for (bool more = factor != NULL; more; more = sw_sparse_factor_grow(factor)) {
        const double cost =
            state->rest + SW_CELLS_A_NONZERO * (double)sw_sparse_factor_nonzeros(factor);
        if (cost >= state->best)
            break;
        const double stretch = sw_sparse_factor_stretch(factor);
        if (stretch <= MOST_STRETCH && cost * stretch < state->best) {
            state->best = cost * stretch;
            state->found = true;
            state->log_det = sw_sparse_factor_write(factor, dense);
        }
    }
    sw_pool_release(&pool);
    return status;
}

/* Rank 0 decides for all, since ranks on other CPUs could choose otherwise. */
static sw_status replace_map(sw_ensemble *ensemble, sw_pool *pool, search *state)
{
    sw_context *const context = sw_ensemble_run(ensemble)->context;
    const sw_row_matrix *const own = &sw_ensemble_setting(ensemble)->to_pencil->linear;
    const size_t cells = own->rows * own->rows;
    double *const dense = SW_NEW(pool, double, cells);
    sw_status status = sw_pool_status(context, pool);
    if (status == SW_OK && sw_comm_rank(context->world) == 0)
        status = find_map(context, own, state, dense);
    SW_TRY(sw_world_agree(context, status));
    sw_comm_broadcast(context->world, 0, state, sizeof *state);
    if (!state->found)
        return SW_OK;
    sw_comm_broadcast(context->world, 0, dense, cells * sizeof *dense);
    const sw_row_matrix sparse = sw_row_matrix_from_dense(pool, own->rows, own->columns, dense);
    SW_TRY(sw_world_status(context, pool));
    return sw_ensemble_replace_axes(ensemble, &sparse, state->log_det);
}

sw_status sw_sparsify_map(sw_ensemble *ensemble)
{
    const sw_row_matrix *const own = &sw_ensemble_setting(ensemble)->to_pencil->linear;
    search state = {.rest = rest_cost(ensemble)};
    state.best = (state.rest + map_cost(own)) / LEAST_GAIN;
    const double cheapest = state.rest + SW_CELLS_A_NONZERO * (double)own->rows;
    bool hopeful = sw_ensemble_body(ensemble)->rounding && cheapest < state.best;
    sw_comm_broadcast(sw_ensemble_run(ensemble)->context->world, 0, &hopeful, sizeof hopeful);
    if (!hopeful)
        return SW_OK;
    sw_pool pool = {0};
    const sw_status status = replace_map(ensemble, &pool, &state);
    sw_pool_release(&pool);
    return status;
}
