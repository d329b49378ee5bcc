#!/bin/bash
# The command `sample`: its files, on any ranks, through interruptions and a full disk.
# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

"$SW" generate elliptope --size 4 --output body.dat-s --quiet >/dev/null
JOB=(sample body.dat-s --chains 37 --seed 5 --quiet)

run "$SW" "${JOB[@]}" --count 20003 --output whole.csv --json
whole=$(bits)
check "the CSV has its header" same "$(head -1 whole.csv)" chain,x1,x2,x3,x4,x5,x6
# shellcheck disable=SC2016
check "and the chains' points in turns" \
    awk -F, 'NR > 1 && (NF != 7 || $1 != (NR - 2) % 37) { exit 1 } END { exit NR != 20004 }' whole.csv
run "$SW" "${JOB[@]}" --count 20003
check "standard output gets the same" cmp -s "$OUT" whole.csv

run "$SW" "${JOB[@]}" --ess 2000 --output points.npy --json
count=$(value .count)
check "the NPY file has the shape of the points" grep -aq "'shape': ($count, 6)" points.npy
# shellcheck disable=SC2016
check "and the CSV's values exactly" awk -F '[ ,]+' 'NR == FNR { for (i = 2; i <= 7; i++) x[FNR, i] = $i; next }
    FNR < 20000 { for (i = 2; i <= 7; i++) if ($i + 0 != x[FNR + 1, i] + 0) exit 1 } END { exit FNR != '"$count"' }' \
    whole.csv <(od -An -v -j128 -tf8 -w48 points.npy)
refuses "another extension is refused" 2 'csv or .npy' "$SW" "${JOB[@]}" --output points.xlsx

if have_ranks "samples on ranks"; then
    for ranks in 2 3; do
        run "$RANKS" "$ranks" "$SW" "${JOB[@]}" --count 20003 --output ranks.csv --json
        check "$ranks ranks give the summary of one" same "$(bits)" "$whole"
        check "and its file" cmp -s ranks.csv whole.csv
    done
fi

SAVED=(--checkpoint saved --resume --output parts.csv --json)
run "$SW" "${JOB[@]}" "${SAVED[@]}" --count 50
run "$SW" "${JOB[@]}" "${SAVED[@]}" --count 10001
run "$SW" "${JOB[@]}" "${SAVED[@]}" --count 20003
check "a finished run goes on to a larger count" same "$(bits)" "$whole"
check "with the file of a direct run" cmp -s parts.csv whole.csv
refuses "but not back to a smaller one" 2 '20003 points already' \
    "$SW" "${JOB[@]}" "${SAVED[@]}" --count 100
rm parts.csv*
refuses "nor without its rows" 2 'are in neither' "$SW" "${JOB[@]}" "${SAVED[@]}" --count 30000

# interrupted NAME OPTION...: stopping after every round changes nothing. Rows beyond the checkpoint
# are what a killed run leaves.
interrupted() {
    local rounds=0
    rm -f saved parts.csv*
    run "$SW" "${JOB[@]}" "${@:2}" --output direct.csv --json
    local direct
    direct=$(bits)
    for ((status = 75; status == 75 && rounds < 500; rounds++)); do
        [[ ! -e parts.csv.partial ]] || head -c 3000 whole.csv >>parts.csv.partial
        run "$SW" "${JOB[@]}" "${@:2}" "${SAVED[@]}" --time-limit 1e-9
    done
    check "$1 was stopped often, and then ended" test "$rounds" -gt 5 -a "$status" = 0
    check "$1, stopped $rounds times, has the bits of an undisturbed run" same "$(bits)" "$direct"
    check "and its file" cmp -s parts.csv direct.csv
}
interrupted "the boundary" --boundary --ess 3000
interrupted "the leapfrog" --density gaussian --sigma 0.3 --count 30000

run "$SW" "${JOB[@]}" --count 1000000000 --time-limit 0.5 --output stopped.npy --json
check "a stop without a checkpoint exits 75" exited 75
check "and delivers the points so far" grep -aq "'shape': ($(value .count), 6)" stopped.npy

mkdir small
if unshare -rm mount -t tmpfs -o size=200k none small 2>/dev/null; then
    # shellcheck disable=SC2016
    run unshare -rm bash -c 'mount -t tmpfs -o size=200k none small && echo earlier >small/p.csv
        "$@"; code=$?; ls small; cat small/p.csv; exit $code' - \
        "$SW" "${JOB[@]}" --count 20003 --output small/p.csv
    check "a full disk exits 1" failed_with 1 'small/p.csv: No space left'
    check "and leaves only the earlier file, whole" same "$(cat "$OUT")" $'p.csv\nearlier'
else
    skip "a full disk" "no mount namespace"
fi

if have_data "Boltzmann densities on SDPLIB"; then
    for name in infd1 hinf1; do
        refuses "the Boltzmann density on $name is improper" 4 'infinite integral' \
            "$SW" sample "$EXTERNAL_DATA/sdplib/$name.dat-s" --density boltzmann
    done
fi
