#include "support/awkward.h"

#include "prepare/body.h"

#include <math.h>
#include <string.h>

static const double FAR = (double)INFINITY;

/* A random traceless matrix, within `size` rows from `first`. */
static void set_traceless(model *lmi, sw_random *random, int matrix, int first, int size)
{
    double trace = 0.0;
    for (int i = first; i < first + size; i++) {
        for (int k = first; k <= i; k++)
            model_set(lmi, matrix, i, k, random_normal(random));
        trace += lmi->a[matrix][i][i];
    }
    for (int i = first; i < first + size; i++)
        lmi->a[matrix][i][i] -= trace / size;
}

/* The identity plus traceless matrices, which bounds the first `count` variables. */
static int add_spectrahedron(model *lmi, sw_random *random, int count)
{
    const int size = random_between(random, 5, 7);
    const int first = model_grow(lmi, size);
    for (int i = first; i < first + size; i++)
        lmi->a[0][i][i] = 1.0;
    for (int j = 1; j <= count; j++)
        set_traceless(lmi, random, j, first, size);
    return first;
}

/* Rows in the first `count` variables, whose constants are `slack` and whose slopes add up to 0. */
static void add_balanced_rows(model *lmi, sw_random *random, int rows, int count, double slack)
{
    double last[MODEL_VARIABLES + 1] = {slack};
    for (int i = 1; i < rows; i++) {
        double row[MODEL_VARIABLES + 1] = {slack};
        for (int j = 1; j <= count; j++) {
            row[j] = random_normal(random);
            last[j] -= row[j];
        }
        model_add_row(lmi, row);
    }
    model_add_row(lmi, last);
}

/* Any of three shapes that hold the origin and bound the first `count` variables. */
static void add_bounded(model *lmi, sw_random *random, int count)
{
    const int shape = random_between(random, 0, 2);
    if (shape == 0)
        add_spectrahedron(lmi, random, count);
    else if (shape == 1)
        add_balanced_rows(lmi, random, count + random_between(random, 3, 6), count, 1.0);
    for (int j = 1; shape == 2 && j <= count; j++)
        model_add_range(lmi, j, -sw_random_uniform(random) - 0.1, 1.0);
}

static void bounded(awkward *body, sw_random *random)
{
    add_bounded(&body->lmi, random, body->lmi.n);
    add_bounded(&body->lmi, random, random_between(random, 1, body->lmi.n));
    body->status = SW_BODY_BOUNDED;
}

static void thin(awkward *body, sw_random *random)
{
    add_bounded(&body->lmi, random, body->lmi.n);
    add_balanced_rows(&body->lmi, random, 2, body->lmi.n, 1e-3);
    body->status = SW_BODY_BOUNDED;
}

static void flatten(awkward *body, int equalities)
{
    body->affine_dimension -= equalities;
    body->status = SW_BODY_FLAT;
}

static void opposite_rows(awkward *body, sw_random *random)
{
    const int count = random_between(random, 1, body->lmi.n - 1);
    add_bounded(&body->lmi, random, body->lmi.n);
    for (int k = 0; k < count; k++)
        add_balanced_rows(&body->lmi, random, 2, body->lmi.n, 0.0);
    flatten(body, count);
}

static void joint_pins(awkward *body, sw_random *random)
{
    const int count = random_between(random, 2, body->lmi.n);
    add_bounded(&body->lmi, random, body->lmi.n);
    add_balanced_rows(&body->lmi, random, count + 1, body->lmi.n, 0.0);
    flatten(body, count);
}

/* A traceless corner must vanish, and the border with it. Both hold only the last variables. */
static void matrix_face(awkward *body, sw_random *random)
{
    model *const lmi = &body->lmi;
    const int count = random_between(random, 1, 2);
    const int size = random_between(random, 1, 3);
    const int first = add_spectrahedron(lmi, random, lmi->n);
    const int corner = model_grow(lmi, size);
    for (int j = lmi->n - count + 1; j <= lmi->n; j++) {
        set_traceless(lmi, random, j, corner, size);
        for (int i = corner; i < corner + size; i++)
            for (int k = first; k < corner; k++)
                model_set(lmi, j, i, k, random_normal(random));
    }
    flatten(body, count);
}

/* [1 u v; u v 0; v 0 0]: only once v is known to be zero does u follow. */
static void chained_face(awkward *body, sw_random *random)
{
    model *const lmi = &body->lmi;
    add_bounded(lmi, random, lmi->n);
    const int first = model_grow(lmi, 3);
    model_set(lmi, 0, first, first, 1.0);
    model_set(lmi, 1, first + 1, first, 1.0);
    model_set(lmi, 2, first + 1, first + 1, 1.0);
    model_set(lmi, 2, first + 2, first, 1.0);
    flatten(body, 2);
    body->degenerate = true;
}

static void cone(awkward *body, sw_random *random)
{
    model *const lmi = &body->lmi;
    add_bounded(lmi, random, lmi->n - 1);
    for (int i = 0; i < lmi->m; i++)
        lmi->a[lmi->n][i][i] = 0.5 + sw_random_uniform(random);
    body->status = SW_BODY_UNBOUNDED;
}

