/* The acceleration of an arc of degree d is the polynomial that matches the force at d - 1 Gauss
 * points of its time. Picard's iteration finds it: take the forces along the arc as it is,
 * interpolate, and integrate twice. Each round gains two orders in the time. */
#include "walk/arc_fit.h"

#include <gsl/gsl_integration.h>
#include <math.h>
#include <string.h>

enum { MAX_NODES = SW_MAX_DEGREE - 1 };

/* An energy or a squared defect beyond this is taken for infinite, before it can overflow. */
static const double IMMENSE = 1e100;

/* The share of the way to a wall that is inside in spite of the eigensolver's error. */
static const double SHORT_OF_WALL = 0.9999;

struct sw_arc_fitter {
    const sw_walk_setting *setting;
    sw_energy *energy;
    int degree;
    double node[MAX_NODES];             /* As shares of the time. */
    double basis[MAX_NODES][MAX_NODES]; /* The coefficients of each node's Lagrange polynomial. */
    double *terms;                      /* c2, ..., c_degree */
    double *gradients;                  /* One at each node. */
    double *point;
    double *origin; /* A vector of zeros. */
};

/* One arc for each lane. */
typedef struct attempt {
    sw_mask lanes; /* Those whose energy has been finite so far. */
    const double *y, *v, *time;
} attempt;

static void set_nodes(sw_arc_fitter *fitter)
{
    const int count = fitter->degree - 1;
    /* GSL has tables for these counts, so it allocates nothing, except for a lone node. */
    gsl_integration_glfixed_table *const table =
        count > 1 ? gsl_integration_glfixed_table_alloc((size_t)count) : NULL;
    fitter->node[0] = 0.5;
    for (int j = 0; table && j < count; j++) {
        double weight;
        (void)gsl_integration_glfixed_point(0.0, 1.0, (size_t)j, &fitter->node[j], &weight, table);
    }
    if (table)
        gsl_integration_glfixed_table_free(table);

    for (int j = 0; j < count; j++) {
        double *const basis = fitter->basis[j];
        basis[0] = 1.0;
        for (int other = 0; other < count; other++)
            for (int k = count - 1; other != j && k >= 0; k--)
                basis[k] = ((k > 0 ? basis[k - 1] : 0.0) - fitter->node[other] * basis[k]) /
                           (fitter->node[j] - fitter->node[other]);
    }
}

sw_arc_fitter *sw_arc_fitter_new(sw_pool *pool, const sw_walk_setting *setting, sw_energy *energy,
                                 int degree)
{
    const size_t vectors = sw_at((degree - 1) * setting->dimension, 0);
    sw_arc_fitter fitter = {.setting = setting,
                            .energy = energy,
                            .degree = degree,
                            .terms = SW_NEW(pool, double, vectors),
                            .gradients = SW_NEW(pool, double, vectors),
                            .point = SW_NEW(pool, double, sw_at(setting->dimension, 0)),
                            .origin = SW_NEW(pool, double, sw_at(setting->dimension, 0))};
    set_nodes(&fitter);
    return sw_pool_copy(pool, &fitter, 1, sizeof fitter);
}

static double *vector(const sw_arc_fitter *fitter, double *vectors, int index)
{
    return vectors + sw_at(index * fitter->setting->dimension, 0);
}

static size_t bytes(const sw_arc_fitter *fitter, int vectors)
{
    return sw_at(vectors * fitter->setting->dimension, 0) * sizeof(double);
}

/* to += scale (share time)^power from */
static void add(const sw_arc_fitter *fitter, const attempt *arc, double scale, double share,
                int power, const double *from, double *to)
{
    double factor[SW_LANES] = {0};
    SW_EACH_LANE_IN (lane, arc->lanes)
        factor[lane] = scale * __builtin_powi(share * arc->time[lane], power);
    sw_oracle_algebra(fitter->setting->oracle)->add(fitter->setting->dimension, factor, from, to);
}

/* Returns the lanes whose point is then inside. An arc that meets a wall goes on beyond it. A
 * determinant of the whole pencil turns the chain back before, so such an arc is just too long.
 * Otherwise the force is taken where the ray from y = 0 to the point leaves the body. */
