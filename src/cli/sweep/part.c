#include "cli/sweep/part.h"

#include "cli/options/assign.h"
#include "cli/parse.h"

#include <limits.h>
#include <stdlib.h>

static bool read_variable(const char *name, uint64_t *out)
{
    const char *const text = getenv(name);
    return text && sw_cli_read_whole(text, out);
}

/* SLURM tells a task the least and the greatest index of its array, and their number. The step
 * follows from those. SLURM's own is 1 for any list, such as 1,3,5. */
static sw_status read_array(sw_cli *cli, sw_cli_part *out)
{
    uint64_t task;
    uint64_t count;
    if (!read_variable("SLURM_ARRAY_TASK_ID", &task) ||
        !read_variable("SLURM_ARRAY_TASK_COUNT", &count) || count <= 1)
        return SW_OK;
    uint64_t first = 0;
    uint64_t step = 1;
    (void)read_variable("SLURM_ARRAY_TASK_MIN", &first);
    (void)read_variable("SLURM_ARRAY_TASK_STEP", &step);
    uint64_t last = first + (count - 1) * step;
    (void)read_variable("SLURM_ARRAY_TASK_MAX", &last);
    step = (last - first) / (count - 1);
    if (task < first || task > last || step == 0 || count > INT_MAX ||
        (last - first) % (count - 1) != 0 || (task - first) % step != 0)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE,
                           "the tasks of this job array are not evenly spaced; submit it through "
                           "jobs/sweep-array.sbatch, or give each task its --part K/N");
    *out = (sw_cli_part){(task - first) / step, count};
    return SW_OK;
}

sw_status sw_cli_part_read(sw_cli *cli, sw_cli_part *out)
{
    *out = (sw_cli_part){.index = 0, .count = 1};
    if (!cli->settings.part)
        return read_array(cli, out);
    const sw_cli_words numbers = sw_cli_split(&cli->arena, cli->settings.part, '/');
    if (numbers.count != 2 || !sw_cli_read_whole(numbers.items[0], &out->index) ||
        !sw_cli_read_whole(numbers.items[1], &out->count) || out->index < 1 ||
        out->index > out->count || out->count > INT_MAX)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s must be K/N with K from 1 to N, not \"%s\"",
                           sw_cli_source(cli, sw_cli_given(cli, "part")), cli->settings.part);
    out->index--;
    return SW_OK;
}
