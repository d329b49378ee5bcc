/* The reference solver: a plain method for the pair
 *
 *     Y = Y0 + y_1 P_1 + ... + y_k P_k >= 0      and      X >= 0 with <P_j, X> = b_j.
 *
 * In a basis of B, Y is S and X is Z; the P_j are that basis and D. In a basis of the complement, Y
 * is Z and X is S; the P_j span the part of the complement that is orthogonal to D.
 *
 * In the scaling of Nesterov and Todd a Newton step is a problem of least squares in the scaled
 * P_j, which is solved by QR. That squares no condition number, so it goes on where the Cholesky
 * factor of the lanes solver has lost its digits. */
#include "projection/scaling.h"
#include "projection/solver.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* On a tangent, each cut halves the way that is left. */
enum { MAX_STEPS = 60, MAX_CUTS = 100 };

static const double CUT_DEPTH = 1e-10;

/* How far a step goes towards the boundary. The second is for a query that the first has failed,
 * and it also does without the corrector's product, which can mislead far from the path. */
static const double BOLD = 0.95;
static const double CAUTIOUS = 0.7;

typedef struct reference {
    const sw_lift *lift;
    sw_scaling *scaling;
    int length;  /* The entries. */
    int columns; /* k */
    double *p, *b;
    double *qr, *reflectors;
    int room;
    double *work;

    int pivot;       /* In the complement, the vector that is used up to fix <Z, D>. */
    double *c, *d;   /* There, <E_j, C> and <E_j, D>. */
    double peak;     /* And the largest <Z, S0> so far. */
    double *y, *x;   /* Y and X */
    double *missing; /* What Y lacks of having its form. */
    double t;        /* In a basis of B. */
    double share;    /* What is left of the first residual of S. */

    double *unmet; /* b_j - <P_j, X> */
    double *scaled_missing, *dy, *dx, *sum, *step, *change;
    double *towards, *cut;
} reference;

static void *create(sw_pool *pool, const sw_lift *lift)
{
    reference *const self = SW_NEW(pool, reference, 1);
    if (!self)
        return NULL;
    const size_t length = lift->entries;
    const int columns = lift->complement ? lift->size - 1 : lift->size + 1;
    const size_t most = (size_t)lift->size + 1;
    *self = (reference){.lift = lift,
                        .scaling = sw_scaling_new(pool, lift),
                        .length = (int)length,
                        .columns = columns,
                        .p = SW_NEW(pool, double, (length * most)),
                        .qr = SW_NEW(pool, double, (length * most)),
                        .room = 64 * (int)most,
                        .work = SW_NEW(pool, double, 64 * most)};
    double **const by_column[] = {&self->b, &self->reflectors, &self->c,
                                  &self->d, &self->unmet,      &self->step};
    double **const by_entry[] = {&self->y,       &self->x,  &self->missing, &self->scaled_missing,
                                 &self->dy,      &self->dx, &self->sum,     &self->change,
                                 &self->towards, &self->cut};
    for (size_t i = 0; i < sizeof by_column / sizeof *by_column; i++)
        *by_column[i] = SW_NEW(pool, double, most);
    for (size_t i = 0; i < sizeof by_entry / sizeof *by_entry; i++)
        *by_entry[i] = SW_NEW(pool, double, length);
    return self;
}

static double *column(const reference *self, double *matrix, int j)
{
    return matrix + (size_t)j * (size_t)self->length;
}

static void pose_in_span(reference *self, const sw_lift_query *query)
{
    const sw_lift *const lift = self->lift;
    for (int j = 0; j < lift->size; j++) {
        sw_row_matrix_column(&lift->basis, j, 1.0, column(self, self->p, j));
        self->b[j] = 0.0;
    }
    cblas_dcopy(self->length, query->direction, 1, column(self, self->p, lift->size), 1);
    self->b[lift->size] = -1.0;
    for (size_t e = 0; e < lift->entries; e++)
        self->missing[e] = query->point[e] - lift->centre[e];
    self->t = 0.0;
}

