#include "prepare/search.h"

#include <cblas.h>

void sw_search_aim(sw_search *search, double weight)
{
    const int n = search->cone.variables;
    cblas_dcopy(n, search->trace, 1, search->path.objective, 1);
    search->path.objective[n - 1] += weight;
    sw_path_aim(&search->path);
}

sw_status sw_face_unclear(sw_context *context)
{
    return SW_FAIL(
        context, SW_ERR_FLAT,
        "the body is flat or empty, and rounding errors hide the rank of the LMI on it, so "
        "its dimension is unclear; restate the LMI without its hidden equalities");
}
