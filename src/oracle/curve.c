/* An arc lies in the convex hull of its Bezier control points P0, ..., Pd, and P0 is factored, so a
 * line solve towards Pj tells whether that one is inside. The search checks P1 to P(d-1) in turn,
 * and shortens the arc when one is outside. The control points of a shorter arc are means of the
 * earlier ones, so those that were checked stay inside.
 *
 * With r = (1 - s) / s, the arc at the share s of its length is s^d times
 *
 *     G(r) = sum over j of binomial(d, j) r^(d - j) Pj,
 *
 * which now grows with r. So the arc crosses the boundary once if Pd is outside, and never if not.
 * For any u the root of u' G(r) u is at or past that crossing. The search moves the end there, with
 * the u of the chord to the end, and repeats. This is Rayleigh functional iteration, which
 * converges quadratically. */
#include "oracle/curve.h"

#include <math.h>

/* Both iterations converge quadratically, so these only bound their loops. */
enum { MAX_CHORDS = 48, MAX_NEWTON_STEPS = 40 };

/* An end that was cut is not inside, so its theta is at least 1. A solver that gives less than this
 * has missed a wall. */
static const double LEAST_THETA_OF_A_CUT = 0.9;

/* Keeps a control point inside in spite of the eigensolver's error. */
static const double MARGIN = 1.001;

static const double BINOMIAL[SW_MAX_DEGREE + 1][SW_MAX_DEGREE + 1] = {
    {1},
    {1, 1},
    {1, 2, 1},
    {1, 3, 3, 1},
    {1, 4, 6, 4, 1},
    {1, 5, 10, 10, 5, 1},
    {1, 6, 15, 20, 15, 6, 1},
    {1, 7, 21, 35, 35, 21, 7, 1},
    {1, 8, 28, 56, 70, 56, 28, 8, 1}};

typedef struct search {
    sw_oracle *oracle;
    int degree;
    const double *from;
    double length[SW_LANES];
    double theta[SW_LANES]; /* Of the last solve. */
    sw_mask open;           /* Still being searched. */
    sw_mask cut;            /* The end has been moved to a root, so it is not inside. */
    sw_mask failed;
} search;

/* P_point - P0 = sum over k of weight[k] Tk, from the Taylor series at `from`. */
static void control_weights(const search *s, int lane, int point, double *weight)
{
    for (int k = 1; k <= s->degree; k++)
        weight[k] = 0.0;
    double power = 1.0;
    for (int j = 1; j <= point; j++) {
        power *= s->length[lane];
        double term = power * BINOMIAL[point][j] / BINOMIAL[s->degree][j];
        for (int k = j; k <= s->degree; k++) {
            weight[k] += BINOMIAL[k][j] * term;
            term *= s->from[lane];
        }
    }
}

/* Leaves theta above 1 where the control point is outside, and returns the lanes that have a u. */
static sw_mask solve_towards(search *s, int point)
{
    double weights[SW_MAX_DEGREE * SW_LANES] = {0};
    SW_EACH_LANE_IN (lane, s->open) {
        double weight[SW_MAX_DEGREE + 1];
        control_weights(s, lane, point, weight);
        for (int k = 1; k <= s->degree; k++)
            weights[sw_at(k - 1, lane)] = weight[k];
    }
    const sw_mask solved = sw_oracle_solve(s->oracle, s->open, s->degree, weights, s->theta, NULL);
    s->failed |= s->open & ~solved;
    s->open &= solved;

    sw_mask walled = 0;
    SW_EACH_LANE_IN (lane, s->open)
        if (s->theta[lane] > 0.0)
            walled |= sw_lane_bit(lane);
    return walled;
}

/* The positive root of sum over j of g[j] r^(degree - j), where only g[degree] is negative. The
 * sum is convex, so Newton's method falls to the root from any upper bound. */
static double positive_root(int degree, const double *g)
{
    if (degree == 1)
        return -g[1] / g[0];
    if (degree == 2)
        return -2.0 * g[2] / (g[1] + sqrt(g[1] * g[1] - 4.0 * g[0] * g[2]));
    double r = INFINITY;
    for (int j = 0; j < degree; j++)
        if (g[j] > 0.0)
            r = fmin(r, pow(-g[degree] / g[j], 1.0 / (degree - j)));
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        double value = g[0];
        double slope = 0.0;
        for (int j = 1; j <= degree; j++) {
            slope = slope * r + value;
            value = value * r + g[j];
        }
        const double next = r - value / slope;
        if (!(next < r))
            break;
        r = next;
    }
    return r;
}

