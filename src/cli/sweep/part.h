/* Which of a sweep's runs this job does, when several jobs share them. */
#ifndef SW_CLI_SWEEP_PART_H
#define SW_CLI_SWEEP_PART_H

#include "cli/cli.h"

/* The runs whose numbers leave the remainder `index` on division by `count`. */
typedef struct sw_cli_part {
    uint64_t index;
    uint64_t count;
} sw_cli_part;

/* From --part, else from this task's place in a SLURM job array; else it is the whole sweep. */
sw_status sw_cli_part_read(sw_cli *cli, sw_cli_part *out);

#endif
