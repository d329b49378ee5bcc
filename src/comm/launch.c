#include "comm/launch.h"

#include "comm/comm.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if SW_MPI
#include <spectrawalk/mpi.h>
#endif

/* SLURM_PROCID and SLURM_NTASKS would not do: a plain batch shell has them too. */
bool sw_launched(void)
{
    return getenv("PMIX_RANK") || getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_RANK");
}

static void warn_of_lone_tasks(sw_context *context)
{
    const char *const tasks = getenv("SLURM_STEP_NUM_TASKS");
    const char *const task = getenv("SLURM_PROCID");
    if (tasks && task && strcmp(tasks, "1") != 0 && strcmp(task, "0") == 0)
        sw_warn(context,
                "srun started %s tasks without MPI, so each runs alone; for one run on all of "
                "them, use srun --mpi=pmix or mpirun",
                tasks);
}

sw_status sw_launch_begin(sw_context **out)
{
    *out = NULL;
#if SW_MPI
    if (sw_launched())
        return MPI_Init(NULL, NULL) == MPI_SUCCESS ? sw_context_create_mpi(MPI_COMM_WORLD, out)
                                                   : SW_ERR_SYSTEM;
#endif
    SW_TRY(sw_context_create(out));
    if (sw_launched())
        sw_warn(*out,
                "this build has no MPI, so each process that the launcher started runs alone");
    else
        warn_of_lone_tasks(*out);
    return SW_OK;
}

void sw_launch_end(sw_context *context)
{
    sw_context_destroy(context);
#if SW_MPI
    if (sw_launched())
        MPI_Finalize();
#endif
}

sw_status sw_launch_agree(sw_context *context, sw_status status, char *message, size_t size)
{
    if (status != SW_OK && message[0] != '\0')
        sw_set_message(context, "%s", message);
    status = sw_world_agree(context, status);
    if (status != SW_OK)
        (void)snprintf(message, size, "%s", context->message);
    return status;
}

void sw_launch_share(const sw_context *context, void *data, size_t bytes)
{
    sw_comm_broadcast(context->world, 0, data, bytes);
}
