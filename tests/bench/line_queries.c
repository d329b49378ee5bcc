/* The time of a line query on a projection: beside CSDP's library on NPA level 1+AB, and as the
 * hidden variables grow. Each line starts at a random point inside.
 *
 *     line_queries [npa | correlations SIZE | hull POINTS | zonotope SEGMENTS] */
#include "core/random.h"
#include "lmi/entries.h"
#include "lmi/lmi.h"
#include "prepare/oracles.h"
#include "support/check.h"
#include "support/lifts.h"

#include <csdp/declarations.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BATCHES = 8, DIMENSION = 20 };

/* How long each figure is timed for, unless one batch takes longer. */
static const double SECONDS = 0.4;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

typedef struct lines {
    sw_pool pool;
    sw_body *body;
    int n, batches;
    double *points, *directions; /* A batch after another, in z. */
    double exits[BATCHES][SW_LANES];
} lines;

static sw_oracle *make_oracle(sw_context *context, lines *set, sw_kernel kernel, bool coarse)
{
    sw_oracle_plan plan = {.kernel = kernel, .degree = 1, .coarse = coarse};
    sw_oracle *oracle;
    assert_ok(context, sw_body_plan_oracle(context, set->body, &plan, NULL));
    assert_ok(context, sw_body_create_oracle(context, &set->pool, set->body, &plan, &oracle));
    return oracle;
}

/* Returns the seconds that the exits and normals took, without the test of membership. */
static double query(sw_oracle *oracle, sw_mask lanes, const double *point, const double *direction,
                    double *exits, double *normal)
{
    sw_oracle_place(oracle, point);
    assert_int_equal(sw_oracle_factor(oracle, lanes, 0, NULL), lanes);
    const double start = now();
    sw_oracle_aim(oracle, 1, direction);
    assert_int_equal(sw_oracle_solve(oracle, lanes, 1, NULL, exits, NULL), lanes);
    sw_oracle_normal(oracle, lanes, normal);
    const double seconds = now() - start;
    SW_EACH_LANE_IN (lane, lanes)
        exits[lane] = 1.0 / exits[lane];
    return seconds;
}

/* A point is as far towards the boundary as a uniform one would be in its direction. */
static void draw_lines(sw_context *context, lines *set)
{
    const size_t length = sw_at(set->n, 0);
    set->points = SW_NEW(&set->pool, double, (length * (BATCHES + 2)));
    set->directions = SW_NEW(&set->pool, double, (length * BATCHES));
    double *const origin = set->points + length * BATCHES;
    sw_oracle *const oracle = make_oracle(context, set, SW_KERNEL_LANES, true);
    sw_random random = sw_random_start(1, 0, 0);
    const double start = now();
    for (; set->batches < BATCHES && now() - start < SECONDS; set->batches++) {
        double *const point = set->points + length * (size_t)set->batches;
        double reach[SW_LANES];
        sw_random_normals(&random, (int)length, point, 1);
        sw_random_normals(&random, (int)length, set->directions + length * (size_t)set->batches, 1);
        query(oracle, sw_first_lanes(SW_LANES), origin, point, reach, origin + length);
        SW_EACH_LANE (lane) {
            const double share = pow(sw_random_uniform(&random), 1.0 / set->n);
            for (int i = 0; i < set->n; i++)
                point[sw_at(i, lane)] *= share * reach[lane];
        }
    }
}

/* Microseconds for each line. */
static double time_lines(sw_context *context, lines *set, sw_kernel kernel, bool coarse, int width)
{
    const size_t length = sw_at(set->n, 0);
    sw_oracle *const oracle = make_oracle(context, set, kernel, coarse);
    double seconds = 0.0;
    int count = 0;
    for (; seconds < SECONDS; count++) {
        const size_t b = (size_t)(count % set->batches);
        seconds += query(oracle, sw_first_lanes(width), set->points + b * length,
                         set->directions + b * length, set->exits[b],
                         set->points + (BATCHES + 1) * length);
    }
    return 1e6 * seconds / (count * width);
}

/* Takes the place of the library's own, which reads a file at every call. These are its defaults.
 */
__attribute__((visibility("default"))) void initparams(struct paramstruc *params, int *pprintlevel)
{
    *params =
        (struct paramstruc){1e-8, 1e-8, 1e-8, 1e8, 1e8, 100, 0.9, 0.97, 1e-8, 1e-8, 1, 0, 0, 1, 0};
    *pprintlevel = 0;
}

/* The problem for CSDP: minimise -t where F(x + t v, y) >= 0, for an LMI of one real block. */
static void write_problem(FILE *file, const sw_lmi *lmi, const double *x, const double *v)
{
    const sw_block *const block = lmi->pencil.blocks;
    const int n = sw_lmi_dimension(lmi);
    (void)fprintf(file, "%d\n1\n%d\n-1", lmi->hidden + 1, block->order);
    for (int j = 0; j < lmi->hidden; j++)
        (void)fputs(" 0", file);
    (void)fputs("\n", file);
    for (size_t e = 0; e < block->entries; e++) {
        double values[2] = {-block->constant[e], 0.0};
        const sw_terms terms = sw_block_terms(block, e);
        for (int k = 0; k < terms.count; k++) {
            const int j = sw_terms_variable(terms, k);
            values[0] -= j < n ? terms.value[k] * x[j] : 0.0;
            values[1] += j < n ? terms.value[k] * v[j] : 0.0;
            if (j >= n && terms.value[k] != 0.0)
                (void)fprintf(file, "%d 1 %d %d %.17g\n", j - n + 2, block->column[e] + 1,
                              block->row[e] + 1, terms.value[k]);
        }
        for (int k = 0; k < 2; k++)
            if (values[k] != 0.0)
                (void)fprintf(file, "%d 1 %d %d %.17g\n", k, block->column[e] + 1,
                              block->row[e] + 1, values[k]);
    }
}

