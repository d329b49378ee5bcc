/* Each body is built around a point x0 of it, in whole numbers that are divided by a power of ten
 * at the end. The "rounded" kinds instead take real numbers and compute in floating point, as NumPy
 * would, so that their redundant rows agree only to rounding. */
#include "support/constrained.h"

#include "support/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VARIABLES = 600, MOST_ROWS = 2000, MOST_NODES = 300, MOST_EQUATIONS = 64 };

typedef enum numbers { INTEGER, DECIMAL, PARALLEL, ROUNDED } numbers;

/* The constant, and then a coefficient for each variable. */
typedef double row[MOST_VARIABLES + 1];

typedef struct draft {
    sw_random random;
    numbers numbers;
    bool empty;
    int n, rows;
    int order; /* Of a correlation matrix in the first variables, or 0. */
    row inequality[MOST_ROWS];
    sw_body_status status;
    int dimension;
} draft;

static int between(draft *body, int low, int high)
{
    return random_between(&body->random, low, high);
}

/* A whole number, or for rounded data a real one near it. */
static double amount(draft *body, int low, int high)
{
    const double whole = between(body, low, high);
    return body->numbers == ROUNDED ? whole * (0.75 + 0.25 * sw_random_uniform(&body->random))
                                    : whole;
}

/* Adds factor (own[0] / unit + own . x) / divisor >= 0. Each number is rounded once. */
static void add_row(draft *body, const row own, double factor, double divisor, double unit)
{
    assert_in_range(body->rows, 0, MOST_ROWS - 1);
    for (int j = 0; j <= body->n; j++)
        body->inequality[body->rows][j] = factor * own[j] / (j == 0 ? divisor * unit : divisor);
    body->rows++;
}

/* sign (x - bound / unit) >= 0, for a variable that counts from 1. */
static void add_bound(draft *body, int variable, double sign, double bound, double unit)
{
    row own = {-bound};
    own[variable] = 1.0;
    add_row(body, own, sign, 1.0, unit);
}

typedef struct network {
    int nodes;
    int tail[MOST_VARIABLES], head[MOST_VARIABLES];
    double flow[MOST_VARIABLES], capacity[MOST_VARIABLES];
    bool reaches[MOST_NODES][MOST_NODES];
} network;

/* Along the arcs that can carry more, and against those that can carry less; or, if `endless`, only
 * along those that have no capacity. */
static void find_reach(network *net, int arcs, bool endless)
{
    memset(net->reaches, 0, sizeof net->reaches);
    for (int a = 0; a < arcs; a++) {
        net->reaches[net->tail[a]][net->head[a]] |=
            endless ? isinf(net->capacity[a]) : net->flow[a] < net->capacity[a];
        net->reaches[net->head[a]][net->tail[a]] |= !endless && net->flow[a] > 0.0;
    }
    for (int k = 0; k < net->nodes; k++)
        for (int i = 0; i < net->nodes; i++)
            for (int j = 0; net->reaches[i][k] && j < net->nodes; j++)
                net->reaches[i][j] |= net->reaches[k][j];
}

static bool joined(const network *net, int i, int j)
{
    return i == j || (net->reaches[i][j] && net->reaches[j][i]);
}

/* The flows that differ from one are its circulations within the strong components of its residual
 * graph, so the dimension is the number of independent cycles there. */
static void classify_flows(draft *body, network *net)
{
    find_reach(net, body->n, true);
    body->status = SW_BODY_FLAT;
    for (int i = 0; i < net->nodes; i++)
        body->status = net->reaches[i][i] ? SW_BODY_UNBOUNDED : body->status;
    find_reach(net, body->n, false);
    body->dimension = 0;
    for (int a = 0; a < body->n; a++)
        body->dimension += joined(net, net->tail[a], net->head[a]);
    for (int i = 0; i < net->nodes; i++) {
        int first = 0;
        while (!joined(net, first, i))
            first++;
        body->dimension -= first < i;
    }
}

