/* Every walk with every density that it serves gives exact moments, from points inside the body.
 * `make study-laws` does the same over many seeds. */
#include "support/check.h"
#include "support/laws.h"

#include <math.h>

enum { COUNT = 4000 };

/* Returns the squared errors, in standard errors. */
static double check_pair(sw_context *context, const law *wanted, const law_walk *walk)
{
    law_outcome outcome;
    if (law_run(context, wanted, walk, (uint64_t)(wanted - LAWS), COUNT, &outcome) != SW_OK)
        fail_msg("%s, %s: %s", wanted->name, walk->name, sw_context_message(context));
    if (!(fabs(outcome.z[0]) < 4.5 && fabs(outcome.z[1]) < 4.5 && outcome.inside == 1.0 &&
          outcome.ess > COUNT / 40.0))
        fail_msg("%s, %s: errors of %.2f and %.2f standard errors, ESS %.0f, share inside %g",
                 wanted->name, walk->name, outcome.z[0], outcome.z[1], outcome.ess, outcome.inside);
    return outcome.z[0] * outcome.z[0] + outcome.z[1] * outcome.z[1];
}

static void moments_and_their_errors_are_right(void **state)
{
    double square = 0.0;
    int moments = 0;
    for (const law *wanted = LAWS; wanted < LAWS + LAW_COUNT; wanted++)
        for (const law_walk *walk = LAW_WALKS; walk < LAW_WALKS + LAW_WALK_COUNT; walk++)
            if (law_suits(wanted, walk)) {
                square += check_pair(*state, wanted, walk);
                moments += LAW_MOMENTS;
            }
    assert_true(moments > 250);
    assert_between(sqrt(square / moments), 0.83, 1.17);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(moments_and_their_errors_are_right)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
