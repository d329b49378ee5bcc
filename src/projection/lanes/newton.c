/* A step of the lanes solver, in the direction of Helmberg, Kojima and Monteiro.
 *
 * Of S and Z, call Y the one that moves along the basis E, and X the other. A step towards
 * X Y = mu I has X + dX = G - H(dY), where G is mu inv(Y) less the predictor's second-order term.
 * With M the Schur complement, both forms of the problem lead to a bordered system.
 *
 * In a basis of B, Y is S, dY = R + E y + D dt for the residual R, and <E, Z> = 0, <D, Z> = -1:
 *
 *     M y + <E, H(D)> dt = <E, G - H(R)>,      <H(D), E> y + <D, H(D)> dt = <D, G - H(R)> + 1.
 *
 * In the complement, Y is Z, dY = E y, and <E, S> = c + t d:
 *
 *     M y + d (t + dt) = <E, G> - c,           d . y = -1 - <D, Z>.
 *
 * There M alone becomes singular along Z, so a multiple of the second equation joins the first. */
#include "projection/lanes/newton.h"

#include <string.h>

/* Raises the diagonal of M by this share. Where the hidden variables are not unique at the exit,
 * M is singular to rounding, and this damps the directions that do not matter. */
static const double DAMPING = 4e-15;

/* A step goes this far towards the boundary: the first share, and the second times the length that
 * the predictor reached. Short steps show a lane that is off the path and needs the room. */
static const double BOLDNESS = 0.8;
static const double EXTRA_BOLDNESS = 0.199;

/* The relative precision of the way to the boundary. */
static const double PRECISION = 0.004;

/* If the predictor would leave the share s of the gap, the step aims at s (s + CAUTION). That and
 * the boldness took the fewest steps over the lifts of `make bench-projections`. Mehrotra's cube
 * leaves the path more often, and takes more. */
static const double CAUTION = 0.1;

/* No step aims below this share of the gap that the query allows, since a smaller one only costs
 * digits. The residual may then take another share of what is aimed at. */
static const double AIMED = 0.2;
static const double RESIDUAL_SHARE = 0.1;

static side other(side which)
{
    return which == SIDE_Y ? SIDE_X : SIDE_Y;
}

static inline vec lesser(vec a, vec b)
{
    return choose(a < b, a, b);
}

static vec inner(const sw_lift *lift, const vec *a, const vec *b)
{
    vec sum[2] = {dot(a, b, lift->rows), splat(0)};
    size_t e = (size_t)lift->rows;
    for (; e + 2 <= lift->entries; e += 2) {
        sum[0] += lift->copies[e] * a[e] * b[e];
        sum[1] += lift->copies[e + 1] * a[e + 1] * b[e + 1];
    }
    if (e < lift->entries)
        sum[0] += lift->copies[e] * a[e] * b[e];
    return sum[0] + sum[1];
}

/* y = T x, for a sparse T. */
static void apply(const sw_row_matrix *matrix, const vec *restrict x, vec *restrict y)
{
    for (size_t row = 0; row < matrix->rows; row++) {
        const size_t end = matrix->start[row + 1];
        size_t at = matrix->start[row];
        vec sum[2] = {0};
        for (; at + 2 <= end; at += 2) {
            sum[0] += matrix->value[at] * x[matrix->index[at]];
            sum[1] += matrix->value[at + 1] * x[matrix->index[at + 1]];
        }
        if (at < end)
            sum[0] += matrix->value[at] * x[matrix->index[at]];
        y[row] = sum[0] + sum[1];
    }
}

