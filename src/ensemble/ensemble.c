/* Batch b holds the chains from b * width on, and each rank owns a run of whole batches. A rank has
 * one oracle and one walker, which serve its batches in turn. The chains move in y, where the body
 * is round, and `to_pencil` takes y to the pencil's variables z. */
#include "ensemble/ensemble.h"

#include "core/memory.h"
#include "ensemble/stored_map.h"
#include "prepare/oracles.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* Keeps a round short where the cost model thinks a pass nearly free. */
enum { MAX_ROUND_PASSES = 1 << 15 };

/* Long enough to hide a reduction, and short enough to stop promptly with several batches. */
static const double ROUND_SECONDS = 0.04;

/* The exit of an arc takes about this many line queries. */
static const double ARC_QUERIES = 4.0;

struct sw_ensemble {
    sw_run *run;
    const sw_body *body;
    uint32_t first_stream;
    sw_ensemble_shape shape;
    sw_walk_setting setting;
    const sw_walk_type *walk;
    void *walker;
    sw_affine_map to_pencil; /* The rounding map, from y to z; setting.to_pencil points here. */
    sw_pool map_pool;        /* Its arrays. */
    sw_affine_map to_outer;  /* From y to the z of a body that encloses this one. */
    double step_length;

    int total_batches; /* Over all ranks. */
    sw_batch *batches;
    size_t batch_bytes; /* A batch's chains, points and walk state lie together in `memory`. */
    char *memory;

    sw_walk_counts counts;
    uint64_t least_steps;
};

