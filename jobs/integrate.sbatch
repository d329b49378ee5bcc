#!/bin/bash
# The integral of a density.
#     sbatch --ntasks=64 --time=2:00:00 jobs/integrate.sbatch body.dat-s --density determinant --error 0.01
#SBATCH --job-name=integrate
#SBATCH --signal=B:USR1@60 --requeue --open-mode=append

# SLURM runs a copy of this script. The launcher is beside the original, in ./jobs, or on PATH.
original=$(scontrol show job "${SLURM_JOB_ID:-0}" 2>/dev/null | sed -n '/^ *Command=/{s///;s/\.sbatch .*//;p;q}')
PATH=$(dirname "${original:-$0}"):${SLURM_SUBMIT_DIR:-.}/jobs:$PATH
exec spectrawalk-job integrate "$@"