void newton_init(newton *self, sw_pool *pool, const sw_lift *lift)
{
    *self = (newton){.lift = lift,
                     .primal = lift->complement ? SIDE_X : SIDE_Y,
                     .cone = cone_new(pool, lift),
                     .schur = schur_new(pool, lift),
                     .m = SW_NEW(pool, vec, row_start(lift->size))};
    vec **const by_entry[] = {&self->point,     &self->direction,      &self->matrix[0],
                              &self->matrix[1], &self->factor[0],      &self->factor[1],
                              &self->change[0], &self->change[1],      &self->missing,
                              &self->aim,       &self->weighed_missing};
    vec **const by_vector[] = {&self->c, &self->d, &self->border, &self->solution};
    for (size_t i = 0; i < sizeof by_entry / sizeof *by_entry; i++)
        *by_entry[i] = SW_NEW(pool, vec, lift->entries);
    for (size_t i = 0; i < sizeof by_vector / sizeof *by_vector; i++)
        *by_vector[i] = SW_NEW(pool, vec, lift->size);
    self->start[self->primal] = lift->centre;
    self->start[other(self->primal)] = lift->dual_centre;
    for (int which = 0; which < SIDES; which++) {
        self->start_factor[which] = SW_NEW(pool, double, lift->entries);
        if (pool->refused > 0.0)
            return;
        for (size_t e = 0; e < lift->entries; e++)
            self->matrix[which][e] = splat(self->start[which][e]);
        (void)cone_factor(lift, self->matrix[which], self->factor[which]);
        for (size_t e = 0; e < lift->entries; e++)
            self->start_factor[which][e] = self->factor[which][e][0];
    }
}

void newton_pose(newton *self, int lane, const sw_lift_query *query)
{
    const sw_lift *const lift = self->lift;
    for (size_t e = 0; e < lift->entries; e++) {
        self->point[e][lane] = query->point[e];
        self->direction[e][lane] = query->direction[e];
        for (int which = 0; which < SIDES; which++) {
            self->matrix[which][e][lane] = self->start[which][e];
            self->factor[which][e][lane] = self->start_factor[which][e];
        }
    }
    self->t[lane] = self->peak[lane] = 0.0;
    self->share[lane] = query->point == lift->centre ? 0.0 : 1.0;
    self->posed = false;
}

/* Puts in self->solution by how much an X misses its equations, and returns the sum of the sizes.
 */
static vec find_residual(newton *self, const vec *x, vec t)
{
    vec sum = splat(0);
    apply(&self->lift->against, x, self->solution);
    for (int j = 0; j < self->lift->size; j++) {
        if (self->lift->complement)
            self->solution[j] -= self->c[j] + t * self->d[j];
        sum += magnitude(self->solution[j]);
    }
    return sum;
}

void newton_measure(newton *self, sw_lift_iterate *at)
{
    const sw_lift *const lift = self->lift;
    if (lift->complement && !self->posed) {
        apply(&lift->against, self->point, self->c);
        apply(&lift->against, self->direction, self->d);
    }
    self->posed = true;

    const vec *const s = self->matrix[self->primal];
    const vec *const z = self->matrix[other(self->primal)];
    vec at_point = splat(0);
    vec at_centre = splat(0);
    vec gap = splat(0);
    vec slope = splat(0);
    for (size_t e = 0; e < lift->entries; e++) {
        const vec weighted = lift->copies[e] * z[e];
        gap += weighted * s[e];
        slope -= weighted * self->direction[e];
        at_point += weighted * self->point[e];
        at_centre += weighted * lift->centre[e];
    }
    self->gap = gap;
    self->slope = slope;
    self->at_centre = at_centre;
    self->peak = greater(self->peak, at_centre);

    const vec off = find_residual(self, self->matrix[SIDE_X], self->t);
    for (int lane = 0; lane < WIDTH; lane++)
        at[lane] = (sw_lift_iterate){.t = self->t[lane],
                                     .gap = gap[lane],
                                     .at_point = at_point[lane],
                                     .slope = slope[lane],
                                     .at_centre = at_centre[lane],
                                     .primal_off = lift->complement ? off[lane] : self->share[lane],
                                     .dual_off = lift->complement ? sw_lift_drift(self->peak[lane])
                                                                  : off[lane]};
}

