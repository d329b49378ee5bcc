#!/bin/bash
# Many ranks, and several hosts, give the bits of one process.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

HOSTS=$ROOT/tests/cli/hosts
"$SW" generate random --dim 6 --size 8 --seed 1 --output body.dat-s >/dev/null
volume=("$SW" volume body.dat-s --seed 1 --chains 512 --json)
run "${volume[@]}"
alone=$(bits)

gave_those_bits_on() { holds ".ranks == $1" && same "$(bits)" "$alone"; }

if have_ranks "32 ranks"; then
    run "$RANKS" 32 "${volume[@]}"
    check "32 ranks" gave_those_bits_on 32
fi

run "$HOSTS" 1 hostname
if exited 77; then
    skip "three hosts" "network namespaces cannot be made"
    exit
fi
check "the hosts have their own names" same "$(sort "$OUT" | xargs)" "alpha beta gamma"
run "$HOSTS" 1 "${volume[@]}"
check "three hosts" gave_those_bits_on 3
run "$HOSTS" 2 "$BUILD/tests/mpi/shared_pencil"
check "each host gets one copy of a large pencil" exited 0
