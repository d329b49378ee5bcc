/* Lanczos's method for M = -inv(L) D inv(L'), with full reorthogonalisation. Each step takes a
 * basis vector q through two triangular solves and a product with D, and adds a row (alpha, beta)
 * to the tridiagonal T = Q' M Q. The top eigenpair (theta, y) of T is one of M once beta |y_last|
 * is small. */
#include "oracle/lanes/lanczos.h"

#include "core/random.h"
#include "oracle/lanes/triangle.h"
#include "oracle/lanes/tridiagonal.h"

/* A look for convergence costs about a step, and seldom succeeds before FIRST_CHECK steps. */
enum { MAX_STEPS = MAX_TRIDIAGONAL, CHECK_EVERY = 2, FIRST_CHECK = 6 };

/* Up to this many steps in all, looking for convergence costs more than it saves. */
enum { TINY = 11 };

/* The residual of an accepted eigenpair, relative to theta. The error in theta is about its square,
 * and the chance of settling on the second eigenvalue about itself. A walk's next factoring catches
 * such a miss; nothing checks a line that was solved at both ends, so that is held tighter. */
#define TOLERANCE BY_PRECISION(1e-3F, 1e-9)
#define BOTH_ENDS_TOLERANCE BY_PRECISION(2e-5F, 1e-10)

/* What counts as zero beside T's entries: a few roundings of the largest. For D = 0 it starts from
 * a number whose inverse squared is still finite. */
#define NOISE (4 * EPSILON)
#define LEAST_NOISE BY_PRECISION(1e-12F, 1e-100)

/* No entry of the starting vector is smaller, so that no axis is left out. */
static const double LEAST_START = 0.25;

lanczos lanczos_new(sw_pool *pool, int order)
{
    const int vectors = (order < 2 * MAX_STEPS ? order : 2 * MAX_STEPS) + 1;
    const lanczos solver = {.start = SW_NEW(pool, real, order),
                            .basis = SW_NEW(pool, vec, (size_t)vectors * (size_t)order),
                            .work = SW_NEW(pool, vec, order)};
    sw_random random = sw_random_start(0, 0, 0);
    for (int i = 0; solver.start && i < order; i++) {
        const double draw = sw_random_uniform(&random) - 0.5;
        solver.start[i] = (real)(draw + copysign(LEAST_START, draw));
    }
    return solver;
}

/* z -= sum_j (q_j . z) q_j over `count` basis vectors, four at a time. */
static void orthogonalise(int order, const vec *restrict basis, int count, vec *restrict z)
{
    const size_t m = (size_t)order;
    int j = 0;
    for (; j + 4 <= count; j += 4, basis += 4 * m) {
        vec overlap[4] = {0};
        for (size_t i = 0; i < m; i++) {
            UNROLL
            for (size_t a = 0; a < 4; a++)
                overlap[a] += basis[a * m + i] * z[i];
        }
        for (size_t i = 0; i < m; i++) {
            vec entry = z[i];
            UNROLL
            for (size_t a = 0; a < 4; a++)
                entry -= overlap[a] * basis[a * m + i];
            z[i] = entry;
        }
    }
    for (; j < count; j++, basis += m) {
        const vec overlap = dot(basis, z, order);
        for (size_t i = 0; i < m; i++)
            z[i] -= overlap * basis[i];
    }
}

/* In a Hermitian block every vector q has a twin i q, and every eigenvalue is double. Rounding lets
 * the twins into the Krylov space, and each costs a step, unless the basis holds them too. */
static int twins_of(const eigenproblem *problem)
{
    return problem->hermitian ? 2 : 1;
}

static vec *basis_vector(const lanczos *solver, const eigenproblem *problem, int k)
{
    return solver->basis + (size_t)(k * twins_of(problem)) * (size_t)problem->order;
}

static void write_twin(int order, const vec *restrict q, vec *restrict twin)
{
    for (int i = 0; i < order; i += 2) {
        twin[i] = -q[i + 1];
        twin[i + 1] = q[i];
    }
}

/* One more row of T and one more basis vector. The last beta is the residual's length. A lane whose
 * Krylov space is exhausted, as for a D of low rank, goes on with zeros, which only add the
 * eigenvalue 0. */