/* The twin asks for one more unit from a node to one that it cannot reach, or else from nowhere. */
static void make_flow(draft *body, int most_nodes)
{
    network *const net = calloc(1, sizeof *net);
    assert_non_null(net);
    const int nodes = net->nodes =
        (int)lround(10.0 * pow(most_nodes / 10.0, sw_random_uniform(&body->random)));
    const double unit = body->numbers == DECIMAL ? 100.0 : 1.0;
    const int tight = between(body, 0, 5); /* Tenths of the arcs are at a bound. */
    const bool capped = between(body, 0, 3) > 0;
    body->n = between(body, nodes + nodes / 4, 2 * nodes);
    for (int a = 0; a < body->n; a++) {
        net->tail[a] = between(body, 0, nodes - 1);
        net->head[a] = (net->tail[a] + between(body, 1, nodes - 1)) % nodes;
        const int place = between(body, 0, 9) < tight ? between(body, 0, 1) : 2;
        net->flow[a] = place == 0 ? 0.0 : amount(body, 1, 9 * (int)unit);
        net->capacity[a] = net->flow[a] + (place == 1 ? 0.0 : amount(body, 1, 9 * (int)unit));
        if (!capped && between(body, 0, 1))
            net->capacity[a] = HUGE_VAL;
    }
    classify_flows(body, net);
    const int source = between(body, 0, nodes - 1);
    int sink = 0;
    while (sink < nodes && (sink == source || net->reaches[source][sink]))
        sink++;

    for (int i = 0; i < nodes; i++) {
        row balance = {body->empty ? (i == sink) - (i == source) : 0};
        for (int a = 0; a < body->n; a++) {
            balance[a + 1] = (net->tail[a] == i) - (net->head[a] == i);
            balance[0] -= balance[a + 1] * net->flow[a];
        }
        const double scale = body->numbers == ROUNDED && nodes % 2 ? amount(body, 1, 9) : 1.0;
        add_row(body, balance, scale, 1.0, unit);
        add_row(body, balance, -scale, 1.0, unit);
    }
    for (int a = 0; a < body->n; a++) {
        add_bound(body, a + 1, 1.0, 0.0, unit);
        if (isfinite(net->capacity[a]))
            add_bound(body, a + 1, -1.0, net->capacity[a], unit);
    }
    free(net);
}

/* Equations in the `count` variables listed, which count from 1. */
typedef struct equations {
    int count, variable[MOST_VARIABLES];
    double x0[MOST_VARIABLES + 1], unit; /* The point is x0 / unit. */
    int rank, pinned, rows;
    row equation[MOST_EQUATIONS];
    double divisor[MOST_EQUATIONS];
} equations;

static void add_multiple(const draft *body, row to, double factor, const row from)
{
    for (int j = 0; j <= body->n; j++)
        to[j] += factor * from[j];
}

static void pass_through_x0(const draft *body, const equations *system, row own)
{
    own[0] = 0.0;
    for (int j = 1; j <= body->n; j++)
        own[0] -= own[j] * system->x0[j];
}

static double coefficient(draft *body)
{
    return (between(body, 0, 1) ? 1 : -1) * amount(body, 1, body->numbers == DECIMAL ? 999 : 5);
}

/* Equation i has variable i and later ones only, so the first `rank` are independent even once the
 * last `pinned` variables are fixed. One more says that a positive sum of those is at its least. */
static void draw_equations(draft *body, equations *system)
{
    const int most = system->count * 2 / 3;
    system->pinned = between(body, 0, system->count / 4);
    system->rank = between(body, 1, most < MOST_EQUATIONS / 2 ? most : MOST_EQUATIONS / 2);
    for (int i = 0; i < system->rank; i++) {
        for (int k = between(body, 0, 3); k > 0; k--)
            system->equation[i][system->variable[between(body, i + 1, system->count - 1)]] =
                coefficient(body);
        system->equation[i][system->variable[i]] = coefficient(body);
    }
    system->rows = system->rank + (system->pinned > 0);
    for (int k = system->count - system->pinned; k < system->count; k++)
        system->equation[system->rank][system->variable[k]] = fabs(coefficient(body));
    for (int i = 0; i < system->rows; i++)
        pass_through_x0(body, system, system->equation[i]);
}

