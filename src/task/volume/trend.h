/* Two smooth curves through noisy points on [-1, 1], by weighted least squares. They are control
 * variates: a poor fit costs variance, and biases nothing. Not collective. */
#ifndef SW_TASK_VOLUME_TREND_H
#define SW_TASK_VOLUME_TREND_H

#include "core/stored.h"
#include "core/sum.h"

enum { SW_TREND_TERMS = 8, SW_TREND_CURVES = 2 };
enum { SW_TREND_SUMS = (SW_TREND_TERMS + SW_TREND_CURVES) * SW_TREND_TERMS };

/* Plain data. Start from zeros. */
typedef struct sw_trend {
    double sums[SW_TREND_SUMS]; /* The normal equations by columns, then their right-hand sides. */
    double coefficients[SW_TREND_CURVES][SW_TREND_TERMS];
} sw_trend;
SW_ASSERT_STORED(sw_trend, 768);

/* Adds a point to sums that are on their way to sw_trend_fit(). */
void sw_trend_add(sw_sum sums[SW_TREND_SUMS], double x, const double values[SW_TREND_CURVES],
                  double weight);

/* Takes in those points, and fits polynomials with at most `terms` terms to all that it has. */
void sw_trend_fit(sw_trend *trend, const sw_sum sums[SW_TREND_SUMS], int terms);

double sw_trend_value(const sw_trend *trend, int curve, double x);

/* The exact mean of a curve between two points. */
double sw_trend_mean(const sw_trend *trend, int curve, double from, double to);

#endif
