#!/bin/bash
# What the program makes of its launcher.
. "$(dirname "$0")/lib.sh"

unset "${!SLURM_@}"
info=("$SW" info "$ROOT/configs/paper_example.dat-s" --json)

run env SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 "${info[@]}"
check "the first of several lone processes warns" holds '.warnings[0] | test("each runs alone")'
run env SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3 "${info[@]}"
check "the others do not repeat it" holds '.warnings == []'
refuses "SPECTRAWALK_RANKS makes it an error" 1 'SPECTRAWALK_RANKS is 4.* 1 rank' \
    env SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3 SPECTRAWALK_RANKS=4 "${info[@]}"

if have_ranks "launches of one process"; then
    # shellcheck disable=SC2016 # The inner shell expands it.
    run "$RANKS" 1 sh -c '"$@" && "$@"' sh "${info[@]}"
    check "a launch of one process may run the program twice" same '0 2' "$status $(wc -l <"$OUT")"
    # shellcheck disable=SC2016
    SPECTRAWALK_RANKS=2 run "$RANKS" 2 sh -c '"$1" --version >&2 && "$@"' sh "${info[@]}"
    check "--version leaves MPI for the run after it" holds '.warnings == []'
    check "and is printed once" said_once '^spectrawalk [0-9]'
fi