/* Hides that structure by row operations, and adds redundant rows. */
static void mix_equations(draft *body, equations *system)
{
    const int independent = system->rows;
    for (int i = 1; i < independent; i++)
        if (i == system->rank || between(body, 0, 2) == 0)
            add_multiple(body, system->equation[i], amount(body, 1, 2),
                         system->equation[between(body, 0, i - 1)]);
    for (int k = between(body, 1, 4); k > 0; k--, system->rows++)
        for (int term = between(body, 1, 3); term > 0; term--)
            add_multiple(body, system->equation[system->rows], amount(body, 1, 3),
                         system->equation[between(body, 0, independent - 1)]);
    for (int i = 0; i < system->rows; i++)
        system->divisor[i] = body->numbers == DECIMAL ? pow(10.0, between(body, 0, 4)) : 1.0;
    for (int i = 1; body->numbers == PARALLEL && i < independent; i += 2 * between(body, 1, 2)) {
        const double steep = pow(10.0, between(body, 3, 8));
        add_multiple(body, system->equation[i], steep, system->equation[i - 1]);
        system->divisor[i] = between(body, 0, 1) ? steep : 1.0;
    }
}

/* The twin has the least of the positive sum lowered, or else a redundant row moved. */
static void add_system(draft *body, equations *system)
{
    draw_equations(body, system);
    const bool by_bounds = system->pinned > 0 && between(body, 0, 1);
    system->equation[system->rank][0] += body->empty && by_bounds;
    mix_equations(body, system);
    system->equation[system->rows - 1][0] += body->empty && !by_bounds;

    row sum = {0.0}; /* Of the equations that are written as inequalities, which it closes. */
    for (int i = 0; i < system->rows; i++) {
        add_row(body, system->equation[i], 1.0, system->divisor[i], system->unit);
        if (body->numbers != PARALLEL && between(body, 0, 4) == 0)
            add_multiple(body, sum, -1.0, system->equation[i]);
        else
            add_row(body, system->equation[i], between(body, 0, 3) ? -1.0 : -3.0,
                    system->divisor[i], system->unit);
    }
    add_row(body, sum, 1.0, 1.0, system->unit);
    for (int k = system->count - system->pinned; k < system->count; k++)
        add_bound(body, system->variable[k], 1.0, system->x0[system->variable[k]], system->unit);
    body->status = SW_BODY_FLAT;
    body->dimension = system->count - system->rank - system->pinned;
}

static void list_variable(draft *body, equations *system, int variable)
{
    const int place = between(body, 0, system->count);
    system->variable[system->count++] = system->variable[place];
    system->variable[place] = variable;
}

/* In the box from 0 to 10. */
static void make_polytope(draft *body, int most_nodes)
{
    equations *const system = calloc(1, sizeof *system);
    assert_non_null(system);
    body->n = between(body, 6, 6 + most_nodes / 4);
    system->unit = body->numbers == DECIMAL ? 10.0 : 1.0;
    for (int j = 1; j <= body->n; j++) {
        list_variable(body, system, j);
        system->x0[j] = amount(body, 1, 10 * (int)system->unit - 1);
        add_bound(body, j, 1.0, 0.0, 1.0);
        add_bound(body, j, -1.0, 10.0, 1.0);
    }
    add_system(body, system);
    free(system);
}

/* Variable number of the cell in row i and column k < i, which count from 0. */
static int cell(int i, int k)
{
    return i * (i - 1) / 2 + k + 1;
}

/* x0 is diagonally dominant. Every third matrix has one more row, whose correlation with the first
 * is 1, and which so repeats it. Some twins have three correlations that no matrix has. */
static void make_correlation(draft *body, int most_nodes)
{
    equations *const system = calloc(1, sizeof *system);
    assert_non_null(system);
    const int free_order = between(body, 4, most_nodes < 100 ? 6 : 9);
    const bool repeated = between(body, 0, 2) == 0;
    const bool impossible = body->empty && between(body, 0, 2) == 0;
    body->order = free_order + repeated;
    body->n = cell(body->order, 0) - 1;
    system->unit = 100.0;
    for (int j = 1; j < cell(free_order, 0); j++) {
        list_variable(body, system, j);
        system->x0[j] = amount(body, -10, 10);
    }
    body->empty &= !impossible;
    add_system(body, system);
    body->empty |= impossible;
    if (repeated)
        add_bound(body, cell(free_order, 0), 1.0, 1.0, 1.0);
    for (int j = 1; impossible && j <= 3; j++)
        add_bound(body, j, -1.0, -51.0, 100.0);
    free(system);
}

