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

/* What the launcher says of this process, whether or not MPI can reach the others. */
typedef struct place {
    long rank;
    long size; /* 0 if it does not say. */
} place;

static long number_in(const char *variable)
{
    const char *const text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

/* An mpirun may itself run inside a step of SLURM, so SLURM is believed last. */
static place announced_place(void)
{
    const char *const job = getenv("PMIX_NAMESPACE");
    if (getenv("OMPI_COMM_WORLD_SIZE"))
        return (place){number_in("OMPI_COMM_WORLD_RANK"), number_in("OMPI_COMM_WORLD_SIZE")};
    if (getenv("PMI_RANK"))
        return (place){number_in("PMI_RANK"), number_in("PMI_SIZE")};
    if (getenv("PMIX_RANK") && !(job && strncmp(job, "slurm.", strlen("slurm.")) == 0))
        return (place){number_in("PMIX_RANK"), 0};
    return (place){number_in("SLURM_PROCID"), number_in("SLURM_STEP_NUM_TASKS")};
}

bool sw_launched_as_follower(void)
{
    return sw_launched() && announced_place().rank > 0;
}

/* A single process is spared MPI, which a launcher lets start only once in each of its places. */
static sw_status create_context(place own, sw_context **out)
{
#if SW_MPI
    if (sw_launched() && own.size != 1)
        return MPI_Init(NULL, NULL) == MPI_SUCCESS ? sw_context_create_mpi(MPI_COMM_WORLD, out)
                                                   : SW_ERR_SYSTEM;
#else
    (void)own;
#endif
    return sw_context_create(out);
}

/* An MPI that does not speak the launcher's protocol may start each process as a world of one. */
sw_status sw_launch_begin(sw_context **out)
{
    *out = NULL;
    const place own = announced_place();
    SW_TRY(create_context(own, out));
    /* One of them says so. Without a size, only a later one can know. */
    const bool tells =
        own.size > 0 ? own.size > 1 && own.rank == 0 : sw_launched() && own.rank == 1;
    if (tells && sw_context_ranks(*out) == 1)
        sw_warn(*out, "the launcher started several processes, but each runs alone: %s",
                SW_MPI ? "for one run on all of them, use srun --mpi=pmix with Open MPI, srun "
                         "--mpi=pmi2 with MPICH, or the mpirun of the MPI that this was built with"
                       : "this build has no MPI");
    return SW_OK;
}

void sw_launch_end(sw_context *context)
{
    sw_context_destroy(context);
#if SW_MPI
    int started = 0;
    MPI_Initialized(&started);
    if (started)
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