/* The pivot's vector goes in the column after the P_j. */
static void pose_in_complement(reference *self, const sw_lift_query *query)
{
    const sw_lift *const lift = self->lift;
    sw_row_matrix_apply(&lift->against, 1, 1, query->point, self->c);
    sw_row_matrix_apply(&lift->against, 1, 1, query->direction, self->d);
    const int pivot = self->pivot = (int)cblas_idamax(lift->size, self->d, 1);
    double *const last = column(self, self->p, self->columns);
    sw_row_matrix_column(&lift->basis, pivot, 1.0, last);
    for (int k = 0; k < self->columns; k++) {
        const int j = k + (k >= pivot);
        const double multiple = self->d[j] / self->d[pivot];
        sw_row_matrix_column(&lift->basis, j, 1.0, column(self, self->p, k));
        cblas_daxpy(self->length, -multiple, last, 1, column(self, self->p, k), 1);
        self->b[k] = self->c[j] - multiple * self->c[pivot];
    }
    self->peak = 0.0;
    const double lack = -1.0 - sw_lift_inner(lift, lift->dual_centre, query->direction);
    for (size_t e = 0; e < lift->entries; e++)
        self->missing[e] = lack / self->d[pivot] * last[e];
}

static double *dual_of(const reference *self)
{
    return self->lift->complement ? self->y : self->x;
}

/* Sets `unmet` too. */
static sw_lift_iterate measure(reference *self, const sw_lift_query *query)
{
    const sw_lift *const lift = self->lift;
    const double *const z = dual_of(self);
    for (int j = 0; j < self->columns; j++)
        self->unmet[j] = self->b[j] - sw_lift_inner(lift, column(self, self->p, j), self->x);
    sw_lift_iterate at = {.gap = sw_lift_inner(lift, self->x, self->y),
                          .at_point = sw_lift_inner(lift, z, query->point),
                          .slope = -sw_lift_inner(lift, z, query->direction),
                          .at_centre = sw_lift_inner(lift, z, lift->centre)};
    if (lift->complement) {
        const double along = sw_lift_inner(lift, column(self, self->p, self->columns), self->x);
        at.t = (along - self->c[self->pivot]) / self->d[self->pivot];
        at.primal_off = cblas_dasum(self->columns, self->unmet, 1);
        self->peak = fmax(self->peak, at.at_centre);
        at.dual_off = sw_lift_drift(self->peak);
    } else {
        at.t = self->t;
        at.primal_off = self->share;
        at.dual_off = cblas_dasum(lift->size, self->unmet, 1);
    }
    return at;
}

/* Factors the scaled P_j as Q R, and replaces `unmet` by inv(R') times it. */
static bool factor(reference *self)
{
    for (int j = 0; j < self->columns; j++)
        sw_scaling_from_y(self->scaling, column(self, self->p, j), column(self, self->qr, j));
    sw_scaling_from_y(self->scaling, self->missing, self->scaled_missing);
    return LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, self->length, self->columns, self->qr,
                               self->length, self->reflectors, self->work, self->room) == 0 &&
           LAPACKE_dtrtrs_work(LAPACK_COL_MAJOR, 'U', 'T', 'N', self->columns, 1, self->qr,
                               self->length, self->unmet, self->columns + 1) == 0;
}

static void apply_q(reference *self, char transposed, double *vector)
{
    LAPACKE_dormqr_work(LAPACK_COL_MAJOR, 'L', transposed, self->length, 1, self->columns, self->qr,
                        self->length, self->reflectors, vector, self->length, self->work, 1);
}

/* The scaled changes dy = missing + P step and dx = sum - dy, where P' dx = unmet. */
static void find_direction(reference *self)
{
    for (int e = 0; e < self->length; e++)
        self->dy[e] = self->sum[e] - self->scaled_missing[e];
    apply_q(self, 'T', self->dy);
    for (int e = 0; e < self->length; e++)
        self->dy[e] = e < self->columns ? self->dy[e] - self->unmet[e] : 0.0;
    cblas_dcopy(self->columns, self->dy, 1, self->step, 1);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, self->columns, self->qr,
                self->length, self->step, 1);
    apply_q(self, 'N', self->dy);
    for (int e = 0; e < self->length; e++) {
        self->dy[e] += self->scaled_missing[e];
        self->dx[e] = self->sum[e] - self->dy[e];
    }
}