static void extend(const lanczos *solver, const eigenproblem *problem, tridiagonal *t)
{
    const int m = problem->order;
    const int k = t->order++;
    const int known = t->order * twins_of(problem);
    vec *const q = basis_vector(solver, problem, k);
    vec *const z = basis_vector(solver, problem, k + 1);
    for (int i = 0; i < m; i++)
        solver->work[i] = q[i];
    triangle_solve_transposed(m, problem->factor, solver->work);
    triangle_multiply(m, problem->first, problem->direction, solver->work, z);
    triangle_solve(m, problem->factor, z);

    const vec alpha = dot(q, z, m);
    t->alpha[k] = alpha;
    t->beta[k] = splat(0);
    t->noise = greater(t->noise, NOISE * magnitude(alpha));
    if (known == m)
        return;
    const vec *const before = basis_vector(solver, problem, k > 0 ? k - 1 : 0);
    const vec link = k > 0 ? t->beta[k - 1] : splat(0);
    for (int i = 0; i < m; i++)
        z[i] = z[i] - alpha * q[i] - link * before[i];
    if (problem->hermitian)
        write_twin(m, q, q + m);
    orthogonalise(m, solver->basis, known, z);

    const vec beta = square_root(dot(z, z, m));
    const flags alive = beta > t->noise;
    const vec scale = only(alive, 1 / beta);
    for (int i = 0; i < m; i++)
        z[i] *= scale;
    t->beta[k] = only(alive, beta);
    t->noise = greater(t->noise, NOISE * beta);
}

/* *theta and y = the top eigenpair of sign T. Flags the lanes where it is one of the matrix too. */
static flags ritz_pair(const tridiagonal *t, real sign, const eigenproblem *problem, vec floor,
                       vec *theta, vec *y)
{
    const real tolerance = problem->both_ends ? BOTH_ENDS_TOLERANCE : TOLERANCE;
    const vec top = tridiagonal_top(t, sign, problem->wanted, y);
    const vec residual = t->beta[t->order - 1] * magnitude(y[t->order - 1]);
    /* In doubles, an eigenvalue at the level of rounding is 0: the line never leaves. */
    *theta = BY_PRECISION(top, only(magnitude(top) > 4 * t->noise, top));
    return residual <= tolerance * greater(magnitude(top), floor) + t->noise;
}

static void start(const lanczos *solver, int order)
{
    real square = 0;
    for (int i = 0; i < order; i++)
        square += solver->start[i] * solver->start[i];
    const vec scale = 1 / square_root(splat(square));
    for (int i = 0; i < order; i++)
        solver->basis[i] = solver->start[i] * scale;
}

flags lanczos_solve(const lanczos *solver, eigenproblem *problem)
{
    const int m = problem->order;
    const int distinct = m / twins_of(problem);
    const int most = distinct < MAX_STEPS ? distinct : MAX_STEPS;
    const flags wanted = problem->wanted;
    const vec floors[2] = {problem->theta, problem->back};
    tridiagonal t;
    t.order = 0;
    t.noise = splat(LEAST_NOISE);
    vec y[MAX_STEPS];
    flags converged;

    start(solver, m);
    int check = *problem->expected_steps > FIRST_CHECK ? *problem->expected_steps : FIRST_CHECK;
    if (most <= TINY)
        check = most;
    const int first_check = check;
    for (;; check += CHECK_EVERY) {
        do
            extend(solver, problem, &t);
        while (t.order < check && t.order < most);
        converged = wanted;
        if (problem->both_ends)
            converged &= ritz_pair(&t, -1, problem, floors[1], &problem->back, y);
        converged &= ritz_pair(&t, 1, problem, floors[0], &problem->theta, y);
        if (t.order == most || !bits_of(wanted & ~converged))
            break;
    }
    *problem->expected_steps = t.order > first_check ? t.order - CHECK_EVERY + 1 : t.order - 1;

    for (int i = 0; i < m; i++) {
        vec entry = splat(0);
        for (int j = 0; j < t.order; j++)
            entry += y[j] * basis_vector(solver, problem, j)[i];
        solver->work[i] = entry;
    }
    triangle_solve_transposed(m, problem->factor, solver->work);
    problem->u = solver->work;
    return converged;
}
