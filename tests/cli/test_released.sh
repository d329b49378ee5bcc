#!/bin/bash
# What was compiled against a release keeps working. tests/released holds each release's headers,
# which must never be edited.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

read -ra cc <<<"${CC:-cc} -D_XOPEN_SOURCE=700 ${SANITIZERS:-}"

# layout HEADERS: prints "name number" for each constant, each struct's size and each member's offset.
layout() {
    {
        echo '#include <spectrawalk.h>'
        printf '%s\n' '#define SAY(name, number) printf("%s %ld\n", name, (long)(number));'
        echo 'int main(void) {'
        echo '#include <spectrawalk.h>' | "${cc[@]}" -E -P -I"$1" - | tr '\n' ' ' >flat
        grep -oE '\<SW_[A-Z0-9_]+ =' flat | sed -E 's/(.*) =/SAY("\1", \1)/'
        grep -oE 'typedef struct sw_[a-z_]+ \{[^}]*' flat | sed -E 's/\[[^]]*\]//g; s/\{/;/' | awk -F '[;,]' '
            function last(text) { sub(/ +$/, "", text); sub(/.*[ *]/, "", text); return text }
            { printf "SAY(\"%s\", sizeof(%s))\n", last($1), last($1) }
            { for (i = 2; i < NF; i++) printf "SAY(\"%s.%s\", offsetof(%s, %s))\n", last($1), last($i), last($1), last($i) }'
        echo '}'
    } >layout.c
    "${cc[@]}" -I"$1" layout.c -o layout && ./layout
}

# A struct may grow, but only beyond its old size: an old program leaves its padding undefined. A member
# called "reserved" only fills that padding, and is never read.
# shellcheck disable=SC2016
only_grows='NR == FNR { old[$1] = $2; next }
    { split($1, part, "."); seen[$1] }
    $1 in old && $2 != old[$1] && ($1 ~ /\.|^SW_/ || $1 ~ /^sw_(entry|objective)$/) { print "moved:", $1; bad = 1 }
    !($1 in old) && part[2] != "reserved" && part[1] ~ /_options$/ && part[1] in old && $2 < old[part[1]] { print "in padding:", $1; bad = 1 }
    END { for (name in old) if (!(name in seen)) { print "gone:", name; bad = 1 }; exit bad || FNR < 150 }'

layout "$ROOT/include" >now
for headers in "$ROOT"/tests/released/*/; do
    release=$(basename "$headers")
    layout "$headers" >"then"
    run awk "$only_grows" "then" now
    check "the constants and members of $release are where they were" exited 0

    grep -oE '\<sw_[a-z0-9_]+\(' flat | tr -d '(' | grep -v '_fn$' | sort -u >declared
    run comm -23 declared <(nm -D --defined-only "$BUILD/libspectrawalk.so" | awk '{ print $3 }' | sort)
    check "its functions are all there" test -s declared -a ! -s "$OUT"

    run "${cc[@]}" -std=c11 -I"$headers" "$ROOT/tests/released/program.c" -L"$BUILD" -lspectrawalk -lm -o program
    run env LD_LIBRARY_PATH="$BUILD${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" ./program
    check "a program of $release gets right answers" exited 0
done
run "${cc[@]}" -std=c11 -Wall -Wextra -Werror -fsyntax-only -I"$ROOT/include" "$ROOT/tests/released/program.c"
check "and compiles against today's headers" exited 0
