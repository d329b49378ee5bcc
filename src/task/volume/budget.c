/* The logarithm of the volume is a sum of independent terms, one for each factor. Factor i has had
 * p_i passes and has the variance v_i, so one pass of it has the deviation d_i = sqrt(v_i p_i). The
 * cheapest way to a total variance V gives it d_i (sum of all d) / V passes: Neyman's allocation.
 * The d_i are themselves estimates, so that goal is approached in strides, each a new plan. */
#include "task/volume/budget.h"

#include "stats/interval.h"

#include <math.h>

/* A chain is long enough once its own ratio has at most this relative variance. More chains do not
 * make up for short ones, which would all still remember the warm-up. */
static const double CHAIN_VARIANCE = 0.5;

/* The same for its own pressure, which lies between 0 and 1. */
static const double CHAIN_PRESSURE_VARIANCE = 0.01;

/* A phase whose chains need this many times the passes that a round body would is not mixing. */
static const double STUCK = 3000.0;

/* A line's weight is at most 1, so with this much weight in all, no rare direction that has not
 * been drawn can matter. */
static const double INNER_WEIGHT = 30.0;

/* And one more line of weight 1 may move the estimate by a tenth of the half-width at most. */
static const double INNER_HALF_WIDTHS = 10.0;

/* More lines than a run could ever draw: the inner ball then lies outside the body. */
static const double MOST_LINES = 1e12;

/* Early deviations are rough. So a goal that is DISTANT times the work done is approached to a
 * quarter of the way first, and no stride multiplies the work by more than MOST_GROWTH. */
static const double DISTANT = 8.0;
static const double FIRST_STRIDE = 0.25;
static const double MOST_GROWTH = 64.0;

/* A variance within NEAR times its goal, or a stride that would add under 5%, is finished by
 * growing every factor alike. That aims a little past the goal, so as not to end in many tiny
 * plans, and at no more than half as much work again. */
static const double NEAR = 1.4;
static const double LEAST_GROWTH = 1.05;
static const double OVERSHOOT = 0.02;
static const double MOST_EVEN_GROWTH = 1.5;

/* Chains that are too short are lengthened a fifth beyond their need, which is itself an estimate,
 * and at most fourfold at a time. */
static const double LENGTH_MARGIN = 1.2;
static const double MOST_LENGTHENING = 4.0;

/* Keeps a plan within a uint64_t. */
static const double MOST_PASSES = 1e18;

/* A bound on a loop, far above what any run that mixes has needed. */
enum { MAX_PLANS = 200 };

/* The run that has an effort of 1. What is left of the start falls exponentially with the effort,
 * so it need only grow with the logarithm of the chains, and is far below any error at MOST_EFFORT.
 */
static const double USUAL_ERROR = 0.1;
static const double USUAL_CHAINS = 32.0;
static const double DOUBLINGS_PER_EFFORT = 4.0;
static const double MOST_EFFORT = 8.0;

/* The progress never shows a run that goes on as finished. */
static const double MOST_PROGRESS = 0.99;

double sw_effort(double error)
{
    return fmax(1.0, fmin(USUAL_ERROR / error, MOST_EFFORT));
}

double sw_crowded_effort(double effort, int chains)
{
    return effort * (1.0 + fmax(log2(chains / USUAL_CHAINS), 0.0) / DOUBLINGS_PER_EFFORT);
}

sw_factor_kind sw_budget_kind(const sw_budget *budget, int factor)
{
    if (budget->ends_with_lines && factor == budget->count - 1)
        return SW_FACTOR_LINES;
    return budget->pressure_range > 0.0 && factor == 1 ? SW_FACTOR_PRESSURE : SW_FACTOR_SHARE;
}

sw_budget sw_budget_if_whole(sw_budget budget)
{
    for (int i = 0; i < budget.count; i++)
        if (!(budget.factors[i].ratio > 0.0))
            budget.count = 0;
    return budget;
}

static double variance(const sw_budget *budget)
{
    double sum = 0.0;
    for (int i = 0; i < budget->count; i++)
        sum += budget->factors[i].variance;
    return sum;
}

double sw_budget_standard_error(const sw_budget *budget)
{
    return sqrt(variance(budget));
}

/* The standard deviation of one pass. */
static double deviation(const sw_ratio_estimate *factor)
{
    return sqrt(factor->variance * (double)factor->passes);
}

/* The Welch-Satterthwaite degrees of freedom of a sum of independent variances:
 * those at hand, or those that a run ends with when each is in proportion to its deviation. They
 * are held to those of the phases, or a phase's variance that was small by luck would raise them.
 */
static double freedom(const sw_budget *budget, bool at_the_end)
{
    double sum = 0.0;
    double squares = 0.0;
    for (int i = 0; i < budget->count; i++) {
        const sw_ratio_estimate *const factor = &budget->factors[i];
        const double part = at_the_end ? deviation(factor) : factor->variance;
        sum += part;
        squares += part * part / factor->freedom;
    }
    const double found = squares > 0.0 && isfinite(squares) ? sum * sum / squares : 1.0;
    const double most = (budget->chains - 1.0) * (budget->count - budget->ends_with_lines);
    return fmax(1.0, fmin(found, most));
}

