#!/bin/bash
# Arguments, config files, and what the program says about itself.
. "$(dirname "$0")/lib.sh"

"$SW" generate cube --dim 3 >cube.dat-s

# rejects PATTERN ARGUMENT...
rejects() { refuses "rejects: ${*:2}" 2 "$1" "$SW" "${@:2}"; }

rejects 'give a command'
rejects 'did you mean volume\?' volmue cube.dat-s
rejects 'did you mean optimize\?' optimise cube.dat-s
rejects 'did you mean --version\?' --verison
rejects 'did you mean --error\?' volume cube.dat-s --eror 0.1
rejects 'did you mean --time-limit\?' volume cube.dat-s --time_limit 5
rejects 'did you mean --seed\?' volume cube.dat-s -seed 1
rejects 'did you mean billiard\?' volume cube.dat-s --walk biliard
rejects 'did you mean elliptope\?' generate eliptope --size 3
rejects 'unknown option --ess for volume' volume cube.dat-s --ess 5
rejects 'volume needs FILE' volume
rejects 'convert needs OUT' convert cube.dat-s
rejects 'unexpected argument "0.1"' volume cube.dat-s 0.1
rejects '--error needs a value' volume cube.dat-s --error
rejects '--checkpoint needs a value' volume cube.dat-s --checkpoint --json
for bad in 0 -1 abc 0.1x nan inf 0x1p-3 1e-999 ' 0.1'; do
    rejects '--error must be a number' volume cube.dat-s --error "$bad"
done
rejects 'decimal point' volume cube.dat-s --error 0,1
rejects '--confidence must be a number between 0 and 1' volume cube.dat-s --confidence 95
for bad in -1 1.5 1.000 18446744073709551616; do
    rejects '--seed must be a whole number' volume cube.dat-s --seed "$bad"
done
rejects '--chains must be a whole number from 1' volume cube.dat-s --chains 4294967297
for bad in 10:00 1:60:00 5m 0; do
    rejects '--time-limit must be HH:MM:SS' volume cube.dat-s --time-limit "$bad"
done
rejects '--ratio-range must have' volume cube.dat-s --ratio-range 0.2,0.1
rejects '--ratio-range needs 2 numbers, not 1' volume cube.dat-s --ratio-range 0.2
rejects '--resume needs --checkpoint' volume cube.dat-s --resume
rejects '--ess cannot be given with --count' sample cube.dat-s --count 5 --ess 5
rejects '--sigma needs --density gaussian' sample cube.dat-s --sigma 2
rejects 'needs --potential' sample cube.dat-s --density potential
rejects '--start needs 3 numbers, not 2' sample cube.dat-s --start 0,0
rejects '--checkpoint needs --output' sample cube.dat-s --checkpoint c
rejects 'expect needs a function' expect cube.dat-s
rejects '^spectrawalk: --f: ' expect cube.dat-s --f 'x1 +'
rejects 'cube takes --dim, not --size' generate cube --size 3
rejects '--complex is for states' generate ball --dim 3 --complex

run "$SW" volume --seed=18446744073709551615 --chains 1.6e1 --time-limit 1-00:00:00 --json cube.dat-s
check "options may come first, with = and at their limits" printed '"seed": 18446744073709551615, "chains": 16,'
cp cube.dat-s ./-odd
run "$SW" info --json -- -odd
check "-- ends the options" holds '.dimension == 3'

run "$SW" volume cube.dat-s --seed 7 --error 0.3 --walk hnr --rounding off --json
typed=$(bits)
printf '%s\n' '; a comment' '# another' 'seed = 7 ; why' '' '[options]' $'\terror\t=\t0.3 # why' \
    '  rounding = off' 'json = yes' '[volume]' 'walk = "hnr"' '[sample]' 'count = 5' >clean.ini
printf '\xef\xbb\xbf' | cat - clean.ini >bom.ini
sed 's/$/\r/' clean.ini >crlf.ini
tr '\n' '\r' <clean.ini >cr.ini
iconv -t UTF-16 crlf.ini >utf16.ini
for name in clean bom crlf cr utf16; do
    run "$SW" volume cube.dat-s --config $name.ini
    check "a config file gives what its options give: $name" same "$typed" "$(bits)"
