#!/bin/bash
# Correlation tables from the command line: their laws, their names, and their faults.
# shellcheck disable=SC2016 # The dollars are jq's and awk's.
. "$(dirname "$0")/lib.sh"

assets=$ROOT/configs/assets.csv

run "$SW" info "$assets" --json
check "a table's variables are its open cells, row by row" holds '.status == "bounded" and
    .names == ["stocks", "bonds", "property", "gold"] and .cells == [[3, 2], [4, 1], [4, 3]] and
    .variables[1] == "F(gold, stocks)"'
named=$(bits)
run "$SW" info <(cat "$assets") --json
check "it is known by its content" same "$(bits)" "$named"
run "$SW" sample "$assets" --output points.csv --seed 1
check "a sample's report has the names" printed 'x2 = F\(gold, stocks\)'
check "its points keep their bounds" awk -F, 'NR > 1 && ($2 < 0.1 || $2 > 0.5) { exit 1 }' points.csv
run "$SW" expect "$assets" --f x2 --f 'F(stocks, "gold")' --f 'F(4,1)' --f trace --seed 1 --json
check "an entry goes by names or numbers, and F has no bounds in it" holds \
    '.estimates | map(.mean) | .[0] == .[1] and .[1] == .[2] and .[3] == 4'
refuses "a name that it lacks" 2 'no row named silver' "$SW" expect "$assets" --f 'F(gold, silver)'

# Under LKJ(eta) an entry of a 3 x 3 matrix has the density (1 - r^2)^(eta - 1/2). For eta = 2 on
# [0, 1], its mean is 16 / (15 pi). With the bound in the determinant it would be 15 pi / 96.
printf '1,,\n0:1,1,\n,,1\n' >half.csv
run "$SW" expect half.csv --f x1 --density determinant --power 1 --count 20000 --seed 1 --json
check "bounds cut the LKJ law, and do not weight it" holds \
    '.warnings == [] and (.estimates[0] | .se as $se | $se < 0.005 and (.mean | near(0.339531; 4 * $se)))'

# Given r21 = 0.8 and r32 = 0.6, r31 is uniform within 0.48 of 0.48.
printf '"";"a";"b";"c"\r\n"a";1;0,8;NA\r\n"b";0,8;1;0,6\r\n"c";NA;0,6;1\r\n' >saved.txt
run "$SW" expect saved.txt --f x1 --quantiles 0,0.25,1 --seed 1 --json
check "a table from R's write.csv2 has the right range" holds \
    '.estimates[0].quantiles | (.[0] | near(0.001; 0.001)) and (.[1] | near(0.24; 0.02)) and (.[2] | near(0.959; 0.001))'

sed 's/0.3/O.3/' "$assets" >typo.csv
refuses "a bad cell exits 2 with its place" 2 'typo.csv: row 5, column 3: .*"gold" and "bonds"' \
    "$SW" sample typo.csv
refuses "also from a pipe" 2 'row 5, column 3' "$SW" sample <(cat typo.csv)
printf ',a,b,c,d\na,1\nb,0.9,1\nc,0.9,-0.9:0,1\nd,,,,1\n' >impossible.csv
refuses "entries that cannot be exit 3" 3 'no correlation matrix meets' "$SW" sample impossible.csv
check "and the three at fault are named" said 'between "a", "b" and "c"'
run "$SW" convert "$assets" assets.dat-s
check "converting warns that the bounds join F" said 'bounds as rows of F'
cp assets.dat-s sdpa.csv
run "$SW" info sdpa.csv
check "another format in a .csv file is still read" exited 0

printf ',a,b,c\na,1\nb,0.5,1\nc,,,1\n' >open.csv
printf ',a,b,c\na,1\nb,0.5,1\nc,0:,,1\n' >positive.csv
printf ',b,a,c\nb,1\na,0.5,1\nc,,0:,1\n' >turned.csv
run "$SW" expect open.csv --inside positive.csv --seed 1 --json
check "a second table may add bounds" holds '.estimates[0].mean | near(0.5; 0.05)'
turned='x1 is F\(c, a\) in the first table, but F\(c, b\)'
refuses "one in another order is not intersected" 2 "$turned" "$SW" info open.csv --intersect turned.csv
refuses "nor made an event" 2 "$turned in turned.csv" "$SW" expect open.csv --inside turned.csv
refuses "nor measured" 2 "$turned" "$SW" fraction open.csv --inside turned.csv
refuses "nor projected" 2 'x1 is F\(c, .\) in the first' "$SW" expect open.csv --project 1 --inside turned.csv

printf ',1,3,10\n1,1\n3,0.5,1\n10,0.25,,1\n' >tenors.csv
refuses "a number that names another row" 2 'write "3" for that row, or \[3\]' "$SW" expect tenors.csv --f 'F(3,1)'
run "$SW" expect tenors.csv --f 'F("3",1)' --f 'F([3],1)' --f 'F(2,1)' --count 64 --json
check "quotes make it a name, and brackets a place" holds '.estimates | map(.mean) == [0.5, 0.25, 0.5]'

printf '1\n-10:50%%,1\n' >percent.csv
run "$SW" info percent.csv
check "a bound that does nothing is warned of" said 'row 2, column 1: .* beyond -1 or 1'

run "$SW" expect open.csv --f x1 --count 64 --quantiles 0.001,0.5 --confidence 0.9999999 --seed 1
check "figures with no standard error have few digits" not printed '0\.[0-9]{5}'
check "a high confidence is not rounded to 100%" printed ' 99\.99999% interval'

run "$SW" plot "$assets" --density determinant --count 20 --output slice.gp
check "a density on the central slice is warned of" said 'within the slice.*--samples'
run "$SW" plot "$assets" --count 20 --output slice.gp
check "but not uniform points" not said 'within the slice'

if have_ranks "a table on ranks"; then
    job=(expect "$assets" --f 'F(gold, stocks)' --f logdet --density determinant --chains 20 --count 500 --seed 1 --json)
    run "$SW" "${job[@]}"
    alone=$(bits)
    run "$RANKS" 2 "$SW" "${job[@]}"
    check "every rank has the names and the roles" same "$(bits)" "$alone"
    run "$RANKS" 2 "$SW" expect open.csv --intersect positive.csv --inside positive.csv --count 100
    check "and finds that two tables agree" exited 0
fi