double sw_budget_freedom(const sw_budget *budget)
{
    return freedom(budget, false);
}

static double quantile(const sw_budget *budget, bool at_the_end)
{
    return sw_student_quantile(freedom(budget, at_the_end), budget->confidence);
}

double sw_budget_half_width(const sw_budget *budget)
{
    return quantile(budget, false) * sw_budget_standard_error(budget);
}

static double least_passes(const sw_budget *budget, int i)
{
    const sw_ratio_estimate *const factor = &budget->factors[i];
    const double passes = (double)factor->passes;
    if (!isfinite(factor->variance))
        return 2.0 * passes;
    const double of_chain = factor->variance * budget->chains;
    if (sw_budget_kind(budget, i) == SW_FACTOR_SHARE)
        return of_chain * passes / CHAIN_VARIANCE;
    if (sw_budget_kind(budget, i) == SW_FACTOR_PRESSURE)
        return of_chain / pow(budget->pressure_range, 2) * passes / CHAIN_PRESSURE_VARIANCE;
    return fmax(INNER_WEIGHT, INNER_HALF_WIDTHS / budget->half_width) /
           (factor->ratio * budget->chains);
}

/* What remains near the goal is spread evenly, so that the phases whose variance happens to look
 * small are not the ones left short. */
sw_verdict sw_budget_plan(const sw_budget *budget, double *expected)
{
    double deviations = 0.0;
    double done = 0.0;
    for (int i = 0; i < budget->count; i++) {
        const double least = least_passes(budget, i);
        if (sw_budget_kind(budget, i) != SW_FACTOR_LINES ? least > STUCK * budget->mixing_passes
                                                         : !(least * budget->chains < MOST_LINES))
            return SW_VERDICT_STUCK;
        deviations += deviation(&budget->factors[i]);
        done += (double)budget->factors[i].passes;
    }
    const double excess = pow(sw_budget_half_width(budget) / budget->half_width, 2);
    const double per_deviation = deviations * pow(quantile(budget, true) / budget->half_width, 2);
    const double goal = per_deviation * deviations;
    const double stride =
        goal > DISTANT * done ? fmin(FIRST_STRIDE, MOST_GROWTH * done / goal) : 1.0;
    *expected = isfinite(goal) ? fmax(goal, done * fmin(excess, MOST_EVEN_GROWTH)) : done;

    sw_verdict verdict = SW_VERDICT_MET;
    for (int i = 0; i < budget->count; i++) {
        sw_ratio_estimate *const factor = &budget->factors[i];
        const double passes = (double)factor->passes;
        const double least = least_passes(budget, i);
        double wanted =
            least > passes ? fmin(LENGTH_MARGIN * least, MOST_LENGTHENING * passes) : 0.0;
        if (isfinite(excess) && excess > 1.0) {
            const bool near = excess < NEAR || stride * goal < LEAST_GROWTH * done;
            wanted = fmax(wanted, near ? passes * fmin(excess + OVERSHOOT, MOST_EVEN_GROWTH)
                                       : stride * per_deviation * deviation(factor));
        }
        factor->planned = (uint64_t)ceil(fmax(passes, fmin(wanted, MOST_PASSES)));
        if (factor->planned > factor->passes)
            verdict = SW_VERDICT_PLANNED;
    }
    return verdict;
}

/* The factor that is furthest behind its plan, so that a run that stops early has spent evenly. */
static int furthest_behind(const sw_budget *budget)
{
    int furthest = -1;
    double least = 1.0;
    for (int i = 0; i < budget->count; i++) {
        const sw_ratio_estimate *const factor = &budget->factors[i];
        if (factor->passes < factor->planned &&
            (double)factor->passes <= least * (double)factor->planned) {
            least = (double)factor->passes / (double)factor->planned;
            furthest = i;
        }
    }
    return furthest;
}

int sw_budget_next(const sw_budget *budget, sw_spending *spending, double *expected,
                   sw_progress *progress)
{
    progress->stage = "measuring";
    if (furthest_behind(budget) < 0) {
        const sw_verdict verdict = sw_budget_plan(budget, expected);
        spending->stuck = verdict == SW_VERDICT_STUCK ||
                          (verdict == SW_VERDICT_PLANNED && ++spending->plans > MAX_PLANS);
        progress->fraction = 1.0;
        if (verdict == SW_VERDICT_MET || spending->stuck)
            return -1;
    }
    double spent = 0.0;
    for (int i = 0; i < budget->count; i++)
        spent += (double)budget->factors[i].passes;
    progress->fraction = *expected > 0.0 ? fmin(spent / *expected, MOST_PROGRESS) : 0.0;
    return furthest_behind(budget);
}
