#!/bin/bash
# Plots: the numbers in their scripts, and what gnuplot makes of them.
. "$(dirname "$0")/lib.sh"

plane=$ROOT/configs/paper_example.dat-s

# block SCRIPT NAME: the rows of a data block.
block() { sed -n "/^\\\$$2 << END/,/^END/p" "$1" | grep -v END; }

# encloses SCRIPT AREA: the boundary does, to one part in a thousand.
encloses() {
    block "$1" boundary | awk -v area="$2" 'NR > 1 { sum += x * $2 - y * $1 } { x = $1; y = $2 }
        END { exit !((sum / 2 / area - 1) ^ 2 < 1e-6) }'
}

run "$SW" plot "$plane" --count 200 --seed 1 --output plane.gp
check "a boundary encloses the body's area" encloses plane.gp 10.45313367
check "the points asked for are drawn" same 200 "$(block plane.gp points | wc -l)"
"$SW" generate ball --dim 4 >ball.dat-s
run "$SW" plot ball.dat-s --variables 4,2 --point 0.6,0,0,0 --seed 1 --output slice.gp
check "a slice of a ball is a disc" encloses slice.gp 2.0106193
check "whose points lie in it" same 1000 "$(block slice.gp points | awk '$1 ^ 2 + $2 ^ 2 <= 0.64' | wc -l)"
printf '%s\n' H-representation begin '4 3 real' '1 -1 1e6' '1 1 -1e6' '1e4 -1 0' '1e4 1 0' end >needle.ine
run "$SW" plot needle.ine --count 0 --output needle.gp
check "the corners of a needle are found" encloses needle.gp 0.04

"$SW" sample ball.dat-s --count 640 --seed 1 --chains 16 --output points.csv >/dev/null
"$SW" sample ball.dat-s --count 640 --seed 1 --chains 16 --output points.npy >/dev/null
run "$SW" plot points.csv --variables 2 --no-title --output csv.gp
check "a marginal has an area of 1" same 1.000 "$(block csv.gp marginal | awk '{ s += $2 * $3 } END { printf "%.3f", s }')"
check "a trace follows one chain" same "$(awk -F, '$1 == 1 { printf "%.12g\n", $3 }' points.csv)" \
    "$(block csv.gp chain1 | cut -d ' ' -f 2)"
run "$SW" plot points.npy --variables 2 --no-title --chains 16 --output npy.gp
check "an array gives the same plot" cmp csv.gp npy.gp
sed 's/[^,]*/"&"/g; s/$/\r/' points.csv | iconv -t UTF-16 >saved.csv
run "$SW" plot saved.csv --variables 2 --no-title --output saved.gp
check "so does a file that a spreadsheet saved" cmp csv.gp saved.gp
run "$SW" plot ball.dat-s --samples points.csv --variables 4,2 --point 0.6,0,0,0 --output shadow.gp
check "points that leave the slice are drawn on the projection" encloses shadow.gp 3.14159265
check "with a word about --point" said 'do not lie in the slice'
awk -F, -v OFS=, 'NR > 1 { $2 = 0.6; $3 /= 2; $4 = 0; $5 /= 2 } 1' points.csv >sliced.csv
run "$SW" plot ball.dat-s --samples sliced.csv --variables 4,2 --output own.gp
check "points that lie in one are drawn on it" encloses own.gp 2.0106193

# ticks SCRIPT: the number of steps along the first x axis, rounded down.
ticks() {
    tr '[]:;' '    ' <"$1" | awk '/^set xrange/ { range = $4 - $3 } /^set xtics [0-9]/ { print int(range / $3); exit }'
}
printf '%s\n' chain,x1,x2 0,-0.012355,0.9999802 0,-0.012245,0.9999797 >narrow.csv
run "$SW" plot narrow.csv --variables 1 --output narrow.gp
check "long labels get few ticks" same 2 "$(ticks narrow.gp)"
run "$SW" plot narrow.csv --variables 2 --output narrow.gp
check "a narrow range is drawn about a round number" grep -q "xlabel 'x_{2} .* 0.99998'" narrow.gp

"$SW" volume "$ROOT/configs/elliptope10.dat-s" --error 0.5 --seed 1 --json >volume.json
"$SW" optimize "$plane" --seed 1 --json >optimum.json
printf '%s\n' '[sweep]' 'command = volume' 'family = simplex' 'dim = 2, 5' 'repeats = 2' '[options]' \
    'walk = billiard | hnr' >sweep.ini
"$SW" sweep sweep.ini >/dev/null
run "$SW" plot optimum.json --output history.gp
check "a history has every iteration" same "$(jq .iterations optimum.json)" "$(block history.gp history | wc -l)"
run "$SW" plot results.csv --output sweep.gp
check "a sweep has a series for each walk" same 4 "$(block sweep.gp 'series[01]' | wc -l)"

refuses "an unknown extension" 2 '\.png' "$SW" plot "$plane" --output plane.jpg
refuses "an unbounded body" 4 '--box' "$SW" plot "$ROOT/tests/data/parabola.dat-s" --output p.gp
refuses "a slice that misses the body" 3 'slice is empty' "$SW" plot ball.dat-s --point 0,0,0,2 --output p.gp
refuses "a variable that is not there" 2 '--variables' "$SW" plot points.csv --variables 5 --output p.gp
head -c 3000 points.npy >cut.npy
refuses "an array that was cut short" 2 'point 9[0-9] is missing' "$SW" plot cut.npy --output p.gp
sed '7s/,/;/' points.csv >bad.csv
refuses "a damaged row" 2 'bad.csv:7' "$SW" plot bad.csv --output p.gp
refuses "without gnuplot, what to install" 1 'install gnuplot' env PATH=/nowhere "$SW" plot points.csv --output p.png
check "no failure leaves a file" test ! -e p.gp -a ! -e p.png

have_tool "drawing" gnuplot || exit 0
for input in "$plane" points.csv volume.json optimum.json results.csv; do
    rm -f drawn.svg
    run "$SW" plot "$input" --output drawn.svg
    check "${input##*/} is drawn" grep -q '</svg>' drawn.svg
done
run "$SW" plot volume.json --output drawn.png
check "as PNG" same PNG "$(head -c 4 drawn.png | tail -c 3)"
run "$SW" plot volume.json --output drawn.pdf
check "as PDF" same %PDF "$(head -c 4 drawn.pdf)"

# shellcheck disable=SC2016
odd='a`touch made`'\''b"c\d_e^f@g$h{i}'
cp volume.json "$odd"
run "$SW" plot "$odd" --output "$odd.svg"
check "quotes and backticks in a name stay text" grep -qF "$odd" "$odd.svg"
run "$SW" plot points.csv --title "$odd"$'\nsystem "touch made"' --output title.svg
check "and in a title" grep -qF "$odd system" title.svg
check "and run nothing" test ! -e made
