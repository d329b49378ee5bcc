/* Making an ensemble. Batch b holds the chains from b * width on, and each rank owns a run of whole
 * batches. A rank has one oracle and one walker, which serve its batches in turn. The chains move
 * in y, where the body is round, and `to_pencil` takes y to the pencil's variables z. */
#include "core/memory.h"
#include "ensemble/inside.h"
#include "ensemble/stored_map.h"
#include "prepare/oracles.h"

#include <math.h>

/* Keeps a round short where the cost model thinks a pass nearly free. */
enum { MAX_ROUND_PASSES = 1 << 15 };

/* Long enough to hide a reduction, and short enough to stop promptly with several batches. */
static const double ROUND_SECONDS = 0.04;

/* Each advance places its batch anew, which costs a third of a pass on a dense body. So a round has
 * this many passes, if they take no longer than the second constant. */
static const double FEW_PASSES = 8.0;
static const double LONG_ROUND_SECONDS = 0.5;

/* The exit of an arc takes about this many line queries. */
static const double ARC_QUERIES = 4.0;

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

void sw_ensemble_adopt_map(sw_ensemble *ensemble, const sw_affine_map *to_pencil, sw_pool *pool)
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

sw_status sw_ensemble_create_reference(sw_run *run, const sw_body *body, sw_oracle **out)
{
    const sw_oracle_plan plan = {
        .kernel = SW_KERNEL_LAPACK, .simd = run->report.simd, .degree = 1, .width = 1};
    return sw_body_create_oracle(run->context, &run->pool, body, &plan, out);
}

static int round_passes(double pass_seconds)
{
    const double passes =
        fmax(ROUND_SECONDS / pass_seconds, fmin(FEW_PASSES, LONG_ROUND_SECONDS / pass_seconds));
    return (int)fmax(1.0, fmin(passes, MAX_ROUND_PASSES));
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
    ensemble->shape.query_cells = traits.seconds / sw_oracle_cell_cost(&fast);
    ensemble->shape.round_passes =
        round_passes(traits.seconds * (fast.degree > 1 ? ARC_QUERIES : 1.0));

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
    return sw_ensemble_create_reference(run, ensemble->body, &setting->reference);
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

sw_status sw_ensemble_copy_map(sw_ensemble *ensemble, const sw_affine_map *to_pencil)
{
    sw_pool pool = {0};
    const sw_affine_map copy = sw_affine_map_copy(&pool, to_pencil);
    const sw_status status = sw_pool_status(ensemble->run->context, &pool);
    if (status == SW_OK)
        sw_ensemble_adopt_map(ensemble, &copy, &pool);
    sw_pool_release(&pool);
    return status;
}

static sw_status build(sw_ensemble *ensemble, const sw_ensemble_plan *plan)
{
    SW_TRY(create_oracles(ensemble, plan));
    SW_TRY(sw_ensemble_copy_map(ensemble,
                                plan->to_pencil ? plan->to_pencil : &ensemble->body->to_pencil));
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
