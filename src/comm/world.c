/* A context and the ranks that it spans. */
#include "comm/grid.h"

#include <stdlib.h>

sw_status sw_context_create(sw_context **out)
{
    *out = calloc(1, sizeof **out);
    return *out ? SW_OK : SW_ERR_MEMORY;
}

void sw_context_destroy(sw_context *context)
{
    if (!context)
        return;
    sw_grid_close(context);
    if (context->world && context->world->transport->release)
        context->world->transport->release(context->world);
    free(context->world);
    free(context);
}

int sw_context_rank(const sw_context *context)
{
    return sw_comm_rank(context->world);
}

int sw_context_ranks(const sw_context *context)
{
    return sw_comm_processes(context->world);
}