done
run "$SW" volume cube.dat-s --seed 8 --config clean.ini
check "the command line wins" holds '.seed == 8 and .walk == "hnr"'
echo 'ess = 1e9' >ess.ini
run "$SW" sample cube.dat-s --config ess.ini --count 32 --json
check "it also wins over a rival option" holds '.count == 32'

mkdir folder
"$SW" generate simplex --dim 300 >folder/simplex.dat-s
"$SW" generate cube --dim 300 >wide.dat-s
printf 'intersect = simplex.dat-s\npoint = %s-0.5 ; the last\n' "$(printf '0.001, %.0s' {1..299})" >folder/long.ini
run "$SW" oracle wide.dat-s --config folder/long.ini --json
check "a long line is read whole, and a file is found beside the config" \
    holds '.matrix_size == 901 and .min_eigenvalue == -0.5'

# rejects_config PATTERN LINE...
rejects_config() {
    printf '%s\n' "${@:2}" >bad.ini
    refuses "rejects a config: ${*:2}" 2 "bad.ini:$1" "$SW" volume cube.dat-s --config bad.ini
}
rejects_config '2: unknown key eror.*did you mean error\?' '' 'eror = 1'
rejects_config '1: error must be.*decimal point' 'error = 0,1'
rejects_config '3: seed was already set on line 1' 'seed = 1' '' 'seed = 2'
rejects_config '2: expected "key = value"' 'seed = 1' '  relative'
rejects_config '2: .*unknown section \[optoins\]' '[optoins]' 'seed = 1'
rejects_config '2: unknown key cuont for sample' '[sample]' 'cuont = 1'
rejects_config '1: config can only' 'config = bad.ini'
rejects 'nowhere.ini' volume cube.dat-s --config nowhere.ini

fits_a_page() { exited 0 && printed '^Examples:' && ! printed '.{81}'; }
commands=$("$SW" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
check "--help lists the commands of the manual" same "$(sort <<<"$commands")" \
    "$(sed -n 's/^| \[\?`\([a-z]*\) [A-Z].*/\1/p' "$ROOT/docs/commands.md" | sort)"
for command in $commands; do
    run "$SW" "$command" --help
    check "$command --help has examples, and fits 80 columns" fits_a_page
    cat "$OUT" >>all.help
done
check "defaults come from the library" grep -q 'interval (default 0.1)' all.help

# lists_every_option FILE
lists_every_option() {
    local option
    while read -r option; do
        grep -qE -- "$option([^a-z-]|$)" "$1" || { echo "# $1 lacks $option" && return 1; }
    done < <(grep -oE '^  --[a-z-]+' all.help | sort -u)
}
check "docs/commands.md has every option" lists_every_option "$ROOT/docs/commands.md"
"$SW" --man-page >spectrawalk.1
sed 's/\\-/-/g' spectrawalk.1 >man.txt
check "the man page has every option" lists_every_option man.txt
if have_tool "the man page is sound" groff; then
    check "the man page is sound" test -z "$(groff -man -ww -z spectrawalk.1 2>&1)"
fi

run "$SW" --version
check "--version names the MPI, the BLAS and the vector path" \
    same 3 "$(grep -cE '^(MPI|BLAS|Vector path): +[A-Za-z]' "$OUT")"

eval "$("$SW" --completion)"
# completes EXPECTED WORD...
completes() {
    COMP_WORDS=(spectrawalk "${@:2}") COMP_CWORD=$(($# - 1))
    _spectrawalk
    [[ ${COMPREPLY[*]} == "$1" ]]
}
check "completion of a command" completes 'optimize oracle' o
check "completion of an option" completes '--relative --resume' volume body --re
check "completion of a value" completes 'hmc hnr' optimize --walk ''
check "completion of a value after =" completes 'lanes lanczos lapack' volume --kernel = la
check "completion of a family" completes 'states simplex' generate s
check "completion leaves file names to the shell" completes '' volume cu
