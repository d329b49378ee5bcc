#!/bin/bash
# Runs the manual's commands as they are written: each line of a ```sh block that begins with the
# program's name, unless it ends with "# slow" or needs $EXTERNAL_DATA; and the examples of --help.
# A page starts in a folder of its own that has the project's files, and makes any others itself.
# The tutorial's commands read what its Python writes, so tests/python/test_manual.py runs those.
. "$(dirname "$0")/lib.sh"

export PATH=$BUILD:$PATH

enter() {
    mkdir "$SCRATCH/$1" && cd "$SCRATCH/$1" && ln -s "$BUILD" build &&
        ln -s "$ROOT"/{configs,examples,jobs,tests} .
}

# Runs the lines of its input, whatever their exit code is meant to be: "# exits 4" says so.
run_lines() {
    local line expected
    while IFS= read -r line; do
        expected=0
        [[ ! $line =~ \#\ exits\ ([0-9]+) ]] || expected=${BASH_REMATCH[1]}
        [[ $line != *spectrawalk\ plot* ]] || have_tool "$line" gnuplot || continue
        run bash -o pipefail -c "$line"
        check "$1: ${line%%  #*}" exited "$expected"
    done
}

commands_of() {
    awk '/^```/ { inside = /^```(sh|bash|console)/; next }
        inside && sub(/\\$/, "") { held = held $0; next }
        inside { line = held $0; held = ""; sub(/^\$ /, "", line)
                 if (line ~ /^(build\/)?spectrawalk / && line !~ /# slow|EXTERNAL_DATA/) print line }' "$1"
}

for page in "$ROOT"/README.md "$ROOT"/docs/*.md; do
    [[ $page != */tutorial.md ]] || continue
    enter "${page##*/}" || exit
    run_lines "${page##*/}" < <(commands_of "$page")
done

enter help || exit
"$SW" generate elliptope --size 5 >body.dat-s
cp configs/paper_example.dat-s plane.dat-s
for command in volume fraction sample expect optimize oracle info convert sweep plot generate; do
    run_lines "$command --help" < <("$SW" "$command" --help | sed -n '/^Examples:/,/^$/s/^  spec/spec/p')
done