static void half_cylinder(awkward *body, sw_random *random)
{
    add_bounded(&body->lmi, random, body->lmi.n - 1);
    model_add_range(&body->lmi, body->lmi.n, -1.0, FAR);
    body->status = SW_BODY_UNBOUNDED;
}

static void paraboloid(awkward *body, sw_random *random)
{
    model *const lmi = &body->lmi;
    add_bounded(lmi, random, lmi->n - 2);
    const int first = model_grow(lmi, 2);
    model_set(lmi, 0, first, first, 1.0);
    model_set(lmi, lmi->n - 1, first + 1, first, 1.0);
    model_set(lmi, lmi->n, first + 1, first + 1, 1.0);
    body->status = SW_BODY_UNBOUNDED;
}

static void cylinder(awkward *body, sw_random *random)
{
    body->lines = random_between(random, 1, body->lmi.n - 1);
    add_bounded(&body->lmi, random, body->lmi.n - body->lines);
    body->status = SW_BODY_UNBOUNDED;
}

static void flat_half_cylinder(awkward *body, sw_random *random)
{
    half_cylinder(body, random);
    add_balanced_rows(&body->lmi, random, 2, body->lmi.n - 1, 0.0);
    body->affine_dimension--;
}

static void face_with_ray(awkward *body, sw_random *random)
{
    model *const lmi = &body->lmi;
    matrix_face(body, random);
    lmi->n++;
    body->affine_dimension++;
    model_add_range(lmi, lmi->n, -1.0, FAR);
    body->status = SW_BODY_UNBOUNDED;
}

static void face_and_rows(awkward *body, sw_random *random)
{
    matrix_face(body, random);
    add_balanced_rows(&body->lmi, random, 2, body->lmi.n, 0.0);
    flatten(body, 1);
}

static void thin_and_flat(awkward *body, sw_random *random)
{
    thin(body, random);
    add_balanced_rows(&body->lmi, random, 2, body->lmi.n, 0.0);
    flatten(body, 1);
}

static void contradict(awkward *body, sw_random *random, int count)
{
    add_balanced_rows(&body->lmi, random, random_between(random, 2, 4), count, -0.05);
    body->status = SW_BODY_EMPTY;
    body->affine_dimension = -1;
    body->lines = 0;
}

static void empty(awkward *body, sw_random *random)
{
    add_bounded(&body->lmi, random, body->lmi.n);
    contradict(body, random, body->lmi.n);
}

static void empty_with_ray(awkward *body, sw_random *random)
{
    half_cylinder(body, random);
    contradict(body, random, body->lmi.n - 1);
}

static void empty_with_line(awkward *body, sw_random *random)
{
    cylinder(body, random);
    contradict(body, random, body->lmi.n - body->lines);
}

/* [u 1; 1 0] has no solution, but comes arbitrarily near. */
static void weakly_empty(awkward *body, sw_random *random)
{
    model *const lmi = &body->lmi;
    add_bounded(lmi, random, lmi->n - 1);
    const int first = model_grow(lmi, 2);
    model_set(lmi, lmi->n, first, first, 1.0);
    model_set(lmi, 0, first + 1, first, 1.0);
    *body = (awkward){.lmi = *lmi, .affine_dimension = -1, .degenerate = true};
}

static const struct {
    const char *name;
    void (*make)(awkward *body, sw_random *random);
} KINDS[] = {{"bounded", bounded},
             {"thin", thin},
             {"opposite rows", opposite_rows},
             {"joint pins", joint_pins},
             {"matrix face", matrix_face},
             {"chained face", chained_face},
             {"cone", cone},
             {"half cylinder", half_cylinder},
             {"paraboloid", paraboloid},
             {"cylinder", cylinder},
             {"flat half cylinder", flat_half_cylinder},
             {"empty", empty},
             {"empty with a ray", empty_with_ray},
             {"empty with a line", empty_with_line},
             {"weakly empty", weakly_empty},
             {"face with a ray", face_with_ray},
             {"face and rows", face_and_rows},
             {"thin and flat", thin_and_flat}};

/* The sizes of the changes, in the order in which they are made; 0 leaves one out. */
static const struct {
    const char *name;
    double mix_rows, shift, mix_variables, scale_variables, scale_rows;
} DISGUISES[] = {{"plain", 0, 0, 0, 0, 0},           {"units", 0, 0, 0, 1e12, 1e17},
                 {"shifted", 0, 3.0, 0, 1e12, 1e17}, {"far away", 0, 1e7, 0, 0, 0},
                 {"rotated", 0, 3.0, 1.0, 0, 0},     {"stretched", 0, 3.0, 1e3, 1e12, 1e17},
                 {"needle", 0, 3.0, 1e7, 0, 0},      {"mixed rows", 1.0, 3.0, 1.0, 0, 0},
                 {"congruence", 1e6, 3.0, 0, 0, 0},  {"everything", 1e2, 1e2, 1e2, 1e12, 1e17}};

