/* The top eigenpair of a symmetric tridiagonal T, with the diagonal alpha and the off-diagonal
 * beta. Laguerre's iteration comes down to the eigenvalue from a bound, inverse iteration from just
 * above it gives the vector y, and y' T y is the answer. */
#include "oracle/lanes/tridiagonal.h"

/* A bound on a loop. The iteration converges cubically, in about four rounds. */
enum { MAX_LAGUERRE = 60 };

/* How far above the eigenvalue the inverse iteration is shifted. */
#define MARGIN BY_PRECISION(1e-4F, 1e-10)

/* Laguerre's step down from x towards the largest root of p(x) = det(x - sign T). With the pivots
 * d_i of that matrix, p'/p = sum d_i'/d_i and -(p'/p)' = sum (d_i'/d_i)^2 - d_i''/d_i. */
static inline vec laguerre_step(const tridiagonal *t, real sign, vec x, vec *inverse_pivots)
{
    vec inverse = 1 / (x - sign * t->alpha[0]);
    vec slope = inverse;
    vec bend = splat(0);
    vec g = slope;
    vec h = slope * slope;
    inverse_pivots[0] = inverse;
    for (int i = 1; i < t->order; i++) {
        const vec coupling = t->beta[i - 1] * t->beta[i - 1] * inverse;
        inverse = 1 / ((x - sign * t->alpha[i]) - coupling);
        bend = coupling * (bend - 2 * slope * slope) * inverse;
        slope = (1 + coupling * slope) * inverse;
        g += slope;
        h += slope * slope - bend;
        inverse_pivots[i] = inverse;
    }
    const real k = (real)t->order;
    return k / (g + square_root(greater((k - 1) * (k * h - g * g), splat(0))));
}

/* Gershgorin's bound, but with the first two rows solved as one. They hold the huge eigenvalue of
 * the wall just left, whose circles would reach far above all the others. */
static vec upper_bound(const tridiagonal *t, real sign)
{
    const int k = t->order;
    if (k == 1)
        return sign * t->alpha[0];
    const vec second = sign * t->alpha[1] + (k > 2 ? t->beta[1] : splat(0));
    const vec half = (sign * t->alpha[0] - second) / 2;
    vec bound = second + half + square_root(half * half + t->beta[0] * t->beta[0]);
    for (int i = 2; i < k; i++) {
        const vec below = i < k - 1 ? t->beta[i] : splat(0);
        bound = greater(bound, sign * t->alpha[i] + t->beta[i - 1] + below);
    }
    return bound;
}

/* From above the largest root, the iteration falls monotonically; it stops just short, where the
 * pivots are still positive. */
vec tridiagonal_top(const tridiagonal *t, real sign, flags wanted, vec *y)
{
    const int k = t->order;
    vec x = upper_bound(t, sign);
    x += MARGIN * magnitude(x) + t->noise;

    vec inverse_pivots[MAX_TRIDIAGONAL];
    vec step = splat(0);
    for (int round = 0; round < MAX_LAGUERRE; round++) {
        step = laguerre_step(t, sign, x, inverse_pivots);
        const vec margin = MARGIN * (magnitude(x - step) + step) + t->noise;
        const flags far = wanted & (step > 4 * margin);
        if (!bits_of(far))
            break;
        x -= only(far, step - margin);
    }

    /* Two inverse iterations. The off-diagonal is positive, so the vector has no sign change. */
    for (int i = 0; i < k; i++)
        y[i] = splat(1);
    for (int round = 0; round < 2; round++) {
        for (int i = 1; i < k; i++)
            y[i] += t->beta[i - 1] * inverse_pivots[i - 1] * y[i - 1];
        y[k - 1] *= step * inverse_pivots[k - 1];
        for (int i = k - 2; i >= 0; i--)
            y[i] = step * inverse_pivots[i] * y[i] + t->beta[i] * inverse_pivots[i] * y[i + 1];
    }
    const vec scale = 1 / square_root(dot(y, y, k));
    vec quotient = splat(0);
    for (int i = k - 1; i >= 0; i--) {
        y[i] *= scale;
        quotient +=
            y[i] * (sign * t->alpha[i] * y[i] + (i < k - 1 ? 2 * t->beta[i] * y[i + 1] : splat(0)));
    }
    return quotient;
}