static double step_length(const reference *self, const double *scaled, double boldness)
{
    return fmin(1.0, boldness * sw_scaling_longest_step(self->scaling, scaled));
}

/* The share of the gap, or of the residual, that the predictor's step would leave, squared. It
 * leaves in dy and dx the factors of the second-order term. */
static double predict(reference *self, const sw_lift_iterate *at)
{
    sw_scaling_target(self->scaling, 0.0, NULL, NULL, self->sum);
    find_direction(self);
    const double of_y = step_length(self, self->dy, 1.0);
    const double of_x = step_length(self, self->dx, 1.0);
    double left = 0.0;
    for (int e = 0; e < self->length; e++)
        left += (of_y * self->dy[e] - self->sum[e]) * (of_x * self->dx[e] - self->sum[e]);
    const double trust = fmin(fmin(of_y, of_x) / SW_LIFT_TRUSTED_STEP, 1.0);
    cblas_dscal(self->length, trust * trust, self->dx, 1);
    const double of_s = self->lift->complement ? of_x : of_y;
    return pow(fmin(fmax(left, (1.0 - of_s) * self->share * at->at_centre) / at->gap, 1.0), 2.0);
}

static bool take_step(reference *self, const sw_lift_iterate *at, double boldness, bool centring)
{
    if (!factor(self))
        return false;
    const bool bold = boldness == BOLD && !centring;
    const double sigma = centring ? 1.0 : fmax(predict(self, at), bold ? 0.0 : 1.0 - boldness);
    sw_scaling_target(self->scaling, sigma * at->gap / self->lift->order, bold ? self->dy : NULL,
                      bold ? self->dx : NULL, self->sum);
    find_direction(self);
    const double of_y = step_length(self, self->dy, boldness);
    const double of_x = step_length(self, self->dx, boldness);

    sw_scaling_to_x(self->scaling, self->dx, self->change);
    cblas_daxpy(self->length, of_x, self->change, 1, self->x, 1);
    cblas_dcopy(self->length, self->missing, 1, self->change, 1);
    cblas_dgemv(CblasColMajor, CblasNoTrans, self->length, self->columns, 1.0, self->p,
                self->length, self->step, 1, 1.0, self->change, 1);
    cblas_daxpy(self->length, of_y, self->change, 1, self->y, 1);
    cblas_dscal(self->length, 1.0 - of_y, self->missing, 1);
    self->share *= 1.0 - (self->lift->complement ? of_x : of_y);
    if (!self->lift->complement)
        self->t += of_y * self->step[self->lift->size];
    return true;
}

/* If no iterate meets the tolerance, the best one may still meet the laxer standard. */
static void attempt(reference *self, sw_lift_query *query, double boldness)
{
    const sw_lift *const lift = self->lift;
    (lift->complement ? pose_in_complement : pose_in_span)(self, query);
    cblas_dcopy(self->length, lift->centre, 1, lift->complement ? self->x : self->y, 1);
    cblas_dcopy(self->length, lift->dual_centre, 1, dual_of(self), 1);

    self->share = query->point == lift->centre ? 0.0 : 1.0;

    sw_lift_iterate best = {0};
    int exits = 0;
    for (int step = 0; step < MAX_STEPS && sw_scaling_set(self->scaling, self->y, self->x);
         step++) {
        const sw_lift_iterate at = measure(self, query);
        const sw_lift_outcome outcome = sw_lift_judge(&at, query);
        if (outcome != SW_LIFT_UNSOLVED) {
            query->outcome = outcome;
            if (outcome != SW_LIFT_EXIT ||
                sw_lift_keep_exit(lift, dual_of(self), 1, exits++, query))
                return;
        } else if (exits == 0 && sw_lift_error(&at) < sw_lift_error(&best)) {
            best = at;
            (void)sw_lift_keep_exit(lift, dual_of(self), 1, 0, query);
        }
        query->steps++;
        if (!take_step(self, &at, boldness, outcome == SW_LIFT_EXIT))
            break;
    }
    if (query->outcome == SW_LIFT_UNSOLVED)
        query->outcome = sw_lift_judge_stalled(&best, query);
}