static const struct {
    const char *name;
    void (*make)(draft *body, int most_nodes);
    numbers numbers;
} KINDS[] = {{"integer flow", make_flow, INTEGER},
             {"decimal flow", make_flow, DECIMAL},
             {"rounded flow", make_flow, ROUNDED},
             {"integer polytope", make_polytope, INTEGER},
             {"decimal polytope", make_polytope, DECIMAL},
             {"nearly parallel polytope", make_polytope, PARALLEL},
             {"rounded polytope", make_polytope, ROUNDED},
             {"integer correlation", make_correlation, INTEGER},
             {"decimal correlation", make_correlation, DECIMAL},
             {"nearly parallel correlation", make_correlation, PARALLEL},
             {"rounded correlation", make_correlation, ROUNDED}};

const int CONSTRAINED_KINDS = sizeof KINDS / sizeof *KINDS;

const char *constrained_kind_name(int kind)
{
    return KINDS[kind].name;
}

/* With the inequalities in a random order. */
static sw_lmi *make_lmi(sw_context *context, draft *body)
{
    sw_entry *const entries =
        calloc((size_t)(body->rows + 2) * (size_t)(body->n + 1), sizeof *entries);
    assert_non_null(entries);
    int place[MOST_ROWS] = {0};
    for (int i = 0; i < body->rows; i++) {
        const int k = between(body, 0, i);
        place[i] = place[k];
        place[k] = i;
    }
    size_t count = 0;
    for (int i = 0; i < body->rows; i++)
        for (int j = 0; j <= body->n; j++)
            if (body->inequality[i][j] != 0.0)
                entries[count++] =
                    (sw_entry){j, 0, place[i], place[i], body->inequality[i][j], 0.0};
    for (int i = 0; i < body->order; i++)
        for (int k = 0; k <= i; k++)
            entries[count++] = (sw_entry){k < i ? cell(i, k) : 0, 1, i, k, 1.0, 0.0};
    sw_lmi *lmi = NULL;
    assert_ok(context, sw_lmi_from_entries(context, body->n, body->order > 0 ? 2 : 1,
                                           (sw_block_kind[]){SW_BLOCK_DIAGONAL, SW_BLOCK_REAL},
                                           (int[]){body->rows, body->order}, count, entries, &lmi));
    free(entries);
    return lmi;
}

static const char *find_fault(const draft *body, const sw_body_info *info)
{
    static const char *const verdicts[] = {"taken for empty", "taken for unbounded",
                                           "taken for flat", "taken for bounded"};
    if (info->status != (body->empty ? SW_BODY_EMPTY : body->status))
        return verdicts[info->status];
    if (info->affine_dimension != (body->empty ? -1 : body->dimension))
        return "wrong affine dimension";
    for (int i = 0; !body->empty && i < body->rows; i++) {
        double slack = body->inequality[i][0];
        double terms = fabs(slack);
        for (int j = 1; j <= body->n; j++) {
            slack += body->inequality[i][j] * info->center[j - 1];
            terms += fabs(body->inequality[i][j]) * (1.0 + fabs(info->center[j - 1]));
        }
        if (!(slack >= -1e-11 * terms))
            return "the centre is outside";
    }
    return NULL;
}

constrained_outcome constrained_trial(sw_context *context, int kind, bool empty, uint64_t seed,
                                      int most_nodes)
{
    draft *const made = calloc(1, sizeof *made);
    assert_non_null(made);
    assert_in_range(most_nodes, 10, MOST_NODES);
    made->random = sw_random_start(seed, (uint32_t)kind, 0);
    made->numbers = KINDS[kind].numbers;
    made->empty = empty;
    KINDS[kind].make(made, most_nodes);
    sw_lmi *const lmi = make_lmi(context, made);
    sw_body *body = NULL;
    constrained_outcome outcome = {sw_context_message(context), false};
    if (sw_body_create(context, lmi, NULL, &body) == SW_OK)
        outcome = (constrained_outcome){find_fault(made, sw_body_get_info(body)),
                                        sw_body_get_info(body)->certified};
    sw_body_destroy(body);
    sw_lmi_destroy(lmi);
    free(made);
    return outcome;
}
