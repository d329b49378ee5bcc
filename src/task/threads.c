#include "task/threads.h"

#include "comm/threads.h"
#include "ensemble/ensemble.h"
#include "io/fit.h"
#include "prepare/oracles.h"
#include "task/result.h"

#include <math.h>

/* Threads that need less than this between them are not worth asking the kernel about. */
static const double UNCHECKED_BYTES = 8e6;

typedef struct call {
    sw_task_part *part;
    const void *arguments;
    void *result;
} call;

/* Every rank makes the same result, and one is kept. */
static sw_status run_part(sw_context *context, void *data)
{
    call *const self = data;
    void *result = NULL;
    const sw_status status = self->part(context, self->arguments, &result);
    if (sw_comm_rank(context->world) == 0 || sw_comm_processes(context->world) > 1)
        self->result = result;
    else
        sw_result_destroy(result);
    return status;
}

/* Threads share the body, but each has its own matrices: those of the walk, as a rank has, and a
 * few of order n for rounding, which take about as much as n^2 exact sums. */
static double bytes_of_a_thread(const sw_pencil *pencil)
{
    sw_footprint matrices = {.largest_order = 1};
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        if (block->kind != SW_BLOCK_DIAGONAL)
            matrices.square_cells += (double)block->order * block->order;
    }
    const double n = pencil->variables;
    return sw_memory_needed(&matrices, 1, &(bool){true}, 1).shared + n * n * sizeof(sw_sum);
}

/* A body that one thread can handle must not be killed for the threads that came by default. */
static int threads_that_fit(const sw_body *body, int wanted)
{
    const double each = bytes_of_a_thread(&body->pencil) + sw_lift_bytes(&body->lift);
    if (wanted == 1 || wanted * each <= UNCHECKED_BYTES)
        return wanted;
    const sw_memory at_hand = sw_memory_at_hand();
    return (int)fmax(1.0, fmin(fmin(at_hand.process, at_hand.shared) / each, wanted));
}

/* A wrong guess would cost only time. Options that are refused here are refused by the run too. */
static int useful_threads(sw_context *context, const sw_body *body, const sw_run_options *run,
                          int default_chains)
{
    const int allowed = sw_context_threads(context);
    if (allowed == 1)
        return 1;
    const sw_run_options options = sw_run_look_ahead(context, run).options;
    sw_oracle_plan plan = {.kernel = options.kernel, .simd = options.simd, .degree = 1};
    if (sw_body_plan_oracle(context, body, &plan, NULL) != SW_OK)
        return 1;
    const int chains = options.chains > 0 ? options.chains
                                          : sw_default_chains(context, plan.width, default_chains);
    const int batches = (chains + plan.width - 1) / plan.width;
    const int busy = batches < allowed ? batches : allowed;
    return context->inherited.threads_add_chains ? busy : threads_that_fit(body, busy);
}

sw_status sw_task_on_threads(sw_context *context, const sw_body *body, const sw_run_options *run,
                             int default_chains, sw_task_part *part, const void *arguments,
                             void **result)
{
    call self = {part, arguments, NULL};
    const sw_status status = sw_threads_run(
        context, useful_threads(context, body, run, default_chains), run_part, &self);
    *result = self.result;
    return status;
}