/* For a line from the centre, which starts feasible and meets the wall at a fair angle. */
static void solve_radial(reference *self, sw_lift_query *query)
{
    attempt(self, query, BOLD);
    if (query->outcome == SW_LIFT_UNSOLVED)
        attempt(self, query, CAUTIOUS);
}

/* Finds in self->cut the Z that touches the body on the way from the centre to the line's point at
 * t, and returns how far beyond it that point is, as a share of the way; or NAN. */
static double cut_towards(reference *self, const sw_lift_query *line, double t)
{
    const sw_lift *const lift = self->lift;
    double *const towards = self->towards;
    cblas_dcopy(self->length, line->point, 1, towards, 1);
    cblas_daxpy(self->length, t, line->direction, 1, towards, 1);
    const double size = sqrt(sw_lift_inner(lift, towards, towards) /
                             sw_lift_inner(lift, lift->centre, lift->centre));
    cblas_dscal(self->length, 1.0 / size, towards, 1);
    cblas_daxpy(self->length, -1.0 - towards[0], lift->centre, 1, towards, 1);
    cblas_dscal(self->length, 1.0 / sqrt(sw_lift_inner(lift, towards, towards)), towards, 1);
    sw_lift_query ray = {.point = lift->centre,
                         .direction = towards,
                         .enough = HUGE_VAL,
                         .hopeless = -HUGE_VAL,
                         .tolerance = CUT_DEPTH,
                         .centred = line->centred,
                         .dual = self->cut};
    solve_radial(self, &ray);
    if (ray.outcome != SW_LIFT_EXIT)
        return NAN;
    const double value = sw_lift_inner(lift, self->cut, line->point) +
                         t * sw_lift_inner(lift, self->cut, line->direction);
    return -value / (size * sw_lift_inner(lift, self->cut, lift->centre));
}

/* A line that grazes the wall, or misses it by a hair, leaves an interior-point method no room. So
 * its exit is approached from outside: each cut takes t back to where the line crosses it, which is
 * Newton's method on the body's gauge. The answer is right for a wall within CUT_DEPTH of the true.
 */
static void solve_by_cuts(reference *self, sw_lift_query *query)
{
    double t = query->enough;
    for (int cuts = 0; cuts < MAX_CUTS; cuts++) {
        const double beyond = cut_towards(self, query, t);
        if (isnan(beyond))
            return;
        if (beyond <= CUT_DEPTH) {
            query->outcome = cuts == 0 ? SW_LIFT_BEYOND : SW_LIFT_EXIT;
            query->reach = t;
            return;
        }
        if (query->dual)
            cblas_dcopy(self->length, self->cut, 1, query->dual, 1);
        const double slope = -sw_lift_inner(self->lift, self->cut, query->direction);
        t = slope > 0.0 ? sw_lift_inner(self->lift, self->cut, query->point) / slope : -HUGE_VAL;
        if (t <= fmax(query->hopeless, 0.0)) {
            query->outcome = isfinite(query->hopeless) ? SW_LIFT_SHORT : SW_LIFT_EXIT;
            query->reach = 0.0;
            return;
        }
    }
}

static void solve(void *solver, int count, sw_lift_query *queries)
{
    reference *const self = solver;
    for (sw_lift_query *query = queries; query < queries + count; query++) {
        query->outcome = SW_LIFT_UNSOLVED;
        query->steps = 0;
        if (query->point == self->lift->centre) {
            solve_radial(self, query);
            continue;
        }
        attempt(self, query, BOLD);
        if (query->outcome == SW_LIFT_UNSOLVED)
            solve_by_cuts(self, query);
    }
}

const sw_lift_solver_type sw_lift_reference = {create, solve};