static sw_mask keep_inside(const sw_arc_fitter *fitter, sw_mask lanes)
{
    const sw_walk_setting *const setting = fitter->setting;
    sw_oracle_place(setting->oracle, fitter->point);
    const sw_mask inside = sw_oracle_factor(setting->oracle, lanes, 0, NULL);
    if (inside == lanes || sw_energy_reads_factor(fitter->energy))
        return inside;
    double theta[SW_LANES] = {0};
    double change[SW_LANES] = {0};
    sw_oracle_place(setting->oracle, fitter->origin);
    sw_oracle_aim(setting->oracle, 1, fitter->point);
    sw_mask outside = sw_oracle_factor(setting->oracle, lanes & ~inside, 0, NULL);
    outside = sw_oracle_solve(setting->oracle, outside, 1, NULL, theta, NULL);
    SW_EACH_LANE_IN (lane, outside)
        change[lane] = SHORT_OF_WALL / fmax(theta[lane], 1.0) - 1.0;
    sw_oracle_algebra(setting->oracle)
        ->add(setting->dimension, change, fitter->point, fitter->point);
    sw_oracle_place(setting->oracle, fitter->point);
    return inside | sw_oracle_factor(setting->oracle, outside, 0, NULL);
}

static void gradient_at(const sw_arc_fitter *fitter, attempt *arc, double share, double *gradient)
{
    memcpy(fitter->point, arc->y, bytes(fitter, 1));
    add(fitter, arc, 1.0, share, 1, arc->v, fitter->point);
    for (int k = 2; k <= fitter->degree; k++)
        add(fitter, arc, 1.0, share, k, vector(fitter, fitter->terms, k - 2), fitter->point);
    if (sw_energy_needs_inside(fitter->energy))
        arc->lanes = keep_inside(fitter, arc->lanes);
    double energy[SW_LANES];
    sw_energy_at(fitter->energy, arc->lanes, fitter->point, energy, gradient);
    SW_EACH_LANE_IN (lane, arc->lanes)
        if (!(fabs(energy[lane]) < IMMENSE))
            arc->lanes &= ~sw_lane_bit(lane);
}

static void improve(const sw_arc_fitter *fitter, attempt *arc)
{
    const int count = fitter->degree - 1;
    for (int j = 0; j < count; j++)
        gradient_at(fitter, arc, fitter->node[j], vector(fitter, fitter->gradients, j));
    memset(fitter->terms, 0, bytes(fitter, count));
    for (int k = 0; k < count; k++)
        for (int j = 0; j < count; j++)
            add(fitter, arc, -fitter->basis[j][k] / ((k + 1) * (k + 2)), 1.0, -k,
                vector(fitter, fitter->gradients, j), vector(fitter, fitter->terms, k));
}

/* Raises `square` to that of the gap between the arc's acceleration and the force, at one end. */
static void measure_defect(const sw_arc_fitter *fitter, attempt *arc, double share, double *square)
{
    double *const gap = fitter->gradients;
    gradient_at(fitter, arc, share, gap);
    for (int k = 2; k <= fitter->degree; k++)
        add(fitter, arc, k * (k - 1), share, k - 2, vector(fitter, fitter->terms, k - 2), gap);
    const sw_dots of =
        sw_oracle_algebra(fitter->setting->oracle)->dots(fitter->setting->dimension, gap, gap);
    SW_EACH_LANE_IN (lane, arc->lanes)
        square[lane] = of.aa[lane] < square[lane] ? square[lane] : of.aa[lane];
}

void sw_arc_fit(sw_arc_fitter *fitter, sw_mask lanes, const double *y, const double *time,
                sw_arcs *arcs, double *error)
{
    const int dimension = fitter->setting->dimension;
    const int count = fitter->degree - 1;
    double *const terms = sw_arcs_term(arcs, dimension, 2);
    attempt arc = {.lanes = lanes, .y = y, .v = sw_arcs_term(arcs, dimension, 1), .time = time};
    memset(fitter->terms, 0, bytes(fitter, count));
    memcpy(fitter->terms, terms, bytes(fitter, 1));
    for (int order = 0; order < fitter->degree; order += 2)
        improve(fitter, &arc);

    double square[SW_LANES] = {0};
    measure_defect(fitter, &arc, 1.0, square);
    attempt start = arc; /* At a wall there may be no force, which does not spoil the arc. */
    measure_defect(fitter, &start, 0.0, square);
    SW_EACH_LANE_IN (lane, lanes) {
        const bool finite = sw_has_lane(arc.lanes, lane) && square[lane] < IMMENSE;
        error[lane] = finite ? time[lane] * sqrt(square[lane]) : HUGE_VAL;
        for (int i = 0; i < count * dimension; i++)
            terms[sw_at(i, lane)] = finite ? fitter->terms[sw_at(i, lane)] : 0.0;
    }
}