/* Returns the corner of the bordered matrix, and sets the residual R and H(R). */
static vec border_in_span(newton *self)
{
    const sw_lift *const lift = self->lift;
    for (size_t e = 0; e < lift->entries; e++)
        self->missing[e] = self->share * (self->point[e] - lift->centre[e]);
    if (bits_of(self->share > 0))
        cone_weigh(&self->cone, self->missing, self->weighed_missing);
    else
        memset(self->weighed_missing, 0, lift->entries * sizeof *self->weighed_missing);
    cone_weigh(&self->cone, self->direction, self->aim);
    apply(&lift->against, self->aim, self->border);
    return inner(lift, self->direction, self->aim);
}

static vec border_in_complement(newton *self)
{
    const int k = self->lift->size;
    vec trace = splat(0);
    for (int j = 0; j < k; j++)
        trace += self->m[row_start(j) + (size_t)j];
    self->anchor = trace / ((real)k * dot(self->d, self->d, k));
    vec *to = self->m;
    for (int j = 0; j < k; j++) {
        const vec scaled = self->anchor * self->d[j];
        for (int i = 0; i <= j; i++)
            *to++ += scaled * self->d[i];
        self->border[j] = self->d[j];
    }
    return splat(0);
}

/* A lane where this fails gets a poor direction, which the judge will not accept. */
static void factor_system(newton *self)
{
    const int k = self->lift->size;
    cone_expand(&self->cone, self->matrix[SIDE_X], self->factor);
    schur_form(self->schur, &self->cone, self->m);
    const vec corner = self->lift->complement ? border_in_complement(self) : border_in_span(self);
    for (int j = 0; j < k; j++)
        self->m[row_start(j) + (size_t)j] *= 1 + DAMPING;
    (void)triangle_factor(k, self->m);
    triangle_solve(k, self->m, self->border);
    self->corner = 1 / (corner * (1 + DAMPING) - dot(self->border, self->border, k));
}

/* Solves the bordered system for the right side (self->solution, last). `dy` gets the change of Y
 * along E and D, and the result is that of t. */
static vec solve_system(newton *self, vec last, vec *dy)
{
    const sw_lift *const lift = self->lift;
    const int k = lift->size;
    vec *const y = self->solution;
    for (int j = 0; lift->complement && j < k; j++)
        y[j] += self->anchor * last * self->d[j];
    triangle_solve(k, self->m, y);
    const vec dt = (last - dot(self->border, y, k)) * self->corner;
    for (int j = 0; j < k; j++)
        y[j] -= dt * self->border[j];
    triangle_solve_transposed(k, self->m, y);
    apply(&lift->basis, y, dy);
    for (size_t e = 0; !lift->complement && e < lift->entries; e++)
        dy[e] += dt * self->direction[e];
    return dt;
}

/* Sets the changes of Y, X and t, for G = self->aim. */
static void find_direction(newton *self)
{
    const sw_lift *const lift = self->lift;
    vec *const dy = self->change[SIDE_Y];
    vec *const dx = self->change[SIDE_X];
    if (lift->complement) {
        (void)find_residual(self, self->aim, self->t);
        self->change_of_t = solve_system(self, self->slope - 1, dy);
    } else {
        for (size_t e = 0; e < lift->entries; e++)
            dx[e] = self->aim[e] - self->weighed_missing[e];
        (void)find_residual(self, dx, self->t);
        self->change_of_t = solve_system(self, inner(lift, self->direction, dx) + 1, dy);
        for (size_t e = 0; e < lift->entries; e++)
            dy[e] += self->missing[e];
    }
    cone_weigh(&self->cone, dy, dx);
    for (size_t e = 0; e < lift->entries; e++)
        dx[e] = self->aim[e] - dx[e] - self->matrix[SIDE_X][e];
}

