#!/bin/bash
# Kills each task at random moments, and resumes it on another number of ranks each time. It must
# end with the bits of an undisturbed run, and a sample with no row lost or doubled. KILLS says how
# often, TASKS chooses among them, and SEED fixes the delays.
. "$(dirname "$0")/lib.sh"

kills=${KILLS:-2}
RANDOM=${SEED:-1}
rank_counts=(0) # No launcher.
have_ranks "resuming on other rank counts" && rank_counts=(0 2 0 3 1 5)

"$SW" generate random --dim 12 --size 12 --seed 1 >body.dat-s
"$SW" generate random --dim 12 --size 12 --seed 2 >other.dat-s

has_moved_on() { [[ run.ckpt -nt begun ]] || ! running; }
has_ranks() { [[ $(pgrep --count --parent "$job" spectrawalk) == "$1" ]] || ! running; }

# attempt RANKS ARGUMENT...: three times in four it waits for a new checkpoint, so that the kills
# are spread over the whole run, and do not all fall in the launcher's start.
attempt() {
    local victims delay
    echo >begun
    start "$@"
    ((RANDOM % 4 == 0)) || within 120 has_moved_on
    printf -v delay %04d $((1 + RANDOM % longest_delay))
    pause "${delay%???}.${delay: -3}"
    victims=$job
    if (($1 > 0)); then
        within 120 has_ranks "$1"
        victims=$(rank_ids)
    fi
    # shellcheck disable=SC2086
    kill -KILL $victims 2>/dev/null
    RUN_SECONDS=3 finish # mpirun may die of SIGPIPE, or linger, if it loses its ranks as they start.
}

outcome() { bits && { [[ ! -e points.csv ]] || cksum <points.csv; }; }

# A run that ends before it is killed is compared, and then begun afresh.
survives() {
    local task=("$@" body.dat-s --seed 1 --chains 24 --json) killed=0 turn expected
    rm -f run.ckpt points.csv*
    run "$SW" "${task[@]}"
    exited 0 || return
    expected=$(outcome)
    longest_delay=$(value "1000 * .seconds / $kills + 1 | floor") # In milliseconds.
    rm -f points.csv
    task+=(--checkpoint run.ckpt --checkpoint-every 0.005 --resume)
    for ((turn = 0; killed < kills; turn++)); do
        ((turn < 20 * kills)) || return
        attempt "${rank_counts[turn % ${#rank_counts[@]}]}" "${task[@]}"
        if exited 0; then
            same "$expected" "$(outcome)" || return
            rm -f run.ckpt points.csv
        else
            ! said '^spectrawalk: [^w]' || return # Any message but a warning.
            killed=$((killed + 1))
        fi
    done
    run "$SW" "${task[@]}"
    exited 0 && same "$expected" "$(outcome)"
}

declare -A options=(
    [volume]="--error $((kills < 10 ? 25 : 8))e-3"
    [fraction]="--inside other.dat-s --method pressure --error $((kills < 10 ? 40 : 15))e-3"
    [sample]="--count $((4000 * kills)) --output points.csv"
    [expect]="--count $((4000 * kills)) --f x1*x2 --density gaussian"
    [integrate]="--density determinant,gaussian --error $((kills < 10 ? 40 : 15))e-3"
    [optimize]="--error 1e-6 --walk-length $((4 * kills))"
)
for task in ${TASKS:-volume fraction sample expect integrate optimize}; do
    read -ra words <<<"${options[$task]}"
    check "$task survives $kills kills" survives "$task" "${words[@]}"
done

if [[ -z ${TASKS:-} ]]; then
    check "a volume by pressure survives them" \
        survives volume --estimator pressure --error "$((kills < 10 ? 25 : 8))e-3"
    "$SW" generate elliptope --size 4 >body.dat-s
    check "the volume of a projection survives them" \
        survives volume --project 2-5 --error "$((kills < 10 ? 25 : 8))e-3"
fi