/* Moves the end to the root of u' P(t) u, if the arc has one. Returns the r of that root, or 0. */
static double cut_at_root(search *s, int lane, const double *forms)
{
    double g[SW_MAX_DEGREE + 1] = {1.0}; /* u' P0 u = 1 */
    for (int point = 1; point <= s->degree; point++) {
        double weight[SW_MAX_DEGREE + 1];
        control_weights(s, lane, point, weight);
        double form = 1.0;
        for (int k = 1; k <= s->degree; k++)
            form += weight[k] * forms[sw_at(k, lane)];
        g[point] = point < s->degree ? BINOMIAL[s->degree][point] * fmax(form, 0.0) : form;
    }
    if (!(g[s->degree] < 0.0))
        return 0.0;
    const double r = positive_root(s->degree, g);
    s->length[lane] /= 1.0 + r;
    s->cut |= sw_lane_bit(lane);
    return r;
}

/* Returns the lanes whose end has moved by more than `tolerance`. */
static sw_mask cut_lanes(search *s, sw_mask lanes, double tolerance)
{
    if (lanes == 0)
        return 0;
    double forms[(SW_MAX_DEGREE + 1) * SW_LANES] = {0};
    sw_oracle_forms(s->oracle, lanes, s->degree, forms);
    sw_mask moved = 0;
    SW_EACH_LANE_IN (lane, lanes)
        if (cut_at_root(s, lane, forms) > tolerance)
            moved |= sw_lane_bit(lane);
    return moved;
}

/* Pj >= least[j] P0 for j up to `point`, and the same holds for the control points of the arc's
 * first share s, and the numbers that de Casteljau's rule makes of least[]. Returns the s that
 * brings the last of those up to 0, and updates them. */
static double safe_share(int point, double *least)
{
    if (least[point] >= 0.0)
        return 1.0;
    double g[SW_MAX_DEGREE + 1];
    for (int j = 0; j <= point; j++)
        g[j] = BINOMIAL[point][j] * least[j];
    const double share = 1.0 / (1.0 + positive_root(point, g));
    for (int level = 1; level < point; level++)
        for (int j = point - 1; j >= level; j--)
            least[j] = (1.0 - share) * least[j - 1] + share * least[j];
    least[point] = 0.0;
    return share;
}

static void bring_control_points_inside(search *s)
{
    double least[SW_LANES][SW_MAX_DEGREE];
    SW_EACH_LANE (lane)
        least[lane][0] = 1.0;
    for (int point = 1; point < s->degree && s->open != 0; point++) {
        const sw_mask walled = solve_towards(s, point);
        SW_EACH_LANE_IN (lane, s->open) {
            least[lane][point] = 1.0 - MARGIN * fmax(s->theta[lane], 0.0);
            s->length[lane] *= safe_share(point, least[lane]);
        }
        /* The last of these walls is mostly near the one that the arc meets: it saves a chord. */
        if (point == s->degree - 1)
            cut_lanes(s, walled, 0.0);
    }
}

static void find_crossings(search *s, double tolerance)
{
    for (int chord = 0; chord < MAX_CHORDS && s->open != 0; chord++) {
        const sw_mask walled = solve_towards(s, s->degree);
        SW_EACH_LANE_IN (lane, s->open & s->cut)
            if (!(s->theta[lane] > LEAST_THETA_OF_A_CUT))
                s->failed |= sw_lane_bit(lane);
        const sw_mask moved = cut_lanes(s, walled & ~s->failed, tolerance);
        s->open = s->degree == 1 ? 0 : moved; /* A line is its own chord. */
    }
    s->failed |= s->open;
}

sw_curve_outcome sw_curve_search(sw_oracle *oracle, sw_mask lanes, int degree, double tolerance,
                                 const double *from, double *to)
{
    search s = {.oracle = oracle, .degree = degree, .from = from, .open = lanes};
    SW_EACH_LANE_IN (lane, lanes)
        s.length[lane] = to[lane] - from[lane];

    bring_control_points_inside(&s);
    find_crossings(&s, tolerance);

    SW_EACH_LANE_IN (lane, lanes) {
        /* An end that was reached keeps its bits. */
        if (!isfinite(s.length[lane]))
            s.failed |= sw_lane_bit(lane);
        else if (s.length[lane] < to[lane] - from[lane])
            to[lane] = from[lane] + s.length[lane];
    }
    return (sw_curve_outcome){.hit = s.cut & ~s.failed, .failed = s.failed};
}
