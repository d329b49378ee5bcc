/* The pilot's points over their least effective sample size are the longest autocorrelation time
 * tau, in steps. Where correlations fall geometrically, as exp(-2 k / tau) at lag k, points that
 * are 1.5 tau apart have a correlation of 0.05, and are worth 90% of independent ones. */
#include "sampler/thinning.h"

#include "sampler/stopping_rule.h"

#include <math.h>

static const double SPACING = 1.5;

/* Gives tau to about 15%, for a fifth of what 1000 points then cost. */
static const double PILOT_ESS = 300.0;

/* Beyond this the user should decide what to spend. The run then reports that it has not mixed. */
static const double LONGEST = 5000.0;

double sw_thinning_shortfall(double min_ess, double max_rhat)
{
    const double mixing = sw_mixing_shortfall(min_ess, max_rhat);
    return isnan(mixing) ? mixing : fmax(mixing, PILOT_ESS / min_ess);
}

uint64_t sw_thinning_longest_pilot(int chains)
{
    return (uint64_t)fmax(PILOT_ESS / chains, 10.0) * (uint64_t)(LONGEST / SPACING);
}

void sw_thinning_choose(sw_thinning *thinning, uint64_t points, double min_ess)
{
    const double length = ceil(SPACING * (double)points / min_ess);
    /* Chains that do not move at all gain nothing by thinning. */
    *thinning = (sw_thinning){.walk_length = isnan(length) ? 1 : (uint64_t)fmin(length, LONGEST)};
}

sw_status sw_thinning_archive(sw_context *context, sw_thinning *thinning, sw_archive *archive)
{
    if (sw_archive_has(archive, "thinning", thinning->piloting || thinning->walk_length > 0))
        sw_archive_shared(archive, "thinning", thinning, sizeof *thinning);
    else
        *thinning = (sw_thinning){0};
    SW_TRY(sw_archive_status(archive));
    if (thinning->walk_length > UINT32_MAX)
        return SW_FAIL(context, SW_ERR_INPUT, "the checkpoint's walk length is damaged");
    return SW_OK;
}