/* Only the solve is timed. *error gets the largest difference from our exits. */
static double time_csdp(const sw_lmi *lmi, const lines *set, double *error)
{
    const size_t length = sw_at(set->n, 0);
    double seconds = 0.0;
    for (int line = 0; line < set->batches * SW_LANES; line++) {
        const size_t first = (size_t)(line / SW_LANES) * length;
        const int lane = line % SW_LANES;
        double x[DIMENSION * SW_LANES];
        double v[DIMENSION * SW_LANES];
        sw_affine_map_apply(&set->body->to_user, SW_LANES, SW_LANES, set->points + first, x);
        sw_row_matrix_apply(&set->body->to_user.linear, SW_LANES, SW_LANES, set->directions + first,
                            v);
        for (int i = 0; i < set->n; i++) {
            x[i] = x[sw_at(i, lane)];
            v[i] = v[sw_at(i, lane)];
        }
        char path[32];
        FILE *const file = tmpfile();
        write_problem(file, lmi, x, v);
        assert_int_equal(fflush(file), 0);
        (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(file));

        int m, k;
        struct blockmatrix c, primal, slack;
        struct constraintmatrix *constraints;
        double *a, *y, values[2];
        assert_int_equal(read_prob(path, &m, &k, &c, &a, &constraints, 0), 0);
        (void)fclose(file);
        const double start = now();
        initsoln(m, k, c, a, constraints, &primal, &y, &slack);
        easy_sdp(m, k, c, a, constraints, 0.0, &primal, &y, &slack, &values[0], &values[1]);
        seconds += now() - start;
        *error = fmax(*error, fabs(y[1] - set->exits[line / SW_LANES][lane]));
        free_prob(m, k, c, a, constraints, primal, y, slack);
    }
    return 1e6 * seconds / (set->batches * SW_LANES);
}

static sw_lmi *first_variables(sw_context *context, sw_lmi *lmi, int count)
{
    int first[DIMENSION];
    for (int i = 0; i < count; i++)
        first[i] = i;
    assert_ok(context, sw_lmi_project(context, lmi, count, first));
    return lmi;
}

static void measure(sw_context *context, const char *kind, int size)
{
    const bool npa = strcmp(kind, "npa") == 0;
    sw_lmi *lmi;
    if (npa) {
        assert_ok(context, sw_lmi_read(context, "configs/npa_1ab.dat-s", SW_FORMAT_AUTO, &lmi));
        first_variables(context, lmi, 8);
    } else if (strcmp(kind, "correlations") == 0) {
        assert_ok(context, sw_lmi_generate(context, SW_FAMILY_ELLIPTOPE, 0, size, 0, NULL, &lmi));
        first_variables(context, lmi, DIMENSION);
    } else {
        lmi = lift_random_polytope(context, strcmp(kind, "zonotope") == 0, DIMENSION, size, 1);
    }
    lines set = {.n = sw_lmi_dimension(lmi)};
    const double start = now();
    assert_ok(context, sw_body_create(context, lmi, NULL, &set.body));
    printf("| %s %d | %d | %.3f |", kind, size, lmi->hidden, now() - start);
    draw_lines(context, &set);
    printf(" %.1f |", time_lines(context, &set, SW_KERNEL_LANES, true, SW_LANES));
    if (npa) {
        const double reference = time_lines(context, &set, SW_KERNEL_LAPACK, false, SW_LANES);
        const double fine = time_lines(context, &set, SW_KERNEL_LANES, false, SW_LANES);
        double error = 0.0;
        const double csdp = time_csdp(lmi, &set, &error);
        printf(" to 1e-8: %.1f; the reference: %.0f; CSDP: %.0f, or %.1f times as long, with exits "
               "within %.0e",
               fine, reference, csdp, csdp / fine, error);
    }
    printf("\n");
    (void)fflush(stdout);
    sw_pool_release(&set.pool);
    sw_body_destroy(set.body);
    sw_lmi_destroy(lmi);
}

int main(int count, char **arguments)
{
    static const struct {
        const char *kind;
        int size;
    } rows[] = {{"npa", 9},           {"correlations", 9},  {"correlations", 16},
                {"correlations", 26}, {"correlations", 46}, {"hull", 40},
                {"hull", 100},        {"hull", 300},        {"hull", 1000},
                {"zonotope", 40},     {"zonotope", 100},    {"zonotope", 300},
                {"zonotope", 1000}};
    sw_context *context;
    if (sw_context_create(&context) != SW_OK)
        return 1;
    printf("| lift | hidden | seconds to prepare | microseconds a line |\n");
    if (count > 1)
        measure(context, arguments[1], count > 2 ? (int)strtol(arguments[2], NULL, 10) : 9);
    for (size_t i = 0; count == 1 && i < sizeof rows / sizeof *rows; i++)
        measure(context, rows[i].kind, rows[i].size);
    sw_context_destroy(context);
    return 0;
}
