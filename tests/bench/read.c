/* read FILE...: how long each file takes to read, and the peak memory against the LMI's own. */
#include "io/read.h"

#include <math.h>
#include <sys/resource.h>
#include <time.h>

static double now(void)
{
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double stored_bytes(const sw_pencil *pencil)
{
    size_t bytes = 0;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_row_matrix *const table = &pencil->blocks[b].linear;
        bytes += pencil->blocks[b].entries * 16 +
                 sw_row_matrix_stored(table) * (table->start ? 12 : 8) +
                 (table->start ? table->rows * 8 : 0);
    }
    return (double)bytes;
}

static sw_status measure(sw_context *context, const char *path)
{
    double best = HUGE_VAL;
    double bytes = 0.0;
    for (const double first = now(); now() < first + 0.5;) {
        sw_lmi *lmi;
        const double start = now();
        SW_TRY(sw_lmi_read(context, path, SW_FORMAT_AUTO, &lmi));
        best = fmin(best, now() - start);
        bytes = stored_bytes(&lmi->pencil);
        sw_lmi_destroy(lmi);
    }
    struct rusage usage;
    (void)getrusage(RUSAGE_SELF, &usage);
    printf("%10.2f ms  LMI %8.1f MB  peak so far %8.1f MB  %s\n", 1e3 * best, bytes / 1e6,
           (double)usage.ru_maxrss * 1024 / 1e6, path);
    return SW_OK;
}

int main(int argc, char **argv)
{
    sw_context *context;
    if (sw_context_create(&context) != SW_OK)
        return 1;
    int failures = 0;
    for (int i = 1; i < argc; i++)
        if (measure(context, argv[i]) != SW_OK) {
            (void)fprintf(stderr, "%s\n", sw_context_message(context));
            failures++;
        }
    sw_context_destroy(context);
    return failures > 0;
}
