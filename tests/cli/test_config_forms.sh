#!/bin/bash
# Config files and sweeps' files as people type them.
. "$(dirname "$0")/lib.sh"

nbsp=$'\xc2\xa0'
ini() { printf '%s\n' "${@:2}" >"$1"; }
"$SW" generate cube --dim 2 >square.dat-s

run "$SW" volume square.dat-s --seed 7 --error 0.3 --walk hnr --ratio-range 0.2,0.3 --json
typed=$(bits)

# means_the_same NAME LINE...
means_the_same() {
    ini run.ini "${@:2}"
    run "$SW" volume square.dat-s --config run.ini --json
    check "a config with $1" same "$typed" "$(bits)"
}
means_the_same "capitals" 'SEED = 7' '[Volume]' 'Error = 0.3' 'Walk = HnR' 'Ratio-Range = 0.2,0.3'
means_the_same "quotes" 'seed = "7" ; "why"' "error = '0.3' # it's quick" 'walk="hnr"' \
    'ratio-range = "0.2, 0.3"'
means_the_same "colons and loose brackets" 'seed: 7' '[ volume ] #mine' 'error : 0.3' 'walk:hnr' \
    $'\fratio-range = 0.2,0.3'
means_the_same "non-breaking spaces" "${nbsp}seed$nbsp=${nbsp}7$nbsp; why" "$nbsp" "[volume]$nbsp" \
    "error = 0.3$nbsp#${nbsp}why" $'walk\xe2\x80\xaf=\xa0hnr\xe2\x80\x8b' "ratio-range = 0.2,${nbsp}0.3"

ini run.ini 'seed = 1' 'Seed = 2'
refuses "a key in two spellings is a repeat" 2 'run.ini:2: seed was already set on line 1' \
    "$SW" info square.dat-s --config run.ini
ini run.ini "seed = 1${nbsp}000"
refuses "a space does not join digits" 2 'run.ini:1: seed must be a whole number' \
    "$SW" info square.dat-s --config run.ini
ini run.ini '[info' 'seed = 1'
refuses "a section must be closed" 2 'run.ini:1: expected' "$SW" info square.dat-s --config run.ini
ini run.ini '[info] box = 0.5'
run "$SW" info square.dat-s --config run.ini --json
check "text after a section draws a warning" holds '.warnings[0] | test("run.ini:1: the text after")'

# The last byte of the third name is that of a non-breaking space.
for name in 'A ; b # c' "it's#1" $'voil\xc3\xa0'; do cp square.dat-s "$name"; done
ini run.ini 'intersect = "A ; b # c" ; the first' "intersect = it's#1 ; that's it" $'intersect = voil\xc3\xa0'
run "$SW" info square.dat-s --config run.ini --json
check "names keep their case, marks and accents" holds '.matrix_size == 16'

# titled NAME LINE TITLE
titled() {
    ini run.ini "$2"
    rm -f figure.gp
    run "$SW" plot square.dat-s --count 0 --output figure.gp --config run.ini
    run "$SW" plot square.dat-s --count 0 --output typed.gp --title "$3"
    check "a title keeps $1" same "$(grep noenhanced figure.gp)" "$(grep noenhanced typed.gp)"
}
titled "a comment's mark in quotes" 'Title = "One ; Two" ; three' 'One ; Two'
titled "its non-breaking spaces" "title = Un$nbsp; deux" "Un$nbsp; deux"
titled "quotes that do not enclose it" "title = \"A\" b ; was \"C\"" '"A" b'

ini plain.ini '[sweep]' 'command = volume' 'family = random' 'bodies = 2' 'dim = 2, 4' \
    '[options]' 'error = 0.5' 'walk = billiard | hnr' 'kernel = lanes'
run "$SW" sweep plain.ini

# same_sweep NAME LINE...: every run is already in results.csv.
same_sweep() {
    ini typed.ini "${@:2}"
    run "$SW" sweep typed.ini --json
    check "a sweep with $1 is the same sweep" holds '.runs == 8 and .ran == 0 and .missing == 0'
}
same_sweep "capitals" '[SWEEP]' 'Command = Volume' 'FAMILY = Random' 'Bodies = 2' 'Dim = 2, 4' \
    '[Options]' 'Error = 0.5' 'Walk = Billiard | HNR' 'Kernel = LANES'
same_sweep "quoted items" '[sweep]' 'command = "volume"' "family = 'random'" 'bodies = "2"' \
    'dim = "2", "4"' '[options]' 'error = "0.5"' "walk = \"billiard\" | 'hnr'" 'kernel = "lanes"'
same_sweep "quoted lists and non-breaking spaces" '[sweep]' "command$nbsp= volume" 'family = random' \
    'bodies = 2' "dim = \"2,${nbsp}4\"" '[options]' "error =${nbsp}0.5" \
    "walk = \"billiard$nbsp|${nbsp}hnr\"" 'kernel = lanes'
sed -i 's/billiard/HNR/' plain.ini
refuses "a choice in two spellings is a repeat" 2 'walk has hnr twice' "$SW" sweep plain.ini

cp square.dat-s 'a, b'
# lists_files VALUE COUNT
lists_files() {
    ini files.ini '[sweep]' 'command = info' "files = $1"
    run "$SW" sweep files.ini --output files.csv --json
    check "files = $1" holds ".runs == $2 and .failed == 0"
    rm -f files.csv
}
lists_files '"a, b"' 1
lists_files "\"square.dat-s, it's#1\"" 2
lists_files "square.dat-s, 'a, b', \"A ; b # c\" ; three" 3

# Version 0.1.0 gave this sweep's only run this id, which depends on the spelling of the switch.
ini switch.ini '[sweep]' 'command = info' 'files = square.dat-s' '[options]' 'rounding = OFF'
run "$SW" sweep switch.ini --output switch.csv
check "ids are those of version 0.1.0" grep -q 's985ec96b-fdb12852dcad976b' switch.csv

mv switch.csv "${nbsp}old.csv"
ini run.ini "output =${nbsp}old.csv"
run "$SW" sweep switch.ini --config run.ini --json
check "results go on under a name that has the non-breaking space" holds '.ran == 0 and .missing == 0'
