#!/bin/bash
# Files as the program meets them: NumPy's own, public ones, in a comma locale, and oversized.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
data=$ROOT/tests/data

# converts FILE OUTPUT
converts() { run "$SW" convert "$1" "$2" --drop-objective && exited 0; }

# gives FILE: it holds the same LMI as expected.dat-c.
gives() { converts "$1" actual.dat-c && cmp -s actual.dat-c expected.dat-c; }

if have_numpy "arrays that NumPy wrote"; then
    "$PYTHON" - <<'END'
import numpy as np
from numpy.lib.format import write_array

random = np.random.default_rng(1)
x, y = random.integers(-20, 21, (2, 4, 3, 3))
real = x + x.transpose(0, 2, 1)
hermitian = real + 1j * (y - y.transpose(0, 2, 1))
for name, lmi, types in [("real", real, "i1 <i2 >i4 <i8 <f2 >f4 >f8 <c16"),
                         ("positive", abs(real), "u1 >u2 <u8"),
                         ("flags", real > 0, "?"),
                         ("hermitian", hermitian, "<c8 >c16")]:
    with open(f"{name}.txt", "w") as text:
        print(3, 1, 3, "0 0 0", sep="\n", file=text)
        for (k, i, j), value in np.ndenumerate(lmi):
            print(k, 1, i + 1, j + 1, complex(value) * (1 if k else -1), file=text)
    for number, dtype in enumerate(types.split()):
        for order in "CF":
            with open(f"{name}-{number}{order}.npy", "wb") as file:
                write_array(file, np.array(lmi, dtype, order=order), (1 + number % 3, 0))

large = random.normal(size=(70, 150, 150))
np.save("large.npy", large + large.transpose(0, 2, 1))
np.save("large-F.npy", np.asfortranarray(np.load("large.npy")))
np.save("flat.npy", real[0])
np.save("oblong.npy", real[:, :2])
np.save("lopsided.npy", x)
np.save("nan.npy", np.where(real == real.max(), np.nan, real))
np.save("objects.npy", real.astype(object))
np.savez("archive.npz", real)
END
    every_type_converts() {
        local file
        converts "$1.txt" expected.dat-c || return
        for file in "$1"-*.npy; do gives "$file" || return; done
    }
    for name in real positive flags hermitian; do
        check "$name arrays of every type and order" every_type_converts $name
    done
    run "$SW" convert large-F.npy large-C.npy
    check "a large array in Fortran order is written as NumPy writes it" cmp -s large-C.npy large.npy
    run "$SW" convert hermitian.txt ours.npy
    check "NumPy loads a complex array" "$PYTHON" -c \
        'import numpy as np; assert (np.load("ours.npy") == np.load("hermitian-0C.npy")).all()'
    for fault in 'flat.npy:2 axes' 'oblong.npy:not \(4, 2, 3\)' 'lopsided.npy:not symmetric' \
        'nan.npy:not finite' "objects.npy:type '\|O'" 'archive.npz:npz'; do
        refuses "${fault%%:*} is refused" 2 "${fault%%:*}: .*${fault#*:}" "$SW" info "${fault%%:*}"
    done
fi
head -c 1000 "$data/two_qubit_ppt.npy" >short.npy
refuses "a truncated array is refused" 2 'cut short' "$SW" info short.npy

printf '1000000000\n1\n1000000\n' >huge.dat-s
refuses "an oversized header is refused" 2 'huge.dat-s: line 1: .*limit' "$SW" info huge.dat-s
# The sanitizers reserve far more address space than this.
if [[ -z ${SANITIZERS:-} ]]; then
    printf '1000000\n10000000\n100000 100000\n' >hollow.dat-s
    # Newer OpenBLAS takes a buffer as it is loaded, so the cap is raised until the program can start.
    for ((cap = 200000000; cap < 600000000; cap += 100000000)); do
        ! prlimit --as=$cap "$SW" --version &>/dev/null || break
    done
    refuses "a header at the limits takes no memory" 2 'hollow.dat-s: line 3: expected the size' \
        prlimit --as=$cap "$SW" info hollow.dat-s
fi

if have_data "the public files"; then
    survives() {
        local file
        for file in "$EXTERNAL_DATA/$1"/*; do
            converts "$file" expected.dat-c && converts "$file" dense.dat && gives dense.dat || return
        done
    }
    for folder in other sdplib volesti; do
        check "every file of $folder is read, and written both sparse and dense" survives $folder
    done
fi

# The program never leaves the C locale, but a caller of the library may.
if localedef -i de_DE -f ISO-8859-1 "$SCRATCH/de_DE" 2>/dev/null; then
    run env -u LC_ALL LOCPATH="$SCRATCH" LC_NUMERIC=de_DE "$BUILD/tests/unit/test_write"
    check "files are read and written in a comma locale" exited 0
    check "that locale was in force" printed 'decimal point is ","'
else
    skip "a comma locale" "the locales package is not installed"
fi