static size_t round_up(size_t bytes)
{
    enum { ALIGNMENT = 64 }; /* That of a pool's arrays. */
    return (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static size_t vector_bytes(const sw_ensemble *ensemble)
{
    return sw_at(ensemble->setting.dimension, 0) * sizeof(double);
}

double sw_ensemble_unit(const sw_ensemble *ensemble)
{
    const sw_affine_map *const to_user = &ensemble->body->to_user;
    return exp(to_user->log_det / to_user->linear.columns +
               ensemble->to_pencil.log_det / ensemble->setting.dimension);
}

/* Takes over a rounding map and its pool. */
static void adopt_map(sw_ensemble *ensemble, const sw_affine_map *to_pencil, sw_pool *pool)
{
    sw_pool_release(&ensemble->map_pool);
    ensemble->map_pool = *pool;
    *pool = (sw_pool){0};
    ensemble->to_pencil = *to_pencil;
    sw_oracle_set_map(ensemble->setting.oracle, &ensemble->to_pencil);
    sw_oracle_set_map(ensemble->setting.reference, &ensemble->to_pencil);
    ensemble->setting.fixed_step = ensemble->step_length / sw_ensemble_unit(ensemble);
}

int sw_default_chains(const sw_context *context, int width, int least)
{
    const int threads = context->inherited.threads_add_chains ? sw_context_threads(context) : 1;
    return (int)fmax(fmax(SW_LANES, least),
                     width * threads * sw_comm_processes(sw_comm_peers(context)));
}

static void count_idle(sw_run *run, int batches)
{
    const sw_comm *const peers = sw_comm_peers(run->context);
    const int groups = sw_comm_processes(peers);
    const int busy = batches < sw_comm_size(peers) ? batches : sw_comm_size(peers);
    if (groups > 1)
        run->report.idle_ranks = (groups - busy) * sw_comm_size(sw_comm_group(run->context));
    else
        run->report.idle_threads = run->report.threads - busy;
}

static sw_status create_reference(sw_run *run, const sw_body *body, sw_oracle **out)
{
    const sw_oracle_plan plan = {
        .kernel = SW_KERNEL_LAPACK, .simd = run->report.simd, .degree = 1, .width = 1};
    return sw_body_create_oracle(run->context, &run->pool, body, &plan, out);
}

static sw_status create_oracles(sw_ensemble *ensemble, const sw_ensemble_plan *plan)
{
    sw_run *const run = ensemble->run;
    sw_walk_setting *const setting = &ensemble->setting;
    const sw_precision precision = run->options.precision;
    sw_oracle_plan fast = {.kernel = run->options.kernel,
                           .simd = run->options.simd,
                           .single = precision == SW_PRECISION_AUTO
                                         ? plan->single_suffices
                                         : precision == SW_PRECISION_SINGLE,
                           .degree = plan->walk->degree ? plan->walk->degree(setting) : 1};
    sw_oracle_traits traits;
    SW_TRY(sw_body_plan_oracle(run->context, ensemble->body, &fast, &traits));
    if (precision == SW_PRECISION_SINGLE && !fast.single)
        sw_warn(run->context,
                "single precision needs the lanes kernel and a well-conditioned body; "
                "double precision was used");
    const double passes = ROUND_SECONDS / traits.seconds;
    ensemble->shape.round_passes =
        (int)fmax(1.0, fmin(passes / (fast.degree > 1 ? ARC_QUERIES : 1.0), MAX_ROUND_PASSES));

    if (run->options.chains == 0)
        run->options.chains = sw_default_chains(run->context, fast.width, plan->default_chains);
    ensemble->shape.chains = run->options.chains;
    if (ensemble->shape.chains < plan->min_chains)
        return SW_FAIL(run->context, SW_ERR_USAGE, "`chains` must be at least %d for an error bar",
                       plan->min_chains);
    if (ensemble->shape.chains < plan->few_chains && run->report.chains == 0)
        sw_warn(run->context, "with fewer than %d chains the interval is too often too narrow",
                plan->few_chains);
    ensemble->shape.width = fast.width =
        fast.width < ensemble->shape.chains ? fast.width : ensemble->shape.chains;

    setting->single = fast.single;
    run->report.chains = ensemble->shape.chains;
    run->report.kernel = traits.kernel;
    run->report.simd = fast.simd;
    run->report.precision = fast.single ? SW_PRECISION_SINGLE : SW_PRECISION_DOUBLE;
    run->report.walk = plan->walk->name;
    SW_TRY(
        sw_body_create_oracle(run->context, &run->pool, ensemble->body, &fast, &setting->oracle));
    return create_reference(run, ensemble->body, &setting->reference);
}

sw_random sw_ensemble_stream(const sw_ensemble *ensemble, uint32_t stream, const sw_batch *batch,
                             int lane)
{
    return sw_random_start(ensemble->run->options.seed, ensemble->first_stream + stream,
                           (uint32_t)(batch->first + lane));
}

static sw_status create_batches(sw_ensemble *ensemble)
{
    sw_run *const run = ensemble->run;
    size_t state_bytes;
    SW_TRY(ensemble->walk->create(&run->pool, &ensemble->setting, &ensemble->walker, &state_bytes));
    const sw_comm *const peers = sw_comm_peers(run->context);
    const int total = (ensemble->shape.chains + ensemble->shape.width - 1) / ensemble->shape.width;
    const int first = sw_first_batch(total, sw_comm_rank(peers), sw_comm_size(peers));
    const int count = sw_first_batch(total, sw_comm_rank(peers) + 1, sw_comm_size(peers)) - first;
    const size_t head = round_up(sizeof(sw_chains));
    ensemble->total_batches = total;
    ensemble->shape.batches = count;
    ensemble->batch_bytes = head + vector_bytes(ensemble) + round_up(state_bytes);
    SW_TRY(sw_memory_require(run->context, (double)count * (double)ensemble->batch_bytes,
                             "the chains"));
    ensemble->batches = SW_NEW(&run->pool, sw_batch, count);
    ensemble->memory = sw_pool_array(&run->pool, (size_t)count, ensemble->batch_bytes);
    SW_TRY(sw_pool_status(run->context, &run->pool));
    count_idle(run, total);

    for (int b = 0; b < count; b++) {
        char *const memory = ensemble->memory + (size_t)b * ensemble->batch_bytes;
        const int chain = (first + b) * ensemble->shape.width;
        const int left = ensemble->shape.chains - chain;
        sw_batch *const batch = &ensemble->batches[b];
        *batch = (sw_batch){.index = b,
                            .first = chain,
                            .count = left < ensemble->shape.width ? left : ensemble->shape.width,
                            .chains = (void *)memory,
                            .y = (void *)(memory + head),
                            .state = memory + head + vector_bytes(ensemble)};
        for (int lane = 0; lane < batch->count; lane++)
            batch->chains->random[lane] = sw_ensemble_stream(ensemble, 0, batch, lane);
    }
    return SW_OK;
}

static sw_status copy_map(sw_ensemble *ensemble, const sw_affine_map *to_pencil)
{
    sw_pool pool = {0};
    const sw_affine_map copy = sw_affine_map_copy(&pool, to_pencil);
    const sw_status status = sw_pool_status(ensemble->run->context, &pool);
    if (status == SW_OK)
        adopt_map(ensemble, &copy, &pool);
    sw_pool_release(&pool);
    return status;
}

static sw_status build(sw_ensemble *ensemble, const sw_ensemble_plan *plan)
{
    SW_TRY(create_oracles(ensemble, plan));
    SW_TRY(copy_map(ensemble, plan->to_pencil ? plan->to_pencil : &ensemble->body->to_pencil));
    ensemble->walk->tune(&ensemble->setting, NULL);
    return create_batches(ensemble);
}

sw_status sw_ensemble_create(sw_run *run, const sw_ensemble_plan *plan, sw_ensemble **out)
{
    *out = NULL;
    sw_context *const context = run->context;
    sw_ensemble *const ensemble = SW_NEW(&run->pool, sw_ensemble, 1);
    sw_status status = sw_pool_status(context, &run->pool);
    if (status == SW_OK) {
        const sw_body *const body = plan->body ? plan->body : run->body;
        const int n = body->info.affine_dimension;
        /* A body that holds the unit ball, and not much more, has about this spread. */
        const sw_walk_setting setting = {.context = context,
                                         .dimension = n,
                                         .to_pencil = &ensemble->to_pencil,
                                         .density = plan->density,
                                         .radius = INFINITY,
                                         .scatters = plan->scatters,
                                         .tuning = {.spread = 2.0 / sqrt(n + 3.0)},
                                         .fixed_max_reflections = plan->max_reflections};
        *ensemble =
            (sw_ensemble){.run = run,
                          .body = body,
                          .first_stream = plan->first_stream,
                          .shape = {.dimension = n, .mixing_passes = plan->walk->mixing_passes(n)},
                          .setting = setting,
                          .walk = plan->walk,
                          .step_length = plan->step_length};
        status = build(ensemble, plan);
    }
    status = sw_world_agree(context, status);
    if (status == SW_OK)
        *out = ensemble;
    else
        sw_ensemble_destroy(ensemble);
    return status;
}

void sw_ensemble_destroy(sw_ensemble *ensemble)
{
    if (ensemble)
        sw_pool_release(&ensemble->map_pool);
}

sw_ensemble_shape sw_ensemble_get_shape(const sw_ensemble *ensemble)
{
    return ensemble->shape;
}

sw_run *sw_ensemble_run(const sw_ensemble *ensemble)
{
    return ensemble->run;
}

const sw_body *sw_ensemble_body(const sw_ensemble *ensemble)
{
    return ensemble->body;
}

const sw_walk_setting *sw_ensemble_setting(const sw_ensemble *ensemble)
{
    return &ensemble->setting;
}

const sw_walk_counts *sw_ensemble_counts(const sw_ensemble *ensemble)
{
    return &ensemble->counts;
}

uint64_t sw_ensemble_least_steps(const sw_ensemble *ensemble)
{
    return ensemble->least_steps;
}

const sw_batch *sw_ensemble_batch(const sw_ensemble *ensemble, int index)
{
    return index < ensemble->shape.batches ? &ensemble->batches[index] : NULL;
}

void sw_ensemble_sum(const sw_ensemble *ensemble, sw_sum *sums, size_t count)
{
    sw_comm_sum(sw_comm_peers(ensemble->run->context), sums, count);
}

enum { POINTS, SEGMENTS, REFLECTIONS, REJECTED, FALLBACKS, TRAVEL, ACCEPTANCE, COUNTS };

static sw_status advance_batch(sw_ensemble *ensemble, sw_batch *batch,
                               const sw_advance_request *request, sw_sum *sums)
{
    sw_walk_counts counts = {0};
    SW_TRY(ensemble->walk->advance(ensemble->walker, batch, request, &counts));
    SW_TRY(sw_oracle_status(ensemble->setting.oracle));
    if (ensemble->setting.second)
        SW_TRY(sw_oracle_status(ensemble->setting.second));
    counts.fallbacks += sw_oracle_take_fallbacks(ensemble->setting.oracle);
    if (ensemble->setting.second)
        counts.fallbacks += sw_oracle_take_fallbacks(ensemble->setting.second);
    const double values[COUNTS] = {(double)counts.points,      (double)counts.segments,
                                   (double)counts.reflections, (double)counts.rejected_steps,
                                   (double)counts.fallbacks,   counts.travel,
                                   counts.acceptance};
    for (int i = 0; i < COUNTS; i++)
        sw_sum_add(&sums[i], values[i]);
    return request->finish ? request->finish(request->data, batch) : SW_OK;
}

sw_status sw_ensemble_advance(sw_ensemble *ensemble, const sw_advance_request *request)
{
    sw_context *const context = ensemble->run->context;
    sw_sum sums[COUNTS] = {0};
    double most_behind = -HUGE_VAL;
    sw_status status = SW_OK;
    for (int b = 0; b < ensemble->shape.batches && status == SW_OK; b++) {
        sw_batch *const batch = &ensemble->batches[b];
        status = advance_batch(ensemble, batch, request, sums);
        for (int lane = 0; lane < batch->count; lane++)
            most_behind = fmax(most_behind, -(double)batch->chains->steps[lane]);
    }
    SW_TRY(sw_world_agree(context, status));
    sw_ensemble_sum(ensemble, sums, COUNTS);
    sw_comm_max(sw_comm_peers(context), &most_behind, 1);

    const sw_walk_counts counts = {.points = (uint64_t)sw_sum_value(&sums[POINTS]),
                                   .segments = (uint64_t)sw_sum_value(&sums[SEGMENTS]),
                                   .reflections = (uint64_t)sw_sum_value(&sums[REFLECTIONS]),
                                   .rejected_steps = (uint64_t)sw_sum_value(&sums[REJECTED]),
                                   .fallbacks = (uint64_t)sw_sum_value(&sums[FALLBACKS]),
                                   .travel = sw_sum_value(&sums[TRAVEL]),
                                   .acceptance = sw_sum_value(&sums[ACCEPTANCE])};
    ensemble->counts = counts;
    ensemble->least_steps = (uint64_t)-most_behind;
    sw_run_report *const report = &ensemble->run->report;
    report->points += counts.points;
    report->segments += counts.segments;
    report->reflections += counts.reflections;
    report->rejected_steps += counts.rejected_steps;
    report->oracle_fallbacks += counts.fallbacks;
    return SW_OK;
}

void sw_ensemble_tune(sw_ensemble *ensemble, const sw_walk_counts *counts)
{
    ensemble->walk->tune(&ensemble->setting, counts);
}

void sw_ensemble_set_spread(sw_ensemble *ensemble, double spread)
{
    ensemble->setting.tuning.spread = spread;
}

void sw_ensemble_set_tuning(sw_ensemble *ensemble, sw_tuning tuning)
{
    ensemble->setting.tuning = tuning;
}

void sw_ensemble_abort_steps(sw_ensemble *ensemble)
{
    for (int b = 0; b < ensemble->shape.batches; b++) {
        sw_batch *const batch = &ensemble->batches[b];
        if (ensemble->walk->abort_step)
            ensemble->walk->abort_step(ensemble->walker, batch);
        const size_t before = (size_t)((char *)batch->state - (char *)batch->chains);
        memset(batch->state, 0, ensemble->batch_bytes - before);
    }
}

void sw_ensemble_reset_steps(sw_ensemble *ensemble)
{
    for (int b = 0; b < ensemble->shape.batches; b++)
        memset(ensemble->batches[b].chains->steps, 0, sizeof ensemble->batches[b].chains->steps);
    ensemble->least_steps = 0;
}

void sw_ensemble_set_stream(sw_ensemble *ensemble, uint32_t stream)
{
    SW_EACH_BATCH (batch, ensemble)
        SW_EACH_LANE (lane)
            batch->chains->random[lane] = sw_ensemble_stream(ensemble, stream, batch, lane);
}

/* A point outside goes to the depth at which most of a ball's volume lies. */
void sw_ensemble_bound(sw_ensemble *ensemble, double radius)
{
    const int n = ensemble->shape.dimension;
    const sw_algebra *const algebra = sw_oracle_algebra(ensemble->setting.oracle);
    const double depth = radius * n / (n + 1.0);
    sw_ensemble_abort_steps(ensemble);
    ensemble->setting.radius = radius;
    SW_EACH_BATCH (batch, ensemble) {
        double change[SW_LANES];
        const sw_dots of = algebra->dots(n, batch->y, batch->y);
        SW_EACH_LANE (lane)
            change[lane] = of.aa[lane] < radius * radius ? 0.0 : depth / sqrt(of.aa[lane]) - 1.0;
        algebra->add(n, change, batch->y, batch->y);
    }
}

bool sw_ensemble_place(sw_ensemble *ensemble, const double *y)
{
    sw_ensemble_abort_steps(ensemble);
    SW_EACH_BATCH (batch, ensemble) {
        for (int lane = 0; lane < batch->count; lane++)
            for (int i = 0; i < ensemble->shape.dimension; i++)
                batch->y[sw_at(i, lane)] = y[i];
        sw_oracle_place(ensemble->setting.oracle, batch->y);
        if (!sw_oracle_factor(ensemble->setting.oracle, sw_first_lanes(1), 0, NULL))
            return false;
    }
    return true;
}

sw_status sw_ensemble_restart(sw_ensemble *ensemble, const sw_affine_map *to_pencil)
{
    sw_ensemble_abort_steps(ensemble);
    SW_EACH_BATCH (batch, ensemble)
        memset(batch->y, 0, vector_bytes(ensemble));
    return sw_world_agree(ensemble->run->context, copy_map(ensemble, to_pencil));
}

/* y' = inv(map) (y - origin). LAPACK reads the map, which is by rows, as its transpose. */
static sw_status pull_back(sw_ensemble *ensemble, sw_pool *scratch, const sw_affine_map *change)
{
    sw_context *const context = ensemble->run->context;
    const int n = ensemble->setting.dimension;
    double *const linear = SW_NEW(scratch, double, ((size_t)n * (size_t)n));
    double *const point = SW_NEW(scratch, double, n);
    lapack_int *const pivots = SW_NEW(scratch, lapack_int, n);
    SW_TRY(sw_pool_status(context, scratch));
    sw_row_matrix_to_dense(&change->linear, linear);
    if (LAPACKE_dgetrf(LAPACK_COL_MAJOR, n, n, linear, n, pivots) != 0)
        return SW_FAIL(context, SW_ERR_NUMERIC, "rounding gave a singular map");
    for (int b = 0; b < ensemble->shape.batches; b++) {
        double *const y = ensemble->batches[b].y;
        for (int lane = 0; lane < ensemble->batches[b].count; lane++) {
            for (int i = 0; i < n; i++)
                point[i] = y[sw_at(i, lane)] - change->origin[i];
            (void)LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', n, 1, linear, n, pivots, point, n);
            for (int i = 0; i < n; i++)
                y[sw_at(i, lane)] = point[i];
        }
    }
    return SW_OK;
}

sw_status sw_ensemble_change_coordinates(sw_ensemble *ensemble, const sw_affine_map *change)
{
    sw_context *const context = ensemble->run->context;
    sw_ensemble_abort_steps(ensemble);
    sw_pool scratch = {0};
    sw_pool pool = {0};
    sw_affine_map to_pencil;
    sw_status status = pull_back(ensemble, &scratch, change);
    sw_pool_release(&scratch);
    if (status == SW_OK)
        status = sw_affine_map_compose(context, &pool, &ensemble->to_pencil, change, &to_pencil);
    if (status == SW_OK)
        adopt_map(ensemble, &to_pencil, &pool);
    sw_pool_release(&pool);
    return sw_world_agree(context, status);
}

sw_status sw_ensemble_map_into(const sw_ensemble *ensemble, const sw_body *other,
                               sw_affine_map *out)
{
    sw_run *const run = ensemble->run;
    sw_pool scratch = {0};
    sw_affine_map change;
    sw_status status = sw_affine_map_relate(run->context, &scratch, &other->to_user,
                                            &ensemble->body->to_user, &change);
    if (status == SW_OK)
        status =
            sw_affine_map_compose(run->context, &run->pool, &change, &ensemble->to_pencil, out);
    sw_pool_release(&scratch);
    return sw_world_agree(run->context, status);
}

sw_status sw_ensemble_oracle_of(const sw_ensemble *ensemble, const sw_body *other, sw_oracle **out)
{
    sw_run *const run = ensemble->run;
    sw_oracle_plan plan = {.kernel = run->options.kernel,
                           .simd = run->options.simd,
                           .single = ensemble->setting.single,
                           .degree = 1};
    sw_status status = sw_body_plan_oracle(run->context, other, &plan, NULL);
    plan.width = ensemble->shape.width;
    if (status == SW_OK)
        status = sw_body_create_oracle(run->context, &run->pool, other, &plan, out);
    return sw_world_agree(run->context, status);
}

sw_status sw_ensemble_enclose(sw_ensemble *ensemble, const sw_body *outer)
{
    sw_walk_setting *const setting = &ensemble->setting;
    setting->second = setting->oracle;
    setting->second_reference = setting->reference;
    SW_TRY(sw_ensemble_map_into(ensemble, outer, &ensemble->to_outer));
    SW_TRY(sw_ensemble_oracle_of(ensemble, outer, &setting->oracle));
    SW_TRY(sw_world_agree(setting->context,
                          create_reference(ensemble->run, outer, &setting->reference)));
    sw_oracle_set_map(setting->oracle, &ensemble->to_outer);
    sw_oracle_set_map(setting->reference, &ensemble->to_outer);
    return SW_OK;
}

size_t sw_ensemble_batch_bytes(const sw_ensemble *ensemble)
{
    return ensemble->batch_bytes;
}

void sw_ensemble_save(const sw_ensemble *ensemble, void *memory)
{
    memcpy(memory, ensemble->memory, (size_t)ensemble->shape.batches * ensemble->batch_bytes);
}

void sw_ensemble_restore(sw_ensemble *ensemble, const void *memory, sw_tuning tuning, double radius)
{
    memcpy(ensemble->memory, memory, (size_t)ensemble->shape.batches * ensemble->batch_bytes);
    ensemble->setting.tuning = tuning;
    ensemble->setting.radius = radius;
}

sw_status sw_ensemble_archive(sw_ensemble *ensemble, sw_archive *archive)
{
    sw_pool pool = {0};
    sw_affine_map to_pencil = ensemble->to_pencil;
    const sw_status status =
        sw_archive_map(ensemble->run->context, ensemble->body, archive, &pool, &to_pencil);
    if (status == SW_OK && sw_archive_reading(archive))
        adopt_map(ensemble, &to_pencil, &pool);
    sw_pool_release(&pool);
    SW_TRY(status);

    sw_walk_setting *const setting = &ensemble->setting;
    sw_archive_shared(archive, "tuning", &setting->tuning, sizeof setting->tuning);
    sw_archive_shared(archive, "radius", &setting->radius, sizeof setting->radius);
    sw_archive_shared(archive, "last leg", &ensemble->counts, sizeof ensemble->counts);
    sw_archive_shared(archive, "least steps", &ensemble->least_steps, sizeof ensemble->least_steps);
    sw_ensemble_archive_batches(ensemble, archive, "chains", ensemble->memory,
                                ensemble->batch_bytes);
    return sw_archive_status(archive);
}

void sw_ensemble_archive_batches(const sw_ensemble *ensemble, sw_archive *archive, const char *name,
                                 void *data, size_t bytes)
{
    sw_archive_batches(archive, name, ensemble->total_batches, data, bytes);
}