/* Near the exit, rounding can leave X further from its equations than the gap is from zero. If it
 * would leave more than `allowed` in some lane, one more solve with the same factor takes that out.
 */
static void refine_direction(newton *self, vec allowed, flags moving)
{
    const sw_lift *const lift = self->lift;
    vec *const next = self->aim;
    for (size_t e = 0; e < lift->entries; e++)
        next[e] = self->matrix[SIDE_X][e] + self->change[SIDE_X][e];
    if (!bits_of(moving & (find_residual(self, next, self->t + self->change_of_t) > allowed)))
        return;
    const vec last = lift->complement
                         ? self->slope - 1 - inner(lift, self->direction, self->change[SIDE_Y])
                         : inner(lift, self->direction, next) + 1;
    vec *const more = self->missing;
    self->change_of_t += solve_system(self, last, more);
    cone_weigh(&self->cone, more, next);
    for (size_t e = 0; e < lift->entries; e++) {
        self->change[SIDE_Y][e] += more[e];
        self->change[SIDE_X][e] -= next[e];
    }
}

/* The steps, of at most 1, that go the share `boldness` of the way to the boundary. */
static void find_lengths(newton *self, vec boldness, flags moving, vec *length)
{
    for (side which = SIDE_Y; which < SIDES; which++) {
        const vec least =
            cone_least(&self->cone, which, self->change[which], -boldness, PRECISION, moving);
        length[which] = only(moving, boldness / -least);
    }
}

/* The share of the gap that steps of these lengths would leave. What they leave of the residual
 * counts too, since an iterate whose gap closes first is trapped at the boundary. */
static vec share_left(const newton *self, const vec *length)
{
    const sw_lift *const lift = self->lift;
    vec left = splat(0);
    for (size_t e = 0; e < lift->entries; e++)
        left += lift->copies[e] *
                (self->matrix[SIDE_Y][e] + length[SIDE_Y] * self->change[SIDE_Y][e]) *
                (self->matrix[SIDE_X][e] + length[SIDE_X] * self->change[SIDE_X][e]);
    const vec residual = (1 - length[self->primal]) * self->share * self->at_centre;
    return lesser(greater(left, residual) / self->gap, splat(1));
}

flags newton_step(newton *self, flags moving, flags centring, vec allowance)
{
    const sw_lift *const lift = self->lift;
    factor_system(self);

    vec length[SIDES];
    memset(self->aim, 0, lift->entries * sizeof *self->aim);
    find_direction(self);
    cone_guess_lengths(&self->cone, self->change[SIDE_Y], length);
    const vec left = share_left(self, length);
    const vec reached = lesser(length[SIDE_Y], length[SIDE_X]);
    const vec sigma = choose(centring, splat(1), lesser(left * (left + CAUTION), splat(1)));
    const vec gap = greater(sigma * self->gap, lesser(AIMED * allowance, self->gap));

    cone_second_order(&self->cone, self->change[SIDE_X], self->change[SIDE_Y], self->aim);
    const vec trust = only(~centring, lesser(reached / SW_LIFT_TRUSTED_STEP, splat(1)));
    const vec mu = gap / (real)lift->order;
    for (size_t e = 0; e < lift->entries; e++)
        self->aim[e] = mu * self->cone.y_inverse[e] - trust * trust * self->aim[e];
    find_direction(self);
    refine_direction(self, RESIDUAL_SHARE * gap, moving);
    find_lengths(self, BOLDNESS + EXTRA_BOLDNESS * reached, moving, length);

    self->t += length[self->primal] * self->change_of_t;
    self->share *= 1 - length[self->primal];
    flags definite = moving;
    for (int which = 0; which < SIDES; which++) {
        for (size_t e = 0; e < lift->entries; e++)
            self->matrix[which][e] += length[which] * self->change[which][e];
        definite &= cone_factor(lift, self->matrix[which], self->factor[which]);
    }
    return definite;
}
