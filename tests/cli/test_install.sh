#!/bin/bash
# A staged installation, used as a newcomer would: the examples, through pkg-config alone.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

read -ra sanitizers <<<"${SANITIZERS:-}"
read -ra cc <<<"${CC:-cc}"
project() { make --silent -C "$ROOT" BUILD="${BUILD#"$ROOT"/}" "$@"; }
export -f project

# estimates EXACT TOLERANCE: the second word that the last run printed is that near.
estimates() {
    exited 0 && awk -v x="$1" -v d="$2" '{ near = ($2 - x) ^ 2 <= d ^ 2 } END { exit !near }' "$OUT"
}

run bash -c 'project "$@"' - run
check "make run shows the exact volume beside the estimate" printed 'exact volume is 0\.68'

prefix=$SCRATCH/usr
run bash -c 'project "$@"' - install DESTDIR="$SCRATCH/the stage" PREFIX="$prefix"
check "make install stages its files" exited 0
check "nothing is put outside DESTDIR" not test -e "$prefix"
mv "the stage$prefix" "$prefix"
for file in share/man/man1/spectrawalk.1 share/bash-completion/completions/spectrawalk \
    share/spectrawalk/jobs/volume.sbatch share/spectrawalk/configs/elliptope10.dat-s; do
    check "$file is installed" test -s "$prefix/$file"
done

export PATH=$prefix/bin:$PATH PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
examples=$prefix/share/spectrawalk/examples
read -ra cflags < <(pkg-config --cflags spectrawalk)
read -ra libs < <(pkg-config --libs spectrawalk)
read -ra static_libs < <(pkg-config --static --libs spectrawalk)
cflags+=(-Wall -Wextra -Wpedantic -Werror "${sanitizers[@]}")

declared=$(cat "$prefix"/include/spectrawalk/*.h | tr '\n' ' ' |
    grep -oE 'SW_API [a-zA-Z][^;(]*\(' | grep -oE 'sw_[a-z0-9_]+\($' | tr -d '(' | sort)
exported=$(nm -D --defined-only "$prefix/lib/libspectrawalk.so" | awk '{ print $3 }' | sort)
run diff <(echo "$declared") <(echo "$exported")
check "the shared library exports what the headers declare" exited 0
run nm -g --defined-only "$prefix/lib/libspectrawalk.a"
check "the static library has only sw_ names" \
    same "$(awk 'NF == 3 && $3 !~ /^__/ { print substr($3, 1, 3) }' "$OUT" | sort -u)" sw_

run "${cc[@]}" -std=c11 "$examples/volume.c" "${cflags[@]}" "${libs[@]}" -lm -o volume
run ./volume
check "volume.c finds pi^2 / 2" estimates 4.9348 0.1
shared=$(cat "$OUT")
run "${cc[@]}" "$examples/volume.c" "${cflags[@]}" "${static_libs[@]/#-lspectrawalk/-l:libspectrawalk.a}" -o static
run env -u LD_LIBRARY_PATH ./static
check "the static library gives the same" same "$(cat "$OUT")" "$shared"

if have_tool "the header as C++" c++; then
    run c++ -std=c++11 -x c++ "$examples/volume.c" "${cflags[@]}" "${libs[@]}" -o volume++
    run ./volume++
    check "volume.c as C++ gives the same" same "$(cat "$OUT")" "$shared"
fi

run "${cc[@]}" -shared -fPIC "$examples/plugin.c" "${cflags[@]}" -o plugin.so
run spectrawalk generate ball --dim 3 --output ball.dat-s
run spectrawalk expect ball.dat-s --plugin ./plugin.so:norm2 --abs-error 0.005 --seed 1 --json
check "plugin.c has a mean of 3/5" holds '.estimates[0].mean | near(0.6; 0.01)'

if have_ranks "expect_mpi.c"; then
    run mpicc "$examples/expect_mpi.c" "${cflags[@]}" "${libs[@]}" -o expect_mpi
    run "$RANKS" 2 ./expect_mpi
    check "expect_mpi.c finds 1/6 on two ranks" estimates 0.16667 0.004
fi

touch "$prefix/share/spectrawalk/configs/mine"
run bash -c 'project "$@"' - uninstall PREFIX="$prefix"
check "make uninstall leaves only the user's file" \
    same "$(find "$prefix" ! -type d)" "$prefix/share/spectrawalk/configs/mine"

run bash -c 'project "$@"' - dist DIST_FILE="$SCRATCH/dist.tar.gz"
tar -xf dist.tar.gz
run make --dry-run -C spectrawalk-*/ install test
check "the tarball has what install and test need" exited 0
