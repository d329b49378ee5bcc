#!/bin/bash
# A sweep over the tasks of a job array, whose rows end up in one results file.
#     sbatch --array=1-40 --time=2:00:00 jobs/sweep-array.sbatch configs/volumes.ini
#SBATCH --job-name=sweep-array
#SBATCH --array=1-4
#SBATCH --signal=B:USR1@60 --requeue --open-mode=append

# SLURM runs a copy of this script. The launcher is beside the original, in ./jobs, or on PATH.
original=$(scontrol show job "${SLURM_JOB_ID:-0}" 2>/dev/null | sed -n '/^ *Command=/{s///;s/\.sbatch .*//;p;q}')
PATH=$(dirname "${original:-$0}"):${SLURM_SUBMIT_DIR:-.}/jobs:$PATH
exec spectrawalk-job sweep "$@"
