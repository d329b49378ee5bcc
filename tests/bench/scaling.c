/* mpirun -n P scaling SIZE CHAINS ERROR: the volume of the elliptope of that size, stage by stage:
 * its rounds and seconds, and the collectives and bytes of a round, as rank 0 sees them. */
#include <spectrawalk.h>
#include <spectrawalk/mpi.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct tally {
    double rounds, seconds, calls, bytes;
} tally;

/* MPI's profiling interface has no room for a pointer of ours. */
static tally current;

static void count_call(int count, MPI_Datatype type)
{
    int size = 0;
    MPI_Type_size(type, &size);
    current.calls++;
    current.bytes += (double)count * size;
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm)
{
    count_call(count, datatype);
    return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Bcast(void *buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm)
{
    count_call(count, datatype);
    return PMPI_Bcast(buffer, count, datatype, root, comm);
}

enum { MOST_STAGES = 16, NAME_BYTES = 32 };

typedef struct stages {
    int count;
    char names[MOST_STAGES][NAME_BYTES];
    tally tallies[MOST_STAGES];
    double last_time;
} stages;

static void book(stages *all, const char *name)
{
    int at = 0;
    while (at < all->count && at < MOST_STAGES - 1 && strcmp(all->names[at], name) != 0)
        at++;
    all->count += at == all->count;
    (void)snprintf(all->names[at], NAME_BYTES, "%s", name);
    const double time = MPI_Wtime();
    tally *const sum = &all->tallies[at];
    *sum = (tally){sum->rounds + 1.0, sum->seconds + time - all->last_time,
                   sum->calls + current.calls, sum->bytes + current.bytes};
    all->last_time = time;
    current = (tally){0};
}

static void after_round(void *data, const sw_progress *progress)
{
    book(data, progress->stage);
}

static void report(const stages *all, const sw_volume_result *result)
{
    (void)printf("%d ranks, %d chains: %.3f s, %.3g segments, standard error %.4f\n",
                 result->run->ranks, result->run->chains, result->run->seconds,
                 (double)result->run->segments, result->log_volume_se);
    for (int i = 0; i < all->count; i++) {
        const tally *const sum = &all->tallies[i];
        (void)printf("  %-16s %8.3f s %6.0f rounds of %6.1f collectives and %9.0f bytes\n",
                     all->names[i], sum->seconds, sum->rounds, sum->calls / sum->rounds,
                     sum->bytes / sum->rounds);
    }
}

static sw_status measure(sw_context *context, int size, const sw_volume_options *options,
                         const sw_run_options *run)
{
    sw_lmi *lmi;
    sw_body *body = NULL;
    sw_volume_result *result = NULL;
    sw_status status = sw_lmi_generate(context, SW_FAMILY_ELLIPTOPE, 0, size, 0, NULL, &lmi);
    stages all = {.last_time = MPI_Wtime()};
    if (status == SW_OK)
        status = sw_body_create(context, lmi, NULL, &body);
    book(&all, "preparation");
    sw_context_set_progress(context, after_round, &all);
    if (status == SW_OK)
        status = sw_volume(context, body, run, options, &result);
    sw_context_set_progress(context, NULL, NULL);
    if (status == SW_OK && sw_context_rank(context) == 0)
        report(&all, result);
    sw_volume_result_destroy(result);
    sw_body_destroy(body);
    sw_lmi_destroy(lmi);
    return status;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    sw_context *context = NULL;
    if (argc != 4 || sw_context_create_mpi(MPI_COMM_WORLD, &context) != SW_OK) {
        (void)fprintf(stderr, "usage: scaling SIZE CHAINS ERROR\n");
        MPI_Finalize();
        return 2;
    }
    sw_volume_options options;
    sw_run_options run;
    sw_volume_options_init(&options, sizeof options);
    sw_run_options_init(&run, sizeof run);
    run.seed = 1;
    run.chains = (int)strtol(argv[2], NULL, 10);
    options.error = strtod(argv[3], NULL);
    const sw_status status = measure(context, (int)strtol(argv[1], NULL, 10), &options, &run);
    if (status != SW_OK && sw_context_rank(context) == 0)
        (void)fprintf(stderr, "%s\n", sw_context_message(context));
    sw_context_destroy(context);
    MPI_Finalize();
    return status != SW_OK;
}