const int AWKWARD_KINDS = sizeof KINDS / sizeof *KINDS;
const int AWKWARD_DISGUISES = sizeof DISGUISES / sizeof *DISGUISES;

const char *awkward_kind_name(int kind)
{
    return KINDS[kind].name;
}

const char *awkward_disguise_name(int disguise)
{
    return DISGUISES[disguise].name;
}

void awkward_make(int kind, sw_random *random, awkward *out)
{
    memset(out, 0, sizeof *out);
    out->lmi.n = random_between(random, 3, 8);
    out->affine_dimension = out->lmi.n;
    KINDS[kind].make(out, random);
}

void awkward_disguise(int disguise, sw_random *random, awkward *body)
{
    model *const lmi = &body->lmi;
    if (DISGUISES[disguise].mix_rows > 0.0)
        model_mix_rows(lmi, random, DISGUISES[disguise].mix_rows);
    if (DISGUISES[disguise].shift > 0.0)
        model_shift(lmi, random, DISGUISES[disguise].shift);
    if (DISGUISES[disguise].mix_variables > 0.0)
        model_mix_variables(lmi, random, DISGUISES[disguise].mix_variables);
    if (DISGUISES[disguise].scale_variables > 0.0)
        model_scale_variables(lmi, random, DISGUISES[disguise].scale_variables);
    if (DISGUISES[disguise].scale_rows > 0.0)
        model_scale_rows(lmi, random, DISGUISES[disguise].scale_rows);
    if (disguise > 0)
        model_shuffle_rows(lmi, random);
}

/* The unit ball of y must lie in the body, and the ray must stay there. */
static const char *check_points(const awkward *truth, const sw_body *body, sw_random *random)
{
    const int n = truth->lmi.n;
    const int d = body->info.affine_dimension;
    const double tolerance = truth->degenerate ? 1e-4 : 1e-7;
    double y[MODEL_VARIABLES];
    double z[MODEL_VARIABLES];
    double x[MODEL_VARIABLES];
    double size[MODEL_VARIABLES];
    for (int j = 0; j < d; j++)
        y[j] = copysign(0.85 / sqrt(d), random_normal(random));
    sw_affine_map_apply(&body->to_pencil, 1, 1, y, z);
    sw_affine_map_apply(&body->to_user, 1, 1, z, x);
    for (int j = 0; j < n; j++)
        size[j] = fabs(x[j]) + fabs(body->info.center[j]) + 1e-4 * exp(truth->lmi.log_unit[j]);
    if (model_least_slack(&truth->lmi, 1.0, x, size) < -tolerance)
        return "a point of the unit ball is outside";
    if (!body->info.ray)
        return NULL;
    double reach = 0.0;
    for (int j = 0; j < n; j++)
        reach = fmax(reach, fabs(body->info.ray[j]) / size[j]);
    for (int j = 0; j < n; j++) {
        x[j] = body->info.center[j] + 1e6 / reach * body->info.ray[j];
        size[j] += fabs(x[j]);
    }
    return model_least_slack(&truth->lmi, 1.0, x, size) < -1e-4 ? "the ray leaves" : NULL;
}

/* Dikin's ellipsoid at the centre moves with the body, so its volume tests both. */
static double ellipsoid_log_volume(const sw_body *body)
{
    return body->to_pencil.log_det + body->to_user.log_det;
}

static const char *check_body(const awkward *truth, const sw_body *body, const sw_body *plain,
                              sw_random *random)
{
    static const char *const verdicts[] = {"taken for empty", "taken for unbounded",
                                           "taken for flat", "taken for bounded"};
    if (body->info.status != truth->status)
        return verdicts[body->info.status];
    if (body->info.affine_dimension != truth->affine_dimension)
        return "wrong affine dimension";
    if (body->lines != truth->lines)
        return "wrong number of lines";
    if (plain && !(fabs(ellipsoid_log_volume(body) - ellipsoid_log_volume(plain) -
                        truth->lmi.log_stretch) < 0.02))
        return "the rounding depends on the disguise";
    return truth->status == SW_BODY_EMPTY ? NULL : check_points(truth, body, random);
}

const char *awkward_trial(sw_context *context, int kind, int disguise, uint64_t seed,
                          long *certified)
{
    sw_random random = sw_random_start(seed, (uint32_t)kind, (uint32_t)disguise);
    awkward truth;
    awkward_make(kind, &random, &truth);
    sw_body *plain = NULL;
    sw_body *body = NULL;
    if (truth.status == SW_BODY_BOUNDED)
        assert_ok(context, model_prepare(context, &truth.lmi, NULL, &plain));
    awkward_disguise(disguise, &random, &truth);
    const sw_status status = model_prepare(context, &truth.lmi, NULL, &body);
    const char *fault =
        status == SW_OK ? check_body(&truth, body, plain, &random) : sw_context_message(context);
    if (certified && status == SW_OK)
        *certified += body->info.certified;
    if (status == SW_ERR_FLAT && truth.degenerate)
        fault = NULL;
    sw_body_destroy(body);
    sw_body_destroy(plain);
    return fault;
}
