#!/bin/bash
# How the build finds its libraries, and what it says when it cannot. Nothing of ours is compiled.
. "$(dirname "$0")/lib.sh"

# configure VARIABLE...: what a build with these would record.
configure() { run make --silent -C "$ROOT" BUILD="$SCRATCH/made" "$SCRATCH/made/settings" "$@"; }
recorded() { exited 0 && grep -Eq -- "$1" made/settings; }

# A compiler that lacks the header $LACKS. It records its calls.
cat >cc <<END
#!/bin/sh
echo "\$*" >>"$SCRATCH/calls"
for word; do case \$word in *.c) ! grep -qF "<\$LACKS>" "\$word" || exit 1 ;; esac; done
exec ${CC:-cc} "\$@"
END
chmod +x cc
unset {MPI,BLAS,OTHER}_{CFLAGS,LIBS} SCALAPACK{,_LIBS} SANITIZE

LACKS=muParserDLL.h configure CC="$SCRATCH/cc" MPI=no
check "a missing library is named, with its packages" failed_with 2 'find muparser.*libmuparser-dev'
check "and no other is blamed" not said 'gsl|json|BLAS|MPI'
check "MPI=no looks for neither MPI nor ScaLAPACK" not grep -Eq -- '-l(mpi|scalapack)' calls
LACKS=lapacke.h configure CC="$SCRATCH/cc" MPI=no
check "a BLAS without LAPACKE is told apart" failed_with 2 'Cannot find LAPACKE[^.]*\. See'
configure CC=no-such-compiler
check "so is a missing compiler" failed_with 2 'no-such-compiler, cannot build'
configure MPI=no BLAS_LIBS=-lno-such-blas
check "flags that the user has set are never replaced" failed_with 2 'BLAS_LIBS that is set'

if have_tool "a site without pkg-config files" mpicc; then
    # A module's folder, with a stand-in for muparser.
    mkdir -p module/{include,lib}
    echo 'void mupCreate(void);' >module/include/muParserDLL.h
    echo 'void mupCreate(void) {}' | LACKS=nothing ./cc -shared -fPIC -x c - -o module/lib/libmuparser.so
    PKG_CONFIG_LIBDIR=/nowhere PKG_CONFIG_PATH='' configure MPI=yes SCALAPACK=no \
        LIBRARY_PREFIXES="/nowhere:$SCRATCH/module"
    check "without pkg-config files, MPI is found through mpicc" recorded '^MPI := yes'
    check "the system's libraries by their names" recorded '^OTHER_LIBS.*-lgsl .*-ljson-c'
    check "and a module's under its prefix" recorded "^OTHER_LIBS.*-rpath,$SCRATCH/module/lib -lmuparser"
fi
