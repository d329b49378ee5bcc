#include "support/check.h"
#include "walk/truncated.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum { DRAWS = 20000, CELLS = 20000 };

typedef struct line_law {
    double slope, curvature, from, to;
    double low, high; /* Where all but a negligible part of the mass is. */
} line_law;

static double height(const line_law *law, int cell)
{
    const double t = law->low + (cell + 0.5) * (law->high - law->low) / CELLS;
    return exp(-(t - law->low) * (law->slope + 0.5 * law->curvature * (t + law->low)));
}

/* Kolmogorov's statistic, against the distribution function by quadrature. */
static double distance(const line_law *law, sw_random *random)
{
    static double draws[DRAWS];
    for (int i = 0; i < DRAWS; i++) {
        draws[i] = sw_truncated_draw(random, law->slope, law->curvature, law->from, law->to);
        assert_between(draws[i], law->from, law->to);
    }
    gsl_sort(draws, 1, DRAWS);
    double total = 0.0;
    for (int cell = 0; cell < CELLS; cell++)
        total += height(law, cell);
    double mass = 0.0;
    double largest = 0.0;
    for (int cell = 0, below = 0; cell < CELLS; cell++) {
        mass += height(law, cell) / total;
        const double edge = law->low + (cell + 1) * (law->high - law->low) / CELLS;
        while (below < DRAWS && draws[below] <= edge)
            below++;
        largest = fmax(largest, fabs(mass - (double)below / DRAWS));
    }
    return largest * sqrt(DRAWS);
}

static void draws_follow_their_law(void **state)
{
    (void)state;
    const line_law laws[] = {
        {0, 0, -1, 3, -1, 3},               /* Uniform. */
        {2, 0, -1, 1, -1, 1},               /* Exponential. */
        {-1e-12, 0, -1, 1, -1, 1},          /* Nearly uniform. */
        {-1e6, 0, -HUGE_VAL, 0, -3e-5, 0},  /* Steep and endless. */
        {1, 4, -HUGE_VAL, HUGE_VAL, -4, 4}, /* A whole normal. */
        {0.3, 1, -1, 1, -1, 1},             /* Its peak. */
        {0, 1, -0.1, 2.6, -0.1, 2.6},       /* The peak near an end. */
        {0, 1, 0, HUGE_VAL, 0, 8},          /* Half of it. */
        {-2, 1, -1, 1, -1, 1},              /* A flank. */
        {1e8, 1, 0, 1, 0, 3e-7},            /* 1e8 standard deviations out. */
        {1e-20, 1e-20, -2, 1, -2, 1},       /* Far wider than the interval. */
    };
    sw_random random = sw_random_start(1, 0, 0);
    for (size_t i = 0; i < sizeof laws / sizeof *laws; i++)
        assert_between(distance(&laws[i], &random), 0.2, 2.2);
}

static void an_infinite_integral_gives_no_draw(void **state)
{
    (void)state;
    sw_random random = sw_random_start(1, 0, 0);
    assert_false((bool)isfinite(sw_truncated_draw(&random, 0, 0, 0, HUGE_VAL)));
    assert_false((bool)isfinite(sw_truncated_draw(&random, -1, 0, 0, HUGE_VAL)));
    assert_false((bool)isfinite(sw_truncated_draw(&random, 1, 0, -HUGE_VAL, 0)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(draws_follow_their_law),
                                       cmocka_unit_test(an_infinite_integral_gives_no_draw)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
