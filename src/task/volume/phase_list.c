#include "task/volume/phase_list.h"

#include <math.h>

static sw_phase phase_of(double radius, double ratio, double variance, uint64_t segments)
{
    return (sw_phase){radius, ratio, ratio * sqrt(variance), segments};
}

sw_phase_list sw_list_phases(sw_pool *pool, const sw_budget *budget, const sw_strata *strata,
                             double unit)
{
    int stratum_count = 0;
    const sw_stratum *const stratum = strata ? sw_strata_list(strata, &stratum_count) : NULL;
    sw_phase *const phases = SW_NEW(pool, sw_phase, budget->count + stratum_count);
    const sw_phase **const pointers = SW_NEW(pool, const sw_phase *, budget->count + stratum_count);
    sw_phase_list list = {.phases = pointers};
    for (int i = 0; phases && pointers && i < budget->count; i++) {
        const sw_ratio_estimate *const factor = &budget->factors[i];
        const sw_factor_kind kind = sw_budget_kind(budget, i);
        if (kind != SW_FACTOR_PRESSURE)
            phases[list.count++] = phase_of(factor->radius * unit, factor->ratio, factor->variance,
                                            factor->passes * (uint64_t)budget->chains);
        if (kind == SW_FACTOR_SHARE)
            list.log_chain_ratios += log(factor->ratio);
        for (int k = 0; kind == SW_FACTOR_PRESSURE && k < stratum_count; k++) {
            phases[list.count++] =
                phase_of(stratum[k].low * unit, exp(stratum[k].log_ratio), stratum[k].variance,
                         factor->passes * stratum[k].chains);
            list.log_chain_ratios += stratum[k].log_ratio;
        }
    }
    for (int i = 0; i < list.count; i++)
        pointers[i] = &phases[i];
    return list;
}
