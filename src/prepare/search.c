#include "prepare/search.h"

#include <cblas.h>
#include <math.h>

/* A search that goes on to its last weight has met every constant down to this size, in its units.
 */
static const double LEAST_CONSTANT = 1e-70;

void sw_search_aim(sw_search *search, double weight)
{
    const int n = search->cone.variables;
    cblas_dcopy(n, search->trace, 1, search->path.objective, 1);
    search->path.objective[n - 1] += weight;
    sw_path_aim(&search->path);
}

double sw_search_inherited_noise(const sw_search *search, size_t index)
{
    const sw_traces *const trace = &search->body->trace;
    const double tau = fabs(search->late[search->cone.variables - 2]);
    return trace->source ? tau * trace->constant_noise[trace->source[index]] : 0.0;
}

sw_status sw_search_check_constants(const sw_search *search)
{
    const sw_pencil *const pencil = &search->body->pencil;
    const double *unit = search->units.row;
    double hidden = 0.0;
    for (int b = 0; b < pencil->block_count; unit += pencil->blocks[b++].order) {
        const sw_block *const block = &pencil->blocks[b];
        for (size_t e = 0; e < block->entries; e++) {
            const double scaled = block->constant[e] * unit[block->row[e]] * unit[block->row[e]];
            if (block->row[e] == block->column[e] && block->constant[e] != 0.0 &&
                fabs(scaled) < LEAST_CONSTANT)
                hidden = 1.0;
        }
    }
    sw_comm_max(sw_comm_group(search->context), &hidden, 1);
    if (hidden > 0.0)
        return SW_FAIL(search->context, SW_ERR_NUMERIC,
                       "the LMI's constants are too far apart in size to find a point inside; "
                       "leave out any bounds that stand for infinity");
    return SW_OK;
}

sw_status sw_face_unclear(sw_context *context)
{
    return SW_FAIL(
        context, SW_ERR_FLAT,
        "the body is flat or empty, and rounding errors hide the rank of the LMI on it, so "
        "its dimension is unclear; restate the LMI without its hidden equalities");
}
