/* The basis is Legendre's polynomials P_k. The points are spread nearly evenly, so the normal
 * equations are nearly diagonal, and those of a lower degree are their leading block. */
#include "task/volume/trend.h"

#include <gsl/gsl_sf_legendre.h>
#include <lapacke.h>
#include <string.h>

enum { TERMS = SW_TREND_TERMS, CURVES = SW_TREND_CURVES };

/* P_0 to P_TERMS. GSL would abort for an x that roundoff has left beyond 1. */
static void basis_at(double x, double basis[TERMS + 1])
{
    (void)gsl_sf_legendre_Pl_array(TERMS, x < -1.0 ? -1.0 : x < 1.0 ? x : 1.0, basis);
}

void sw_trend_add(sw_sum sums[SW_TREND_SUMS], double x, const double values[SW_TREND_CURVES],
                  double weight)
{
    double basis[TERMS + 1];
    basis_at(x, basis);
    for (int column = 0; column < TERMS + CURVES; column++)
        for (int k = 0; k < TERMS; k++)
            sw_sum_add(&sums[column * TERMS + k],
                       weight * basis[k] *
                           (column < TERMS ? basis[column] : values[column - TERMS]));
}

void sw_trend_fit(sw_trend *trend, const sw_sum sums[SW_TREND_SUMS], int terms)
{
    for (int i = 0; i < SW_TREND_SUMS; i++)
        trend->sums[i] += sw_sum_value(&sums[i]);
    memset(trend->coefficients, 0, sizeof trend->coefficients);
    for (int used = terms < TERMS ? terms : TERMS; used > 0; used--) {
        double system[TERMS + CURVES][TERMS];
        memcpy(system, trend->sums, sizeof system);
        if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', used, CURVES, system[0], TERMS, system[TERMS],
                               TERMS) != 0)
            continue;
        for (int curve = 0; curve < CURVES; curve++)
            memcpy(trend->coefficients[curve], system[TERMS + curve],
                   (size_t)used * sizeof(double));
        return;
    }
}

double sw_trend_value(const sw_trend *trend, int curve, double x)
{
    double basis[TERMS + 1];
    basis_at(x, basis);
    double value = 0.0;
    for (int k = 0; k < TERMS; k++)
        value += trend->coefficients[curve][k] * basis[k];
    return value;
}

/* P_k is the derivative of (P_(k+1) - P_(k-1)) / (2 k + 1). */
static double antiderivative(const sw_trend *trend, int curve, double x)
{
    double basis[TERMS + 1];
    basis_at(x, basis);
    double value = 0.0;
    for (int k = 0; k < TERMS; k++)
        value += trend->coefficients[curve][k] * (basis[k + 1] - (k > 0 ? basis[k - 1] : 0.0)) /
                 (2.0 * k + 1.0);
    return value;
}

double sw_trend_mean(const sw_trend *trend, int curve, double from, double to)
{
    return (antiderivative(trend, curve, to) - antiderivative(trend, curve, from)) / (to - from);
}
