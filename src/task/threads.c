#include "task/threads.h"

#include "comm/threads.h"
#include "ensemble/ensemble.h"
#include "prepare/oracles.h"
#include "task/result.h"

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
    return batches < allowed ? batches : allowed;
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
