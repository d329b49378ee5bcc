#!/bin/bash
# A build by tests/conda/run is made of the environment's software, and gives a right volume.
. "$(dirname "$0")/../cli/lib.sh"

check "the user is not root" test "$EUID" != 0
run ldd "$SW"
check "only the C library comes from outside the environment" \
    same 0 "$(grep ' => ' "$OUT" | grep -vF "$CONDA_PREFIX/" | grep -Evc 'lib(c|m|dl|rt|pthread|util|resolv)\.so')"
if [[ $VARIANT == netlib ]]; then
    check "OpenBLAS is not there" test -z "$(find "$CONDA_PREFIX/lib" -name 'libopenblas*')"
fi
run "$SW" --version
mpi='Open MPI v([5-9]|[1-9][0-9])\.'
[[ $VARIANT != mpich ]] || mpi=MPICH
check "the MPI is the one asked for" printed "^MPI: +$mpi"

# The 10 x 10 correlation matrices have the volume 0.6823, and the 3 x 3 ones pi^2 / 2.
is_right() { holds ".log_volume_se as \$se | .converged and (.log_volume | near($1; 4 * \$se))"; }
volume=("$SW" volume "$ROOT/configs/elliptope10.dat-s" --error 0.05 --seed 1 --chains 32 --json)
run "${volume[@]}"
check "a volume" is_right -0.38233
alone=$(bits)
run "$RANKS" 2 "${volume[@]}"
check "two ranks give its bits" same "2 $alone" "$(value .ranks) $(bits)"

"$SW" generate elliptope --size 3 >small.dat-s
run "$SW" volume small.dat-s --kernel lapack --seed 1 --json
check "a volume by the lapack kernel" is_right 1.596313
run "$RANKS" 2 "$SW" volume small.dat-s --kernel scalapack --chains 8 --error 0.2 --seed 1 --json
check "and by the scalapack kernel" eval 'holds ".kernel == \"scalapack\"" && is_right 1.596313'
